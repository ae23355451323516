"""The terms that are expected here come from FLINT's own power series."""

import random

import pytest
from flint import ctx, fmpq, fmpq_series

from kernelproof.algebra.fields.algebraic import number, sqrt, variable
from kernelproof.algebra.series.tower import Tower
from kernelproof.errors import UnsupportedError

TERMS, Z = 9, variable("z")


@pytest.fixture(autouse=True)
def _enough_terms(monkeypatch):
    monkeypatch.setattr(ctx, "cap", TERMS)


def small(rng, tower, depth):
    """A random series with no constant term, in the tower and in FLINT."""
    if not depth:
        a, b = rng.choice([1, 2, -1]), rng.choice([0, 0, 1, -3])
        return Z * a + Z * Z * b, fmpq_series([0, a, b])
    u, s = small(rng, tower, depth - 1)
    return rng.choice(
        [
            lambda: (tower.exp(u) - 1, s.exp() - 1),
            lambda: (tower.log(1 + u), (1 + s).log()),
            lambda: (tower.sine_and_cosine(u)[0], s.sin()),
            lambda: (tower.power(1 + u, number(fmpq(1, 3))) - 1, ((1 + s).log() / 3).exp() - 1),
            lambda: (tower.arc(u, 1 / (1 + u * u)), s.atan()),
            lambda: (tower.integral(1 + u), (1 + s).integral()),
            lambda: (u / (1 - u), s / (1 - s)),
        ]
    )()


def zeros(tower, u):
    yield lambda: tower.exp(tower.log(1 + u)) - 1 - u
    yield lambda: tower.log((1 + u) * (1 + Z)) - tower.log(1 + u) - tower.log(1 + Z)
    yield lambda: tower.exp(u + Z * Z) - tower.exp(u) * tower.exp(Z * Z)
    yield lambda: tower.power(1 + u, number(fmpq(1, 3))) ** 3 - 1 - u
    yield lambda: tower.integral(tower.derivative(u)) - u
    yield lambda: tower.tree(u) - u * tower.exp(tower.tree(u))


@pytest.mark.parametrize("seed", range(24))
def test_a_random_zero_vanishes_and_a_late_term_does_not(seed):
    rng, tower = random.Random(seed), Tower("z")
    u, expected = small(rng, tower, rng.choice([1, 2]))
    assert tower.series(u).terms(0, TERMS) == [expected[n] for n in range(TERMS)]
    zero = list(zeros(tower, u))[seed % 6]()
    assert tower.vanishes(zero) is not None
    assert tower.vanishes(zero + (Z * u) ** rng.choice([2, 3]) * Z**20) is None


def test_an_irrational_exponent_has_its_value_in_the_terms():
    tower = Tower("z")
    root = tower.lifted(sqrt(number(2)))
    power = tower.power(1 + Z, root)
    assert tower.series(power)[2] == 1 - sqrt(number(2)) / 2
    with pytest.raises(UnsupportedError, match="may be 0"):
        tower.inverse(tower.power(power, root) - (1 + Z) ** 2)
