"""A stranger's text in a form that prints it, and runs none of it."""

import re
import unicodedata
from functools import cache

from kernelproof.latex.printer import chain_latex
from kernelproof.latex.statements import parse_formula

# pylatexenc leaves these as they are, but they would start an option or a ligature, or misprint.
_OVERLOOKED = {"[": "{[}", "]": "{]}", "`": "{`}", "|": "{\\textbar}"}
# Every LaTeX has the commands for Western letters and punctuation, though some only in T1.
_WESTERN = re.compile("[\x20-\u0148\u014a-\u017f\u2013-\u201d\u2026]")
_NEEDS_T1 = re.compile(r"\\(?:k|d[hj]|D[HJ]|th|TH|ng|NG|guil\w+|quote\w+base)\b")
_SETS_ITS_MODE = re.compile(r"[^\\]|\\(?:ensuremath|text|nobreak|[^A-Za-z]|[A-Za-z]\b)")
_SIMPLE_FRACTION = re.compile(r"\\frac\{(\w+)\}\{(\w+)\}(?=([\w(\\^]?))")
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Tex(str):
    """LaTeX that we made ourselves. A template prints it as it is, and escapes all other text."""

    __slots__ = ()


def escape(text: object) -> Tex:
    """Write text as LaTeX that prints it.

    >>> print(escape("50% of Erdős"))
    50\\% of Erd{\\H{o}}s
    """
    if isinstance(text, Tex) or hasattr(text, "__html__"):
        return Tex(text)
    return Tex(
        "".join(map(_character, re.sub(r"\s+", " ", unicodedata.normalize("NFC", str(text)))))
    )


@cache
def _character(char: str) -> str:
    if char.isascii() and (char.isalnum() or char in " ,.;:()+-=/'"):
        return char
    if char in _OVERLOOKED:
        return _OVERLOOKED[char]
    # What TeX cannot print shows as its code, and the line in the log becomes a warning.
    code = f"U+{ord(char):04X}"
    missing = f"{{[{code}]\\wlog{{Missing character: There is no {code} in font}}}}"
    latex = _in_latex(char) if char.isprintable() else ""
    if not latex or latex == char or re.fullmatch(r"\\[#$%&_{}]", latex):
        return latex or missing
    if _NEEDS_T1.search(latex):
        latex = f"\\fontencoding{{T1}}\\selectfont{latex}"
    elif not _WESTERN.match(char):
        latex = latex if _SETS_ITS_MODE.match(latex) else f"\\ensuremath{{{latex}}}"
        for command in sorted(set(re.findall(r"\\[A-Za-z]{2,}", latex)) - {"\\ensuremath"}):
            latex = f"\\ifdefined{command}{{{latex}}}\\else{missing}\\fi"
    return f"{{{latex}}}"


def _in_latex(char: str) -> str:
    """pylatexenc's spelling of a character or of its plain form, or nothing."""
    from pylatexenc.latexencode import unicode_to_latex

    options = {"replacement_latex_protection": "none", "unknown_char_warning": False}
    forms = (char, unicodedata.normalize("NFKC", char))
    spellings = (unicode_to_latex(form, **options) for form in forms if len(form) == 1)
    return next((str(latex) for latex in spellings if latex.isascii()), "")


def reprinted(formula: str) -> str | None:
    """Write a formula as our printer does, if it is one that we can read."""
    statements = parse_formula(formula)
    if len(statements) != 1 or statements[0].conditions or statements[0].caveat:
        return None
    nodes = statements[0].nodes
    return None if any(n.flaw for n in nodes) else chain_latex(nodes, statements[0].relations)


def sentence(reason: str) -> Tex:
    """Make a sentence of a reason, with its mathematics typeset."""
    return quotation(capitalised(reason))


def quotation(text: str) -> Tex:
    """Typeset words with formulas between dollar signs. An unreadable formula stays text."""
    parts = []
    for i, part in enumerate(text.split("$")):
        part = shortened(part)
        formula = reprinted(part) if i % 2 and "..." not in part else None
        parts.append(escape(part) if formula is None else f"${formula}$")
    return Tex("".join(parts))


def shortened(text: str) -> str:
    """Long numbers lose their middle."""
    return re.sub(r"\d{25,}", lambda digits: f"{digits[0][:8]}...{digits[0][-4:]}", text)


def harmless(text: str) -> str:
    """Replace the characters that drive a terminal, reorder a line or cannot be encoded."""
    return _CONTROLS.sub("?", text.replace("\t", " "))


def capitalised(reason: str) -> str:
    return f"{reason[:1].upper()}{reason[1:]}."


def _slashed(fraction: re.Match[str]) -> str:
    above, below, after = fraction.groups()
    text = f"{above}/{below if below.isdigit() or len(below) == 1 else f'({below})'}"
    return f"({text})" if after else text


def plain(reason: str) -> str:
    """Write a reason for a terminal: drop the dollar signs, and spell out simple commands.

    >>> plain(r"$\\frac{1}{2z}-\\frac{1}{4}z+\\cdots$")
    '1/(2z)-(1/4)z+...'
    """
    parts = reason.split("$")
    for i in range(1, len(parts), 2):
        text = _SIMPLE_FRACTION.sub(_slashed, parts[i])
        for command, symbol in (("ge", " >= "), ("le", " <= "), ("cdots", "...")):
            text = re.sub(rf"\\{command}(?![A-Za-z]) ?", symbol, text)
        parts[i] = text
    return "".join(parts)
