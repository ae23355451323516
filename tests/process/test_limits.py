"""A claim past a limit is unchecked, and the others still get their verdicts."""

import json
import signal
import subprocess
import sys
import time

import pytest
from support import check_text, initials

from kernelproof.algebra.series import splitting
from kernelproof.process import limits

AROUND = "\\[ 1+1=2 \\]\n\\[ {} \\]\n\\[ 1+1=3 \\]\n"

# The real command, with a prover that misbehaves on the number 77.
PROGRAM = """
import sys, flint
from kernelproof.cli import main
from kernelproof.judge import attempts
from kernelproof.process import limits
limits.CLAIM_SECONDS = limits.GRACE_SECONDS = 0.3
def decide(relation, decide=attempts.decide):
    if getattr(relation.left, "digits", 0) == 77:
        {work}
    return decide(relation)
attempts.decide = decide
main()
"""


@pytest.mark.parametrize(
    "formula",
    [
        "(1+z)^{1000000000}=1",
        "2^{2^{2^{2^{2^2}}}}=1",
        "100000000!=1",
        r"[z^{100000000}]\frac1{1-z-z^2}=1",
        r"\sum_{k=0}^{1000000000}\frac1{k+z}=1",
        r"\frac1{1-z}=1+z^{999999999999}+\cdots",
        r"\binom{10^{12}}{10^{11}}=1",
        r"\sqrt{1-z^{1000000000}}=1-z+\cdots",
    ],
)
def test_a_huge_claim_is_dropped_quickly(formula, monkeypatch):
    monkeypatch.setattr(limits, "CLAIM_SECONDS", 0.5)
    start = time.process_time()
    first, huge, last = (c.outcome for c in check_text(AROUND.format(formula)).claims)
    assert (first.verdict, huge.verdict, last.verdict) == ("proved", "unchecked", "refuted")
    assert time.process_time() - start < 3


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("work", "word"),
    [
        ("while True: pass", "computing"),
        ("flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()", "computing"),
        ("flint.fmpz_mat(40000, 40000)", "memory"),
        ("bytearray(3 * 1024**3)", "memory"),
        ("[][1]", "bug"),
    ],
)
def test_the_command_outlives_a_claim_that_never_returns(tmp_path, work, word, jobs):
    paper = tmp_path / "paper.tex"
    paper.write_text(AROUND.format("77=77"))
    line = [sys.executable, "-c", PROGRAM.format(work=work), "check", "--format", "json"]
    result = subprocess.run(line + [paper] * jobs, capture_output=True, text=True, timeout=60)
    data = json.loads(result.stdout)
    claims = (data["papers"][1]["report"] if jobs > 1 else data)["claims"]
    assert [claim["verdict"] for claim in claims] == ["proved", "unchecked", "refuted"]
    assert word in claims[1]["reason"]
    assert (result.returncode, result.stderr) == (1, "")


@pytest.mark.parametrize("strike", [1, 2, 3, 4])
def test_a_time_limit_leaves_a_shared_series_whole(monkeypatch, strike):
    """It strikes in one of the divisions that lift the roots, far along their series."""
    divide, late = splitting.divide, []

    def interrupted(*arguments):
        if sys._getframe(1).f_locals.get("m", 0) >= 60:
            late.append(arguments)
            if len(late) == strike:
                signal.raise_signal(signal.SIGVTALRM)
        return divide(*arguments)

    monkeypatch.setattr(splitting, "divide", interrupted)
    # Ternary trees. Each case has a weight of its own, since solved kernels are remembered.
    weight = strike + 1
    z = f"{weight}z^2"
    rules = f"f_0=1+{z}f_1", f"f_1={z}f_2", rf"f_i={z}f_{{i-2}}+{z}f_{{i+1}},\quad i\ge2"
    claims = (
        rf"[z^{{{6 * n}}}]f_0=\frac{{{weight}^{{{3 * n}}}}}{{{2 * n + 1}}}\binom{{{3 * n}}}{{{n}}}"
        for n in (20, 15)
    )
    assert initials(*rules, *claims) == "dddup"
