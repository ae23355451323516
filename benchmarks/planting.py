"""Plant one error in a true formula, and see what the checker makes of it."""

import itertools
import random
from dataclasses import dataclass, replace

from kernelproof.judge.claims import Chain, Edit, apply_edits
from kernelproof.judge.links import chains_of
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import holds
from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.repair.mending import mend_part
from kernelproof.report.checking import check_document

KINDS = ("sign", "digit", "exponent", "subscript", "factor", "bound", "brace")


def _walk(node, parent=None, place="digit"):
    yield node, parent, place
    for i, child in enumerate(node.children):
        inner = {
            "power": "exponent" if i == 1 else place,
            "subscript": "subscript" if i else place,
            "series": "bound" if i in (1, 2) else place,
        }.get(node.kind, place)
        yield from _walk(child, node, inner)


def errors(node, text, rng):
    """The kind and the edits of each error that could be typed into one member."""
    for part, parent, place in _walk(node):
        start, end = part.span
        typed, bare = text[start:end], text[:start].rstrip()[-1:] in "^_"
        signed = part.kind == "signed" and part.unsigned.kind not in ("dots", "order")
        if signed and typed[:1] in ("+", "-"):
            other = "+" if typed[0] == "-" else "-"
            yield "sign" if place == "digit" else place, [Edit((start, start + 1), other)]
        if part.kind == "number" and typed.isdigit():
            at = rng.randrange(start, end)
            near = [d for d in range(at == start and place == "digit", 10) if d != int(text[at])]
            if place != "digit":
                near = [d for d in near if abs(d - int(text[at])) <= 2]
            yield place, [Edit((at, at + 1), str(rng.choice(near)))]
        if part.kind == "letter" and place in ("subscript", "bound") and parent.kind != "signed":
            shifted = typed + rng.choice(("+1", "-1"))
            yield place, [Edit(part.span, f"{{{shifted}}}" if bare else shifted)]
        if parent is not None and parent.kind == "product" and not parent.text:
            plain = part.kind in ("number", "letter", "power", "group", "call", "subscript")
            if plain and typed.count("{") == typed.count("}") and "\\pi" not in typed:
                yield "factor", [Edit(part.span, " ")]
        enclosed = parent is not None and (
            parent.kind in ("root", "power") or parent.text == "\\frac"
        )
        if part.kind == "sum" and enclosed and text[end:].lstrip()[:1] == "}":
            close, cut = text.index("}", end), part.children[-1].span[0]
            if parent.children[-1] is part:
                yield "brace", [Edit((cut, cut), "}"), Edit((close, close + 1), "")]


@dataclass
class Trial:
    """A paper with one error. `before` and `after` are the chains near it, in step."""

    kind: str
    before: list[Chain]
    after: list[Chain]
    target: int
    region: object

    @property
    def chain(self):
        return self.after[self.target]

    @property
    def text(self):
        return " ".join(" | ".join(claim.text for claim in self.chain.claims).split())

    @property
    def caught(self):
        return any(claim.outcome.is_fault for claim in self.chain.claims)

    @property
    def disturbed(self):
        """The other chains whose verdicts changed."""
        pairs = zip(self.before, self.after, strict=True)
        return [b for a, b in pairs if b is not self.chain and _verdicts(a) != _verdicts(b)]


def _verdicts(chain):
    return [claim.outcome.verdict for claim in chain.claims]


class Bed:
    """A paper with its own faults put right, ready for planting."""

    def __init__(self, text, spec):
        faulty = check_document(read_document(Source("paper.tex", text)), spec)
        self.faulty, self.source = (
            faulty,
            Source("paper.tex", faulty.corrected(faulty.document.main)),
        )
        self.report = check_document(read_document(self.source), spec)
        self.chains = [
            chain
            for chain in self.report.chains
            if chain.signs and all(claim.outcome.holds for claim in chain.claims)
        ]

    def choices(self, chain, members, rng):
        """The errors for these members. What only defines a name cannot be wrong."""
        for i in members:
            links = chain.claims[max(0, i - 1) : i + 1]
            if chain.spans[i] and any(c.outcome.verdict != "definition" for c in links):
                yield from errors(chain.nodes[i], self.source.text, rng)

    def sample(self, kind, count, seed):
        """Errors of one kind, spread evenly over the chains that have room for one."""
        rng, pools = random.Random(f"{seed} {kind}"), []
        for chain in self.chains:
            found = self.choices(chain, range(len(chain.nodes)), rng)
            pool = [(chain, edits) for own, edits in found if own == kind]
            pools.append(rng.sample(pool, len(pool)))
        rng.shuffle(pools)
        rounds = (pool[k] for k in range(count) for pool in pools if k < len(pool))
        return [self.plant(kind, *choice) for choice in itertools.islice(rounds, count)]

    def plant(self, kind, chain, edits):
        region = next(r for r in self.report.regions if chain.block in r.blocks)
        own = [c for c in self.report.chains if c.part == chain.part and c.block.kind != "figure"]
        # The rest of the paper is left out where it has no bearing on this chain.
        kept = {c.block for c in own if _bears_on_others(c)}
        at = own.index(chain)
        near = own if _bears_on_others(chain) else own[max(0, at - 2) : at + 3]
        kept |= {c.block for c in near}
        region = replace(
            region, blocks=[b for b in region.blocks if b in kept or b.kind == "inline"]
        )
        before = [c for c in own if c.block in region.blocks]
        changed = _edited(region, chain.block, edits)
        after = list(chains_of(changed))
        if len(after) != len(before):
            # Running text is not listed where it cannot be judged.
            lost = [
                replace(c, outcome=Outcome("unchecked", "it is not listed")) for c in chain.claims
            ]
            after.insert(before.index(chain), replace(chain, claims=lost))
        return Trial(kind, before, after, before.index(chain), changed)


def _bears_on_others(chain):
    return chain.spans[0] is None or "definition" in _verdicts(chain)


def _edited(region, block, edits):
    text = apply_edits(block.source.text, edits)
    growth = len(text) - len(block.source.text)
    # Just this block is read again, at its own offset and on its own line.
    lines = block.source.text.count("\n", 0, block.start)
    padded = " " * (block.start - lines) + "\n" * lines + text[block.start : block.end + growth]
    (new,) = read_document(Source("paper.tex", padded), macros=block.macros).blocks
    new = replace(new, position=block.position, section=block.section, theorem=block.theorem)
    return replace(region, blocks=[new if b is block else b for b in region.blocks])


def mended(trial):
    """How the repair compares with the original: same, equal, derived, other or none."""
    mend_part(trial.after, trial.region)
    block = trial.chain.block
    edits = [edit for chain in trial.after if chain.block is block for edit in chain.edits]
    new = list(chains_of(_edited(trial.region, block, edits)))[trial.target]
    old = trial.before[trial.target]
    if not edits or not all(claim.outcome.holds for claim in new.claims):
        return "none"
    if new.nodes == old.nodes:
        return "same"
    # Both chains are true, so they are equal throughout if they are so at one member.
    pairs = zip(old.nodes, new.nodes, strict=False)
    if not any(a == b or holds(old.link(0, 1).between(a, b)) for a, b in pairs):
        return "other"
    return "derived" if any(c.repair == "derived" for c in trial.chain.claims) else "equal"
