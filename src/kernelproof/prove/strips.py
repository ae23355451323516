"""A claim on a strip of any height: each level is a quotient of powers of the kernel's roots.

The lowest strips, in which the two walls still meet, are settled one by one.
"""

from dataclasses import dataclass, replace
from functools import cache

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX, Value
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Definition, StripLevels
from kernelproof.expr.inlining import inlined
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Condition, Relation
from kernelproof.expr.shapes import as_expression, integer, minus, walk_through
from kernelproof.models.any_height import AnyHeight
from kernelproof.prove import all_indices, quotients
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase, Proof, Setting

# So many more low strips are settled by themselves, which leaves room for the ends of a sum.
_SPARE = 3


@dataclass(frozen=True)
class InEveryStrip(Proof):
    """`low` is for the strips that are settled one by one, if the range has any."""

    least: Setting
    low: Proof | None
    high: Proof

    @property
    def has_gaps(self) -> bool:
        return True

    def extent(self) -> Phrase:
        span = self.relation.range
        own = ("for every strip with ", self.least)
        if span.stated:
            return "for all ", span, " that lie in a strip with ", self.least
        return (*own, ", and each of its levels") if span.indices[1:] else own

    def method(self) -> Phrase:
        return ("both roots of the kernel cancel, and their powers agree term by term",)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Numerator(Definition):
    levels: StripLevels
    is_clear: bool

    def at(self, *subscripts: Algebraic) -> Value:
        level, height = subscripts
        return self.levels.strip.numerator(self.levels.last, level, height, is_clear=self.is_clear)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Determinant(Definition):
    strip: AnyHeight

    @property
    def variables(self) -> tuple[str, ...]:
        return self.strip.variables

    def at(self, *subscripts: Algebraic) -> Value:
        return self.strip.determinant(*subscripts)


@cache
def _determinant(strip: AnyHeight) -> Definition:
    return _Determinant(description="the determinant of a strip", strip=strip)


def _strip_of(expr: Expr) -> StripLevels | None:
    """A level's meaning, unless its height is a number."""
    match expr:
        case e.Named(definition=StripLevels() as meaning, subscripts=(_, e.Variable())):
            return meaning
    return None


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    meanings = list(filter(None, map(_strip_of, walk_through(*relation.sides))))
    if not meanings or relation.is_asymptotic or relation.has(e.Dots, e.Order):
        return None
    height = meanings[0].height
    least = max(meaning.strip.least for meaning in meanings)
    first = max(meaning.strip.first for meaning in meanings) + _SPARE
    whole = relation.between(*(inlined(x, lambda p: bool(_strip_of(p))) for x in relation.sides))
    if any(meaning.height != height for meaning in meanings):
        raise UnsupportedError("its strips have different heights")
    rewriting = _Rewriting(whole, height, first)
    closed = whole.between(*map(rewriting, whole.sides))
    if any(map(_strip_of, walk_through(*closed.sides))):
        raise UnsupportedError("a level of a strip stands where we cannot put its formula")
    if height not in relation.indices:
        return quotients.of_limits(closed, first)
    natural = (Condition.at_least(index, 0) for index in relation.range.natural)
    inside = (*relation.conditions, *natural, *rewriting.conditions)
    below = Condition(frozenset([height]), (-AffineForm.of(INDEX + height) + (first - 1),))
    low = replace(whole, conditions=(*inside, Condition.at_least(height, least), below))
    each = all_indices.prove(low, decide) if low.range.cells() else None
    if isinstance(each, Counterexample):
        return replace(each, relation=relation)
    if low.range.cells() and not isinstance(each, Proof):
        return None
    high = replace(closed, conditions=(*inside, Condition.at_least(height, first)))
    if not high.range.cells() or not isinstance(proof := quotients.prove(high, decide), Proof):
        return None
    assert each is None or isinstance(each, Proof)
    return InEveryStrip(relation, Setting(height, least, onward=True), each, proof)


class _Rewriting:
    """Writes each level as a quotient, and notes the conditions under which it has a value."""

    def __init__(self, relation: Relation, height: str, first: int) -> None:
        self._relation, self._height, self._first = relation, height, first
        self.conditions: list[Condition] = []

    def _form(self, expr: Expr) -> AffineForm:
        bound = {letter: variable(INDEX + letter) for letter in expr.letters}
        form = AffineForm.of(NormalForm(self._relation.roles, bound).function(expr))
        if not form.is_whole:
            raise UnsupportedError("a subscript or bound is not a whole number")
        return form

    def __call__(self, expr: Expr, running: str | None = None) -> Expr:
        """Each level that has the `running` index is known to be clear of the ceiling."""
        if not any(map(_strip_of, expr.walk())):
            return expr
        if isinstance(expr, e.Sum | e.Product):
            if running or isinstance(expr, e.Product) or expr.last.has(e.Infinity):
                raise UnsupportedError("a sum over the levels of a strip is not of a simple kind")
            return self._sum(expr)
        if (meaning := _strip_of(expr)) is None:
            return expr.mapped(lambda part: self(part, running))
        level, height = expr.parts
        is_clear = running in level.letters
        if not is_clear:
            lowest, headroom = meaning.strip.span(meaning.last)
            bounds = (self._form(level) - lowest, self._form(minus(height, level)) + headroom)
            for bound in (bound for bound in bounds if bound.slopes):
                letters = frozenset(name.removeprefix(INDEX) for name, _ in bound.slopes)
                self.conditions.append(Condition(letters, (bound,)))
        top = _Numerator(description=meaning.description, levels=meaning, is_clear=is_clear)
        bottom = e.Named("_det", "_det", _determinant(meaning.strip), (height,))
        return e.Divide(e.Named("_top", "_top", top, expr.parts), bottom)

    def _sum(self, expr: e.Sum) -> Expr:
        """Take off the last terms, whose levels lie too near the ceiling for the usual formula."""
        index, height, peeled = expr.index, e.Variable(self._height), 0
        for name in (part for part in expr.term.walk() if index.letter in part.letters):
            if (meaning := _strip_of(name)) is None:
                continue
            shift = self._form(minus(name.parts[0], index))
            room = self._form(minus(height, expr.last)) - shift
            if shift.slopes or room.slopes:
                raise UnsupportedError(
                    "a sum over the levels of a strip does not end at its height"
                )
            peeled = max(peeled, meaning.strip.clearance(meaning.last) - int(room.constant.p))
        last = self._form(expr.last)
        count = (last - self._form(expr.first) + 1).at(
            {INDEX + self._height: AffineForm() + self._first}
        )
        if peeled and (count.slopes or count.constant < peeled):
            raise UnsupportedError("a sum over the levels of a strip is too short")
        ends = (expr.term.replaced({index: as_expression(last - k)}) for k in range(peeled))
        rest = e.Sum(
            index, expr.first, minus(expr.last, integer(peeled)), self(expr.term, index.letter)
        )
        return e.Add((rest, *map(self, ends)))
