"""Plain input means what it means to a computer algebra system, or is refused."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.errors import InputError, KernelproofError
from kernelproof.latex.typed import typed_latex
from kernelproof.report.one_formula import check_formula


def verdict(formula):
    return check_formula(formula).claims[-1].outcome.verdict


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2^10", "1024"),
        ("-2^2", "-4"),
        ("2**3**2", "512"),
        ("2^-1*6", "3"),
        ("8/4/2", "1"),
        ("8/4*2", "4"),
        ("2*(1/2)", "1"),
        ("2 factorial(3)", "12"),
        ("factorial(factorial(3))", "720"),
        ("5!!", "15"),
        ("3!^2", "36"),
        ("sum(k, k=1..3) + 1", "7"),
        ("sum(k + 1, k=1..3)", "9"),
        ("Sum[k, {k, 1, 3}]^2", "36"),
        ("product(k, (k, 1, 3))*2", "12"),
        ("prod(2*k, k=1..3)", "48"),
        ("sum(2^k(k+1), k=1..2)", "16"),
        ("sum(factorial(k(k+1)), k=1..2)", "722"),
        ("rf(2, 3) - ff(4, 2)", "12"),
        ("coeff(1/(1-2z), z, 3)*2", "16"),
        ("int(diff(x^3, x, 2), x=0..1)", "3"),
        ("mod(7, 4) + gcd(4, 6)*lcm(4, 6) + floor(7/2) + ceil(7/2) + abs(-1)", "35"),
        ("fibonacci(10) + catalan(4) + bell(4) + lucas(3) + motzkin(4) + 2harmonic(2)", "100"),
    ],
)
def test_values(text, value):
    assert verdict(f"{text} = {value}") == "proved"
    assert verdict(f"{text} = {value} + 1") in ("refuted", "unchecked")


@given(
    st.integers(1, 9), st.lists(st.tuples(st.sampled_from("+-*/"), st.integers(1, 30)), max_size=6)
)
def test_operators_bind_as_in_arithmetic(first, rest):
    terms = [Fraction(first)]
    for sign, number in rest:
        if sign in "+-":
            terms.append(Fraction(number if sign == "+" else -number))
        else:
            terms[-1] *= number if sign == "*" else Fraction(1, number)
    text = str(first) + "".join(f"{sign}{number}" for sign, number in rest)
    assert verdict(f"{text} = {sum(terms)}") == "proved"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2^2n = 4^n", "character 4: x^2n has two readings"),
        ("a_2n = 1", "a_2n has two readings"),
        ("2^a(b+1)*2 = 1", "x^a(b) has two readings"),
        ("sum(1/k(k+1), k=1..n) = 1", "a/bc has two readings"),
        ("1e-5 = 0", "a power of ten"),
        ("foo(n) = 1", "we do not know 'foo'"),
        ("binomial(n) = 1", "write it as binomial(a, b)"),
        ("sum(k, 2k=0..n) = 1", "one letter"),
        ("sum(k, k=0..n = 1", "expected ')', but found '='"),
        ("__import__('os').getcwd()", "character 1"),
        ("7 % 2 = 1", "mod(a, b)"),
        ("sqrt(" * 100, "nested deeper"),
        (" ", "empty"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError) as caught:
        typed_latex(text)
    assert message in str(caught.value)


@pytest.mark.parametrize("text", ["[z^n]F(z)=1", "1/2n=1", r"\frac12=x", "|x|=1"])
def test_latex_stays_as_it_is(text):
    assert typed_latex(text) == typed_latex(f"$ {text} $") == text


PIECES = ["sum", "diff", "sqrt", "a", "n", "xy", "2", "..", "é", "²", *"()[]{},=^_!*/-' "]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join))
def test_any_text_is_read_or_refused(text):
    try:
        latex = typed_latex(text)
    except KernelproofError as error:
        assert "character" in str(error) or "empty" in str(error)
    else:
        assert latex
