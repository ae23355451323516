"""Each display of the source beside its derived counterpart, with the differences marked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from kernelproof.edition.displays import Derived
from kernelproof.edition.number_tables import printed_table
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.printed import OPEN_SERIES_TERMS
from kernelproof.judge.claims import Chain, Claim, Edit
from kernelproof.judge.ids import subject_of
from kernelproof.judge.outcomes import Verdict
from kernelproof.judge.relations import holds
from kernelproof.judge.report import Report
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.latex.tree import Node, Span
from kernelproof.meaning.shapes import is_model_name, is_truncated
from kernelproof.output.escape import Tex, escape
from kernelproof.output.layout import Row, differing, lay_out, marking, side_conditions
from kernelproof.repair.draft import Candidate, Draft
from kernelproof.repair.rederive import derive

Status = Literal["same", "equivalent", "different", "not needed", "not compared"]

_WORST_FIRST = ("refuted", "malformed", "unchecked", "checked", "proved", "definition")


def worst_verdict(claims: Sequence[Claim]) -> Verdict:
    return min((claim.outcome.verdict for claim in claims), key=_WORST_FIRST.index)


def edits_within(chain: Chain, span: Span) -> tuple[Edit, ...]:
    return tuple(e for e in chain.edits if span[0] <= e.span[0] and e.span[1] <= span[1])


@dataclass(frozen=True)
class Contrast:
    """A chain as printed and as corrected, with the parts in which they differ."""

    chain: Chain
    printed: tuple[Node, ...]
    corrected: tuple[Node, ...]
    wrong: tuple[Node, ...]
    right: tuple[Node, ...]

    @staticmethod
    @lru_cache(maxsize=1024)
    def of(chain: Chain) -> Contrast:
        printed, corrected, wrong, right = [], [], [], []
        for i, (node, span) in enumerate(zip(chain.nodes, chain.spans, strict=True)):
            if span is None:
                continue
            edits = edits_within(chain, span)
            printed.append(node)
            corrected.append(Draft(chain, i).reread(Candidate(0, edits)) if edits else node)
            old_parts, new_parts = differing(node, corrected[-1])
            wrong += old_parts
            right += new_parts
        return Contrast(chain, tuple(printed), tuple(corrected), tuple(wrong), tuple(right))

    def _row(self, nodes: tuple[Node, ...], marked: Sequence[Node], command: str) -> Row:
        source = self.chain.block.source.text

        def flaw(node: Node) -> str:
            members = zip(self.chain.nodes, self.chain.spans, strict=True)
            start, stop = next((span for n, span in members if n is node), None) or node.span
            text = " ".join(source[start:stop].split())
            return f"\\text{{\\ttfamily {escape(text if len(text) < 60 else text[:57] + '...')}}}"

        signs = self.chain.signs[len(self.chain.nodes) - len(nodes) :]
        conditions = side_conditions(self.chain.statement)
        return Row(nodes, signs, conditions, marking(marked, command, flaw))

    @property
    def printed_row(self) -> Row:
        return self._row(self.printed, self.wrong, "\\kpwrong")

    @property
    def corrected_row(self) -> Row:
        return self._row(self.corrected, self.right, "\\kpright")


@dataclass(frozen=True)
class SeriesComparison:
    """The terms of one printed series, each as (printed, derived), where they differ."""

    subject: Tex
    count: int
    different: tuple[tuple[Tex, Tex], ...]


@dataclass(frozen=True)
class Compared:
    block: Block
    claims: list[Claim]
    status: Status
    printed: Tex
    derived: Tex | None = None
    entries: Sequence[SeriesComparison] = ()

    @property
    def verdict(self) -> Verdict:
        return worst_verdict(self.claims)

    @property
    def keeps_a_fault(self) -> bool:
        faults = (claim for claim in self.claims if claim.outcome.is_fault)
        return any(not fault.correction or not self.derived for fault in faults)


def chains_in(claims: Sequence[Claim]) -> list[Chain]:
    return list(dict.fromkeys(claim.chain for claim in claims))


def pair_displays(report: Report, displays: Sequence[Derived]) -> dict[Block, int]:
    """Pair the source's displays with ours, in order, by their left sides.

    No right side and no line number is looked at, so corrections and insertions change nothing.
    """
    pairs: dict[Block, int] = {}
    for region in report.regions:
        theirs = [b for b in region.blocks if b.kind == "display"]
        ours = [k for k, display in enumerate(displays) if display.part == region.id]
        subjects = [
            [(subject_of(c), _head(c.nodes[0])) for c in chains_in(report.by_block[b])]
            for b in theirs
        ]
        best = [[0.0] * (len(ours) + 1) for _ in range(len(theirs) + 1)]
        for i in reversed(range(len(theirs)) if ours else ()):
            for j in reversed(range(len(ours))):
                score = _likeness(subjects[i], displays[ours[j]])
                best[i][j] = max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + score)
        i = j = 0
        while i < len(theirs) and j < len(ours):
            if best[i][j] == best[i + 1][j]:
                i += 1
            elif best[i][j] == best[i][j + 1]:
                j += 1
            else:
                pairs[theirs[i]], i, j = ours[j], i + 1, j + 1
    return pairs


def _head(node: Node) -> str:
    """The first letter that is more than a variable or an index."""
    named = (n.children[0] for n in node.walk() if n.kind in ("subscript", "call"))
    capitals = (n for n in node.walk() if n.kind == "letter" and n.text.isupper())
    return next((n.text for found in (named, capitals) for n in found), "")


def _likeness(subjects: list[tuple[str, str]], display: Derived) -> float:
    if display.of is not None:
        return float(any(text.startswith(display.of.replace(" ", "")) for text, _ in subjects))
    ours = [(to_latex(s.nodes[0]).replace(" ", ""), _head(s.nodes[0])) for s in display.statements]
    texts, heads = {text for text, _ in ours}, {head for _, head in ours}
    shared = sum(
        1 if text in texts else 0.6 if head and head in heads else 0 for text, head in subjects
    )
    return shared / max(len(subjects), len(ours), 1)


@lru_cache(maxsize=1 << 14)
def _shape(node: Node) -> str:
    """A formula up to the order of its terms and factors."""
    if node.kind == "signed" and node.text == "+":
        return _shape(node.children[0])
    if node.kind == "call":
        name, *arguments = node.children
        return _shape(Node("product", "", (name, Node("group", "(", tuple(arguments)))))
    parts = [_shape(child) for child in node.children if child.unsigned.kind != "dots"]
    text = "" if node.kind in ("product", "fraction", "sequence") else node.text
    ordered = sorted(parts) if node.kind in ("sum", "product") else parts
    return f"{node.kind}({text}{','.join(ordered)})"


def _same(chain: Chain, ours: Sequence[Statement]) -> bool:
    theirs = [_shape(node) for node in Contrast.of(chain).printed]
    resolved = ([_shape(chain.scope.resolve(node)) for node in s.nodes] for s in ours)
    return any(set(theirs) <= set(shapes) for shapes in resolved)


def _own_counterpart(chain: Chain) -> Statement | None:
    """With no template to ask: the left side's value, if a model or a definition fixes it."""
    single = len(chain.signs) == 1 and chain.spans[0] is not None
    if not single or not is_model_name(chain.nodes[0], chain.scope):
        return None
    if any(claim.outcome.verdict == "definition" for claim in chain.claims):
        return None
    assertion = chain.link(0, len(chain.signs))
    # An equation between names is a step of the argument, which a closed form would hide.
    names = assertion.right.find_all("call", "subscript")
    if any(is_model_name(name, chain.scope) for name in names):
        return None
    try:
        latex = f"{to_latex(assertion.left)}{assertion.sign} {derive(assertion)}"
        statement = parse_formula(latex)[0]
    except NO_VALUE:
        return None
    right = chain.scope.resolve(statement.nodes[1])
    # To name a coefficient is less than to give it.
    if right.find("extraction") and not assertion.right.find("extraction"):
        return None
    # Nor may it use a name that the paper has yet to introduce.
    if not right.letters <= chain.scope.variables.union(*(node.letters for node in chain.nodes)):
        return None
    is_borne_out = right != assertion.left and holds(assertion.between(assertion.left, right))
    return statement if is_borne_out else None


def _own_counterparts(chains: list[Chain]) -> list[Statement]:
    """Beside a formula that has one, the others stand as they are."""
    found = list(map(_own_counterpart, chains))
    kept = (ours or chain.statement for ours, chain in zip(found, chains, strict=True))
    return [statement for statement in kept if statement] if any(found) else []


def compare(block: Block, claims: list[Claim], derived: Derived | None) -> Compared:
    holding = all(claim.outcome.holds for claim in claims)
    if (table := printed_table(claims, corrected=False)) is not None:
        if any(claim.correction for claim in claims):
            mended = printed_table(claims, corrected=True)
            return Compared(block, claims, "different", table, mended)
        return Compared(block, claims, "same" if holding else "not compared", table)
    chains = chains_in(claims)
    contrasts = [Contrast.of(chain) for chain in chains]
    printed = lay_out([contrast.printed_row for contrast in contrasts])
    entries = list(filter(None, map(_series_comparison, contrasts)))
    if any(claim.outcome.is_fault for claim in claims):
        is_mended = any(chain.edits for chain in chains)
        mended = lay_out([c.corrected_row for c in contrasts]) if is_mended else None
        return Compared(block, claims, "different", printed, mended, entries)
    if not holding:
        return Compared(block, claims, "not compared", printed)
    ours = derived.statements if derived else _own_counterparts(chains)
    rows = [Row.of(statement) for statement in ours]
    if all(claim.serves for claim in claims):
        return Compared(block, claims, "not needed", printed, lay_out(rows) or None)
    if not ours or all(_same(chain, ours) for chain in chains):
        return Compared(block, claims, "same", printed, None, entries)
    return Compared(block, claims, "equivalent", printed, lay_out(rows), entries)


def _series_comparison(contrast: Contrast) -> SeriesComparison | None:
    old, new = contrast.printed[-1], contrast.corrected[-1]
    listed = is_truncated(new) or (
        contrast.chain.scope.open_series
        and len(new.terms) >= OPEN_SERIES_TERMS
        and not new.find("subscript", "call")
    )
    if not listed or old.kind != new.kind:
        return None
    before, after = (
        [t for t in n.children if t.unsigned.kind not in ("dots", "order")] for n in (old, new)
    )
    pairs = [(a, b) for a, b in zip(before, after, strict=False) if a != b]
    shown = tuple((Tex(to_latex(a).lstrip("+")), Tex(to_latex(b).lstrip("+"))) for a, b in pairs)
    subject = to_latex(contrast.printed[0]) if len(contrast.printed) > 1 else "\\text{the sequence}"
    return SeriesComparison(Tex(subject), len(before), shown)
