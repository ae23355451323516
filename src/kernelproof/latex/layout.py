"""The commands that only lay a formula out: boxes, colours, lengths and grouped digits."""

import re
from functools import lru_cache

from kernelproof.latex.symbols import commands, for_commands
from kernelproof.latex.tokens import SPACE, Stream, Token, placed, spell

# Each command, with the arguments before its content: m is mandatory, o optional and s a star.
# The content of these is mathematics.
WRAPPERS = {
    **for_commands("boxed Aboxed ensuremath lefteqn eqalign hiderel mathmbox", ""),
    **for_commands("mathop mathrel mathbin mathord mathinner mathlarger mathsmaller medmath", ""),
    **for_commands("smash smashoperator shoveleft shoveright cramped tcboxmath tcbhighmath", "o"),
    **for_commands("mathclap mathllap mathrlap crampedclap crampedllap crampedrlap", "o"),
    **for_commands("textcolor mathcolor", "om"),
    "\\mathmakebox": "oo",
}
# The content of these is text, which may be one formula.
BOXES = {
    **for_commands("fbox clap llap rlap shadowbox doublebox ovalbox Ovalbox vcenter hl", ""),
    **for_commands("makebox framebox tcbox", "oo"),
    "\\adjustbox": "m",
    "\\colorbox": "om",
    "\\fcolorbox": "omom",
    "\\parbox": "ooom",
    "\\raisebox": "moo",
    "\\resizebox": "smm",
    "\\scalebox": "mo",
    **for_commands("begin{adjustbox} begin{minipage} begin{varwidth}", "ooom"),
}
# A frame can be seen, and so may hold a sum together.
FRAMES = commands(
    "boxed fbox framebox shadowbox doublebox ovalbox Ovalbox colorbox fcolorbox tcbox tcboxmath "
    "tcbhighmath hl"
)
# These print nothing that is part of the formula.
DROPPED = {
    **for_commands("label slabel tag vspace phantom vphantom hphantom index cline noalign", "sm"),
    **for_commands("displaybreak allowdisplaybreaks MoveEqLeft linebreak nolinebreak", "o"),
    **for_commands("pagebreak nopagebreak bigstrut", "o"),
    **for_commands("setlength addtolength settowidth setcounter addtocounter fontsize", "mm"),
    **for_commands("stepcounter refstepcounter mspace sisetup", "m"),
    **for_commands("IEEEyesnumber IEEEnonumber IEEEyessubnumber IEEEnosubnumber", "s"),
    **for_commands("color cellcolor rowcolor xmathstrut", "om"),
}

_FACTOR = r"[-+ ]*(?:\d+[.,]?\d*|[.,]\d+) ?"
_UNIT = r"(?:true ?)?(?:pt|pc|in|bp|cm|mm|dd|sp|ex|em|mu|fil+)"
_REGISTER = (
    r"\\(?:[a-z]+(?:skip|sep|width|height|indent|space|surround|shortfall|amount|unit|thickness)"
    r"|jot|paperslength|[hv]size|[hv]fuzz|overfullrule|emergencystretch|multlinegap|mathsurround)"
)
_LENGTH = rf"(?:{_FACTOR}{_UNIT}|(?:{_FACTOR}|[-+ ]*)(?:{_REGISTER}|\\z@|\\p@|\\fill)#)"
_GLUE = rf"{_LENGTH}(?: ?plus{_LENGTH})?(?: ?minus{_LENGTH})?"
_COUNT = re.compile(r"\\(?:[a-z]*penalty|delimiterfactor|tolerance|[hv]badness)")
_IS_REGISTER = re.compile(_REGISTER)
_THOUSANDS = re.compile(r"(?<![\d.^_])(?<!\{,\})[1-9]\d{0,2}(?:\{,\}\d{3})+(?!\d|\{,\})")
_OF_WHOLE_NUMBERS = commands("sum prod binom choose cdot")
_NUMBER = re.compile(r"([-+]?)(\d+(?:[.,]\d+)?|[.,]\d+)?(?:[eEdD]\+?(-?\d+))?")
_ONLY_LOOKS = re.compile(
    r"(?:\s*(?:group|math|text|detect|mode|color)[-a-z]*\s*(?:=(?:\{.*?\}|[^,])*)?,?)*"
)


def skip_arguments(stream: Stream, kinds: str) -> None:
    for kind in kinds:
        if kind == "m":
            stream.argument()
        elif kind == "o":
            stream.optional()
        else:
            stream.accept("*")


def skip_matching(stream: Stream, pattern: str) -> bool:
    """Take the tokens that come next if they fit the pattern, in which a # ends each command."""
    texts = (token.text for token in stream.pending[:-60:-1])
    found = re.match(f" *(?:{pattern})", "".join(text + "#" * (len(text) > 1) for text in texts))
    size = found.end() if found else 0
    while size > 0 and (token := stream.raw()) is not None:
        size -= len(token.text) + (len(token.text) > 1)
    return found is not None


def skip_glue(stream: Stream) -> bool:
    return skip_matching(stream, _GLUE)


def skip_width(stream: Stream) -> bool:
    return skip_matching(stream, rf"\[{_LENGTH}\]")


def skip_assignment(stream: Stream, command: str) -> bool:
    """Take the value, if the command is a parameter that is being set, as in \\jot=2pt."""
    value = _value_of(command)
    return value is not None and skip_matching(stream, value)


@lru_cache(maxsize=1 << 10)
def _value_of(command: str) -> str | None:
    if _COUNT.fullmatch(command):
        return r"=? ?-?\d+"
    return f"=?{_GLUE}" if _IS_REGISTER.fullmatch(command) else None


def grouped_number(stream: Stream, command: Token) -> list[Token] | None:
    """The number that siunitx's \\num prints, unless an option may round it."""
    options, written = spell(stream.optional() or []), stream.argument()
    tokens = [token for token in written if token.text not in (SPACE, "\\,", "~", "{", "}")]
    found = _NUMBER.fullmatch("".join(token.text for token in tokens))
    if not tokens or not found or not _ONLY_LOOKS.fullmatch(options):
        return None
    digits = [
        t._replace(text=".") if t.text == "," else t
        for t in tokens[: max(found.end(2), found.end(1))]
    ]
    if found[3] is None:
        return digits
    times = ["\\cdot"] * bool(found[2])
    return placed(command, digits, *times, "1", "0", "^", "{", *found[3], "}")


def without_thousands_commas(tokens: list[Token]) -> list[Token]:
    """Drop each {,} that parts thousands. One alone may be a decimal comma: 9/8=1{,}125."""
    text = "".join(token.text if len(token.text) == 1 else "\\" for token in tokens)
    if "{,}" not in text:
        return tokens
    others = {token.text for token in tokens if len(token.text) > 1 or token.text in "/<>."}
    counts = others <= _OF_WHOLE_NUMBERS and bool(others or {"^", "!"} & set(text))
    commas = {
        at
        for number in _THOUSANDS.finditer(text)
        if counts or number[0].count(",") > 1
        for at in range(*number.span())
        if not text[at].isdigit()
    }
    return [token for at, token in enumerate(tokens) if at not in commas]
