"""Each example has two planted slips, and its corrections put it right."""

import pytest
from support import ROOT, check_text


@pytest.mark.parametrize(
    ("name", "slips"),
    [
        ("motzkin", [("29z^6", "28z^6"), ("3z+z^2)", "3z-z^2)")]),
        ("trees", [("237", "273"), ("4xw", "4x^2w")]),
        ("recurrences", [("}-(-1)^n", "}+(-1)^n"), ("choose n+1", "choose n-1")]),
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
