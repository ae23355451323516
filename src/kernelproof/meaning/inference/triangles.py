"""Arrays that a recurrence in two indices defines, such as Pascal's triangle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic
from kernelproof.errors import LimitError, UndefinedError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import put
from kernelproof.expr.definitions import Definition, Triangle
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import IndexRange
from kernelproof.expr.shapes import ONE, inside, integer, minus
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.forms import affine, is_equation, is_plain
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.runs import MAX_GAP, conditions_after
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Key, Scope, plain_letters

MAX_ENTRIES = 20_000
_TRIED = 6
# How many formulas a list of starting values and their ranges may run to.
_REACH = 3 * MAX_GAP

Place = tuple[int, int]


@dataclass(frozen=True)
class _Rule:
    """Link `link` of statement `at`. Each index is a letter plus a shift, or just a number."""

    at: int
    link: int
    indices: tuple[tuple[str | None, int], ...]
    left: Node
    right: Node
    conditions: tuple[Statement, ...]

    @property
    def letter(self) -> str:
        return self.left.children[0].text

    @property
    def freedom(self) -> int:
        return len({name for name, _ in self.indices if name})

    @property
    def is_recursive(self) -> bool:
        return any(_letter_of(node) == self.letter for node in self.right.find_all("subscript"))

    def point(self, place: Place) -> dict[str, int] | None:
        found: dict[str, int] = {}
        for (name, shift), value in zip(self.indices, place, strict=True):
            if value - shift != (found.setdefault(name, value - shift) if name else 0):
                return None
        return found


def bind_triangle(reading: Reading, at: int) -> bool:
    """A letter that names a known array already is left alone, so that its rule is a claim."""
    main = next((r for r in _rules(reading, at) if r.freedom == 2 and r.is_recursive), None)
    if main is None:
        return False
    key, bindings = Key(main.letter, (None, None)), reading.bindings
    old, block = bindings.current.get(key), reading.block(at)
    anew = ":=" in reading.statement(at).relations or cues.renames(block.before)
    is_known = old and not bindings.is_vague(old) and old.is_near(reading.extent(at))
    if key in bindings.base.names or (is_known and not anew):
        return False
    try:
        rules = [*_boundary(reading, main), main]
        given = tuple(sorted({reading.line(rule.at) for rule in rules}))
        meaning = _Array(rules, bindings.without([key]), key).meaning(given)
    except NO_VALUE:
        if anew:
            bindings.doubt(key)
        return False
    bindings.bind(key, reading.strong(at, meaning))
    for rule in rules:
        reading.visited.add(rule.at)
        what = "a recursion" if rule.is_recursive else "a starting value"
        reading.placed[rule.at].defines[rule.link] = f"it is {what} of ${rule.letter}$"
    return True


def _letter_of(node: Node) -> str | None:
    return node.children[0].text if node.kind == "subscript" and len(node.children) == 3 else None


def _rules(reading: Reading, at: int) -> Iterator[_Rule]:
    statement = reading.statement(at)
    if not (is_equation(statement) and is_plain(statement)):
        return
    for link, node in enumerate(statement.nodes[:-1]):
        forms = [affine(index) for index in node.children[1:]] if _letter_of(node) else []
        shifts = (form for form in forms if form and [*form[0].values()] in ([], [1]))
        indices = [(min(slopes, default=None), shift) for slopes, shift in shifts]
        if len(indices) != 2:
            return
        later = statement.nodes[link + 1 :]
        value = next((member for member in later if not _letter_of(member)), later[-1])
        conditions = statement.conditions or conditions_after(reading.said, at, "")
        yield _Rule(at, link, tuple(indices), node, value, conditions)


def _boundary(reading: Reading, main: _Rule) -> list[_Rule]:
    """The rules beside the recurrence, up to the first equation that is something else."""
    found, extent = list[_Rule](), reading.extent(main.at)
    first, last = max(-1, main.at - _REACH), min(len(reading.said), main.at + _REACH)
    for step, stop in ((-1, first), (1, last)):
        for at in range(main.at + step, stop, step):
            if not is_equation(reading.statement(at)):
                continue
            # A formula for an edge is a claim only if it comes in a later display.
            sure = step < 0 or reading.block(at) is reading.block(main.at)
            own = [r for r in _rules(reading, at) if r.letter == main.letter]
            rules = [rule for rule in own if _is_edge(rule, sure)]
            if not (rules or found) and any(_is_edge(rule, True) for rule in own):
                raise UnsupportedError("a formula may give an edge of the array")
            if not rules or reading.extent(at) != extent:
                break
            found += rules
    return sorted(found, key=lambda rule: rule.freedom)


def _is_edge(rule: _Rule, sure: bool) -> bool:
    if rule.freedom == 2:
        return bool(rule.conditions) and rule.right.text == "0"
    at_edge = all(abs(shift) <= 1 for _, shift in rule.indices)
    is_usual = rule.is_recursive or rule.right.kind in ("number", "iverson", "subscript")
    return at_edge and (sure or is_usual)


def _descends(rule: _Rule) -> bool:
    """Whether each entry on its right side comes before the one on its left, row by row."""
    own = [
        node for node in rule.right.find_all("subscript") if node.children[0].text == rule.letter
    ]
    for node in own:
        forms, steps = [affine(index) for index in node.children[1:]], []
        if len(forms) != 2 or rule.right.find("series", "ranged"):
            return False
        for form, (name, shift) in zip(forms, rule.indices, strict=True):
            if form is None or form[0] != ({name: 1} if name else {}):
                return False
            steps.append(form[1] - shift)
        if steps >= [0, 0]:
            return False
    return True


class _MissingError(Exception):
    """An entry is needed that is not known yet."""


class _Array:
    def __init__(self, rules: Sequence[_Rule], scope: Scope, key: Key) -> None:
        self.known: dict[Place, Algebraic] = {}
        self.is_triangle = any(r.freedom == 1 and r.indices[0] == r.indices[1] for r in rules)
        self.gaps: set[Place] = set()
        # Whether a rule may take an entry that has no rule to be 0. It is None while we try.
        self.padded: bool | None = None
        self.scope = scope.with_names({key: Triangle(description="", entry=self._lookup)})
        self.rules: list[tuple[_Rule, Node, IndexRange]] = []
        for rule in rules:
            letters = rule.left.letters
            right = self.scope.resolve(rule.right, plain_letters(rule.right) | letters)
            index_range = Assertion(rule.left, "=", rule.left, self.scope, rule.conditions).range
            unread = index_range.unread or any(c.relations == ("\\in",) for c in rule.conditions)
            if unread or set(index_range.indices) - letters or self.scope.unknown(right, letters):
                raise UnsupportedError("a rule has a condition or a name that we cannot read")
            self.rules.append((rule, right, index_range))

    def meaning(self, given: tuple[int, ...]) -> Definition:
        for place in product(range(_TRIED), range(_TRIED)):
            self._fill(place)
        if sum(map(bool, self.known.values())) < _TRIED:
            raise UnsupportedError("the recurrence dies out, so it has other starting values")
        self.padded = bool(self.padded)
        return Triangle(
            description=f"the array of the recurrence at line {given[-1]}",
            given=given,
            assumes="an entry that has no rule to be 0" if self.padded else None,
            entry=self.entry,
            by_rules=self._by_rules if all(_descends(rule) for rule, *_ in self.rules) else None,
        )

    def _by_rules(
        self, place: tuple[Expr, ...], earlier: Callable[[tuple[Expr, ...]], Expr], is_inner: bool
    ) -> Expr:
        """What `_computed` does, for any subscripts."""
        found = integer(0) if is_inner and self.padded else e.Divide(ONE, integer(0))
        for rule, right, index_range in reversed(self.rules):
            images, tests = dict[Expr, Expr](), list[Expr]()
            for (name, shift), subscript in zip(rule.indices, place, strict=True):
                value = minus(subscript, integer(shift))
                own = images.setdefault(e.Variable(name), value) if name else integer(0)
                tests += [e.Iverson(value, "=", own)] * (own is not value)
            if self.is_triangle and rule.right.text != "0":
                tests.append(e.Iverson(place[1], "<=", place[0]))
            if index_range.sieves:
                raise UnsupportedError("a rule holds for some residue classes only")
            body = put(lowering(self.scope, rule.left.letters)(right), images)
            names = (x for x in body.find_all(e.Named) if x.letter == rule.letter and x.subscripts)
            body = body.replaced({name: earlier(name.subscripts) for name in names})
            test = e.Multiply((*tests, put(inside(index_range.bounds), images)))
            found = e.When(test, body, found)
        return found

    def _lookup(self, n: int, k: int) -> Algebraic:
        if (n, k) not in self.known:
            raise _MissingError((n, k))
        if (n, k) in self.gaps:
            if self.padded is False:
                raise UndefinedError("an array is used where it has no rule")
            self.padded = True
        return self.known[n, k]

    def entry(self, n: int, k: int) -> Algebraic:
        self._fill((n, k))
        if (n, k) in self.gaps:
            raise UndefinedError("an array is used where it has no rule")
        return self.known[n, k]

    def _fill(self, place: Place) -> None:
        """With a stack of our own, since the recursion is as deep as the indices are large."""
        pending = [place]
        while place not in self.known:
            if len(self.known) + len(pending) > MAX_ENTRIES:
                raise LimitError(f"a recurrence would need more than {MAX_ENTRIES} entries")
            try:
                self.known[pending[-1]] = self._computed(pending[-1])
                pending.pop()
            except _MissingError as missing:
                if missing.args[0] in pending[-_REACH:] or len(pending) > 1000:
                    raise UnsupportedError("the recurrence does not fix its entries") from None
                pending.append(missing.args[0])

    def _computed(self, place: Place) -> Algebraic:
        # A rule for the diagonal shows that the array is a triangle.
        outside = self.is_triangle and place[1] > place[0]
        for rule, right, index_range in self.rules:
            if outside and rule.right.text != "0":
                continue
            point = rule.point(place)
            if point is not None and index_range.contains(point):
                return Calculator.at_point(self.scope, point).function(right)
        self.gaps.add(place)
        return ZERO
