"""The values that stand beside a closed form and are not its own, as in a_0 = 1, a_n = 2^{n-1}."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.verify.defined_ranges import range_of
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.inference.reading import Reading
from kernelproof.verify.inference.runs import MAX_GAP, Rule, rules_in
from kernelproof.verify.meanings import Defined, Meaning
from kernelproof.verify.scope import Pattern


def with_first_values(reading: Reading, at: int, pattern: Pattern, meaning: Meaning) -> Meaning:
    """Each value below the stated range goes into the formula, by an Iverson bracket."""
    if not isinstance(meaning, Defined) or pattern.key.slots != (None,):
        return meaning
    (index,), scope, stated = pattern.indices, meaning.scope(), range_of(meaning)
    for rule in _values_beside(reading, at, pattern):
        n, value = rule.term.shift, scope.resolve(rule.right)
        if n < 0 or (n,) in meaning.special or (stated and stated.contains({index: n})):
            continue
        with suppress(UnsupportedError, ZeroDivisionError, CaseSplit):
            place, evaluate = (Node("letter", index), Node("number", str(n))), Evaluator(scope)
            own = meaning.readings[0].replaced(dict([place]))
            differs = evaluate.function(own) != evaluate.function(value)
            if stated:
                readings = (_mended(r, value, place) if differs else r for r in meaning.readings)
                meaning = replace(
                    meaning,
                    readings=tuple(readings),
                    special=meaning.special | {(n,)},
                    given=(*sorted({rule.line} - {*meaning.given}), *meaning.given),
                )
                if rule.at > at:
                    reading.visited.add(rule.at)
                    reason = f"it is a starting value of ${rule.term.letter}$"
                    reading.placed[rule.at].defines[rule.link] = reason
            elif (
                differs and n < 2 and (rule.at < at or reading.block(rule.at) is reading.block(at))
            ):
                # Either the range goes without saying, or one of the two has a slip.
                later = parse_formula(f"{index}>{n}")
                meaning = replace(meaning, conditions=(*meaning.conditions, *later))
    return meaning


def _values_beside(reading: Reading, at: int, pattern: Pattern) -> Iterator[Rule]:
    block, is_new = reading.block(at), pattern.key not in reading.bindings.current
    for k in range(max(0, at - 2 * MAX_GAP), min(len(reading.said), at + 2 * MAX_GAP)):
        other = reading.block(k)
        near = abs(other.position - block.position) <= MAX_GAP and other.section is block.section
        if other is block or (near and (is_new or k > at)):
            for rule in rules_in(reading.said, k):
                if rule.term[:2] == (pattern.key.letter, None) and not rule.uses:
                    yield rule


def _mended(formula: Node, value: Node, place: tuple[Node, Node]) -> Node:
    own = Node("signed", "-", (_grouped(formula.replaced(dict([place]))),))
    gap = _grouped(Node("sum", "", (_grouped(value), own)))
    term = Node("product", "", (Node("iverson", "=", place), gap))
    return Node("sum", "", (_grouped(formula), Node("signed", "+", (term,))))


def _grouped(node: Node) -> Node:
    return Node("group", "(", (node,))
