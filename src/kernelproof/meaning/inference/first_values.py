"""The values that stand beside a closed form and are not its own, as in a_0 = 1, a_n = 2^{n-1}."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import Definition
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.defined_ranges import is_outside, range_of
from kernelproof.meaning.inference.forms import term_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.runs import MAX_GAP, Rule, as_single, rules_in
from kernelproof.meaning.scope import Defined, Key
from kernelproof.meaning.sentences import rest_of_sentence
from kernelproof.meaning.syntax import atom, grouped, signed, sum_of


def with_first_values(reading: Reading, at: int, key: Key, meaning: Definition) -> Definition:
    """The closed form of statement `at`, with what the paper says outside its range."""
    if not isinstance(meaning, Defined):
        return meaning
    is_ranged = range_of(meaning) is not None
    for rule in _values_beside(reading, at, key):
        with suppress(*NO_VALUE):
            if not is_ranged:
                meaning = _after(meaning, rule)
            elif is_outside(meaning, {meaning.indices[0]: rule.term.shift}):
                meaning = _including(meaning, rule)
                reading.visited.add(rule.at)
                reason = f"it is a starting value of ${key.letter}$"
                reading.placed[rule.at].defines[rule.link] = reason
    if range_of(meaning) is None:
        return meaning
    return replace(meaning, may_vanish=not _has_other_values(reading, at, key, meaning))


def is_general_case(reading: Reading, at: int) -> bool:
    """Whether it is the one branch of a list of cases whose others each give a single term."""
    block, statement = reading.said[at]
    branches = (k for k in _around(reading, at, MAX_GAP) if reading.statement(k).branch)
    others = [k for k in branches if k != at and reading.block(k) is block]
    is_open = not statement.caveat and all(c.relations != ("=",) for c in statement.conditions)
    singles = (any(map(as_single, rules_in(reading.said, k))) for k in others)
    return bool(statement.branch and others and is_open) and all(singles)


def _around(reading: Reading, at: int, reach: int) -> range:
    return range(max(0, at - reach), min(len(reading.said), at + reach))


def _shares_a_sentence(reading: Reading, at: int, k: int) -> bool:
    block, other = reading.block(at), reading.block(k)
    first, second = (other, block) if k < at else (block, other)
    if abs(other.position - block.position) > 2 * MAX_GAP:
        return False
    if other.kind == "inline":
        return other is block or other.text in (block.before if k < at else rest_of_sentence(block))
    return other is block or (second.position == first.position + 1 and "$$" in second.before)


def _values_beside(reading: Reading, at: int, key: Key) -> Iterator[Rule]:
    for k in _around(reading, at, 2 * MAX_GAP):
        if key.slots == (None,) and _shares_a_sentence(reading, at, k):
            for rule in filter(None, map(as_single, rules_in(reading.said, k))):
                if rule.term.letter == key.letter and rule.term.shift >= 0:
                    yield rule


def _differs(meaning: Defined, rule: Rule) -> bool:
    evaluate = Calculator(meaning.scope())
    own = meaning.readings[0].replaced({atom(meaning.indices[0]): atom(rule.term.shift)})
    return evaluate.function(own) != evaluate.function(evaluate.scope.resolve(rule.right))


def _after(meaning: Defined, rule: Rule) -> Defined:
    """With no range stated, either that goes without saying, or one of the two has a slip."""
    if rule.term.shift > 1 or not _differs(meaning, rule):
        return meaning
    later = parse_formula(f"{meaning.indices[0]}>{rule.term.shift}")
    return replace(meaning, conditions=(*meaning.conditions, *later))


def _including(meaning: Defined, rule: Rule) -> Defined:
    """The value goes into the formula, by an Iverson bracket."""
    index, place = atom(meaning.indices[0]), atom(rule.term.shift)

    def mended(formula: Node) -> Node:
        own = signed("-", grouped(formula.replaced({index: place})))
        gap = grouped(sum_of(grouped(meaning.scope().resolve(rule.right)), own))
        term = Node("product", "", (Node("iverson", "=", (index, place)), gap))
        return grouped(sum_of(grouped(formula), signed("+", term)))

    return replace(
        meaning,
        readings=(*map(mended, meaning.readings),) if _differs(meaning, rule) else meaning.readings,
        special=meaning.special | {(rule.term.shift,)},
        given=(*{rule.line} - {*meaning.given}, *meaning.given),
    )


def _has_other_values(reading: Reading, at: int, key: Key, meaning: Defined) -> bool:
    """Whether a formula of the section may give a value other than 0 outside the range."""
    for k in reading.equations_with(key.letter):
        block, statement = reading.said[k]
        name = statement.nodes[0]
        own = name.kind == "subscript" and name.children[0].text == key.letter
        if k == at or not own or block.section is not reading.block(at).section:
            continue
        if statement.nodes[-1].text == "0":
            continue
        if key.slots == (None,) and (term := term_of(name)) and not term.counter:
            if is_outside(meaning, {meaning.indices[0]: term.shift}):
                return True
        elif key.letter not in statement.nodes[-1].letters and (
            _shares_a_sentence(reading, at, k) or len(name.letters) <= len(key.slots)
        ):
            return True
    return False
