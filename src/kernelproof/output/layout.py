"""Set formulas in rows that fit the page: break at a relation, then at a sign."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kernelproof.latex.printer import Decorate, chain_latex, join, to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.output.escape import Tex

# The room for a display beside its tag, in em.
LINE = 35.5
# The text of these kinds does not print.
_ANY_TEXT = ("sequence", "contour")
_SIGN, _RELATION, _GAP = 1.25, 1.35, 2.5


@lru_cache(maxsize=1 << 14)
def measure(node: Node) -> float:
    """Estimate how wide a formula sets, in em."""
    parts = [measure(child) for child in node.children]
    match node.kind:
        case "number":
            return 0.5 * len(node.text)
        case "letter":
            return 0.85 if node.text[-1].isupper() or node.text in ("w", "m", "\\pi i") else 0.55
        case "subscript" | "power":
            return parts[0] + 0.6 * sum(parts[1:])
        case "signed":
            return _SIGN + parts[0]
        case "fraction":
            return sum(parts) + 0.5 if node.text == "/" else max(parts) + 0.25
        case "binomial":
            return max(parts[0] + sum(parts[2:]) + 0.45 * len(parts[2:]), parts[1]) + 1.5
        case "series":
            return max(1.6, 0.6 * parts[2]) + parts[3]
        case "sum" | "product":
            return sum(parts)
    return sum(parts) + 0.45 * len(parts[1:]) + 0.9


@dataclass(frozen=True)
class Row:
    """One chain. `after` is LaTeX to follow it, such as its side conditions."""

    nodes: tuple[Node, ...]
    signs: tuple[str, ...] = ()
    after: str = ""
    decorate: Decorate | None = None

    @staticmethod
    def of(statement: Statement) -> Row:
        return Row(statement.nodes, statement.relations, side_conditions(statement))

    @property
    def width(self) -> float:
        conditions = 4 if self.after else 0
        return sum(map(measure, self.nodes)) + _RELATION * len(self.signs) + conditions

    def flat(self) -> str:
        return chain_latex(self.nodes, self.signs, self.decorate) + self.after


def side_conditions(statement: Statement | None) -> str:
    """Write the conditions that share a letter with a statement, as they follow it in a row."""
    if statement is None:
        return ""
    binding = (c for c in statement.conditions if c.letters & statement.letters)
    return "".join(f",\\quad {chain_latex(c.nodes, c.relations)}" for c in binding)


def lay_out(rows: Sequence[Row], room: float = LINE) -> Tex:
    """Return the content of a display: the rows side by side if they fit, and else aligned."""
    if sum(row.width + _GAP for row in rows) - _GAP <= room * (1 if len(rows) < 4 else 0.9):
        return Tex(",\\qquad ".join(row.flat() for row in rows))
    widths = (measure(row.nodes[0]) for row in rows if row.signs)
    left = max((width for width in widths if width < room / 2.5), default=0)
    lines = ["\\\\\n".join(_lines(row, left, room)) for row in rows]
    gap = "[0.4ex]" if "\\frac" in lines[0] else ""
    if any("gathered" in line for line in lines):
        gap = "[1.5ex]"
    return Tex("\\begin{aligned}\n" + f",\\\\{gap}\n".join(lines) + "\n\\end{aligned}")


def _lines(row: Row, left: float, room: float) -> list[str]:
    first, *rest = row.nodes
    own_line = measure(first) > left or not rest
    head = _broken(first, row.decorate, room - left)
    if own_line:
        lines = [f"&{head[0]}", *(f"&\\qquad{part}" for part in head[1:])]
        used, indent, space = left + measure(first), "\\quad", room - left - _RELATION - 2
    else:
        lines = [f"{head[0]}&"]
        used, indent, space = left, "", room - left - _RELATION
    together = used + sum(measure(node) + _RELATION for node in rest) <= room
    for k, (sign, node) in enumerate(zip(row.signs, rest, strict=True)):
        parts = _broken(node, row.decorate, space)
        if together or (k == 0 and not own_line):
            lines[-1] += join([sign, parts[0]])
        else:
            lines.append(join(["&", indent, sign, parts[0]]))
        lines += [f"&\\qquad{part}" for part in parts[1:]]
    lines[-1] += row.after
    return lines


def _broken(node: Node, decorate: Decorate | None, room: float) -> list[str]:
    """A long sum in pieces. One inside a fraction or a bracket is stacked where it stands."""

    def stacked(part: Node, text: str) -> str:
        too_long = part.kind == "sum" and part is not node and measure(part) > room - 2
        if too_long and all(measure(term) < room - 2 for term in part.children):
            rows = "\\\\{}".join(_pieces(part, decorate, room - 4))
            text = f"\\begin{{gathered}}{rows}\\end{{gathered}}"
        elif part.kind == "group" and "\\begin{gathered}" in text and text[0] == "(":
            text = f"\\left{text[:-1]}\\right)"
        return decorate(part, text) if decorate else text

    if node.kind != "sum" or measure(node) <= room:
        return [to_latex(node, stacked)]
    pieces = _pieces(node, stacked, room - 2)
    return [decorate(node, piece) for piece in pieces] if decorate else pieces


def _pieces(node: Node, decorate: Decorate | None, room: float) -> list[str]:
    lines = int(measure(node) // room) + 1
    pieces, used = [""], 0.0
    for term in node.children:
        size = measure(term)
        is_full = used + size > room or used > measure(node) / lines
        if used and is_full and term.unsigned.kind != "dots":
            pieces.append("")
            used = 0
        pieces[-1], used = join([pieces[-1], to_latex(term, decorate)]), used + size
    return pieces


def differing(old: Node, new: Node) -> tuple[list[Node], list[Node]]:
    """Return the smallest parts in which two formulas differ, for each of them."""
    if old == new:
        return [], []
    same_head = old.kind == new.kind and (old.text == new.text or old.kind in _ANY_TEXT)
    matched = old.kind in ("sum", "product", "sequence") or len(old.children) == len(new.children)
    if not (same_head and old.children and matched):
        return [old], [new]
    found: tuple[list[Node], list[Node]] = [], []
    blocks = [("replace", 0, len(old.children), 0, len(new.children))]
    if len(old.children) != len(new.children):
        blocks = [*difflib.SequenceMatcher(None, old.children, new.children, False).get_opcodes()]
    for _, i, j, k, m in blocks:
        before, after = old.children[i:j], new.children[k:m]
        shared = min(len(before), len(after)) if abs(len(before) - len(after)) < 2 else 0
        for a, b in zip(before[:shared], after[:shared], strict=True):
            mine, theirs = differing(a, b)
            found[0].extend(mine)
            found[1].extend(theirs)
        found[0].extend(before[shared:])
        found[1].extend(after[shared:])
    # A formula that differs nearly everywhere reads better marked whole.
    changed = sum(map(measure, found[0])) + sum(map(measure, found[1]))
    spread = len(found[0]) > 2 and changed > 0.45 * (measure(old) + measure(new))
    return ([old], [new]) if spread and old.kind == "fraction" else found


def marking(marked: Sequence[Node], command: str, flaw: Callable[[Node], str]) -> Decorate:
    """Wrap the marked nodes in a command. `flaw` prints what has no tree."""
    chosen = {id(node) for node in marked}

    def decorate(node: Node, text: str) -> str:
        text = flaw(node) if node.kind in ("malformed", "unreadable") else text
        if id(node) not in chosen:
            return text
        # The empty group keeps the space round a leading sign.
        lead = "{}" if text[:1] in "+-" else ""
        return f"{{{command}{{{lead}{text}}}}}"

    return decorate
