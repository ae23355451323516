"""With no edition: each model or set of recursions of a paper, derived anew in its own letters."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.family import INDEX, CaseSplit
from kernelproof.algebra.summation.residues import rational_tail
from kernelproof.edition.theorem import checked_results, derivation_stages, typeset
from kernelproof.errors import KernelproofError, UnsupportedError
from kernelproof.expr.definitions import Definition, Fixed, Levels, StripLevels
from kernelproof.judge.report import Report
from kernelproof.meaning.model_names import level_sum
from kernelproof.meaning.scope import spelling
from kernelproof.models.any_height import RecursionsAtAnyHeight
from kernelproof.models.classes import exact
from kernelproof.models.heights import average_height_of, substituted
from kernelproof.models.problem import Problem
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.results import ModelResults, results_of, spare_letter
from kernelproof.models.solution import SolvedModel
from kernelproof.models.step_sets import steps_of
from kernelproof.models.variables import HEIGHT, LENGTH, LEVEL
from kernelproof.notation.account import Account, description
from kernelproof.notation.functions import PLAIN, write, write_family
from kernelproof.notation.polynomials import expanded, letter
from kernelproof.notation.results import Stage, fits
from kernelproof.notation.strips import average_stage, closed_stages
from kernelproof.output.escape import Tex, escape, sentence
from kernelproof.process.limits import limited

MAX_SYSTEMS = 12
# Beyond this degree, the recurrence and the asymptotics are left to `solve`.
_MAX_DEGREE = 4
_TABLE_ROWS, _TABLE_COLUMNS, _MARKED_COLUMNS = 5, 11, 7
_TOKEN = re.compile(r"\\(?:mathsf|mathrm|text)\{[^{}]*\}|\\[A-Za-z]+|w_\d|[A-Za-z]")


@dataclass
class System:
    """What a paper calls the parts of one system. `functions` names the sum over each layer."""

    source: SolvedRecursions | SolvedModel | RecursionsAtAnyHeight
    where: str
    functions: dict[str, str] = field(default_factory=dict)
    level: str = LEVEL
    height: str = HEIGHT


def systems_of(report: Report) -> list[System]:
    """The models of the spec and the recursions that count paths, in the order of the paper."""
    found: dict[object, System] = {}
    for region in report.regions:
        if region.solved is not None and region.part is not None:
            found.setdefault(region.solved, System(region.solved, f"The model {region.part.model}"))
    for scope in dict.fromkeys(chain.scope for chain in report.chains):
        for key, meaning in scope.names.items():
            source = _source(meaning)
            if source is not None and source not in found:
                lines = "line" + "s" * bool(meaning.given[1:])
                span = "–".join(map(str, dict.fromkeys((meaning.given[0], meaning.given[-1]))))
                found[source] = System(source, f"The recursions of {lines} {span}")
            if isinstance(meaning, StripLevels) and source is not None:
                found[source].height = meaning.height
            if isinstance(meaning, Fixed) and meaning.kind == "levels" and meaning.solved in found:
                system = found[meaning.solved]
                system.functions.setdefault(meaning.last or "", spelling(key))
                system.level = meaning.level_variable or LEVEL
    return list(found.values())[:MAX_SYSTEMS]


def _source(meaning: Definition) -> SolvedRecursions | RecursionsAtAnyHeight | None:
    if isinstance(meaning, StripLevels) and isinstance(meaning.strip, RecursionsAtAnyHeight):
        return meaning.strip
    if not isinstance(meaning, Levels) or not isinstance(
        solved := meaning.solved, SolvedRecursions
    ):
        return None
    # Determinants and polynomials have recursions too, but no way down.
    system = solved.derivation.system
    gains = ((state, source) for state, form in system.exceptions.items() for source in form)
    falls = any(m.rise < 0 for m in system.moves) or any(s.level > t.level for t, s in gains)
    return solved if falls and not solved.rules.is_varying else None


def rederived(report: Report) -> list[dict[str, Any]]:
    """For the template: each system's title, and its parts as stages, with a table or a gap."""
    return [_Telling(system).context() for system in systems_of(report)]


class _Telling:
    def __init__(self, system: System) -> None:
        self.system, self.missing = system, list[str]()
        source = system.source
        own = {} if isinstance(source, SolvedModel) else {v: k for k, v in source.letters.items()}
        own |= {LEVEL: system.level} if system.level not in own.values() else {}
        own |= {HEIGHT: system.height} if isinstance(source, RecursionsAtAnyHeight) else {}
        self._letters = _permutation({letter(new, {}): old for new, old in own.items()})

    def context(self) -> dict[str, Any]:
        derivation, theorem = self._attempt("The derivation", self._derivation), list[Stage]()
        for what, work in self._theorem() if derivation else ():
            theorem += self._attempt(what, work)
        table = self._attempt("The table", self._table) if derivation else []
        return {
            "title": escape(self.system.where),
            "derivation": typeset([_renamed(stage, self._letters) for stage in derivation]),
            "theorem": typeset([_renamed(stage, self._letters) for stage in theorem]),
            "table": [[Tex(_in_letters(cell, self._letters)) for cell in row] for row in table],
            "missing": [Tex(text) for text in self.missing],
        }

    def _attempt(self, what: str, work: Callable[[], Iterator[Any]]) -> list[Any]:
        try:
            with limited():
                return list(work())
        except (KernelproofError, ZeroDivisionError) as obstacle:
            self.missing.append(f"{what} is left out. {sentence(str(obstacle))}")
            return []

    @property
    def _solved(self) -> SolvedRecursions | SolvedModel:
        source = self.system.source
        return source.unbounded if isinstance(source, RecursionsAtAnyHeight) else source

    @property
    def _with_levels(self) -> str | None:
        """The layers of the recursions, but for a state such as f_β, which lies at no level."""
        if isinstance(self._solved, SolvedModel):
            return None
        return ",".join(layer for layer in self._solved.steps if "_" not in layer)

    def _problem(self, end: int | None = 0) -> Problem:
        if isinstance(solved := self._solved, SolvedRecursions):
            return Problem(solved, (end,), None if end is None else self._with_levels)
        return Problem(replace(solved.model, end=end))

    @property
    def _account(self) -> Account:
        inverse = {new: old for old, new in self._letters.items()}
        functions = {x: inverse.get(name, name) for x, name in self.system.functions.items()}
        return Account(self._problem(), functions)

    def _derivation(self) -> Iterator[Stage]:
        source = self.system.source
        if isinstance(source, RecursionsAtAnyHeight):
            yield self._account.bounded_recursions(source.rules)
            yield from list(self._account.strip_stages())[1:]
            return
        if isinstance(source, SolvedModel):
            yield Stage("model", description(self._problem()))
            yield from derivation_stages(self._problem())
            return
        recursions, *stages = self._account.stages()
        yield recursions
        if (steps := steps_of(source)) is not None:
            yield Stage("model", f"They count paths. {description(Problem(steps.model))}")
        yield from (stage for stage in stages if stage.name != "extraction")

    def _theorem(self) -> Iterator[tuple[str, Callable[[], Iterator[Stage]]]]:
        source = self.system.source
        if isinstance(source, RecursionsAtAnyHeight):
            yield "The closed form", partial(self._in_height, source)
            yield "The average height", partial(self._average_height, source)
        elif isinstance(source, SolvedModel) and not _is_algebraic(source):
            yield "The theorem", lambda: iter(checked_results(results_of(self._problem())))
        else:
            yield "The formula for each level", self._levels
            yield "The theorem for level 0", self._at_the_axis
            yield "The sum over all levels", self._anywhere

    def _sum_at(self, level: str) -> str:
        return self._account.sum_at(level)

    def _levels(self) -> Iterator[Stage]:
        """Each level as a power of a root, from where that holds."""
        solved = self._solved
        if solved.derivation.is_strip or solved.derivation.system.homes:
            return
        whole, j = level_sum(solved, self._with_levels, 1), spare_letter(self._problem(), "jml")
        if any(root.branch for root in whole.roots) or not fits([whole]):
            return
        tail = rational_tail(whole, LEVEL)
        start = max(tail.start, 0)
        try:
            value = tail.at(variable(INDEX + j) + start)
        except CaseSplit:
            return
        if all(fits(term.parts) for term in family.terms_of(value)):
            level = expanded(variable(INDEX + j) + start)
            row = f"{self._sum_at(level)}={write_family(value, PLAIN)},\\quad {j}\\ge0"
            yield Stage("levels", "The paths that end at a given level have:", [row])

    def _at_the_axis(self) -> Iterator[Stage]:
        problem = self._problem()
        text = f"Let $y={self._sum_at('0')}$ count the paths that end at level $0$."
        yield Stage("level 0", text)
        if problem.function.degree > _MAX_DEGREE:
            raise UnsupportedError(
                f"the function has degree {problem.function.degree}; ask `solve`"
            )
        yield from checked_results(ModelResults(problem))

    def _anywhere(self) -> Iterator[Stage]:
        problem = self._problem(None)
        if problem.function.degree > 2:
            return
        a = spare_letter(problem, "ac")
        letters = {"y": "\\widetilde{y}", a: f"\\widetilde{{{a}}}"}
        yield _renamed(
            Stage("any level", "Let $y$ count the paths that end at any level."), letters
        )
        for stage in checked_results(ModelResults(problem, recurrence=False)):
            if stage.name in ("generating function", "asymptotics"):
                yield _renamed(stage, letters)

    def _in_height(self, strip: RecursionsAtAnyHeight) -> Iterator[Stage]:
        form, v = strip.closed_form(), spare_letter(self._problem(), "vts")
        yield Stage(
            "level 0", f"Let $y={self._sum_at('0')}$ count the paths that end at level $0$."
        )
        try:
            substitution = substituted(form, v)
        except UnsupportedError:
            substitution = None
        yield from closed_stages(form, substitution, v)

    def _average_height(self, strip: RecursionsAtAnyHeight) -> Iterator[Stage]:
        problem = self._problem()
        if not problem.counts_objects or not strip.is_cut_off:
            raise UnsupportedError("the strip is not just the low paths of the recursions")
        yield average_stage(average_height_of(problem, problem), has_markers=bool(problem.markers))

    def _table(self) -> Iterator[list[str]]:
        """The first coefficients by plain counting, for the first levels or heights."""
        source, problem = self.system.source, self._problem()
        if isinstance(source, SolvedModel) and source.model.is_strip_in_h:
            return
        count = _MARKED_COLUMNS if problem.markers else _TABLE_COLUMNS
        yield ["n", *map(str, range(count))]
        for k in range(_TABLE_ROWS):
            if isinstance(source, RecursionsAtAnyHeight):
                solved = source.at_height(source.least + k)
                assert isinstance(solved, SolvedRecursions)
                head, row = f"[{LENGTH}^n]y,\\ {HEIGHT}={source.least + k}", Problem(solved)
            else:
                level = self._sum_at(str(k))
                head, row = (
                    f"[{LENGTH}^n]{f'({level})' if '+' in level else level}",
                    self._problem(k),
                )
            yield [head, *(write(exact(c)) for c in row.counted(count))]


def _in_letters(latex: str, letters: Mapping[str, str]) -> str:
    def renamed(token: re.Match[str]) -> str:
        new = letters.get(token[0], token[0])
        return f"{{{new}}}" if new != token[0] and len(new) > 1 else new

    return _TOKEN.sub(renamed, latex)


def _renamed(stage: Stage, letters: Mapping[str, str]) -> Stage:
    text = re.sub(r"\$[^$]*\$", lambda formula: _in_letters(formula[0], letters), stage.text)
    return replace(stage, text=text, rows=[_in_letters(row, letters) for row in stage.rows])


def _is_algebraic(solved: SolvedModel) -> bool:
    return not (solved.model.area or solved.model.is_strip_in_h)


def _permutation(images: Mapping[str, str]) -> dict[str, str]:
    """If our letter becomes one that we use for something else, that gets the one now free."""
    moved = {old: new for old, new in images.items() if old != new}
    free = [old for old in moved if old not in moved.values()]
    return moved | dict(
        zip((new for new in moved.values() if new not in images), free, strict=False)
    )
