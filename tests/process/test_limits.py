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
import resource, time, flint
from kernelproof.cli import main
from kernelproof.judge import attempts
from kernelproof.process import child, limits
limits.CLAIM_SECONDS = limits.GRACE_SECONDS = 0.3
def decide(relation, decide=attempts.decide):
    if getattr(relation.left, "digits", 0) == 77:
        {work}
    return decide(relation)
attempts.decide = decide
if {like_macos}:
    def refuse(*_):
        raise ValueError("current limit exceeds maximum limit")
    resource.setrlimit, child.FORKS, limits.CLAIM_BYTES = refuse, False, 2**27
if __name__ == "__main__":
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
    ("work", "word", "like_macos"),
    [
        ("while True: pass", "computing", False),
        ("flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()", "computing", False),
        ("flint.fmpz_mat(40000, 40000)", "memory", False),
        ("bytearray(3 * 1024**3)", "memory", False),
        ("[][1]", "bug", False),
        # There children are spawned, and the kernel sets no limit on their memory.
        ("flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()", "computing", True),
        ("hoard = b'x' * 2**27; time.sleep(20)", "memory", True),
    ],
)
def test_the_command_outlives_a_claim_that_never_returns(tmp_path, work, word, like_macos, jobs):
    paper = tmp_path / "paper.tex"
    paper.write_text(AROUND.format("77=77"))
    (tmp_path / "program.py").write_text(PROGRAM.format(work=work, like_macos=like_macos))
    line = [sys.executable, tmp_path / "program.py", "check", "--format", "json"]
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


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments", ["build paper.tex --out out --no-pdf", "solve --step U=1 --step D=-1"]
)
def test_a_command_gives_the_same_where_children_are_spawned(desk, arguments):
    program = "import kernelproof.process.child as c; c.FORKS = {}\n"
    program += "from kernelproof.cli import main; main()"
    runs = [
        subprocess.run(
            [sys.executable, "-c", program.format(forks), *arguments.split()], capture_output=True
        )
        for forks in (True, False)
    ]
    assert [(run.returncode, run.stdout, run.stderr) for run in runs] == [
        (0, runs[0].stdout, b"")
    ] * 2


@pytest.mark.skipif(not limits.HAS_TIMERS, reason="needs timers")
def test_shares_of_time_do_not_lengthen_the_limit():
    with limits.limited():
        for _ in range(500):
            with limits.share_of_time(0.6):
                pass
        assert signal.getitimer(signal.ITIMER_VIRTUAL)[0] < limits.CLAIM_SECONDS + 0.1
