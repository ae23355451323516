import pytest
import sympy
from flint import fmpq
from models.brute import n
from sympy import Rational, pi, sqrt

from kernelproof import Model, UnsupportedError
from kernelproof.algebra.fields.algebraic import ONE, variable
from kernelproof.algebra.fields.algebraic import sqrt as root
from kernelproof.models.generating import GeneratingFunction

z = variable("z")


@pytest.mark.parametrize(
    ("model", "growth", "exponent", "constants"),
    [
        # By Stirling's formula, from binomial coefficients.
        (Model("U=1 D=-1"), 2, "-3/2", [sqrt(8 / pi), 0]),
        (Model("U=1 D=-1", floor=None), 2, "-1/2", [sqrt(2 / pi), 0]),
        (Model("U=1 D=-1", end="any"), 2, "-1/2", [sqrt(2 / pi)]),
        (Model("U=1 D=-1", end=1), 2, "-3/2", [0, 2 * sqrt(8 / pi)]),
        (Model("U=1 D=-2"), 3 / sympy.cbrt(4), "-3/2", [Rational(9, 4) / sqrt(pi), 0, 0]),
        # Fibonacci's numbers, by Binet's formula.
        (Model("A=0 B=2,0"), (1 + sqrt(5)) / 2, "0", [(1 + sqrt(5)) / (2 * sqrt(5))]),
        (Model("A=0 B=0", forbid="BA"), 1, "1", [1]),
    ],
)
def test_classical_constants_are_exact(model, growth, exponent, constants):
    found = model.solve().asymptotics
    assert found.exponent == Rational(exponent)
    pairs = zip((found.growth, *found.constants), (growth, *constants), strict=True)
    assert all(sympy.simplify(a - b) == 0 for a, b in pairs)


def test_duchons_constant_is_a_root_of_a_polynomial():
    found = Model("U=2 D=-3").solve().asymptotics
    assert found.growth**5 == Rational(5**5, 2**2 * 3**3)
    assert found.constants[0].has(sympy.CRootOf)
    assert not found.constants[0].has(sympy.Float)


def test_a_singularity_of_the_other_branch_is_passed_over():
    # At z = 1/4 only the conjugate has a pole.
    value = (root(1 - 3 * z) - ONE / 2) / (1 - 4 * z)
    assert GeneratingFunction.of(value).asymptotics.rate.radicand == 3
    assert GeneratingFunction.of(value + 1 / (1 - 4 * z)).asymptotics.rate.radicand == 4


def test_a_fourth_root():
    found = GeneratingFunction.of(root(root(1 - 2 * z)).inverse()).asymptotics
    assert (found.exponent, found.gamma) == (fmpq(-3, 4), fmpq(1, 4))
    assert (found.rate.radicand, found.constants[0].radicand) == (2, 1)


def test_signs_that_alternate_have_a_period():
    found = GeneratingFunction.of(1 / (1 + 2 * z)).asymptotics
    assert (found.period, found.rate.radicand) == (2, 4)
    assert [c.sign * c.radicand for c in found.constants.values()] == [1, -2]


def test_signs_without_a_period_are_refused():
    with pytest.raises(UnsupportedError, match="oscillate"):
        _ = GeneratingFunction.of(1 / (1 - z + 2 * z * z)).asymptotics


def test_moments_of_the_narayana_and_binomial_distributions():
    assert Model("U=1 D=-1", mark="UD:w").solve().moments("w") == ((n + 2) / 4, (n + 1) / 16)
    assert Model("A=0:w B=0 C=0").solve().moments("w") == (n / 3, 2 * n / 9)
    assert Model("U=1:w D=-1").solve().moments("w") == (n / 2, 0)
    assert Model("U=1 D=-1", mark="UU:w", forbid="UUD").solve().moments("w") == (0, 0)


def test_the_last_level_of_a_meander_has_rayleighs_law():
    mean, variance = Model("U=1:w D=-1", end="any").solve().moments("w")
    assert mean == n / 2 + sqrt(2 * pi * n) / 4 - Rational(1, 2)
    m = sympy.Symbol("m", integer=True, positive=True)
    for length in (2 * m, 2 * m + 1):
        assert sympy.expand(variance.subs(n, length)).coeff(m, 1) == 1 - pi / 4


@pytest.mark.parametrize(
    "model",
    [
        Model("U=1 D=-1 R=-1:w", forbid="UR RU"),
        Model("U=1 H=0:w D=-1", end=1),
        Model("U=1 D=-1", mark="UD:w", end="any"),
        Model("U=1:w H=0 D=-1", end="any"),
        Model("U=1:w D=-1", end="any"),
        Model("U=1 D=-1 R=-1:w", end="any"),
        pytest.param(Model("U=1 D=-2", mark="UD:w", end=1), marks=pytest.mark.slow),
        Model("U=1 D=-1", mark="UUU:w", ceiling=4),
        Model("U=1 D=-1", mark="UDU:w", floor=None),
        Model.from_recursions(["f_0=1+wzf_1", "f_i=zf_{i-1}+zf_{i+1}, i>=1"]),
    ],
    ids=repr,
)
def test_moments_approach_those_of_the_counts(model):
    def exact(polynomial):
        weights = {k[-1]: c for k, c in polynomial.terms()}
        first, second = (
            sum(k**p * c for k, c in weights.items()) / sum(weights.values()) for p in (1, 2)
        )
        return float(first), float(second - first**2)

    found, counts = model.solve().moments("w"), list(model._problem.terms(330))
    for residue in (r for r in range(6) if counts[312 + r]):
        for k, formula in enumerate(found):
            early, late = (
                abs(exact(counts[m])[k] - float(formula.subs(n, m)))
                for m in (78 + residue, 312 + residue)
            )
            assert late <= 0.7 * early + 1e-9
