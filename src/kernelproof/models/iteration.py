"""Plain iteration of printed recursions: their second route, free of the kernel method."""

from collections.abc import Iterator, Sequence
from functools import cache

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic
from kernelproof.algebra.fields.field import Poly, field_of
from kernelproof.errors import UnsupportedError
from kernelproof.models.rules import TAIL, Rules
from kernelproof.models.system import State
from kernelproof.models.variables import LENGTH

# A state's rule by powers of z: each part is a power, a weight, and a state or else None for 1.
_Parts = list[tuple[int, Poly, State | None]]


class Iteration:
    """The coefficient of z^n in each state, for rules that are well founded in z."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        names = {name for weight in rules.weights for name in weight.variables}
        self._field = field_of(names - {LENGTH})
        self._known: dict[tuple[State | None, int], Poly] = {}
        self._parts = cache(self._split)

    def _split(self, state: State) -> _Parts:
        if (rule := self.rules.rule(state)) is None:
            return []
        pairs: list[tuple[State | None, Algebraic]] = [*rule.sources(state.level).items()]
        pairs += [(None, c) for i, c in rule.impulses.items() if i + rule.shift == state.level]
        return [
            (power, self._field.project(c.num), source)
            for source, weight in pairs
            for power, c in enumerate(weight.coefficients(LENGTH))
            if c
        ]

    def coefficient(self, state: State, n: int) -> Poly:
        rules, known, waiting = self.rules, self._known, [(state, n)]
        while waiting:
            here, m = waiting[-1]
            parts = [(c, s, m - power) for power, c, s in self._parts(here) if power <= m]
            # No path of this length gets so high.
            highest = rules.high + (m + 1) * len(rules.layers) * rules.reach
            if here.layer.startswith(TAIL) and here.level > highest:
                parts = []
            if needed := [(s, k) for _, s, k in parts if s is not None and (s, k) not in known]:
                waiting += needed
                continue
            gains = (c * (int(k == 0) if s is None else known[s, k]) for c, s, k in parts)
            known[waiting.pop()] = sum(gains, self._field.one * 0)
        return known[state, n]

    def terms(self, layers: Sequence[str], end: int | None, count: int) -> Iterator[Algebraic]:
        """Yield the first coefficients of these layers' sum at one level, or at all for None."""
        for n in range(count):
            states = self._reached(layers, n) if end is None else [State(x, end) for x in layers]
            found = sum((self.coefficient(state, n) for state in states), self._field.one * 0)
            yield Algebraic(self._field, found)

    def by_level(self, layers: Sequence[str], n: int) -> dict[int, Algebraic]:
        """Return the coefficient of z^n in these layers' sum, at each level that may have one."""
        found: dict[int, Algebraic] = {}
        for state in self._reached(layers, n):
            found[state.level] = found.get(state.level, ZERO) + self.term(state, n)
        return found

    def term(self, state: State, n: int) -> Algebraic:
        return Algebraic(self._field, self.coefficient(state, n))

    def _reached(self, layers: Sequence[str], n: int) -> list[State]:
        """Return every state that can have a term in z^n. There must be finitely many."""
        rules = self.rules
        endless = [rule for rule in rules.all if rule.first is None or rule.last is None]
        free = {
            (rule.layer, layer, rule.shift - k)
            for rule in endless
            for terms in (rule.terms, *(more for _, more in rule.varying))
            for (layer, k), c in terms.items()
            if c.coefficients(LENGTH)[0]
        }
        chain, length = free, 0
        while chain:
            length += 1
            if length > len(rules.layers):
                raise UnsupportedError("the sum over all levels may be infinite for one length")
            chain = {move for move in free if any(move[1] == before[0] for before in chain)}
        margin = (n + 1) * (length + 1) * rules.reach
        return [state for state in rules.states(margin) if state.layer in layers]
