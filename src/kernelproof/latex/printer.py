"""A syntax tree as LaTeX. It prints only what the parser knows, never the paper's raw text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from kernelproof.latex.expression import BRACKETS
from kernelproof.latex.tree import Node

_TALL = ("fraction", "binomial", "series", "contour")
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
    return text if len(text) == 1 else f"{{{text}}}"


def to_latex(node: Node, decorate: Decorate | None = None) -> str:
    """
    >>> from kernelproof.latex.statements import parse_formula
    >>> print(to_latex(parse_formula(r"{2\\,{z}^{2} \\over \\left( u \\right)}")[0].nodes[0]))
    \\frac{2z^2}{(u)}
    """
    text = _print(node, [to_latex(child, decorate) for child in node.children])
    return decorate(node, text) if decorate else text


def _print(node: Node, parts: list[str]) -> str:
    match node.kind:
        case "number" | "letter":
            return node.text
        case "subscript":
            return f"{parts[0]}_{script(node.text.join(parts[1:]))}"
        case "prime" | "factorial":
            return parts[0] + node.text
        case "sum":
            return join(parts)
        case "signed" | "function":
            return join([node.text, *parts])
        case "product":
            return _product(node, parts)
        case "call":
            return f"{parts[0]}({','.join(parts[1:])})"
        case "fraction":
            return "/".join(parts) if node.text == "/" else f"\\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "power":
            base = (
                f"{{{parts[0]}}}" if node.children[0].kind in ("factorial", "prime") else parts[0]
            )
            return f"{base}^{script(parts[1])}"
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
            return f"[{parts[0]}]{parts[1]}"
        case "iverson":
            return f"[{join([parts[0], node.text, parts[1]])}]"
        case "series":
            index, first, last, body = parts
            if node.children[2].kind == "infinity":
                return f"{node.text}_{{{join([index, chr(92) + 'ge', first])}}}{body}"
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
        case "malformed" | "unreadable":
            return "?"


def _product(node: Node, parts: list[str]) -> str:
    pieces: list[str] = []
    for child, part in zip(node.children, parts, strict=True):
        if pieces and node.text:
            pieces.append(node.text)
        elif pieces and part[0].isdigit() and (digit := re.search(r"[_^](\d)$", pieces[-1])):
            pieces[-1] = f"{pieces[-1][:-1]}{{{digit[1]}}}"
        # These take all that follows them, so one that ends earlier needs its braces back.
        greedy = (
            child.find("extraction", "series", "contour", "function") if child.children else None
        )
        pieces.append(f"{{{part}}}" if child is greedy and child is not node.children[-1] else part)
    return join(pieces)


def _unscripted(node: Node) -> Iterable[Node]:
    yield node
    for child in node.children[:1] if node.kind in ("power", "subscript") else node.children:
        yield from _unscripted(child)
