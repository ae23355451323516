"""The meanings that a spec can give a name of a grammar, of an area, or of a strip of height h."""

from dataclasses import replace
from functools import cache, partial

from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.algebra.series.calculus import substitute
from kernelproof.errors import UnsupportedError
from kernelproof.expr.definitions import Definition, Fixed, Levels, StripLevels
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.any_height import ModelAtAnyHeight
from kernelproof.models.areas.arches import DifferenceEquations, difference_equations
from kernelproof.models.areas.levels import AreaCounts
from kernelproof.models.areas.total import TotalArea
from kernelproof.models.grammars.grammar import Grammar
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import HEIGHT, LENGTH

_strip = cache(ModelAtAnyHeight)


def of_class(table: Table, grammar: Grammar) -> Fixed:
    """The generating function of one rule."""
    rule = table.choice("rule", grammar.rules, grammar.start)
    rules = {rule: grammar.rules[rule], **grammar.rules}
    found = GrammarClass(Grammar(rules, is_labelled=grammar.is_labelled))
    ones, series = (
        dict.fromkeys(found.markers if table.get("unmarked", bool) else (), ONE),
        found.series,
    )
    kind = "exponential " if found.is_labelled else ""
    return Fixed(
        description=f"the {kind}generating function of the class {rule}",
        compute=lambda: found.function.without(ones).value,
        kind="class",
        terms=lambda n: substitute(series[n], ones),
    )


def with_area(meaning: Definition, solved: SolvedModel) -> Definition:
    """The same name, where the model has an area, and its series come from counting."""
    if not isinstance(meaning, Fixed | Levels) or meaning.solved is not solved:
        return meaning
    counts = AreaCounts(solved.model, meaning.last)
    if isinstance(meaning, Levels):
        return replace(meaning, terms=counts.term)
    if meaning.kind == "level":
        shifts = cache(partial(_equations, counts, meaning.level))
        return replace(meaning, terms=partial(counts.term, meaning.level), shifts=shifts)
    if meaning.kind == "levels":
        return replace(meaning, terms=partial(counts.by_level, meaning.direction))
    if meaning.kind == "marks":
        total = partial(_total_area, counts, meaning.level)
        return replace(meaning, compute=total, kind="area", solved=None)
    return meaning


def _equations(counts: AreaCounts, end: int | None) -> DifferenceEquations:
    found = difference_equations(counts.ending_at(end), "_t")
    if len(found.sides) > 1 or found.step != LENGTH:
        raise UnsupportedError("no one equation in z and the area fixes these paths")
    return found


def _total_area(counts: AreaCounts, end: int | None) -> Algebraic:
    total = TotalArea(counts.ending_at(end))
    return substitute(total.value, dict.fromkeys(total.markers, ONE))


def in_strip(table: Table, meaning: Definition, solved: SolvedModel) -> Definition:
    """The same name, where the model's ceiling is the symbol h."""
    if not isinstance(meaning, Fixed | Levels) or meaning.solved is not solved:
        return meaning
    if isinstance(meaning, Fixed) and meaning.kind == "root":
        return meaning
    level = meaning.level if isinstance(meaning, Fixed) else None
    is_one_level = isinstance(meaning, Levels) or (meaning.kind == "level" and level is not None)
    if not is_one_level or table.get("mirror", bool) or table.get("unmarked", bool):
        cause = f"with the ceiling {HEIGHT}, a name is one level with its marks; write sums out"
        raise table.error("is", cause)
    if solved.model.floor is None:
        raise table.error("is", f"with the ceiling {HEIGHT}, its model needs a floor")
    return StripLevels(
        description=f"{meaning.description}, up to the height {HEIGHT}",
        strip=_strip(solved.model),
        last=meaning.last,
        height=HEIGHT,
        level=level,
    )
