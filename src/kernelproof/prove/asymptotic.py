"""A claim as an index grows: with ∼, or an expansion that ends in an O-term or in dots."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from kernelproof.algebra.asymptotics.expansion import dominant, merged, of_growth
from kernelproof.algebra.asymptotics.growth import Growth
from kernelproof.algebra.fields.algebraic import ONE
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.asymptotic import Expansions, deepening, has_slack, leading_term
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_truncated, walk_through
from kernelproof.lexicon.letters import GROWING
from kernelproof.prove.evidence import Decide, Disproof, Doubt, Evidence, GrowthIn, Phrase, Proof


@dataclass(frozen=True)
class SameGrowth(Proof):
    """Both sides have this `leading` term. With none, they agree up to the printed error term."""

    index: str
    leading: Growth | None

    def extent(self) -> Phrase:
        return ()

    def method(self) -> Phrase:
        if self.leading is None:
            return ("each term is that of the exact asymptotic expansion",)
        return ("by singularity analysis, both sides have the same leading term",)


@dataclass(frozen=True)
class OtherGrowth(Disproof):
    index: str
    ratio: Growth

    def finding(self) -> Phrase:
        if self.ratio.stirling:
            return ("the ratio of the sides changes like a power of a factorial",)
        if self.ratio.rate == 1 and not self.ratio.exponent:
            return "the ratio of the sides tends to ", self.ratio.constant, ", not to 1"
        return "the ratio of the sides behaves like ", GrowthIn(self.ratio, self.index)


@dataclass(frozen=True)
class LargerError(Disproof):
    index: str
    difference: Growth

    @property
    def is_one_term(self) -> bool:
        with suppress(UnsupportedError):
            lead = leading_term(self.relation.left, self.relation.roles, self.index)
            return lead.compare(self.difference) > 0
        return False

    def finding(self) -> Phrase:
        lead = self.difference
        size = "a power of a factorial" if lead.stirling else GrowthIn(lead, self.index)
        uncovered = ", which its error term does not cover"
        return "the difference of the sides behaves like ", size, uncovered


def prove(relation: Relation, _: Decide) -> Evidence | None:
    indices = relation.indices
    if relation.is_asymptotic:
        indices = indices or tuple(GROWING & {v.letter for v in relation.left.find_all(e.Variable)})
        if len(indices) != 1:
            raise UnsupportedError("∼ is only checked where exactly one index grows")
    elif len(indices) != 1 or not relation.right.has(e.Order, e.Dots):
        return None
    tails = [part for part in relation.right.walk() if _is_open(part)]
    if any(relation.roles.is_small(letter) for part in tails for letter in part.letters):
        return None
    if tails:
        return _to_its_last_term(relation, indices[0])
    if not relation.is_asymptotic:
        return None
    if not any(isinstance(x, e.Number) and x.places for x in walk_through(*relation.sides)):
        return _equivalence(relation, indices[0])
    # A decimal such as 0.5 may be exact.
    with suppress(UnsupportedError):
        if isinstance(exact := _equivalence(relation, indices[0]), Proof | Doubt):
            return exact
    from kernelproof.prove import rounded_growth

    return rounded_growth.prove(relation, indices[0])


def _is_open(expr: Expr) -> bool:
    return isinstance(expr, e.Order) or (is_truncated(expr) and expr.parts[-1].has(e.Dots))


def _equivalence(relation: Relation, index: str) -> Evidence:
    left, right = (leading_term(side, relation.roles, index) for side in relation.sides)
    if left != right:
        return OtherGrowth(relation, index, _numeric(left * right ** fmpq(-1)))
    # ∼ asks for the leading term alone, but whoever prints (1 + c/n) vouches for c too.
    for longer in _with_dots(relation.right, index):
        with suppress(UnsupportedError, ZeroDivisionError):
            evidence = _to_its_last_term(relation.between(relation.left, longer), index)
            if isinstance(evidence, Disproof):
                return Doubt(relation, ("the leading terms agree, but a later term does not",))
    return SameGrowth(relation, index, left)


def _with_dots(expr: Expr, index: str) -> Iterator[Expr]:
    """The expression with dots after one of the sums that are factors of its numerator."""
    match expr:
        case e.Add(terms) if index in expr.letters:
            yield e.Add((*terms, e.Dots()))
        case e.Negate(operand):
            yield from map(e.Negate, _with_dots(operand, index))
        case e.Divide(top, bottom):
            yield from (e.Divide(longer, bottom) for longer in _with_dots(top, index))
        case e.Multiply(factors):
            for k, factor in enumerate(factors):
                for longer in _with_dots(factor, index):
                    yield e.Multiply((*factors[:k], longer, *factors[k + 1 :]))


def _to_its_last_term(relation: Relation, index: str) -> Evidence:
    expand = Expansions(relation.roles, index, 0)
    return deepening(lambda depth: _compared(relation, replace(expand, depth=depth)))


def _numeric(growth: Growth) -> Growth:
    if set(growth.constant.variables + growth.rate.variables) - {PI}:
        raise UnsupportedError(
            "the sides differ as the index grows, but another limit may be meant"
        )
    return growth


def _compared(relation: Relation, expand: Expansions) -> Evidence:
    """The first O-term of the right side must take in all that is left of the difference."""
    left, right = expand(relation.left), expand.negate(expand(relation.right))
    lead = dominant(merged([*left, *right]), expand.depth).leading
    scale = of_growth(lead).scale
    own = (part.terms.get(lead.exponent, ONE) for part in right if part.scale == scale)
    if any(map(has_slack, own)):
        return SameGrowth(relation, expand.index, None)
    if has_slack(lead.constant):
        raise UnsupportedError("the error term on the left is larger than that on the right")
    return LargerError(relation, expand.index, _numeric(lead))
