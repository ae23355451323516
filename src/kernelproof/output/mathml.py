"""Formulas as MathML, through latex2mathml. Only harmless tags and attributes reach the page."""

import html
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.tree import Node
from kernelproof.output.escape import harmless, shortened
from kernelproof.output.layout import measure

MAX_FORMULA = 5000
_TAGS = {
    *("mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "mstyle"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mpadded", "mphantom"),
    *("mtable", "mtr", "mtd"),
}
_ATTRIBUTES = {
    *("stretchy", "fence", "form", "accent", "movablelimits", "mathvariant", "displaystyle"),
    *("linethickness", "width", "minsize", "maxsize", "columnalign"),
}
_VALUE = re.compile(r"[a-z-]{1,20}|\d(?:\.\d+)?(?:em|ex|pt)?")
# The converter has macros of its own, which could grow without bound, and a paper marks nothing.
_REFUSED = re.compile(r"\\(?:[gex]?def|let|(?:re)?new[a-z]*|Declare[A-Za-z]*|class)(?![A-Za-z])")
_TAKES_ONE = re.compile(
    r"[_^]|\\(?:sqrt|math(?:rm|bf|it|sf|tt|bb|cal)|boldsymbol|(?:over|under)(?:line|brace)|pmod"
    r"|(?:wide)?(?:hat|tilde)|bar|vec|d?dot|phantom|boxed)(?![A-Za-z])"
)
_TAKES_TWO = re.compile(r"\\(?:[cdt]?frac|[dt]?binom|overset|underset|stackrel)$")
_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_SCRIPTED = ("msub", "msup", "msubsup", "munder", "mover", "munderover")
_SIGNS = {":=": "\\coloneq", "=:": "\\eqqcolon"}
_MARK = "changed"
# A sum that is wider than this many em is stacked, since browsers break no line inside a fraction.
_ROOM = 36
# Browsers draw these alphabets only from their own code points.
_ALPHABETS = {"double-struck": "DOUBLE-STRUCK", "script": "SCRIPT", "bold": "BOLD"}


class _Untypeset(Exception):
    """The converter does not know a command, so its output would not be the formula."""


def _text(element: Element) -> str:
    text = harmless(html.unescape(element.text or ""))
    text = "arg" if text == "\\arg" else text
    if element.tag != "mtext" and (text.startswith("\\") and len(text) > 1):
        raise _Untypeset
    if (alphabet := _ALPHABETS.get(element.get("mathvariant", ""))) and re.fullmatch("[A-Z]", text):
        for name in (f"MATHEMATICAL {alphabet} CAPITAL {text}", f"{alphabet} CAPITAL {text}"):
            with suppress(KeyError):
                return unicodedata.lookup(name)
    return html.escape(text)


def _serialised(element: Element, small: bool = False) -> str:
    tag = element.tag if element.tag in _TAGS else "mrow"
    inside = _text(element) + "".join(
        _serialised(child, small or (k > 0 and tag in _SCRIPTED)) for k, child in enumerate(element)
    )
    if tag in _LIMITS and inside.startswith(("<mo>∑", "<mo>∏")):
        tag = _LIMITS[tag]
    if tag == "mi" and inside in ("±", "∓"):
        tag = "mo"
    attributes = "".join(
        f' {key}="{value}"'
        for key, value in element.items()
        if (key in _ATTRIBUTES and _VALUE.fullmatch(value)) or (key, value) == ("class", _MARK)
    )
    # As in TeX, a slash and the signs in a script get no space.
    if tag == "mo" and (small or inside == "/"):
        attributes += ' lspace="0" rspace="0"'
    if tag == "mrow" and len(element) == 1 and not attributes and element[0].tag != "mo":
        return inside
    return f"<{tag}{attributes}>{inside}</{tag}>"


def _one_digit_each(latex: str) -> str:
    """TeX takes one digit for an argument that has no braces. The converter takes the number.

    >>> print(_one_digit_each(r"\\binom21 x^23 \\frac{12}34"))
    \\binom{2}{1} x^{2}3 \\frac{12}{3}4
    """
    # For each open group, how many arguments are still to come in it.
    parts, wanted = list[str](), [0]
    for token in re.findall(r"\\sqrt\s*\[[^][]*\]|\\[A-Za-z]+|\\?.", latex, re.DOTALL):
        is_argument = wanted[-1] > 0 and not token.isspace()
        parts.append(f"{{{token}}}" if is_argument and token.isdigit() else token)
        wanted[-1] += (
            bool(_TAKES_ONE.match(token)) + 2 * bool(_TAKES_TWO.match(token)) - is_argument
        )
        if token == "{":
            wanted.append(0)
        elif token == "}" and len(wanted) > 1:
            wanted.pop()
    return "".join(parts)


@lru_cache(maxsize=4096)
def _converted(latex: str, display: bool) -> Markup | None:
    try:
        content = "".join(map(_serialised, convert_to_element(_one_digit_each(latex))))
    except Exception:  # the converter fails in many ways on LaTeX that it does not know
        return None
    style = ' displaystyle="true"' if display else ""
    return Markup(f"<math{style}>{content}</math>")


def as_written(latex: str, display: bool = False) -> Markup:
    """Typeset a stranger's formula, or show its source where that would be unfaithful."""
    fit = len(latex) <= MAX_FORMULA and not _REFUSED.search(latex)
    source = Markup("<code>{}</code>").format(harmless(latex[:MAX_FORMULA]))
    return (_converted(latex, display) if fit else None) or source


def prose(text: str) -> Markup:
    """Typeset words, with formulas between dollar signs."""
    parts = (shortened(part) for part in text.split("$"))
    return Markup().join(as_written(p) if i % 2 else harmless(p) for i, p in enumerate(parts))


def chain(
    nodes: Sequence[Node], signs: Sequence[str], marked: Sequence[Node] = ()
) -> Markup | None:
    """Typeset a chain in pieces between which a line may break, and mark some nodes."""
    pieces = [_converted(p, True) for p in _pieces(nodes, signs, {id(node) for node in marked})]
    return None if None in pieces else Markup("<wbr>").join(filter(None, pieces))


def _pieces(nodes: Sequence[Node], signs: Sequence[str], marked: set[int]) -> Iterator[str]:
    sums = (part for node in nodes for part in node.walk() if marked and part.kind == "sum")
    later = {id(term) for part in sums for term in part.children[1:]}

    def mark(node: Node, text: str) -> str:
        # The empty group keeps the space round a sign between two terms.
        lead = "{}" if id(node) in later else ""
        return f"\\class{{{_MARK}}}{{{lead}{text}}}" if id(node) in marked else text

    def stack(node: Node, text: str) -> str:
        if node.kind == "sum" and measure(node) > _ROOM:
            size = -(-len(node.children) * _ROOM // int(measure(node) + _ROOM))
            terms = [to_latex(term, mark) for term in node.children]
            rows = (join(terms[k : k + size]) for k in range(0, len(terms), size))
            text = "\\begin{matrix}{}" + "\\\\{}".join(rows) + "\\end{matrix}"
        elif node.kind == "group" and "\\begin{matrix}" in text and text[0] == "(":
            text = f"\\left{text[:-1]}\\right)"
        return mark(node, text)

    for sign, node in zip(("", *signs), nodes, strict=True):
        lead = "{}" + _SIGNS.get(sign, sign) if sign else ""
        if node.kind not in ("sum", "sequence") or len(node.children) < 4:
            yield join([lead, "{", to_latex(node, stack), "}"])
            continue
        for k, term in enumerate(node.children):
            text = to_latex(term, stack)
            if node.kind == "sequence":
                comma = "," if k + 1 < len(node.children) else ""
                text = text.replace("\\cdots", "\\dots") + comma
            yield mark(node, "{}" + text) if k else join([lead, "{", mark(node, text), "}"])
