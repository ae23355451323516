"""Each domain against plain Python, and so against every other domain."""

from fractions import Fraction

from flint import arb, fmpq
from formulas import ROLES, TERMS, algebraic_series, lowered, sequences, series
from hypothesis import given, reject
from hypothesis import strategies as st

from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.cones import AffineForm, Split
from kernelproof.algebra.summation.family import INDEX
from kernelproof.algebra.summation.induction import value_at
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.balls import Balls, ball, precisely
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm


def fraction(value):
    return Fraction(str(value.rational()))


@given(sequences, st.integers(0, 9))
def test_the_normal_form_at_a_point(formula, n):
    text, value = formula
    assert fraction(NormalForm.at_point(ROLES, {"n": n}).function(lowered(text))) == value(n)


@given(sequences, st.integers(0, 4), st.integers(0, 1))
def test_hypergeometric_terms_for_all_indices_of_a_cone(formula, k, parity):
    text, value = formula
    cone = {"n": AffineForm.of(INDEX + "k") * 2 + 2 + parity}
    try:
        terms = HypergeometricTerms(ROLES, cone)(lowered(text))
    except (UnsupportedError, Split):
        reject()
    found = sum(fraction(term.coefficient) for term in value_at(terms, {INDEX + "k": k}))
    assert found == value(2 * k + 2 + parity)


@given(sequences, st.integers(0, 9))
def test_a_ball_holds_the_value(formula, n):
    text, value = formula
    with precisely():
        found = Balls(NormalForm.at_point(ROLES, {"n": n}))(lowered(text))
        assert found.overlaps(arb(fmpq(*value(n).as_integer_ratio())))
        assert found.rad() < 1e-100


@given(series)
def test_a_lazy_series_has_the_right_terms(formula):
    text, terms = formula
    found = LazySeries("z", NormalForm(ROLES))(lowered(text))
    assert tuple(map(fraction, found.terms(0, TERMS))) == terms(None)


@given(algebraic_series)
def test_the_normal_form_agrees_with_the_other_domains(formula):
    expr, exact = lowered(formula[0]), NormalForm(ROLES)
    value = exact.function(expr)
    assert tuple(map(fraction, expand(value, "z").terms(0, TERMS))) == formula[1](None)
    assert expand(value, "z").terms(0, 15) == LazySeries("z", exact)(expr).terms(0, 15)
    with precisely():
        assert Balls(exact)(expr).overlaps(ball(value))
