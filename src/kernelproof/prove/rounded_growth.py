"""A claim with ∼ whose constants are decimals, as for a cubic kernel. It is never proved."""

from dataclasses import dataclass, field
from functools import reduce
from operator import mul

from flint import arb, fmpq

from kernelproof.algebra.asymptotics.higher_degree import leading_growth
from kernelproof.algebra.fields.algebraic import ONE, Algebraic, radicand, variable
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX, CaseSplit, indices_in
from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.hypergeometric import T, from_family
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.reals import Reals, working_precision
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import walk_through
from kernelproof.prove.evidence import Disproof, Doubt, Estimate, Evidence, Phrase

# The digits of a floating-point number that can be trusted.
_DOUBLE = 15


@dataclass(frozen=True)
class OtherDigits(Disproof):
    words: Phrase

    def finding(self) -> Phrase:
        return self.words


@dataclass(frozen=True)
class _Size:
    """constant · rate^n · n^exponent · (n/e)^(stirling·n)"""

    constant: arb
    rate: arb = field(default_factory=lambda: arb(1))
    exponent: fmpq = field(default_factory=fmpq)
    stirling: fmpq = field(default_factory=fmpq)

    def __mul__(self, other: "_Size") -> "_Size":
        orders = self.exponent + other.exponent, self.stirling + other.stirling
        return _Size(self.constant * other.constant, self.rate * other.rate, *orders)

    def __pow__(self, k: fmpq) -> "_Size":
        power = int(k.p) if k.q == 1 else arb(k)
        return _Size(self.constant**power, self.rate**power, self.exponent * k, self.stirling * k)


def prove(relation: Relation, index: str) -> Evidence:
    with working_precision():
        left, right = map(_Sizes(relation.roles, index, is_lenient=False), relation.sides)
        lenient = _Sizes(relation.roles, index, is_lenient=True)
        ratio = lenient(relation.left) * lenient(relation.right) ** fmpq(-1)
        if not (ratio.constant.is_finite() and ratio.rate > 0):
            raise UnsupportedError("its decimals are too few to tell how it grows")
        known = left if has_decimals(relation.right) else right
        side = "left" if known is left else "right"
        is_exact = not all(map(has_decimals, relation.sides)) and not known.stirling
        growth = f": the {side} side grows like about ${_shown(known, index)}$" * is_exact
        if ratio.exponent or ratio.stirling or 1 not in ratio.rate or 1 not in ratio.constant:
            return OtherDigits(relation, (f"the ratio of the sides does not tend to 1{growth}",))
        if left.rate.overlaps(right.rate) and left.constant.overlaps(right.constant):
            return Estimate(
                relation,
                (f"by singularity analysis, its decimals fit, to 12 digits at most{growth}",),
            )
        return Doubt(
            relation, (f"just its last digits are off, which rounding may explain{growth}",)
        )


def has_decimals(*sides: Expr) -> bool:
    return any(isinstance(part, e.Number) and part.places for part in walk_through(*sides))


def _shown(size: _Size, index: str) -> str:
    def digits(value: arb) -> str:
        mantissa, _, power = f"{float(value):.12g}".partition("e")
        return mantissa + (f"\\cdot10^{{{int(power)}}}" if power else "")

    rate = f"\\cdot({digits(size.rate)})^{{{index}}}" * (1 not in size.rate)
    return digits(size.constant) + rate + f"\\,{index}^{{{size.exponent}}}" * bool(size.exponent)


@dataclass(frozen=True)
class _Blurred(Reals):
    """A decimal is each number that it may have been rounded or cut from."""

    # Whether to allow a unit, either way, in the last place that is not 0.
    is_lenient: bool = False

    def number(self, expr: e.Number) -> arb:
        unit = arb(fmpq(1, 10**expr.places))
        value = expr.digits * unit
        if not expr.places:
            return value
        if not self.is_lenient:
            return arb(value + unit / 4, unit * 3 / 4)
        zeros = min(len(str(expr.digits)) - len(str(expr.digits).rstrip("0")), expr.places)
        slack = (unit * 10**zeros).max(value / 10**_DOUBLE)
        return arb(value, slack)

    def other(self, expr: Expr) -> arb:
        if has_decimals(expr):
            raise UnsupportedError("a rounded number stands in a claim on growth")
        return super().other(expr)


@dataclass(frozen=True)
class _Sizes(Domain[_Size]):
    roles: Roles
    index: str
    is_lenient: bool

    def __call__(self, expr: Expr) -> _Size:
        if self.index not in expr.letters:
            reals = _Blurred(NormalForm(self.roles), is_lenient=self.is_lenient)
            return _Size(reals(expr))
        return super().__call__(expr)

    def add(self, terms: list[_Size]) -> _Size:
        if any(term.stirling or not term.rate == 1 for term in terms):
            raise UnsupportedError("a rounded number stands in a sum of exponential terms")
        top = max(term.exponent for term in terms)
        constant = sum((term.constant for term in terms if term.exponent == top), arb(0))
        if 0 in constant:
            raise UnsupportedError("its leading terms cancel")
        return _Size(constant, exponent=top)

    def negate(self, value: _Size) -> _Size:
        return _Size(arb(-1)) * value

    def multiply(self, factors: list[_Size]) -> _Size:
        return reduce(mul, factors)

    def reciprocal(self, expr: Expr) -> _Size:
        return self(expr) ** fmpq(-1)

    def power(self, expr: e.Power) -> _Size:
        form = AffineForm.of(self._exact().function(expr.exponent))
        slope = form.slope(INDEX + self.index)
        if len(form.slopes) > bool(slope) or (slope and self.index in expr.base.letters):
            return self.other(expr)
        if has_decimals(expr.exponent) and (2 * form.constant).q * slope.q != 1:
            raise UnsupportedError("a rounded number stands in an exponent")
        base = self(expr.base)
        return base**form.constant * _Size(arb(1), (base**slope).constant)

    def other(self, expr: Expr) -> _Size:
        if has_decimals(expr):
            raise UnsupportedError("a rounded number stands in a claim on growth")
        try:
            lead = leading_term(expr, self.roles, self.index)
        except UnsupportedError:
            if (found := self._by_singularities(expr)) is None:
                raise
            return found
        return _Size(_ball(lead.constant), _ball(lead.rate), lead.exponent, lead.stirling)

    def _exact(self, start: int = 0) -> NormalForm:
        return NormalForm(self.roles, {self.index: variable(INDEX + self.index) + start})

    def _by_singularities(self, expr: Expr) -> _Size | None:
        """A coefficient of a function whose singularity no square roots can write."""
        for start in (0, 2, 8):
            try:
                terms = from_family(self._exact(start)(expr))
            except (CaseSplit, ZeroDivisionError):
                continue
            if len(terms) != 1 or not terms[0].residue or indices_in(terms[0].coefficient):
                return None
            base = terms[0].bases.get(INDEX + self.index, ONE)
            slope = -valuation(base, T)
            if slope <= 0 or (scale := (base * variable(T) ** slope).rational()) is None:
                return None
            constant, rate, exponent = leading_growth(terms[0].coefficient * variable(T), T, slope)
            return _Size(constant / (rate * scale) ** start, rate * scale, exponent)
        return None


def _ball(value: Algebraic) -> arb:
    """A constant in square roots, π and e."""
    if (rational := value.rational()) is not None:
        return arb(rational)
    if set(value.variables) - {PI, "e"} or any(root.branch for root in value.roots):
        raise UnsupportedError("its growth depends on a parameter")
    if value.denominator.rational() is None:
        return _ball(value.numerator) / _ball(value.denominator)
    if value.roots:
        name, at = value.roots[-1].name, _ball(radicand(value.roots[-1])).sqrt()
    else:
        name, at = (PI, arb.pi()) if PI in value.variables else ("e", arb(1).exp())
    return sum((_ball(c.shrunk()) * at**k for k, c in enumerate(value.coefficients(name))), arb(0))
