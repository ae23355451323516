"""Identities from the books (Graham, Knuth and Patashnik; Petkovšek, Wilf and Zeilberger)."""

from math import comb

import pytest

from kernelproof.algebra.summation import induction
from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.prove import hypergeometric
from kernelproof.prove.evidence import Counterexample, Proof
from kernelproof.prove.order import decide

CATALAN = r"\frac{1-\sqrt{1-4z}}{2z}"

TERMS = [
    r"\binom{2n}{n}-\binom{2n}{n+1}=\frac{1}{n+1}\binom{2n}{n}",
    r"2^n\frac{(2n-1)!!}{n!}=\binom{2n}{n}",
    r"n!!(n+1)!!=(n+1)!",
    r"\frac{2k+1}{2n+1}\binom{2n+1}{n-k}=\binom{2n}{n-k}-\binom{2n}{n-k-1}",
    r"2(-4)^n\binom{1/2}{n+1}=\frac{1}{n+1}\binom{2n}{n}",
    r"\binom{-n}{k}=(-1)^k\binom{n+k-1}{k}",
    r"\binom{x}{k}=\frac{x^{\underline{k}}}{k!}",
    r"\prod_{k=1}^n(2k-1)=\frac{(2n)!}{2^nn!}",
    r"\prod_{k=2}^n(1-\frac1{k^2})=\frac{n+1}{2n},\quad n\ge1",
    r"\prod_{k=0}^n(k-3)=0,\quad n\ge3",
    r"\lfloor n/2\rfloor+\lceil n/2\rceil=\binom{n}{1}",
]
SUMS = {
    "squares": r"\sum_{k=0}^n\binom{n}{k}^2=\binom{2n}{n}",
    "Vandermonde": r"\sum_{k=0}^n\binom{r}{k}\binom{s}{n-k}=\binom{r+s}{n}",
    "Chu": r"\sum_{k=0}^n\binom{x}{k}\binom{y}{n-k}=\binom{x+y}{n}",
    "Dixon": r"\sum_{k=0}^{2n}(-1)^k\binom{2n}{k}^3=(-1)^n\frac{(3n)!}{(n!)^3}",
    "Dixon with three": r"\sum_{k=-a}^{a}(-1)^k\binom{a+b}{a+k}\binom{b+c}{b+k}\binom{c+a}{c+k}"
    r"=\frac{(a+b+c)!}{a!b!c!}",
    "Segner": r"\sum_{k=0}^n\frac{1}{k+1}\binom{2k}{k}\frac{1}{n-k+1}\binom{2n-2k}{n-k}"
    r"=\frac{1}{n+2}\binom{2n+2}{n+1}",
    "Gosper": r"\sum_{k=0}^nk\cdot k!=(n+1)!-1",
    "Strehl": r"\sum_{k=0}^n\binom{n}{k}^3=\sum_{k=0}^n\binom{n}{k}^2\binom{2k}{n}",
    "harmonic": r"\sum_{k=1}^n\frac{(-1)^{k-1}}{k}\binom{n}{k}=\sum_{k=1}^n\frac1k",
    "part of a row": r"\sum_{k=0}^{m}(-1)^k\binom{n}{k}=(-1)^m\binom{n-1}{m}",
    "half a row": r"\sum_{k=0}^{n}\binom{2n+1}{k}=4^n",
    "any sequence": r"\sum_{k=1}^{n}a_{k-1}=\sum_{k=0}^{n}a_k-a_n",
}
COEFFICIENTS = {
    "Catalan": rf"[z^n]{CATALAN}=\frac1{{n+1}}\binom{{2n}}{{n}}",
    "periodic": r"[z^{2n}]\frac{1-\sqrt{1-4z^2}}{2z^2}=\frac1{n+1}\binom{2n}{n}",
    "odd places": r"[z^{2n+1}]\frac1{\sqrt{1-4z^2}}=0",
    "ballot": rf"[z^n]({CATALAN})^k=\frac{{k}}{{2n+k}}\binom{{2n+k}}{{n}},\quad k\ge1",
    "Motzkin": r"[z^n]\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"
    r"=\sum_{k\ge0}\binom{n}{2k}\frac1{k+1}\binom{2k}{k}",
    "trinomial": r"\sum_{k=0}^{\lfloor n/2\rfloor}\binom{n}{2k}\binom{2k}{k}=[z^n](1+z+z^2)^n",
    "Narayana": r"\sum_{k=1}^n\frac1n\binom{n}{k}\binom{n}{k-1}x^k"
    r"=[z^n]\frac{1+z(1-x)-\sqrt{1-2z(1+x)+z^2(1-x)^2}}{2z},\quad n\ge1",
    "recurrence": rf"(n+2)([z^{{n+1}}]{CATALAN})=(4n+2)([z^n]{CATALAN})",
}


@pytest.mark.parametrize("text", [*TERMS, *SUMS.values(), *COEFFICIENTS.values()])
def test_proves(relation, text):
    assert isinstance(hypergeometric.prove(relation(text), decide), Proof)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (r"\frac{(2n)!}{n!n!}=\binom{2n}{n}+\binom{n}{201}", 201),
        (r"\sum_{k=0}^n\binom{n}{k}^2=\binom{2n}{n}+[n=40]", 40),
        pytest.param(
            r"[z^n](\frac{1}{\sqrt{1-4z}}+z^{201})=\binom{2n}{n}", 201, marks=pytest.mark.slow
        ),
        (r"\sum_{k=0}^{40}\binom{n}{k}=2^n", 41),
    ],
)
def test_a_claim_that_fails_late_is_not_proved(outcome, text, first):
    found = outcome(text)
    assert (found.verdict, found.witness.indices) == ("refuted", {"n": first})


def test_the_witness_has_the_true_values(outcome):
    witness = outcome(r"\sum_{k=0}^{40}\binom{n}{k}=2^n").witness
    assert witness.left == sum(comb(41, k) for k in range(41))
    assert witness.right == 2**41


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (r"\sum_{k=0}^n(-1)^k\binom{n}{k}=0", {"n": 0}),
        (r"\sum_{k=0}^{n-1}\binom{n}{k}^2=\binom{2n}{n}", {"n": 0}),
        (r"\sum_{k=0}^nk(-1)^k\binom{n}{k}=0,\quad n\ge1", {"n": 1}),
        # The recurrence cannot be solved for the value at 3, so that needs its own check.
        (r"\sum_{k=0}^n(-1)^k\binom{n}{k}\binom{k}{3}=0", {"n": 3}),
        (r"[z^n]\sqrt{1-4z}=-\frac{2}{n}\binom{2n-2}{n-1}+[n=7],\quad n\ge1", {"n": 7}),
    ],
)
def test_an_error_at_one_index_is_found_without_sampling(relation, text, point):
    found = hypergeometric.prove(relation(text), decide)
    assert isinstance(found, Counterexample)
    assert found.witness.indices == point


def test_says_where_a_side_is_undefined(outcome):
    assert "but for $n=0$" in outcome(r"\frac{n!}{n}=(n-1)!").reason
    assert "both sides are defined" in outcome(r"\binom{n}{k}=\frac{n!}{k!(n-k)!}").reason


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{(n-40)n!}{n-40}=n!",
        r"\frac{n!}{n}=(n-1)!,\quad n\ge0",
        r"\sum_{k=0}^n\frac{k-40}{k-40}=n+1",
        r"\prod_{k=0}^n\frac{k-40}{k-40}=1",
        r"\sum_{k=0}^n\frac{n!}{n-k}=n!\sum_{k=0}^n\frac1{n-k}",
        r"\sum_{k=0}^n\frac{2k-n}{2k-n}=n+1",
    ],
)
def test_a_denominator_that_vanishes_stops_the_proof(relation, outcome, text):
    with pytest.raises(UnsupportedError):
        hypergeometric.prove(relation(text), decide)
    assert outcome(text).verdict != "proved"


@pytest.mark.parametrize("text", [SUMS["squares"], COEFFICIENTS["Catalan"]])
def test_a_wrong_certificate_is_not_believed(relation, monkeypatch, text):
    search = induction.telescoper

    def spoilt(*arguments):
        found = search(*arguments)
        return found and type(found)(found.coefficients, found.certificate.scaled(2))

    monkeypatch.setattr(induction, "telescoper", spoilt)
    with pytest.raises(InternalError, match="certificate"):
        hypergeometric.prove(relation(text), decide)


@pytest.mark.slow
def test_strehls_double_sum_is_proved(outcome):
    found = outcome(
        r"\sum_{k=0}^n\binom{n}{k}^2\binom{n+k}{k}^2"
        r"=\sum_{k=0}^n\binom{n}{k}\binom{n+k}{k}\sum_{j=0}^k\binom{k}{j}^3"
    )
    assert found.verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [r"[z^{n+1}](2^nF)=0", r"[z^{n+1}]f_n=0", r"[u^{-n-1}]\frac{n!}{1-z(u+1/u)}=0"],
)
def test_coefficients_of_unknown_or_ambiguous_series_are_not_taken(outcome, text):
    assert outcome(text).verdict == "unchecked"
