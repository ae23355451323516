"""Small questions about the shape of an expression, and small ways to build one."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import lcm
from typing import TypeGuard

from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.lexicon.letters import EULER

ZERO, ONE = e.Number(0, 0), e.Number(1, 0)


def integer(value: int) -> Expr:
    return e.Number(value, 0) if value >= 0 else e.Negate(e.Number(-value, 0))


def unsigned(expr: Expr) -> Expr:
    return expr.operand if isinstance(expr, e.Negate) else expr


def factors_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.factors if isinstance(expr, e.Multiply) else (expr,)


def is_truncated(expr: Expr) -> bool:
    """Whether it is a sum that ends in dots or an O-term."""
    return isinstance(expr, e.Add) and isinstance(unsigned(expr.terms[-1]), e.Dots | e.Order)


def is_endless(expr: Expr) -> TypeGuard[e.Sum | e.Product]:
    return isinstance(expr, e.Sum | e.Product) and isinstance(expr.last, e.Infinity)


def is_infinite_sum(expr: Expr) -> bool:
    return isinstance(expr, e.Sum) and isinstance(expr.last, e.Infinity)


def is_root(expr: Expr) -> TypeGuard[e.Root | e.Power]:
    return isinstance(expr, e.Root) or (isinstance(expr, e.Power) and expr.exponent.has(e.Divide))


def is_exponential(expr: Expr) -> bool:
    match expr:
        case e.Power(e.Variable(letter)):
            return letter in EULER
    return isinstance(expr, e.Apply) and expr.operation == e.EXP


@lru_cache(maxsize=4096)
def is_matrix(expr: Expr) -> bool:
    if isinstance(expr, e.Abbreviation):
        return is_matrix(expr.formula.body)
    if not expr.has(e.Matrix, e.Array, e.Abbreviation):
        return False
    if isinstance(expr, e.Apply) and expr.operation in (e.DETERMINANT, e.TRACE):
        return False
    return isinstance(expr, e.Matrix | e.Array) or any(map(is_matrix, expr.parts))


def minus(left: Expr, right: Expr) -> Expr:
    return e.Add((left, e.Negate(right)))


def as_expression(form: AffineForm) -> Expr:
    """For a form in the indices with whole coefficients."""
    terms = (
        e.Multiply((integer(int(slope.p)), e.Variable(name.removeprefix(INDEX))))
        for name, slope in form.slopes
    )
    return e.Add((*terms, integer(int(form.constant.p))))


def inside(bounds: Iterable[AffineForm]) -> Expr:
    """1 where each form is at least 0, and 0 elsewhere."""
    whole = (x * lcm(int(x.constant.q), *(int(s.q) for _, s in x.slopes)) for x in bounds)
    return e.Multiply((ONE, *(e.Iverson(ZERO, "<=", as_expression(x)) for x in whole)))


def as_elementary(expr: Expr, roles: Roles) -> tuple[e.Operation, Expr] | None:
    """EXP or LOG and its argument, if that has a series or its variable in it."""
    match expr:
        case e.Power(e.Variable(letter), argument) if letter in EULER:
            operation = e.EXP
        case e.Apply(e.EXP | e.LOG as operation, (argument,)):
            pass
        case _:
            return None
    has_series = any(name.definition.length_variable for name in argument.find_all(e.Named))
    return (
        (operation, argument) if has_series or any(map(roles.is_small, argument.letters)) else None
    )


def formulas_in(*exprs: Expr) -> list[e.Formula]:
    """The formulas of all the abbreviations that these rest on, each once."""
    found: dict[e.Formula, None] = {}
    pending = list(exprs)
    while pending:
        for name in pending.pop().find_all(e.Abbreviation):
            if name.formula not in found:
                found[name.formula] = None
                pending.append(name.formula.body)
    return list(found)


def walk_through(*exprs: Expr) -> Iterator[Expr]:
    """Each part of the expressions, and of the formulas that they abbreviate."""
    for expr in (*exprs, *(formula.body for formula in formulas_in(*exprs))):
        yield from expr.walk()
