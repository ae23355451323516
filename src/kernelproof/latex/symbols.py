"""The symbols that we know, each under one spelling."""

import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")


def commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def for_commands(names: str, value: T) -> dict[str, T]:
    return dict.fromkeys(commands(names), value)


DISPLAYS = frozenset(
    name + star
    for name in (
        *("equation", "align", "gather", "multline", "eqnarray", "alignat", "flalign", "empheq"),
        *("displaymath", "dmath", "xalignat", "IEEEeqnarray", "numcases", "subnumcases"),
        *("subeqnarray", "xxalignat", "dseries", "darray"),
    )
    for star in ("", "*")
)
GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta "
    "Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"
)
FUNCTIONS = commands(
    "log ln exp sin cos tan cot sec csc sinh cosh tanh coth arctan arcsin arccos"
) | {f"\\operatorname{{{name}}}" for name in ("sech", "arcsinh", "arctanh")}
MATRIX_FUNCTIONS = ("\\det", "\\operatorname{tr}", "\\operatorname{Tr}")
# These take a list in brackets.
LISTED_FUNCTIONS = commands("max min gcd") | {"\\operatorname{lcm}"}
SIGNS = ("+", "-", "\\pm", "\\mp")
BRACKETS = {"(": ")", "[": "]", "\\{": "\\}", "\\lfloor": "\\rfloor", "\\lceil": "\\rceil"}
# Pairs that enclose a formula, and are never mere grouping.
FENCES = {"\\lvert": "\\rvert", "\\langle": "\\rangle", "\\left.": "\\right|"}
OPENERS = frozenset(("{", *BRACKETS, *FENCES))
CLOSERS = frozenset(("}", *BRACKETS.values(), *FENCES.values()))
COMPARISONS = frozenset(("<", ">", "\\le", "\\ge", "\\ne"))
# The relations that can restrict a formula beside them.
RESTRICTIONS = COMPARISONS | commands("in notin to subset subseteq supset supseteq nmid")
RELATIONS = (
    RESTRICTIONS
    | {"=", ":=", "=:", "\\not\\equiv"}
    | commands(
        "sim approx equiv cong propto asymp ll gg mapsto leftarrow leftrightarrow vdash prec "
        "preceq succ succeq perp subsetneq ni lesssim gtrsim"
    )
)
# They join two statements, so each side of one is a formula of its own.
CONNECTIVES = commands("iff implies impliedby")
OPERATIONS = frozenset("*") | commands(
    "cup cap setminus circ star bullet oplus otimes odot uplus sqcup land lor bmod div triangle "
    "ominus boxplus boxminus boxtimes diamond"
)
# As a script, these only tell one name from another.
LABELS = frozenset("+-*") | commands(
    "circ star bullet oplus ominus otimes odot diamond triangle square dagger sharp flat "
    "uparrow downarrow nearrow searrow"
)
INFIXES = commands("over choose atop brace brack")
LIMITS = commands("lim limsup liminf")
INTEGRALS = commands("int iint iiint oint")
RANGED = commands(
    "sum prod coprod bigcup bigcap bigsqcup biguplus bigoplus bigotimes bigvee bigwedge"
)
# Symbols that may stand where a letter does, and have no value for us.
OPAQUE = frozenset(("\\#",)) | commands(
    "emptyset partial nabla det max min sup inf gcd deg dim ker arg Pr Re Im lg exists forall neg "
    "top bot dagger diagup diagdown vdots ddots aleph square uparrow downarrow nearrow searrow "
    "sharp flat"
)
FONTS = commands("mathcal mathbb mathbf mathfrak mathsf mathscr mathtt boldsymbol")
ACCENTS = commands("hat bar tilde widehat widetilde overline vec check breve")
# The font of a name that is no letter: a command that we do not know, or a drawing.
FOREIGN = "\\mathnormal"
# A dot may be a derivative, and a line below marks a falling factorial, so neither makes a name.
MARKS = commands("underline dot ddot overrightarrow")

_SYNONYMS = {
    "\\leq": "\\le", "\\leqslant": "\\le", "\\lt": "<", "\\leqq": "\\le", "\\geq": "\\ge",
    "\\geqslant": "\\ge", "\\gt": ">", "\\geqq": "\\ge", "\\neq": "\\ne", "\\simeq": "\\approx",
    "\\doteq": "\\approx", "\\coloneqq": ":=", "\\coloneq": ":=", "\\eqqcolon": "=:",
    "\\triangleq": ":=", "\\colon": ":", "\\dfrac": "\\frac", "\\tfrac": "\\frac",
    "\\cfrac": "\\frac", "\\nicefrac": "\\frac", "\\sfrac": "\\frac", "\\dbinom": "\\binom",
    "\\tbinom": "\\binom", "\\times": "\\cdot", "\\cdots": "\\dots", "\\ldots": "\\dots",
    "\\dotsb": "\\dots", "\\dotsc": "\\dots", "\\dotsm": "\\dots", "\\dotso": "\\dots",
    "\\dotsi": "\\dots", "\\hdots": "\\dots", "\\varnothing": "\\emptyset", "\\lbrack": "[",
    "\\rbrack": "]", "\\lbrace": "\\{", "\\rbrace": "\\}", "\\vert": "|", "\\qquad": "\\quad",
    "\\cr": "\\\\", "\\tabularnewline": "\\\\", "\\sb": "_", "\\sp": "^",
    "\\Leftrightarrow": "\\iff", "\\Longleftrightarrow": "\\iff", "\\Rightarrow": "\\implies",
    "\\Longrightarrow": "\\implies", "\\Leftarrow": "\\impliedby", "\\Longleftarrow": "\\impliedby",
    "\\rightarrow": "\\to", "\\longrightarrow": "\\to", "\\longmapsto": "\\mapsto",
    "\\gets": "\\leftarrow", "\\ast": "*", "\\wedge": "\\land", "\\vee": "\\lor",
    "\\backslash": "\\setminus", "\\smallsetminus": "\\setminus", "\\lnot": "\\neg",
    "\\bm": "\\boldsymbol", "\\pmb": "\\boldsymbol", "\\mathds": "\\mathbb",
    "\\mathbbm": "\\mathbb", "\\Bbb": "\\mathbb", "\\|": "|", "\\Vert": "|", "\\lVert": "\\lvert",
    "\\rVert": "\\rvert", "\\overset": "\\stackrel", "\\mod": "\\pmod", "\\slash": "/",
    "\\lparen": "(", "\\rparen": ")", "\\mfrac": "\\frac", "\\mbinom": "\\binom",
    "\\texttimes": "\\cdot", "\\textperiodcentered": "\\cdot", "\\textminus": "-",
    "\\textendash": "-", "\\textellipsis": "\\dots", "\\textmu": "\\mu", "\\textdiv": "\\div",
    "\\textquoteright": "'", "\\textpm": "\\pm",
}  # fmt: skip
# Pasted characters that pylatexenc spells as text, or as a variant of the letter.
_PASTED = {"ε": "\\epsilon", "φ": "\\phi", "√": "\\sqrt", "→": "\\to"}

_SYMBOLS = frozenset(_SYNONYMS.values()).union(
    *(SIGNS, OPENERS, CLOSERS, RELATIONS, OPERATIONS, INTEGRALS, RANGED, OPAQUE),
    commands("infty sqrt mid"),
)
_LETTER = re.compile(
    rf"(?:(?:{'|'.join(map(re.escape, sorted(FONTS | ACCENTS)))})\{{)*(\\?[A-Za-z]+)\}}*"
)
_FOREIGN_NAME = re.compile(rf"{re.escape(FOREIGN)}\{{[A-Za-z]+[0-9]*\}}")


def spelling(text: str) -> str:
    """Return our one spelling of a token, which may be a pasted character.

    >>> spelling("\\\\leqslant") == spelling("≤") == "\\\\le"
    True
    """
    return _SYNONYMS.get(text, text) if text.isascii() else _pasted(text)


@lru_cache(maxsize=1 << 10)
def _pasted(text: str) -> str:
    from pylatexenc.latexencode import unicode_to_latex

    if len(text) > 1:
        return text
    if unicodedata.name(text, "").startswith("MATHEMATICAL ITALIC"):
        return spelling(unicodedata.normalize("NFKC", text))
    latex = _PASTED.get(text) or unicode_to_latex(
        text, replacement_latex_protection="none", unknown_char_warning=False
    )
    if latex.startswith("\\ensuremath{"):
        latex = latex[12:-1]
    latex = _SYNONYMS.get(latex, latex)
    return latex if latex in _SYMBOLS or (latex[0] == "\\" and is_letter(latex)) else text


def is_letter(text: str) -> bool:
    if len(text) == 1:
        return text.isascii() and text.isalpha()
    match = _LETTER.fullmatch(text)
    if match is None:
        return _FOREIGN_NAME.fullmatch(text) is not None
    return len(match[1]) == 1 or match[1] in GREEK


def is_symbol(text: str) -> bool:
    """Tell whether it is a command of mathematics, which never expands to plain characters."""
    text = spelling(text)
    return text in _SYMBOLS or text in GREEK | FUNCTIONS | FONTS | ACCENTS


def is_label(text: str) -> bool:
    """Tell whether it is one of the LABELS, or a run of them."""
    return bool(text) and LABELS.issuperset(re.findall(r"\\[A-Za-z]+|.", text))


def is_digit(text: str) -> bool:
    return len(text) == 1 and "0" <= text <= "9"


def words_of(text: str) -> str | None:
    """Return the words of a \\text token."""
    return text[6:-1] if text.startswith("\\text{") else None


def operator_of(text: str) -> str | None:
    """Return the name in an \\operatorname token."""
    return text[14:-1] if text.startswith("\\operatorname{") else None


def plain_words(text: str) -> str:
    """Make words safe to print in any formula."""
    return " ".join(re.sub(r"[^A-Za-z0-9 ]", "?", text).split()) or "?"
