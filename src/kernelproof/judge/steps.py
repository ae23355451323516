"""Judge a step of a derivation whose names have no values, by the equations before it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import LimitError, because
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.ranges import Point
from kernelproof.expr.shapes import is_matrix
from kernelproof.judge.ambiguity import against_proving, divides_by_a_name, is_never_met
from kernelproof.judge.attempts import outcome_of
from kernelproof.judge.claims import Claim
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import edits, is_rearranged, is_trivial, size_of
from kernelproof.meaning.scope import Defined, Key, pattern_of, plain_letters
from kernelproof.meaning.syntax import atom, grouped, letter_of, raised_to
from kernelproof.process.limits import limited
from kernelproof.prove.consequences import FalseStep, Premises, gap_of

# How many equations back a premise may stand if no reference names it, and how many we take.
_REACH, _MAX_PREMISES = 16, 8
_MAX_EDITS = 400
# The most terms of a difference that a reader would want to see.
_SHORT = 8
# From this many parts on, an equation is not one edit from a consequence by chance.
_LONG, _LONG_IDENTITY = 18, 12
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_REFERENCE = re.compile(r"\\(?:eq|c|C|auto)?ref\s*\{([^{}]*)\}")
# How far before a formula its references may stand, in characters.
_LEAD_IN = 400


class Steps:
    """`used` has, for each step that got a verdict, the claims that it takes as given."""

    def __init__(self, reading: Reading, claims: Sequence[Claim]) -> None:
        self.extents, self.used = reading.extents, dict[Claim, list[Claim]]()
        self.equations = [claim for claim in claims if _is_open_equation(claim)]
        self.sides = {claim: _sides(claim) for claim in self.equations}
        self.labelled: dict[str, list[Claim]] = {}
        for claim in self.equations:
            for label in _LABEL.findall(claim.block.text):
                self.labelled.setdefault(label, []).append(claim)

    def apply(self) -> None:
        for at, claim in enumerate(self.equations):
            with suppress(LimitError, *NO_VALUE), limited():
                earlier = list(islice(self._premises(at), _MAX_PREMISES))
                if not claim.outcome.is_query and self._is_a_step(claim, earlier):
                    self._judge(claim, earlier)

    def _premises(self, at: int) -> Iterator[Claim]:
        """Those that it cites, and then those before it that share a name, the nearest first."""
        claim = self.equations[at]
        # A theorem is no step, and what a paper says twice is no truer for that.
        if claim.block.theorem is not None:
            return
        cited = [other for label in _cited(claim.block) for other in self.labelled.get(label, ())]
        near = (
            other
            for other in reversed(self.equations[max(0, at - _REACH) : at])
            if self.extents[other.block].covers(self.extents[claim.block])
        )
        names = _names(self.sides[claim])
        for other in dict.fromkeys([*cited, *near]):
            is_earlier = (other.block.position, other.span) < (claim.block.position, claim.span)
            is_sound = not (
                other.outcome.is_fault or other.outcome.is_query or cues.denial(other.block)
            )
            if is_earlier and is_sound and names & (own := _names(self.sides[other])):
                names |= own
                yield other

    def _is_a_step(self, claim: Claim, earlier: list[Claim]) -> bool:
        """What we took for a definition is a step, if its name stands in an equation before it."""
        if claim.outcome.verdict != "definition":
            return True
        own = _defined(self.sides[claim])
        open_ones = (other for other in earlier if other.outcome.verdict != "definition")
        return own is not None and any(
            own.letter in _names(self.sides[other]) for other in open_ones
        )

    def _judge(self, claim: Claim, earlier: list[Claim]) -> None:
        assertion, *others = _alike([self.sides[c] for c in (claim, *earlier)])
        givens = dict(zip(earlier, others, strict=True))
        if not all(is_rearranged(assertion, other) for other in others):
            return
        premises = Premises([other.relation for other in others], assertion.relation)
        if (found := premises.follows(assertion.relation)) is not None:
            used = [c for c in earlier if givens[c].relation in found.premises]
            # Two hypotheses may be two cases, which never hold at once.
            is_joint = len({c.block for c in used if cues.supposes(c.block)}) < 2
            if (
                used
                and is_joint
                and not is_never_met(assertion)
                and _may_be_proved([assertion, *map(givens.__getitem__, used)])
            ):
                outcome = outcome_of(found, assertion)
                lead = "with its names as unknowns, " * (outcome.verdict == "checked")
                claim.outcome, self.used[claim] = replace(outcome, lead=lead), used
        elif claim.block.kind == "display" and _may_cancel(assertion, others):
            self._find_slip(claim, assertion, givens, premises)

    def _find_slip(
        self, claim: Claim, assertion: Assertion, givens: dict[Claim, Assertion], premises: Premises
    ) -> None:
        """An equation that does not follow may be a new one, unless one edit makes it follow."""
        point = _failing_point(assertion, premises)

        def gap_after(other: Assertion) -> Algebraic | None:
            with suppress(*NO_VALUE):
                return premises.at(point).remainder(gap_of(other.relation, point or {}))
            return None

        def follows_there(other: Assertion) -> bool:
            with suppress(*NO_VALUE):
                return premises.at(point).implies(gap_of(other.relation, point or {})) is not None
            return False

        for other in islice(edits(assertion, gap_after), _MAX_EDITS):
            if not follows_there(other) or not _is_new(other, givens.values()):
                continue
            if _loses_a_term(other, point) or (found := premises.follows(other.relation)) is None:
                continue
            used = [c for c in givens if givens[c].relation in found.premises]
            gap = _written_gap(assertion, other, point or {})
            evidence = FalseStep(assertion.relation, found.premises, point or {}, gap)
            side = other.left if other.right is assertion.right else other.right
            remark = (
                f", and one edit puts it right: ${to_latex(side)}$" if used or gap is None else ""
            )
            outcome = replace(outcome_of(evidence, assertion), remarks=remark)
            doubt = next(_doubts(claim, other, [givens[c] for c in used]), None)
            claim.outcome = outcome if doubt is None else outcome.withdrawn(doubt)
            self.used[claim] = used
            return


def _alike(assertions: list[Assertion]) -> list[Assertion]:
    """A name that one equation has with no bracket after it is a factor in the others too."""
    plain = plain_letters(*(side for assertion in assertions for side in assertion.sides))
    unknown = {name for assertion in assertions for name in assertion.unknown}

    def as_products(node: Node) -> Node:
        is_raised = node.kind == "power" and node.children[0].kind == "call"
        node = node.mapped(as_products) if node.find("call") else node
        if is_raised and node.children[0].kind == "product":
            # The exponent stood on the bracket.
            name, bracket = node.children[0].children
            return node.children[0].with_children((name, raised_to(bracket, node.children[1])))
        if node.kind != "call" or node.children[2:]:
            return node
        name, argument = node.children
        is_factor = name in unknown and to_latex(name) in plain and argument.kind == "sum"
        return Node("product", "", (name, grouped(argument)), node.span) if is_factor else node

    return [x.between(*map(as_products, x.sides)) for x in assertions]


def _may_be_proved(assertions: list[Assertion]) -> bool:
    """No one writes a matrix below a fraction bar, so there the capitals commute."""
    commute = any(map(divides_by_a_name, assertions))
    return not any(next(against_proving(x, commute=commute), None) for x in assertions)


def _may_cancel(assertion: Assertion, givens: list[Assertion]) -> bool:
    """A name that stands just once, and in no premise, is there to stay."""
    letters = Counter(node.text for node in assertion.find_all("letter"))
    known = set[str]().union(*map(_names, givens))
    # What an abbreviation hides, we cannot count.
    return all(letters[name] > 1 or name in known for name in _names(assertion) & letters.keys())


def _written_gap(printed: Assertion, mended: Assertion, point: Point) -> Algebraic | None:
    evaluate = Calculator.at_point(printed.scope, point).function
    with suppress(*NO_VALUE):
        left, right = (
            evaluate(a) - evaluate(b) for a, b in zip(printed.sides, mended.sides, strict=True)
        )
        return left - right if (left - right).size <= _SHORT else None
    return None


def _failing_point(assertion: Assertion, premises: Premises) -> Point | None:
    relation = assertion.relation
    points: list[Point | None] = [None]
    if not premises.is_general(relation):
        cases = premises.points(relation)
        # The very first cases tell little, and the last cost most.
        points = [*cases[len(cases) // 3 :], *cases[: len(cases) // 3]]
    for point in points:
        if premises.at(point).remainder(gap_of(relation, point or {})):
            return point
    raise LimitError("no case shows that it does not follow")


def _is_new(mended: Assertion, givens: Iterable[Assertion]) -> bool:
    """A paper may well state two equations that differ in one place, or sides that do."""
    if is_trivial(mended) or not mended.unknown:
        return False
    return all(is_rearranged(mended, other) for other in givens)


def _loses_a_term(mended: Assertion, point: Point | None) -> bool:
    """The author may know that term to be 0."""
    terms = (term for side in mended.sides for term in side.terms if term.letters)
    alone = (mended.between(term, atom(0)).relation for term in terms)
    return not all(gap_of(relation, point or {}) for relation in alone)


def _doubts(claim: Claim, mended: Assertion, givens: list[Assertion]) -> Iterator[str]:
    assertion = _sides(claim)
    if not _may_be_proved([mended, *givens]):
        yield "it is one slip from a true step, but its names need not be numbers"
    is_algebra = all(name.kind == "letter" and name.text.islower() for name in mended.unknown)
    if size_of(assertion) < (_LONG_IDENTITY if is_algebra and not givens else _LONG):
        yield "it is one slip from a true step, but may be a new equation"
    if givens and (cues.turns_to_another(claim.block) or cues.names_a_case(claim.block)):
        yield "it is one slip from a true step, but the text may have turned to another case"
    if _bounds(assertion) != _bounds(mended):
        yield "it is one slip from a true step, but a term of its sum may be 0"
    if word := cues.denial(claim.block) or ("if" if cues.supposes(claim.block) else None):
        yield because("it is one slip from a true step, but follows a word such as {!r}", word)


def _bounds(assertion: Assertion) -> list[tuple[Node, ...]]:
    return [node.children[1:3] for node in assertion.find_all("series")]


def _sides(claim: Claim) -> Assertion:
    """A name that this claim or a later one defines by other unknowns is one of them."""
    assertion = claim.assertion
    assert assertion is not None
    own = _defined(assertion) if claim.outcome.verdict == "definition" else None
    later = (m for m in assertion.meanings if isinstance(m, Defined) and m.origin.span > claim.span)
    dropped = {m for m in later if m.scope().unknown(m.readings[0], m.own_letters)}
    if own is None and not dropped:
        return assertion
    names = {key: m for key, m in assertion.scope.names.items() if key != own and m not in dropped}
    return replace(assertion, scope=replace(assertion.scope, names=names))


def _defined(assertion: Assertion) -> Key | None:
    pattern = pattern_of(assertion.left)
    return pattern.key if pattern else None


def _is_open_equation(claim: Claim) -> bool:
    assertion = claim.assertion
    if assertion is None or assertion.sign != "=" or assertion.caveat:
        return False
    if claim.outcome.verdict not in ("unchecked", "definition"):
        return False
    is_case = claim.chain.statement is not None and claim.chain.statement.branch
    if is_case or assertion.find("malformed", "unreadable", "dots", "order", "matrix"):
        return False
    with suppress(LimitError), limited():
        return bool(_names(assertion)) and not any(map(is_matrix, assertion.relation.sides))
    return False


def _names(assertion: Assertion) -> set[str]:
    return {letter_of(name) for name in assertion.unknown} - INDEX_LETTERS


def _cited(block: Block) -> list[str]:
    words = block.source.text[max(0, block.start - _LEAD_IN) : block.end]
    paragraph = re.split(r"\n\s*\n(?=\s*[^\s\\$])", words)[-1]
    return [label.strip() for found in _REFERENCE.findall(paragraph) for label in found.split(",")]
