"""What became of a claim: its verdict, with the grounds for it."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal, TypeAlias, get_args

from kernelproof.errors import Reason
from kernelproof.evaluate.witness import Witness
from kernelproof.meaning.scope import Defined
from kernelproof.prove.evidence import Counterexample, Evidence, Trials

Verdict: TypeAlias = Literal["proved", "checked", "definition", "refuted", "malformed", "unchecked"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class Premises:
    """What a verdict with no spec takes as true."""

    # The lines by their file. That of the claim itself has no name here.
    lines: tuple[tuple[str | None, tuple[int, ...]], ...]
    assumptions: tuple[str, ...]
    # Whether no other formula bears them out, so that a fault may lie in them instead.
    are_untried: bool

    @property
    def are_elsewhere(self) -> bool:
        return any(file is not None for file, _ in self.lines)


@dataclass(frozen=True)
class Outcome:
    """A verdict with its grounds. In the words, mathematics stands between dollar signs."""

    verdict: Verdict
    # The method of a proof, the witness of a refutation, or the obstacle.
    finding: str
    # What the provers handed over. A formula with ± has one piece for each sign.
    evidence: tuple[Evidence, ...] = ()
    # The abbreviation that it reads by another member of its faulty chain, and that member.
    reading: tuple[Defined, int] | None = None
    # Words before the finding and after it, as on how the formula was read.
    lead: str = ""
    remarks: str = ""
    premises: Premises | None = None
    # The place of a definition whose correction puts it right.
    mended_at: str | None = None
    # Of a query, the witness that would refute it but for the doubt.
    mismatch: str | None = None

    def withdrawn(self, doubt: str) -> "Outcome":
        """No verdict. If the sides differ, it is a query, and keeps the witness."""
        witness = self.lead + self.finding if self.verdict == "refuted" else None
        return Outcome("unchecked", doubt, mismatch=witness)

    @property
    def is_query(self) -> bool:
        return self.mismatch is not None

    @property
    def reason(self) -> str:
        return self.sentence(with_lines=True)

    def sentence(self, with_lines: bool) -> str:
        """One sentence. A reader who has only the PDF has no use for line numbers."""
        given = _given(self.premises, with_lines) if self.premises else ""
        mended = f"; it holds once {self.mended_at} is corrected" if self.mended_at else ""
        is_told = self.mismatch is None or self.mismatch in self.finding
        witness = "" if is_told else f"; as we read it, {self.mismatch}"
        return self.lead + self.finding + self.remarks + witness + given + mended

    @property
    def obstacle(self) -> str:
        """What keeps a claim unchecked. It is the same for all that differ only in their names."""
        return self.finding.pattern if isinstance(self.finding, Reason) else self.finding

    @property
    def witness(self) -> Witness | None:
        match self.evidence:
            case (Counterexample(witness=witness, scale=scale),) if scale == 1:
                return witness
        return None

    @property
    def has_gaps(self) -> bool:
        """Whether it was checked only where both sides have a value."""
        return any(isinstance(x, Trials) and x.skipped for x in self.evidence)

    @property
    def is_fault(self) -> bool:
        return self.verdict in ("refuted", "malformed")

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "checked", "definition")


def _given(premises: Premises, with_lines: bool) -> str:
    parts = [f"taking {assumption}" for assumption in premises.assumptions]
    if with_lines or premises.are_elsewhere or not premises.lines:
        places = [_runs(lines) + (f" of {file}" if file else "") for file, lines in premises.lines]
        words = ", " + "given " * bool(places) + " and ".join(places + parts)
        doubt = ", where the slip may lie instead"
    else:
        words = ", " + " and ".join(parts) if parts else ""
        doubt = ", though the slip may lie in a formula that it rests on"
    return words + doubt if premises.are_untried else words


def _runs(lines: tuple[int, ...]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(lines), key=lambda p: p[1] - p[0])]
    shown = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"{'lines' if lines[1:] else 'line'} {', '.join(shown)}"
