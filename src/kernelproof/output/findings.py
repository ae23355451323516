"""What every report says of a claim, whatever its format. Mathematics stands between dollars."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from kernelproof.judge.claims import Claim
from kernelproof.judge.ids import subject_of
from kernelproof.judge.outcomes import Verdict
from kernelproof.judge.report import Report, RootCause
from kernelproof.latex.printer import to_latex
from kernelproof.latex.text import plain_text
from kernelproof.lexicon.punctuation import listing
from kernelproof.meaning.scope import Defined
from kernelproof.models.model import PathModel
from kernelproof.models.variables import HEIGHT
from kernelproof.notation.levels import levels_in_words
from kernelproof.notation.polynomials import letter

PROMISES: dict[Verdict, str] = {
    "proved": "holds exactly, for every value of its free indices",
    "checked": "holds on a stated finite range, with no proof",
    "definition": "introduces a name that nothing else gives a meaning",
    "refuted": "is false, with a witness that can be redone by hand",
    "malformed": "cannot be meant as typed",
    "unchecked": "has no verdict, and may be true or false",
}


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def line_list(numbers: Iterable[int]) -> str:
    """
    >>> line_list([7, 9, 7, 12])
    'lines 7, 9 and 12'
    """
    distinct = [str(number) for number in dict.fromkeys(numbers)]
    return f"line{'s' * (len(distinct) > 1)} {listing(distinct)}"


def subject(claim: Claim) -> str:
    found = subject_of(claim.chain)
    return "formula" if found == "?" else found or claim.block.environment


def remarks(claim: Claim) -> list[str]:
    """The reason for the verdict, and what else a reader must know to weigh it."""
    found = [claim.outcome.reason]
    if claim.true_of:
        found.append(f"as printed, it counts {claim.true_of}")
    is_decided = claim.outcome.verdict not in ("definition", "unchecked")
    if claim.given and is_decided and not claim.outcome.premises:
        found.append(f"the verdict takes {line_list(claim.given)} as given")
    return found


def given_here(claim: Claim) -> list[int]:
    """The lines taken as given, unless some of them lie in another file than the claim."""
    premises = claim.outcome.premises
    return [] if premises and premises.are_elsewhere else claim.given


def origin(claim: Claim) -> list[str]:
    """A remark on the fault that explains this one, if there is one."""
    if not claim.follows_from:
        return []
    cause = claim.follows_from[0]
    if cause.chain is claim.chain:
        return ["it follows from the faulty link before it"]
    elsewhere = f" of {cause.block.source.name}" * (cause.block.source is not claim.block.source)
    return [f"it follows from line {cause.first_line}{elsewhere}"]


def aftermath(cause: RootCause) -> list[str]:
    """A remark on the model that a false step has led the later results to, if there is one."""
    results = [claim for claim in cause.consequences if claim.true_of]
    if cause.claim.true_of or len({claim.true_of for claim in results}) != 1:
        return []
    return [f"the results after this step count {results[0].true_of}"]


@dataclass(frozen=True)
class Share:
    """How much of some claims is decided. A definition has nothing to decide."""

    proved: int
    checked: int
    faulty: int
    unchecked: int

    @staticmethod
    def of(claims: Iterable[Claim]) -> "Share":
        count = Counter(claim.outcome.verdict for claim in claims)
        faulty = count["refuted"] + count["malformed"]
        return Share(count["proved"], count["checked"], faulty, count["unchecked"])

    @property
    def decided(self) -> int:
        return self.proved + self.checked + self.faulty

    @property
    def total(self) -> int:
        return self.decided + self.unchecked

    @property
    def percent(self) -> int:
        """Rounded down, so that 100 means all."""
        return 100 * self.decided // self.total if self.total else 100


def model_of(claim: Claim, report: Report) -> PathModel | None:
    """The model that holds where a claim stands."""
    solved = next((r.solved for r in report.regions if claim.block in r.blocks), None)
    return solved.model if solved else None


def rules(model: PathModel) -> str:
    """The model in words, to follow "the paths"."""
    steps = [
        f"${step.name}=({step.length},{step.rise})$"
        + " with every longer one" * step.family
        + " (each only down to level $0$)" * step.is_catastrophe
        + (f" (marked by ${letter(step.marker, {})}$)" if step.marker else "")
        for step in model.steps
    ]
    words = [f"have the steps {listing(steps)}"]
    words += [f"avoid {listing([f'${word}$' for word in model.forbid])}"] * bool(model.forbid)
    words += [f"have each ${word}$ marked by ${letter(by, {})}$" for word, by in model.marks]
    for word, condition, by in model.level_rules:
        what = f"${word}$ that starts at {levels_in_words(condition)}"
        words.append(f"have each {what} marked by ${letter(by, {})}$" if by else f"have no {what}")
    words += [f"start as if after ${model.start_after}$"] * bool(model.start_after)
    words += [f"never rise above level ${model.ceiling}$"] * (model.ceiling is not None)
    words += [f"never rise above level ${HEIGHT}$"] * model.is_strip_in_h
    words += [f"have their area marked by ${letter(q, {})}$" for q in filter(None, [model.area])]
    floor = f"never go below level ${model.floor}$"
    return listing([*words, "may go to any depth" if model.floor is None else floor], ", and ")


@dataclass(frozen=True)
class Name:
    """A name as a claim writes it. `meaning` is None where nothing gives it one."""

    latex: str
    meaning: str | None


def names_in(claim: Claim) -> list[Name]:
    scope, assertion = claim.chain.scope, claim.assertion
    unknown = set(assertion.unknown) if assertion else set()
    found: dict[Name, None] = {}
    for side in claim.chain.nodes[claim.index : claim.index + 2]:
        for node, meaning in scope.uses(side):
            if isinstance(meaning, Defined):
                value = f"${to_latex(meaning.origin)}={to_latex(meaning.readings[0])}$"
                found[Name(to_latex(node), f"the paper's own {value}")] = None
            elif meaning is not None:
                found[Name(to_latex(node), meaning.description)] = None
            elif node in unknown:
                found[Name(to_latex(node), None)] = None
    return list(found)


class Overview:
    """A report as a reader takes it in: the upshot first, then how its faults hang together."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.theorems = [theorem for theorem in report.theorems if theorem.claims]
        self.wordy_theorems = [theorem for theorem in report.theorems if not theorem.claims]
        self.spoils: dict[Claim, list[Claim]] = defaultdict(list)
        self.servants: dict[Claim, list[Claim]] = defaultdict(list)
        for claim in report.claims:
            for cause in claim.follows_from:
                self.spoils[cause].append(claim)
            for fault in claim.serves:
                self.servants[fault] += [claim] * (claim.block is not fault.block)

    @cached_property
    def unchecked(self) -> list[Claim]:
        return [claim for claim in self.report.claims if claim.outcome.verdict == "unchecked"]

    @cached_property
    def given(self) -> list[int]:
        """The lines that some verdict takes as true."""
        decided = (c for c in self.report.claims if c.outcome.holds or c.outcome.is_fault)
        relied = (c.given for c in decided if c.outcome.verdict != "definition")
        return sorted({line for lines in relied for line in lines})

    @property
    def on_theorems(self) -> str:
        """One sentence for each status that some theorem has, the worst first."""
        sentences = []
        for status, one, many in (
            ("fails", "has a faulty formula", "have faulty formulas"),
            ("stands", "stands", "stand"),
            ("unchecked", "is not fully checked", "are not fully checked"),
        ):
            own = [theorem for theorem in self.theorems if theorem.status == status]
            if names := [plain_text(theorem.name) for theorem in own]:
                claims = (claim for theorem in own for claim in theorem.claims)
                inferred = any(c.given and not c.chain.scope.declared for c in claims)
                proviso = ", given the paper's own premises" * (inferred and status == "stands")
                who = listing(names) if len(names) < 4 else f"{len(names)} theorems"
                sentences.append(f"{who} {many if len(names) > 1 else one}{proviso}.")
        return " ".join(sentences)

    @property
    def on_faults(self) -> str:
        report = self.report
        if not report.claims:
            return "No formula was found to check."
        if not report.faults:
            decided = report.counts["proved"] + report.counts["checked"]
            found = "No fault was found." if decided else "Nothing could be verified."
        else:
            blocks = {claim.block for claim in report.faults}
            kinds = {"display": "display", "inline": "inline formula", "figure": "figure"}
            numbers = {noun: sum(b.kind == kind for b in blocks) for kind, noun in kinds.items()}
            where = listing([counted(n, noun) for noun, n in numbers.items() if n])
            found = f"{where} {'is' if len(blocks) == 1 else 'are'} faulty"
            causes = len(report.root_causes)
            found += f", from {counted(causes, 'root cause')}." if causes < len(blocks) else "."
        if self.unchecked:
            claims = counted(len(report.claims), "claim")
            found += f" {len(self.unchecked)} of {claims} could not be checked."
        return found
