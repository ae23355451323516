"""Run a certificate as a sceptic would."""

import copy
import subprocess
import sys
from dataclasses import replace

from kernelproof.output.templates import Templates
from kernelproof.report import certificate as writing
from kernelproof.report.certificate import certificate
from kernelproof.report.json_report import report_data


def run(script, folder):
    """The exit status, and what the script says under each label. It can import no FLINT."""
    (folder / "certificate.py").write_text(script, encoding="utf-8")
    for module in ("flint", "kernelproof"):
        (folder / f"{module}.py").write_text("raise SystemExit('it needs more than SymPy')")
    command = [sys.executable, "certificate.py"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=170)
    assert not result.stderr
    return result.returncode, [line.split(": ", 1) for line in result.stdout.splitlines()[:-1]]


def assert_certified_claims_pass(report, folder):
    status, said = run(certificate(report, Templates()), folder)
    assert status == 0, [line for line in said if "FAILED" in line[1]]
    claims = report_data(report)["claims"]
    labels = [writing._label(claim, report) for claim in report.claims]
    certified = [label for label, claim in zip(labels, claims, strict=True) if claim["certified"]]
    assert [label for label, word in said if word == "ok" and label in labels] == certified
    assert sum(word.startswith("left out") for _, word in said) == len(claims) - len(certified)
    return said


def with_evidence(report, changed):
    """A report on just these claims, each with other evidence."""
    forged = copy.copy(report)
    claims = [replace(c, outcome=replace(c.outcome, evidence=(piece,))) for c, piece in changed]
    vars(forged).update(claims=claims)
    return forged
