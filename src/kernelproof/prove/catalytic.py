"""A claim about F(z, c), where an equation with a catalytic variable defines F(z, u)."""

from dataclasses import dataclass
from functools import lru_cache

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.implicit import solve
from kernelproof.algebra.series.quadratic_method import BOUNDARY, WHOLE, boundary_equation
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof, Reduction


@dataclass(frozen=True)
class ByQuadraticMethod(Reduction):
    """`rest` proves the claim with the algebraic function that each of the `equations` gives."""

    equations: tuple[Algebraic, ...]

    def method(self) -> Phrase:
        return "with the equation solved by the quadratic method, ", *self.rest.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    calls = {call for side in relation.sides for call in side.find_all(e.Call) if _catalyst(call)}
    if not calls:
        return None
    solved = {call: _solved(call, relation.roles) for call in sorted(calls, key=lambda c: c.name)}
    images: dict[Expr, Expr] = {call: name for call, (_, name) in solved.items()}
    rest = decide(relation.between(*(side.replaced(images) for side in relation.sides)))
    equations = tuple(equation for equation, _ in solved.values())
    return ByQuadraticMethod(relation, rest, equations) if isinstance(rest, Proof) else None


def _catalyst(call: e.Call) -> tuple[str, str, Expr] | None:
    """The z, u and c of F(z, c)."""
    match call.function:
        case e.Named(definition=Fixed(kind="series", length_variable=z, fixed_point=equation)) if (
            z and equation and not call.primes
        ):
            given = dict(zip(call.variables, call.arguments, strict=False))
            if given.pop(z, None) is e.Variable(z) and len(given) == 1 == len(call.variables) - 1:
                ((u, point),) = given.items()
                return (z, u, point) if isinstance(point, e.Number) else None
    return None


@lru_cache(maxsize=16)
def _solved(call: e.Call, roles: Roles) -> tuple[Algebraic, Expr]:
    name, catalyst, evaluate = call.function, _catalyst(call), NormalForm(roles)
    assert catalyst and isinstance(name, e.Named) and isinstance(name.definition, Fixed)
    assert name.definition.fixed_point
    z, u, point = catalyst
    right = name.definition.fixed_point().right_side
    images: dict[Expr, Expr] = {name: e.Variable(WHOLE)}
    for other in right.find_all(e.Call):
        is_whole = other.arguments == tuple(map(e.Variable, call.variables)) and not other.primes
        if other.function is not name or not (is_whole or _catalyst(other) == catalyst):
            raise UnsupportedError("its equation has more than one boundary value")
        images[other] = e.Variable(WHOLE if is_whole else BOUNDARY)
    if (right := right.replaced(images)).has(e.Derivative, e.At, e.Coefficient, e.Integral):
        raise UnsupportedError("its equation has more than one boundary value")
    equation = boundary_equation(evaluate.function(right), z, u, evaluate.function(point))
    value = solve([equation], {BOUNDARY: LazySeries(z, evaluate)(call).__getitem__}, z)[BOUNDARY]
    known = Fixed(description="a boundary value", compute=lambda: value, length_variable=z)
    return equation, e.Named("_boundary", "_boundary", known, ())
