"""Score the check on papers whose lines end with their truth.

    python benchmarks/families.py ../shared/inputs/families [--lines]

A line ends with `%% true`, `%% faulty` or `%% not-faulty`. The marks are cut off before the check.
"""

import argparse
import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.report.checking import check_document
from kernelproof.report.json_report import report_data

_MARK = re.compile(r"%% *(true|faulty|not-faulty)\s*$")
# A line has the first of these verdicts that any of its claims has.
_WORST_FIRST = ("refuted", "malformed", "unchecked", "checked", "proved", "definition")
COLUMNS = ("true", "decided", "proved", "slips", "caught", "false verdicts")


class Line(NamedTuple):
    number: int
    truth: str
    verdict: str
    reason: str

    @property
    def counts(self) -> Counter[str]:
        holds, is_fault = self.verdict in ("proved", "checked"), self.verdict in _WORST_FIRST[:2]
        is_true, is_slip = self.truth == "true", self.truth == "faulty"
        is_proved = self.verdict == "proved"
        is_false = holds if is_slip else is_fault
        flags = (is_true, is_true and holds, is_true and is_proved, is_slip, is_slip and is_fault)
        return Counter(c for c, flag in zip(COLUMNS, (*flags, is_false), strict=True) if flag)


def judged_lines(path: Path) -> Iterator[Line]:
    lines = path.read_text("utf-8").split("\n")
    text = "\n".join(_MARK.sub("", line) for line in lines)
    claims = report_data(check_document(read_document(Source(path.name, text)), None))["claims"]
    for number, line in enumerate(lines, 1):
        if mark := _MARK.search(line):
            own = [c for c in claims if c["first_line"] <= number <= c["last_line"]]
            # The $n=2,3$ of a sentence is no part of what its line asserts.
            own = [c for c in own if c["kind"] != "inline"] or own
            worst = min(own, key=lambda c: _WORST_FIRST.index(c["verdict"]), default=None)
            verdict, reason = (worst["verdict"], worst["reason"]) if worst else ("no claim", "")
            yield Line(number, mark[1], verdict, reason)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", type=Path, nargs="+", help="files, or folders of them")
    parser.add_argument("--lines", action="store_true", help="list the lines that are not proved")
    arguments = parser.parse_args()
    paths = [p for given in arguments.papers for p in sorted(given.glob("*.tex")) or [given]]
    rows, total = [("paper", *COLUMNS, "seconds"), ("---",) * (len(COLUMNS) + 2)], Counter[str]()
    for path in paths:
        start = time.process_time()
        lines = list(judged_lines(path))
        counts = sum((line.counts for line in lines), Counter[str]())
        total += counts
        seconds = f"{time.process_time() - start:.1f}"
        rows.append((path.stem, *(str(counts[column]) for column in COLUMNS), seconds))
        for line in lines if arguments.lines else ():
            if line.counts["false verdicts"] or not (
                line.counts["proved"] or line.counts["caught"]
            ):
                print(f"{path.name}:{line.number}: {line.truth}, {line.verdict}: {line.reason}")
    for row in (*rows, ("all", *(str(total[column]) for column in COLUMNS), "")):
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
