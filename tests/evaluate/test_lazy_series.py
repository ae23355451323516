import math

import pytest
from formulas import ROLES, lowered
from support import BARE_SPEC, check_text, initials, last_display, paper, verdicts

from kernelproof.algebra.summation import geometric
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains import normal_form
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed, FixedPoint
from kernelproof.meaning.lowering import lower


def self_defined(right_side, start):
    """The series T = right_side, which has no closed form to fall back on."""

    def fixed_point():
        return FixedPoint(lowered(right_side).replaced({e.Variable("T"): name}), start)

    definition = Fixed(description="", compute=None, length_variable="z", fixed_point=fixed_point)
    name = e.Named("T", "T", definition, ())
    return LazySeries("z", NormalForm(ROLES))(name)


@pytest.mark.parametrize(
    ("right_side", "start", "terms"),
    [
        ("1+zT^2", 0, [1, 1, 2, 5, 14, 42, 132]),  # OEIS A000108
        ("z+T^2", 1, [0, 1, 1, 2, 5, 14, 42]),
        (r"\frac{z}{1-T}", 1, [0, 1, 1, 2, 5, 14, 42]),
        ("1+zT^3", 0, [1, 1, 3, 12, 55, 273, 1428]),  # A001764
    ],
)
def test_a_series_is_made_from_its_own_terms(right_side, start, terms):
    assert self_defined(right_side, start).terms(0, 7) == terms


def test_the_tree_function_gives_cayleys_formula():
    trees = self_defined(r"z\exp(T)", 1)
    assert [trees[n] * math.factorial(n) for n in range(1, 9)] == [
        n ** (n - 1) for n in range(1, 9)
    ]


def test_an_equation_that_needs_a_term_for_itself_gives_none():
    with pytest.raises(UnsupportedError, match="defined by itself"):
        self_defined("2-T+z", 0).terms(0, 3)


def test_the_equation_of_a_paper_defines_its_series_by_itself():
    (claim,) = check_text(r"\[ A=1+zA^2+z^2A^5 \]").claims
    name = lower(claim.chain.nodes[0], claim.chain.scope)
    vars(name.definition)["value"] = None
    assert LazySeries("z", NormalForm(ROLES))(name).terms(0, 4) == [1, 1, 3, 12]


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k\ge0}(1+z)^k",
        r"\sum_{k\ge0}z^{-k}",
        r"\sum_{k\ge0}\frac{z^k}{z^{2k}}",
        r"\sum_{k\ge0}\frac1{k!}",
        r"\sum_{k\ge0}z^k[u^k]\frac1{1-u/z}",
        r"\exp(1+z)",
        r"\exp(1/z)",
        r"\log(z)",
        "(2+z)^{1/3}",
        r"\frac1{\exp(z)\exp(-z)-1}",
    ],
)
def test_what_is_no_power_series_gets_no_value(text):
    with pytest.raises(UnsupportedError):
        LazySeries("z", NormalForm(ROLES))(lowered(text)).terms(0, 3)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (r"\exp\left(\sum_{n\ge1}\frac{z^n}{n}\right)=\frac1{1-z}", "proved"),
        (
            r"\exp\left(\sum_{n\ge1}\frac{z^n}{n(1-z^n)}\right)=\prod_{k\ge1}\frac1{1-z^k}",
            "checked",
        ),
        (r"\exp\left(\sum_{n\ge1}\frac{z^n}{n}\right)=\frac1{1-z}+z^{20}", "refuted"),
        (r"\exp(\log(1+z))=1+z+z^{30}", "refuted"),
        (r"\exp(\exp(z)-1)=1+z+z^2+\frac56z^3+\cdots", "proved"),
        (r"\exp(\exp(z)-1)=1+z+z^2+\frac76z^3+\cdots", "refuted"),
        (r"\sqrt[3]{1+z}\sqrt[3]{1-z}=\sqrt[3]{1-z^2}", "proved"),
        (r"\sqrt[3]{1+z}\sqrt[3]{1-z}=\sqrt[3]{1-z^3}", "refuted"),
    ],
)
def test_agreement_as_series_is_never_called_a_proof(formula, verdict):
    assert last_display(paper(formula), BARE_SPEC).verdict == verdict


def test_a_wrong_closed_form_of_a_sum_is_contradicted(monkeypatch):
    formula = r"\sum_{k\ge0}5^kz^k=\frac2{1-5z}"
    assert initials(formula) == "r"
    monkeypatch.setattr(normal_form, "infinite_sum", lambda *a: 2 * geometric.infinite_sum(*a))
    outcome = last_display(paper(formula))
    assert (outcome.verdict, "disagree" in outcome.reason) == ("unchecked", True)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (r"C+[u^0]\frac1{1-zC/u}=1+z+2z^2+\cdots", "refuted"),
        (r"C+[u^0]\frac1{1-zC/u}=2+z+2z^2+\cdots", "proved"),
        (r"[u^{-1}]\frac1{1-zC/u}=zC", "checked"),
        (r"[u^0]\frac1{1-zC(u+1/u)}=\frac1{\sqrt{1-4z^2C^2}}", "checked"),
        (r"[z^n][u^0]\frac1{1-z\exp(u)/u}=\frac{n^n}{n!}", "unchecked"),
        (r"[u^0]\frac{\sum_{k\ge0}u^k}{1-z/u}=\frac1{1-z}", "unchecked"),
        (r"[u^0]\frac{\exp(z)}{1-x/u}=0", "unchecked"),
    ],
)
def test_a_series_is_expanded_in_its_length_first(formula, verdict):
    assert verdicts(rf"\[ C=1+zC^2 \] \[ {formula} \]")[-1] == verdict


@pytest.mark.parametrize(
    "formula",
    [r"\sum_{k=-1}^{1}a_k=a_0+a_1", r"\sum_{k=0}^na_{k-1}=\sum_{k=0}^{n-1}a_k", "a_{-1}=0"],
)
def test_a_series_may_be_0_at_a_negative_index(formula):
    text = rf"\[ a_n:=\exp(nz)\exp(z) \] \[ {formula} \]"
    assert verdicts(text, BARE_SPEC) == ["definition", "unchecked"]


@pytest.mark.parametrize(
    "formula",
    [
        r"[z^{4000}]C=\frac1{4001}\binom{8000}{4000}",
        r"\frac C{z^{3000}}=\frac{1+zC^2}{z^{3000}}",
        r"[z^{3000}]\exp(z)=\frac1{3000!}",
    ],
)
def test_a_far_coefficient_is_left_to_the_provers(formula):
    assert verdicts(rf"\[ C=1+zC^2 \] \[ {formula} \]")[-1] == "proved"
