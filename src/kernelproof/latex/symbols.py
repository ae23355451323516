"""Clean a formula's tokens: drop what only affects its looks, and give each symbol one spelling."""

from __future__ import annotations

import re
import unicodedata

from kernelproof.latex.macros import Expander
from kernelproof.latex.tokens import SPACE, Token, spell

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
    "Upsilon Phi Psi Omega ell"
)
GREEK = frozenset(f"\\{name}" for name in _GREEK_NAMES.split())
_FUNCTION_NAMES = "log ln exp sin cos tan sinh cosh tanh arctan arcsin arccos"
FUNCTIONS = frozenset(f"\\{name}" for name in _FUNCTION_NAMES.split())
RELATIONS = frozenset(
    ("=", ":=", "=:", "<", ">", "\\le", "\\ge", "\\ne", "\\sim", "\\approx", "\\equiv", "\\in")
)
# They join two statements, so each side of one is a formula of its own.
CONNECTIVES = frozenset(("\\iff", "\\implies"))

_FONTS = ("\\mathcal", "\\mathbb", "\\mathbf", "\\mathfrak", "\\mathsf", "\\mathscr")
_ACCENTS = ("\\hat", "\\bar", "\\tilde", "\\widehat", "\\widetilde", "\\overline", "\\vec")
_TEXTS = (
    "\\text",
    "\\mbox",
    "\\hbox",
    "\\textrm",
    "\\textit",
    "\\textnormal",
    "\\textup",
    "\\textbf",
)
_SIZE = re.compile(r"\\(?:left|right|middle|[bB]igg?[lrm]?)")
_IGNORED = frozenset(
    (
        *(SPACE, "~", "\\ ", "\\,", "\\;", "\\:", "\\!", "\\>", "\\/", "\\allowbreak", "\\relax"),
        *("\\displaystyle", "\\textstyle", "\\scriptstyle", "\\nonumber", "\\notag", "\\limits"),
        *("\\nolimits", "\\displaybreak", "\\qedhere", "\\thinspace", "\\enspace", "\\mathstrut"),
        *("\\strut", "\\hfill", "\\nobreak", "\\ensuremath", "\\boxed", "\\smash", "\\xspace"),
        *("\\mathopen", "\\mathclose", "\\lefteqn", "\\shoveleft", "\\shoveright"),
    )
)
_DROPPED_WITH_ARGUMENT = ("\\label", "\\tag", "\\vspace", "\\phantom", "\\vphantom", "\\hphantom")
_SYNONYMS = {
    "\\leq": "\\le", "\\leqslant": "\\le", "≤": "\\le", "⩽": "\\le", "\\lt": "<",
    "\\geq": "\\ge", "\\geqslant": "\\ge", "≥": "\\ge", "⩾": "\\ge", "\\gt": ">",
    "\\neq": "\\ne", "≠": "\\ne", "∼": "\\sim", "≈": "\\approx", "\\simeq": "\\approx",
    "\\doteq": "\\approx", "≡": "\\equiv", "∈": "\\in", "\\coloneqq": ":=", "≔": ":=",
    "\\eqqcolon": "=:", "\\triangleq": ":=", "\\dfrac": "\\frac", "\\tfrac": "\\frac",
    "\\cfrac": "\\frac", "\\dbinom": "\\binom", "\\tbinom": "\\binom", "\\times": "\\cdot",
    "·": "\\cdot", "⋅": "\\cdot", "×": "\\cdot", "−": "-", "–": "-", "±": "\\pm", "∓": "\\mp",
    "\\cdots": "\\dots", "\\ldots": "\\dots", "\\dotsb": "\\dots", "\\dotsc": "\\dots",
    "\\dotsm": "\\dots", "\\dotso": "\\dots", "\\hdots": "\\dots", "…": "\\dots", "⋯": "\\dots",
    "∞": "\\infty", "∑": "\\sum", "∏": "\\prod", "∮": "\\oint", "√": "\\sqrt", "′": "'",
    "\\lbrack": "[", "\\rbrack": "]", "\\lbrace": "\\{", "\\rbrace": "\\}", "\\vert": "|",
    "\\lvert": "|", "\\rvert": "|", "\\qquad": "\\quad", "\\cr": "\\\\", "\\sb": "_", "\\sp": "^",
    "\\Leftrightarrow": "\\iff", "\\Longleftrightarrow": "\\iff", "\\Rightarrow": "\\implies",
    "\\Longrightarrow": "\\implies", "\\rightarrow": "\\to", "→": "\\to",
}  # fmt: skip
_SCRIPTS = {
    **{char: ("^", plain) for char, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱ", "0123456789+-ni", strict=True)},
    **{
        char: ("_", plain)
        for char, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖ", "0123456789+-nijk", strict=True)
    },
}
_LETTER = re.compile(
    rf"(?:(?:{'|'.join(map(re.escape, _FONTS + _ACCENTS))})\{{)*(\\?[A-Za-z]+)\}}*"
)


def is_letter(text: str) -> bool:
    match = _LETTER.fullmatch(text)
    return match is not None and (len(match[1]) == 1 or match[1] in GREEK)


def words_of(text: str) -> str | None:
    """The words of a \\text token."""
    return text[6:-1] if text.startswith("\\text{") else None


def clean(tokens: list[Token]) -> list[Token]:
    """
    >>> from kernelproof.latex.tokens import Source, tokenize
    >>> spell(clean(tokenize(Source("", r"\\left( z² \\, \\right) \\leq 1"))))
    '(z^{2})\\\\le1'
    """
    stream, found = Expander(tokens), list[Token]()
    while (first := stream.raw()) is not None:
        text = _SYNONYMS.get(first.text, first.text)
        if text in _IGNORED or (text.isspace() or text in "\u200b\ufeff"):
            continue
        if text[0] == "\\":
            text = _command(text, first, stream)
        elif text == ":" and stream.accept("="):
            text = ":="
        elif text == "=" and stream.accept(":"):
            text = "=:"
        elif text == "." and stream.accept("."):
            text = "\\dots"
            stream.accept(".")
        elif text in _SCRIPTS:
            _unicode_script(first, stream)
            continue
        elif not text.isascii():
            name = unicodedata.name(text, "").replace("LAMDA", "LAMBDA").split()
            greek = name[-1].title() if "CAPITAL" in name else "".join(name[-1:]).lower()
            text = f"\\{greek}" if name[:1] == ["GREEK"] and f"\\{greek}" in GREEK else text
        if text:
            last = stream.last or first
            same = text == first.text and last is first
            found.append(first if same else first._replace(text=text, end=max(first.end, last.end)))
    return found


def _command(text: str, first: Token, stream: Expander) -> str:
    """The one symbol that a command makes with its arguments, or "" if it makes none."""
    if _SIZE.fullmatch(text):
        stream.skip_spaces()
        delimiter = stream.raw()
        shown = delimiter.text if delimiter else "."
        return "\\invisible bracket" if shown == "." else _SYNONYMS.get(shown, shown)
    if text in _DROPPED_WITH_ARGUMENT or text == "\\hspace":
        stream.accept("*")
        stream.argument()
        return "\\quad" if text == "\\hspace" else ""
    if text == "\\\\":
        if stream.peek() == "*":
            stream.raw()
        if stream.peek() == "[":
            inside = stream.optional() or []
            if not re.fullmatch(r"[-\d. ]*(pt|ex|em|mm|cm|in|\\[a-z]+)", spell(inside)):
                closer = stream.last or first
                stream.push([first._replace(text="[", start=first.end), *inside, closer])
                stream.last = first
        return text
    if text in _FONTS or text in _ACCENTS:
        return f"{text}{{{spell(clean(stream.argument()))}}}"
    if text in _TEXTS or text == "\\intertext":
        return _text(first, stream)
    if text in ("\\mathrm", "\\mathit", "\\operatorname", "\\rm"):
        stream.accept("*")
        word = spell(stream.argument()).strip()
        if f"\\{word}" in FUNCTIONS or len(word) == 1:
            return word if len(word) == 1 else f"\\{word}"
        return f"\\text{{{word}}}" if text != "\\operatorname" else f"\\operatorname{{{word}}}"
    return text


def _text(first: Token, stream: Expander) -> str:
    """Words become one token. Mathematics among them, as in \\text{for $n>0$}, stays so."""
    inside = stream.argument()
    texts = [token.text for token in inside]
    if "$" in texts and "$" in texts[texts.index("$") + 1 :]:
        opening = texts.index("$")
        closing = texts.index("$", opening + 1)
        rest = [first._replace(text=t) for t in ("\\text", "{", *texts[closing + 1 :], "}")]
        stream.push(inside[opening + 1 : closing] + rest)
        inside = inside[:opening]
    words = " ".join(spell(inside).replace("\\ ", " ").replace("~", " ").split())
    return words if words in ("", ",", ".", ";") else f"\\text{{{words}}}"


def _unicode_script(first: Token, stream: Expander) -> None:
    mark, run = _SCRIPTS[first.text][0], [first]
    while _SCRIPTS.get(stream.peek(), ("",))[0] == mark and (token := stream.raw()):
        run.append(token)
    inside = [token._replace(text=_SCRIPTS[token.text][1]) for token in run]
    edge = [first._replace(text=mark), first._replace(text="{")]
    stream.push([*edge, *inside, run[-1]._replace(text="}")])
