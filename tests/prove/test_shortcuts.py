"""The quick ways to a series, and the memory of earlier results, change no answer."""

import random
from fractions import Fraction
from math import comb

import pytest
from flint import ctx, fmpq

from kernelproof.algebra.fields.algebraic import number, sqrt, variable
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.quadratic import quadratic_terms

z, w = variable("z"), variable("w")
TERMS = 30


def exact(term):
    value = term.rational()
    return Fraction(int(value.p), int(value.q))


def times(a, b):
    return [sum(a[k] * b[n - k] for k in range(min(n + 1, len(a)))) for n in range(TERMS)]


def square_root(d, lead):
    """By comparing coefficients in s·s = d."""
    s = [Fraction(lead)]
    for n in range(1, TERMS):
        rest = (d[n] if n < len(d) else 0) - sum(s[k] * s[n - k] for k in range(1, n))
        s.append(Fraction(rest, 2 * lead))
    return s


@pytest.mark.parametrize("seed", range(40))
def test_many_terms_at_once_satisfy_the_definition(seed):
    """z^pole·r·f = p + q·√d, in plain fractions."""
    rng = random.Random(seed)
    p, q, d, r = ([rng.randint(-4, 4) for _ in range(rng.randint(1, 4))] for _ in range(4))
    lead, pole = rng.randint(1, 3), rng.randint(0, 3)
    d, r = [lead**2, *d], [rng.choice([-3, -1, 1, 2]), *r[1:]]
    P, Q, D, R = (sum(c * z**k for k, c in enumerate(row)) for row in (p, q, d, r))
    series = expand((P + Q * sqrt(D)) / (R * z**pole), "z")
    series.terms(-pole, rng.randint(-pole, 5))
    found = list(map(exact, series.terms(-pole, TERMS - pole)))
    top = times(q, square_root(d, lead))
    assert times(r, found) == [c + (p[n] if n < len(p) else 0) for n, c in enumerate(top)]


def test_the_catalan_numbers_come_at_once_and_flint_is_left_as_it_was():
    cap = ctx.cap
    found = quadratic_terms((1 - sqrt(1 - 4 * z)) / (2 * z), "z", 0, 200)
    assert found == [comb(2 * n, n) // (n + 1) for n in range(200)]
    assert ctx.cap == cap


@pytest.mark.parametrize(
    ("function", "term"),
    [
        (sqrt(number(5)) / (1 - z), sqrt(number(5))),
        (1 / sqrt(2 - 8 * z), comb(40, 20) / sqrt(number(2))),
        (1 / sqrt(1 - 4 * w * z), comb(40, 20) * w**20),
        (sqrt(1 - w) / (1 - z), sqrt(1 - w)),
        (1 / sqrt(1 - 4 * z) + 1 / sqrt(1 + 4 * z), number(2 * comb(40, 20))),
        (1 / sqrt(z**2 - 4 * z**3), number(comb(42, 21))),
        (1 / sqrt(fmpq(4, 9) * (1 - 4 * z)), number(fmpq(3, 2) * comb(40, 20))),
    ],
)
def test_functions_of_other_forms_get_their_terms_too(function, term):
    assert expand(function, "z")[20] == term


def test_functions_that_look_alike_are_not_taken_for_each_other():
    for radicand, slope in ((1 - 4 * z, -2), (1 - 2 * z, -1), (1 + 6 * z, 3), (1 - 4 * w, 0)):
        for sign in (1, -1):
            root = sign * sqrt(radicand)
            assert expand(root, "z")[1] == sign * slope
            assert substitute(derivative(root, "z"), {"z": number(0)}) == sign * slope


def test_one_function_is_remembered_for_each_argument():
    f = (1 + z) / (1 - w)
    images = [{"z": w}, {"w": z}, {"z": w, "w": z}, {"z": -w}]
    values = [(1 + w) / (1 - w), (1 + z) / (1 - z), (1 + w) / (1 - z), number(1)]
    assert [substitute(f, image) for image in images * 2] == values * 2


def test_a_series_that_grows_step_by_step_is_not_made_again_each_time(monkeypatch):
    series, asked = expand(1 / sqrt(1 - 4 * z) + 7, "z"), []
    batch = series.batch
    monkeypatch.setattr(series, "batch", lambda *ends: asked.append(ends) or batch(*ends))
    assert all(series[n] == comb(2 * n, n) for n in range(15, 1500, 15))
    assert 1 <= len(asked) <= 2
