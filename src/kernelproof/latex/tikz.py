"""Read the plain TikZ of a figure: lines between coordinates, their colours and arrow tips."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.latex.surroundings import BESIDE, COLOURS
from kernelproof.latex.tokens import NESTING, PAR, Token, spell

MAX_COMMANDS = 20_000

Point: TypeAlias = tuple[Fraction, Fraction]

# A tint keeps its name only while it is plain to see, and a mixture has none.
_COLOUR = re.compile(rf"(?:(color|draw|fill)=)?({COLOURS})(?:!(?:[2-9]\d|100))?")
_TIP = r"(?:|[<>]|stealth|latex|to|Stealth|Latex)"
_ARROW = re.compile(rf"({_TIP})-({_TIP})")
# Options that change how a line looks, and not where it runs.
_LOOKS = re.compile(
    r"|(?:ultra |very |semi)?(?:thick|thin)|(?:densely |loosely )?(?:dashed|dotted)|solid"
    r"|(?:line width|shorten ?[<>])=[\d.]{1,9}(?:pt|mm)|(?:line cap|line join|baseline|>)=.*"
    r"|rounded corners"
)
_BENDS = re.compile(r"(?:out|in|looseness)=-?[\d.]+|bend (?:left|right)(?:=\d+)?")
# For a whole picture this changes nothing; for one path it moves that path.
_SCALE = re.compile(r"(?:[xy]?scale=|[xy]=)(?=[\d.]*[1-9])[\d.]+(?:cm|mm|pt|em|ex)?")
_RADIUS = re.compile(r"(?:radius=)?(?:0?\.[0-2]\d*(?:cm)?|\d(?:\.\d+)?pt|[0-2](?:\.\d+)?mm)")
_PLACEMENT = r"(?:\[(?:above|below|left|right|midway|anchor=|north|south|east|west|[ ,])*\])?"
_LABEL = rf"\s*{_PLACEMENT}\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}"
# Labels and a grid in the background are no part of what a picture claims.
_BACKGROUND = re.compile(
    rf"\\node\s*{_PLACEMENT}\s*at\s*\([^()]*\){_LABEL}\s*"
    r"|\\draw\s*(?:\[[^\[\]]*\]\s*)?\([^()]*\)\s*grid\s*\([^()]*\)\s*"
)
_OPERATION = re.compile(
    r"\s*(?:(?P<relative>\+\+)?\((?P<x>[^(),]*),(?P<y>[^(),]*)\)|(?P<line>--|to\b)"
    r"|\[(?P<options>[^\[\]]*)\]|circle\s*[(\[](?P<dot>[^()\[\]]*)[)\]]"
    r"|node\s*(?:\[[^\[\]]*\])?\s*\{(?:[^{}]|\{[^{}]*\})*\})"
)
_LOOP = re.compile(r"\\foreach\s*(\\[A-Za-z]+)\s*in\s*\{([^{}]*)\}\s*")


@dataclass(frozen=True)
class Segment:
    start: Point
    end: Point
    colour: str
    forward: bool
    backward: bool
    bent: bool = False


@dataclass(frozen=True)
class Picture:
    segments: tuple[Segment, ...]
    dots: tuple[Point, ...]


def has_arrows(tokens: list[Token]) -> bool:
    options = _options(",".join(re.findall(r"\[([^\[\]]*)\]", spell(tokens))))
    return any(_ARROW.fullmatch(option) and option != "-" for option in options)


def read_pictures(tokens: list[Token]) -> list[Picture]:
    """Read the pictures of a figure. More than plain TikZ raises UnsupportedError."""
    if beside := next((token.text for token in tokens if token.text.startswith(BESIDE)), None):
        raise UnsupportedError(f"{beside.removeprefix(BESIDE)}may change what the pictures show")
    text = spell(token._replace(text=" ") if token.text == PAR else token for token in tokens)
    budget = iter(range(MAX_COMMANDS))
    return [_picture(body, budget) for body in text.split("\\begin{tikzpicture}")[1:]]


def _picture(body: str, budget: Iterator[int]) -> Picture:
    outer = ""
    if options := re.match(r"\s*\[([^\[\]]*)\]", body):
        outer, body = options[1], body[options.end() :]
    segments, dots = list[Segment](), list[Point]()
    for command in _commands(body, 0, budget):
        if _BACKGROUND.fullmatch(command):
            continue
        if not (head := re.match(r"\\(draw|fill|filldraw)\b", command)):
            raise UnsupportedError(f"we cannot read the TikZ {command[:30]!r}")
        _path(command[head.end() :].rstrip(), outer, head[1], segments, dots)
    return Picture(tuple(segments), tuple(dots))


def _commands(text: str, depth: int, budget: Iterator[int]) -> Iterator[str]:
    _spend(budget)
    while text := text.lstrip("; "):
        _spend(budget)
        if not (loop := _LOOP.match(text)):
            end = _closing(text, ";")
            yield text[:end]
            text = text[end + 1 :]
            continue
        text = text[loop.end() :]
        closer = "}" if text.startswith("{") else ";"
        text = text.removeprefix("{")
        end = _closing(text, closer)
        values = _values(loop[2])
        if depth > 3:
            raise LimitError("the loops of a picture are nested too deeply")
        for value in values:
            body = re.sub(re.escape(loop[1]) + r"(?![A-Za-z])", _decimal(value), text[:end])
            yield from _commands(body, depth + 1, budget)
        text = text[end + 1 :]


def _spend(budget: Iterator[int]) -> None:
    if next(budget, None) is None:
        raise LimitError(f"a figure has more than {MAX_COMMANDS} commands and rounds of loops")


def _decimal(value: Fraction) -> str:
    """As TikZ puts a loop's value into the text, which 1/2 would not survive after a slash."""
    if 10**9 % value.denominator:
        raise UnsupportedError("a loop's value is not a decimal number")
    units, rest = divmod(int(abs(value) * 10**9), 10**9)
    return f"{'-' if value < 0 else ''}{units}.{rest:09}".rstrip("0").rstrip(".")


def _closing(text: str, closer: str) -> int:
    depth = 0
    for i, char in enumerate(text):
        if char == closer and depth == 0:
            return i
        depth += NESTING.get(char, 0)
    return len(text)


def _values(listing: str) -> list[Fraction]:
    values: list[Fraction] = []
    items = [item.strip() for item in listing.split(",")]
    for before, item in zip(["", *items], items, strict=False):
        if item == "...":
            continue
        if not re.fullmatch(r"-?[\d.]+", item):
            raise UnsupportedError(f"we cannot read the loop over {item[:20]!r}")
        value = _number(item)
        if before != "..." or not values:
            values.append(value)
            continue
        step = values[-1] - values[-2] if values[1:] else Fraction(1 if value > values[-1] else -1)
        if not step or len(values) > MAX_COMMANDS or (value - values[-1]) / step > MAX_COMMANDS:
            raise LimitError(f"a loop has more than {MAX_COMMANDS} rounds")
        values += [values[-1] + k * step for k in range(1, int((value - values[-1]) / step) + 1)]
    return values


@lru_cache(maxsize=1024)
def _number(text: str) -> Fraction:
    """Sums of products of signed decimal numbers, which is all that a loop's variable needs."""
    text, value = text.replace(" ", "").strip("{}"), Fraction(0)
    atom = r"[+-]*(?:\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})"
    if len(text) > 200 or not re.fullmatch(rf"{atom}(?:(?:[*/]|(?=[+-])){atom})*", text):
        raise UnsupportedError(f"we cannot read the coordinate {text[:20]!r}")
    for term in re.finditer(rf"{atom}(?:[*/]{atom})*", text):
        product = Fraction(1)
        for operator, signs, digits in re.findall(r"([*/]?)([+-]*)([\d.]+)", term[0]):
            factor = Fraction(digits.rstrip(".")) * (-1) ** signs.count("-")
            if operator == "/" and not factor:
                raise UnsupportedError("a coordinate divides by zero")
            product = product / factor if operator == "/" else product * factor
        value += product
    return value


def _path(text: str, outer: str, command: str, segments: list[Segment], dots: list[Point]) -> None:
    options = [option for option in _options(outer) if not _SCALE.fullmatch(option)]
    lines, here, joined, at = list[tuple[Point, Point]](), None, False, 0
    while at < len(text):
        if not (step := _OPERATION.match(text, at)):
            raise UnsupportedError(f"we cannot read the TikZ {text[at:].strip()[:30]!r}")
        at = step.end()
        if step["x"] is not None:
            x, y = here if here and step["relative"] else (0, 0)
            point = x + _number(step["x"]), y + _number(step["y"])
            if joined and here:
                lines.append((here, point))
            here, joined = point, False
        joined = joined or bool(step["line"])
        if step["dot"] is not None and here:
            if not _RADIUS.fullmatch(step["dot"].replace(" ", "")):
                raise UnsupportedError("a circle is too large for a dot, and may be a loop")
            dots.append(here)
        options += _options(step["options"] or "")
    colour, forward, backward, bent = _style(options, bool(lines))
    if lines and (command != "draw" or (len(lines) > 1 and (forward or backward))):
        raise UnsupportedError("we cannot read a filled area, or an arrow with a corner")
    segments += [Segment(start, end, colour, forward, backward, bent) for start, end in lines]


def _options(text: str) -> list[str]:
    return [re.sub(r" ?= ?", "=", " ".join(option.split())) for option in text.split(",")]


def _style(options: list[str], has_lines: bool) -> tuple[str, bool, bool, bool]:
    """A line's colour, whether it has a tip at its end and at its start, and whether it bends."""
    colour, backward, forward, bent = "black", False, False, False
    for option in options:
        if (named := _COLOUR.fullmatch(option)) and not (has_lines and named[1] == "fill"):
            colour = named[2]
        elif tips := _ARROW.fullmatch(option):
            if tips[1] == ">" or tips[2] == "<":
                raise UnsupportedError("we cannot read a reversed arrow tip")
            backward, forward = bool(tips[1]), bool(tips[2])
        elif _BENDS.fullmatch(option):
            bent = True
        elif not _LOOKS.fullmatch(option):
            raise UnsupportedError(f"we cannot read the TikZ option {option[:30]!r}")
    return colour, forward, backward, bent
