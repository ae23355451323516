"""Compile steps and patterns to level recursions, with one layer for each automaton state."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.errors import LimitError
from kernelproof.models.conditions import Kind
from kernelproof.models.model import ABOVE_AXIS, LevelRule, PathModel, Step
from kernelproof.models.placement import MAX_LAYERS, Placement
from kernelproof.models.system import LevelSystem, Move, row_of
from kernelproof.models.variables import LENGTH

# It follows the name of a row within a word that began where a level rule applies to it.
BEGUN = "'"
_MAX_STATES = 5000


def compile_model(model: PathModel, *, by_last_step: bool = False) -> LevelSystem:
    """Name each layer by the last steps of its paths, as far as the patterns care about them.

    With `by_last_step`, every layer fixes the last step. Without, layers with the same future
    are merged.

    >>> from kernelproof.models.model import parse_model
    >>> compile_model(parse_model(["U=1", "D=-1"], forbid=["UUU"])).layers
    ('', 'U', 'UU')
    """
    placement = Placement(model)
    automaton = _Automaton(model, map(model.kind_of, placement.samples), by_last_step)
    if len(rows := automaton.rows) > MAX_LAYERS:
        raise LimitError(f"the patterns need {len(rows)} layers; the limit is {MAX_LAYERS}")
    return placement.system(rows, list(automaton.slides), automaton.moves)


def word_of(layer: str) -> str:
    """Return the last steps after which a layer is named."""
    return row_of(layer).rstrip(BEGUN)


class _Memory(NamedTuple):
    """The last steps that may begin a pattern, and how far each level rule's word has come."""

    word: str
    begun: frozenset[tuple[LevelRule, int]] = frozenset()


_Table = dict[_Memory, list[tuple[Kind, Step, Algebraic, _Memory]]]


class _Automaton:
    """It reads steps, each with the kind of level at which it starts. Its states are the rows.

    A family's step makes its least rise into a hidden row, and slides on there for free.
    """

    def __init__(self, model: PathModel, kinds: Iterable[Kind], by_last_step: bool) -> None:
        self._model, self._by_last_step = model, by_last_step
        self._words = [*model.forbid, *(word for word, _ in model.marks)]
        table = self._table(list(dict.fromkeys(kinds)))
        table = table if by_last_step else _merged(table)
        names = _names(table)
        self.rows = list(names.values())
        self.slides: dict[str, tuple[Step, str]] = {}
        self._moves: dict[tuple[str, Kind], list[Move]] = {}
        for memory, ways in table.items():
            for kind, step, weight, after in ways:
                source, target = names[memory], names[after]
                if step.family:
                    self.slides[f"{step.name}>{target}"] = step, target
                    target = f"{step.name}>{target}"
                move = Move(source, target, step.rise, weight, step.name)
                self._moves.setdefault((source, kind), []).append(move)

    def moves(self, row: str, level: int) -> list[Move]:
        """Return the ways out of a row at one level."""
        if row not in self.slides:
            return self._moves.get((row, self._model.kind_of(level)), [])
        step, target = self.slides[row]
        on, off = Move(row, row, 1 if step.rise > 0 else -1, ONE), Move(row, target, 0, ONE)
        if not step.is_catastrophe:
            return [on, off]
        return [] if level < 0 else [on if level else off]

    def _table(self, kinds: list[Kind]) -> _Table:
        start = _Memory("")
        for letter in self._model.start_after:
            start = self._after(start, letter, self._model.kind_of(0))[0]
        table: _Table = {start: []}
        waiting = [start]
        for memory in waiting:
            table[memory] = [way for kind in kinds for way in self._ways(memory, kind)]
            for *_, after in table[memory]:
                if after not in table:
                    table[after] = []
                    waiting.append(after)
            if len(table) > _MAX_STATES:
                raise LimitError(f"the patterns need more than {MAX_LAYERS} layers")
        return table

    def _ways(self, memory: _Memory, kind: Kind) -> Iterator[tuple[Kind, Step, Algebraic, _Memory]]:
        for step in self._model.steps:
            after, earned = self._after(memory, step.name, kind)
            if None not in earned and (ABOVE_AXIS in kind or not step.is_catastrophe):
                weight = variable(LENGTH) ** step.length
                for marker in filter(None, [step.marker, *earned]):
                    weight *= variable(marker)
                yield kind, step, weight, after

    def _after(self, memory: _Memory, letter: str, kind: Kind) -> tuple[_Memory, list[str | None]]:
        """Return the next memory, and the marker of each word that ends, or None if forbidden."""
        model, word = self._model, memory.word + letter
        ended: list[str | None] = [None] if word.endswith(model.forbid) else []
        ended += [marker for marked, marker in model.marks if word.endswith(marked)]
        fresh = [(rule, 0) for rule in model.level_rules if rule.condition in kind]
        going = [(rule, k + 1) for rule, k in (*memory.begun, *fresh) if rule.word[k] == letter]
        ended += [rule.marker for rule, k in going if k == len(rule.word)]
        tails = (word[k:] for k in range(len(word)))
        kept = (t for t in tails if any(len(w) > len(t) and w.startswith(t) for w in self._words))
        begun = frozenset((rule, k) for rule, k in going if k < len(rule.word))
        return _Memory(next(kept, letter if self._by_last_step else ""), begun), ended


def _merged(table: _Table) -> _Table:
    """Merge states with the same future (Moore). The first of each class stands for it."""
    leader = dict.fromkeys(table, next(iter(table)))
    while True:
        first: dict[object, _Memory] = {}
        refined = {}
        for memory, ways in table.items():
            future = tuple((kind, step, str(weight), leader[to]) for kind, step, weight, to in ways)
            refined[memory] = first.setdefault(future, memory)
        if refined == leader:
            return {
                memory: [(kind, step, weight, leader[to]) for kind, step, weight, to in ways]
                for memory, ways in table.items()
                if leader[memory] == memory
            }
        leader = refined


def _names(memories: Iterable[_Memory]) -> dict[_Memory, str]:
    names: dict[_Memory, str] = {}
    for memory in memories:
        name = max([memory.word, *(rule.word[:k] for rule, k in memory.begun)], key=len)
        name += BEGUN if memory.begun else ""
        while name in names.values():
            name += BEGUN
        names[memory] = name
    return names
