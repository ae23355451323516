"""The step set that a set of level recursions describes, where there is one."""

from dataclasses import dataclass
from string import ascii_uppercase

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.errors import KernelproofError
from kernelproof.models.model import PathModel, parse_model
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import Move
from kernelproof.models.variables import LENGTH

_PREFERRED = {1: "UBA", 0: "HL", -1: "DRE"}


@dataclass(frozen=True)
class StepSet:
    """A model in the words of the command line. `last` gives the last steps of each layer."""

    steps: list[str]
    forbid: list[str]
    start_after: str
    floor: int | None
    ceiling: int | None
    last: dict[str, str | None]

    @property
    def model(self) -> PathModel:
        return parse_model(
            self.steps,
            forbid=self.forbid,
            start_after=self.start_after,
            floor=self.floor,
            ceiling=self.ceiling,
        )


def steps_of(solved: SolvedRecursions) -> StepSet | None:
    """Make each way into a layer a step, and compare the result with the recursions' solution."""
    system, names = solved.derivation.system, dict[tuple[str, int, str], str]()
    sources: dict[str, set[str]] = {}
    for move in system.moves:
        if (text := _step(move)) is None or len(names) > 20:
            return None
        free = (x for x in _PREFERRED.get(move.rise, "") + ascii_uppercase if x not in sources)
        name = names.setdefault((move.target, move.rise, text), next(free))
        sources.setdefault(name, set()).add(move.source)
    layers = {name: layer for (layer, _, _), name in names.items()}
    forbid = [a + b for a in layers for b in layers if layers[a] not in sources[b]]
    start = next((name for name in layers for s in system.starts if layers[name] == s.layer), "")
    alone = len(system.layers) == 1
    last = {
        layer: None if alone else "".join(name for name in layers if layers[name] == layer)
        for layer in system.layers
    }
    steps = [f"{name}={text}" for (_, _, text), name in names.items()]
    found = StepSet(steps, forbid, "" if alone else start, system.floor, system.ceiling, last)
    return found if _agrees(found, solved) else None


def _step(move: Move) -> str | None:
    length = len(move.weight.coefficients(LENGTH)) - 1
    rest = move.weight / variable(LENGTH) ** length
    marker = next(iter(rest.variables), None)
    if not length or rest != (variable(marker) if marker else 1):
        return None
    size = f"{length},{move.rise}" if length > 1 else str(move.rise)
    return f"{size}:{marker}" if marker else size


def _agrees(found: StepSet, solved: SolvedRecursions) -> bool:
    try:
        stepped = SolvedModel(found.model, by_last_step=True)
        return all(
            stepped.function(level, last) == solved.function(level, layer)
            for layer, last in found.last.items()
            for level in (0, 1)
        )
    except KernelproofError:
        return False
