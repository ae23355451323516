"""Whole papers with no spec: what is decided, what stands in the way, and which slips are found.

Usage: python benchmarks/papers.py MAIN_FILE... [--slips N] [--sample N] [--seed N] [--lines]
See docs/no-spec.md.
"""

import argparse
import random
import shutil
import tempfile
import time
from collections import Counter
from pathlib import Path

from planting import errors

from kernelproof.judge.claims import apply_edits
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.report.checking import check_document

DECIDED = ("proved", "checked", "refuted")
# The kinds of slip, by the place in which `planting` makes them.
SLIPS = {
    "digit": "digit",
    "exponent": "digit",
    "sign": "sign",
    "subscript": "index",
    "bound": "index",
}
FATES = ("refuted", "queried", "missed", "still true")
# Slips share one run of their paper if so many formulas lie between them.
APART = 12


def checked(path):
    return check_document(open_manuscript(path).read(), None, mend=False)


def displayed(report):
    return [claim for claim in report.claims if claim.block.kind == "display"]


def counts(report):
    """A table counts once, whether it is judged as a whole or cell by cell."""
    whole = {c.block if c.chain.spans[0] is None else c: c for c in displayed(report)}
    outcomes = [claim.outcome for claim in whole.values()]
    return Counter(
        claims=len(outcomes),
        decided=sum(outcome.verdict in DECIDED for outcome in outcomes),
        definitions=sum(outcome.verdict == "definition" for outcome in outcomes),
        queries=sum(claim.outcome.is_query for claim in report.claims),
        accusations=len(report.faults),
    )


def slips(report, count, rng):
    """At most one for each true displayed claim, in one of its sides, with the kinds in turn."""
    true = [c for c in displayed(report) if c.outcome.verdict in ("proved", "checked")]
    found = []
    for claim in rng.sample(true, len(true)):
        chain, choices = claim.chain, {}
        for k in (claim.index, claim.index + 1):
            is_defined = any(
                c.outcome.verdict == "definition" for c in chain.claims[max(k - 1, 0) : k + 1]
            )
            if k < len(chain.nodes) and chain.spans[k] and not is_defined:
                for place, edits in errors(chain.nodes[k], claim.block.source.text, rng):
                    is_inside = claim.span[0] <= edits[0].span[0] < claim.span[1]
                    # A macro's own text has the span of the whole call.
                    is_typed = "\\" not in claim.block.source.text[slice(*edits[0].span)]
                    if place in SLIPS and is_inside and is_typed:
                        choices.setdefault(SLIPS[place], []).append(edits)
        if choices and len(found) < count:
            kind = min(choices, key=lambda kind: sum(kind == other for _, other, _ in found))
            found.append((claim, kind, rng.choice(choices[kind])))
    return found


def runs(planned):
    groups = []
    for slip in planned:
        position = slip[0].block.position
        fitting = (
            g for g in groups if all(abs(c.block.position - position) > APART for c, *_ in g)
        )
        if (group := next(fitting, None)) is None:
            groups.append(group := [])
        group.append(slip)
    return groups


def planted(path, group):
    """The report on a copy of the paper that has these slips."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "paper"
        shutil.copytree(path.parent, copy, copy_function=shutil.copyfile)
        for source in {claim.block.source for claim, *_ in group}:
            edits = [
                edit for claim, _, own in group if claim.block.source is source for edit in own
            ]
            (copy / source.name).write_text(apply_edits(source.text, edits))
        return checked(copy / path.name)


def fate(claim, report):
    """A slip in the middle of a chain shows in the links on both sides of it."""
    lines = range(claim.first_line, claim.last_line + 1)
    now = [
        other
        for other in displayed(report)
        if other.block.position == claim.block.position
        and other.first_line <= lines[-1]
        and lines[0] <= other.last_line
    ]
    before = {other.text for other in claim.chain.claims if other.outcome.is_fault}
    now = [other for other in now if other.text not in before]
    for name, test in (
        ("refuted", lambda outcome: outcome.is_fault),
        ("queried", lambda outcome: outcome.is_query),
        ("missed", lambda outcome: outcome.verdict not in DECIDED),
    ):
        if (found := next((other for other in now if test(other.outcome)), None)) is not None:
            return name, found
    return ("still true", now[0]) if now else ("missed", claim)


def fates(path, report, count, seed):
    """For each slip: its kind, its fate, and the claim that shows that."""
    for group in runs(slips(report, count, random.Random(f"{seed} {path.name}"))):
        changed = planted(path, group)
        for claim, kind, _ in group:
            yield kind, *fate(claim, changed)


def shown(claim):
    text = " ".join(claim.text.split())
    return f"{claim.block.source.name}:{claim.first_line}: {text}\n    {claim.outcome.reason}"


def print_table(head, rows):
    print(f"\n| {' | '.join(head)} |\n" + "| --- " * len(head) + "|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")


def print_shares(rows):
    def line(name, row):
        share = f"{row['decided']} ({row['decided'] / row['claims']:.0%})"
        rest = (row[key] for key in ("definitions", "queries", "accusations"))
        return name, row["claims"], share, *rest, f"{row['seconds']:.1f}"

    head = ("paper", "displayed claims", "decided", "definitions", "queries", "accusations", "s")
    rows = {**rows, "all": sum(rows.values(), Counter())}
    print_table(head, [line(name, row) for name, row in rows.items()])


def print_slips(found):
    rows = []
    for kind in (*dict.fromkeys(SLIPS.values()), "all"):
        own = Counter(name for other, name, _ in found if kind in (other, "all"))
        false = own.total() - own["still true"] or 1
        shares = own["refuted"] / false, (own["refuted"] + own["queried"]) / false
        rows.append((kind, *map(own.__getitem__, FATES), *(f"{share:.0%}" for share in shares)))
    print_table(("slip", *FATES, "share refuted", "or queried"), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("papers", type=Path, nargs="+")
    parser.add_argument("--slips", type=int, default=0, help="plant so many in each paper")
    parser.add_argument("--sample", type=int, default=0, help="list so many unchecked claims")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--lines", action="store_true", help="list accusations, and slips not refuted"
    )
    options = parser.parse_args()
    rows, unchecked, found, listed = {}, [], [], []
    for path in options.papers:
        start, report = time.process_time(), checked(path)
        rows[path.parent.name] = counts(report) + Counter(seconds=time.process_time() - start)
        unchecked += (c for c in displayed(report) if c.outcome.verdict == "unchecked")
        listed += (f"accused: {shown(claim)}" for claim in report.faults)
        found += fates(path, report, options.slips, options.seed)
    print_shares(rows)
    obstacles = Counter(claim.outcome.obstacle.replace("{}", "…") for claim in unchecked)
    print_table(("claims", "obstacle"), [(n, text) for text, n in obstacles.most_common(12)])
    if found:
        print_slips(found)
    listed += (
        f"{kind}, {name}: {shown(claim)}" for kind, name, claim in found if name != "refuted"
    )
    sample = random.Random(options.seed).sample(unchecked, min(options.sample, len(unchecked)))
    for line in [*(listed if options.lines else ()), *map(shown, sample)]:
        print(f"\n{line}")


if __name__ == "__main__":
    main()
