"""Paths by their area, against brute force."""

import pytest
import sympy
from models.brute import brute_force, has_series, random_level_rules, solves, z

from kernelproof import InputError, Model, UnsupportedError, from_latex

q, t = sympy.symbols("q t")
DYCK, MOTZKIN = "U=1 D=-1", "U=1 H=0 D=-1"
SKEW = {"steps": "U=1 D=-1 R=-1:w", "forbid": "UR RU", "start_after": "U"}
WITH_FRACTIONS = [
    {"steps": DYCK},
    {"steps": MOTZKIN},
    SKEW,
    {"steps": DYCK, "mark": "UD:w"},
    {"steps": DYCK, "forbid": "UUU"},
    {"steps": DYCK, "forbid": "UD@level=0"},
    {"steps": MOTZKIN, "forbid": "H@level%2=1"},
    {"steps": MOTZKIN, "forbid": "H@level>=2"},
    {"steps": "U=1 H=2,0 D=-1"},
]
OTHERS = [
    {"steps": DYCK, "end": "any"},
    {"steps": DYCK, "forbid": "UUUU"},
    {"steps": MOTZKIN, "end": (0, 2), "last": "UD"},
    {"steps": DYCK, "ceiling": 3},
    {"steps": DYCK, "floor": None},
    {"steps": MOTZKIN, "floor": -1, "end": "any"},
    {"steps": "U=1 D=-2"},
    {"steps": "U=1 D=-1.."},
    {"steps": f"{DYCK} C=to0"},
    *(pytest.param(random_level_rules(seed), marks=pytest.mark.slow) for seed in range(100, 116)),
]


def named(settings):
    return " ".join(map(str, settings.values()))


@pytest.mark.parametrize("settings", WITH_FRACTIONS + OTHERS, ids=named)
def test_the_polynomials_and_the_total_area_agree_with_brute_force(settings):
    model, terms = Model(**settings, area="q"), brute_force(9, **settings, area="q")
    assert model.count(9) == terms
    totals = [term.diff(q).subs(q, 1) for term in terms]
    total = model.solve().total_area
    assert solves(total.equation, totals)
    assert total.closed_form is None or has_series(total.closed_form, totals)


@pytest.mark.parametrize("settings", WITH_FRACTIONS, ids=named)
def test_the_continued_fraction_has_the_paths_as_its_series(settings):
    solution = Model(**settings, area="q").solve()
    assert has_series(solution.continued_fraction(8), brute_force(9, **settings, area="q"))


@pytest.mark.parametrize("settings", WITH_FRACTIONS[:5], ids=named)
def test_the_paths_satisfy_the_functional_equation(settings):
    terms = brute_force(9, **settings, area="q")
    series = sympy.Lambda(z, sum(c * z**k for k, c in enumerate(terms)))
    (equation,) = Model(**settings, area="q").solve().functional_equations
    assert has_series(equation.rhs.replace(sympy.Function("y"), series), terms)


def test_dyck_paths_have_the_known_results():
    solution = Model(DYCK, area="q").solve()
    assert solution.total_area.asymptotics.constants == (1, 0)
    assert solution.total_area.asymptotics.growth == 2
    exact = [4**k - sympy.binomial(2 * k + 1, k) for k in range(8)]
    assert solution.total_area.series(15).removeO().as_poly().all_coeffs()[::-2] == exact
    printed = next(row for row in solution.latex().splitlines() if "y(qz)" in row)
    assert from_latex(printed, functions="y") == solution.functional_equations[0]


def test_longer_steps_need_a_variable_for_their_number():
    (equation,) = Model("U=1 H=2,0 D=-1", area="q").solve().functional_equations
    inner = sympy.Function("y")(z, q * t)
    assert sympy.cancel(1 / equation.rhs) == 1 - t * z**2 - q * t**2 * z**2 * inner


def test_what_is_not_derived_is_said():
    with pytest.raises(UnsupportedError, match="more than 1"):
        _ = Model("U=1 D=-2", area="q").solve().functional_equations
    with pytest.raises(UnsupportedError, match="just one other"):
        Model(DYCK, end="any", area="q").solve().continued_fraction(3)
    with pytest.raises(UnsupportedError, match="area"):
        _ = Model(DYCK, area="q").solve().recurrence
    with pytest.raises(InputError, match="marks something else"):
        Model("U=1:q D=-1", area="q")
