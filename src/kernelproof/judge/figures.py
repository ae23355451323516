"""Compare a figure with the model: exactly these paths, or exactly the automaton's edges."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.outcomes import Outcome
from kernelproof.latex.document import Block
from kernelproof.latex.tikz import Picture, Point, has_arrows, read_pictures
from kernelproof.meaning.parts import Region
from kernelproof.meaning.spec import FIGURES, ProseClaim
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.model import PathModel
from kernelproof.models.paths import PathSet, word
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import LevelSystem

MAX_DRAWN_LENGTH = 200
_PLAIN = ("black", "gray", "grey", "darkgray", "lightgray")

# A layer and a level, and the layer and level that a step leads to.
_Edge = tuple[str, int, str, int]


class _MismatchError(Exception):
    """The figure shows something that the model does not have."""


def figure_chains(region: Region) -> Iterator[Chain]:
    """A formula sheet has no figures, so here a prose claim that finds none is no error."""
    figures = [block for block in region.blocks if block.kind == "figure"]
    said: dict[Block, tuple[ProseClaim, bool]] = {}
    for prose in region.prose_claims(*FIGURES) if figures else ():
        fits = [b for b in figures if has_arrows(b.tokens) == (prose.form == "diagram")]
        chosen = prose.chosen(fits, f"figure of {prose.form}")
        said |= dict.fromkeys(chosen, (prose, len(chosen) > prose.count))
    for block in figures if region.part else ():
        outcome = Outcome("unchecked", "the spec does not say what it shows")
        if block in said:
            outcome = _judge(block, said[block][0], region)
            if outcome.is_fault and said[block][1]:
                outcome = Outcome("unchecked", "more figures fit than the spec speaks of; set nth")
        chain = Chain(block, region.id, region.scope, None, (), (), ())
        chain.claims.append(Claim(chain, 0, (block.start, block.end), outcome))
        yield chain


def _judge(block: Block, prose: ProseClaim, region: Region) -> Outcome:
    solved, compare = region.model_for(prose.table), _paths if prose.form == "paths" else _diagram
    try:
        return Outcome("proved", compare(read_pictures(block.tokens), prose.table, solved))
    except UnsupportedError as obstacle:
        return Outcome("unchecked", str(obstacle))
    except _MismatchError as mismatch:
        return Outcome("refuted", str(mismatch))


def step_colours(table: Table, model: PathModel) -> dict[str, tuple[str, ...]]:
    colours = table.table("colours")
    colours.allow(*(step.name for step in model.steps))
    return {step.name: tuple(colours.strings(step.name)) or _PLAIN for step in model.steps}


def step_vectors(table: Table, model: PathModel) -> dict[str, tuple[int, int]]:
    drawn = table.table("drawn")
    drawn.allow(*(step.name for step in model.steps))
    vectors = {}
    for step in model.steps:
        vector = drawn.get(step.name, list) or [step.length, step.rise]
        if len(vector) != 2 or not all(type(c) is int for c in vector) or not any(vector):
            raise drawn.error(step.name, "must be two whole numbers, such as [-1, -1]")
        vectors[step.name] = vector[0], vector[1]
    return vectors


def _paths(pictures: list[Picture], table: Table, solved: SolvedModel) -> str:
    end = None if table.data.get("end") == "any" else table.get("end", int) or 0
    model, length = replace(solved.model, end=end), table.require("length", int)
    if not 0 <= length <= MAX_DRAWN_LENGTH:
        raise table.error("length", f"must lie between 0 and {MAX_DRAWN_LENGTH}")
    if any(step.family for step in model.steps):
        raise UnsupportedError("we cannot read the drawing of a step family")
    colours, vectors = step_colours(table, model), step_vectors(table, model)
    walks = [_walk(k, picture) for k, picture in enumerate(pictures, 1)]
    runs = partial(_fitting, colours=colours, vectors=vectors)
    if not any(runs(line) for walk in walks for line in walk):
        raise UnsupportedError("no line is drawn as the spec says a step is; set drawn or colours")
    drawn = Counter(_word(k, walk, runs) for k, walk in enumerate(walks, 1))
    paths = PathSet(model, length)
    if paths.count > 100_000:
        raise _MismatchError(f"it shows {len(pictures)} paths, and the model has {paths.count}")
    wanted = Counter(map(word, paths))
    if wanted and not wanted.keys() & drawn.keys() and len(drawn) > 1:
        cause = f"no picture is a path of length {length}, so it shows something else"
        raise UnsupportedError(cause)
    problems = []
    for path in list(drawn - wanted)[:1]:
        how = "twice" if path in wanted else f"but is no path of length {length}"
        problems.append(f"{path} is drawn {how}")
    problems += [f"{path} is missing" for path in list(wanted - drawn)[:1]]
    if problems:
        raise _MismatchError(", and ".join(problems))
    return f"it shows each of the model's {paths.count} paths of length {length} once"


class _Line(NamedTuple):
    dx: Fraction
    dy: Fraction
    colour: str


def _walk(number: int, picture: Picture) -> list[_Line]:
    """Follow the lines of one picture from the origin, in whatever order they are drawn."""
    if len(picture.segments) > 10 * MAX_DRAWN_LENGTH:
        raise LimitError(f"a picture has more than {10 * MAX_DRAWN_LENGTH} lines")
    pending, found = list(picture.segments), list[_Line]()
    here: Point = (Fraction(0), Fraction(0))
    while pending or not found:
        # Two ways on mean an axis, or a second path.
        ways = [segment for segment in pending if here in (segment.start, segment.end)]
        if len(ways) != 1 or ways[0].bent:
            raise UnsupportedError(f"picture {number} is not one path of straight lines from (0,0)")
        pending.remove(segment := ways[0])
        there = segment.end if segment.start == here else segment.start
        if segment.backward if segment.start == here else segment.forward:
            raise UnsupportedError(f"an arrow of picture {number} points back along its path")
        found.append(_Line(there[0] - here[0], there[1] - here[1], segment.colour))
        here = there
    return found


def _fitting(
    line: _Line, colours: dict[str, tuple[str, ...]], vectors: dict[str, tuple[int, int]]
) -> list[tuple[str, int]]:
    """Each step of which the line may be a run, with the length of that run."""
    found = []
    for name, (x, y) in vectors.items():
        times = line.dx / x if x else line.dy / y
        is_run = times > 0 and times.denominator == 1 and (times * x, times * y) == line[:2]
        if is_run and line.colour in colours[name]:
            found.append((name, int(times)))
    return found


def _word(number: int, walk: list[_Line], runs: Callable[[_Line], list[tuple[str, int]]]) -> str:
    found = ""
    for line in walk:
        if not (fits := runs(line)):
            drawn = f"a {line.colour} line along ({line.dx},{line.dy})"
            raise _MismatchError(f"in picture {number}, no step is {drawn}")
        if len(fits) > 1:
            raise UnsupportedError(f"steps {fits[0][0]} and {fits[1][0]} are drawn alike")
        if fits[0][1] > MAX_DRAWN_LENGTH:
            raise LimitError(f"a line is longer than {MAX_DRAWN_LENGTH} steps")
        found += fits[0][0] * fits[0][1]
    return found


def diagram_rows(table: Table, solved: SolvedModel) -> dict[str, int]:
    rows = table.table("rows")
    rows.allow(*solved.steps)
    found = {step: rows.require(step, int) for step in solved.steps}
    if len(set(found.values())) < len(found):
        raise table.error("rows", "must give each step a row of its own")
    return found


def _diagram(pictures: list[Picture], table: Table, solved: SolvedModel) -> str:
    system, colours = solved.derivation.system, step_colours(table, solved.model)
    rows = {Fraction(y): step for step, y in diagram_rows(table, solved).items()}
    if any(step.family for step in solved.model.steps):
        raise UnsupportedError("we cannot read the drawing of a step family")
    if solved.model.level_rules:
        raise UnsupportedError("we cannot read the diagram of rules that depend on the level")
    if len(pictures) != 1 or not set(system.layers) <= set(solved.steps):
        raise UnsupportedError("we read one picture, with one row for each last step")
    segments = pictures[0].segments
    points = [*pictures[0].dots, *(p for s in segments for p in (s.start, s.end))]
    if not segments or any(x.denominator != 1 or y not in rows for x, y in points):
        raise UnsupportedError("a point lies off the rows and levels of the diagram")
    if not all(s.forward or s.backward for s in segments):
        raise UnsupportedError("a line of the diagram has no direction")
    arrows = [(s.start, s.end, s.colour) for s in segments if s.forward]
    arrows += [(s.end, s.start, s.colour) for s in segments if s.backward]
    drawn = {(rows[a[1]], int(a[0]), rows[b[1]], int(b[0])): colour for a, b, colour in arrows}
    low, high = int(min(x for x, _ in points)), int(max(x for x, _ in points))
    if high - low > MAX_DRAWN_LENGTH:
        raise LimitError(f"the diagram spans more than {MAX_DRAWN_LENGTH} levels")
    if not low <= 0 <= high:
        raise UnsupportedError("the diagram does not show level 0, so its columns have no levels")
    wanted = _edges(system, low, high)
    if extra := drawn.keys() - wanted:
        raise _MismatchError(f"{_arrow(min(extra))} is no edge of the model")
    for a, b, colour in arrows:
        if colour not in colours[rows[b[1]]]:
            raise _MismatchError(f"an arrow for step {rows[b[1]]} from level {a[0]} is {colour}")
    # An edge that no path takes may be left out, and a drawing may fray where it is cut off.
    reached = _reached(system, low, high)
    cut = {end for end, beyond in ((low, low - 1), (high, high + 1)) if system.allows(beyond)}
    missing = sorted(edge for edge in wanted - drawn.keys() if edge[:2] in reached)
    if inside := [edge for edge in missing if cut.isdisjoint(edge[1::2])]:
        raise _MismatchError(f"{_arrow(inside[0])} is missing")
    if missing:
        raise UnsupportedError(f"{_arrow(missing[0])} is missing where the drawing is cut off")
    which = "edges" if len(drawn) == len(wanted) else "edges, but for some that no path takes,"
    return f"its {len(drawn)} arrows are the automaton's {which} between levels {low} and {high}"


def _edges(system: LevelSystem, low: int, high: int) -> set[_Edge]:
    levels = {level for level in range(low, high + 1) if system.allows(level)}
    edges = ((m.source, i, m.target, i + m.rise) for m in system.moves for i in levels)
    return {edge for edge in edges if edge[3] in levels}


def _reached(system: LevelSystem, low: int, high: int) -> set[tuple[str, int]]:
    """The states that paths reach, which they may do by way of levels that are not shown."""
    margin = (len(system.layers) * max(abs(move.rise) for move in system.moves)) ** 2
    found: set[tuple[str, int]] = set(system.starts)
    pending = list(found)
    while pending:
        layer, level = pending.pop()
        for move in system.moves:
            state = move.target, level + move.rise
            shown = low - margin <= state[1] <= high + margin and system.allows(state[1])
            if move.source == layer and shown and state not in found:
                found.add(state)
                pending.append(state)
    return found


def _arrow(edge: _Edge) -> str:
    return "the arrow from layer {} at level {} to layer {} at level {}".format(*edge)
