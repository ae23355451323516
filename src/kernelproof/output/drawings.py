"""Paths and state diagrams as scenes, and scenes as TikZ or SVG."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import cycle

from kernelproof.errors import InputError
from kernelproof.models.classes import CombinatorialClass
from kernelproof.models.model import ModelError, PathModel
from kernelproof.models.paths import Path
from kernelproof.models.problem import Problem
from kernelproof.models.system import LevelSystem, State, row_of

Point = tuple[int, int]

_STEPS_IN_ROW = 48
_RGB = {
    "black": "currentColor",
    "red": "#d62728",
    "blue": "#2f6fdf",
    "cyan": "#0096c7",
    "orange": "#e07b00",
    "teal": "#159a8c",
    "violet": "#9457c9",
    "gray": "#888888",
}


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point
    colour: str = "black"
    arrow: bool = False
    bent: bool = False


@dataclass
class Scene:
    """`unit` is the length of one step in mm. Labels hold only digits and step names."""

    unit: float
    lines: list[Line] = field(default_factory=list)
    dots: list[Point] = field(default_factory=list)
    labels: list[tuple[float, float, str]] = field(default_factory=list)
    start: Point | None = None
    title: str = ""


def default_colours(model: PathModel) -> dict[str, str]:
    """Steps that would look alike get colours of their own."""
    colours, seen, spare = {}, set(), cycle(("red", "blue", "orange", "teal", "violet"))
    for step in model.steps:
        shape = step.length, step.rise
        colours[step.name] = next(spare) if shape in seen or step.marker else "black"
        seen.add(shape)
    return colours


def path_scene(
    path: Path, colours: Mapping[str, str], vectors: Mapping[str, Point] | None = None
) -> Scene:
    title = " ".join(taken.step.name for taken in path) or "the empty path"
    scene = Scene(3, dots=[(0, 0)], title=title)
    for step, rise in path:
        dx, dy = vectors[step.name] if vectors and not step.family else (step.length, rise)
        x, y = scene.dots[-1]
        scene.lines.append(Line((x, y), (x + dx, y + dy), colours[step.name]))
        scene.dots.append((x + dx, y + dy))
    return scene


def gathered(scenes: Sequence[Scene]) -> Scene:
    """Set paths side by side, in rows."""
    whole = Scene(3, title=scenes[0].title if len(scenes) == 1 else f"{len(scenes)} paths")
    points = [dot for scene in scenes for dot in scene.dots] or [(0, 0)]
    across, down = (max(axis) - min(axis) + 2 for axis in zip(*points, strict=True))
    for k, scene in enumerate(scenes):
        row, column = divmod(k, max(1, _STEPS_IN_ROW // across))
        moved = {(x, y): (x + column * across, y - row * down) for x, y in scene.dots}
        whole.lines += [Line(moved[s.start], moved[s.end], s.colour) for s in scene.lines]
        whole.dots += moved.values()
    return whole


def _arrows(system: LevelSystem, levels: Sequence[int]) -> Iterator[tuple[State, State, str]]:
    """Yield each step between these levels, with its name where the system knows that.

    A step that passes through hidden layers is one arrow.
    """
    names = {(move.source, move.target, move.rise): move.step for move in system.moves}

    def sources(state: State, seen: set[State]) -> Iterator[tuple[State, str]]:
        for source in system.recursion(state):
            if source is None or source.level not in levels:
                continue
            if source.layer not in system.hidden:
                yield source, names.get((source.layer, state.layer, state.level - source.level), "")
            elif source not in seen:
                seen.add(source)
                yield from sources(source, seen)

    shown = (layer for layer in system.layers if layer not in system.hidden)
    for target in filter(system.has, (State(layer, level) for layer in shown for level in levels)):
        yield from ((source, target, step) for source, step in sources(target, set()))


def problem_scene(problem: CombinatorialClass, count: int) -> Scene:
    """Draw the state diagram on this many levels near 0."""
    if not isinstance(problem, Problem):
        raise ModelError("grammar", "only paths have a state diagram; give steps")
    if isinstance(problem.source, PathModel):
        problem.source.require_numeric_ceiling()
    system = problem.solved.derivation.system
    nearest = sorted(filter(system.allows, range(-count, count + 1)), key=abs)[:count]
    if not nearest:
        raise InputError("no level near 0 is allowed, so there is nothing to draw")
    model = problem.source
    colours = default_colours(model) if isinstance(model, PathModel) else {}
    return diagram_scene(system, sorted(nearest), colours)


def diagram_scene(
    system: LevelSystem,
    levels: Sequence[int],
    colours: Mapping[str, str],
    rows: Mapping[str, int] | None = None,
) -> Scene:
    shown = dict.fromkeys(row_of(layer) for layer in system.layers if layer not in system.hidden)
    rows = rows or {row: -k for k, row in enumerate(shown)}
    scene = Scene(15 if len(levels) < 9 else 14, title="the state diagram")
    edges = {
        ((i, rows[row_of(source)]), (j, rows[row_of(target)])): colours.get(step, "gray")
        for (source, i), (target, j), step in _arrows(system, levels)
    }
    for (start, end), colour in edges.items():
        # Bend where a straight line would hide its opposite, or run through a third state.
        dx, dy = abs(end[0] - start[0]), abs(end[1] - start[1])
        crosses = any(dx % k == dy % k == 0 for k in range(2, max(dx, dy) + 1))
        bent = crosses or (end, start) in edges
        scene.lines.append(Line(start, end, colour, arrow=True, bent=bent))
    scene.dots = [(i, y) for i in levels for y in rows.values()]
    scene.labels = [(i, max(rows.values()) + 0.4, str(i)) for i in levels]
    unnamed = "else" if len(rows) > 1 else ""
    for layer, y in rows.items():
        scene.labels.append((levels[0] - 0.55, y, layer or unnamed))
    starts = ((level, rows[row_of(layer)]) for layer, level in system.starts if level in levels)
    scene.start = next(starts, None)
    return scene


def _at(point: tuple[float, float]) -> str:
    return f"({point[0]:g},{point[1]:g})"


def to_tikz(scene: Scene) -> str:
    large = scene.unit > 5
    commands = []
    for line in scene.lines:
        colour = line.colour if line.colour in _RGB else "black"
        tip = ",-latex,shorten >=2pt" if line.arrow else ""
        if line.start == line.end:
            x, y = line.start
            route = f".. controls {_at((x - 0.3, y + 0.35))} and {_at((x + 0.3, y + 0.35))} .."
        else:
            route = "to[bend left=14]" if line.bent else "--"
        commands.append(f"\\draw[thick,{colour}{tip}] {_at(line.start)} {route} {_at(line.end)};")
    commands += [f"\\fill {_at(dot)} circle ({0.04 if large else 0.11});" for dot in scene.dots]
    if scene.start:
        commands.append(f"\\draw {_at(scene.start)} circle (0.09);")
    for across, up, text in scene.labels:
        commands.append(f"\\draw {_at((across, up))} node {{\\small {text.replace('-', '$-$')}}};")
    opening = f"\\begin{{tikzpicture}}[scale={scene.unit / 10:g}]"
    return "\n".join([opening, *commands, "\\end{tikzpicture}"])


def to_svg(scene: Scene) -> str:
    unit = scene.unit * 4.5
    points = [*scene.dots, *((x, y) for x, y, _ in scene.labels)] or [(0, 0)]
    left, top = min(x for x, _ in points) - 0.5, max(y for _, y in points) + 0.5
    width, height = max(x for x, _ in points) + 0.5 - left, top - min(y for _, y in points) + 0.5

    def place(x: float, y: float) -> tuple[float, float]:
        return round((x - left) * unit, 1), round((top - y) * unit, 1)

    shapes = [f"<title>{escape(scene.title)}</title>"]
    for line in scene.lines:
        shapes += _svg_line(line, place(*line.start), place(*line.end), unit)
    radius = 3 if scene.unit > 5 else 1.6
    dots = (place(*dot) for dot in scene.dots)
    shapes += [f'<circle cx="{x:g}" cy="{y:g}" r="{radius}"/>' for x, y in dots]
    if scene.start:
        x, y = place(*scene.start)
        shapes.append(f'<circle cx="{x:g}" cy="{y:g}" r="7" fill="none" stroke="currentColor"/>')
    for column, row, text in scene.labels:
        x, y = place(column, row)
        style = 'dy="4" text-anchor="middle" font-size="13"'
        shapes.append(f'<text x="{x:g}" y="{y:g}" {style}>{escape(text)}</text>')
    across, down = f"{width * unit:g}", f"{height * unit:g}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{across}" height="{down}" '
        f'viewBox="0 0 {across} {down}" fill="currentColor">{"".join(shapes)}</svg>'
    )


def _svg_line(
    line: Line, start: tuple[float, float], end: tuple[float, float], unit: float
) -> Iterable[str]:
    a, b, colour = complex(*start), complex(*end), _RGB.get(line.colour, "currentColor")
    bend = (b - a) * -0.12j if line.bent else 0
    first, second = a + (b - a) / 3 + bend, b - (b - a) / 3 + bend
    if a == b:
        first, second = a + unit * (-0.3 - 0.35j), a + unit * (0.3 - 0.35j)

    def spot(point: complex) -> str:
        return f"{point.real:.1f},{point.imag:.1f}"

    route = f"M{spot(a)}C{spot(first)} {spot(second)} {spot(b)}"
    yield f'<path d="{route}" fill="none" stroke="{colour}" stroke-width="1.6"/>'
    if line.arrow:
        way = (b - second) / abs(b - second)
        corners = (b - 3 * way, b - (12 + 3j) * way, b - (12 - 3j) * way)
        yield f'<polygon points="{" ".join(map(spot, corners))}" fill="{colour}"/>'
