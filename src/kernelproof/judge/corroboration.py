"""With no spec, refute only what is clearly asserted of known objects, and name what was given."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import groupby, permutations

from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import LimitError, because
from kernelproof.expr import nodes as e
from kernelproof.expr.bands import band_system
from kernelproof.expr.definitions import (
    Definition,
    Fixed,
    Length,
    Parameter,
    RecurrentSequence,
    heights_of,
)
from kernelproof.expr.roles import PI_I
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.equations_to_solve import TO_SOLVE
from kernelproof.judge.other_conventions import other_conventions
from kernelproof.judge.outcomes import Outcome, Premises
from kernelproof.judge.relations import holds, truth
from kernelproof.judge.steps import Steps
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node, letters_of
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.lexicon.naming import NAMES_A_TRIANGLE
from kernelproof.meaning.assertions import SIGNS, Assertion
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.experiments import (
    has_endless_series,
    holds_eventually,
    share_a_radical,
    solves,
    value_of,
)
from kernelproof.meaning.inference.heights import unwritten_height
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import holds_often, is_near_miss, size_of
from kernelproof.meaning.inference.worded_rules import worded_rules
from kernelproof.meaning.scope import Defined, is_name
from kernelproof.meaning.shapes import is_model_name, is_truncated
from kernelproof.meaning.special_values import special_value
from kernelproof.meaning.syntax import callee_of
from kernelproof.process.limits import limited
from kernelproof.prove.evidence import Disproof

# Within how many formulas a true use of a name vouches for another use, and a hypothesis holds.
REACH, _HYPOTHESIS_REACH = 40, 12
# With fewer parts than this, a formula that is set to a number is an equation to solve.
_LONG = 14


def _differ_but(pattern: str, *values: object) -> str:
    return because(f"its sides differ, but {pattern}", *values)


def _stale(name: Node, meaning: Definition) -> str:
    if not meaning.given:
        return _differ_but("only on taking {}", meaning.convention)
    pattern = "its sides differ if ${}$ is still as at line {}, but the letter may have been reused"
    return because(pattern, to_latex(name), meaning.line)


class Corroboration:
    def __init__(self, reading: Reading, chains: Sequence[Chain]) -> None:
        self.reading, self.history, self.chains = reading, reading.bindings.history, chains
        # For each meaning, the places where a true formula has shown it to hold.
        self.confirmed: dict[Definition, list[Claim]] = defaultdict(list)
        self.claims = [claim for chain in chains for claim in chain.claims]
        for claim in self.claims:
            if claim.outcome.verdict in ("proved", "checked") and (assertion := claim.assertion):
                for meaning in assertion.meanings:
                    self.confirmed[meaning].append(claim)
        self.said_at: dict[int, list[Statement]] = defaultdict(list)
        for block, statement in reading.said:
            self.said_at[block.position].append(statement)
        self.constraints: dict[int, list[Statement]] = defaultdict(list)
        self.printed_in: dict[tuple[Node, ...], set[Block]] = defaultdict(set)
        for chain in chains:
            self.printed_in[chain.nodes[:2]].add(chain.block)
            if chain.statement and _is_constraint(chain):
                self.constraints[chain.block.position].append(chain.statement)
        # The meanings from which the text may have turned, each with the place where it did.
        self.turned: dict[Definition, Claim] = {}
        firsts = (s.nodes[0] for block, s in reading.said if cues.introduces(block))
        self.named = {node.factors[0] for node in firsts}
        # The lines that define a name, and may as well be faulty claims.
        doubted = (at for at, here in enumerate(reading.placed) if here.doubt)
        self.doubted = {(reading.block(at).source.name, reading.line(at)) for at in doubted}

    def apply(self) -> None:
        steps = Steps(self.reading, self.claims)
        steps.apply()
        for claim, used in steps.used.items():
            if not claim.outcome.holds:
                self.doubted.add((claim.block.source.name, claim.first_line))
            claim.outcome = replace(
                claim.outcome,
                premises=self._premises(claim, {c: steps.sides[c] for c in (claim, *used)}),
            )
        for claim in self.claims:
            outcome, assertion = claim.outcome, claim.assertion
            if (
                assertion is None
                or claim in steps.used
                or outcome.verdict in ("definition", "malformed", "unchecked")
            ):
                continue
            try:
                with limited():
                    doubt = next(self._weak_premises(claim, assertion), None)
            except LimitError as limit:
                doubt = str(limit)
            is_printed = claim.chain.spans[claim.index] is not None
            if not doubt and outcome.verdict == "refuted" and is_printed:
                doubt = TO_SOLVE
                with suppress(LimitError), limited():
                    doubt = next(self._doubts(claim, assertion), None)
            given = replace(outcome, premises=self._premises(claim, {claim: assertion}))
            claim.outcome = given if doubt is None else outcome.withdrawn(doubt)

    def _weak_premises(self, claim: Claim, assertion: Assertion) -> Iterator[str]:
        """The reasons for which neither a proof nor a refutation can be trusted."""
        for meaning in (meaning for meaning in assertion.meanings if meaning in self.history):
            own = isinstance(meaning, Defined) and meaning.readings[0] == assertion.right
            if own and claim.outcome.holds and meaning.given == (claim.first_line,):
                name = to_latex(assertion.left)
                yield because("nothing but this formula says what ${}$ means", name)
            for n in meaning.given:
                if (self.history[meaning].file, n) in self.doubted and _depends_on(claim, meaning):
                    yield because("it rests on line {}, which conflicts with an earlier formula", n)

    def _premises(self, claim: Claim, sides: dict[Claim, Assertion]) -> Premises | None:
        """`sides` has the claim itself, and then the equations that it follows from."""
        claims, assertions, here = list(sides), list(sides.values()), claim.block.source.name
        meanings = [meaning for assertion in assertions for meaning in assertion.meanings]
        places = {(self.history[m].file, n) for m in meanings if m in self.history for n in m.given}
        places |= {(other.block.source.name, other.first_line) for other in claims[1:]}
        lines = tuple(
            (None if file == here else file, tuple(line for _, line in group))
            for file, group in groupby(sorted(places), key=lambda place: place[0])
        )
        assumptions = tuple(
            dict.fromkeys(filter(None, (m.assumes or m.convention for m in meanings)))
        )
        if not lines and not assumptions:
            return None
        is_untried = bool(claims[1:]) or self._is_untried(assertions[0])
        return Premises(lines, assumptions, claim.outcome.is_fault and is_untried)

    def _doubts(self, claim: Claim, assertion: Assertion) -> Iterator[str]:
        """The reasons for which sides that differ may be no fault."""
        meanings, block = assertion.meanings, claim.block
        # These are lifted if it is one slip from a true formula.
        doubts: list[str] = []
        if word := cues.denial(block):
            yield _differ_but("the word {!r} beside it may say so", word)
        if assertion.sign == "=" and not meanings and (words := cues.other_arithmetic(block)):
            yield _differ_but("the words {!r} may put it in another arithmetic", words)
        for convention in other_conventions(claim, assertion):
            yield _differ_but("{}", convention)
        for meaning in meanings:
            if isinstance(meaning, RecurrentSequence) and meaning.free:
                doubts.append(
                    because("it is no identity, and nothing says what ${}$ is", meaning.free[0])
                )
        settable = assertion.scope.variables | heights_of(meanings)
        special = special_value(block)
        # With no name in it, a formula hangs on no letter but its own.
        may_hang = special and (meanings or special[0] in letters_of(assertion.sides))
        if special and may_hang and special[0] not in settable:
            yield _differ_but("they may hang on ${}$, which its sentence sets", special[0])
        for node in (n for side in assertion.sides for n in side.find_all("prime")):
            if node in self.named:
                yield _differ_but("${}$ may be a name, and no derivative", to_latex(node))
        if self._is_untried_triangle(claim, assertion):
            yield "its sides differ, but its stacked numbers may be other than the usual"
        yield from self._worded_rules(meanings)
        if height := unwritten_height(assertion, claim.outcome.witness):
            yield _differ_but("it may be meant for one height ${}$, or for the limit", height)
        if self._is_other_root(claim, assertion):
            yield "it is the other solution of the equation, and the right one is given too"
        if self._is_untried(assertion) and self._is_repeated(claim, assertion):
            twice = "it conflicts with line {}, but is printed twice, so the slip may lie there"
            yield because(twice, meanings[0].line)
        witness = claim.outcome.witness
        if witness and max(witness.indices.values(), default=4) < 4 and holds_eventually(assertion):
            yield because("it states no range, and {}", claim.outcome.reason)
        doubts += self._stale(claim, assertion)
        doubts += () if block.is_asserted else _unmatched(assertion)
        for meaning in (m for m in meanings if isinstance(m, Defined) and m in self.history):
            if meaning not in assertion.scope.names.values():
                line = meaning.line
                doubts.append(_differ_but("it rests on line {}, which was replaced", line))
        if (index := self._index_in_words(claim, assertion)) and holds_often(assertion):
            yield because("{}, but the words at ${}$ may exclude that", claim.outcome.reason, index)
        if constraint := self._constraint_before(claim, assertion):
            doubts.append(_differ_but("${}$ may be supposed", constraint))
        if self._has_turned(claim, meanings):
            doubts.append("its sides differ, but the text may have turned to another object")
        is_alone = not meanings and not any(other.outcome.holds for other in claim.chain.claims)
        if (
            is_alone
            and assertion.sign == "="
            and assertion.range.unstated
            and holds_often(assertion)
        ):
            doubts.append(because("it states no range, and {}", claim.outcome.reason))
            # Many an edit makes a side vanish.
            if not all(side.letters for side in assertion.sides):
                yield doubts[-1]
        if not (block.is_asserted or self._is_asserted(claim, assertion)):
            if assertion.sign in SIGNS:
                yield because("{}, but it may be a condition", claim.outcome.reason)
            doubts.append(TO_SOLVE)
            # A long equation in a known series is too like an identity to be one to solve.
            named = any(isinstance(m, Fixed) or _is_radical(m) for m in meanings)
            is_short = (
                not all(side.letters for side in assertion.sides) and size_of(assertion) < _LONG
            )
            if (is_short or self._may_be_solved(claim, assertion)) and not (
                named and assertion.left.terms[2:]
            ):
                yield doubts[0]
        if (
            doubts
            and not _is_slip(claim.outcome)
            and (_is_carried_on(claim) or not is_near_miss(assertion))
        ):
            yield doubts[0]

    def _worded_rules(self, meanings: list[Definition]) -> Iterator[str]:
        """A printed series does not lift this doubt, since such a rule may act only later."""
        for meaning in meanings:
            for family, words in worded_rules(self.reading, meaning):
                uses = ((c, known) for known in (meaning, family) for c in self.confirmed[known])
                closed = (use for use in uses if not any(map(is_truncated, use[0].chain.nodes)))
                if not any(_depends_on(other, known) for other, known in closed):
                    doubt = "the words {!r} may add a rule to the recursion at line {}"
                    yield _differ_but(doubt, words, family.given[-1])

    def _may_be_solved(self, claim: Claim, assertion: Assertion) -> bool:
        """Whether it is a hypothesis, or a formula near it gives a value that solves it."""
        beside = self.said_at[claim.block.position + 1] + self.said_at[claim.block.position + 2]
        is_set = (
            claim.block.kind == "inline" and not assertion.meanings and cues.introduces(claim.block)
        )
        return (
            is_set or cues.supposes(claim.block) or any(solves(s, assertion, truth) for s in beside)
        )

    def _index_in_words(self, claim: Claim, assertion: Assertion) -> str | None:
        """An index that stands alone just before it in its sentence, as in "pour $n$ pair"."""
        for statement in self.said_at[claim.block.position - 1]:
            index = statement.nodes[0].text
            is_alone = not statement.relations and index in assertion.range.unstated
            if (
                is_alone
                and f"${index}$" in claim.block.before
                and not claim.block.before.endswith(".")
            ):
                return index
        return None

    def _constraint_before(self, claim: Claim, assertion: Assertion) -> str | None:
        """An equation of the text, such as x² - 5y² = 1, that ties some variables of the claim."""
        letters, position = letters_of(assertion.sides), claim.block.position
        for at in range(position - 1, position - _HYPOTHESIS_REACH, -1):
            for statement in self.constraints[at]:
                if statement.letters <= letters and statement.letters & assertion.scope.variables:
                    return "=".join(map(to_latex, statement.nodes))
        return None

    def _has_turned(self, claim: Claim, meanings: list[Definition]) -> bool:
        """The doubt lasts through the section, or until a formula bears the old meaning out."""
        if cues.turns_to_another(claim.block):
            self.turned |= dict.fromkeys(meanings, claim)
        return any(
            (since := self.turned.get(meaning)) is not None
            and since.block.section is claim.block.section
            and not any(
                since.block.position < other.block.position <= claim.block.position
                and _depends_on(other, meaning)
                for other in self.confirmed[meaning]
            )
            for meaning in meanings
        )

    def _stale(self, claim: Claim, assertion: Assertion) -> Iterator[str]:
        stale = self.reading.stale.get(claim.chain.statement, frozenset())
        for name, meaning in _named(assertion):
            if meaning not in stale and not meaning.assumes:
                continue
            if self._is_confirmed(claim, meaning, assertion):
                self.confirmed[meaning].append(claim)
            elif meaning in stale:
                yield _stale(name, meaning)
            else:
                yield _differ_but("only on taking {}", meaning.assumes)

    def _is_confirmed(self, claim: Claim, meaning: Definition, assertion: Assertion) -> bool:
        block, chain, extents = claim.block, claim.chain, self.reading.extents
        if any(
            extents[other.block] == extents[block]
            and abs(other.block.position - block.position) <= REACH
            and _depends_on(other, meaning)
            for other in self.confirmed[meaning]
        ):
            return True
        if self.history[meaning].strong and not meaning.assumes and share_a_radical(assertion):
            return True
        links = (chain.link(claim.index, k) for k in range(claim.index + 2, len(chain.nodes)))
        return any(meaning in link.meanings and holds(link) for link in links)

    def _is_asserted(self, claim: Claim, assertion: Assertion) -> bool:
        sides, block = assertion.sides, claim.block
        is_posed = self._may_be_solved(claim, assertion)
        if assertion.sign in SIGNS:
            is_stated = not assertion.range.unstated or bool(assertion.range.sieves)
            is_numeric = block.kind == "display" and not any(side.letters for side in sides)
            return is_numeric or (not is_posed and (is_stated or bool(assertion.meanings)))
        worked_out = (e.Matrix, e.Array, e.Integral, e.Product, e.Dots)
        if isinstance(assertion.relation.right, e.Listing) or assertion.relation.has(e.Order):
            return True
        if band_system(*assertion.relation.sides):
            return True
        if assertion.meanings and any(len(m.children) > 2 for m in assertion.find_all("matrix")):
            return not is_posed
        if all(side.letters for side in sides) and not is_posed:
            is_counted = assertion.range.indices and assertion.relation.has(
                e.Apply, e.Sum, e.Derivative
            )
            if is_counted or assertion.relation.has(*worked_out) or assertion.find("ranged"):
                return True
        if assertion.sign == "\\sim" or any(is_truncated(s) or s.kind == "limit" for s in sides):
            return True
        if not any(part.letters for part in sides) or _binds_every_letter(assertion):
            return block.kind == "display" or not is_posed
        if any(side.kind == "letter" and side.text in assertion.scope.variables for side in sides):
            return False
        values = (value_of(side, assertion) for side in sides)
        numbers = all(value is not None and not value.variables for value in values)
        meanings = assertion.meanings
        if meanings and numbers and not assertion.range.indices and not cues.supposes(block):
            return True
        # A sum with a free index and no variable, as in Σ (-1)^k C(n,k) = 0, is nothing to solve.
        is_sum_identity = numbers and assertion.range.indices and assertion.find("series")
        if is_sum_identity and not is_posed and not _is_set_to_a_number(assertion):
            return True
        if not all(part.letters for part in sides) and (assertion.range.indices or not numbers):
            return False
        if assertion.range.indices and all(map(assertion.scope.meanings, sides)):
            return True
        if any(self._is_subject(node, assertion) for node in (*sides, claim.chain.nodes[0])):
            return True
        if assertion.find("series", "extraction", "contour"):
            return True
        if cues.supposes(block):
            return False
        # A step of a calculation whose other steps are identities.
        steps = [other.outcome.verdict for other in claim.chain.claims if other is not claim]
        return self._is_firm(assertion) or ("proved" in steps and not is_posed)

    def _is_untried(self, assertion: Assertion) -> bool:
        """Whether it rests on closed forms alone, which no other formula bears out."""
        meanings = assertion.meanings
        given = all(meaning.given and not self.confirmed[meaning] for meaning in meanings)
        return bool(meanings) and given and not self._is_firm(assertion)

    def _is_untried_triangle(self, claim: Claim, assertion: Assertion) -> bool:
        if not (own := _triangles(assertion)) or NAMES_A_TRIANGLE.search(
            claim.block.paragraph_before
        ):
            return False
        return not any(own <= held for held in self._held_triangles)

    @cached_property
    def _held_triangles(self) -> set[frozenset[e.Operation]]:
        held = (c.assertion for c in self.claims if c.outcome.verdict in ("proved", "checked"))
        return {frozenset(_triangles(assertion)) for assertion in held if assertion}

    def _is_repeated(self, claim: Claim, assertion: Assertion) -> bool:
        return bool(self.printed_in[assertion.sides] - {claim.block})

    def _is_firm(self, assertion: Assertion) -> bool:
        return any(map(self.reading.bindings.is_strong, assertion.meanings))

    def _is_subject(self, node: Node, assertion: Assertion) -> bool:
        """Whether a side just names a series or a sequence, or a coefficient of one."""
        if node.kind in ("sum", "signed"):
            return all(self._is_subject(child, assertion) for child in node.children)
        if node.kind == "extraction":
            return self._is_subject(node.children[1], assertion)
        name = callee_of(node)
        name = name.children[0] if name.kind == "prime" else name
        meaning, _ = assertion.scope.lookup(name) or (None, ())
        if meaning is None or isinstance(meaning, Length | Parameter):
            return False
        if not isinstance(meaning, Defined) or meaning.indices or self.history[meaning].strong:
            return True
        return has_endless_series(name, assertion)

    def _is_other_root(self, claim: Claim, assertion: Assertion) -> bool:
        """C = (1 + √...)/2z is no slip where C = (1 - √...)/2z stands beside it."""
        if not any(isinstance(m, Fixed) and m.kind == "solution" for m in assertion.meanings):
            return False
        true, printed = (value_of(side, assertion) for side in assertion.sides)
        if true is None or printed is None or not share_a_radical(assertion):
            return False
        return not ((true + printed).roots or (true * printed).roots) and any(
            abs(chain.block.position - claim.block.position) <= 3
            and chain.nodes[0] == claim.chain.nodes[0]
            and chain.claims[0].outcome.verdict == "proved"
            and not is_truncated(chain.nodes[1])
            for chain in self.chains
        )


def _is_carried_on(claim: Claim) -> bool:
    """Whether it names a formula that the next link bears out, which no slip would survive."""
    following = claim.chain.claims[claim.index + 1 : claim.index + 2]
    is_named = is_name(callee_of(claim.chain.nodes[claim.index]))
    return is_named and any(other.outcome.holds for other in following)


def _is_constraint(chain: Chain) -> bool:
    is_false = chain.signs == ("=",) and not chain.claims[0].outcome.holds
    if not is_false or chain.block.kind != "inline" or any(map(chain.scope.meanings, chain.nodes)):
        return False
    return len(letters_of(chain.nodes)) > 1


def _is_set_to_a_number(assertion: Assertion) -> bool:
    """As a sum that grows is in Σ k² = 4900, which asks for an index."""
    if all(side.letters for side in assertion.sides):
        return False
    side = max(assertion.sides, key=lambda side: len(side.letters))
    return value_of(side, assertion, 4) != value_of(side, assertion, 6)


def _is_slip(outcome: Outcome) -> bool:
    """Whether the evidence itself shows that all is right but for one term."""
    return any(isinstance(piece, Disproof) and piece.is_one_term for piece in outcome.evidence)


def _depends_on(claim: Claim, meaning: Definition) -> bool:
    """An identity that holds whatever a name means says nothing of its meaning."""
    assertion = claim.assertion
    assert assertion is not None
    names = {key: other for key, other in assertion.scope.names.items() if other is not meaning}
    scope = replace(assertion.scope, names=names)
    return len(names) == len(assertion.scope.names) or not holds(replace(assertion, scope=scope))


def _named(assertion: Assertion) -> list[tuple[Node, Definition]]:
    uses = (use for side in assertion.sides for use in assertion.scope.uses(side))
    return [(name, meaning) for name, meaning in uses if meaning is not None]


def _triangles(assertion: Assertion) -> set[e.Operation]:
    applied = (part for side in assertion.relation.sides for part in side.find_all(e.Apply))
    return {part.operation for part in applied if part.operation.triangle}


def _is_radical(meaning: Definition) -> bool:
    return isinstance(meaning, Defined) and meaning.readings[0].find("root") is not None


def _unmatched(assertion: Assertion) -> Iterator[str]:
    """A variable on one side only may have been given a value, or another name, in words."""
    for name, other in permutations(assertion.sides):
        lone = set(assertion.range.indices) - name.letters - heights_of(assertion.meanings)
        if lone and is_model_name(name, assertion.scope) and other.letters & lone - INDEX_LETTERS:
            yield _differ_but("${}$ may depend on ${}$", to_latex(name), min(lone))
    left, right = (
        _free_letters(side) & {*assertion.range.indices} for side in assertion.relation.sides
    )
    if not (left <= right or right <= left or assertion.relation.has(e.Sum)):
        yield because("{}, since ${}$ stands on one side only", TO_SOLVE, min(left ^ right))
    found: list[set[str]] = []
    for side in assertion.sides:
        values = [value_of(side, assertion, index) for index in (0, 3, 4)]
        if all(value is None for value in values):
            return
        found.append({name for value in values if value is not None for name in value.variables})
    if alone := sorted((found[0] ^ found[1]) - {PI, PI_I}):
        yield because("{}, since ${}$ stands on one side only", TO_SOLVE, alone[0])


def _binds_every_letter(assertion: Assertion) -> bool:
    """As Σ 1/n² = 2 does, which leaves nothing to solve for."""
    return not any(map(_free_letters, assertion.relation.sides))


def _free_letters(expr: e.Expr) -> frozenset[str]:
    if isinstance(expr, e.Sum | e.Product):
        ends = _free_letters(expr.first) | _free_letters(expr.last)
        return ends | (_free_letters(expr.term) - expr.index.letters)
    if not expr.has(e.Sum, e.Product) or isinstance(expr, e.Named | e.Abbreviation | e.Unknown):
        return expr.letters
    return frozenset[str]().union(*map(_free_letters, expr.parts))
