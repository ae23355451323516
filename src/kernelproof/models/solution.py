"""A model's generating function, compared with plain counting before it is handed out."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from kernelproof.algebra.fields.algebraic import Algebraic, polynomial
from kernelproof.models.automaton import compile_model, word_of
from kernelproof.models.classes import NotAlgebraicError
from kernelproof.models.counting import Paths, tally, walk
from kernelproof.models.derivation import Derivation
from kernelproof.models.model import PathModel
from kernelproof.models.variables import HEIGHT

COMPARED_TERMS = 16
_SHARED_TERMS = 28


class SolvedModel:
    """A model with its derivation."""

    def __init__(self, model: PathModel, *, by_last_step: bool = False) -> None:
        self.model, self.markers = model, model.markers
        self.steps = tuple(step.name for step in model.steps)
        self._by_last_step = by_last_step = by_last_step or model.last is not None
        self.derivation = Derivation(compile_model(model, by_last_step=by_last_step))
        self._known: dict[tuple[int | None, str | None], Algebraic] = {}

    @cached_property
    def without_area(self) -> "SolvedModel":
        plain = replace(self.model, area=None)
        return SolvedModel(plain, by_last_step=self._by_last_step) if self.model.area else self

    def layers(self, last: str | None) -> tuple[str, ...]:
        """Return the layers whose paths end with one of these steps, or all of them."""
        system = self.derivation.system
        shown = [layer for layer in system.layers if layer not in system.hidden]
        return tuple(x for x in shown if last is None or word_of(x).endswith(tuple(last)))

    def function(self, end: int | None, last: str | None) -> Algebraic:
        """Return the generating function for an end level (None for any) and a last step."""
        if self.model.area:
            raise NotAlgebraicError("the area makes each step's weight depend on its level")
        if self.model.is_strip_in_h:
            raise NotAlgebraicError(f"the function depends on {HEIGHT}")
        if (end, last) not in self._known:
            model = replace(self.model, end=end, last=last, also=())
            walked = self._walk(model, COMPARED_TERMS + abs(end or 0))
            counts = (polynomial(tally(paths, model)) for paths in walked)
            value = self.derivation.confirmed(self.layers(last), end, counts, "counting")
            self._known[end, last] = value
        return self._known[end, last]

    def _walk(self, model: PathModel, terms: int) -> Iterable[Paths]:
        """One walk serves all the low levels, unless a step can reach infinitely many."""
        if terms > _SHARED_TERMS or any(step.family for step in model.steps) or not self._known:
            return walk(model, terms)
        return self._shared_walk[:terms]

    @cached_property
    def _shared_walk(self) -> list[Paths]:
        return list(walk(replace(self.model, end=None, also=()), _SHARED_TERMS))
