"""A linear system that is printed as a band matrix with dots, read as one rule for its rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, factors_of, integer, minus

# The entries of a row by their distance from the diagonal.
Entries = dict[int, Expr]
_Name = e.Named | e.Unknown


class Row(NamedTuple):
    """The sum of entry·unknown is `constant`."""

    entries: Entries
    constant: Expr = ZERO


@dataclass(frozen=True)
class BandSystem:
    """The unknowns run from level `first` to `last`, or with None, for ever.

    `head` has the rows from the first on, and `tail` those from the last back. All between are
    `usual`.
    """

    name: _Name
    first: int
    last: Expr | None
    head: tuple[Row, ...]
    usual: Row
    tail: tuple[Row, ...]

    def unknown(self, level: Expr) -> Expr:
        name, (_, *hidden) = self.name, self.name.subscripts
        if isinstance(name, e.Unknown):
            return e.Unknown(name.letter, name.name, (level,))
        return e.Named(name.letter, name.name, name.definition, (level, *hidden))

    def sides(self, row: Row, level: Expr) -> tuple[Expr, Expr]:
        pairs = ((entry, e.Add((level, integer(k)))) for k, entry in row.entries.items())
        return e.Add(tuple(e.Multiply((x, self.unknown(at))) for x, at in pairs)), row.constant


def band_system(left: Expr, right: Expr) -> BandSystem | None:
    """Read M·f = b or f = b + M·f. None unless the printed rows leave no doubt about the others."""
    if not all(side.has(e.Matrix) and side.has(e.Dots) for side in (left, right)):
        return None
    bands, diagonal, constants, unknowns = [], list[Expr](), [], set[Expr]()
    for scale, matrices in (*_terms(left, ONE), *_terms(right, integer(-1))):
        if not 1 <= len(matrices) <= 2 or (column := _column(matrices[-1])) is None:
            return None
        if not isinstance(column[0][0], _Name) and not matrices[1:]:
            constants.append((e.Negate(scale), column))
            continue
        unknowns.add(matrices[-1])
        bands += [(scale, matrices[0])] if matrices[1:] else []
        diagonal += [] if matrices[1:] else [scale]
    if len(bands) != 1 or len(unknowns) != 1 or len(constants) != 1:
        return None
    (scale, matrix), (factor, (top, bottom)) = bands[0], constants[0]
    levels, rows = _levels(unknowns.pop()), _rows(matrix)
    # The dots of the constants must stand for zeros.
    if levels is None or rows is None or top[-1] is not ZERO or bottom[-1:] not in ([], [ZERO]):
        return None
    (name, first, last), (head, usual, tail) = levels, rows
    if last is None and (tail or bottom):
        return None

    def scaled(entries: Entries, constant: Expr = ZERO) -> Row:
        found: Entries = {k: e.Multiply((scale, x)) for k, x in entries.items() if x is not ZERO}
        found[0] = e.Add((found.get(0, ZERO), *diagonal))
        return Row(found, ZERO if constant is ZERO else e.Multiply((factor, constant)))

    def end(own: list[Entries], values: list[Expr], way: int) -> Iterator[Row]:
        """The rows at one end, as far as they are special or reach beyond it."""
        special = (k + 1 for k, value in enumerate(values) if value is not ZERO)
        reach = (-way * k for k, entry in usual.items() if entry is not ZERO)
        for r in range(max([len(own), *special, *reach])):
            entries = own[r] if r < len(own) else usual
            inside = {k: entry for k, entry in entries.items() if r + way * k >= 0}
            yield scaled(inside, values[r] if r < len(values) else ZERO)

    lowest = () if last is None else tuple(end(tail, bottom, -1))
    return BandSystem(name, first, last, tuple(end(head, top, 1)), scaled(usual), lowest)


def _terms(side: Expr, scale: Expr) -> Iterator[tuple[Expr, list[Expr]]]:
    if isinstance(side, e.Add):
        for term in side.terms:
            yield from _terms(term, scale)
    elif isinstance(side, e.Negate):
        yield from _terms(side.operand, e.Negate(scale))
    else:
        scalars = [factor for factor in factors_of(side) if not factor.has(e.Matrix)]
        yield e.Multiply((scale, *scalars)), [x for x in factors_of(side) if x.has(e.Matrix)]


def _column(matrix: Expr) -> tuple[list[Expr], list[Expr]] | None:
    """The entries before its dots, and those after them from the last one back."""
    if not isinstance(matrix, e.Matrix) or any(len(row.items) != 1 for row in matrix.rows):
        return None
    cells = [row.items[0] for row in matrix.rows]
    dots = [k for k, cell in enumerate(cells) if cell.has(e.Dots)]
    if (
        not dots
        or not dots[0]
        or any(cell is not e.Dots() for cell in cells[dots[0] : dots[-1] + 1])
    ):
        return None
    return cells[: dots[0]], cells[: dots[-1] : -1]


def _levels(unknowns: Expr) -> tuple[_Name, int, Expr | None] | None:
    """The family of f_0, f_1, …, f_{h-1}, f_h, and its first and last level."""
    top, bottom = _column(unknowns) or ([], [])
    names = [x for x in (*top, *bottom) if isinstance(x, _Name) and x.subscripts]
    if not top or len(names) < len(top) + len(bottom) or len({x.letter for x in names}) > 1:
        return None
    (name, *_), levels = names, [x.subscripts[0] for x in names]
    if not isinstance(first := levels[0], e.Number) or first.places or name.subscripts[2:]:
        return None
    last = levels[len(top)] if bottom else None
    wanted = [integer(first.digits + k) for k in range(len(top))]
    wanted += [minus(last, integer(k)) if k else last for k in range(len(bottom))] if last else []
    is_known = isinstance(name, e.Named) or not name.subscripts[1:]
    if levels != wanted or not is_known or (last and not last.letters):
        return None
    return name, first.digits, last


def _rows(matrix: Expr) -> tuple[list[Entries], Entries, list[Entries]] | None:
    """The special rows at the top, the usual row, and the special ones from the bottom up."""
    if not isinstance(matrix, e.Matrix):
        return None
    grid = [row.items for row in matrix.rows]
    gaps = [r for r, row in enumerate(grid) if _is_gap(row, r, len(grid))]
    start = min(gaps, default=len(grid))
    if gaps != list(range(start, start + len(gaps))) or not matrix.has(e.Dots):
        return None
    head = [_known(row, r, 1) for r, row in enumerate(grid[:start])]
    tail = [_known(row[::-1], r, -1) for r, row in enumerate(grid[start + len(gaps) :][::-1])]
    if not all((*head, *tail)):
        return None
    choices = sorted(product(range(len(head) + 1), range(len(tail) + 1)), key=sum)
    for high, low in choices:
        alike, special = head[high:] + tail[low:], high + low
        usual = {k: entry for row in alike for k, entry in row.items()}
        if any(usual[k] is not entry for row in alike for k, entry in row.items()):
            continue
        is_band = usual and usual[min(usual)] is ZERO is usual[max(usual)]
        if len(alike) <= max(special, 1) or not is_band or len(usual) <= max(usual) - min(usual):
            return None
        # What the dots hide of a special row must be zeros: it shows one, or all of the band.
        band = [k for k, entry in usual.items() if entry is not ZERO] or [0]
        ends = [
            (row[max(row)], max(row) >= max(band), x[-1])
            for row, x in zip(head[:high], grid, strict=False)
        ]
        ends += [
            (row[min(row)], min(row) <= min(band), x[0])
            for row, x in zip(tail[:low], grid[::-1], strict=False)
        ]
        printed = {cell for r in gaps for cell in grid[r]} - {e.Dots(), *usual.values()}
        is_plain = not printed and all(
            x is ZERO or (covers and far is ZERO) for x, covers, far in ends
        )
        return (head[:high], usual, tail[:low]) if is_plain else None
    return None


def _is_gap(row: tuple[Expr, ...], r: int, count: int) -> bool:
    """Whether dots come before the diagonal does, seen from the top and from the bottom."""
    dots = [c for c, cell in enumerate(row) if cell.has(e.Dots)]
    return bool(dots) and dots[0] <= r and len(row) - dots[-1] <= count - r


def _known(cells: tuple[Expr, ...], r: int, way: int) -> Entries:
    """The entries of row r up to its dots. None are, if it has more than zeros after them."""
    cut = next((c for c, cell in enumerate(cells) if cell.has(e.Dots)), len(cells))
    if any(cell not in (ZERO, e.Dots()) for cell in cells[cut:]):
        return {}
    return {way * (c - r): cell for c, cell in enumerate(cells[:cut])}
