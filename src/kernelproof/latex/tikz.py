"""Read the plain TikZ of a figure: lines between coordinates, their colours and arrow tips."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.latex.tokens import PAR, Token, spell

MAX_COMMANDS = 20_000

Point: TypeAlias = tuple[Fraction, Fraction]

_COLOUR = re.compile(
    r"(?:(?:color|draw|fill)=)?(black|gr[ae]y|darkgray|lightgray|red|pink|blue|cyan|green|orange"
    r"|magenta|violet|purple|brown|teal|olive|lime|yellow)(?:![\w!]+)?"
)
_TIP = r"(?:|[<>]|stealth|latex|to|Stealth|Latex)"
_ARROW = re.compile(rf"({_TIP})-({_TIP})")
# Options that change how a line looks, and not where it runs.
_LOOKS = re.compile(
    r"|(?:ultra |very |semi)?(?:thick|thin)|(?:densely |loosely )?(?:dashed|dotted)|solid"
    r"|(?:[xy]?scale|line width|shorten ?[<>])=[\d.]+[a-z]*|(?:out|in|looseness)=-?[\d.]+"
    r"|bend (?:left|right)(?:=\d+)?|(?:line cap|line join|baseline|>)=.*|rounded corners"
)
_OPERATION = re.compile(
    r"\s*(?:(?P<relative>\+\+)?\((?P<x>[^(),]*),(?P<y>[^(),]*)\)|(?P<line>--|to\b)"
    r"|\[(?P<options>[^\[\]]*)\]|(?P<dot>circle)\s*(?:\([^()]*\)|\[[^\[\]]*\])"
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


@dataclass(frozen=True)
class Picture:
    segments: tuple[Segment, ...]
    dots: tuple[Point, ...]


def has_arrows(tokens: list[Token]) -> bool:
    options = (
        o for group in re.findall(r"\[([^\[\]]*)\]", spell(tokens)) for o in group.split(",")
    )
    return any(_ARROW.fullmatch(option.strip()) and option.strip() != "-" for option in options)


def read_pictures(tokens: list[Token]) -> list[Picture]:
    """Raises UnsupportedError at the first thing that is more than plain TikZ."""
    text = spell(token._replace(text=" ") if token.text == PAR else token for token in tokens)
    return [_picture(body) for body in text.split("\\begin{tikzpicture}")[1:]]


def _picture(body: str) -> Picture:
    outer = ""
    if options := re.match(r"\s*\[([^\[\]]*)\]", body):
        outer, body = options[1], body[options.end() :]
    segments, dots = list[Segment](), list[Point]()
    for count, command in enumerate(_commands(body, 0)):
        if count > MAX_COMMANDS:
            raise LimitError(f"a picture has more than {MAX_COMMANDS} commands")
        if not (head := re.match(r"\\(draw|fill|filldraw)\b", command)):
            raise UnsupportedError(f"we cannot read the TikZ {command[:30]!r}")
        _path(command[head.end() :].rstrip(), outer, head[1] != "fill", segments, dots)
    return Picture(tuple(segments), tuple(dots))


def _commands(text: str, depth: int) -> Iterator[str]:
    while text := text.lstrip("; "):
        if not (loop := _LOOP.match(text)):
            end = _closing(text, ";")
            yield text[:end]
            text = text[end + 1 :]
            continue
        text = text[loop.end() :]
        braced = text.startswith("{")
        end = _closing(text[braced:], "}" if braced else ";") + braced
        values = _values(loop[2])
        if depth > 3 or len(values) ** (depth + 1) > 50 * MAX_COMMANDS:
            raise LimitError("the loops of a picture are nested too deeply")
        for value in values:
            body = re.sub(re.escape(loop[1]) + r"(?![A-Za-z])", str(value), text[braced:end])
            yield from _commands(body, depth + 1)
        text = text[end + 1 :]


def _closing(text: str, closer: str) -> int:
    depth = 0
    for i, char in enumerate(text):
        if char == closer and depth == 0:
            return i
        depth += (char == "{") - (char == "}")
    return len(text)


def _values(listing: str) -> list[Fraction]:
    values: list[Fraction] = []
    items = [item.strip() for item in listing.split(",")]
    for before, item in zip(["", *items], items, strict=False):
        if item == "...":
            continue
        value = _number(item)
        if before != "..." or not values:
            values.append(value)
            continue
        step = values[-1] - values[-2] if values[1:] else Fraction(1 if value > values[-1] else -1)
        if not step or (value - values[-1]) / step > MAX_COMMANDS:
            raise LimitError(f"a loop has more than {MAX_COMMANDS} rounds")
        values += [values[-1] + k * step for k in range(1, int((value - values[-1]) / step) + 1)]
    return values


def _number(text: str) -> Fraction:
    """Sums of products of signed decimal numbers, which is all that a loop's variable needs."""
    text, value = text.replace(" ", "").strip("{}"), Fraction(0)
    atom = r"[+-]*(?:\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})"
    if not re.fullmatch(rf"{atom}(?:(?:[*/]|(?=[+-])){atom})*", text):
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


def _path(text: str, outer: str, drawn: bool, segments: list[Segment], dots: list[Point]) -> None:
    options, lines = outer.split(","), list[tuple[Point, Point]]()
    here, joined, at = None, False, 0
    while at < len(text):
        if not (step := _OPERATION.match(text, at)):
            raise UnsupportedError(f"we cannot read the TikZ {text[at:].strip()[:30]!r}")
        at = step.end()
        if step["x"] is not None:
            x, y = here if here and step["relative"] else (0, 0)
            point = x + _number(step["x"]), y + _number(step["y"])
            lines += [(here, point)] if joined and here else []
            here, joined = point, False
        joined = joined or bool(step["line"])
        dots += [here] if step["dot"] and here else []
        options += (step["options"] or "").split(",")
    colour, backward, forward = "black", False, False
    for option in (
        " ".join(option.split()).replace(" =", "=").replace("= ", "=") for option in options
    ):
        if named := _COLOUR.fullmatch(option):
            colour = named[1]
        elif tips := _ARROW.fullmatch(option):
            if tips[1] == ">" or tips[2] == "<":
                raise UnsupportedError("we cannot read a reversed arrow tip")
            backward, forward = bool(tips[1]), bool(tips[2])
        elif not _LOOKS.fullmatch(option):
            raise UnsupportedError(f"we cannot read the TikZ option {option[:30]!r}")
    if lines and (not drawn or (len(lines) > 1 and (forward or backward))):
        raise UnsupportedError("we cannot read a filled area, or an arrow with a corner")
    segments += [Segment(start, end, colour, forward, backward) for start, end in lines]
