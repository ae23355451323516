"""Repairs by solving: for each part of a formula, the value that would make the whole right."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb

from kernelproof.algebra.fields.field import smallness
from kernelproof.evaluate.domains.balls import MAX_COEFFICIENT, is_zero, small_integer
from kernelproof.expr.definitions import Length
from kernelproof.expr.roles import PI_I
from kernelproof.judge.claims import Edit
from kernelproof.latex.printer import join, script, to_latex
from kernelproof.latex.tree import Node, letters_of
from kernelproof.meaning.scope import Key, is_name
from kernelproof.meaning.syntax import atom, base_of, is_digits
from kernelproof.notation.polynomials import multiplied, raised
from kernelproof.repair.draft import Candidate, Draft, symbols
from kernelproof.repair.names import known_names, present_names
from kernelproof.repair.screen import (
    Monomial,
    Monomials,
    NumericScreen,
    is_negative,
    is_transparent,
    logarithm,
)
from kernelproof.repair.tokens import flip, without

_TAILS = ("dots", "order")


@dataclass
class Solver:
    """`required` gives each part its wanted value, and `candidates` spells that as an edit.

    `formulas` are the members of the chain, whose notation an edit keeps to. If `thorough`,
    any name in force may have been meant, or left out.
    """

    screen: NumericScreen
    formulas: tuple[Node, ...]
    thorough: bool = False

    def required(self, node: Node, wanted: arb) -> Iterator[tuple[Node, arb]]:
        pending = [(node, wanted)]
        while pending:
            node, wanted = pending.pop()
            if wanted.is_finite():
                yield node, wanted
                if is_transparent(node):
                    pending += self._inverses(node, wanted)

    def _inverses(self, node: Node, wanted: arb) -> Iterator[tuple[Node, arb]]:
        children, kind = node.children, node.kind
        if kind in ("signed", "group", "root"):
            inner = wanted * wanted if kind == "root" else -wanted if is_negative(node) else wanted
            yield children[0], inner
            return
        if kind == "sum" and children[-1].unsigned.kind in _TAILS:
            children = children[:-1]
        values = [self.screen(child) for child in children]
        known = [value for value in values if value is not None]
        if len(known) < len(values) - 1:
            return
        missing = [i for i, value in enumerate(values) if value is None]
        gap = wanted - sum(known, arb(0)) if kind == "sum" else wanted
        for i in missing or range(len(children)):
            own, rest = values[i], known if missing else known[:i] + known[i + 1 :]
            if kind == "sum":
                yield children[i], gap if own is None else gap + own
            elif kind == "product":
                yield children[i], wanted / math.prod(rest[1:], start=rest[0])
            elif kind == "fraction":
                yield children[i], rest[0] / wanted if i else wanted * rest[0]
            elif i == 0:
                yield from ((children[0], base) for base in _bases(wanted, rest[0]))
            elif (exponent := logarithm(wanted, rest[0])) is not None:
                yield children[1], arb(exponent)

    @cached_property
    def _letters(self) -> frozenset[str]:
        return letters_of(self.formulas) - {PI_I, "\\subject"}

    @cached_property
    def monomials(self) -> Monomials:
        scope, bound = self.screen.evaluate.scope, self.screen.evaluate.bound
        heads = {key.letter for key in scope.names}
        free = {x for x in self._letters if x not in heads and x not in bound}
        free |= {x for x, value in bound.items() if value.variables}
        present = (meaning for key, meaning in scope.names.items() if key.letter in self._letters)
        lengths = [meaning.base for meaning in present if isinstance(meaning, Length)]
        variables = scope.roles.ordered(scope.variables)
        return Monomials([*lengths, *sorted(free, key=smallness), *variables])

    @cached_property
    def _names(self) -> list[tuple[Node, arb]]:
        evaluate = self.screen.evaluate
        usual = known_names if self.thorough else present_names
        names = [*usual(evaluate.scope, self.formulas), *map(atom, evaluate.bound)]
        names.sort(key=lambda name: not name.letters <= self._letters)
        measured = ((name, self.screen(name)) for name in dict.fromkeys(names))
        return [(name, value) for name, value in measured if value is not None]

    @cached_property
    def _by_size(self) -> dict[str, list[tuple[Node, arb]]]:
        found: dict[str, list[tuple[Node, arb]]] = {}
        for name, value in self._names:
            found.setdefault(_size(value), []).append((name, value))
        return found

    def _named(self, value: arb) -> list[Node]:
        return [n for n, v in self._by_size.get(_size(value), ()) if v.overlaps(value)]

    def candidates(self, draft: Draft, root: Node, wanted: arb) -> Iterator[Candidate]:
        """The edits of one token or monomial that give `root` the wanted value."""
        for node, value in self.required(root, wanted):
            role, now = draft.role(node), self.screen(node)
            if node.span[0] == node.span[1] or (now is not None and now.overlaps(value)):
                continue
            yield from self._token(draft, node, now, value)
            is_factor = role == "product" or (role == "power" and draft.is_first(node))
            if now is None or is_zero(value) or is_factor:
                continue
            if node.kind != "signed" and not is_zero(now):
                yield from self._scaled(draft, node, value / now)
            if role not in ("sum", "signed") and not (role and draft.parents[id(node)].text == "/"):
                yield from self._added(draft, node, value - now)

    def _token(self, draft: Draft, node: Node, now: arb | None, wanted: arb) -> Iterator[Candidate]:
        role = draft.role(node)
        base = role == "power" and draft.is_first(node)
        exponent = role == "power" and not base
        if role == "sum" and is_zero(wanted):
            yield without(draft, node)
        signable = not base and role not in ("product", "signed") and node.kind != "sum"
        if signable and now is not None and wanted.overlaps(-now):
            yield flip(draft, node)
        if not node.children or is_name(node) or node.kind == "call":
            limit = max(MAX_COEFFICIENT, 1000 * int(node.text)) if node.text.isdigit() else 100
            whole = small_integer(wanted, limit)
            if whole == 1 and exponent:
                power = draft.parents[id(node)]
                yield draft.replace(power, draft.text(base_of(power)))
            elif whole == 1 and role == "product":
                yield draft.replace(node, "")
            elif whole is not None and whole >= (0 if exponent or not role else 1):
                yield draft.replace(node, str(whole), 0 if node.kind == "number" else 0.2)
            if whole is None or self.screen.evaluate.bound:
                for name in self._named(wanted):
                    # A slip seldom turns one kind of thing into another.
                    unlike = 0.1 if name.letters <= self._letters else 1
                    surcharge = 0 if name.kind == node.kind else unlike
                    yield draft.replace(node, to_latex(name), surcharge)
        elif role == "product" and wanted.overlaps(arb(1)):
            yield draft.replace(node, "")
        raisable = node.kind in ("group", "call", "subscript") and role in ("product", "fraction")
        if raisable and now is not None and (k := logarithm(wanted, now)) and k.q == 1:
            yield draft.replace(node, _raised(draft.text(node), str(k)), 0.1)

    def _spelt(self, monomial: Monomial, like: Node) -> Monomial:
        """With x for z², where the formula has it."""
        number, powers = monomial
        for key, meaning in self.screen.evaluate.scope.names.items():
            if isinstance(meaning, Length) and key.letter in like.letters:
                k, rest = divmod(powers.get(meaning.base, 0), meaning.power)
                if k and not rest:
                    others = {x: n for x, n in powers.items() if x != meaning.base}
                    powers = others | {key.letter: k}
        return number, powers

    def _added(self, draft: Draft, node: Node, gap: arb) -> Iterator[Candidate]:
        """A missing term goes in by its power, or else at the end."""
        options: list[tuple[arb, Sequence[str]]] = [(gap, ())]
        if self.thorough:
            options += [(gap / v, [to_latex(n)]) for n, v in self._names if self._is_symbol(n)]
        for rest, names in options:
            if (found := self.monomials(rest)) is None or min(found[1].values(), default=1) < 0:
                continue
            number, powers = self._spelt(found, draft.node)
            terms = [term for term in node.terms if term.unsigned.kind not in _TAILS]
            lower = [] if names else [term for term in terms if self._is_lower(term, found)]
            after = (lower or terms)[-1] if len(terms) > 1 else node.terms[0]
            text = ("-" if number < 0 else "+") + (_product(abs(number), powers, names) or "1")
            yield draft.replace(after, draft.text(after) + text, 0.25)

    def _is_lower(self, term: Node, monomial: Monomial) -> bool:
        own = None if (value := self.screen(term)) is None else self.monomials(value)
        return own is not None and sum(own[1].values()) <= sum(monomial[1].values())

    def _is_symbol(self, name: Node) -> bool:
        """Whether it is a name that no monomial stands for."""
        scope, bound = self.screen.evaluate.scope, self.screen.evaluate.bound
        is_length = isinstance(scope.names.get(Key(name.text)), Length)
        return not is_length and name.text not in (*scope.variables, *bound)

    def _scaled(self, draft: Draft, node: Node, ratio: arb) -> Iterator[Candidate]:
        """Fold a monomial into a term's own number and powers, or put in a missing name."""
        for name in self._named(ratio)[:1]:
            if self._is_symbol(name):
                # A name that stands there already is raised instead.
                bases = (self.screen(base_of(factor)) for factor in node.factors)
                if not any(base is not None and base.overlaps(ratio) for base in bases):
                    yield times(draft, node, to_latex(name))
        if node.kind == "fraction":
            return
        own = math.prod(int(factor.text) for factor in node.factors if is_digits(factor))
        if (found := self.monomials(ratio * own)) is None or found[0] < 0:
            return
        number, powers = self._spelt(found, draft.node)
        kept = []
        for factor in () if node.kind == "sum" else node.factors:
            base, exponent = factor.children if factor.kind == "power" else (factor, atom(1))
            if base.kind == "letter" and base.text in powers and exponent.text.isdigit():
                k = powers.pop(base.text) + int(exponent.text)
                if k < 0:
                    return
                if k > 0:
                    kept.append(_raised(draft.text(base), str(k)))
            elif factor.kind != "number":
                kept.append(draft.text(factor))
        if min(powers.values(), default=1) > 0:
            text = _product(number, powers, kept)
            if node.kind == "sum":
                yield times(draft, node, text)
            else:
                edit = draft.replace(node, text or "1", 0.05)
                yield Candidate(min(edit.cost, 1.3 + edit.cost / 5), edit.edits)


def _raised(base: str, exponent: str) -> str:
    """The base stays as its author wrote it."""
    return base if exponent == "1" else f"{base}^{script(exponent)}"


def times(draft: Draft, node: Node, factor: str) -> Candidate:
    """A factor in front of a sum, or after a term."""
    old, (start, end) = draft.text(node), node.span
    cost = 1.3 + len(symbols(factor)) / 10
    if node.kind != "sum":
        text = factor if old == "1" else join([old, factor])
        return Candidate(cost, draft.replace(node, text).edits)
    return Candidate(cost + 0.15, (Edit((start, start), f"{factor}("), Edit((end, end), ")")))


def _product(number: int, powers: dict[str, int], others: Sequence[str]) -> str:
    factors = [*(raised(name, str(k)) for name, k in powers.items()), *others]
    return multiplied(factors if number == 1 else [str(number), *factors])


def _size(value: arb) -> str:
    return f"{float(value):.11e}"


def _bases(wanted: arb, exponent: arb) -> list[arb]:
    twice = small_integer(exponent * 2)
    if not twice or abs(twice) > 200 or is_zero(wanted):
        return []
    wanted = wanted if twice > 0 else 1 / wanted
    if twice % 2:
        return [(wanted * wanted).root(abs(twice))] if wanted > 0 else []
    k = abs(twice) // 2
    root = abs(wanted).root(k)
    if k % 2:
        return [root if wanted > 0 else -root]
    return [root, -root] if wanted > 0 else []
