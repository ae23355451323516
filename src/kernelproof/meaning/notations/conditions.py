"""Conditions inside a formula: below a sum, in Iverson's bracket, and beside a list of cases."""

from collections.abc import Sequence

from flint import fmpq, fmpz

from kernelproof.errors import UnsupportedError, because
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, integer, minus
from kernelproof.latex.tree import Kind, Node, letters_of
from kernelproof.lexicon.displays import LAST_CASE, OPENS_A_CASE
from kernelproof.lexicon.letters import PRIME
from kernelproof.meaning.binders import ASCENDING, INTEGERS, Link, Ranged, links_of, range_below
from kernelproof.meaning.notations.context import Lowering, Rule

SIGNS: dict[str, e.Comparison] = {
    "=": "=",
    "\\ne": "!=",
    "<": "<",
    "\\le": "<=",
    ">": ">",
    "\\ge": ">=",
}


def whole_number(value: fmpq) -> int:
    if value.q != 1:
        raise UnsupportedError("a fraction stands where we need a whole number")
    return int(value.p)


def _divides(divisor: fmpq, multiple: fmpq) -> int:
    d, n = whole_number(divisor), whole_number(multiple)
    return int(n % d == 0 if d else n == 0)


DIVIDES = e.Operation("\\mid", _divides, counts=True)
IS_PRIME = e.Operation("prime", lambda n: int(fmpz(max(whole_number(n), 0)).is_prime()), True)


def test_of(link: Link, lower: Lowering) -> Expr | None:
    """1 where it holds, and 0 elsewhere."""
    left, sign = lower(link.left), link.sign
    if sign in SIGNS:
        return e.Iverson(left, SIGNS[sign], lower(link.right))
    if sign in ("\\mid", "\\nmid"):
        test = e.Apply(DIVIDES, (left, lower(link.right)))
        return test if sign == "\\mid" else minus(ONE, test)
    if sign != "\\in" or link.right.kind != "words":
        return None
    kinds = {
        "even": e.Apply(DIVIDES, (integer(2), left)),
        "odd": e.Apply(DIVIDES, (integer(2), minus(left, ONE))),
        "prime": e.Apply(IS_PRIME, (left,)),
    }
    tests = [kinds[word] for word in link.right.text.split() if word in kinds]
    return e.Multiply(tuple(tests)) if tests else None


def all_of(links: Sequence[Link] | None, lower: Lowering) -> Expr | None:
    tests = [test for link in links or () if (test := test_of(link, lower)) is not None]
    return e.Multiply(tuple(tests)) if links and len(tests) == len(links) else None


def _bracket(node: Node, lower: Lowering) -> Expr | None:
    if node.text != "[" or not node.children[0].find("relation", "words"):
        return None
    links = links_of(Node("sequence", "", node.children))
    fixed = [link.left for link in links or () if link.sign == "="]
    if len(set(fixed)) < len(fixed):
        return lower.ambiguous("a comma between two conditions may mean “or”", node)
    return all_of(links, lower)


def _cases(node: Node, lower: Lowering) -> Expr | None:
    if node.text != "cases" or any(len(row.children) != 2 for row in node.children):
        return None
    found: Expr = e.Divide(ONE, ZERO)
    for value, condition in (row.children for row in reversed(node.children)):
        if condition.kind == "words" and LAST_CASE.match(condition.text.lower()):
            found = lower(value)
        elif (test := all_of(links_of(_without_if(condition)), lower)) is None:
            return None
        else:
            found = e.When(test, lower(value), found)
    return found


def _without_if(node: Node) -> Node:
    if node.kind in ("relation", "sum", "sequence"):
        return node.with_children((_without_if(node.children[0]), *node.children[1:]))
    first, *rest = node.factors
    if first.kind == "words" and OPENS_A_CASE.fullmatch(first.text) and rest:
        return node.with_children(tuple(rest)) if rest[1:] else rest[0]
    return node


def _ranged(node: Node, lower: Lowering) -> Expr | None:
    below, above, body = node.children
    if node.text not in ("\\sum", "\\prod") or (ranged := range_below(below, above)) is None:
        return None
    if PRIME in ranged.indices and not any(link.right.kind == "words" for link in ranged.links):
        if not any(link.sign == "\\mid" for link in ranged.links):
            return lower.ambiguous(because("${}$ may run over the primes", PRIME), node)
        is_prime = Link(Node("letter", PRIME), "\\in", Node("words", "prime"))
        ranged = ranged._replace(links=(*ranged.links, is_prime))
    inside, is_sum = lower.hiding(ranged.indices), node.text == "\\sum"
    if (box := Box(ranged, inside)).is_unbounded and not is_sum:
        return None
    term = inside(body)
    if box.tests:
        if (test := all_of(box.tests, inside)) is None:
            return None
        term = e.When(test, term, ZERO if is_sum else ONE)
    term, kind = term.replaced(box.solved), e.Sum if is_sum else e.Product
    for index, (first, last) in reversed(box.bounds.items()):
        term = kind(e.Variable(index), first, last, term)
    return term


class Box:
    """Bounds for each index in terms of those before it, and the `tests` that they leave open."""

    def __init__(self, ranged: Ranged, lower: Lowering) -> None:
        self.indices, self.lower = ranged.indices, lower
        self.links = self.tests = [k for k in ranged.links if k.right.text not in INTEGERS]
        self.bounds: dict[str, tuple[Expr, Expr]] = {}
        self.solved: dict[Expr, Expr] = {}
        # With no word on its sign, an index is natural, unless it runs through all the integers.
        self.is_unbounded = len(self.links) < len(ranged.links) or not self.links
        for index in self.indices:
            self.bounds[index] = self._first(index), self._last(index)
        self._solve()

    def _is_known(self, node: Node) -> bool:
        return node.letters.isdisjoint(set(self.indices) - set(self.bounds))

    def _use(self, link: Link) -> None:
        self.tests = [other for other in self.tests if other != link]

    def _first(self, index: str) -> Expr:
        own = Node("letter", index)
        for link in self.links:
            if link.right == own and link.sign in ASCENDING and self._is_known(link.left):
                self._use(link)
                bound = self.lower(link.left)
                if link.left.find("fraction", "root"):
                    floor = e.Add((e.Apply(e.FLOOR, (bound,)), ONE))
                    return floor if link.sign == "<" else e.Apply(e.CEILING, (bound,))
                return e.Add((bound, ONE)) if link.sign == "<" else bound
        if any(_is_factor(own, link) for link in self.links):
            return ONE
        is_part = any(k.sign in ("=", "\\in") and index in k.left.letters for k in self.links)
        return ZERO if is_part and not self.is_unbounded else e.Negate(e.Infinity())

    def _last(self, index: str) -> Expr:
        reached = [Node("letter", index)]
        for step in reached:
            for link in self.links:
                is_below = link.left == step and link.sign in ASCENDING
                if is_below and self._is_known(link.right):
                    bound = self.lower(link.right)
                    if link.right.find("fraction", "root"):
                        return e.Apply(e.FLOOR, (bound,))
                    if step.text == index:
                        self._use(link)
                    return minus(bound, ONE) if link.sign == "<" else bound
                if is_below and link.right not in reached:
                    reached.append(link.right)
        for link in self.links:
            is_part = link.sign in ("=", *ASCENDING) and _is_positive_sum(link.left)
            is_part = is_part and index in link.left.letters
            if (is_part or _is_factor(reached[0], link)) and self._is_known(link.right):
                return self.lower(link.right)
        return e.Infinity()

    def _solve(self) -> None:
        """In i + j + k = n, the last index is what the others leave."""
        names = [Node("letter", index) for index in self.indices]
        for link in self.tests:
            if link.sign != "=" or [term.unsigned for term in link.left.terms] != names:
                continue
            firsts = [first for first, _ in self.bounds.values()]
            is_plain = not letters_of([link.right]) & {*self.indices} and len(names) > 1
            is_plain &= all(not first.letters and not first.has(e.Infinity) for first in firsts)
            rest = self.lower(link.right)
            if not is_plain or any(last is not rest for _, last in self.bounds.values()):
                continue
            if _is_positive_sum(link.left) and not any(k.sign == "<" for k in self.links):
                for k, index in enumerate(self.indices[:-1]):
                    self.bounds[index] = firsts[k], minus(rest, e.Add(tuple(firsts[k + 1 :])))
                    rest = minus(rest, e.Variable(index))
                del self.bounds[self.indices[-1]]
                self.solved = {e.Variable(self.indices[-1]): rest}
                self._use(link)
                return


def _is_factor(index: Node, link: Link) -> bool:
    """As d is in d | n, and in de = n."""
    if link.sign == "\\mid":
        return link.left == index
    factors = link.left.factors
    return (
        link.sign == "=" and index in factors[len(factors) < 2 :] and not link.left.find("number")
    )


def _is_positive_sum(node: Node) -> bool:
    terms = (term.unsigned.factors for term in node.terms if term.text not in ("-", "\\pm"))
    fits = [all(f.kind == "number" for f in factors[:-1]) for factors in terms]
    return len(fits) == len(node.terms) > 1 and all(fits) and not node.find("fraction", "group")


RULES: dict[Kind, Rule] = {"ranged": _ranged, "group": _bracket, "matrix": _cases}
