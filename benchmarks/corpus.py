"""How much of other people's papers is read and judged with no spec. See docs/no-spec.md.

Usage: python benchmarks/corpus.py FOLDER... [--faults]
"""

import argparse
from collections import Counter
from pathlib import Path

from kernelproof.judge.links import statements_of
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.report.checking import check_document


def reports(folders):
    """Each .tex file by itself. A root file's chapters are counted once, as files of their own."""
    for folder, path in ((f, p) for f in folders for p in sorted(f.rglob("*.tex"))):
        report = check_document(open_manuscript(path).read(), None, mend=False)
        main = report.document.main
        displays = [b for b in report.document.blocks if b.kind == "display" and b.source is main]
        yield (
            path.relative_to(folder.parent),
            displays,
            [c for c in report.claims if c.block.source is main],
        )


def is_parsed(block):
    return not any(n.find("unreadable") for s in statements_of(block) for n in s.nodes)


def measure(folders):
    """For each file its counts, then the obstacles and the faults of them all."""
    rows, obstacles, faults = {}, Counter(), []
    for name, displays, claims in reports(folders):
        equations = [block for block in displays if any(t.text == "=" for t in block.tokens)]
        shown = [claim.outcome for claim in claims if claim.block.kind == "display"]
        rows[str(name)] = Counter(outcome.verdict for outcome in shown) + Counter(
            equations=len(equations), parsed=sum(map(is_parsed, equations)), claims=len(shown)
        )
        obstacles.update(outcome.obstacle for outcome in shown if outcome.verdict == "unchecked")
        faults += [(name, claim) for claim in claims if claim.outcome.is_fault]
    return rows, obstacles, faults


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--faults", action="store_true", help="list each accusation")
    options = parser.parse_args()
    rows, obstacles, faults = measure(options.folders)
    print("| file | equations parsed | claims with a verdict |\n" + "| --- " * 3 + "|")
    total = sum(rows.values(), Counter())
    for name, row in {**rows, "all": total}.items():
        parts = (row["parsed"], row["equations"]), (row["claims"] - row["unchecked"], row["claims"])
        if row["equations"]:
            print(f"| {name} | " + " | ".join(f"{a} of {b} ({a / b:.0%})" for a, b in parts) + " |")
    verdicts = ("proved", "checked", "definition", "refuted", "malformed", "unchecked")
    print("\n" + ", ".join(f"{total[verdict]} {verdict}" for verdict in verdicts) + "\n")
    for reason, count in obstacles.most_common(8):
        print(f"{count:5}  {reason}")
    for name, claim in faults if options.faults else ():
        print(
            f"\n{name}:{claim.first_line}: {' '.join(claim.text.split())}\n  {claim.outcome.reason}"
        )


if __name__ == "__main__":
    main()
