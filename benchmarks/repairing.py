"""Measure how often a planted error is repaired. See docs/repairs.md.

Usage: python benchmarks/repairing.py [--each N] [--seed N] [--show] [KIND ...]
"""

import argparse
from collections import Counter
from pathlib import Path

from planting import KINDS, Bed, mended

from kernelproof.meaning.spec import load_spec

PAPER = Path(__file__).resolve().parent.parent / "paper"
GRADES = ("same", "equal", "derived", "other", "none")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kinds", nargs="*", default=KINDS, metavar="KIND")
    parser.add_argument("--each", type=int, default=50, help="errors of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", action="store_true", help="list what is not restored as it was")
    options = parser.parse_args()
    bed = Bed((PAPER / "formulas.tex").read_text("utf-8"), load_spec(PAPER / "kernelproof.toml"))
    displays = {claim.block for claim in bed.faulty.faults if claim.block.kind == "display"}
    large = {claim.block for claim in bed.faulty.faults if claim.repair != "edit"}
    print(f"{len(displays - large)} of {len(displays)} faulty displays get small edits\n")
    print("| error | " + " | ".join(GRADES) + " | not refuted |\n|" + " --- |" * 7)
    total = Counter()
    for kind in options.kinds:
        grades = Counter()
        for trial in bed.sample(kind, options.each, options.seed):
            grades[grade := mended(trial) if trial.caught else "not refuted"] += 1
            if options.show and grade != "same":
                show(trial, grade)
        print(row(kind, grades), flush=True)
        total += grades
    print(row("all", total))
    good, caught = sum(total[g] for g in GRADES[:3]), sum(total[g] for g in GRADES)
    print(f"\n{good} of {caught} are restored, or repaired to an equal formula")


def row(name, grades):
    return f"| {name} | " + " | ".join(str(grades[g]) for g in (*GRADES, "not refuted")) + " |"


def show(trial, grade):
    old, new = trial.before[trial.target], trial.chain
    pairs = zip(old.claims, new.claims, strict=False)
    a, b = next(((a, b) for a, b in pairs if a.text != b.text), (old.claims[0], new.claims[0]))
    print(f"  {grade}, line {b.first_line}")
    for label, text in (
        ("was", a.text),
        ("now", b.text),
        ("fix", b.correction or b.outcome.reason),
    ):
        print(f"    {label} {' '.join(text.split())}")


if __name__ == "__main__":
    main()
