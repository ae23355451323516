"""The expected expansions are Stirling's, for the numbers C(3n, n)/(2n + 1) and their kin."""

import pytest
from support import last_display, paper

TERNARY = [r"f_0=1+zf_2", r"f_i=zf_{i-1}+zf_{i+2},\quad i\ge1"]
LEAD = r"\frac{\sqrt3}{4\sqrt{\pi n^3}}\left(\frac{27}{4}\right)^n"


@pytest.mark.parametrize(
    ("claim", "slip"),
    [
        (rf"[z^{{3n}}]f_0\sim{LEAD}", ("{4\\", "{2\\")),
        (rf"[z^{{3n+1}}]f_1\sim3{LEAD}", ("27", "25")),
        (rf"[z^{{3n}}]f_0={LEAD}\left(1-\frac{{43}}{{72n}}+O(n^{{-2}})\right)", ("43", "41")),
    ],
)
def test_growth_from_a_cubic_kernel(claim, slip):
    assert last_display(paper(*TERNARY, claim)).verdict == "proved"
    assert last_display(paper(*TERNARY, claim.replace(*slip))).verdict == "refuted"


def test_a_claim_that_passes_over_the_zeros_is_not_proved():
    claim = r"[z^n]f_0\sim\frac{9}{4\sqrt{\pi n^3}}\left(\frac{27}{4}\right)^{n/3}"
    assert last_display(paper(*TERNARY, claim)).verdict == "unchecked"
