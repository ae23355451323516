"""The verdicts as Python objects, which a terminal prints and Jupyter typesets."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import sympy

from kernelproof.api.sides import sides_of
from kernelproof.judge import claims as judged
from kernelproof.judge.outcomes import Verdict
from kernelproof.judge.report import Report as Verdicts
from kernelproof.output.escape import harmless
from kernelproof.report.certificate_code import Names
from kernelproof.report.json_report import claim_data
from kernelproof.report.terminal import Terminal, text_report


class Claim:
    """One relation with its verdict. Each key of a claim in the JSON is an attribute."""

    id: str
    kind: str
    file: str
    first_line: int
    last_line: int
    text: str
    verdict: Verdict
    query: bool
    reason: str
    correction: str | None
    follows_from: list[str]
    certified: bool

    def __init__(
        self, claim: judged.Claim, accepted: str | None = None, names: Names | None = None
    ) -> None:
        self._claim = claim
        vars(self).update(claim_data(claim, accepted, names))

    @cached_property
    def sides(self) -> tuple[sympy.Basic, sympy.Basic] | None:
        """Both sides as we read them, or None if it is no relation or a side has no SymPy form."""
        return sides_of(self._claim)

    def __bool__(self) -> bool:
        """Else `assert prove(formula)` would pass for a false formula."""
        raise TypeError("a claim is neither true nor false; look at its verdict")

    def __repr__(self) -> str:
        return harmless(f"<{self.verdict}: {self.reason}>")

    def _repr_html_(self) -> str:
        from kernelproof.report.notebook import claims_html

        return str(claims_html([self._claim]))


class Report:
    """The verdicts on a paper. `claims` has them in the paper's order."""

    def __init__(
        self, report: Verdicts, folder: Path, accepted: Mapping[judged.Claim, str]
    ) -> None:
        self._report, self._folder, self._accepted = report, folder, accepted
        names = Names()
        self.claims: Sequence[Claim] = [Claim(c, accepted.get(c), names) for c in report.claims]

    def __repr__(self) -> str:
        return "\n".join(text_report(self._report, Terminal(self._folder), accepted=self._accepted))

    def _repr_html_(self) -> str:
        from kernelproof.report.notebook import report_html

        return str(report_html(self._report))
