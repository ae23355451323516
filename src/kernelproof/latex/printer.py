"""A syntax tree as LaTeX. It prints only what the parser knows, never the paper's raw text."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain

from kernelproof.latex.symbols import BRACKETS, LISTED_FUNCTIONS, MATRIX_FUNCTIONS
from kernelproof.latex.tree import DESCRIPTIONS, GREEDY, LOOSE, MONOMIAL, Node

_TALL = ("fraction", "binomial", "series", "contour", "ranged", "integral", "matrix", "stacked")
_RAISED = ("factorial", "prime", "power", "decorated", "falling", "rising")
_NO_BASE = (*_RAISED, "evaluated", "annotated", "blank")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")

# Given a node and its LaTeX, what to print for it.
Decorate = Callable[[Node, str], str]


def join(parts: Iterable[str]) -> str:
    """Concatenate LaTeX, with a space only where a command would run into a letter."""
    found: list[str] = []
    for part in filter(None, parts):
        if found and part[0].isalpha() and _ENDS_IN_COMMAND.search(found[-1]):
            found.append(" ")
        found.append(part)
    return "".join(found)


def script(text: str) -> str:
    return text if len(text) == 1 and text not in "<>=:" else f"{{{text}}}"


def with_indices(name: str, indices: Sequence[str], separator: str = ",") -> str:
    """Each \\cdot in a name is the place of one of its last indices. The others are subscripts.

    >>> print(with_indices("f^{(\\\\cdot)}", ["n", "r"]))
    f^{(r)}_n
    """
    first, *rest = name.split("\\cdot")
    if 0 < len(rest) <= len(indices):
        placed = zip(indices[-len(rest) :], rest, strict=True)
        name, indices = join([first, *chain(*placed)]), indices[: -len(rest)]
    return f"{name}_{script(separator.join(indices))}" if indices else name


def to_latex(node: Node, decorate: Decorate | None = None) -> str:
    """Write a syntax tree as LaTeX that parses to the same tree.

    >>> from kernelproof.latex.statements import parse_formula
    >>> print(to_latex(parse_formula(r"{2\\,{z}^{2} \\over \\left( u \\right)}")[0].nodes[0]))
    \\frac{2z^2}{(u)}
    """
    if decorate is None:
        return _plain(node)
    return decorate(node, _print(node, [to_latex(child, decorate) for child in node.children]))


def chain_latex(
    nodes: Iterable[Node], signs: Iterable[str], decorate: Decorate | None = None
) -> str:
    """Write the members of a chain with its relations between them."""
    pairs = zip(nodes, (*signs, ""), strict=True)
    return join(part for node, sign in pairs for part in (to_latex(node, decorate), sign))


@lru_cache(maxsize=1 << 14)
def _plain(node: Node) -> str:
    return _print(node, [_plain(child) for child in node.children])


def _print(node: Node, parts: list[str]) -> str:
    if node.kind in DESCRIPTIONS:
        return _notation(node, parts)
    match node.kind:
        case "number" | "letter":
            return node.text
        case "subscript":
            return with_indices(parts[0], parts[1:], node.text)
        case "prime":
            return _base(node, parts) + node.text
        case "factorial":
            twice = node.children[0].kind == "factorial"
            return (f"{{{parts[0]}}}" if twice else _closed(node.children[0], parts[0])) + node.text
        case "sum":
            return join(parts)
        case "signed":
            return join([node.text, _operand(node, parts)])
        case "function" if node.children[1:]:
            return f"{node.text}_{{{parts[0]}}}{{{parts[1]}}}"
        case "function" if node.text in LISTED_FUNCTIONS:
            return node.text + parts[0]
        case "function" if node.text in MATRIX_FUNCTIONS:
            is_closed = node.children[0].kind in ("letter", "subscript", "group", "indexed")
            return join([node.text, parts[0] if is_closed else f"{{{parts[0]}}}"])
        case "function":
            bare = node.children[0].text != "(" and parts[0].startswith(("(", "\\left("))
            loose = bare or node.children[0].text in ("\\cdot", "/")
            loose |= any(factor.kind not in MONOMIAL for factor in node.children[0].factors[1:])
            return join([node.text, f"{{{parts[0]}}}" if loose else _operand(node, parts)])
        case "product":
            return _product(node, parts)
        case "call":
            return f"{parts[0]}({','.join(parts[1:])})"
        case "fraction" if node.text == "/":
            return "/".join(map(_beside_slash, node.children, parts))
        case "fraction":
            return f"\\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "power":
            return f"{_base(node, parts)}^{script(parts[1])}"
        case "root":
            return f"\\sqrt{''.join(f'[{p}]' for p in parts[1:])}{{{parts[0]}}}"
        case "group":
            tall = any(n.kind in _TALL and n.text != "/" for n in _unscripted(node))
            left, right = ("\\left", "\\right") if tall else ("", "")
            return join([left + node.text, ",".join(parts), right + BRACKETS[node.text]])
        case "binomial":
            weights = ";" + ",".join(parts[2:]) if parts[2:] else ""
            return f"\\binom{{{parts[0]}{weights}}}{{{parts[1]}}}"
        case "extraction":
            negative = node.children[1].text == "-"
            return f"[{parts[0]}]{parts[1] if negative else _operand(node, parts)}"
        case "iverson":
            return f"[{join([parts[0], node.text, parts[1]])}]"
        case "series":
            index, first, last, body = *parts[:3], _operand(node, parts)
            if node.children[2].kind == "infinity":
                return join([f"{node.text}_{{{index}\\ge", first, "}", body])
            return f"{node.text}_{{{index}={first}}}^{{{last}}}{body}"
        case "contour":
            return join(["\\oint", *parts])
        case "differential":
            return f"d{node.text}"
        case "order":
            return f"O({','.join(parts)})"
        case "sequence":
            return ",".join(parts).replace("\\cdots", "\\dots")
        case "infinity":
            return "\\infty"
        case "dots":
            return "\\cdots"
    return "?"


def _notation(node: Node, parts: list[str]) -> str:
    """The kinds that have no exact value."""
    match node.kind:
        case "absolute":
            return f"\\left|{parts[0]}\\right|"
        case "accented":
            return f"{node.text}{{{parts[0]}}}"
        case "angled":
            return join(["\\langle", parts[0], "\\rangle"])
        case "annotated":
            mark = "_" if node.text == "\\underbrace" else "^"
            return f"{node.text}{{{parts[0]}}}{_script_if_any(mark, parts[1])}"
        case "bracket":
            return f"[{parts[0]}]"
        case "continued":
            return f"[{parts[0]};{','.join(parts[1:])}]"
        case "decorated":
            return f"{_base(node, parts)}^{{{parts[1]}}}"
        case "derivative":
            order = "" if parts[1] == "1" else f"^{{{parts[1]}}}"
            below = join([node.text, parts[0], order])
            return f"\\frac{{{node.text}{order}}}{{{below}}}{{{parts[2]}}}"
        case "evaluated":
            return f"\\left.{parts[0]}\\right|{_limits(*parts[1:])}"
        case "falling" | "rising":
            line = "\\underline" if node.kind == "falling" else "\\overline"
            return f"{_base(node, parts)}^{{{line}{{{parts[1]}}}}}"
        case "indexed":
            return f"{_with_nome(node, _base(node, parts))}_{{{parts[1]}}}"
        case "integral" | "limit" | "ranged":
            return join([node.text, _limits(*parts[:2]), _operand(node, parts)])
        case "interval":
            return f"{node.text[0]}{parts[0]},{parts[1]}{node.text[1]}"
        case "matrix":
            rows = "\\\\ ".join("&".join(map(to_latex, row.children)) for row in node.children)
            width = max((len(row.children) for row in node.children), default=0)
            if width > (2 if node.text == "cases" else 10):
                return _wide_matrix(node.text, width, rows)
            return f"\\begin{{{node.text}}}{rows}\\end{{{node.text}}}"
        case "stacked":
            return "\\substack{" + "\\\\ ".join(parts) + "}"
        case "words":
            return f"\\text{{{node.text}}}"
    return join([node.text, *parts])


def _wide_matrix(name: str, width: int, rows: str) -> str:
    """amsmath's own environments refuse so many columns."""
    array = f"\\begin{{array}}{{{'c' * width}}}{rows}\\end{{array}}"
    fences = {"p": "()", "b": "[]", "v": "||", "V": "||", "c": ("\\{", "."), "B": ("\\{", "\\}")}
    pair = fences.get(name[0])
    return f"\\left{pair[0]}{array}\\right{pair[1]}" if pair else array


def _script_if_any(mark: str, text: str) -> str:
    return f"{mark}{{{text}}}" if text else ""


def _limits(below: str, above: str) -> str:
    return _script_if_any("_", below) + _script_if_any("^", above)


def _base(node: Node, parts: list[str]) -> str:
    """The base of a script, in braces if TeX would see two scripts of a kind."""
    base = node.children[0]
    name = base.children[0] if base.kind == "subscript" else base
    twice = node.kind == "indexed" and base.kind in ("subscript", "indexed")
    if twice or base.kind in _NO_BASE or "^" in name.text:
        return f"{{{parts[0]}}}"
    return _closed(base, parts[0])


def _with_nome(node: Node, base: str) -> str:
    """The tree keeps no separators, but (a,b;q)_n has a semicolon before its power of q."""
    group = node.children[0]
    if (group.kind, group.text) != ("group", "(") or not group.children[1:]:
        return base
    nome = group.children[-1]
    if (nome.children[0] if nome.kind == "power" else nome).text != "q":
        return base
    before, _, after = base.rpartition(",")
    return f"{before};{after}"


def _operand(node: Node, parts: list[str]) -> str:
    return f"{{{parts[-1]}}}" if node.children[-1].kind in LOOSE else parts[-1]


def _is_open(node: Node) -> bool:
    """Tell whether it would take in what is printed after it."""
    if node.kind == "product" or node.text == "/":
        return _is_open(node.children[-1])
    return node.kind in GREEDY or node.kind == "function"


def _closed(node: Node, text: str) -> str:
    return f"{{{text}}}" if _is_open(node) or node.text == "/" else text


def _beside_slash(node: Node, text: str) -> str:
    return f"{{{text}}}" if node.text == "\\cdot" else _closed(node, text)


def _product(node: Node, parts: list[str]) -> str:
    pieces: list[str] = []
    for i, (child, part) in enumerate(zip(node.children, parts, strict=True)):
        if pieces and node.text:
            pieces.append(node.text)
        elif pieces and part[:1].isdigit() and (digit := re.search(r"[_^](\d)$", pieces[-1])):
            pieces[-1] = f"{pieces[-1][:-1]}{{{digit[1]}}}"
        reaches = _is_open(child) and i < len(parts) - 1
        loose = not node.text and child.text in ("/", "\\cdot")
        pieces.append(f"{{{part}}}" if reaches or loose else part)
        following = node.children[i + 1 : i + 2] if not node.text else ()
        is_coefficient = child.kind == "number" and "".join(parts[i + 1 : i + 2])[:1].isdigit()
        if following and (child.text == "/" or is_coefficient):
            pieces.append("\\,")
    return join(pieces)


def _unscripted(node: Node) -> Iterable[Node]:
    yield node
    for child in node.children[:1] if node.kind in ("power", "subscript") else node.children:
        yield from _unscripted(child)
