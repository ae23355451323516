"""Typeset a table of numbers: the source's own with its wrong cells marked, or a new one."""

from collections.abc import Mapping, Sequence

from kernelproof.errors import InputError, UnsupportedError
from kernelproof.judge.claims import Claim
from kernelproof.judge.number_tables import MAX_CELLS
from kernelproof.judge.table_cells import at_indices, read_subject, true_value
from kernelproof.latex.printer import to_latex
from kernelproof.latex.symbols import is_letter
from kernelproof.latex.tabular import grid_of
from kernelproof.meaning.scope import Scope
from kernelproof.output.escape import Tex


def printed_table(claims: Sequence[Claim], *, corrected: bool) -> Tex | None:
    """Typeset the table whose cells these claims are about, if there is one."""
    block = claims[0].block
    cells = {c.span: c for c in claims if c.chain.spans[:1] == (None,)}
    grid = grid_of(block.tokens) if cells else None
    if not grid or not cells.keys() <= {cell.span for row in grid for cell in row}:
        return None
    rows = []
    for row in grid:
        texts = []
        for cell in row:
            text = "?" if cell.node.flaw else to_latex(cell.node)
            if (claim := cells.get(cell.span)) is not None and claim.outcome.is_fault:
                mended = corrected and claim.correction
                text = f"\\kpright{{{mended}}}" if mended else f"\\kpwrong{{{text or 0}}}"
            texts += [text, *[""] * (cell.width - 1)]
        rows.append(texts)
    return Tex(_array("r" * max(map(len, rows)), [" & ".join(row) for row in rows]))


def derived_table(of: str, ranges: Mapping[str, Sequence[int]], scope: Scope) -> Tex:
    """Tabulate the values of a formula. Of two indices, the first runs down the rows."""
    if (formula := read_subject(of, scope)) is None or scope.unknown(formula, frozenset(ranges)):
        raise InputError(f"{of!r} is not one expression in known names and the given indices")
    if len(ranges) not in (1, 2) or not all(map(is_letter, ranges)):
        raise InputError("a table needs one or two indices, as in n=range(8), k=range(4)")
    *outer, (along, columns) = ranges.items()
    down, rows = outer[0] if outer else ("", [0])
    if not 0 < len(rows) * len(columns) <= MAX_CELLS:
        raise InputError(f"a table must have 1 to {MAX_CELLS} cells")
    if not all(type(k) is int for k in (*rows, *columns)):
        raise InputError("the indices of a table must be whole numbers")
    lines = [" & ".join([f"{down}\\backslash {along}" if down else along, *map(str, columns)])]
    for i in rows:
        subjects = [at_indices(formula, {down: i, along: j}) for j in columns]
        values = [true_value(subject, scope) for subject in subjects]
        if None in values:
            raise UnsupportedError(f"we cannot compute ${to_latex(subjects[values.index(None)])}$")
        lines.append(" & ".join([str(i) if down else to_latex(formula), *filter(None, values)]))
    lines[1] = f"\\hline {lines[1]}"
    return Tex(_array("r|" + "r" * len(columns), lines))


def _array(columns: str, lines: list[str]) -> str:
    # The empty group keeps a row that starts with [ from being read as the gap above it.
    body = " \\\\\n".join(f"{{}}{line}" if line.startswith("[") else line for line in lines)
    return f"\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}"
