"""Checks of matrices, Riordan pairs, periodic continued fractions and infinite products."""

from typing import cast

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.matrix_entries import printed_corner
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.shapes import ZERO, is_endless, is_matrix, unsigned, walk_through
from kernelproof.prove.continued_fractions import PeriodicFraction
from kernelproof.prove.euler_products import SameExponents
from kernelproof.prove.riordan import SamePair
from kernelproof.report.certificate_code import require_plain, require_small
from kernelproof.report.certificate_core import Check, listed
from kernelproof.report.certificate_points import Rehearsal, plain_witness, spelling_for

_IN_PRODUCTS = (e.Number, e.Variable, e.Add, e.Negate, e.Multiply, e.Divide, e.Power, e.Infinity)


def _matrices(check: Check, point: Point) -> str:
    corners = [printed_corner(side) for side in check.relation.sides]
    sides = [corner or side for corner, side in zip(corners, check.relation.sides, strict=True)]
    size = max((max(len(c.rows), len(c.rows[0].items)) for c in corners if c), default=None)
    code, evaluate = spelling_for(check).all(*sides), Rehearsal.of(check.relation.roles, point)
    for side in filter(is_matrix, sides):
        whole = side
        while isinstance(whole, e.Abbreviation) and not whole.subscripts:
            whole = whole.formula.body
        arrays = (p for p in walk_through(side) if isinstance(p, e.Array))
        if any(p.last is e.Infinity() and not (p is whole and size) for p in arrays):
            raise UnsupportedError("it computes with infinite matrices")
        evaluate.matrix_work(side, size)
    return code + ", is_corner=True" * bool(size)


def same_entries(check: Check) -> str:
    return f"same_entries({_matrices(check, {})})"


def wrong_entry(check: Check) -> str | None:
    if not (witness := plain_witness(check)).entry:
        return None
    require_small(all(n <= 12 for _, n in witness.monomial))
    sides = _matrices(check, witness.indices)
    return f"wrong_entry({sides}, entry={witness.entry}, {check.witness(witness)})"


def same_pair(check: Check) -> str:
    pair, relation = cast(SamePair, check.evidence).pair, check.relation
    code, evaluate = spelling_for(check).all(*relation.sides), Rehearsal.of(relation.roles, {})
    values = list[Algebraic]()
    for array in (p for p in walk_through(*relation.sides) if isinstance(p, e.Array)):
        g, power = cast(e.Coefficient, array.entry).operand.parts
        values += map(evaluate.function, (g, power.parts[0]))
    if any(f.roots for f in values[1::2]):
        raise UnsupportedError("it may put a root into another")
    require_small(all(require_plain(x).size <= 60 for x in (*values, pair.g, pair.f)))
    return f"same_pair({code}, {check.names.letter(pair.name)})"


def _split(expr: Expr) -> tuple[Expr, Expr]:
    *terms, last = expr.terms if isinstance(expr, e.Add) else (expr,)
    return e.Add(tuple(terms)) if terms else ZERO, last


def periodic_fraction(check: Check) -> str:
    relation, spell = check.relation, spelling_for(check)
    fraction, other = sorted(relation.sides, key=lambda side: not side.has(e.Dots))
    evaluate, (whole, rest) = Rehearsal.of(relation.roles, {}), _split(fraction)
    evaluate.function(e.Add((whole, other)))
    levels, values = [], list[list[Algebraic]]()
    while isinstance(part := unsigned(rest), e.Divide):
        top = part.numerator if part is rest else e.Negate(part.numerator)
        bottom, rest = _split(part.denominator)
        own = [top] if part.denominator is e.Dots() else [top, bottom]
        levels.append(f"({spell.all(*own)}{'' if own[1:] else ', None'})")
        values.append(list(map(evaluate.function, own)))
    if any(x.roots for level in values for x in level):
        raise UnsupportedError("its tail has a nested root")
    require_small(require_plain(cast(PeriodicFraction, check.evidence).value, 60).size <= 60)
    names, known = relation.roles.ordered(values[-1][0].variables), len(values) - (not own[1:])
    variable = f", t={check.names.letter(names[0])}" if names else ""
    # A last level with just dots for its bottom repeats any, so it counts last.
    for period in (p for count in (known, len(values)) for p in range(1, count // 2 + 1)):
        count = period + (2 * period <= known < len(values))
        if all(x == values[k - period][: len(x)] for k, x in list(enumerate(values))[-count:]):
            code = f"{spell.all(other, whole)}, {listed(levels)}, {period}{variable}"
            return f"periodic_fraction({code})"
    raise UnsupportedError("its levels do not repeat")


def same_exponents(check: Check) -> str:
    relation, runs = check.relation, cast(SameExponents, check.evidence).runs
    code = spelling_for(check).all(*relation.sides)
    for part in walk_through(*relation.sides):
        is_name = isinstance(part, e.Abbreviation) and not part.subscripts
        is_own = isinstance(part, e.Call) and part.arguments == tuple(
            map(e.Variable, part.variables)
        )
        is_member = isinstance(part, e.Named) and part.subscripts and part.subscripts[0].letters
        if not (isinstance(part, _IN_PRODUCTS) or is_endless(part) or is_name or is_member):
            require_small(is_own and not cast(e.Call, part).primes)
    require_small(len(runs) <= 200 and all(run.first <= 120 for run in runs))
    (q,) = series_variables(relation.roles, *relation.sides)
    return f"same_exponents({code}, {check.names.letter(q)})"
