"""The cells of a tabular, an array or a matrix, each with its place in the source."""

import re
from dataclasses import dataclass

from kernelproof.latex.cleaning import clean
from kernelproof.latex.expression import parse_expression
from kernelproof.latex.rows import split
from kernelproof.latex.symbols import for_commands, is_digit, plain_words
from kernelproof.latex.tokens import SPACE, Stream, Token, span_of, spell
from kernelproof.latex.tree import Node, Span

# Each environment for a table in running text, with the number of its arguments.
TABULARS = {"tabular": 1, "longtable": 1, "tabular*": 2, "tabularx": 2}
MAX_WIDTH = 100
_MIN_NUMBERS = 4

_OPENING = re.compile(r"\\begin\{(?:array|tabular|[pbBvV]?matrix|smallmatrix)\}")
# Rules and colours, with the number of their arguments.
_DECORATIONS = {
    **for_commands("hline hdashline toprule midrule bottomrule addlinespace centering", 0),
    **for_commands("endhead endfirsthead endfoot endlastfoot bfseries itshape par", 0),
    **for_commands("cline cmidrule hhline rowcolor cellcolor color textcolor", 1),
    **for_commands("noalign caption phantom", 1),
    "\\rule": 2,
    "$": 0,
}
_FRAMES = r"\\(?:text(?:bf|it|rm)?|math(?:bf|it|rm)|bf|it|emph|bm|boldsymbol|num|boxed|underline)"
_THOUSANDS = r"[1-9][0-9]{0,2}(?:(?:,|\{,\}|\\,|~|\\ |')[0-9]{3})+"
_NUMERAL = re.compile(rf"(?:{_FRAMES}|\{{)*([-−]?(?:[0-9]+|{_THOUSANDS}))\}}*")


@dataclass(frozen=True)
class Cell:
    """`node` is "blank" for an empty cell. Of a number in bold, `span` has just the digits."""

    node: Node
    span: Span
    column: int
    width: int = 1


Grid = list[list[Cell]]


def grid_of(tokens: list[Token]) -> Grid | None:
    """Read the rows of the table among a block's tokens, if there is just one."""
    starts = [i for i, token in enumerate(tokens) if _OPENING.fullmatch(token.text)]
    if len(starts) != 1:
        return None
    opening, stream = tokens[starts[0]], Stream(tokens[starts[0] + 1 :])
    if opening.text.endswith(("array}", "tabular}")):
        stream.optional()
        stream.argument()
    edge = stream.last or opening
    body = stream.until((opening.text.replace("begin", "end"),))
    if any(token.source is not opening.source for token in body):
        return None
    rows, breaks = split(body, ("\\\\", "\\cr", "\\tabularnewline"), brackets=False)
    grid = (_row(row, before) for row, before in zip(rows, [edge, *breaks], strict=True))
    return [row for row in grid if len(row) > 1 or row[0].node.kind != "blank"]


def is_table_of_numbers(tokens: list[Token]) -> bool:
    """Whether at least half of its entries are numbers, or polynomials with a digit in them."""
    cells = [c.node for row in grid_of(tokens) or () for c in row if c.node.kind != "blank"]
    numbers = sum(node.unsigned.kind == "number" for node in cells)
    formulas = sum(node.kind in ("sum", "fraction") and bool(node.find("number")) for node in cells)
    return numbers >= _MIN_NUMBERS and 2 * (numbers + formulas) >= len(cells)


def as_matrix(tokens: list[Token]) -> Node:
    """Make one node of a tabular. An unreadable cell is most likely a heading in words."""
    rows = []
    for row in grid_of(tokens) or ():
        nodes: list[Node] = []
        for cell in row:
            nodes.append(Node("words", "?", (), cell.span) if cell.node.flaw else cell.node)
            nodes += [Node("blank", "", (), cell.span)] * (cell.width - 1)
        rows.append(Node("sequence", "", tuple(nodes), (row[0].span[0], row[-1].span[1])))
    return Node("matrix", "matrix", tuple(rows), (tokens[0].start, tokens[-1].end))


def _row(tokens: list[Token], before: Token) -> list[Cell]:
    stream = Stream(tokens)
    if re.match(r"\[[-\d.]+[a-z]{2}\]", "".join(stream.ahead(12))):
        stream.optional()
    parts, cuts = split(stream.rest(), ("&",), brackets=False)
    cells: list[Cell] = []
    for i, part in enumerate(parts):
        column = cells[-1].column + cells[-1].width if cells else 0
        # A rule may stand first in a row, so an empty cell lies just before the & that ends it.
        place = cuts[i].start if i < len(cuts) else (cuts[-1] if cuts else before).end
        cells.append(_cell(_undecorated(part), column, place))
    return cells


def _undecorated(tokens: list[Token]) -> list[Token]:
    stream, found = Stream(tokens), list[Token]()
    while (token := stream.raw()) is not None:
        if token.text not in _DECORATIONS:
            found.append(token)
        elif (count := _DECORATIONS[token.text]) or token.text.endswith(("rule", "space")):
            stream.optional()
            if token.text == "\\cmidrule" and stream.accept("("):
                stream.until((")",))
            for _ in range(count):
                stream.argument()
    return found


def _cell(tokens: list[Token], column: int, place: int) -> Cell:
    width, stream = 1, Stream(tokens)
    if stream.accept("\\multicolumn"):
        count = "".join(token.text for token in stream.argument()).strip()
        width = min(int(count), MAX_WIDTH) if re.fullmatch(r"[1-9][0-9]{0,5}", count) else MAX_WIDTH
        stream.argument()
        tokens = stream.argument()
    shown = [token for token in tokens if token.text != SPACE]
    text = "".join(token.text for token in shown)
    if (numeral := _NUMERAL.fullmatch(text)) and not _is_spaced(tokens):
        digits = [token for token in shown if is_digit(token.text) or token.text in "-−"]
        span = span_of(digits)
        node = Node("number", re.sub(r"\D", "", numeral[1]), (), span)
        signed = Node("signed", "-", (node,), span) if numeral[1][0] in "-−" else node
        return Cell(signed, span, column, width)
    span = span_of(shown) if shown else (place, place)
    if re.fullmatch(r"(?:[-–—.{}]|\\cdot|\\ |~)*", text) and "..." not in text:
        return Cell(Node("blank", "", (), span), span, column, width)
    if re.search(r"(?<![\\A-Za-z])[A-Za-z]{3}", spell(tokens)) and "\\" not in text:
        return Cell(Node("words", plain_words(spell(tokens)), (), span), span, column, width)
    return Cell(parse_expression(clean(tokens)), span, column, width)


def _is_spaced(tokens: list[Token]) -> bool:
    """Tell whether a space parts its digits into groups that are not thousands."""
    return bool(re.search(r"\d (?!\d{3}(?!\d))\d", "".join(token.text for token in tokens)))
