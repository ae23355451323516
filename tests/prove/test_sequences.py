"""Claims about numbers that a paper defines as coefficients, or by a recurrence."""

import pytest
from support import BARE_SPEC, check_text

MOTZKIN = r"\[ M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2} \] \[ m_n=[z^n]M(z) \]"
CATALAN = r"\[ C(z)=\frac{1-\sqrt{1-4z}}{2z} \] \[ c_n=[z^n]C(z) \]"


def last_outcome(given, claim, spec=BARE_SPEC):
    return check_text(rf"{given} \[ {claim} \]", spec, mend=False).claims[-1].outcome


@pytest.mark.parametrize(
    ("given", "claim", "slip"),
    [
        (MOTZKIN, r"(n+2)m_n=(2n+1)m_{n-1}+3(n-1)m_{n-2},\quad n\ge2", ("3(n-1)", "3n")),
        (MOTZKIN, r"m_{n+1}=m_n+\sum_{k=0}^{n-1}m_km_{n-1-k}", ("k=0", "k=1")),
        (
            MOTZKIN,
            r"m_{n+2}=m_{n+1}+2m_n+\sum_{k=1}^{n-1}m_km_{n-k},\quad n\ge1",
            ("^{n-1}", "^{n}"),
        ),
        (MOTZKIN, r"\lim_{n\to\infty}\frac{m_{n+1}}{m_n}=3", ("=3", "=2")),
        (MOTZKIN, r"\lim_{z\to1/3}M(z)=3", ("=3", "=1")),
        (CATALAN, r"c_{n+1}=\sum_{k\ge0}\binom{n}{2k}2^{n-2k}c_k", ("n-2k", "n-k")),
        (CATALAN, r"\sum_{k=0}^nc_{2k}c_{2n-2k}=4^nc_n", ("4^n", "3^n")),
        (CATALAN, r"\sum_{k=0}^n\binom{2k}{k}c_{n-k}=\binom{2n+1}{n}", ("2n+1", "2n+2")),
    ],
)
def test_proves_the_claim_and_not_its_slip(given, claim, slip):
    assert last_outcome(given, claim).verdict == "proved"
    assert not last_outcome(given, claim.replace(*slip)).holds


def test_a_convolution_that_fails_late():
    found = last_outcome(MOTZKIN, r"m_{n+1}+[n=35]=m_n+\sum_{k=0}^{n-1}m_km_{n-1-k}")
    assert found.witness.indices == {"n": 35}


def test_with_no_spec_it_says_from_where_a_claim_holds():
    found = last_outcome(CATALAN, r"c_n=\sum_{k=1}^nc_{k-1}c_{n-k}", spec=None)
    assert found.verdict == "unchecked"
    assert r"proved for all $n\ge1$, but at $n=0$" in found.reason


@pytest.mark.parametrize(
    "claim", [r"\lim_{n\to\infty}(-1)^n=1", r"\lim_{n\to\infty}x^n=0", r"\lim_{z\to0}\frac1z=0"]
)
def test_a_limit_that_may_not_exist_is_unchecked(outcome, claim):
    assert outcome(claim).verdict == "unchecked"
