"""A path model: steps, patterns and bounds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from kernelproof.errors import InputError
from kernelproof.models.conditions import Condition, Kind, is_between
from kernelproof.models.variables import HEIGHT, LENGTH, LEVEL

MAX_STEP = 1000
# y names the generating function, and n the index of its recurrence.
_TAKEN = (LENGTH, LEVEL, "y", "n")
_STEP = re.compile(
    r"(?P<name>[^=]*)=(?:(?P<length>[+-]?\d{1,9}),)?"
    r"(?:(?P<rise>[+-]?\d{1,9})(?P<family>\.\.\.?)?|to0)(?::(?P<marker>.*))?",
    re.ASCII,
)
_CONDITION = re.compile(
    r"level(?:(?P<sign>[<>]?=)|%(?P<modulus>\d{1,9})=)(?P<value>[+-]?\d{1,9})", re.ASCII
)
# Where a catastrophe may start.
ABOVE_AXIS = Condition(low=1)


class ModelError(InputError):
    """A senseless model. `setting` names the flag at fault, without its dashes."""

    def __init__(self, setting: str, cause: str) -> None:
        super().__init__(f"--{setting}: {cause}")
        self.setting, self.cause = setting, cause


@dataclass(frozen=True)
class Step:
    """One step. A family also has every rise further from 0 than `rise`.

    A catastrophe is the family that falls by 1 or more, and must end at level 0.
    """

    name: str
    rise: int
    length: int = 1
    marker: str | None = None
    family: bool = False
    is_catastrophe: bool = False

    def __str__(self) -> str:
        length = "" if self.length == 1 else f"{self.length},"
        marker = f":{self.marker.lstrip('_')}" if self.marker else ""
        rise = "to0" if self.is_catastrophe else f"{self.rise}{'..' if self.family else ''}"
        return f"{self.name}={length}{rise}{marker}"

    def slides(self, direction: int) -> bool:
        """Say whether it may go any distance upwards (1) or downwards (-1)."""
        return self.family and not self.is_catastrophe and self.rise * direction > 0


class LevelRule(NamedTuple):
    """A word that is marked, or with no marker forbidden, where it starts at certain levels."""

    word: str
    condition: Condition
    marker: str | None = None


@dataclass(frozen=True)
class PathModel:
    """Paths from level 0. None stands for no floor, no ceiling, any end and any last step."""

    steps: tuple[Step, ...]
    forbid: tuple[str, ...] = ()
    marks: tuple[tuple[str, str], ...] = ()
    start_after: str = ""
    floor: int | None = 0
    ceiling: int | None = None
    end: int | None = 0
    last: str | None = None
    # Further levels at which a path may end.
    also: tuple[int, ...] = ()
    level_rules: tuple[LevelRule, ...] = ()
    # The marker that counts the sum of the levels that the steps reach.
    area: str | None = None
    # Whether the ceiling is the symbol h. Then `ceiling` is None.
    is_strip_in_h: bool = False

    def __post_init__(self) -> None:
        names = [step.name for step in self.steps]
        if not names:
            raise ModelError("step", "a model needs at least one step, such as U=1")
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise ModelError("step", f"two steps are named {twice[0]}")
        words = [("forbid", word) for word in self.forbid] + [("mark", w) for w, _ in self.marks]
        words += [("mark" if rule.marker else "forbid", rule.word) for rule in self.level_rules]
        for setting, word in [*words, ("last", self.last)]:
            if word == "":
                raise ModelError(setting, "the word is empty")
        for setting, word in [*words, ("start-after", self.start_after), ("last", self.last or "")]:
            if unknown := [letter for letter in word if letter not in names]:
                raise ModelError(
                    setting, f"{word!r} has {unknown[0]!r}, but the steps are {', '.join(names)}"
                )
        if self.floor is not None and self.ceiling is not None and self.floor > self.ceiling:
            raise ModelError("floor", f"{self.floor} lies above the --ceiling {self.ceiling}")
        self._check_families()
        if self.area in self._counting_markers:
            raise ModelError("area", f"{self.area.lstrip('_')} marks something else already")
        if self.is_strip_in_h and HEIGHT in self.markers:
            raise ModelError("ceiling", f"{HEIGHT} is a marker already")
        if self.is_strip_in_h and self.area:
            raise ModelError("area", f"it needs a number as the ceiling, and not {HEIGHT}")

    def require_numeric_ceiling(self) -> None:
        if self.is_strip_in_h:
            raise ModelError("ceiling", f"only `solve` takes the symbol {HEIGHT}; give a number")

    def _check_families(self) -> None:
        rises, falls = self.slides(1), self.slides(-1)
        may_end = falls or self.has_catastrophes or self.end is None
        open_above = rises and self.ceiling is None and not self.is_strip_in_h and may_end
        if open_above or (falls and self.floor is None and (rises or self.end is None)):
            bound = "--ceiling" if open_above else "--floor"
            raise ModelError(
                "step", f"this family allows infinitely many paths of one length; set a {bound}"
            )

    def slides(self, direction: int) -> bool:
        return any(step.slides(direction) for step in self.steps)

    @property
    def has_catastrophes(self) -> bool:
        return any(step.is_catastrophe for step in self.steps)

    @cached_property
    def conditions(self) -> Kind:
        """All by which the rules tell one level from another."""
        implied = [ABOVE_AXIS] if self.has_catastrophes else []
        return frozenset([*implied, *(rule.condition for rule in self.level_rules)])

    def kind_of(self, level: int) -> Kind:
        return frozenset(condition for condition in self.conditions if condition.holds(level))

    @property
    def _counting_markers(self) -> set[str]:
        named = [step.marker for step in self.steps] + [marker for _, marker in self.marks]
        named += [rule.marker for rule in self.level_rules]
        return {marker for marker in named if marker}

    @cached_property
    def markers(self) -> tuple[str, ...]:
        return tuple(sorted({*self._counting_markers, *([self.area] if self.area else [])}))

    @property
    def patterns(self) -> list[str]:
        """The words that are forbidden or marked."""
        return [*self.forbid, *(w for w, _ in self.marks), *(r.word for r in self.level_rules)]

    @property
    def ends(self) -> tuple[int, ...]:
        """The levels at which a path may end, or none if it may end anywhere."""
        return () if self.end is None else (self.end, *self.also)

    def allows(self, level: int) -> bool:
        return is_between(level, self.floor, self.ceiling)


def parse_step(text: str, *, own_u: bool = False) -> Step:
    """Read NAME=[LENGTH,]RISE[..][:MARKER], where RISE may be "to0".

    >>> parse_step("H=2,0:w")
    Step(name='H', rise=0, length=2, marker='w', family=False, is_catastrophe=False)
    """
    match = _STEP.fullmatch("".join(text.replace("−", "-").split()))
    if not match:
        raise ModelError("step", f"{text!r} is not NAME=[LENGTH,]RISE[:MARKER], such as U=1")
    if not re.fullmatch("[A-Za-z]", match["name"]):
        raise ModelError("step", f"in {text!r}, the name must be one letter, A to Z or a to z")
    length, rise = int(match["length"] or 1), int(match["rise"] or -1)
    if length < 1:
        raise ModelError("step", f"{text!r} has length {length}; the least is 1")
    if max(length, abs(rise)) > MAX_STEP:
        raise ModelError("step", f"in {text!r}, the limit for length and rise is {MAX_STEP}")
    if match["family"] and rise == 0:
        raise ModelError("step", f"the family {text!r} must start at a rise other than 0")
    marker = None if match["marker"] is None else marker_named("step", match["marker"], own_u)
    to_axis = match["rise"] is None
    return Step(match["name"], rise, length, marker, to_axis or bool(match["family"]), to_axis)


def _parse_mark(text: str, own_u: bool) -> tuple[str, str]:
    word, colon, marker = text.partition(":")
    if not colon:
        raise ModelError("mark", f"{text!r} is not WORD:MARKER, such as UD:w")
    return word.strip(), marker_named("mark", marker.strip(), own_u)


def _parse_level_rule(text: str, marker: str | None) -> LevelRule:
    """Read WORD@CONDITION."""
    setting, (word, _, condition) = "mark" if marker else "forbid", text.partition("@")
    match = _CONDITION.fullmatch("".join(condition.replace("−", "-").split()))
    if not match:
        forms = "level=0, level>=2, level<=1 or level%2=1"
        raise ModelError(setting, f"in {text!r}, the condition must be like {forms}")
    value = int(match["value"])
    if match["sign"]:
        low, high = (None if match["sign"] == other else value for other in ("<=", ">="))
        return LevelRule(word.strip(), Condition(low, high), marker)
    if not 0 <= value < (modulus := int(match["modulus"])):
        raise ModelError(setting, f"in {text!r}, no level leaves {value} modulo {modulus}")
    return LevelRule(word.strip(), Condition(modulus=modulus, residue=value), marker)


def marker_named(setting: str, name: str, own_u: bool) -> str:
    if own_u and name == LEVEL:
        return f"_{LEVEL}"
    taken = [letter for letter in _TAKEN if not (own_u and letter == LEVEL)]
    # Longer names, and some capitals, mean something else to whoever reads our JSON with SymPy.
    if not re.fullmatch("[a-z][0-9]*|[ABDFGHJKLMPRTUVWXYZ]", name) or name in taken:
        raise ModelError(
            setting,
            f"{name!r} cannot be a marker; take a small letter other than {', '.join(taken)}, "
            "with digits after it if you like",
        )
    return name


def parse_model(
    steps: Iterable[str],
    *,
    forbid: Iterable[str] = (),
    mark: Iterable[str] = (),
    start_after: str = "",
    floor: int | str | None = 0,
    ceiling: int | str | None = None,
    end: int | str | None = 0,
    last: str | None = None,
    area: str | None = None,
    own_u: bool = False,
) -> PathModel:
    """Build a model from the words of the command line or of a spec.

    With `own_u`, a marker may be called u. It is kept apart from the level's variable as _u.
    """
    first, also = parse_ends(end)
    parsed = tuple(parse_step(step, own_u=own_u) for step in steps)
    patterns = [*((word, None) for word in forbid), *(_parse_mark(text, own_u) for text in mark)]
    plain = [(word, marker) for word, marker in patterns if "@" not in word]
    rules = (_parse_level_rule(word, marker) for word, marker in patterns if "@" in word)
    return PathModel(
        parsed,
        tuple(word for word, marker in plain if marker is None),
        tuple(dict.fromkeys((word, marker) for word, marker in plain if marker)),
        start_after,
        _level("floor", floor, "none"),
        None if ceiling == HEIGHT else _level("ceiling", ceiling, "none", HEIGHT),
        first,
        last,
        also,
        tuple(dict.fromkeys(rules)),
        None if area is None else marker_named("area", area, own_u),
        ceiling == HEIGHT,
    )


def parse_ends(value: int | str | None) -> tuple[int | None, tuple[int, ...]]:
    """Read "any", one level, or several with commas between them: the first, and the others."""
    parts = [part.strip() for part in value.split(",")] if isinstance(value, str) else [value]
    levels = [_level("end", part, "any") for part in parts]
    first, *also = [None] if None in levels else dict.fromkeys(levels)
    return first, tuple(level for level in also if level is not None)


def _level(setting: str, value: int | str | None, absent: str, *others: str) -> int | None:
    if value is None or value == absent:
        return None
    if not re.fullmatch(r"[+-]?[0-9]{1,9}", str(value)):
        words = " nor ".join(map(repr, (absent, *others)))
        raise ModelError(setting, f"{value!r} is neither a whole number nor {words}")
    return int(value)
