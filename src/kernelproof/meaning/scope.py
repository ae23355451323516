"""The names in force at one place of a paper, and how they settle the reading of a formula."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce
from typing import Literal, NamedTuple

from kernelproof.algebra.summation.geometric import PI
from kernelproof.expr.definitions import (
    Definition,
    Fixed,
    Length,
    Levels,
    Parameter,
    StandardSequence,
)
from kernelproof.expr.nodes import Expr, Formula
from kernelproof.expr.roles import PI_I, Roles
from kernelproof.latex.printer import to_latex, with_indices
from kernelproof.latex.statements import Statement
from kernelproof.latex.symbols import BRACKETS, LABELS
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import (
    CLASS_FONTS,
    EULER,
    LENGTHS,
    LEVELS,
    NEVER_FUNCTIONS,
    NOME,
    WHOLE_NUMBERS,
)
from kernelproof.meaning.binders import bound_by

_SCRIPTED = ("decorated", "power", "indexed")
_INVERSES = ("-1", "(-1)", "[-1]", "\\langle-1\\rangle")
_BINDERS = ("ranged", "limit", "integral", "indexed", "power", "function")
# Each with the kind of its node, and the number of its arguments.
_CUSTOMARY = {
    "\\Gamma": ("call", 1),
    "\\zeta": ("call", 1),
    "\\delta": ("subscript", 2),
    "\\gamma": ("letter", 0),
}


class Key(NamedTuple):
    """A letter, and for each subscript its LaTeX, or None where it is a free index."""

    letter: str
    slots: tuple[str | None, ...] = ()


class Pattern(NamedTuple):
    """A name as it is introduced, such as f_j or F(z,u)."""

    key: Key
    indices: tuple[str, ...]
    arguments: tuple[str, ...]


class Difference(NamedTuple):
    """Δf(x) = f(x + a) - f(x + b), with a and b in halves. `letter` is its x."""

    halves: tuple[int, int]
    letter: str = ""
    # The letters that stay fixed in its operands, as the m of Δx^m does.
    exponents: frozenset[str] = frozenset()
    # Whether only custom says so.
    is_guess: bool = False


def spelling(key: Key, indices: Sequence[str] = ()) -> str:
    letters = iter(indices)
    return with_indices(key.letter, [slot or next(letters, "j") for slot in key.slots])


def labelled(node: Node) -> Node | None:
    """f^{(1)}_i as a member of the family f^{(1)}, if its superscript is no derivative."""
    base, label = node.children
    if base.kind != "subscript" or [part.kind for part in label.children] != ["number"]:
        return None
    letter = Node("letter", f"{base.children[0].text}^{{{to_latex(label)}}}", (), node.span)
    return Node("subscript", base.text, (letter, *base.children[1:]), node.span)


def as_name(node: Node) -> Node | None:
    """f^{(r)}_n, x^{[n]} and (x)_n, each as a letter that no paper can spell, with subscripts."""
    if node.kind not in _SCRIPTED:
        return None
    base, script = node.children
    if node.kind == "decorated" and base.kind == "subscript":
        places = ",".join("\\cdot" for _ in script.children)
        letter = f"{base.children[0].text}^{{{script.text}{places}{BRACKETS[script.text]}}}"
        parts = (*base.children[1:], *script.children)
    elif node.kind != "indexed" and (script.kind == "bracket" or script.text == "["):
        inside = base.children[0] if (base.kind, base.text) == ("group", "(") else base
        letter, parts = "(\\cdot)^{[\\cdot]}", (inside, *script.children)
    elif node.kind == "indexed" and base.kind == "group" and len(base.children) == 1:
        (inside,) = base.children
        is_stack = inside.kind == "stacked" and len(inside.children) == 2 and script.text != NOME
        places = "{\\cdot\\atop\\cdot}" if is_stack else "\\cdot"
        letter = f"{base.text}{places}{BRACKETS[base.text]}_{{\\cdot}}"
        parts = (*(inside.children if is_stack else (inside,)), script)
    else:
        return None
    return Node("subscript", ",", (Node("letter", letter, (), node.span), *parts), node.span)


def is_name(node: Node) -> bool:
    return node.kind in ("letter", "subscript") or (
        node.kind == "prime" and is_name(node.children[0])
    )


def pattern_of(node: Node) -> Pattern | None:
    """Read a formula as a name with plain letters for its indices and arguments."""
    arguments: tuple[Node, ...] = ()
    if node.kind == "call":
        node, *rest = node.children
        arguments = tuple(rest)
    elif node.kind == "product" and len(node.children) == 2 and node.children[1].text == "(":
        node, arguments = node.children[0], node.children[1].children
    if node.kind not in ("letter", "subscript") or any(a.kind != "letter" for a in arguments):
        return None
    # What an operator makes of one class says nothing of the others.
    if any(argument.text.startswith(CLASS_FONTS) for argument in arguments):
        return None
    base, *subscripts = node.children or (node,)
    subscripts = _apart(subscripts)
    indices = tuple(s.text for s in subscripts if _is_index_letter(s))
    slots = tuple(None if _is_index_letter(s) else to_latex(s) for s in subscripts)
    letters = tuple(argument.text for argument in arguments)
    if len({*indices, *letters}) < len(indices) + len(letters) or not all(
        _is_index_letter(s) or _is_label(s) for s in subscripts
    ):
        return None
    return Pattern(Key(base.text, slots), indices, letters)


def _apart(subscripts: list[Node]) -> list[Node]:
    """The nk of d_{nk} is two indices."""
    parts = subscripts[0].factors if len(subscripts) == 1 and not subscripts[0].text else ()
    run_together = len(parts) == 2 and all(part.text in "ijklmn" and part.text for part in parts)
    return list(parts) if run_together else subscripts


def _is_index_letter(node: Node) -> bool:
    return node.kind == "letter" and not _is_label(node)


def _is_label(node: Node) -> bool:
    if node.kind == "letter":
        capital = node.text.isupper() and node.text not in WHOLE_NUMBERS
        return capital or node.text.startswith("\\math") or node.text in LABELS
    return node.kind == "number" or (node.kind == "product" and all(map(_is_label, node.children)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Defined(Definition):
    """The paper's own abbreviation. In a chain, each other member is a reading of it."""

    readings: tuple[Node, ...]
    indices: tuple[str, ...]
    scope: Callable[[], Scope]
    origin: Node
    # The range of its indices, and the places outside it that the paper gives values for.
    conditions: tuple[Statement, ...] = ()
    special: frozenset[tuple[int, ...]] = frozenset()
    # Whether it is taken to be 0 elsewhere, where its formula is.
    may_vanish: bool = False

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(letter for letters in self.calls.values() for letter in letters)

    @property
    def own_letters(self) -> frozenset[str]:
        """The letters that the name itself binds in its formula."""
        return frozenset((*self.indices, *self.variables))


@dataclass(frozen=True, eq=False, kw_only=True)
class Supplied(Definition):
    """A formula that the caller gives a name. It is not the paper's, so it is never at fault."""

    formula: Formula


@dataclass(frozen=True, eq=False)
class Scope:
    """`variables` are known to be free. Any other letter without a meaning is unknown."""

    names: Mapping[Key, Definition] = field(default_factory=dict)
    variables: frozenset[str] = frozenset()
    # The indices that range over all integers where a formula states no range.
    integers: frozenset[str] = frozenset()
    open_series: bool = False
    # Whether a person wrote down what holds here, so that a mismatch is the paper's fault.
    declared: bool = False
    # Which reading of an abbreviation to take, where its own chain is faulty.
    readings: Mapping[Defined, int] = field(default_factory=dict)
    # Meanings taken as true to see what follows. They reach into abbreviations too.
    assumed: Mapping[Key, Definition] = field(default_factory=dict)
    # The letters of the sequences whose terms are written a(n).
    bracketed: frozenset[str] = frozenset()
    differences: Mapping[str, Difference] = field(default_factory=dict)
    # Variables that a sentence has given a value, as in "for w = 1".
    values_set: Mapping[str, int] = field(default_factory=dict)
    # What the paper speaks of, so that [n k] is a q-binomial coefficient, γ a number, and a pair
    # of series a matrix.
    has_nome: bool = False
    has_eulers_constant: bool = False
    has_riordan_arrays: bool = False
    # Likewise that σ_k(n) adds up powers of divisors, and which way (a)_n goes.
    has_divisors: bool = False
    pochhammer: Literal["rising", "falling"] | None = None
    # What has been worked out here, by the shape of the formula.
    lowered: dict[object, Expr] = field(default_factory=dict, init=False)
    formulas: dict[Defined, Formula | None] = field(default_factory=dict, init=False)
    _keys: dict[int, Key | None] = field(default_factory=dict, init=False)
    _meanings: dict[int, list[Definition]] = field(default_factory=dict, init=False)

    @cached_property
    def roles(self) -> Roles:
        lengths = {meaning.length_variable for meaning in self.names.values()}
        levels = {meaning.level_variable for meaning in self.names.values()}
        return Roles(
            self.variables,
            _meant_first(lengths, LENGTHS),
            _meant_first(levels, LEVELS),
            self.integers,
        )

    def with_names(self, names: Mapping[Key, Definition]) -> Scope:
        return replace(self, names={**self.names, **names})

    def lookup(self, node: Node) -> tuple[Definition, tuple[Node, ...]] | None:
        """The meaning of a name, and those of its subscripts that are indices."""
        if node.kind == "letter":
            meaning = self.names.get(Key(node.text))
            return None if meaning is None else (meaning, ())
        if node.kind != "subscript":
            return None
        if node.shape not in self._keys:
            self._keys[node.shape] = self._key_of(node)
        if (key := self._keys[node.shape]) is None:
            return None
        subscripts = list(node.children[1:])
        pairs = zip(
            _apart(subscripts) if key.slots[len(subscripts) :] else subscripts,
            key.slots,
            strict=True,
        )
        return self.names[key], tuple(index for index, slot in pairs if slot is None)

    def _key_of(self, node: Node) -> Key | None:
        base, *subscripts = node.children
        if Key(base.text, (None, None)) in self.names:
            subscripts = _apart(subscripts)
        written = [to_latex(s) for s in subscripts]
        fits = [
            key
            for key in self.names
            if key.letter == base.text
            and len(key.slots) == len(written)
            and all(
                slot == text or (slot is None and (s.kind == "number" or not _is_label(s)))
                for slot, text, s in zip(key.slots, written, subscripts, strict=True)
            )
        ]
        return min(fits, key=lambda key: key.slots.count(None), default=None)

    def resolve(self, node: Node, plain: frozenset[str] | None = None) -> Node:
        """Settle which brackets are calls. `plain` has the letters seen without a bracket."""
        if plain is None:
            plain = plain_letters(node)
        if not node.children or not (
            node.find("group", "decorated", "bracket") or PI in node.letters
        ):
            return node
        if node.kind in _SCRIPTED:
            node = self._scripted_name(node) or node
        children = [self.resolve(child, plain) for child in node.children]
        if node.kind != "product" or node.text:
            return node.with_children(tuple(children))
        factors: list[Node] = []
        for factor in children:
            if factors[1:] and (series := _hypergeometric(factors[-2], factors[-1], factor)):
                factors[-2:] = [series]
                continue
            joined = self._join(factors[-1], factor, plain) if factors else None
            factors[len(factors) - (joined is not None) :] = [joined or factor]
        return factors[0] if len(factors) == 1 else node.with_children(tuple(factors))

    def _scripted_name(self, node: Node) -> Node | None:
        """While a_n has no meaning, a_n^{(2)} is just another unknown, whatever its label says."""
        is_decorated = node.kind == "decorated"
        names = [name for name in (is_decorated and labelled(node), as_name(node)) if name]
        if known := next(filter(self.lookup, names), None):
            return known
        base = node.children[0]
        is_opaque = is_decorated and base.kind == "subscript" and not self.lookup(base)
        return names[0] if is_opaque and not self.declared else None

    def _join(self, before: Node, after: Node, plain: frozenset[str]) -> Node | None:
        span = before.span[0], after.span[1]
        if PI_I in plain and (before, after) == (Node("letter", PI), Node("letter", "i")):
            return Node("letter", PI_I, (), span)
        name = before.children[0] if before.kind == "power" else before
        group = after.children[0] if after.kind == "power" else after
        if (group.kind, group.text) != ("group", "("):
            return None
        if group is after and (call := self._composed(before, group, span)):
            return call
        # Δ²(n³) is no square.
        if not is_name(name) or (name is not before and name.text in self.differences):
            return None
        is_sigma = (
            name is before and name.kind == "subscript" and name.children[0].text == "\\sigma"
        )
        if (
            is_sigma
            and self.has_divisors
            and not (self.lookup(name) or name.children[2:] or group.children[1:])
        ):
            return after.swap(group, Node("function", "\\sigma", (name.children[1], group), span))
        if name.text in self.bracketed and name is before:
            comma, whole = "," * bool(group.children[1:]), (span[0], group.span[1])
            return after.swap(group, Node("subscript", comma, (name, *group.children), whole))
        constant = not any(part.letters for part in group.children)
        # In a_n(-1)^n the bracket is a base.
        if (constant and after.kind == "power" and after.letters) or not self._is_call(
            name, group.children, plain
        ):
            return None
        call = Node("call", "", (name, *group.children), (name.span[0], group.span[1]))
        if before.kind == "power" and (
            after.kind == "power" or before.children[1].kind in ("signed", "group")
        ):
            return Node("unreadable", "the exponent on a function may not be a power", (), span)
        raised = before if before.kind == "power" else after
        return (
            Node("power", "", (call, raised.children[1]), span) if raised.kind == "power" else call
        )

    def _composed(self, function: Node, group: Node, span: tuple[int, int]) -> Node | None:
        """(f∘g)(x) is f(g(x)). f^{<-1>}(x) and f^{(n)}(x) are called with their exponents."""
        inside = function.children[0] if function.kind == "group" else function
        is_inverse = function.kind in ("power", "decorated")
        is_inverse = is_inverse and to_latex(function.children[1]) in _INVERSES
        is_derivative = function.kind == "decorated" and function.children[1].text == "("
        is_scripted = is_inverse or (is_derivative and not function.children[0].children)
        if not is_scripted and [sign.text for sign in inside.children[1::2]][:1] != ["\\circ"]:
            return None
        names = function.children[:1] if is_scripted else inside.children[::2]
        known = (self.lookup(name) for name in names)
        if group.children[1:] or not all(found and 1 in found[0].calls for found in known):
            return None
        if is_scripted:
            head = Node("power", "", function.children, function.span) if is_inverse else function
            return Node("call", "", (head, *group.children), span)
        if any(sign.text != "\\circ" for sign in inside.children[1::2]):
            return None
        return reduce(lambda x, f: Node("call", "", (f, x), span), names[::-1], group.children[0])

    def _is_call(self, name: Node, arguments: tuple[Node, ...], plain: frozenset[str]) -> bool:
        if len(arguments) > 1 or name.kind == "prime":
            return True
        if arguments[0].terms[-1].unsigned.kind == "order" and name.text in EULER:
            return False
        if (found := self.lookup(name)) is not None:
            if isinstance(found[0], Length | Parameter) and not found[0].calls:
                return (
                    arguments[0].kind == "letter" and arguments[0].text == found[0].length_variable
                )
            if isinstance(found[0], StandardSequence) and found[0].polynomials:
                return arguments[0].kind == "number" or bool(arguments[0].letters & self.variables)
            # No one brackets a lone letter or number as a factor.
            lone = arguments[0].kind in ("letter", "number")
            # Nor a monomial or a constant, after a generating function.
            is_series = isinstance(found[0], Fixed) and found[0].kind in ("level", "solution")
            if is_series or isinstance(found[0], Levels):
                bare = arguments[0].unsigned
                lone = not bare.letters or not bare.find("sum", "fraction", "subscript")
                lone = lone and len(bare.letters) < 2
            return lone or (bool(found[0].calls) and (self.declared or to_latex(name) not in plain))
        if name.kind == "letter" and arguments[0].kind != "letter":
            return name.text not in self.variables | NEVER_FUNCTIONS | plain
        return to_latex(name) not in plain

    def uses(
        self, node: Node, bound: frozenset[str] = frozenset()
    ) -> Iterator[tuple[Node, Definition | None]]:
        """Each name in a resolved formula with its meaning, but no variable that it binds."""
        if node.letters <= bound and not node.find("subscript"):
            return
        if node.text in self.differences:
            return
        if self.is_customary(node) or (
            node.kind == "subscript" and f"{node.children[0].text}_" in bound
        ):
            for child in node.children[1:]:
                yield from self.uses(child, bound)
        elif node.kind in ("letter", "subscript"):
            meaning, indices = self.lookup(node) or (None, node.children[1:])
            yield node, meaning
            for index in indices:
                if not _is_label(index):
                    yield from self.uses(index, bound)
        elif node.kind == "series":
            index, *rest = node.children
            for child, inner in zip(rest, (bound, bound, bound | {index.text}), strict=True):
                yield from self.uses(child, inner)
        else:
            if node.kind in ("contour", "extraction"):
                bound = bound | {v for v in taken_variables(node) if Key(v) not in self.names}
            elif node.kind in _BINDERS:
                bound = bound.union(bound_by(node))
            for child in node.children:
                if child.letters:
                    yield from self.uses(child, bound)

    def is_customary(self, node: Node) -> bool:
        """Whether it is a function or a constant that needs no introduction."""
        if node.letters.isdisjoint(_CUSTOMARY):
            return False
        head, *rest = node.children or (node,)
        if head.text not in _CUSTOMARY or any(key.letter == head.text for key in self.names):
            return False
        if node.kind == "letter":
            return head.text == "\\gamma" and self.has_eulers_constant
        numbers = all(
            not part.find("subscript") and "".join(part.letters) == "".join(part.letters).lower()
            for part in rest
        )
        return numbers and (node.kind, len(rest)) == _CUSTOMARY[head.text]

    def meanings(self, node: Node) -> list[Definition]:
        """The meanings that a formula rests on, through abbreviations too."""
        if node.shape not in self._meanings:
            self._meanings[node.shape] = self._rested_on(node)
        return list(self._meanings[node.shape])

    def _rested_on(self, node: Node) -> list[Definition]:
        found: list[Definition] = []
        pending = [(self, node)]
        while pending:
            scope, part = pending.pop()
            nameless = part.letters - {key.letter for key in scope.names}
            for _, meaning in scope.uses(part, nameless):
                if meaning is not None and meaning not in found:
                    found.append(meaning)
                    if isinstance(meaning, Defined):
                        pending += [(meaning.scope(), reading) for reading in meaning.readings]
        return found

    def unknown(self, node: Node, bound: frozenset[str] = frozenset()) -> list[Node]:
        """The names without a meaning that a formula rests on."""
        found: list[Node] = []
        # Definitions share their parts, and must not be walked once for each way to them.
        seen = set[tuple[Defined, int, frozenset[str]]]()
        pending = [(self, node, bound, self.uses(node, bound | self.variables | {PI, PI_I}))]
        while pending:
            scope, part, outer, uses = pending[-1]
            name, meaning = next(uses, (None, None))
            if name is None:
                pending.pop()
            elif meaning is None:
                if not (name.text in EULER and _has_exponential(part)):
                    found.append(name)
            elif isinstance(meaning, Defined):
                which, inner = scope.readings.get(meaning, 0), meaning.own_letters | outer
                if (meaning, which, inner) not in seen:
                    seen.add((meaning, which, inner))
                    own, reading = meaning.scope(), meaning.readings[which]
                    uses = own.uses(reading, inner | own.variables | {PI, PI_I})
                    pending.append((own, reading, inner, uses))
        return list(dict.fromkeys(found))


def _hypergeometric(before: Node, name: Node, group: Node) -> Node | None:
    """₂F₁(a, b; c; z), whose first subscript has an empty base."""
    if (before.kind, name.kind, group.kind) != ("indexed", "subscript", "group"):
        return None
    (blank, p), (letter, q, *_) = before.children, name.children
    if (blank.kind, letter.text) != ("blank", "F") or not re.fullmatch(r"\d\d", p.text + q.text):
        return None
    if len(group.children) != int(p.text) + int(q.text) + 1:
        return None
    return Node("function", f"{{}}_{p.text}F_{q.text}", (group,), (before.span[0], group.span[1]))


def _has_exponential(node: Node) -> bool:
    """Elsewhere e may be a number of edges, or an idempotent."""
    powers = (power.children for power in node.find_all("power"))
    is_raised = any(base.text in EULER and exponent.kind != "number" for base, exponent in powers)
    return is_raised or node.find("order") is not None


def _meant_first(meant: set[str | None], customary: tuple[str, ...]) -> tuple[str, ...]:
    letters = dict.fromkeys((*customary, *sorted(filter(None, meant))))
    return tuple(sorted(letters, key=lambda letter: letter not in meant))


def taken_variables(node: Node) -> list[str]:
    """The variables in which a coefficient or a contour integral is taken."""
    if node.kind == "contour":
        return [node.text]
    if node.kind == "extraction":
        return [(f.children[0] if f.kind == "power" else f).text for f in node.children[0].factors]
    return []


def plain_letters(*nodes: Node) -> frozenset[str]:
    """The names that stand somewhere with no bracket after them, and so are no functions.

    Beside a contour integral, πi is one of them.
    """
    found = {PI_I} if any(node.find("contour") for node in nodes) else set[str]()
    return frozenset(found.union(*map(_plain_within, nodes)))


@lru_cache(maxsize=1 << 16)
def _plain_within(node: Node) -> frozenset[str]:
    if node.kind in ("subscript", "prime", "call"):
        children = node.children[1:]
    elif node.kind == "product" and not node.text:
        pairs = zip(node.children, (*node.children[1:], None), strict=True)
        children = tuple(a for a, b in pairs if b is None or _bare(b))
    else:
        children = node.children[node.kind == "power" :]
    own = frozenset(to_latex(child) for child in children if is_name(child))
    return own.union(*(_plain_within(c) for c in node.children if c.children and c.letters))


def _bare(node: Node) -> bool:
    return (node.children[0] if node.kind == "power" else node).kind != "group"
