"""Choose which members of a faulty chain to change, and record the corrections."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain, apply_edits
from kernelproof.judge.relations import holds, judge
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.scope import pattern_of
from kernelproof.meaning.shapes import is_model_name, is_truncated
from kernelproof.process.limits import limited
from kernelproof.repair.draft import SMALL, Candidate, Draft, one_line
from kernelproof.repair.member import Member
from kernelproof.repair.rederive import derive
from kernelproof.repair.rows import without_loose_braces
from kernelproof.repair.screen import FAILURES

# A repair this cheap ends the search for one of another kind.
_OBVIOUS, _PLAUSIBLE = 1.4, 4

Effort = Literal["quick", "thorough", "derive"]


@dataclass(frozen=True)
class Repair:
    """The members to change, each with its edits."""

    changes: dict[int, Candidate]
    surcharge: float = 0
    # The members that were wrong in step with the one before them, which are no new slips
    # and count little.
    carried: frozenset[int] = frozenset()
    # How many links are right afterwards, where we could not get to the end.
    reach: float = math.inf

    @property
    def cost(self) -> float:
        own = (0.5 if i in self.carried else c.cost for i, c in self.changes.items())
        return self.surcharge + sum(own)


def cheapest(*options: Repair | None) -> Repair | None:
    return min(filter(None, options), key=lambda option: option.cost, default=None)


@dataclass
class ChainSearch:
    """`others` has the left sides that stand beside the chain in its display.

    A result that is `misconceived` is right for another model, and so hardly mistyped.
    """

    chain: Chain
    others: frozenset[Node] = frozenset()
    misconceived: bool = False
    _spent: bool = False
    _members: dict[tuple[int, int], Member] = field(default_factory=dict)
    _found: dict[tuple[int, int, Effort], Candidate | None] = field(default_factory=dict)

    def best(self) -> Repair | None:
        best = self._limited("quick")
        if not self.misconceived and (best is None or best.cost > _PLAUSIBLE):
            best = cheapest(best, self._limited("thorough"))
        return best or self._limited("derive")

    def _limited(self, effort: Effort) -> Repair | None:
        if not self._spent:
            with suppress(LimitError), limited():
                return self._trusting(effort) if effort == "derive" else self._at(effort)
        # A search that has run into a limit would do so again. A new formula may still be quick.
        if self._spent and effort == "derive" and len(self.chain.nodes) == 2:
            with suppress(LimitError), limited():
                found = self._derived(0, 1)
                return Repair({1: found}) if found else None
        self._spent = True
        return None

    def _at(self, effort: Effort) -> Repair | None:
        if self.chain.trusted is not None and (found := self._towards(self.chain.trusted, effort)):
            return found
        chain, best = self.chain, self._trusting(effort)
        doubtful = best is None or best.cost > _OBVIOUS or chain.nodes[0] in self.others
        if doubtful and chain.claims[0].outcome.is_fault and chain.spans[0] is not None:
            return cheapest(best, self._first_member(effort), self._both_arguments())
        return best

    def _towards(self, trusted: int, effort: Effort) -> Repair | None:
        """Change the members that differ from the trusted one. The first is just its name."""
        others = (i for i in range(1, len(self.chain.nodes)) if i != trusted)
        wrong = [i for i in others if self._fails(self.chain.link(trusted, i))]
        found = {i: self._edit(trusted, i, effort) for i in wrong}
        changes = {i: change for i, change in found.items() if change}
        return Repair(changes) if wrong and len(changes) == len(wrong) else None

    def _holds(self, assertion: Assertion) -> bool:
        return self.chain.judge(assertion).holds if self.chain.judge else holds(assertion)

    def _fails(self, assertion: Assertion) -> bool:
        return (self.chain.judge or judge)(replace(assertion, explained=False)).is_fault

    def _member(self, trusted: int, i: int) -> Member:
        if (trusted, i) not in self._members:
            witness = self.chain.claims[min(trusted, i)].outcome.witness
            point = dict(witness.indices) if witness else None
            assertion = self.chain.link(trusted, i)
            known = point if point and set(point) == set(assertion.range.indices) else None
            self._members[trusted, i] = Member(Draft(self.chain, i), assertion, known)
        return self._members[trusted, i]

    def _edit(self, trusted: int, i: int, effort: Effort) -> Candidate | None:
        if effort == "derive":
            earlier = self._found.get((trusted, i, "thorough"))
            return earlier or self._edit(trusted, i, "quick") or self._derived(trusted, i)
        if (trusted, i, effort) not in self._found:
            member = self._member(trusted, i)
            if effort == "quick":
                found = member.solved() if self.misconceived else member.quick()
            elif (found := self._edit(trusted, i, "quick")) is None or found.cost > _PLAUSIBLE:
                found = member.thorough(found.cost if found else SMALL + 1) or found
            self._found[trusted, i, effort] = found
        return self._found[trusted, i, effort]

    def _trusting(self, effort: Effort) -> Repair | None:
        """Make each later member equal to the first."""
        chain, changes, carried = self.chain, dict[int, Candidate](), set[int]()
        for i in range(1, len(chain.nodes)):
            outcome, shifted = chain.claims[i - 1].outcome, i - 1 in changes
            if outcome.verdict == "definition" or (not outcome.is_fault and not shifted):
                continue
            # The nearest member that is right and complete, since its form is likeliest to match.
            right = [j for j in range(i) if j not in changes and not is_truncated(chain.nodes[j])]
            trusted = right[-1] if right else 0
            if not shifted or not outcome.holds:
                if shifted and not self._fails(chain.link(trusted, i)):
                    continue
                found = self._edit(trusted, i, effort)
                if not outcome.is_fault:
                    carried.add(i)
            elif is_truncated(chain.nodes[i]) and self._holds(chain.link(trusted, i)):
                continue
            else:
                carried.add(i)
                found = self._carried(trusted, i, changes[i - 1])
            if found is None:
                # The links up to here are right all the same.
                partly = changes and effort == "derive"
                return Repair(changes, SMALL, reach=i - 1) if partly else None
            changes[i] = found
        return Repair(changes, carried=frozenset(carried))

    def _carried(self, trusted: int, i: int, before: Candidate) -> Candidate | None:
        """A member that rightly follows from a wrong one is derived anew from the corrected one."""
        if not self.chain.link(trusted, i).range.indices:
            return self._edit(trusted, i, "derive")
        # Under an operator the author has gone on calculating, and the slip is not there to find.
        plain = not self.chain.nodes[i].find("extraction", "contour")
        if plain and (found := self._edit(trusted, i, "quick")) is not None:
            return found
        previous = Draft(self.chain, i - 1).reread(before)
        return self._derived(trusted, i, previous) or self._edit(trusted, i, "quick")

    def _derived(self, trusted: int, i: int, previous: Node | None = None) -> Candidate | None:
        chain, draft = self.chain, Draft(self.chain, i)
        for source in dict.fromkeys((0, trusted)):
            assertion = chain.link(source, i)
            with suppress(*FAILURES):
                candidate = draft.whole(derive(assertion, previous), SMALL + 1)
                node = draft.reread(candidate)
                before = previous or chain.nodes[trusted]
                is_new = node != before and not draft.spoils_layout(candidate)
                if is_new and self._holds(assertion.between(before, node)):
                    return candidate
        return self._like_the_next(trusted, i)

    def _like_the_next(self, trusted: int, i: int) -> Candidate | None:
        """A step that we cannot derive becomes the next one, if that is right."""
        chain, draft = self.chain, Draft(self.chain, i)
        if not trusted < i < len(chain.signs) or chain.signs[i] != "=":
            return None
        with suppress(*FAILURES):
            candidate = draft.whole(
                one_line(Draft(chain, i + 1).whole_text, chain.block.macros), SMALL + 1
            )
            link = chain.link(trusted, i + 1)
            new = link.between(link.left, draft.reread(candidate))
            if not draft.spoils_layout(candidate) and self._holds(new):
                return candidate
        return None

    def _first_member(self, effort: Effort) -> Repair | None:
        """The left side may be what is mistyped, if the rest agrees with itself."""
        chain = self.chain
        if any(claim.outcome.is_fault for claim in chain.claims[1:]):
            return None
        if effort == "thorough" and pattern_of(chain.nodes[0]) is not None:
            return None
        if (found := self._edit(1, 0, effort)) is None or found.cost > SMALL:
            return None
        old, new = chain.nodes[0], Draft(chain, 0).reread(found)
        # A list of formulas does not give one left side twice.
        repeats = len({new} & self.others) - len({old} & self.others)
        # A formula for a name should stay one.
        stays_a_name = is_model_name(new, chain.scope) and new.kind == old.kind
        spoils = is_model_name(old, chain.scope) and not stays_a_name
        return Repair({0: found}, 0.4 + repeats + (4 if spoils else 0))

    def _both_arguments(self) -> Repair | None:
        """F(u) = G(u) may hold at u = 0 or u = 1 alone."""
        chain = self.chain
        if len(chain.nodes) != 2 or any(n.kind != "call" or n.children[2:] for n in chain.nodes):
            return None
        for value in "01":
            drafts = Draft(chain, 0), Draft(chain, 1)
            changes = [draft.replace(draft.node.children[1], value) for draft in drafts]
            left, right = (d.reread(change) for d, change in zip(drafts, changes, strict=True))
            if left != right and self._holds(chain.link(0, 1).between(left, right)):
                return Repair(dict(enumerate(changes)))
        return None


def record(chain: Chain, found: Repair) -> None:
    source, macros = chain.block.source.text, chain.block.macros
    # Where a macro makes more than the member, an edit of its call would lose the rest.
    if all(Draft(chain, i).is_its_own_text for i in found.changes):
        chain.edits = [edit for candidate in found.changes.values() for edit in candidate.edits]

    def text(i: int) -> str:
        span, edits = chain.spans[i], found.changes[i].edits if i in found.changes else ()
        if span is not None and not edits and not Draft(chain, i).is_its_own_text:
            return to_latex(chain.nodes[i])
        return (
            ""
            if span is None
            else one_line(without_loose_braces(apply_edits(source, edits, span)), macros)
        )

    for claim in chain.claims:
        i = claim.index
        changed = [found.changes[j] for j in (i, i + 1) if j in found.changes]
        if changed and i < found.reach:
            latex = join([text(i), chain.signs[i] if text(i) else "", text(i + 1)])
            if claim.outcome.is_fault:
                claim.correction = latex
                claim.repair = "edit" if all(c.cost <= SMALL for c in changed) else "derived"
            else:
                claim.rewritten = latex
