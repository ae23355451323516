"""Check a table of numbers cell by cell, once the spec says what its rows and columns mean."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kernelproof.judge.claims import Chain
from kernelproof.judge.headed_tables import headed_cells
from kernelproof.judge.links import statements_of
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.printed_arrays import as_corner
from kernelproof.judge.table_cells import cell_chain, heading, is_dots, read_subject
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.symbols import is_letter
from kernelproof.latex.tabular import Cell, grid_of, is_table_of_numbers
from kernelproof.latex.tree import Node
from kernelproof.meaning.parts import Region
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.spec import ProseClaim
from kernelproof.meaning.toml_tables import Table

MAX_CELLS, _NEAR = 10_000, 3
_UNSAID = 'it is a table; a spec can say what its rows and columns mean, with form = "table"'


@dataclass(frozen=True)
class _Axis:
    """The index that runs down the rows or along the columns.

    Its values stand in the headings, or else count up from `first`.
    """

    letter: str | None
    first: int | None = None
    step: int = 1


def with_tables(region: Region, chains: Sequence[Chain]) -> list[Chain]:
    """The chains of a part, with one for each cell in place of a table's own."""
    # A formula that stands alone says nothing, so the claims about its cells replace it.
    bare = [c for c in chains if c.block.kind == "display" and not c.signs]
    scopes = {chain.block: chain.scope for chain in chains if chain.block.kind == "display"}
    tables = [block for block in scopes if is_table_of_numbers(block.tokens)]
    cells: dict[Block, list[Chain]] = {}
    for prose in region.prose_claims("table"):
        chosen = prose.chosen(tables, "table of numbers")
        if len(chosen) > prose.count:
            raise prose.table.error("form", f"this part has {len(chosen)} tables; set nth")
        for block in chosen:
            if block in cells:
                raise prose.table.error("form", "another entry speaks of the same table")
            cells[block] = list(_cell_chains(block, prose, region.id, scopes[block]))
    replaced = {chain for chain in bare if cells.get(chain.block)}
    for chain in (c for c in bare if c.block in tables and c.block not in cells):
        chain.claims[0].outcome = Outcome("unchecked", _UNSAID)
        if not region.scope.declared:
            near = _blocks_near(chain.block, region)
            if (corner := as_corner(chain, _members(near))) is not None:
                chain.claims[0].outcome = corner
                continue
            cells[chain.block], is_whole = headed_cells(chain, _subjects(near), _summands(near))
            replaced |= {chain} if is_whole else set()
    return [c for c in chains if c not in replaced] + [c for own in cells.values() for c in own]


def _blocks_near(table: Block, region: Region) -> list[Block]:
    """Those of its caption, which may stand on either side, come first."""
    near = [b for b in region.blocks if 0 < abs(b.position - table.position) <= _NEAR]
    near.sort(key=lambda block: abs(block.position - table.position))
    return [block for block in near if block.kind in ("inline", "display")]


def _members(blocks: Sequence[Block]) -> list[Node]:
    return [n for block in blocks for s in statements_of(block) for n in s.nodes if not n.flaw]


def _subjects(blocks: Sequence[Block]) -> list[Node]:
    sides = (s.nodes[0] for block in blocks if block.kind == "inline" for s in statements_of(block))
    return [side for side in sides if not side.flaw]


def _summands(blocks: Sequence[Block]) -> list[Node]:
    displayed = _members([block for block in blocks if block.kind == "display"])
    return [series.children[3] for node in displayed for series in node.find_all("series")]


def _axis(table: Table, key: str, scope: Scope) -> _Axis:
    if (text := table.get(key, str)) is None:
        return _Axis(None)
    found = re.fullmatch(r"(\\?[A-Za-z]+)(?:=(-?\d{1,9})(?:,(-?\d{1,9}))?)?", text.replace(" ", ""))
    if found is None or not is_letter(found[1]):
        raise table.error(key, 'must be an index, as in "n", or its first values, as in "n=0,2"')
    if found[1] in scope.variables or Key(found[1]) in scope.names:
        raise table.error(key, f"{found[1]} is a variable or a name here, and cannot be an index")
    first = None if found[2] is None else int(found[2])
    return _Axis(found[1], first, int(found[3]) - int(found[2]) if found[3] else 1)


def _formulas(table: Table, scope: Scope, axes: Sequence[_Axis]) -> list[Node]:
    letters = [axis.letter for axis in axes if axis.letter]
    if len(set(letters)) < len(letters):
        raise table.error("columns", "must differ from rows")
    listed = isinstance(table.data.get("of"), list)
    if listed and len(letters) == 2:
        raise table.error("of", "is a list, so one of rows and columns must be left out")
    if not letters:
        raise table.error("rows", "is missing: give rows, columns or both")
    found = []
    for text in table.strings("of") if listed else [table.require("of", str)]:
        if (node := read_subject(text, scope)) is None:
            raise table.error("of", f"{text!r} is not one expression that we can read")
        if unknown := scope.unknown(node, frozenset(letters)):
            raise table.error("of", f"nothing says what {to_latex(unknown[0])} means")
        if absent := [letter for letter in letters if letter not in node.letters]:
            raise table.error("of", f"{text!r} does not depend on {absent[0]}")
        found.append(node)
    return found


def _count(table: Table, key: str) -> int:
    if (count := table.get(key, int)) is not None and count < 0:
        raise table.error(key, "must be 0 or more")
    return 1 if count is None else count


def _cell_chains(block: Block, prose: ProseClaim, part: str, scope: Scope) -> Iterator[Chain]:
    table, grid = prose.table, grid_of(block.tokens) or []
    down, along = _axis(table, "rows", scope), _axis(table, "columns", scope)
    formulas = _formulas(table, scope, (down, along))
    top, left = _count(table, "header_rows"), _count(table, "header_columns")
    zero = table.choice("blank", ("skip", "zero"), "skip") == "zero"
    for key, axis, headings in (("rows", down, left), ("columns", along, top)):
        if axis.letter and axis.first is None and not headings:
            raise table.error(key, f'has no headings to read; write "{axis.letter}=0" to count')
    body = [{cell.column - left: cell for cell in row if cell.column >= left} for row in grid[top:]]
    width = max((max(row, default=-1) + 1 for row in body), default=0)
    if not width or width * len(body) > MAX_CELLS:
        raise table.error("form", f"the table must have 1 to {MAX_CELLS} cells beside its headings")
    if None in (down.letter, along.letter):
        count, lines = (width, "columns") if down.letter else (len(body), "rows")
        if count != len(formulas):
            raise table.error("of", f"needs one formula for each of the table's {count} {lines}")
    dotted_rows = [_only_dots(list(row.values())) for row in body]
    dotted_columns = [_only_dots([row[j] for row in body if j in row]) for j in range(width)]
    row_values = _values(down, [_at(row, left - 1) for row in grid[top:]], dotted_rows)
    headings_above = [_at(grid[top - 1], left + j) if top else None for j in range(width)]
    column_values = _values(along, headings_above, dotted_columns)
    for i, row in enumerate(body):
        for j, cell in row.items():
            if is_dots(cell) or (cell.node.kind == "blank" and not zero):
                continue
            formula = formulas[0 if down.letter and along.letter else j if down.letter else i]
            indices = {down.letter: row_values[i], along.letter: column_values[j]}
            chain = cell_chain(block, part, scope, formula, indices, cell)
            if cell.node.kind != "blank" or chain.claims[0].outcome.is_fault:
                yield chain


def _at(row: list[Cell], column: int) -> Cell | None:
    return next((cell for cell in row if cell.column == column and cell.width == 1), None)


def _only_dots(cells: list[Cell]) -> bool:
    return any(map(is_dots, cells)) and all(is_dots(c) or c.node.kind == "blank" for c in cells)


def _values(axis: _Axis, headings: list[Cell | None], dotted: list[bool]) -> list[int | None]:
    """The index of each row or column. Counting ends at dots, which hide how many are left out."""
    if axis.first is None:
        return [heading(cell.node, axis.letter) if cell else None for cell in headings]
    end = dotted.index(True) if True in dotted else len(dotted)
    return [axis.first + k * axis.step if k < end else None for k in range(len(dotted))]
