"""The script passes on what we certify, and fails once a claim or its evidence is changed."""

import ast
import json
import random
import re
from dataclasses import replace

import pytest
from certificates import assert_certified_claims_pass, run, with_evidence
from support import BARE_SPEC, ROOT, check_text, paper

from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.evaluate.cases import counterexample
from kernelproof.expr import nodes as e
from kernelproof.output.templates import Templates
from kernelproof.prove.printed_series import FirstTerms
from kernelproof.report import certificate as writing
from kernelproof.report.build import build
from kernelproof.report.certificate import certificate
from kernelproof.report.json_report import report_data

SPEC = """format = 1
[model.dyck]
steps = ["U=1", "D=-1:w"]
[[part]]
model = "dyck"
[part.names]
f_j = { is = "level", unmarked = true }
"F(u)" = { is = "levels", unmarked = true }
r = { is = "root", size = "small" }
E = { is = "level", level = "any" }
M = { is = "marks", marker = "w" }
[[part.says]]
form = "value"
singularity_of = { is = "level", level = 0, unmarked = true }
"""
CLAIMS = {
    "identity": r"F(0)=\frac{1-\sqrt{1-4z^2}}{2z^2}",
    "series": r"f_0=1+z^2+2z^4+5z^6+\cdots",
    "wrong term": r"f_1=z+2z^3+6z^5+\cdots",
    "branch": r"\sqrt{(z-1)^2}=z-1",
    "level sum": r"F(u)=\sum_{i\ge0}f_iu^i",
    "geometric": r"\sum_{k\ge0}kz^k=\frac{z}{(1-z)^2}",
    "levels": r"f_i=[i=0]+zf_{i-1}+zf_{i+1}",
    "root": r"r=z+zwr^2",
    "any level": r"E=1+z+(1+w)z^2+\cdots",
    "marks": r"M=z^2+4z^4+\cdots",
    "lagrange": r"[z^n]\frac{1-\sqrt{1-4z}}{2z}=[t^n](1-t)(1+t)^{2n}",
    "change": r"[z^n]\frac{1}{\sqrt{1-4z}}=\binom{2n}{n}",
    "convolution": r"\sum_{k=0}^n\binom{m}{k}\binom{j}{n-k}=\binom{m+j}{n}",
    "undefined": r"\frac{n^2+n}{n}2^n=(n+1)2^n",
    "factorials": r"\binom{2n}{n}=\frac{(2n)!}{n!^2}",
    "gosper": r"\sum_{k=0}^nk\cdot k!=(n+1)!-1",
    "telescoping": r"\sum_{k=0}^n\frac{n!}{k!(n-k)!}3^k=4^n",
    "odd divisor": r"\sum_{k=0}^n\binom{2k}k\binom{2n-2k}{n-k}\frac1{1-2k}=0,\quad n\ge1",
    "dots": r"1+2+\cdots+n=\frac{n(n+1)}{2}",
    "at a point": r"\sum_{k=0}^n\binom{n}{k}^2=\binom{2n}{n+1},\quad n\ge2",
    "growth": r"\frac{[z^n]\frac{1}{\sqrt{1-4z}}}{[z^n]\sqrt{1-4z}}\sim-2n",
    "nested": r"\sqrt{1+\sqrt{2}}^2=1+\sqrt{2}",
}
LINES = {name: line for line, name in enumerate([*CLAIMS, "singularity"], 2)}
PAPER = '\\section{"); print("injected}\n' + paper(*CLAIMS.values()) + "\n$z=\\frac14$"
# For each check, a piece of its code and what a forger puts there.
FORGERIES = [
    ("identity", "1 - sqrt", "1 + sqrt"),
    ("series", "5*z**6", "4*z**6"),
    ("series", " + 2*z**4", ""),
    ("series", "z, 6)", "z, 8)"),
    ("series", "z, 6)", "z, 4)"),
    ("wrong term", "6*z**5", "5*z**5"),
    ("wrong term", "values=[5, 6]", "values=[4, 6]"),
    ("wrong term", "[(z, 5)], values=[5, 6]", "[(z, 3)], values=[2, 2]"),
    ("wrong term", "[(z, 5)], values=[5, 6]", "[(z, 7)], values=[14, 0]"),
    ("branch", ", z - 1,", ", 1 - z,"),
    ("level sum", "i, 0, infinity", "i, 1, infinity"),
    ("geometric", "k*z**k, k, 0, infinity), z/(1 - z)**2", "2**k, k, 0, infinity), -1"),
    ("levels", "Case({i: 0}),", ""),
    ("levels", "bounds=[i]", "bounds=[]"),
    ("levels", "Case({i: 0})", "Case({i: 0}, is_undefined=True)"),
    ("levels", 'Iverson(i, "=", 0)', 'Iverson(i, "=", 0) + Iverson(i, "=", 40)'),
    ("lagrange", "(1 - t)", "(1 + t)"),
    ("change", "changes=[", "changes=0*["),
    ("change", "t1/(1 + 2*t1 + t1**2)", "t1/(1 + 3*t1 + t1**2)"),
    ("change", "t1/(1 + 2*t1 + t1**2)", "t1**2"),
    ("change", "Case({n: n1}", "Case({n: 2*n1}"),
    ("convolution", "k, 0, n)", "k, 0, n - 1)"),
    ("convolution", "k, 0, n)", "k, 1, n)"),
    ("undefined", ", is_undefined=True", ""),
    ("factorials", "Factorial(2*n)", "Factorial(2*n + 1)"),
    ("gosper", "Factorial(n + 1) - 1", "Factorial(n + 1)"),
    ("gosper", "n1, [1], 1, k1", "n1, [1], 2, k1"),
    ("telescoping", "[-4, 1]", "[-3, 1]"),
    ("telescoping", "[-4, 1]", "[0, 0]"),
    ("telescoping", ", 4**n,", ", 2*4**n,"),
    ("telescoping", "recurrences=[", "recurrences=0*["),
    ("telescoping", "[({}, n1, [-4, 1], k1, -1 - n1", "[({n1: n1 + 1}, n1, [-4, 1], k1, -2 - n1"),
    ("dots", "(n + 1)", "(n - 1)"),
    ("at a point", "at={n: 2}", "at={n: 3}"),
    ("at a point", "values=[6, 4], at={n: 2}", "values=[2, 1], at={n: 1}"),
    ("growth", "-2*n", "-3*n"),
    ("growth", "-2*n", "-2*n*n"),
    ("singularity", "number(1)/4", "number(1)/2"),
    ("singularity", "holds=False", "holds=True"),
    ("singularity", "period=2", "period=3"),
]


@pytest.fixture(scope="module")
def report():
    return check_text(PAPER, SPEC, mend=False)


@pytest.fixture(scope="module")
def script(report):
    return certificate(report, Templates())


def test_passes_and_says_what_it_leaves_out(report, tmp_path):
    said = dict(assert_certified_claims_pass(report, tmp_path))
    reason = said.pop(f"line {LINES['nested']}, proved")
    assert reason == "left out: it has a root that is nested, or no square root"
    assert set(said.values()) == {"ok"}
    assert {"model 1 solves its level recursions", "r is the small root of the kernel"} < {*said}


def test_each_forgery_fails(script, tmp_path):
    head, checks, tail = re.split(r"(?ms)^CHECKS = \[\n(.*?)^\]$", script)
    entries = {int(entry.split()[1][:-1]): entry for entry in re.split(r'(?=\("line )', checks)[1:]}
    forged = ""
    for name, old, new in FORGERIES:
        assert old in entries[LINES[name]], (name, entries[LINES[name]])
        forged += entries[LINES[name]].replace(old, new)
    status, said = run(f"{head}CHECKS = [\n{forged}]{tail}", tmp_path)
    words = [word for label, word in said if label.startswith("line") and "left out" not in word]
    # A forgery must be found out, and not merely be bad Python.
    caught = ("FAILED (Unproved", "FAILED (ZeroDivisionError")
    assert [
        f for f, word in zip(FORGERIES, words, strict=True) if not word.startswith(caught)
    ] == []
    assert status == 1


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        ('"U": Members(u, ', '"U": Members(u, z**20*u + ', "model 1 solves its level recursions"),
        ('"D": (1, -1, w)', '"D": (2, -1, w)', "model 1 counts its short paths"),
        ('NAME["f"] = Members(u, ', 'NAME["f"] = Members(u, z**20*u**9 + ', "f is the paths"),
        ('NAME["F"] = named(', 'NAME["F"] = named(z**20 + ', "F is the paths"),
        ('NAME["E"] = named(', 'NAME["E"] = named(z**20 + ', "E is the paths"),
        ('NAME["M"] = named(', 'NAME["M"] = named(z**20 + ', "M is the total"),
        ('NAME["r"] = named((1 - ', 'NAME["r"] = named((1 + ', "r is the small root"),
        ('NAME["r"] = named(', 'NAME["r"] = named(z**20 + ', "r is the small root"),
    ],
)
def test_a_wrong_closed_form_fails(script, tmp_path, old, new, failing):
    assert old in script
    _, said = run(script.replace(old, new).replace("GIVEN + CHECKS", "GIVEN"), tmp_path)
    assert any(label.startswith(failing) and "Unproved" in word for label, word in said)


def planted(claim, chance):
    """Its evidence, for the claim with one number changed, if a small case shows that false."""
    evidence = claim.outcome.evidence[0]
    left, right = evidence.relation.sides
    numbers = list(right.find_all(e.Number))
    if not numbers or evidence.relation.is_asymptotic or isinstance(evidence, FirstTerms):
        return None
    old = chance.choice(numbers)
    new = e.Number(old.digits + chance.choice([1, 2]), 0)
    relation = evidence.relation.between(left, right.replaced({old: new}))
    try:
        is_false = counterexample(relation, relation.range.points(2)[:6])
    except UnsupportedError:
        return None
    return replace(evidence, relation=relation) if is_false else None


@pytest.mark.parametrize("name", ["report", pytest.param("sheet_report", marks=pytest.mark.slow)])
def test_planted_errors_never_pass(name, request, tmp_path, monkeypatch):
    report, chance = request.getfixturevalue(name), random.Random(11)
    proved = [claim for claim in report.claims if claim.outcome.verdict == "proved"]
    changed = [(claim, planted(claim, chance)) for claim in chance.choices(proved, k=90)]
    forged = with_evidence(report, [pair for pair in changed if pair[1]])
    monkeypatch.setattr(writing, "_is_borne_out", lambda _: True)
    script = certificate(forged, Templates()).replace("GIVEN + CHECKS", "CHECKS")
    words = [word for label, word in run(script, tmp_path)[1] if label.startswith("line")]
    assert "ok" not in words
    assert sum(word.startswith("FAILED") for word in words) >= 30


@pytest.mark.parametrize(
    "name", ["identity", "series", "wrong term", "change", "telescoping", "growth", "singularity"]
)
def test_a_disagreement_stops_the_build(report, name):
    claim = report.claims[LINES[name] - 2]
    (evidence,) = claim.outcome.evidence
    left, right = (e.Multiply((e.Number(2, 0), side)) for side in evidence.relation.sides)
    if hasattr(evidence, "function"):
        relation = evidence.relation.between(left, evidence.relation.right)
        evidence = replace(evidence, relation=relation, function=left)
    else:
        evidence = replace(
            evidence, relation=evidence.relation.between(evidence.relation.left, right)
        )
    with pytest.raises(InternalError, match=f"line {LINES[name]}"):
        certificate(with_evidence(report, [(claim, evidence)]), Templates())


def test_is_short_and_holds_no_prose(script):
    lines = script.splitlines()
    assert lines.index("# The data for this paper") + 2 <= 1500
    assert "FORMAT = 3" in lines
    assert "injected" not in script
    called = {node.id for node in ast.walk(ast.parse(script)) if isinstance(node, ast.Name)}
    assert called.isdisjoint({"eval", "exec", "compile", "open", "__import__"})
    assert "sympify" not in script


@pytest.mark.parametrize(
    "formula",
    [
        r"(1+z)^{500}=(1+z)^{250}(1+z)^{250}",
        r"\sqrt{2^{100}+1}^2=2^{100}+1",
    ],
)
def test_what_is_beyond_the_script_is_not_certified(formula):
    (claim,) = report_data(check_text(paper(formula), BARE_SPEC, mend=False))["claims"]
    assert (claim["verdict"], claim["certified"]) == ("proved", False)


def test_a_substitution_past_a_zero_of_a_radicand_is_not_certified():
    text = paper(r"P(z,w)=\sqrt{(1+w)(2+w)(1-z)}", r"P(z,-3)=\sqrt{2-2z}", r"P(z,2)=\sqrt{12-12z}")
    _, *claims = report_data(check_text(text, mend=False))["claims"]
    assert [(c["verdict"], c["certified"]) for c in claims] == [("proved", False), ("proved", True)]


def test_build_writes_it_and_says_the_same_as_check(tmp_path):
    report = check_text(paper(CLAIMS["change"], CLAIMS["nested"]), BARE_SPEC)
    build(report, tmp_path, pdf=False)
    written = (tmp_path / "certificate.py").read_text(encoding="utf-8")
    assert written == certificate(report, Templates())
    claims = json.loads((tmp_path / "report.json").read_text())["claims"]
    assert [claim["certified"] for claim in claims] == [True, False]


def test_a_template_of_format_1_runs_the_new_checks(report, tmp_path):
    (template,) = (ROOT / "tests" / "release").rglob("certificate.py.j2")
    script = certificate(report, Templates([template.parent]))
    status, said = run(script, tmp_path)
    assert (status, dict(said)[f"line {LINES['change']}, proved"]) == (0, "ok")
    forged = script.replace("5*z**6, z, 6", "4*z**6, z, 6").replace('"D": (1, -1', '"D": (2, -1')
    failed = [label for label, word in run(forged, tmp_path)[1] if "FAILED" in word]
    assert failed == ["the closed forms of the names", f"line {LINES['series']}, proved"]


def test_all_of_the_sheet_is_certified(sheet_report):
    data = report_data(sheet_report)
    certified = {claim["id"] for claim in data["claims"] if claim["certified"]}
    decided = [c for c in data["claims"] if c["verdict"] in ("proved", "refuted")]
    assert certified == {claim["id"] for claim in decided}
    assert len(certified) == 213 + 30
    assert [set(theorem["claims"]) <= certified for theorem in data["theorems"]] == [True, True]


@pytest.mark.slow
def test_passes_on_the_sheet(sheet_report, tmp_path):
    said = assert_certified_claims_pass(sheet_report, tmp_path)
    given = {label.split(" is ")[1] for label, word in said if word == "taken as given"}
    assert given == {"the denominator", "the square root of the kernel's discriminant"}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sums", "sequences", "recurrences", "multivariate"])
def test_passes_on_other_papers(shared, name, tmp_path):
    text = (shared / "inputs" / "families" / f"{name}.tex").read_text(encoding="utf-8")
    assert_certified_claims_pass(check_text(text, mend=False), tmp_path)
