"""The standard sequences that a paper names, each under the convention that it bears out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from kernelproof.expr.definitions import Definition, StandardSequence
from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon import naming
from kernelproof.lexicon.letters import NOME
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import is_equation, term_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.scope import Key, Pattern, Scope, pattern_of, spelling
from kernelproof.meaning.sentences import Said, rest_of_sentence
from kernelproof.models.conventions import ARGUMENT, Convention
from kernelproof.models.standard import STANDARD, Standard

# How many formulas are asked which convention is meant.
_WITNESSES = 8
_ARITHMETIC = ("\\mu", "\\varphi", "\\phi", "\\sigma")
_ANY_NAME = re.compile("|".join(standard.pattern for standard in STANDARD), re.IGNORECASE)


class Naming(NamedTuple):
    """`is_called` if the indices stand in brackets, as in p(n)."""

    letter: str
    candidates: list[Standard]
    is_called: bool
    # Whether the words name this very formula, and do not just stand near it.
    is_explicit: bool


def with_subjects(scope: Scope, said: Sequence[Said]) -> Scope:
    """What a paper speaks of settles some notations for the whole of it."""
    pairs = (
        block
        for block, s in said
        if any(len(g.children) == 2 for g in s.nodes[0].find_all("group"))
    )
    beside_pairs = " ".join(block.before + block.after for block in islice(pairs, 50))
    gammas = (block for block, statement in said if "\\gamma" in statement.letters)
    sigmas = (block for block, statement in said if "\\sigma" in statement.letters)
    symbols = (
        block for block, statement in said if any(n.find("indexed") for n in statement.nodes)
    )
    ways = {
        m.lastgroup for b in islice(symbols, 50) for m in naming.POCHHAMMER.finditer(_sentence(b))
    }
    return replace(
        scope,
        has_divisors=any(naming.DIVISORS.search(_sentence(block)) for block in sigmas),
        pochhammer="rising" if ways == {"rising"} else "falling" if ways == {"falling"} else None,
        has_nome=any(NOME in statement.letters for _, statement in said),
        has_eulers_constant=any(naming.EULERS_CONSTANT.search(_sentence(b)) for b in gammas),
        has_riordan_arrays=bool(naming.RIORDAN.search(beside_pairs))
        and not naming.OTHER_RIORDAN.search(beside_pairs),
    )


def namings(said: Sequence[Said]) -> dict[int, list[Naming]]:
    """For each statement, the standard sequences that are named from there on."""
    found: dict[int, list[Naming]] = {}
    # The letters that the paper has given to something else.
    taken = set[str]()
    for at, (block, statement) in enumerate(said):
        own = pattern_of(_member(statement.nodes[0])) if block.kind == "inline" else None
        uses = [] if own and not statement.relations else list(_uses(statement.nodes))
        is_introduced = (
            own and not statement.relations and naming.INTRODUCED.search(_sentence(block))
        )
        if own and is_introduced and not any(_named(own, _sentence(block))):
            taken.add(own.key.letter)
        uses = [use for use in uses if use.key.letter not in taken]
        if not (own or uses) or not _may_name(block, statement):
            continue
        # The paper's own formula for all the terms is the better definition.
        is_defined = is_equation(statement) and pattern_of(statement.nodes[0])
        defined = is_defined.key.letter if is_defined and _counts(is_defined) else None
        words = _sentence(block)
        named = [(own, list(_named(own, words)))] if own else []
        named += ((use, list(_customary(use, words, statement))) for use in dict.fromkeys(uses))
        for pattern, candidates in named:
            if candidates and pattern.key.letter != defined:
                naming_of = Naming(
                    pattern.key.letter, candidates, not pattern.indices, pattern is own
                )
                found.setdefault(_first_use(said, at, naming_of.letter), []).append(naming_of)
    return found


def introduced_letters(said: Sequence[Said]) -> set[str]:
    """The letters of which the paper says itself what they stand for, as in "let a_n be the"."""
    alone = ((b, s) for b, s in said if b.kind == "inline" and not s.relations)
    patterns = ((block, pattern_of(_member(s.nodes[0]))) for block, s in alone)
    return {p.key.letter for b, p in patterns if p and naming.INTRODUCED.search(_sentence(b))}


def _sentence(block: Block) -> str:
    """With § for the formula. One that opens its sentence has none of the words before it."""
    before = "" if block.before.endswith(".") else block.before
    after = rest_of_sentence(block) if block.kind == "display" else block.after
    words = " ".join(f"{before} § {after}".replace("~", " ").split())
    return re.sub(r"§ ([,.])", r"§\1", words).replace("( §", "(§")


def _may_name(block: Block, statement: Statement) -> bool:
    return _is_arithmetic(statement) or bool(_ANY_NAME.search(f"{block.before} {block.after}"))


def _is_arithmetic(statement: Statement) -> bool:
    symbols = (part for node in statement.nodes for part in node.find_all("symbol", "function"))
    is_summed = any(node.find("ranged") for node in statement.nodes)
    return is_summed and any(part.text in ("\\mid", "\\gcd") for part in symbols)


def _counts(pattern: Pattern) -> bool:
    return bool(pattern.indices or pattern.arguments) and pattern.key.letter not in _ARITHMETIC


def _uses(nodes: Sequence[Node]) -> Iterator[Pattern]:
    """The sequences that a formula uses, each as if with plain indices."""
    for node in nodes:
        for part in node.find_all("subscript"):
            count = len(part.children) - 1
            if (letter := part.children[0].text) not in _ARITHMETIC:
                yield Pattern(Key(letter, (None,) * count), ("n", "k")[:count], ())
        for product in node.find_all("product"):
            for name, bracket in pairwise(product.children):
                if name.text in _ARITHMETIC and bracket.kind == "group":
                    yield Pattern(Key(name.text), (), ("n",))


def _first_use(said: Sequence[Said], at: int, letter: str) -> int:
    """A "where" after a display speaks of that display."""
    block, start = said[at][0], at
    if "$$" in block.before and not block.before.endswith("."):
        for k in range(at - 1, max(at - _WITNESSES, -1), -1):
            if said[k][0].kind == "display" and letter in said[k][1].letters:
                start = k
            elif start < at or said[k][0].kind == "display":
                break
    # A list of cases is read as a whole, at its first.
    return start - (said[start][1].branch or 1) + 1


def _customary(pattern: Pattern, words: str, statement: Statement) -> Iterator[Standard]:
    """F_n in a sentence on Fibonacci numbers, and μ(d) in a sum over divisors."""
    for standard in STANDARD:
        fits = standard.indices == len(pattern.indices or pattern.arguments)
        if fits and not standard.is_polynomial and pattern.key.letter in standard.letters.split():
            is_plain = pattern.key.letter in _ARITHMETIC and _is_arithmetic(statement)
            if is_plain or naming.mentions_it(standard.pattern, _noun(standard, True)).search(
                words
            ):
                yield standard


def _member(node: Node) -> Node:
    """The a_n of (a_n)_{n ≥ 0}."""
    whole = node.children[0] if node.kind == "indexed" else node
    return whole.children[0] if whole.kind == "group" and len(whole.children) == 1 else node


def _noun(standard: Standard, has_usual_letter: bool) -> str:
    if standard.is_polynomial:
        return naming.POLYNOMIALS
    return naming.NUMBERS_OR_FUNCTION if has_usual_letter else naming.NUMBERS


def _named(pattern: Pattern, words: str) -> Iterator[Standard]:
    # "The Möbius function μ"
    indices = len(pattern.indices or pattern.arguments) or int(pattern.key.letter in _ARITHMETIC)
    is_polynomial = bool(pattern.indices and pattern.arguments)
    if any(pattern.key.slots) or (is_polynomial and pattern.arguments[1:]):
        return
    if not pattern.indices and not set(pattern.arguments) <= set("ijklmnrdN"):
        return
    fitting = [s for s in STANDARD if s.indices == indices and s.is_polynomial >= is_polynomial]
    fitting = [s for s in fitting if pattern.indices or not s.is_polynomial]
    usual = [s for s in fitting if pattern.key.letter in s.letters.split()]
    named = [s for s in fitting if naming.names_it(s.pattern, _noun(s, s in usual)).search(words)]
    mentioned = [s for s in usual if naming.mentions_it(s.pattern, _noun(s, True)).search(words)]
    # "$F_n$ and $L_n$ are the Fibonacci and Lucas numbers" has a name for each letter.
    is_listed = naming.IN_A_LIST.search(words)
    if both := [s for s in named if s in usual]:
        yield from both + [s for s in named if s not in usual and not s.is_polynomial]
    elif mentioned and (is_listed or not (named or naming.INTRODUCED.search(words))):
        yield from mentioned
    elif not is_listed:
        yield from named


def bind_standard(reading: Reading, at: int, found: Naming) -> None:
    first = found.candidates[0]
    key, bindings = Key(found.letter, (None,) * first.indices), reading.bindings
    old = bindings.current.get(key)
    if key in bindings.base.names:
        return
    if old and not bindings.is_vague(old) and old.is_near(reading.extent(at)):
        if found.is_explicit and (
            both := _with_polynomials(old.meaning, key, found, reading.line(at))
        ):
            bindings.bind(key, replace(old, meaning=both))
        return
    if old and not isinstance(old.meaning, StandardSequence) and not found.is_explicit:
        return
    meanings = [
        standard_meaning(key, standard, convention, (reading.line(at),))
        for standard in found.candidates
        for convention in standard.conventions
    ]
    scores = {m: _score(reading, at, key, m) if meanings[1:] else 0 for m in meanings}
    # One identity alone does not unseat the usual convention, since it may have a slip.
    best = max(meanings, key=lambda meaning: scores[meaning] + (meaning is meanings[0]))
    if _starts_otherwise(reading, at, key, best):
        return
    rivals = tuple(m for m in meanings if m is not best and scores[m] >= scores[best] - 1)
    bindings.bind(key, reading.strong(at, replace(best, rivals=rivals)))


def _with_polynomials(old: Definition, key: Key, found: Naming, line: int) -> Definition | None:
    """The numbers B_n and the polynomials B_n(x), in whichever order they are named."""
    first = found.candidates[0]
    if not isinstance(old, StandardSequence) or first.is_polynomial == bool(old.calls):
        return None
    new, *rivals = (
        standard_meaning(key, first, convention, (line,)) for convention in first.conventions
    )
    numbers, polynomials = (replace(new, rivals=tuple(rivals)), old) if old.calls else (old, new)
    others = tuple(replace(rival, polynomials=polynomials) for rival in numbers.rivals)
    return replace(numbers, polynomials=polynomials, rivals=others)


def standard_meaning(
    key: Key, standard: Standard, convention: Convention, lines: tuple[int, ...]
) -> StandardSequence:
    name = f"the {standard.name} {convention.words}".strip()
    return StandardSequence(
        description=name,
        calls={1: (ARGUMENT,)} if standard.is_polynomial else {},
        given=lines,
        convention=f"${spelling(key, 'nk')}$ as {name}",
        meant=convention,
        is_triangle=standard.is_triangle,
    )


def _starts_otherwise(reading: Reading, at: int, key: Key, meaning: StandardSequence) -> bool:
    """As in "the Fibonacci numbers, with F_0 = 2 and F_1 = 3"."""
    scope = reading.bindings.scope.with_names({key: meaning})
    for _, statement in reading.said[at : at + 4]:
        term = term_of(statement.nodes[0]) if is_equation(statement) else None
        is_start = term and term.letter == key.letter and not term.counter and term.shift <= 2
        if is_start and reading.fails(assertion_of(statement, scope)):
            return True
    return False


def _score(reading: Reading, at: int, key: Key, meaning: StandardSequence) -> int:
    """A printed value counts for more than an identity, which is likelier to have a slip."""
    scope, score = reading.bindings.scope.with_names({key: meaning}), 0
    later = map(reading.statement, reading.equations_with(key.letter, at))
    for statement in islice(later, _WITNESSES):
        assertion = assertion_of(statement, scope)
        if meaning in assertion.meanings and not assertion.unknown and reading.holds(assertion):
            score += 1 if statement.nodes[1].letters else 2
    return score
