"""Each example has two planted slips, and its corrections put it right."""

import pytest
from support import ROOT, check_text


@pytest.mark.parametrize(
    ("name", "slips"),
    [
        ("motzkin", [("29z^6", "28z^6"), ("3z+z^2)", "3z-z^2)")]),
        ("trees", [("237", "273"), ("4xw", "4x^2w")]),
        ("recurrences", [("}-(-1)^n", "}+(-1)^n"), ("choose n+1", "choose n-1")]),
        ("levels", [("24x^6", "23x^6"), ("{x(1+r)}", "{x(1-r)}")]),
        ("strip", [("2h+3", "2h+4"), ("(1-v^{h+2})", "(1+v^{h+2})")]),
    ],
)
def test_the_slips_are_found_and_mended(name, slips):
    text = (ROOT / "examples" / f"{name}.tex").read_text()
    report = check_text(text)
    assert len(report.faults) == 2
    for wrong, right in slips:
        text = text.replace(wrong, right)
    assert report.corrected(report.document.main) == text
    assert not check_text(text).faults


@pytest.mark.parametrize("name", ["levels", "strip"])
def test_each_claim_is_decided(name):
    claims = check_text((ROOT / "examples" / f"{name}.tex").read_text(), mend=False).claims
    assert {claim.outcome.verdict for claim in claims} == {"definition", "proved", "refuted"}
