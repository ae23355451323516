"""Check a table of numbers cell by cell, once the spec says what its rows and columns mean."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.judge.claims import Chain, Claim, Edit
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import holds, judge
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Member, Statement, parse_formula
from kernelproof.latex.symbols import is_letter
from kernelproof.latex.tabular import Cell, grid_of, is_table_of_numbers
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.parts import Region
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.spec import ProseClaim
from kernelproof.meaning.syntax import atom, grouped, signed
from kernelproof.meaning.toml_tables import Table
from kernelproof.notation.functions import write

MAX_CELLS = 10_000
_UNSAID = 'it is a table; a spec can say what its rows and columns mean, with form = "table"'
# The value of the index of each axis. An axis may have no index, and a heading no value.
_Indices = Mapping[str | None, int | None]
_DOTS = ("\\vdots", "\\ddots")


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
    for chain in bare:
        if chain.block in tables and chain.block not in cells:
            chain.claims[0].outcome = Outcome("unchecked", _UNSAID)
    replaced = {chain for chain in bare if cells.get(chain.block)}
    return [c for c in chains if c not in replaced] + [c for own in cells.values() for c in own]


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


def read_subject(text: str, scope: Scope) -> Node | None:
    statements = parse_formula(text)
    if len(statements) != 1 or statements[0].relations or statements[0].conditions:
        return None
    node = statements[0].nodes[0]
    return None if node.flaw else scope.resolve(node)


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
            if _is_dots(cell) or (cell.node.kind == "blank" and not zero):
                continue
            formula = formulas[0 if down.letter and along.letter else j if down.letter else i]
            indices = {down.letter: row_values[i], along.letter: column_values[j]}
            chain = _cell_chain(block, part, scope, formula, indices, cell)
            if cell.node.kind != "blank" or chain.claims[0].outcome.is_fault:
                yield chain


def _at(row: list[Cell], column: int) -> Cell | None:
    return next((cell for cell in row if cell.column == column and cell.width == 1), None)


def _is_dots(cell: Cell) -> bool:
    return cell.node.kind == "dots" or cell.node.text in _DOTS


def _only_dots(cells: list[Cell]) -> bool:
    return any(map(_is_dots, cells)) and all(_is_dots(c) or c.node.kind == "blank" for c in cells)


def _values(axis: _Axis, headings: list[Cell | None], dotted: list[bool]) -> list[int | None]:
    """The index of each row or column. Counting ends at dots, which hide how many are left out."""
    if axis.first is None:
        return [_heading(cell.node, axis.letter) if cell else None for cell in headings]
    end = dotted.index(True) if True in dotted else len(dotted)
    return [axis.first + k * axis.step if k < end else None for k in range(len(dotted))]


def _heading(node: Node, letter: str | None) -> int | None:
    """The 3 of a heading "3" or "n = 3"."""
    if node.kind == "relation" and [part.text for part in node.children[:-1]] == [letter, "="]:
        node = node.children[-1]
    text = to_latex(node)
    return int(text) if re.fullmatch(r"-?\d{1,9}", text) else None


def at_indices(node: Node, indices: Mapping[str, int]) -> Node:
    """The formula with a number for each of these letters."""

    def put(node: Node, alone: bool) -> Node:
        if node.kind == "letter" and node.text in indices:
            if (value := indices[node.text]) >= 0:
                return atom(value)
            return signed("-", atom(-value)) if alone else grouped(signed("-", atom(-value)))
        if node.kind == "series" and node.children[0].text in indices:
            raise UnsupportedError(f"${node.children[0].text}$ is also the index of a sum")
        if node.kind == "subscript":
            name, *subscripts = node.children
            return node.with_children((name, *(put(subscript, True) for subscript in subscripts)))
        apart = node.kind in ("binomial", "group", "call", "root") or node.text == "\\frac"
        children = tuple(
            put(child, apart or (node.kind == "power" and i == 1))
            for i, child in enumerate(node.children)
        )
        # Side by side, the digits of 2n would run together.
        if node.kind == "product" and any(to_latex(c)[0].isdigit() for c in children[1:]):
            return Node("product", "\\cdot", children)
        return node.with_children(children)

    return put(node, True)


def _cell_chain(
    block: Block, part: str, scope: Scope, formula: Node, indices: _Indices, cell: Cell
) -> Chain:
    printed = Node("number", "0", (), cell.span) if cell.node.kind == "blank" else cell.node
    known = {letter: k for letter, k in indices.items() if letter and k is not None}
    try:
        subject, obstacle = at_indices(formula, known), None
    except UnsupportedError as error:
        subject, obstacle = formula, str(error)
    if cell.width > 1:
        obstacle = "the cell spans several columns"
    elif lost := [letter for letter in indices if letter and letter not in known]:
        obstacle = f"its heading does not give a whole number for ${lost[0]}$"
    statement, nodes = Statement((Member(printed, cell.span),)), (subject, scope.resolve(printed))
    chain = Chain(block, part, scope, statement, nodes, (None, cell.span), ("=",))
    outcome = Outcome("unchecked", obstacle) if obstacle else judge(chain.link(0, 1))
    claim = Claim(chain, 0, cell.span, outcome)
    chain.claims.append(claim)
    if outcome.verdict == "refuted" and (right := true_value(subject, scope)) is not None:
        shown = "a blank" if cell.node.kind == "blank" else f"${to_latex(printed)}$"
        if len(right) < 200:
            reason = f"${to_latex(subject)}$ is ${right}$, and the table has {shown}"
            claim.outcome = Outcome("refuted", reason, outcome.evidence)
        plain = right.isdigit() or block.environment != "tabular" or _is_in_dollars(block, cell)
        claim.correction, claim.repair = right, "derived"
        if _is_written_out(block, cell):
            chain.edits.append(Edit(cell.span, right if plain else f"${right}$"))
    return chain


def true_value(subject: Node, scope: Scope) -> str | None:
    """The subject's value as LaTeX, once that has been read back and proved equal to it."""
    try:
        text = write(Calculator(scope).function(subject))
    except NO_VALUE:
        return None
    node = read_subject(text, scope)
    return text if node is not None and holds(Assertion(subject, "=", node, scope)) else None


def _is_in_dollars(block: Block, cell: Cell) -> bool:
    before = block.source.text[block.start : cell.span[0]]
    return len(re.findall(r"(?<!\\)\$|\\[()]", before[before.rfind("&") + 1 :])) % 2 == 1


def _is_written_out(block: Block, cell: Cell) -> bool:
    """Whether the cell's place holds it alone, which is not so where a macro makes a row."""
    inside = (t.text for t in block.tokens if cell.span[0] <= t.start < cell.span[1])
    text = block.source.text[cell.span[0] : cell.span[1]]
    return {"&", "\\\\"}.isdisjoint(inside) and text.count("{") == text.count("}")
