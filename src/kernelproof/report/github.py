"""The findings as GitHub Actions shows them: annotations, and the summary of the job."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.output import markdown
from kernelproof.output.escape import harmless
from kernelproof.output.findings import counted, subject
from kernelproof.report.annotations import annotated, from_here, message

# GitHub drops a step's further annotations of a level, and a larger summary, without a word.
MOST_OF_A_LEVEL = 10
MAX_SUMMARY_BYTES = 1_000_000


@dataclass(frozen=True)
class Annotation:
    level: str
    text: str
    file: str
    lines: tuple[int, int] | None = None
    title: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.lines[0]}" if self.lines else self.file

    @property
    def command(self) -> str:
        if self.lines is None:
            return workflow_command(self.level, self.text, file=self.file)
        place = {"file": self.file, "line": self.lines[0], "endLine": self.lines[1]}
        return workflow_command(self.level, self.text, **place, title=self.title)


def workflow_command(level: str, text: str, **properties: object) -> str:
    """Write a command that GitHub Actions shows as an annotation.

    >>> print(workflow_command("error", "50%\\n::stop", file="a,b.tex"))
    ::error file=a%2Cb.tex::50%25%0A::stop
    """

    def escaped(value: object, special: str) -> str:
        return re.sub(f"[%\r\n{special}]", lambda m: f"%{ord(m[0]):02X}", harmless(str(value)))

    listed = ",".join(f"{key}={escaped(value, ':,')}" for key, value in properties.items())
    return f"::{level} {listed}::{escaped(text, '')}"


def annotations(
    report: Report, folder: Path, accepted: Mapping[Claim, str], everything: bool = False
) -> Iterator[Annotation]:
    """The root causes lead, since only the first few are shown."""
    ranked = (cause.claim for cause in report.root_causes)
    for claim in dict.fromkeys((*ranked, *annotated(report, everything))):
        known = f"\nAccepted: {accepted[claim]}" if claim in accepted else ""
        yield Annotation(
            "error" if claim.outcome.is_fault and not known else "notice",
            message(claim) + known,
            from_here(folder / claim.block.source.name).as_posix(),
            (claim.first_line, claim.last_line),
            f"{claim.outcome.verdict}: {subject(claim)}",
        )


def log_lines(found: Sequence[Annotation]) -> Iterator[str]:
    """Annotate as many as a step may. The others are plain lines, and a warning counts them."""
    seen, more = Counter[str](), Counter[str]()
    for each in found:
        seen[each.level] += 1
        if seen[each.level] <= MOST_OF_A_LEVEL:
            yield each.command
        else:
            more[each.level] += 1
            words = " ".join(filter(None, [each.title, each.text]))
            yield harmless(" ".join(f"{each.level}: {each.place}: {words}".split()))
    if more:
        left = " and ".join(counted(number, f"more {level}") for level, number in more.items())
        text = f"Not annotated: {left}. The log and the summary of the job have them all."
        yield workflow_command("warning", text, title="kernelproof")


def summary(found: Sequence[Annotation]) -> str:
    """Return all the findings as Markdown."""
    levels = Counter(each.level for each in found)
    tally = ", ".join(counted(number, level) for level, number in levels.items())
    parts = [f"## kernelproof: {tally or 'no fault was found'}\n\n"]
    room = MAX_SUMMARY_BYTES
    for number, each in enumerate(found):
        verdict, _, about = (each.title or "not checked").partition(": ")
        head = " ".join([f"**{verdict}**", *map(markdown.code, filter(None, [each.place, about]))])
        lines = [head, *map(markdown.escape, each.text.splitlines())]
        parts.append("- " + "\\\n  ".join(filter(None, lines)) + "\n")
        if (room := room - len(parts[-1].encode())) < 0:
            parts[-1] = f"\nThe log has the other {len(found) - number}.\n"
            break
    return "".join(parts) + "\n"


def write_summary(found: Sequence[Annotation]) -> str | None:
    """Add to the summary of the job, if this is one. Return a warning if that fails."""
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with Path(path).open("a", encoding="utf-8") as file:
                file.write(summary(found))
        except OSError as error:
            return f"{path}: cannot write the summary of the job: {error.strerror}"
    return None
