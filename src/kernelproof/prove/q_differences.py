"""A claim about the series that a q-difference equation fixes, such as F(z) = 1 + qz²F(qz)F(z).

The equation writes F(z) by F(qz), that by F(q²z), and so on, until a claim is an identity of
rational functions. At q = 1 it is algebraic, and so is its derivative in q: the total area.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, horner, total, variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.implicit import solve
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.witness import agrees
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed
from kernelproof.expr.inlining import inlined
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ONE as UNIT
from kernelproof.expr.shapes import walk_through
from kernelproof.models.areas.arches import lifted
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase, Proof, Reduction

_MAX_SHIFT, _COMPARED_TERMS = 24, 8
_RATIONAL = (e.Number, e.Variable, e.Add, e.Negate, e.Multiply, e.Divide, e.Power)
_OTHER_KIND = "it is no q-difference equation that is rational in its shifts"


@dataclass(frozen=True)
class ByShifting(Proof):
    def method(self) -> Phrase:
        return ("it follows from the q-difference equation and its shifts",)


@dataclass(frozen=True)
class AtOne(Reduction):
    nome: str

    def method(self) -> Phrase:
        return f"at ${self.nome}=1$ the equation is algebraic, and ", *self.rest.method()


def _shift(k: int) -> str:
    return f"_F{k}"


class DifferenceEquation:
    """F = `right`, where the variable _F<k> stands for F with nome^k·length for the length."""

    def __init__(self, name: e.Named, roles: Roles) -> None:
        meaning = name.definition
        assert isinstance(meaning, Fixed) and meaning.length_variable
        self.name, self.roles, self.length = name, roles, meaning.length_variable
        if meaning.shifts is not None:
            self.nome, (right,) = meaning.shifts().area, meaning.shifts().sides
            self.right = substitute(right, {lifted(0): variable(_shift(1))})
            return
        assert meaning.fixed_point
        side = meaning.fixed_point().right_side
        ratios = (self._ratio(call) for call in side.find_all(e.Call) if call.function is name)
        if len(nomes := {x for ratio in ratios for x in ratio.variables}) != 1:
            raise UnsupportedError(_OTHER_KIND)
        self.nome = nomes.pop()
        self.right = self.value(side)

    def _ratio(self, call: e.Call) -> Algebraic:
        """What the length is multiplied by. No other argument may change."""
        given = dict(zip(call.variables, call.arguments, strict=False))
        moved = given.pop(self.length, None)
        if call.primes or not moved or any(a is not e.Variable(x) for x, a in given.items()):
            raise UnsupportedError(_OTHER_KIND)
        return NormalForm(self.roles).function(moved) / variable(self.length)

    def _with_shifts(self, expr: Expr) -> Expr:
        if expr is self.name:
            return e.Variable(_shift(0))
        if isinstance(expr, e.Call) and expr.function is self.name:
            ratio = self._ratio(expr)
            if (k := degree(ratio, self.nome)) > _MAX_SHIFT or ratio != variable(self.nome) ** k:
                raise UnsupportedError(_OTHER_KIND)
            return e.Variable(_shift(k))
        if not isinstance(expr, _RATIONAL):
            raise UnsupportedError(_OTHER_KIND)
        return expr.mapped(self._with_shifts)

    def value(self, expr: Expr) -> Algebraic:
        """A rational function of the shifts."""
        found = NormalForm(self.roles).function(self._with_shifts(expr))
        if found.roots:
            raise UnsupportedError(_OTHER_KIND)
        return found

    def _shifts_in(self, value: Algebraic) -> list[int]:
        return sorted(int(x[2:]) for x in value.variables if x.startswith("_F"))

    def shifted(self, value: Algebraic, by: int) -> Algebraic:
        images = {_shift(k): variable(_shift(k + by)) for k in self._shifts_in(value)}
        moved = variable(self.nome) ** by * variable(self.length)
        return substitute(value, images | {self.length: moved})

    def nearly(self, value: Algebraic) -> Algebraic:
        """The value with the first terms of the series for the series."""
        terms = LazySeries(self.length, NormalForm(self.roles))(self.name).terms(0, _COMPARED_TERMS)
        first = horner(terms, variable(self.length))
        return substitute(
            value, {_shift(k): self.shifted(first, k) for k in self._shifts_in(value)}
        )

    def order_of(self, value: Algebraic) -> int | None:
        """Its least power of the length, if the first terms of the series show that."""
        orders = []
        for part in (value.numerator, value.denominator):
            terms = expand(self.nearly(part), self.length).nonzero_terms(1, _COMPARED_TERMS)
            orders += [k for k, _ in terms]
        return orders[0] - orders[1] if len(orders) == 2 else None

    @cached_property
    def _solved(self) -> Algebraic:
        """F by its shifts alone."""
        parts = (variable(_shift(0)) - self.right).numerator.coefficients(_shift(0))
        if len(parts) != 2 or self.order_of(parts[1]) is None:
            raise UnsupportedError("its equation is not linear in the series itself")
        return -parts[0] / parts[1]

    def vanishes(self, value: Algebraic) -> bool:
        """Whether the equation and its shifts show that the numerator is 0."""
        value, last = value.numerator, max(self._shifts_in(value), default=0)
        for k in range(last):
            value = substitute(value, {_shift(k): self.shifted(self._solved, k)}).numerator
        return not value

    @cached_property
    def at_one(self) -> Algebraic:
        y, at = variable("_y"), e.At(self.name, (e.Variable(self.nome),), (UNIT,))
        images = {_shift(k): y for k in self._shifts_in(self.right)} | {self.nome: ONE}
        equation = (y - substitute(self.right, images)).numerator
        terms = LazySeries(self.length, NormalForm(self.roles))(at).__getitem__
        return solve([equation], {"_y": terms}, self.length)["_y"]

    @cached_property
    def slope_at_one(self) -> Algebraic:
        """The derivative of F(q^k·z, q) in q is that of F, plus k·z·F′."""
        shifts = self._shifts_in(self.right)
        images = {_shift(k): self.at_one for k in shifts} | {self.nome: ONE}
        slopes = {k: substitute(derivative(self.right, _shift(k)), images) for k in shifts}
        moved = variable(self.length) * derivative(self.at_one, self.length)
        own = substitute(derivative(self.right, self.nome), images)
        return (own + moved * total(k * c for k, c in slopes.items())) / (
            1 - total(slopes.values())
        )

    def without_nome(self, expr: Expr) -> Expr:
        """Put closed forms for the series at q = 1, and for its derivative there."""
        nome = e.Variable(self.nome)
        match expr:
            case e.At(e.Derivative(x, order, inner), (y,), (one,)) if self._is_whole(inner):
                if (x, y, order, one) == (nome, nome, UNIT, UNIT):
                    return self._known(expr, self.slope_at_one)
            case e.At(inner, (y,), (one,)) if self._is_whole(inner) and (y, one) == (nome, UNIT):
                return self._known(expr, self.at_one)
            case e.Call(_, function, 0, letters, arguments) if function is self.name:
                wanted = tuple(UNIT if x == self.nome else e.Variable(x) for x in letters)
                if self.nome in letters and arguments == wanted:
                    return self._known(expr, self.at_one)
        return expr.mapped(self.without_nome)

    def _is_whole(self, expr: Expr) -> bool:
        if isinstance(expr, e.Call) and expr.function is self.name and not expr.primes:
            return expr.arguments == tuple(map(e.Variable, expr.variables))
        return expr is self.name

    def _known(self, expr: Expr, value: Algebraic) -> Expr:
        counted = LazySeries(self.length, NormalForm(self.roles))(expr).terms(0, _COMPARED_TERMS)
        if counted != expand(value, self.length).terms(0, _COMPARED_TERMS):
            raise UnsupportedError("its equation degenerates where the nome is 1")
        meaning = Fixed(description="", compute=value.shrunk, length_variable=self.length)
        return e.Named("_one", "_one", meaning, ())


def _is_series(expr: Expr) -> bool:
    match expr:
        case e.Named(definition=Fixed(kind="series", fixed_point=equation)):
            return equation is not None
        case e.Named(definition=Fixed(shifts=shifts)):
            return shifts is not None
    return False


@lru_cache(maxsize=16)
def _equation(name: e.Named, roles: Roles) -> DifferenceEquation | None:
    try:
        return DifferenceEquation(name, roles)
    except UnsupportedError:
        return None


def equation_in(roles: Roles, *sides: Expr) -> DifferenceEquation | None:
    """The equation of the one series in these that has no closed form."""
    names = {
        part for part in walk_through(*sides) if isinstance(part, e.Named) and _is_series(part)
    }
    return _equation(names.pop(), roles) if len(names) == 1 else None


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if (equation := equation_in(relation.roles, *relation.sides)) is None:
        return None
    whole = relation.between(*(inlined(side, _is_series) for side in relation.sides))
    plain = whole.between(*map(equation.without_nome, whole.sides))
    if not any(map(_is_series, walk_through(*plain.sides))):
        found = decide(plain)
        if isinstance(found, Proof):
            return AtOne(relation, found, equation.nome)
        return found if isinstance(found, Disproof) else None
    if relation.indices or relation.is_asymptotic:
        return None
    left, right = map(equation.value, whole.sides)
    # As series the sides have values, so no divisor is 0.
    is_true = equation.vanishes(left - right) and agrees(try_point(relation, {}))
    return ByShifting(relation) if is_true else None
