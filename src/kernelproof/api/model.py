"""A path model."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from typing import Literal

import sympy

from kernelproof.api.convert import term
from kernelproof.api.displays import Drawing
from kernelproof.api.solution import Solution
from kernelproof.errors import InputError
from kernelproof.meaning.typed_recursions import read_problem
from kernelproof.models.classes import CombinatorialClass
from kernelproof.models.grammars.parsing import parse_grammar
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.model import PathModel, parse_model
from kernelproof.models.paths import Path, PathSet, word
from kernelproof.models.problem import Problem, path_model
from kernelproof.notation.account import description
from kernelproof.output.drawings import default_colours, path_scene, problem_scene

End = int | Literal["any"] | Iterable[int]


def _words(given: str | Iterable[str]) -> list[str]:
    words = given.split() if isinstance(given, str) else given
    words = list(words) if isinstance(words, Iterable) else [words]
    if not all(isinstance(word, str) for word in words):
        raise InputError(f'steps and words are strings, such as "U=1 D=-1", and not {given!r}')
    return words


def _end(end: End) -> str | int:
    if isinstance(end, Iterable) and not isinstance(end, str):
        return ",".join(map(str, end))
    return end


def _natural(name: str, value: int) -> int:
    if not isinstance(value, int | sympy.Integer) or value < 0:
        raise InputError(f"{name} must be a whole number from 0 on, not {value!r}")
    return int(value)


class Model:
    """Paths from level 0, or a grammar's class. The arguments are the command line's MODEL flags.

    Several steps or words are given as a list, or in one string with spaces between them.

    >>> skew = Model("U=1 D=-1 R=-1:w", forbid="UR RU", start_after="U")
    >>> skew.count(5)
    [1, 0, 1, 0, w + 2]
    >>> Model(grammar="T = Z*Set(T)", labelled=True).count(6)
    [0, 1, 2, 9, 64, 625]
    """

    def __init__(
        self,
        steps: str | Iterable[str] = (),
        *,
        forbid: str | Iterable[str] = (),
        mark: str | Iterable[str] = (),
        start_after: str = "",
        floor: int | None = 0,
        ceiling: int | Literal["h"] | None = None,
        end: End = 0,
        last: str | None = None,
        area: str | None = None,
        grammar: str | Iterable[str] | None = None,
        labelled: bool = False,
    ) -> None:
        steps, forbid, mark = _words(steps), _words(forbid), _words(mark)
        self._problem: CombinatorialClass
        if grammar is not None:
            others = (steps, forbid, mark, start_after, last, area, ceiling is not None)
            if any(others) or (floor, end) != (0, 0):
                raise InputError("a grammar takes no argument but labelled")
            rules = [grammar] if isinstance(grammar, str) else _words(grammar)
            self._problem = GrammarClass(parse_grammar(rules, labelled=labelled, own_u=True))
            self._shown = f"Model(grammar={rules!r}{', labelled=True' if labelled else ''})"
            return
        if labelled:
            raise InputError("labelled goes with a grammar")
        ceiling = "h" if ceiling == sympy.Symbol("h") else ceiling
        model = parse_model(
            steps,
            forbid=forbid,
            mark=mark,
            start_after=start_after,
            floor=floor,
            ceiling=ceiling,
            end=_end(end),
            last=last,
            area=None if area is None else str(area),
            own_u=True,
        )
        self._problem = Problem(model)
        words = {"forbid": forbid, "mark": mark, "start_after": start_after}
        optional = {**words, "ceiling": ceiling, "last": last, "area": area}
        shown = [repr(" ".join(map(str, model.steps)))]
        shown += [f"{k}={v!r}" for k, v in optional.items() if v not in ([], "", None)]
        shown += [f"{k}={v!r}" for k, v in (("floor", floor), ("end", end)) if v != 0]
        self._shown = f"Model({', '.join(shown)})"

    @classmethod
    def from_recursions(
        cls, recursions: str | Iterable[str], *, end: End = 0, layers: str | None = None
    ) -> Model:
        r"""The sum of some layers, by default all, in the solution of level recursions.

        Each level that a rule uses needs a rule of its own. Results have z for the length.

        >>> rules = ["f_0 = 1 + z f_1", r"f_i = z f_{i-1} + z f_{i+1}, i \ge 1"]
        >>> Model.from_recursions(rules, end="any").count(6)
        [1, 1, 2, 3, 6, 10]
        """
        texts = [recursions] if isinstance(recursions, str) else [*recursions]
        model = cls.__new__(cls)
        model._problem = read_problem(texts, _end(end), layers)
        model._shown = f"Model.from_recursions({texts!r}, end={end!r}, layers={layers!r})"
        return model

    def __repr__(self) -> str:
        return self._shown

    def _repr_markdown_(self) -> str:
        return description(self._problem)

    def count(self, terms: int) -> list[sympy.Expr]:
        """The number of paths of each length below `terms`, as a polynomial in the markers.

        >>> Model("U=1 D=-1..").count(8)
        [1, 0, 1, 1, 3, 6, 15, 36]
        """
        return [term(value) for value in self._problem.terms(_natural("terms", terms))]

    def solve(self) -> Solution:
        """Derive the generating function. A model past our limits raises UnsupportedError.

        >>> Model("U=1 D=-1").solve().closed_form
        (1 - sqrt(1 - 4*z**2))/(2*z**2)
        """
        return Solution(self._problem)

    def _paths(self, length: int) -> PathSet:
        return PathSet(path_model(self._problem), _natural("length", length))

    def paths(self, length: int) -> Iterator[Drawing]:
        """Each path of this length. It prints as its word, and has `svg()` and `tikz()`.

        >>> list(Model("U=1 D=-1").paths(4))
        [UUDD, UDUD]
        """
        found = self._paths(length)
        return (_drawn(found.model, path) for path in found)

    def sample(self, length: int, seed: int | None = None) -> Drawing:
        """One path of this length, each as likely as any other, whatever its marks.

        >>> len(str(Model("U=1 D=-1").sample(100, seed=1)))
        100
        """
        if not (found := self._paths(length)).count:
            raise InputError(f"there is no path of length {length}")
        return _drawn(found.model, found.sample(random.Random(seed)))

    def diagram(self, levels: int = 6) -> Drawing:
        r"""The state diagram on this many levels.

        >>> Model("U=1 D=-1", forbid="UUU").diagram().tikz().splitlines()[-1]
        '\\end{tikzpicture}'
        """
        return Drawing("<state diagram>", problem_scene(self._problem, _natural("levels", levels)))


def _drawn(model: PathModel, path: Path) -> Drawing:
    return Drawing(word(path), path_scene(path, default_colours(model)))
