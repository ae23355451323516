"""Check a table with no spec, where its headings or the formulas near it say what it holds.

A reading of a table counts only if nearly all of its entries bear it out.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations, takewhile

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain
from kernelproof.judge.table_cells import Indices, cell_chain, heading, is_dots
from kernelproof.latex.tabular import Cell, Grid, grid_of
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import Scope
from kernelproof.meaning.shapes import indices_of
from kernelproof.meaning.syntax import atom, sum_of
from kernelproof.process.limits import limited

_MAX_CELLS, _LEAST_RIGHT = 600, 4
Place = tuple[Indices, Cell]


def headed_cells(
    table: Chain, nearby: Sequence[Node], summands: Sequence[Node]
) -> tuple[list[Chain], bool]:
    """A chain for each entry that we can judge, and whether those are all."""
    grid = grid_of(table.block.tokens) or []
    if not grid or sum(map(len, grid)) > _MAX_CELLS:
        return [], False
    with suppress(LimitError), limited():
        rows = _rows_with_formulas(grid, table.scope)
        if cells := [cell for row in rows for cell in _eventually(table, *row)]:
            return cells, False
    if any(cell.width > 1 for row in grid for cell in row):
        return [], False
    columns = [[row[j] for row in grid if row[j:]] for j in range(max(map(len, grid), default=0))]
    with suppress(LimitError), limited():
        for lines in (grid, columns) if all(len(row) == len(grid[0]) for row in grid) else (grid,):
            found = [_borne_out(table, *line) for line in _sequences(lines, table.scope)]
            if any(found):
                is_whole = all(found) and len(found) == len(lines) - 1
                return [c for own in found for c in own], is_whole
        for formula, places in _arrays(grid, [*nearby, *summands], table.scope):
            cells = _borne_out(table, formula, places)
            # To accuse, it must stand near, and be a name or have the letters of the corner.
            fits = table.scope.meanings(formula) or sorted(formula.letters) == _corner_letters(grid)
            is_tied = fits and formula in map(table.scope.resolve, nearby)
            if cells and (is_tied or not any(cell.claims[0].outcome.is_fault for cell in cells)):
                return cells, True
    return [], False


def _sequences(lines: Grid, scope: Scope) -> Iterator[tuple[Node, list[Place]]]:
    """The first line has an index and its values. Each other line starts with a formula in it."""
    (corner, *headings), *others = lines
    index, values = corner.node.text, [heading(cell.node, None) for cell in headings]
    for label, *cells in others if corner.node.kind == "letter" else ():
        formula = scope.resolve(label.node)
        if index in formula.letters and not formula.flaw:
            pairs = zip(values, cells, strict=False)
            yield formula, [({index: n}, cell) for n, cell in pairs if n is not None]


def _arrays(grid: Grid, nearby: Sequence[Node], scope: Scope) -> Iterator[tuple[Node, list[Place]]]:
    """Numbers head both the rows and the columns. Any formula in two indices may be meant."""
    across = [heading(cell.node, None) for cell in grid[0][1:]]
    entries = [
        (n, k, cell)
        for first, *cells in grid[1:]
        for k, cell in zip(across, cells, strict=False)
        if k is not None and (n := heading(first.node, None)) is not None
    ]
    keys = (key for key in reversed(list(scope.names)) if key.slots == (None, None))
    names = [Node("subscript", ",", (atom(key.letter), atom("n"), atom("k"))) for key in keys]
    for formula in dict.fromkeys([*map(scope.resolve, nearby), *names[:4]]):
        letters = list(dict.fromkeys(indices_of(formula, scope)))
        if len(corner := _corner_letters(grid)) == 2 and formula.letters >= set(corner):
            letters = corner
        for down, along in permutations(letters) if len(letters) == 2 else ():
            yield formula, [({down: n, along: k}, cell) for n, k, cell in entries]


def _corner_letters(grid: Grid) -> list[str]:
    """The n and k of a corner "n/k"."""
    return sorted(grid[0][0].node.letters)


def _rows_with_formulas(grid: Grid, scope: Scope) -> Iterator[tuple[Node, list[Place]]]:
    """Numbers head the columns, and a row has its formula in its last cell or in a row below."""
    across = {cell.column: heading(cell.node, None) for cell in grid[0][1:]}
    for k, row in enumerate(grid[1:], 1):
        wide = ([c.node for c in other if c.width > 1] for other in grid[k + 1 :])
        parts = [nodes[0] for nodes in takewhile(bool, wide)] or [row[-1].node]
        formula = scope.resolve(sum_of(*(t for p in parts for t in p.terms)))
        is_entry = parts[0] is row[-1].node and across.get(row[-1].column) is not None
        is_formula = len(formula.letters) == 1 and not (formula.flaw or is_entry)
        if is_formula and all(cell.width == 1 for cell in row):
            pairs = ((across.get(cell.column), cell) for cell in row[1:])
            yield formula, [({min(formula.letters): n}, cell) for n, cell in pairs if n is not None]


def _eventually(table: Chain, formula: Node, places: list[Place]) -> list[Chain]:
    """Such a formula may hold for large indices only, so it counts from three right entries on.

    It has set in before those if it gives an entry of three digits, which is no chance.
    """
    run, starts = 0, []
    for k, (indices, cell) in enumerate(places):
        chain = cell_chain(table.block, table.part, table.scope, formula, indices, cell)
        run = run + 1 if chain.claims[0].outcome.holds else 0
        if run == 1 and len(cell.node.text) > 2:
            starts.append(k)
        if run == _LEAST_RIGHT - 1:
            tried = (_borne_out(table, formula, places[at:]) for at in (*starts, k + 1 - run))
            return next(filter(None, tried), [])
    return []


def _borne_out(table: Chain, formula: Node, places: list[Place]) -> list[Chain]:
    places = [(at, cell) for at, cell in places if cell.node.kind != "blank" and not is_dots(cell)]
    if not places or table.scope.unknown(formula, frozenset(filter(None, places[0][0]))):
        return []
    chains, wrong = list[Chain](), list[int]()
    for k, (indices, cell) in enumerate(places):
        chains.append(cell_chain(table.block, table.part, table.scope, formula, indices, cell))
        if chains[-1].claims[0].outcome.is_fault:
            wrong.append(k)
        if len(wrong) > 1 + len(places) // 12:
            return []
    right = {c.nodes[1] for c in chains if c.claims[0].outcome.holds}
    # Many sequences start alike and part for good, so a slip must have a right entry after it.
    parts_for_good = wrong[-2:] == [len(places) - 2, len(places) - 1]
    return chains if len(right) >= _LEAST_RIGHT - (not wrong) and not parts_for_good else []
