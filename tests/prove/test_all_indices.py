import pytest

from kernelproof.algebra.fields.algebraic import sqrt, variable
from kernelproof.algebra.summation.residues import composed
from kernelproof.errors import UnsupportedError
from kernelproof.prove import all_indices
from kernelproof.prove.evidence import Proof
from kernelproof.prove.order import decide


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{2(1+z)^n+3(1+z)^{n-1}}{(1+z)^n}=2+\frac3{1+z}",
        r"\sum_{k=0}^nk^2=\frac{n(n+1)(2n+1)}6",
        r"\sum_{k=0}^{n}kz^k=\frac{z-(n+1)z^{n+1}+nz^{n+2}}{(1-z)^2}",
        r"(1+x)^{-n}=\sum_{i\ge0}(-1)^i\binom{n+i-1}{i}x^i",
        r"[u^j]\frac1{1-zu}=z^j",
        r"[z^n]\frac1{\sqrt{1-4z}}=[x^n](1+x)^{2n}",
    ],
)
def test_proves(relation, text):
    assert isinstance(all_indices.prove(relation(text), decide), Proof)


def test_a_series_that_changes_at_order_200(outcome):
    found = outcome(r"[z^n](\frac1{1-z}+z^{200})=1")
    assert (found.verdict, found.witness.indices) == ("refuted", {"n": 200})


def test_says_which_part_of_the_range_fails(outcome):
    found = outcome(r"\sum_{k=0}^{m}\binom{n}{k}=2^n")
    assert found.verdict == "refuted"
    assert r"fails just where $m\le n-1$" in found.reason


def test_says_that_the_first_cases_hold(outcome):
    assert "it holds in the 11 smallest cases" in outcome(r"[n<25]=1").reason


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k=0}^n(-1)^k\binom{n}{k}=0",
        r"\sum_{j=k}^{n}\binom{k}{j-k}\binom{n-j}{0}[j\le k]=1",
        r"[k<n]\binom{n}{k}=\binom{n}{k}",
    ],
)
def test_with_no_spec_an_unstated_range_accuses_no_one(outcome, text):
    assert outcome(text).verdict == "refuted"
    assert outcome(text, declared=False).verdict == "unchecked"


def test_a_wrong_formula_is_refuted_although_it_is_0_for_large_k(outcome):
    assert outcome(r"\binom{n+1}{k+1}=2\binom{n}{k}", declared=False).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (r"2^i=3^i,\quad i<0", {"i": -1}),
        (r"[k\ge0]=1,\quad -n\le k\le n", {"k": -1, "n": 1}),
        (r"[n\ge0]=1,\quad n\in\mathbb{Z}", {"n": -1}),
        (r"[n<7]=1,\quad 0\le n\le7", {"n": 7}),
    ],
)
def test_the_whole_stated_range_counts(outcome, text, point):
    assert outcome(text).witness.indices == point


def test_nothing_outside_the_range_counts(outcome):
    assert outcome(r"[n<7]=1,\quad 0\le n\le6").verdict == "proved"
    assert outcome(r"[k\le n]=1,\quad 0\le k\le n").verdict == "proved"


def test_an_empty_range_proves_nothing(outcome):
    assert outcome(r"2^n=3,\quad 3<n<4").verdict == "unchecked"


def test_a_claim_about_real_numbers_is_not_proved_from_the_integers(outcome):
    assert outcome(r"(-1)^{2r}=1,\quad r\in\mathbb{R}").verdict == "checked"
    assert "for all integers" in outcome(r"(-1)^{2r}=1").reason


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k\ge0}2^k=-1",
        r"\sum_{k\ge0}z^{-k}=\frac{z}{z-1}",
        r"\sum_{k\ge0}(1+z)^k=-\frac1z",
        r"\sum_{k\ge0}(\frac{u}{u+z})^k=\frac{u+z}{z}",
        r"\sum_{k\ge0}(-1)^kk!-\sum_{k\ge0}(-1)^kk!=0",
        r"\frac{n-k}{n-k}=1,\quad n\ge0,\quad k\ge0",
        r"\sum_{k=3}^{n}1=n-2,\quad n\ge0",
    ],
)
def test_divergent_sums_and_bad_ends_are_not_proved(outcome, text):
    assert outcome(text).verdict in ("unchecked", "checked")


def test_a_change_of_sign_does_not_swap_the_branch_of_a_root():
    z = variable("z")
    odd = sqrt(1 - sqrt(1 - 16 * z**2))
    with pytest.raises(UnsupportedError, match="branch"):
        composed(odd, "z", -z)
    assert composed(sqrt(1 - 4 * z), "z", -z) == sqrt(1 + 4 * z)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\frac{1-q^{2i}}{1-q^i}=1+q^i", "proved"),
        (r"\frac{1}{1-x^n}-\frac{x^n}{1-x^n}=1", "proved"),
        (r"\frac{1-q^{2i}}{1-q^i}=1-q^i", "refuted"),
        (r"\frac{x^n-x^n}{x^n-x^n}=\frac{x^n-x^n}{1+x^n}", "malformed"),
    ],
)
def test_division_by_a_sum_of_powers(outcome, text, verdict):
    assert outcome(text).verdict == verdict
