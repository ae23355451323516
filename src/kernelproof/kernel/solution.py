"""A model's generating function, compared with plain counting before it is handed out."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.algebraic import Algebraic, polynomial
from kernelproof.algebra.series import expand
from kernelproof.errors import InternalError
from kernelproof.kernel.automaton import compile_model
from kernelproof.kernel.counting import count_paths
from kernelproof.kernel.derivation import Derivation
from kernelproof.kernel.model import PathModel

COMPARED_TERMS = 16


class SolvedModel:
    """A model with its derivation."""

    def __init__(self, model: PathModel, *, by_last_step: bool = False) -> None:
        self.model, self.markers = model, model.markers
        self.steps = tuple(step.name for step in model.steps)
        by_last_step = by_last_step or model.last is not None
        self.derivation = Derivation(compile_model(model, by_last_step=by_last_step))
        self._known: dict[tuple[int | None, str | None], Algebraic] = {}

    def layers(self, last: str | None) -> tuple[str, ...]:
        """The layers whose paths end with one of these steps, or all of them."""
        system = self.derivation.system
        shown = [layer for layer in system.layers if layer not in system.hidden]
        return tuple(layer for layer in shown if last is None or layer.endswith(tuple(last)))

    def function(self, end: int | None, last: str | None) -> Algebraic:
        """The generating function for an end level (None for any) and a last step."""
        if (end, last) not in self._known:
            layers, derivation = self.layers(last), self.derivation
            value = derivation.any_level(layers) if end is None else derivation.level(layers, end)
            _compare(value, replace(self.model, end=end, last=last, also=()))
            self._known[end, last] = value
        return self._known[end, last]


def _compare(value: Algebraic, model: PathModel) -> None:
    series = expand(value, "z")
    for length, counted in enumerate(count_paths(model, COMPARED_TERMS + abs(model.end or 0))):
        if series[length] != polynomial(counted):
            raise InternalError(
                f"this is a bug in kernelproof: for length {length} the kernel method gives "
                f"{series[length]}, but counting gives {counted}"
            )
