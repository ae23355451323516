"""Many terms of (p + q·√d)/r at once, by FLINT's series, where all four have one variable."""

from flint import ctx, fmpq, fmpq_series

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.algebra.fields.field import Poly


def quadratic_terms(value: Algebraic, name: str, start: int, stop: int) -> list[fmpq] | None:
    """Return the coefficients from name^start to name^stop, or None for another form.

    >>> from kernelproof.algebra.fields.algebraic import sqrt, variable
    >>> z = variable("z")
    >>> quadratic_terms((1 - sqrt(1 - 4 * z)) / (2 * z), "z", -1, 6)
    [0, 1, 1, 2, 5, 14, 42]
    """
    value = value.shrunk()
    if value.variables != (name,) or value.roots[1:] or any(r.branch for r in value.roots):
        return None
    (below,), inside = _rows(value.den, 1), [fmpq(1)]
    if value.roots:
        (inside,) = _rows(radicand(value.roots[0]).num, 1)
    lead = inside[0]
    if lead <= 0 or not (lead.p * lead.q).is_square():
        return None
    shift = next(k for k, c in enumerate(below) if c)
    # FLINT takes the root of a series that starts with 1.
    (plain, beside), scale = _rows(value.num, 2), fmpq((lead.p * lead.q).isqrt(), lead.q)
    rows = (plain, [c * scale for c in beside], [c / lead for c in inside], below[shift:])
    count, cap = max(stop + shift, 1), ctx.cap
    ctx.cap = count
    try:
        p, q, d, r = (fmpq_series(row, prec=count) for row in rows)
        found = ((p + q * d.sqrt()) / r).coeffs()
    finally:
        ctx.cap = cap
    zero = fmpq(0)
    return [found[k] if 0 <= k < len(found) else zero for k in range(start + shift, stop + shift)]


def _rows(poly: Poly, count: int) -> list[list[fmpq]]:
    """List, for each power of the root, the coefficients in the ring's last variable."""
    rows = [[fmpq(0)] * (int(poly.degrees()[-1]) + 1) for _ in range(count)]
    for (*of_root, power), c in poly.terms():
        rows[of_root[0] if of_root else 0][power] = c
    return rows
