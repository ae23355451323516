"""One entry of a table, as a claim about a formula at the indices of its place."""

import re
from collections.abc import Mapping

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.judge.claims import Chain, Claim, Edit
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import holds, judge
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Member, Statement, parse_formula
from kernelproof.latex.tabular import Cell
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Scope
from kernelproof.meaning.syntax import atom, grouped, signed
from kernelproof.notation.functions import write

# The value of the index of each axis. An axis may have no index, and a heading no value.
Indices = Mapping[str | None, int | None]
_DOTS = ("\\vdots", "\\ddots")


def read_subject(text: str, scope: Scope) -> Node | None:
    statements = parse_formula(text)
    if len(statements) != 1 or statements[0].relations or statements[0].conditions:
        return None
    node = statements[0].nodes[0]
    return None if node.flaw else scope.resolve(node)


def is_dots(cell: Cell) -> bool:
    return cell.node.kind == "dots" or cell.node.text in _DOTS


def heading(node: Node, letter: str | None) -> int | None:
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


def cell_chain(
    block: Block, part: str, scope: Scope, formula: Node, indices: Indices, cell: Cell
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
