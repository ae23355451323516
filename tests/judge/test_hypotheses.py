"""Classical identities under a hypothesis in the text, and slips that it does not excuse."""

import pytest
from support import BARE_SPEC, last_display

# Kummer's sum, Vandermonde's, and the orthogonality of the binomial coefficients.
SQUARES = r"\sum_{k=0}^n(-1)^k\binom nk^2"
PRODUCTS = r"\sum_{k=0}^n\binom nk\binom mk"
ORTHOGONAL = r"\[\sum_{k=0}^n(-1)^k\binom nk\binom km=0.\]"
SLIP = r"\[\sum_{k=0}^n\binom nk=2^{n+1}.\]"
CONVENTION = r"We take $\binom nk=0$ if $n<0$. Then "
CATALAN = r"\frac1{n+1}\binom{2n}n"
LEADING = r"\frac{4^n}{\sqrt{\pi n^3}}"


@pytest.mark.parametrize("spec", [None, BARE_SPEC])
@pytest.mark.parametrize(
    "text",
    [
        rf"\begin{{theorem}}Let $n=2m$. Then \[{SQUARES}=(-1)^m\binom{{2m}}m.\]\end{{theorem}}",
        rf"Write $n=2m+1$. The terms cancel in pairs. So \[{SQUARES}=0.\]",
        rf"We have \[{SQUARES}=(-1)^m\binom{{2m}}m,\] where $n=2m$.",
        rf"Taking $m=2$ in the identity gives \[{PRODUCTS}=\binom{{n+2}}2.\]",
        rf"\paragraph{{Case 1: $n=m$.}} Here \[{PRODUCTS}=\binom{{2n}}n.\]",
        rf"Let $N=m+n$. Then \[{PRODUCTS}=\binom Nn.\]",
        r"Let $n$ be a positive even integer. Then \[\sum_{k=0}^n(-1)^kk=\frac n2.\]",
        r"Since the length $n$ must be even, \[\sum_{k=0}^n(-1)^kk=\frac n2.\]",
        "For distinct $m$ and $n$, " + ORTHOGONAL,
        "Let $m$ be smaller than $n$. Then " + ORTHOGONAL,
        "Throughout this section, $m<n$.\n\nThen \\[1+1=2.\\] Much later, we find that "
        + ORTHOGONAL,
        r"For $n$ sufficiently large, \[\sum_{k=0}^n(-1)^k\binom nkk^5=0.\]",
        rf"Suppose from now on that $n$ is odd. Then \[1+1=2.\] Moreover, \[{SQUARES}=0.\]",
        CONVENTION + r"\[\sum_{k=0}^n\binom{n-2k}k=\sum_{k=0}^{\lfloor n/3\rfloor}\binom{n-2k}k.\]",
        rf"To leading order, \[{CATALAN}={LEADING}.\]",
    ],
)
def test_a_witness_that_the_text_excludes_refutes_nothing(text, spec):
    # Under a spec, these equations make a letter an abbreviation.
    abbreviates = spec and any(part in text for part in ("$n=2m$", "$n=m$", "$N=m+n$"))
    assert last_display(text, spec).verdict == ("proved" if abbreviates else "unchecked")


@pytest.mark.parametrize(
    "text",
    [
        rf"Write $N=m+n$. Then \[{PRODUCTS}=\binom{{N+1}}n.\]",
        "A path has length $n=i+j$. In all, " + SLIP,
        "Throughout this section, $n\\ge2$.\n\nWe find that " + SLIP,
        r"For $n=0$ there is one set. In general \[\sum_{k=0}^n\binom nk=3^n.\]",
        "There are distinct sets of size $n$. Hence " + SLIP,
        "Suppose from now on that $n$ is odd. \\section{Sets} We have " + SLIP,
        r"The case $n=0$ is trivial. We have \[\sum_{k=0}^n\binom nk=3^n.\]",
        r"The case $n=0$ is trivial. \[\sum_{k=0}^n\binom nk=3^n.\]",
        "Roughly speaking, the proof cuts each path, and gives " + SLIP,
        CONVENTION + SLIP,
        rf"Asymptotically, \[{CATALAN}\sim2{LEADING}.\]",
    ],
)
def test_a_slip_is_found_beside_a_hypothesis(text):
    assert last_display(text).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        # Flajolet and Sedgewick, Analytic Combinatorics, VI.2.
        (rf"{CATALAN}\sim{LEADING}\left(1-\frac9{{8n}}\right)", "proved"),
        (rf"{CATALAN}\sim{LEADING}\left(1+\frac9{{8n}}\right)", "unchecked"),
        (rf"{CATALAN}\sim\frac{{4^n}}{{(n+7)\sqrt{{\pi n}}}}", "proved"),
        (rf"{CATALAN}\sim\frac{{4^n(1-\frac9{{8n}})}}{{\sqrt{{\pi n^3}}}}", "proved"),
        (rf"{CATALAN}\sim\frac{{4^n(1-\frac7{{8n}})}}{{\sqrt{{\pi n^3}}}}", "unchecked"),
        (r"\frac{n(n+1)}{2(2n-1)}\sim\frac{2n+3}8", "proved"),
        (r"\frac{n(n+1)}{2(2n-1)}\sim\frac{2n+5}8", "unchecked"),
        (r"\frac{n(n+1)}{2(2n-1)}\sim\frac n4+\frac38", "proved"),
        (r"\frac{n(n+1)}{2(2n-1)}\sim\frac n4-\frac38", "unchecked"),
    ],
)
def test_a_wrong_second_term_is_not_proved(formula, verdict):
    assert last_display(rf"\[{formula}\]").verdict == verdict
