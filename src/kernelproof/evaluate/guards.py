"""Side conditions of evaluation: where a formula's value would hang on a choice, it has none."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from flint import acb, fmpq, fmpq_poly

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, radicand, variable
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import Root, degree_in
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.family import INDEX, Value, terms_of
from kernelproof.algebra.summation.geometric import PI, is_small
from kernelproof.errors import UnsupportedError, because
from kernelproof.expr.roles import Roles
from kernelproof.lexicon.letters import FUNCTION_LETTERS
from kernelproof.models.system import LevelSystem
from kernelproof.models.variables import LENGTH


def variables_of(value: Value) -> set[str]:
    return {name for term in terms_of(value) for part in term.parts for name in part.variables}


def require_explicit(value: Value) -> None:
    """An unknown F or f(z) may hide the very variable that is to be set or expanded in."""
    for name in sorted(variables_of(value)):
        hides = "(" in name or "'" in name or name in FUNCTION_LETTERS
        if hides or (name[0] != "_" and not name.split("_")[0].islower()):
            raise UnsupportedError(because("nothing says what ${}$ means", name))


def hangs_on_order(value: Value, name: str, roles: Roles) -> bool:
    parts = (part for term in terms_of(value) for part in term.parts)
    return name != roles.lengths[0] and any(_sinks(part, name, roles.lengths) for part in parts)


@cached
def _sinks(value: Algebraic, name: str, lengths: tuple[str, ...]) -> bool:
    """Whether expanding in a length variable first, as is the custom, gives other coefficients.

    That is so for 1/(1 - z(u + 1/u)), whose powers of z bring ever lower powers of u.
    """
    if degree_in(value.den, name) < 1:
        return False
    length = next((x for x in lengths if x != name and degree_in(value.den, x) > 0), None)
    if length is None or not any(
        {name, length} <= set(factor.variables)
        and not substitute(factor, {name: ZERO, length: ZERO})
        for factor, _ in factors(value.denominator)
    ):
        return False
    least, series = valuation(value, name), expand(value, length)
    count = int(value.num.total_degree() + value.den.total_degree()) + 2
    terms = series.terms(series.start, series.start + count)
    return any(term and valuation(term, name) < least for term in terms)


def require_finite_levels(system: LevelSystem, point: Algebraic, length: str) -> None:
    """A sum over levels converges at a point only if each length has finitely many terms."""
    order = valuation(point, length) if point else 1
    if order < 0 and system.ceiling is None:
        raise UnsupportedError("a sum over levels may diverge at a point that is large")
    free = [move for move in system.moves if move.weight.coefficients(LENGTH)[0]]
    for move in (move for move in free if move.rise):
        reached = {move.target}
        for _ in system.layers:
            reached |= {other.target for other in free if other.source in reached}
        bound = system.ceiling if move.rise > 0 else system.floor
        small = move.rise > 0 and (not point or (point.variables and is_small(point)))
        if move.source in reached and bound is None and not small:
            raise UnsupportedError(
                "one length has infinitely many levels, so their sum may diverge"
            )


def require_branch(base: Algebraic, roles: Roles) -> None:
    """A root needs one sign wherever its variables may be: near 0 if small, else anywhere."""
    for part in (base.numerator, base.denominator):
        if len({c > 0 for c in part.num.coeffs()}) <= 1 and not part.roots:
            continue
        if strangers := [name for name in part.variables if not roles.is_small(name)]:
            shown = strangers[0].removeprefix(INDEX)
            raise UnsupportedError(
                because("the branch of a root depends on the size of ${}$", shown)
            )
        # Where a function with roots changes its sign, its norm vanishes.
        norm = (part.inverse().denominator if part.roots else part).num
        if norm.term_content().monoms()[0] not in norm.monoms():
            raise UnsupportedError("the branch of a root depends on which variable is the smaller")


def require_same_branch(root: Root, images: Mapping[str, Algebraic]) -> None:
    """A branch is chosen at the origin, so a root must stay near it, or be continued from it."""
    if root.branch is None:
        for name in filter(root.depends_on, images):
            if images[name].sign() < 0 and valuation(radicand(root), name):
                raise UnsupportedError("a root may change its branch under the substitution")
    for name in root.below.variables:
        image = images.get(name, variable(name))
        if not image or any(valuation(image, v) > 0 for v in image.variables if v != PI):
            return
    if root.below.variables and not _is_reached(root, images):
        raise UnsupportedError("a square root is taken far from the point that fixes its branch")


def _is_reached(root: Root, images: Mapping[str, Algebraic]) -> bool:
    """Whether a radicand in one variable has no zero between 0 and a rational point."""
    name, *others = root.below.variables
    if others or root.below.roots or root.branch or (point := images[name].rational()) is None:
        return False
    terms = enumerate(radicand(root).coefficients(name))
    scaled = fmpq_poly([(c.rational() or fmpq(0)) * point**k for k, c in terms])
    for end in (fmpq_poly([0, 1]), fmpq_poly([-1, 1])):
        scaled = scaled // end if (scaled % end).is_zero() else scaled
    # Each zero comes in an interval that is sure to hold it.
    zeros = (pair[0] for pair in cast("list[tuple[acb, int]]", scaled.complex_roots()))
    return all(zero.imag != 0 or zero.real < 0 or zero.real > 1 for zero in zeros)
