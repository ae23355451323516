"""Measure kernelproof beside the tools that it is compared with. See docs/performance.md.

Usage: python benchmarks/bench.py [--source PAPER] [--runs N] [LINE ...]

Each run is a fresh process, and the two sides take turns, so that noise falls on both alike.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
SPEC = HERE.parent / "paper" / "kernelproof.toml"
KERNELPROOF = [sys.executable, "-m", "kernelproof"]
PDFLATEX = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape"]
STAND_IN = """#!/usr/bin/env bash
LC_ALL=C TIMEFORMAT="${{@: -1}} %R"
{{ time "{tex}" "$@" 2>&3; }} 3>&2 2>>"{log}"
"""
SKEW = "--step U=1 --step D=-1 --step R=-1 --forbid UR --forbid RU --start-after U"


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    note: str = ""
    last_word: bytes = b""


def process(*line, inner=False):
    """Time a whole process, or with `inner` take the time that it prints for its work alone."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen([*map(str, line)], stdout=output, stdin=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if child.returncode not in ((0, 1) if "check" in line else (0,)):
            sys.exit(f"{' '.join(map(str, line))} failed with status {child.returncode}")
        # Just the end, since a child's peak memory starts at that of its parent.
        output.seek(max(0, output.seek(0, os.SEEK_END) - 100_000))
        printed = output.read()
    said = json.loads(printed) if inner else {}
    megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return Run(
        said.get("seconds", seconds),
        megabytes,
        said.get("note", ""),
        b"".join(printed.split()[-1:]),
    )


def contender(name, *arguments):
    return process(sys.executable, HERE / "contenders.py", name, *arguments, inner=True)


def check(paper="paper.tex", spec=SPEC):
    return process(*KERNELPROOF, "check", paper, "--spec", spec)


def tenfold():
    """The paper ten times over. Each copy has models of its own."""
    text, spec = Path("paper.tex").read_text("latin-1"), SPEC.read_text()
    head, body, tail = re.split(r"(?<=\\maketitle)|(?=\\end\{document\})", text, maxsplit=2)
    Path("tenfold.tex").write_text(head + body * 10 + tail, "latin-1")
    own = spec[spec.index("[model.") :]
    names = r'(\[model\.|(?:model|id|names_from) = ")(\w+)'
    copies = (re.sub(names, rf"\g<1>\g<2>{k}", own) for k in range(10))
    Path("tenfold.toml").write_text("format = 1\n" + "\n".join(copies))
    return check("tenfold.tex", "tenfold.toml")


def make_paper():
    """A stand-in for pdflatex notes each run, with its document and its time."""
    Path("bin").mkdir(exist_ok=True)
    log, stand_in = Path("tex-runs").resolve(), Path("bin/pdflatex").resolve()
    log.write_text("")
    stand_in.write_text(STAND_IN.format(tex=shutil.which("pdflatex"), log=log))
    stand_in.chmod(0o755)
    path = f"PATH={stand_in.parent}{os.pathsep}{os.environ['PATH']}"
    return process("env", path, *KERNELPROOF, "build", "paper.tex", "--spec", SPEC, "--out", "out")


def _tex_runs():
    return [line.split() for line in Path("tex-runs").read_text().splitlines()]


def tex_inside():
    runs = _tex_runs()
    return Run(sum(float(seconds) for _, seconds in runs), 0, f"{len(runs)} runs")


def tex_alone():
    """The same runs, one after the other, with nothing else on the cores."""
    with tempfile.TemporaryDirectory(dir=".") as fresh:
        line = [*PDFLATEX, f"-output-directory={fresh}"]
        # The marked paper is set under the author's name for it.
        names = (name.replace("paper.tex", "diff.tex") for name, _ in _tex_runs())
        runs = [process(*line, f"out/{name}") for name in names]
    return Run(sum(run.seconds for run in runs), max(run.megabytes for run in runs))


def count():
    return process(*KERNELPROOF, "count", *SKEW.split(), "--terms", 19_999)


def prove():
    return process(*KERNELPROOF, "prove", "sum(binomial(n,k)^2, k=0..n) = binomial(2n,n)")


# Each line: what we do, what stands beside it, and both as jobs.
LINES = {
    "check": ("cold `check`", "one pdflatex pass", check, lambda: process(*PDFLATEX, "paper.tex")),
    "prove": (
        "cold `prove`, one binomial identity",
        "`import sympy`",
        prove,
        lambda: process(sys.executable, "-c", "import sympy"),
    ),
    "latex2sympy": (
        "cold `check`",
        "latex2sympy2_extended, parsing",
        check,
        lambda: contender("latex2sympy", "paper.tex", SPEC),
    ),
    "parse_latex": (
        "cold `check`",
        "SymPy's `parse_latex`, parsing",
        check,
        lambda: contender("parse_latex", "paper.tex", SPEC),
    ),
    "identities": (
        "algebraic identities",
        "`sympy.simplify`",
        lambda: contender("normal_forms", "paper.tex", SPEC),
        lambda: contender("simplify", "paper.tex", SPEC),
    ),
    "count": (
        "`count`, 10,000 numbers",
        "a python-flint script",
        count,
        lambda: process(sys.executable, HERE / "told_recurrence.py", 10_000),
    ),
    "series": (
        "200 terms of H(0)",
        "`sympy.series`",
        lambda: contender("expand", "H(0)"),
        lambda: contender("series", "H(0)"),
    ),
    "easy-series": (
        "200 terms of s₀",
        "`sympy.series`",
        lambda: contender("expand", "s_0"),
        lambda: contender("series", "s_0"),
    ),
    "tenfold": ("`check`, ten times the paper", "the paper", tenfold, check),
    "paper": ("`make paper`", "the TeX runs inside it", make_paper, tex_inside),
    "paper-alone": ("`make paper`", "those runs by themselves", make_paper, tex_alone),
}
# These peers take many seconds, so they run once.
SLOW = ("latex2sympy", "parse_latex", "identities", "series", "easy-series")


def shown(runs):
    seconds, note = median(run.seconds for run in runs), runs[0].note
    time = f"{seconds * 1000:.3g} ms" if seconds < 0.1 else f"{seconds:.2f} s"
    peak = max(run.megabytes for run in runs)
    return seconds, time + f", {peak:.0f} MB" * bool(peak) + f" ({note})" * bool(note)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lines", nargs="*", default=list(LINES), metavar="LINE")
    parser.add_argument("--source", type=Path, default=SPEC.parent / "formulas.tex")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    print(f"{options.source.name}; medians of {options.runs} runs; {os.cpu_count()} cores\n")
    print("| work | ours | beside | theirs | ratio |\n" + "| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copyfile(options.source, Path(scratch) / "paper.tex")
        os.chdir(scratch)
        for name in options.lines:
            work, beside, ours, theirs = LINES[name]
            mine, peer = [], []
            for turn in range(options.runs):
                mine.append(ours())
                peer += [theirs()] if turn == 0 or name not in SLOW else []
            if name == "count" and mine[0].last_word != peer[0].last_word:
                sys.exit("`count` and the script give different numbers")
            (a, left), (b, right) = shown(mine), shown(peer)
            ratio = f"{b / a:,.1f}× faster" if name in SLOW else f"{a / b:.2f}× its time"
            print(f"| {work} | {left} | {beside} | {right} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
