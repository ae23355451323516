"""Sums and products that are written with dots.

Each is spelled out with Σ or Π, and the verdict says how. A rule for the dots must give every
term that is printed, and no other rule that we try may give a different sum.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from kernelproof.algebra.summation.cones import AffineForm, Split
from kernelproof.algebra.summation.family import INDEX
from kernelproof.algebra.summation.hypergeometric import gather
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Kind, Node, letters_of
from kernelproof.lexicon.letters import GROWING
from kernelproof.meaning.conditions import condition_that
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.shapes import indices_of
from kernelproof.meaning.syntax import (
    atom,
    grouped,
    is_bracket,
    is_digits,
    raised_to,
    signed,
    sum_of,
)
from kernelproof.meaning.tuples import Tuples, run_of, tuples_below

_MAX_SLOTS = 5
_STARTS = (0, 1, 2, -1, 3, -2, 4)
# The first and the last value of our letter, and the term that has it.
_Rule = tuple[Node, Node, Node]


class Spelling:
    """Called on a formula, it gives that with Σ or Π in place of each run that it can read."""

    def __init__(self, scope: Scope, used: frozenset[str]) -> None:
        free = (x for x in "kijlhpsr" if x not in used and Key(x) not in scope.names)
        self.scope, self.letter = scope, atom(next(free, "\\iota"))
        self.found, self.conditions = list[Node](), list[Statement]()
        # Whether the dots might well mean something else. Such a reading accuses no one.
        self.is_guess = False

    def __call__(self, node: Node) -> Node:
        if node.kind == "ranged" and (tuples := tuples_below(node.children[0])):
            below = self._below(tuples) if node.children[0].find("dots") else node.children[0]
            return node.with_children((below, *map(self, node.children[1:])))
        if node.kind == "binomial" and (parts := _listed_parts(node.children[1])):
            part = Node("subscript", "", (atom(parts.letter), self.letter))
            below = self._series(
                "product", atom(1), parts.length, Node("factorial", "!", (part,)), 0
            )
            self.found.append(below)
            return Node(
                "fraction", "\\frac", (Node("factorial", "!", (grouped(node.children[0]),)), below)
            )
        if node.kind not in ("sum", "product"):
            return node.mapped(self)
        is_sum = node.kind == "sum"
        items = [self(item) for item in (node.children if is_sum else _factors(node))]
        # Dots at the end of a row may be repeated at the start of the next.
        items[1:] = [b for a, b in pairwise(items) if not (_is_dots(a) and _is_dots(b))]
        if (general := self._with_general_term(node.kind, items)) is not None:
            return general
        for at, item in enumerate(items):
            if item.unsigned.kind == "dots" and (found := self._run(node.kind, items, at)):
                start, stop, series = found
                self.found.append(series)
                items[start:stop] = [signed("+", grouped(series)) if is_sum else grouped(series)]
                return self(Node(node.kind, node.text, tuple(items)))
        return node.with_children(tuple(items))

    def _with_general_term(self, kind: Kind, items: list[Node]) -> Node | None:
        """a_0 + a_1 + ⋯ + a_k + ⋯ + a_n"""
        places = [at for at, item in enumerate(items) if _is_dots(item)]
        if len(places) != 2 or places[1] != places[0] + 2 or not items[places[1] + 1 :]:
            return None
        before, general, after = items[: places[0]], items[places[0] + 1], items[places[1] + 1 :]
        if len(own := general.letters - letters_of((*before, *after))) != 1:
            return None
        body = general.replaced({atom(min(own)): self.letter})
        indices = self._indices([*before, *after], counting=True)
        lasts = (_plus(atom(i), k) for i in sorted(indices) for k in _STARTS)
        ends = [x for x in lasts if self._gives(body, _plus(x, 1 - len(after)), after, indices)]
        for skipped, start in product(range(len(before)), _STARTS) if ends else ():
            if self._gives(body, _plus(None, start), before[skipped:], indices):
                # A symmetric term may give the last item in two places.
                self.is_guess |= bool(skipped or ends[1:])
                first, printed = _plus(None, start), len(before) - skipped
                series = self._series(kind, first, ends[0], body, printed)
                self.found.append(series)
                whole = signed("+", grouped(series)) if kind == "sum" else grouped(series)
                return Node(kind, "", (*before[:skipped], whole))
        return None

    def _below(self, tuples: Tuples) -> Node:
        part = Node("subscript", "", (atom(tuples.letter), atom("i")))
        term = part if tuples.kind == "composition" else Node("product", "", (atom("i"), part))
        self.found.append(
            total := Node("series", "\\sum", (atom("i"), atom(1), tuples.length, term))
        )
        rows = [Node("relation", "", (total, Node("symbol", "="), tuples.total))]
        if tuples.least is not None:
            part = part.with_children((atom(tuples.letter), atom(tuples.label)))
            rows.append(Node("relation", "", (part, Node("symbol", "\\ge"), atom(tuples.least))))
        return Node("stacked", "", tuple(rows))

    def _run(self, kind: str, items: list[Node], at: int) -> tuple[int, int, Node] | None:
        """The longest run of items round the dots that follow one rule, and that as Σ or Π."""
        if at + 1 == len(items):
            self.is_guess = True
            if kind != "sum":
                return None
            return self._geometric(items[:at]) or self._arithmetic(items[:at])
        for head, tail in _windows(at, len(items) - at - 1):
            before, after = items[at - head : at], items[at + 1 : at + 1 + tail]
            rules = list(self._rules(before, after)) or list(self._rules(after[::-1], before[::-1]))
            rules = rules or list(self._progressions(before, after))
            rules = rules or list(self._equal_steps(before, after))
            rules = [rule for rule in rules if not _is_too_short(*rule[:2], head + tail)]
            if rules and all(self._agree(rules[0], other) for other in rules[1:]):
                numbers = not any(part.letters for part in items)
                is_mixed = numbers and items[0].kind != items[at - 1].unsigned.kind
                too_few = head + tail < (4 if is_mixed else 3)
                self.is_guess |= too_few or head + tail + 1 < len(items)
                return at - head, at + 1 + tail, self._series(kind, *rules[0], head)
        return None

    def _series(self, kind: str, first: Node, last: Node, body: Node, printed: int) -> Node:
        if printed and first.letters | last.letters:
            self.conditions.append(condition_that(last, "\\ge", _plus(first, printed - 1)))
        body = body.unsigned if body.text == "+" else body
        body = grouped(body) if body.kind == "signed" else body
        operator = "\\sum" if kind == "sum" else "\\prod"
        return Node("series", operator, (self.letter, first, last, body))

    def _indices(self, nodes: Iterable[Node], counting: bool = False) -> set[str]:
        return {index for node in nodes for index in indices_of(node, self.scope, counting)}

    def _progressions(self, before: list[Node], after: list[Node]) -> Iterator[_Rule]:
        """Items with one ratio, as in xⁿ + xⁿ⁻¹y + ⋯ + yⁿ."""
        if len(before) < 2:
            return
        body, indices = self._progression(before), self._indices([*before, *after])
        if self._gives(body, atom(0), before, indices):
            for last in (_plus(atom(i), k) for i in sorted(indices) for k in _STARTS):
                if self._gives(body, _plus(last, 1 - len(after)), after, indices):
                    yield atom(0), last, body

    def _equal_steps(self, before: list[Node], after: list[Node]) -> Iterator[_Rule]:
        """Factors that rise or fall by 1, as in (x + k/2 - 1)(x + k/2 - 2)⋯(x - k/2 + 1)."""
        if len(before) < 2 or not is_bracket(before[0]):
            return
        indices = self._indices([*before, *after], counting=True)
        for sign in "+-":
            body = grouped(sum_of(*before[0].children[0].terms, signed(sign, self.letter)))
            if self._gives(body, atom(0), before, indices):
                for last in (_plus(atom(i), k) for i in sorted(indices) for k in (*_STARTS, -3)):
                    if self._gives(body, _plus(last, 1 - len(after)), after, indices):
                        yield atom(0), last, body

    def _progression(self, items: list[Node]) -> Node:
        first, second = items[0], items[1].unsigned
        is_one = first == atom(1)
        ratio = second if is_one else Node("fraction", "\\frac", (second, first))
        ratio = signed("-", ratio) if items[1].text == "-" else ratio
        body = raised_to(ratio if ratio.kind == "letter" else grouped(ratio), self.letter)
        return body if is_one else Node("product", "\\cdot", (grouped(first), body))

    def _rules(self, before: list[Node], after: list[Node]) -> Iterator[_Rule]:
        """Let some copies of one letter or number in the last item run, up to their own value."""
        model, indices = after[-1], self._indices([*before, *after], counting=True)
        leaves = [n for n in model.find_all("number", "letter") if n.letters <= indices]
        for last in dict.fromkeys(leaves):
            slots = [leaf for leaf in leaves if leaf == last][:_MAX_SLOTS]
            bases = [None, *(atom(i) for i in sorted(indices - {last.text}))]
            for size in range(1, len(slots) + 1):
                for chosen in combinations(slots, size):
                    body = model
                    for slot in chosen:
                        body = body.swap(slot, self.letter)
                    if not self._gives(body, _plus(last, 1 - len(after)), after[:-1], indices):
                        continue
                    for first in (_plus(base, k) for base in bases for k in _STARTS):
                        if self._gives(body, first, before, indices):
                            yield first, last, body

    def _gives(self, body: Node, first: Node, items: list[Node], indices: set[str]) -> bool:
        # Two terms of a sequence may be equal, so their subscripts are compared too.
        pairs = (
            ((ours, _plus(first, k)), (theirs, first))
            for k, item in enumerate(items)
            for ours, theirs in ((body, item), *_subscripts(body, item))
        )
        return all(self._same(a, b, indices) for a, b in pairs)

    def _same(self, a: tuple[Node, Node], b: tuple[Node, Node], indices: set[str]) -> bool:
        """Whether two terms, each at a value of our letter, are equal for all large indices."""
        # Indices of very different sizes keep clear of the cases in which one is the larger.
        bound, total = dict[str, AffineForm](), AffineForm.of(9)
        for index in sorted(indices, key=lambda i: (i in GROWING, i.isupper(), i)):
            bound[index] = total = total * 2 + AffineForm.of(INDEX + index)
        lower, read = lowering(self.scope), HypergeometricTerms(self.scope.roles, bound)
        try:
            first, second = (
                replace(read, bound={**bound, self.letter.text: read.form(lower(at))})(lower(term))
                for term, at in (a, b)
            )
            return not gather([*first, *(term.scaled(-1) for term in second)])
        except (UnsupportedError, ZeroDivisionError, Split):
            return False

    def _agree(self, a: _Rule, b: _Rule) -> bool:
        """Whether two rules have as many terms, and go on alike."""
        indices = self._indices([*a, *b], counting=True) - {self.letter.text}
        counts = [(sum_of(last, signed("-", first)), first) for first, last, _ in (a, b)]
        later = [[(body, _plus(first, k)) for first, _, body in (a, b)] for k in range(5)]
        return all(self._same(x, y, indices) for x, y in (counts, *later))

    def _geometric(self, items: list[Node]) -> tuple[int, int, Node] | None:
        """1 + x + x² + ⋯, with at least three terms."""
        if len(items) < 3:
            return None
        body = self._progression(items)
        if not self._gives(body, atom(0), items, self._indices(items)):
            return None
        series = Node("series", "\\sum", (self.letter, atom(0), Node("infinity"), body))
        return 0, len(items) + 1, series

    def _arithmetic(self, items: list[Node]) -> tuple[int, int, Node] | None:
        """1 - 1/3 + 1/5 - 1/7 + ⋯, where each number in the last three terms moves by one step."""
        terms = [item.unsigned for item in items[-3:]]
        digits = [[n for n in term.find_all("number") if is_digits(n)] for term in terms]
        shapes = {
            term.replaced(dict.fromkeys(own, atom(0)))
            for term, own in zip(terms, digits, strict=True)
        }
        signs = [item.text == "-" for item in items[-3:]]
        if len(terms) < 3 or len(shapes) > 1 or signs[0] != signs[2]:
            return None
        body = terms[0]
        for numbers in zip(*digits, strict=True):
            a, b, c = (int(number.text) for number in numbers)
            if b - a != c - b or b < a:
                return None
            if b != a:
                k = self.letter
                steps = Node("product", "", (atom(b - a), k)) if b > a + 1 else k
                body = body.swap(numbers[0], grouped(_plus(steps, a)))
        if signs[0] != signs[1]:
            sign = raised_to(grouped(signed("-", atom(1))), self.letter)
            body = Node("product", "\\cdot", (sign, body))
        body = grouped(signed("-", body)) if signs[0] else body
        series = Node("series", "\\sum", (self.letter, atom(0), Node("infinity"), body))
        return len(items) - 3, len(items) + 1, series


def _is_dots(item: Node) -> bool:
    return item.unsigned.kind == "dots"


def _listed_parts(bottom: Node) -> Tuples | None:
    """The k_1, ..., k_m of a multinomial coefficient."""
    found = run_of(sum_of(*bottom.children)) if bottom.kind == "sequence" else None
    return found if found and found.kind == "composition" else None


def _subscripts(a: Node, b: Node) -> list[tuple[Node, Node]]:
    first, second = ([*node.find_all("subscript")] for node in (a, b))
    single = len(first) == len(second) == 1
    return [*zip(first[0].children[1:], second[0].children[1:], strict=False)] if single else []


def _is_too_short(first: Node, last: Node, printed: int) -> bool:
    numbers = [to_latex(node) for node in (first, last)]
    if not all(text.lstrip("-").isdigit() for text in numbers):
        return False
    return int(numbers[1]) - int(numbers[0]) + 1 < printed


def _windows(before: int, after: int) -> list[tuple[int, int]]:
    """How many items to take before the dots and after them, the most first."""
    pairs = ((h, t) for h in range(1, min(before, 6) + 1) for t in range(1, min(after, 3) + 1))
    # A lone first and last item leave no choice only if they are all that there is.
    kept = (pair for pair in pairs if sum(pair) > 2 or (before, after) == (1, 1))
    return sorted(kept, key=lambda pair: -sum(pair))


def _factors(node: Node) -> list[Node]:
    if node.kind != "product":
        return [node]
    return [factor for child in node.children for factor in _factors(child)]


def _plus(node: Node | None, k: int) -> Node:
    if node is not None and is_digits(node):
        return _plus(None, k + int(node.text))
    if node is not None and node.kind == "sum" and node.children[-1].unsigned.text.isdigit():
        end = node.children[-1]
        k += int(end.unsigned.text) * (-1 if end.text == "-" else 1)
        node = node.with_children(node.children[:-1]) if node.children[2:] else node.children[0]
    if node is None:
        return signed("-", atom(-k)) if k < 0 else atom(k)
    return sum_of(*node.terms, signed("-" if k < 0 else "+", atom(abs(k)))) if k else node
