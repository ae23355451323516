"""Sequences that a recurrence defines: their terms, and their generating function."""

from dataclasses import replace
from functools import cache, cached_property, partial

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, horner, number, total, variable
from kernelproof.algebra.fields.univariate import degree, roots_of
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.series.implicit import Terms, solve
from kernelproof.algebra.summation.family import INDEX, add, multiply, negate, power, terms_of
from kernelproof.algebra.summation.geometric import infinite_sum
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr.definitions import COUNTER, Definition, RecurrentSequence
from kernelproof.expr.nodes import Expr
from kernelproof.latex.printer import script
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.forms import (
    affine,
    constant_of,
    families_in,
    family_of,
    members_in,
    placeholder,
    term_of,
)
from kernelproof.meaning.inference.levels import Solution
from kernelproof.meaning.inference.runs import Rule, Run, as_single
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Key, Scope, plain_letters
from kernelproof.meaning.syntax import letter_of

MAX_TERMS = 1000
_TRIED_TERMS = 4
_UNKNOWN = "_unknown"
_FUNCTIONS = ("f", "g", "h", "\\phi", "\\varphi", "\\psi", "\\mu", "\\sigma", "\\tau")


def number_solution(run: Run, scope: Scope) -> Solution | None:
    if len(run.letters) == 1 and (singles := list(filter(None, map(as_single, run.rules)))):
        rules = [rule for rule in run.rules if as_single(rule) is None]
        run = replace(run, rules=rules, starts=[*singles, *run.starts])
    restricted = (r.everywhere or r.last is not None or r.excluded is not None for r in run.rules)
    if len(run.rules) > len(run.letters) or any(restricted):
        return None
    try:
        sequences = _Sequences(run, scope)
        for letter, start in sequences.start.items():
            # A recurrence that dies out at once is mistyped, or has other starting values.
            terms = [sequences.term(letter, start + k) for k in range(_TRIED_TERMS)]
            if not any(terms):
                return None
    except NO_VALUE:
        return None
    arguments = (letter for rule in run.rules for letter in rule.arguments)
    return Solution(sequences.names, sequences.taken, frozenset(arguments))


class _Sequences:
    """Each family starts at `first`, and follows its rule from `start` on."""

    def __init__(self, run: Run, scope: Scope) -> None:
        self.rules = {rule.term.letter: rule for rule in run.rules}
        self.taken, self.known = list(run.rules), dict[tuple[str, int], Algebraic]()
        self.first, self.pending = self._first(run), 0
        self.start = {letter: self._start(rule, run) for letter, rule in self.rules.items()}
        free = [name for letter in self.rules for name in self._begin(letter, run, scope)]
        if free and any(r.right.find("series") for r in run.rules):
            raise UnsupportedError("a recurrence with a sum needs its starting values")
        given = tuple(sorted({rule.line for rule in self.taken}))
        keys = [Key(letter, (None,)) for letter in self.rules]
        self.scope = scope.with_names(dict.fromkeys(keys, Definition(description="")))
        self.sides = {letter: self._resolved(rule) for letter, rule in self.rules.items()}
        self.names = {key: self._meaning(key.letter, given, tuple(free)) for key in keys}
        self.scope = scope.with_names(self.names)

    def _resolved(self, rule: Rule) -> tuple[Node, Node]:
        constants = {x for x in rule.right.letters if x.islower() and x not in _FUNCTIONS}
        plain = plain_letters(rule.left, rule.right) | rule.left.letters | constants
        return self.scope.resolve(rule.left, plain), self.scope.resolve(rule.right, plain)

    def _shifts(self, rule: Rule) -> list[int]:
        terms = filter(None, map(term_of, members_in(rule.left, rule.right)))
        return [t.shift for t in terms if t.letter in self.rules and t.counter == rule.term.counter]

    def _first(self, run: Run) -> int:
        stated = [r.first + min(self._shifts(r)) for r in run.rules if r.first is not None]
        return min([*stated, *(start.term.shift for start in run.starts or run.spare)], default=0)

    def _start(self, rule: Rule, run: Run) -> int:
        if rule.first is not None:
            return rule.first + rule.term.shift
        least = 1 if rule.right.find("series") else 0
        order = max(rule.term.shift - min(self._shifts(rule)), least)
        if len(self.rules) > 1:
            return self.first + order
        # With no range, a value that stands before the rule is meant as an exception to it.
        before = [s.term.shift + 1 for s in run.starts if s.at < rule.at]
        # So is the first that follows it, where a lower one comes as an afterthought.
        before += [s.term.shift + 1 for s in sorted(run.starts, key=lambda s: s.at)[:1]]
        return max([self.first + order, *before])

    def _begin(self, letter: str, run: Run, scope: Scope) -> list[str]:
        """Note a family's starting values, and name those that the paper leaves open."""
        if self.start[letter] - self.first > 50:
            raise LimitError("a recurrence needs more than 50 starting values")
        free = []
        for n in range(self.first, self.start[letter]):
            stated = (s for s in (*run.starts, *run.spare) if s.term == (letter, None, n))
            start = next((s for s in stated if not s.families - {letter}), None)
            if start is None or start.uses:
                free.append(f"{letter}_{script(str(n))}")
                self.known[letter, n] = variable(free[-1])
            else:
                self.known[letter, n] = Calculator(scope).function(scope.resolve(start.right))
                self.taken.append(start)
        return free

    def _meaning(self, letter: str, given: tuple[int, ...], free: tuple[str, ...]) -> Definition:
        rule = self.rules[letter]
        return RecurrentSequence(
            description=f"the sequence of the recurrence at line {rule.line}",
            calls={len(rule.arguments): rule.arguments} if rule.arguments else {},
            given=given,
            one=partial(self.term, letter),
            generating=cache(lambda: self.generating[letter]),
            first=self.first,
            free=free,
            recurrence=partial(self._lowered, letter),
            index=rule.term.counter or "",
            start=self.start[letter] - rule.term.shift,
            shift=rule.term.shift,
        )

    def _lowered(self, letter: str) -> tuple[Expr, Expr]:
        lower = lowering(self.scope, [self.rules[letter].term.counter or ""])
        left, right = self.sides[letter]
        return lower(left), lower(right)

    def term(self, letter: str, n: int) -> Algebraic:
        if n - self.first > MAX_TERMS:
            raise LimitError(f"a recurrence would be needed beyond {MAX_TERMS} terms")
        if (letter, n) not in self.known:
            for k in range(self.start[letter], n + 1):
                if (letter, k) not in self.known:
                    self._advance(letter, k)
        return self.known[letter, n]

    def _advance(self, letter: str, n: int) -> None:
        """Solve the rule for its top term, which is a variable in the meantime."""
        rule, unknown = self.rules[letter], f"{_UNKNOWN}{len(self.known)}"
        if self.pending > len(self.rules):
            raise UnsupportedError("a recurrence needs later terms")
        self.known[letter, n] = variable(unknown)
        self.pending += 1
        try:
            # No value with the variable in it may be kept for other formulas.
            index = {rule.term.counter or "": number(n - rule.term.shift)}
            evaluate = NormalForm(self.scope.roles, index, shared=False)
            left, right = map(evaluate.function, self._lowered(letter))
            if degree(equation := (left - right).numerator, unknown) != 1:
                raise UnsupportedError(because("a recurrence does not fix its term {}", n))
            value = roots_of(equation, unknown)[0].shrunk()
            if any(name.startswith(_UNKNOWN) for name in value.variables):
                raise UnsupportedError("a recurrence needs later terms")
        finally:
            del self.known[letter, n]
            self.pending -= 1
        self.known[letter, n] = value

    @cached_property
    def generating(self) -> dict[str, Algebraic]:
        """Sum each rule against the powers of a variable, and solve."""
        solution = {_total(letter): self._from(letter, self.first) for letter in self.rules}
        found = solve([self._summed(letter) for letter in self.rules], solution, COUNTER)
        return {letter: found[_total(letter)] for letter in self.rules}

    def _from(self, letter: str, start: int) -> Terms:
        return lambda k: self.term(letter, start + k)

    def _summed(self, letter: str) -> Algebraic:
        rule, (left, right) = self.rules[letter], self.sides[letter]
        index, start = rule.term.counter or "", self.start[letter] - rule.term.shift
        sums: dict[Node, Algebraic] = {}
        for side in (left, right):
            self._collect(side, index, start, sums)
        letters = {node: placeholder(k) for k, node in enumerate(sums)}
        k = variable(INDEX + index)
        evaluate = Calculator(self.scope, {index: start + k})
        rest = add(evaluate(left.replaced(letters)), negate(evaluate(right.replaced(letters))))
        found = ZERO
        for node, summed in sums.items():
            name = letters[node].text
            holders = [t for t in terms_of(rest) if any(name in p.variables for p in t.parts)]
            weight = total(derivative(term.coefficient, name) for term in holders)
            varying = any(term.bases or term.residues for term in holders)
            if varying or any(v[0] == "_" for v in weight.variables):
                raise UnsupportedError("the recurrence has coefficients that change")
            found, rest = found + weight * summed, add(rest, -weight * variable(name))
        extra = infinite_sum(multiply(rest, power(variable(COUNTER), k)), INDEX + index)
        if not isinstance(extra, Algebraic):
            raise UnsupportedError("we know no generating function for a part of the recurrence")
        return found + extra

    def _collect(self, node: Node, index: str, start: int, sums: dict[Node, Algebraic]) -> None:
        """For each term and each convolution, its generating function from `start` on."""
        term = term_of(node)
        if term and term.letter in self.rules and term.counter == index:
            sums[node] = self._tail(term.letter, start + term.shift)
        elif node.kind == "series" and families_in(node) & self.rules.keys():
            sums[node] = self._convolution(node, index, start)
        elif family_of(node) in self.rules and index in node.letters:
            raise UnsupportedError("the recurrence skips terms")
        else:
            for child in node.children:
                self._collect(child, index, start, sums)

    def _tail(self, letter: str, n: int) -> Algebraic:
        """The sum of letter[n + k]·g^k over k ≥ 0."""
        if n < self.first:
            raise UnsupportedError("the recurrence uses a term before the first")
        g = variable(COUNTER)
        head = horner([self.term(letter, k) for k in range(self.first, n)], g)
        return (variable(_total(letter)) - head) / g ** (n - self.first)

    def _convolution(self, node: Node, index: str, start: int) -> Algebraic:
        """Σ a[k + p]·b[n - k + q] over low ≤ k ≤ n + high is a coefficient of two tails."""
        k, lower, upper, body = node.children
        low, high = constant_of(lower), affine(upper)
        rising = falling = None
        for factor in filter(family_of, body.factors):
            slopes, shift = affine(factor.children[1]) or ({}, 0)
            if slopes == {k.text: 1}:
                rising = letter_of(factor), shift
            elif slopes == {index: 1, k.text: -1}:
                falling = letter_of(factor), shift
        is_pair = node.text == "\\sum" and len(body.factors) == 2
        if not (is_pair and rising and falling and high and high[0] == {index: 1}) or low is None:
            raise UnsupportedError("a sum in the recurrence is no convolution")
        if not {rising[0], falling[0]} <= self.rules.keys():
            raise UnsupportedError("a convolution has a factor that the recurrence does not define")
        left, right = (rising[0], low + rising[1]), (falling[0], falling[1] - high[1])
        a, b = self._from(*left), self._from(*right)
        g, skipped = variable(COUNTER), start + high[1] - low
        head = (total(a(j) * b(m - j) for j in range(m + 1)) for m in range(skipped))
        return (self._tail(*left) * self._tail(*right) - horner(head, g)) / g**skipped


def _total(letter: str) -> str:
    return f"_sum{letter}"
