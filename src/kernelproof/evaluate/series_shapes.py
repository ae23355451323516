"""Whether an expression needs a power series to have a value, and in which variables."""

from __future__ import annotations

from functools import lru_cache

from kernelproof.algebra.series.laurent import Series
from kernelproof.algebra.series.transcendental import (
    elementary_series,
)
from kernelproof.algebra.summation.periods import COSINE, SINE
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed, Levels
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import (
    as_elementary,
    is_endless,
    is_root,
    walk_through,
)


def elementary_of(expr: Expr) -> Series | None:
    return elementary_series().get(expr.operation.word) if isinstance(expr, e.Apply) else None


def is_self_defined(expr: Expr) -> bool:
    match expr:
        case e.Named(definition=Fixed(fixed_point=fixed_point, terms=terms)):
            return bool(fixed_point or terms)
        case e.Named(definition=Levels(terms=by_level)):
            return bool(by_level)
    return False


@lru_cache(maxsize=4096)
def needs_series(expr: Expr, roles: Roles) -> bool:
    """Whether a part of it may have no normal form, or has one only by a clever rule."""
    if is_endless(expr) or is_self_defined(expr) or as_elementary(expr, roles):
        return True
    if isinstance(expr, e.Integral) or elementary_of(expr):
        return True
    if isinstance(expr, e.Power) and any(map(roles.is_small, expr.exponent.letters)):
        return True
    if is_root(expr) and (not _is_square_root(expr) or expr.letters & {COSINE, SINE}):
        return True
    if isinstance(expr, e.Abbreviation):
        return needs_series(expr.formula.body, expr.formula.roles)
    return any(
        needs_series(part, roles)
        for part in expr.parts
        if not isinstance(part, e.Number | e.Variable)
    )


def _is_square_root(expr: e.Root | e.Power) -> bool:
    two = e.Number(2, 0)
    if isinstance(expr, e.Root):
        return expr.degree is two
    return all(part.denominator is two for part in expr.exponent.find_all(e.Divide))


def series_variables(roles: Roles, *exprs: Expr) -> list[str]:
    """The variables in which these may be series, the likeliest first."""
    found = set[str]()
    for part in walk_through(*exprs):
        if isinstance(part, e.Variable) and roles.is_small(part.letter):
            found.add(part.letter)
        elif isinstance(part, e.Named) and part.definition.length_variable:
            found.add(part.definition.length_variable)
    return roles.ordered(found)
