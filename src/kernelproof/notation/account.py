"""A model and its derivation, told step by step."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import script
from kernelproof.lexicon.punctuation import listing
from kernelproof.models.any_height import Bounded
from kernelproof.models.areas.total import TotalArea
from kernelproof.models.automaton import BEGUN, word_of
from kernelproof.models.classes import CombinatorialClass
from kernelproof.models.equations import Symbol
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.model import LevelRule, PathModel, Step
from kernelproof.models.problem import Problem
from kernelproof.models.rules import Recursion
from kernelproof.models.system import State, row_of
from kernelproof.models.variables import HEIGHT, LENGTH, LEVEL
from kernelproof.notation import steps
from kernelproof.notation.functions import PLAIN, Style, linear_terms, write, write_series
from kernelproof.notation.grammars import grammar_in_words
from kernelproof.notation.levels import levels_in_words
from kernelproof.notation.polynomials import expanded, letter, monomial, raised, signed_sum
from kernelproof.notation.results import TOO_LONG, Stage, fits

_I, _H = variable(INDEX + "i"), variable(INDEX + HEIGHT)
_GREEK_CAPITALS = ("gamma", "delta", "theta", "lambda", "xi", "sigma", "phi", "psi", "omega")
_SHOWN_TERMS = 4


def _word(word: str) -> str:
    return f"$\\mathsf{{{word}}}$"


def _step(step: Step) -> str:
    start = f"$\\mathsf{{{step.name}}}=({step.length},"
    if step.is_catastrophe:
        return f"{start}-k)$ from each level $k\\ge1$"
    if not step.family:
        return f"{start}{step.rise})$"
    return f"{start}{'-k' if step.rise < 0 else 'k'})$ for each $k\\ge{abs(step.rise)}$"


def _where(rule: LevelRule) -> str:
    return f"{_word(rule.word)} that starts at {levels_in_words(rule.condition)}"


def description(problem: CombinatorialClass) -> str:
    """Say what is counted, in a few sentences."""
    if isinstance(problem, GrammarClass):
        return grammar_in_words(problem.grammar)
    if isinstance(problem, TotalArea):
        return f"{description(Problem(problem.model))} Each path counts as often as its area says."
    assert isinstance(problem, Problem)
    levels = listing((f"${end}$" for end in problem.ends), " or ")
    end = "at any level" if problem.end is None else f"at level {levels}"
    if not isinstance(model := problem.source, PathModel):
        layers = listing(f"${layer}$" for layer in model.rows(problem.last))
        where = "over all levels" if problem.end is None else end
        return f"Take the sum of {layers} {where}, in the solution of the given recursions."
    rules, ceiling = ["start at level $0$"], HEIGHT if model.is_strip_in_h else model.ceiling
    for side, bound in (("below", model.floor), ("above", ceiling)):
        if bound is not None:
            rules.append(f"never go {side} level ${bound}$")
    if model.forbid:
        rules.append(f"contain no {listing(map(_word, model.forbid), ' or ')}")
    rules += (f"contain no {_where(rule)}" for rule in model.level_rules if not rule.marker)
    last = f" with the step {listing(map(_word, model.last), ' or ')}" if model.last else ""
    text = f"Consider the paths with steps {listing(map(_step, model.steps))} that "
    text += f"{listing([*rules, f'end {end}{last}'])}."
    if model.start_after:
        before = _word(model.start_after)
        text += f" Patterns are matched as if {before} came before the first step."
    marks = [(s.name, s.marker) for s in model.steps if s.marker] + list(model.marks)
    marked = [(_word(word), marker) for word, marker in marks]
    marked += [(_where(rule), rule.marker) for rule in model.level_rules if rule.marker]
    roles = [f"${letter(marker, {})}$ marks each {what}" for what, marker in marked]
    if model.area:
        roles.append(f"${letter(model.area, {})}$ marks the sum of the levels that the steps reach")
    return f"{text} The variable {listing([f'${LENGTH}$ marks the length', *roles])}."


class Account:
    """The layers go by letters where there are few, and else by numbers."""

    def __init__(self, problem: Problem, functions: Mapping[str, str] | None = None) -> None:
        """`functions` has the names that a paper gives to the sums over its layers."""
        if clash := {"i", f"_{LEVEL}"} & set(problem.markers):
            name = min(clash).lstrip("_")
            raise UnsupportedError(f"the derivation needs the letter {name}; rename that marker")
        self.problem, self.derivation = problem, problem.solved.derivation
        self.system, self.chosen = self.derivation.system, problem.solved.layers(problem.last)
        taken = {marker[0].lower() for marker in problem.markers} | {*"iknrsy", LENGTH, LEVEL}
        spare, layers = [x for x in "fghpqbcdejlmtvwx" if x not in taken], self.system.layers
        is_given = not isinstance(problem.source, PathModel)
        rows = list(dict.fromkeys(map(row_of, layers))) if is_given else layers
        own = {x: x for x in rows if is_given and _is_small_letter(x) and x not in taken}
        spare = [x for x in spare if x not in own]
        self._letters = own | dict(zip((x for x in rows if x not in own), spare[:6], strict=False))
        self._numbered = spare[0] if len(self._letters) < len(rows) else None
        self._functions = functions or {}
        self._rows, self._row_of = list(rows), row_of if is_given else str
        self._sign = -1 if self.derivation.is_mirrored else 1
        self.naming = steps.Naming(self._level, self._function, self._boundary)
        self.total = self._total(LEVEL)
        self._ends = [end for end in problem.ends if end is not None and self.system.allows(end)]

    def _total(self, argument: str) -> str:
        """Write the sum of the chosen layers' functions."""
        if len(self.chosen) == 1:
            return self._function(self.chosen[0], argument)
        return f"S({argument})"

    def _level(self, layer: str, index: str) -> str:
        row = self._row_of(layer)
        if self._numbered:
            return f"{self._numbered}_{{{self._rows.index(row) + 1},{index}}}"
        # A state such as f_β has just the level 0.
        return row if "_" in self._letters[row] else f"{self._letters[row]}_{script(index)}"

    def sum_at(self, level: str) -> str:
        """Write the sum of the chosen layers at one level."""
        rows = dict.fromkeys(map(self._row_of, self.chosen))
        return signed_sum(self._level(row, level) for row in rows)

    def _function(self, layer: str, argument: str) -> str:
        """The part of a row that has the levels of one residue has that residue below it."""
        row = self._row_of(layer)
        labels = [str(self._rows.index(row) + 1)] if self._numbered else []
        labels += [str(self.system.homes[layer].residue)] if row != layer else []
        below = f"_{script(','.join(labels))}" if labels else ""
        small = self._numbered or self._letters[row]
        if "_" in small:
            return small
        name = self._functions.get(row, "") if not self._numbered else ""
        name = name if name and not (below and "_" in name) else _capital(small)
        return f"{name}{below}({argument})"

    def _boundary(self, state: State) -> str:
        return self._level(state.layer, str(self._sign * state.level))

    def stages(self) -> Iterator[Stage]:
        yield self._recursions()
        if not self.system.starts or not self.chosen:
            yield Stage("extraction", "Nothing reaches these layers, so:", ["y=0"])
        elif self.derivation.is_strip:
            yield self._strip()
        else:
            yield from self._equations()
            yield from self._cancellation()
            yield self._extraction()

    def strip_stages(self) -> Iterator[Stage]:
        """Tell the method for a ceiling at the height h."""
        recursions = self._recursions()
        text = f"{recursions.text[:-1]}, wherever the left side lies at level ${HEIGHT}$ or below:"
        yield Stage(recursions.name, text, recursions.rows)
        text = (
            f"Summed against the powers of ${LEVEL}$, each layer is a polynomial. It is also a "
            f"fraction, whose numerator has the values at the floor, and ${LEVEL}^{HEIGHT}$ times "
            "those at the ceiling. Its denominator is the kernel $K$:"
        )
        yield Stage("kernel", text, [f"K={steps.kernel(self.derivation.equations)}"])
        text = (
            "So every root $r$ of the kernel is a root of each numerator. These are linear "
            f"equations for the values at both walls, in which ${HEIGHT}$ stands only in "
            f"$r^{HEIGHT}$. Cramer's rule solves them."
        )
        yield Stage("cancellation", text)

    def _recursions(self) -> Stage:
        if not isinstance(source := self.problem.source, PathModel):
            rows = [self._rule(rule) for rule in sorted(source.rules.all, key=_is_general)]
            return Stage("recursions", "The recursions are:", rows)
        layers = self.system.layers
        text = f"Let ${self._level(layers[0], 'i')}$ count the paths that end at level $i$."
        if len(layers) > 1:
            roles = (f"${self._level(layer, 'i')}$ {self._role(layer)}" for layer in layers)
            text = "Sort the paths that end at level $i$ by what their last steps allow next: "
            text += f"{listing(roles)}."
        text += " A level that is not allowed counts as $0$. Removing the last step gives:"
        return Stage("recursions", text, steps.recursions(self.system, self.naming))

    def _role(self, layer: str) -> str:
        home = self.system.homes.get(layer)
        where = f" at {levels_in_words(home)}" if home else ""
        if layer in self.system.hidden:
            return f"for a step {_word(layer[0])} under way{where}"
        if not (word := word_of(layer)):
            return f"with no pattern begun{where}"
        begun = ", within a word that began where a rule applies" if BEGUN in layer else ""
        return f"as after {_word(word)}{where}{begun}"

    def bounded_recursions(self, rules: Iterable[Bounded]) -> Stage:
        rows = []
        for rule, last, is_single in sorted(rules, key=lambda x: (x.last is not None, x.is_single)):
            if last is None:
                rows.append(self._rule(rule))
            elif is_single:
                rows.append(self._rule(rule, _H + last))
            else:
                span = f",\\quad {rule.first}\\le i\\le {expanded(_H + last)}"
                rows.append(self._rule(replace(rule, first=None)) + span)
        return Stage("recursions", "The recursions are:", rows)

    def _rule(self, rule: Recursion, only: Algebraic | None = None) -> str:
        single = only is not None or (rule.first is not None and rule.first == rule.last)
        i = ONE * (rule.first or 0) if single else rule.modulus * _I + rule.residue
        i = i if only is None else only
        # The rule's own index is modulus·i + residue.
        first = None if rule.first is None else -((rule.residue - rule.first) // rule.modulus)
        last = None if rule.last is None else (rule.last - rule.residue) // rule.modulus
        pairs = [(c, self._level(x, expanded(i + k))) for (x, k), c in rule.terms.items()]
        impulses = [(k, c) for k, c in rule.impulses.items() if rule.holds_at(k + rule.shift)]
        pairs[:0] = [(c, "" if single else f"[{expanded(i)}={k}]") for k, c in impulses]
        row = f"{self._level(rule.layer, expanded(i + rule.shift))}="
        row += signed_sum(linear_terms(pairs, PLAIN))
        return row if single else row + steps.index_range(first, last)

    def _strip(self) -> Stage:
        text = "Between the two bounds these are finitely many linear equations. Solve them"
        if not self._ends:
            return Stage("extraction", f"{text}, and add up the levels that count.")
        row = "y=" + signed_sum(self._level(x, str(end)) for end in self._ends for x in self.chosen)
        return Stage("extraction", f"{text}, and take:", [row])

    def _equations(self) -> Iterator[Stage]:
        equations, layer = self.derivation.equations, self.system.layers[0]
        origin = equations.origin
        level = self._level(layer, expanded(self._sign * (_I + (origin or 0))))
        span = "i" if origin is None else "i\\ge0"
        text = f"Put ${self._function(layer, LEVEL)}=\\sum_{{{span}}}{level}{LEVEL}^i$"
        if len(self.system.layers) > 1:
            text += ", and likewise for the other layers"
        if self._row_of(layer) != layer:
            period = self.system.homes[layer].modulus
            text += (
                f", where the sum has only the levels that leave its subscript modulo ${period}$"
            )
        rows = steps.functional(equations, self.naming)
        yield Stage("functional equations", f"{text}. Summing the recursions gives:", rows)
        parts = signed_sum(self._function(x, LEVEL) for x in self.chosen)
        which = f" for ${self.total}={parts}$" if len(self.chosen) > 1 else ""
        text = f"Solve this linear system{which}."
        if fits(self._form().values()):
            row = f"{self.total}={steps.solved(equations, self.chosen, self.naming)}"
            yield Stage("solved system", text, [row])
        else:
            yield Stage("solved system", f"{text} {TOO_LONG}")
        text = f"Apart from a power of ${LEVEL}$, "
        text += "the common denominator of all layers is the kernel $K$."
        if fits([equations.kernel]):
            yield Stage("kernel", text, [f"K={steps.kernel(equations)}"])
        else:
            yield Stage("kernel", f"{text} {TOO_LONG}")

    def _form(self) -> dict[Symbol, Algebraic]:
        return self.derivation.equations.sum_of(self.chosen)

    def _cancellation(self) -> Iterator[Stage]:
        derivation, equations = self.derivation, self.derivation.equations
        if equations.origin is None and self.problem.end is None and not equations.boundary:
            return
        if count := degree(derivation.bad_factor, LEVEL):
            yield self._roots(derivation.bad_factor, count)
        if count and equations.origin is not None:
            text = (
                f"Each layer's function is a power series in ${LENGTH}$ and ${LEVEL}$, "
                "so each such root $r$ is a root of its numerator, at least as often."
            )
            pairs = self.naming.pairs(self._form(), equations.system)
            tops = [(c * equations.denominator, symbol) for c, symbol in pairs]
            if equations.boundary and tops and fits(c for c, _ in tops):
                moved = [(substitute(c, {LEVEL: variable("_r")}), symbol) for c, symbol in tops]
                row = signed_sum(linear_terms(moved, Style(names={"_r": "r"}))) + "=0"
                yield Stage("cancellation", f"{text} For ${self.total}$ this says:", [row])
            else:
                yield Stage("cancellation", text)
        if values := derivation.boundary_values:
            text = "Each boundary value is also a coefficient of its own layer's function."
            rows = [f"{self._boundary(state)}={_shown(value)}" for state, value in values.items()]
            yield Stage("boundary values", f"{text} These linear conditions give:", rows)

    def _roots(self, bad: Algebraic, count: int) -> Stage:
        small = self.derivation.equations.system.free_drift() != {-1}
        if count == 1:
            limit = f"tends to $0$ with ${LENGTH}$" if small else f"stays finite as ${LENGTH}\\to0$"
            row = f"r={_shown(variable(LEVEL) - bad)}"
            return Stage("small roots", f"One root ${LEVEL}=r$ of the kernel {limit}:", [row])
        limit = f"tend to $0$ with ${LENGTH}$" if small else f"stay finite as ${LENGTH}\\to0$"
        lower = [(k, c) for k, c in enumerate(bad.coefficients(LEVEL)[:-1]) if c][::-1]
        names = [f"r_{script(str(k))}" + monomial(LEVEL, k) for k, _ in lower]
        text = (
            f"Of the kernel's roots, {count} {limit}. They are those of its factor "
            f"${signed_sum([raised(LEVEL, str(count)), *names])}$, where:"
        )
        return Stage("small roots", text, [f"r_{script(str(k))}={_shown(c)}" for k, c in lower])

    def _extraction(self) -> Stage:
        origin = self.derivation.equations.origin
        if self.problem.end is None:
            text = f"Setting ${LEVEL}=1$, as a limit if need be, adds up all levels:"
            return Stage("extraction", text, [f"y={self._total('1')}"])
        if not self._ends:
            return Stage("extraction", "The last level is not allowed, so:", ["y=0"])
        powers = (script(str(self._sign * end - (origin or 0))) for end in self._ends)
        row = "y=" + signed_sum(f"[{LEVEL}^{power}]{self.total}" for power in powers)
        text = "Now all is known, and it remains to extract:"
        if origin is None:
            text = (
                "Split into partial fractions. Those at $0$ and at these roots expand in powers "
                f"of $1/{LEVEL}$, and the others in powers of ${LEVEL}$. In that expansion:"
            )
        return Stage("extraction", text, [row])


def _is_general(rule: Recursion) -> bool:
    return rule.first is None or rule.first != rule.last


def _is_small_letter(name: str) -> bool:
    """Say whether it is like f, \\varphi or f_\\beta."""
    return bool(re.fullmatch(r"(?:[a-z]|\\[a-z]+)(?:_(?:\w|\{\\[A-Za-z]+\}))?", name))


def _capital(small: str) -> str:
    if not small.startswith("\\"):
        return small.upper()
    name = small[1:].removeprefix("var")
    return f"\\{name.capitalize()}" if name in _GREEK_CAPITALS else f"\\widehat{{{small}}}"


def _shown(value: Algebraic) -> str:
    """Write a closed form where there is a short one, and else the first terms."""
    is_short = all(root.branch is None for root in value.roots) and fits([value])
    if is_short or (not value.roots and len(value.den) == 1):
        return write(value)
    terms = expand(value, LENGTH).nonzero_terms(_SHOWN_TERMS)
    return f"{write_series(terms, LENGTH, dots=False)}+O({raised(LENGTH, str(terms[-1][0] + 1))})"
