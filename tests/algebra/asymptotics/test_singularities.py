"""Singularity analysis from a function's equation alone, in any variable."""

from math import comb, exp, gamma, log

import pytest
from algebra.functions import catalan, motzkin, trees, w, z
from flint import fmpq

from kernelproof.algebra.asymptotics.moments import moments
from kernelproof.algebra.asymptotics.singularities import Curve, asymptotics
from kernelproof.algebra.fields.algebraic import ZERO, sqrt
from kernelproof.algebra.recurrences.holonomic import minimal_polynomial
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand


def curve(value, name="z"):
    series = expand(value, name)
    # The zero polynomial rules out no point as a singularity.
    return Curve(minimal_polynomial(value), name, lambda n: series[n].rational(), ZERO)


def ratio_to_estimate(term, found, residue, m):
    constant = float(found.constants[residue].decimal) / gamma(float(found.gamma))
    size = m * log(float(found.rate.decimal)) + float(found.exponent) * log(m)
    return exp(log(term) - size) / constant


@pytest.mark.parametrize(("m", "name"), [(2, "z"), (3, "t"), (4, "z")])
def test_the_growth_of_trees(m, name):
    found = asymptotics(curve(trees(m, name), name))
    assert (found.rate.radicand, found.exponent) == (fmpq(m**m, (m - 1) ** (m - 1)), fmpq(-3, 2))
    term = comb(2000 * m, 2000) // (2000 * (m - 1) + 1)
    assert ratio_to_estimate(term, found, 0, 2000) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize(
    ("value", "period"),
    [
        (motzkin, 1),
        (1 / (1 - z - z**3), 1),
        ((2 + z) / sqrt(1 - 4 * z**2), 2),
        (z / (1 - 2 * z**3), 3),
    ],
    ids=["Motzkin", "cubic pole", "two points", "gaps"],
)
def test_each_residue_class_meets_its_far_terms(value, period):
    found, m = asymptotics(curve(value)), 300 // period
    assert found.period == period
    for residue in range(period):
        term = expand(value, "z")[period * m + residue].integer()
        assert bool(term) == (residue in found.constants)
        assert not term or ratio_to_estimate(term, found, residue, m) == pytest.approx(1, rel=0.02)


def test_narayanas_distribution():
    # Its mean is (n+1)/2, and its variance (n²-1)/(4(2n-1)).
    b = 1 + z - w * z
    marked = (b - sqrt(b * b - 4 * z)) / (2 * z)
    assert substitute(marked, {"w": w**0}) == catalan
    (found,) = moments(curve(catalan), minimal_polynomial(marked), "w")
    assert [c.radicand for c in found.mean.values()] == [fmpq(1, 2), fmpq(1, 2)]
    assert [c.radicand for c in found.variance.values()] == [fmpq(1, 8), fmpq(1, 16)]
