"""Meanings from elsewhere, for names that have none where they are used.

A paper may define a name pages after its first use, or trust its reader to know the letter. Either
meaning is only a guess, so it is taken only where the formulas that wait for it bear it out.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from kernelproof.errors import LimitError
from kernelproof.expr.definitions import Definition, RecurrentSequence
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.definitions import overlap
from kernelproof.meaning.inference.bindings import NOWHERE, Binding, Loan
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import is_near_miss, size_of
from kernelproof.meaning.inference.standard_names import introduced_letters, standard_meaning
from kernelproof.meaning.scope import Key, pattern_of
from kernelproof.meaning.syntax import letter_of
from kernelproof.models.standard import STANDARD
from kernelproof.process.limits import limited

# How many formulas are asked about one meaning.
_WITNESSES = 10
_LONG = 14
# So many single terms weigh as much as one formula.
_TERMS = 3


class _Use(NamedTuple):
    at: int
    assertion: Assertion


def loans(reading: Reading) -> list[Loan]:
    found: list[Loan] = []
    later, words = _definitions(reading), " ".join(_all_words(reading))
    taken, spoken_of = introduced_letters(reading.said), _spoken_of(reading)
    for key, waiting in _waiting(reading).items():
        own = [binding for at, binding in later.get(key, ()) if at > waiting[0].at]
        # Of several meanings, one would be picked just for making the claim true.
        is_clear = len(own) == 1 or (own and own[0].extent.covers(reading.extent(waiting[0].at)))
        offers = [(own[0], 1)] if is_clear else []
        offers += _standard(reading, key, waiting[0].at, words, taken, spoken_of)
        if not offers:
            continue
        uses = list(islice((use for use in waiting if _needs_meaning(reading, use)), _WITNESSES))
        scored = [(_bearing_out(reading, key, b, uses, least), b) for b, least in offers]
        true, binding = max(scored, key=lambda pair: len(pair[0]), default=([], None))
        if true and binding:
            section = reading.extent(true[0]).section
            first = next(use.at for use in waiting if reading.extent(use.at).section is section)
            found.append(Loan(key, replace(binding, extent=NOWHERE, hides=None), first))
    return found


def _waiting(reading: Reading) -> dict[Key, list[_Use]]:
    """The links that lack just one name, or that give a single term of a sequence."""
    found: dict[Key, list[_Use]] = defaultdict(list)
    for at, here in enumerate(reading.placed):
        statement = reading.statement(at)
        if not is_equation(statement) or statement.branch:
            continue
        for link, (left, _, right) in enumerate(statement.links):
            with suppress(LimitError), limited():
                assertion = assertion_of(statement, here.scope, left, right)
                is_rule = link in here.defines and not _open(assertion)
                keys = _term(assertion) if is_rule else _lacking(assertion)
                if len(keys) == 1:
                    found[keys.pop()].append(_Use(at, assertion))
    return found


def _needs_meaning(reading: Reading, use: _Use) -> bool:
    """An identity that holds whatever the name means bears out no meaning."""
    with suppress(LimitError), limited():
        return bool(reading.placed[use.at].defines) or not reading.holds(use.assertion)
    return False


def _lacking(assertion: Assertion) -> set[Key]:
    keys = {Key(letter_of(x), (None,) * len(x.children[1:])) for x in assertion.unknown}
    return keys | _open(assertion)


def _open(assertion: Assertion) -> set[Key]:
    """A recurrence with no starting values leaves its sequence half known."""
    used = (m for m in assertion.meanings if isinstance(m, RecurrentSequence) and m.free)
    return {key for m in used for key, meaning in assertion.scope.names.items() if meaning is m}


def _term(assertion: Assertion) -> set[Key]:
    pattern = pattern_of(assertion.left)
    if pattern is None or pattern.indices or not pattern.key.slots:
        return set()
    return {Key(pattern.key.letter, (None,) * len(pattern.key.slots))}


def _definitions(reading: Reading) -> dict[Key, list[tuple[int, Binding]]]:
    """Each meaning that the paper gives in full, with the statement at which it first holds."""
    found: dict[Key, list[tuple[int, Binding]]] = defaultdict(list)
    bindings, seen, last = reading.bindings, set[Definition](), None
    for at, here in enumerate(reading.placed):
        for key, meaning in here.scope.names.items() if here.scope is not last else ():
            if meaning not in seen and (binding := bindings.history.get(meaning)):
                seen.add(meaning)
                is_open = isinstance(meaning, RecurrentSequence) and meaning.free
                if not (is_open or here.doubt or bindings.is_vague(binding)):
                    found[key].append((at, binding))
        last = here.scope
    return found


def _spoken_of(reading: Reading) -> set[str]:
    """The letters that stand alone in the text, where words in any language may explain them."""
    alone = (s.nodes[0] for block, s in reading.said if block.kind == "inline" and not s.relations)
    return {pattern.key.letter for pattern in map(pattern_of, alone) if pattern}


def _all_words(reading: Reading) -> Iterator[str]:
    """The running text, and the formulas as typed, since a macro may be called \\bernoulli."""
    blocks = dict.fromkeys(block for block, _ in reading.said)
    for prose in dict.fromkeys(block.prose[0] for block in blocks if block.prose):
        yield "".join(prose.pieces)
    yield from (block.text for block in blocks if block.kind == "display")


def _standard(
    reading: Reading, key: Key, at: int, words: str, taken: set[str], spoken_of: set[str]
) -> Iterator[tuple[Binding, int]]:
    """The sequences that go by this letter, each with the number of formulas that must hold."""
    for standard in STANDARD:
        fits = standard.indices == len(key.slots) and key.letter in standard.letters.split()
        if not fits or standard.is_polynomial:
            continue
        is_named = re.search(standard.pattern, words, re.IGNORECASE)
        if is_named or (key.letter.isupper() and key.letter not in spoken_of):
            first, *others = (standard_meaning(key, standard, c, ()) for c in standard.conventions)
            for meaning in (first, *others):
                rivals = tuple(m for m in (first, *others) if m is not meaning)
                least = 1 if is_named and key.letter not in taken else 2
                yield reading.strong(at, replace(meaning, rivals=rivals)), least


def _bearing_out(
    reading: Reading, key: Key, binding: Binding, uses: list[_Use], least: int
) -> list[int]:
    """The formulas that hold with this meaning and not without it, if they are the majority."""
    true, false, terms = list[int](), list[int](), 0
    for at, assertion in uses:
        is_own = reading.block(at).source.name == binding.file
        if is_own and reading.line(at) in binding.meaning.given:
            continue
        names = {k: x for k, x in assertion.scope.names.items() if not overlap(k, key)}
        scope = replace(assertion.scope, names=names | {key: binding.meaning})
        lent = assertion_of(reading.statement(at), scope, *assertion.sides)
        with suppress(LimitError), limited():
            truth = reading.truth(lent) if not lent.unknown else None
            # A long formula that is one slip from true speaks for the paper's own definition too.
            if truth is False and binding.meaning.given and size_of(lent) >= _LONG:
                truth = is_near_miss(lent)
            false += [at] * (truth is False)
            # Nearly any sequence has a term that is 0 or 1.
            if truth and not (_is_term(assertion) and assertion.right.text in ("0", "1")):
                true.append(at)
                terms += _is_term(assertion)
    # Many sequences start alike, but few part at one term and then meet again.
    is_parted = terms == len(true) and false and max(false) > max(true, default=0)
    weight = len(true) - terms + terms // _TERMS
    return true if weight >= least and len(true) > len(false) and not is_parted else []


def _is_term(assertion: Assertion) -> bool:
    return not assertion.right.letters and pattern_of(assertion.left) is not None
