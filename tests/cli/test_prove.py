"""The command `prove`. The identities are textbook ones, each beside a near miss."""

import json
import re
import shlex

import pytest
from support import ROOT, command

SQUARES = r"\sum_{k=0}^n\binom nk^2=\binom{2n}{n+1}"
ALTERNATING = "sum((-1)^k*binomial(n,k), k=0..n) = 0"


def verdicts(desk, *arguments):
    run = desk.run("prove", "--format", "json", *arguments)
    return run.status, [claim["verdict"] for claim in json.loads(run.out)["claims"]]


def test_it_answers_as_check_does(desk):
    desk.write("other/formula", f"\\[ a_0=1 \\]\n\\[ a_{{n+1}}=2a_n \\]\n\\[ {SQUARES}a_n \\]")
    typed = desk.run(
        "prove",
        SQUARES + "a_n",
        "--given",
        "$a_0=1$",
        "--given",
        "$a_{n+1}=2a_n$",
        "--format",
        "json",
    )
    assert typed == desk.run("check", "other/formula", "--format", "json")
    assert typed.status == 1


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        (["sum(binomial(n,k)^2, k=0..n) = binomial(2n,n)"], 0, ["proved"]),
        ([SQUARES], 1, ["refuted"]),
        (["sum(F_k, k=0..n) = F_(n+2) - 1", "--name", "F_n=fibonacci"], 0, ["proved"]),
        (["sum(F_k, k=0..n) = F_(n+2) + 1", "--name", "F_n=fibonacci"], 1, ["refuted"]),
        (["C = (1-sqrt(1-4z))/(2z)", "--given", "C = 1+z*C^2"], 0, ["definition", "proved"]),
        ([ALTERNATING, "--given", "n>=1"], 0, ["proved"]),
        (["2^n >= n^2", "--given", "n>=3"], 1, ["refuted"]),
        (["sum(k, k=0..n) = n", "--given", "n^2=n"], 0, ["unchecked", "unchecked"]),
        (["1+1=2", "--given", "2+2=5"], 1, ["refuted", "proved"]),
        (["\\begin{align*} 1+1&=2\\\\\n&=3 \\end{align*}"], 1, ["proved", "refuted"]),
        ([r"\mathsf{F}_5+1=6"], 0, ["unchecked"]),
        (["--", "-1+2=1"], 0, ["proved"]),
    ],
)
def test_verdicts(desk, arguments, status, expected):
    assert verdicts(desk, *arguments) == (status, expected)


@pytest.mark.parametrize(
    "text",
    [r"1=1\] \[2=3", r"\input{paper} 1=1", "$$", "foo(n)=1", "1" * 30_000],
    ids=lambda text: text[:9],
)
def test_bad_input_is_named(desk, text):
    run = desk.run("prove", "1=1", "--given", text)
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("kernelproof: error: given 1: ")


def test_it_says_what_is_missing(desk):
    assert "meant by F_k, use --given or --name" in desk.run("prove", "sum(F_k, k=0..n) = n").out
    assert "Nothing was proved" in desk.run("prove", "a_n = 2^n").out


def test_a_formula_does_not_drive_the_terminal(desk):
    run = desk.run("prove", "\\text{##[error]\x1b[31m} = \x07")
    assert "formula:1" in run.out
    assert not re.search(r"[\x1b\x07]|##\[", run.out + run.err)


def test_it_does_not_import_sympy(desk):
    env = {"PYTHONPROFILEIMPORTTIME": "1"}
    out, err = desk.start("prove", "sum(k, k=0..n) = n(n+1)/2", env=env, text=True).communicate()
    assert "proved" in out and "flint" in err and "sympy" not in err


def test_the_manual_shows_what_it_prints():
    page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    examples = re.findall(r"^\$ kernelproof (prove .*)\n((?:[^$`].*\n)+)", page, re.M)
    assert examples
    for line, shown in examples:
        assert command(*shlex.split(line)).stdout == shown


@pytest.mark.parametrize("formula", ["(x+y)^2=x^2+y^2", "2^n=n^2", "sin(x)^2+cos(x)^2=2"])
def test_what_is_to_be_proved_is_no_equation_to_solve(desk, formula):
    assert verdicts(desk, formula) == (1, ["refuted"])
