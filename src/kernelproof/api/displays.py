"""Results that Jupyter shows typeset or drawn."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import sympy

from kernelproof.notation.results import Stage
from kernelproof.output.drawings import Scene, to_svg, to_tikz


def markdown(stages: Iterable[Stage]) -> str:
    parts = ([stage.text, *(f"$${row}$$" for row in stage.rows)] for stage in stages)
    return "\n\n".join(map("\n\n".join, parts))


@dataclass(frozen=True)
class Step:
    """One step of a derivation: its name, some sentences, and its formulas twice over."""

    name: str
    text: str
    latex: tuple[str, ...]
    equations: tuple[sympy.Basic, ...]

    def _repr_markdown_(self) -> str:
        return markdown([Stage(self.name, self.text, self.latex)])


class Derivation(tuple[Step, ...]):
    """The steps from the recursions to the generating function."""

    __slots__ = ()

    def _repr_markdown_(self) -> str:
        return "\n\n".join(step._repr_markdown_() for step in self)


@dataclass(frozen=True, repr=False)
class Drawing:
    """A path or a state diagram. A path's `str` is its word."""

    _name: str
    _scene: Scene = field(compare=False)

    def __repr__(self) -> str:
        return self._name

    def svg(self) -> str:
        return to_svg(self._scene)

    def tikz(self) -> str:
        return to_tikz(self._scene)

    _repr_svg_ = svg
