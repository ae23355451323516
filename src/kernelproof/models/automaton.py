"""Compile steps and patterns to level recursions, with one layer for each automaton state."""

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.errors import LimitError
from kernelproof.models.model import PathModel, Step
from kernelproof.models.system import LevelSystem, Move, State
from kernelproof.models.variables import LENGTH

MAX_LAYERS = 60


def compile_model(model: PathModel, *, by_last_step: bool = False) -> LevelSystem:
    """Name each layer by the last steps of its paths, as far as the patterns care about them.

    With `by_last_step`, every layer fixes the last step. Without, layers with the same future
    are merged.

    >>> from kernelproof.models.model import parse_model
    >>> compile_model(parse_model(["U=1", "D=-1"], forbid=["UUU"])).layers
    ('', 'U', 'UU')
    """
    words = model.patterns

    def state_after(word: str) -> str:
        for k in range(len(word)):
            if any(len(w) > len(word) - k and w.startswith(word[k:]) for w in words):
                return word[k:]
        return word[-1:] if by_last_step else ""

    layers, moves = [state_after(model.start_after)], []
    for layer in layers:
        for step in model.steps:
            word = layer + step.name
            if not any(word.endswith(forbidden) for forbidden in model.forbid):
                target = state_after(word)
                moves.append(Move(layer, target, step.rise, _weight(model, step, word), step.name))
                if target not in layers:
                    layers.append(target)
    if not by_last_step:
        layers, moves = _merged(layers, moves)
    if len(layers) > MAX_LAYERS:
        raise LimitError(f"the patterns need {len(layers)} layers; the limit is {MAX_LAYERS}")
    starts = {State(layers[0], 0): ONE} if model.allows(0) else {}
    system = LevelSystem(tuple(layers), tuple(moves), starts, model.floor, model.ceiling)
    return _unroll_families(system, {step.name for step in model.steps if step.family})


def _weight(model: PathModel, step: Step, word: str) -> Algebraic:
    weight = variable(LENGTH) ** step.length
    for marker in [step.marker, *(m for marked, m in model.marks if word.endswith(marked))]:
        if marker:
            weight *= variable(marker)
    return weight


def _merged(layers: list[str], moves: list[Move]) -> tuple[list[str], list[Move]]:
    """Merge layers with the same future (Moore). Each class keeps its first layer's name."""
    leader = dict.fromkeys(layers, layers[0])
    while True:
        futures: dict[str, list[tuple[str, str, str]]] = {layer: [] for layer in layers}
        for move in moves:
            futures[move.source].append((move.step, str(move.weight), leader[move.target]))
        first: dict[tuple[tuple[str, str, str], ...], str] = {}
        refined = {layer: first.setdefault(tuple(futures[layer]), layer) for layer in layers}
        if refined == leader:
            kept = [move for move in moves if move.source in first.values()]
            return list(first.values()), [replace(m, target=leader[m.target]) for m in kept]
        leader = refined


def _unroll_families(system: LevelSystem, families: set[str]) -> LevelSystem:
    """A family's step makes its least rise into a hidden layer, and slides on there for free."""
    moves: list[Move] = []
    hidden: list[str] = []
    for move in system.moves:
        if move.step not in families:
            moves.append(move)
            continue
        slide = f"{move.step}>{move.target}"
        moves.append(replace(move, target=slide))
        if slide not in hidden:
            hidden.append(slide)
            moves.append(Move(slide, slide, 1 if move.rise > 0 else -1, ONE))
            moves.append(Move(slide, move.target, 0, ONE))
    layers = (*system.layers, *hidden)
    return replace(system, layers=layers, moves=tuple(moves), hidden=frozenset(hidden))
