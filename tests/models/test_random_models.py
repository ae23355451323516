"""Seeded random and odd models, against brute force."""

from itertools import islice

import pytest
import sympy
from flint import arb
from models.brute import (
    brute_force,
    has_series,
    n,
    random_model,
    recurrence_holds,
    solves,
    truncated,
    z,
)

from kernelproof import Model, UnsupportedError
from kernelproof.api.convert import term

ODD = [
    {"steps": "U=1"},
    {"steps": "U=1", "end": "any"},
    {"steps": "H=0:w"},
    {"steps": "U=1 D=-1", "end": -1},
    {"steps": "U=1 D=-1", "floor": 1},
    {"steps": "U=2 D=-2", "end": 1},
    {"steps": "U=1 D=-1", "forbid": "U D"},
    {"steps": "U=1 D=-1", "forbid": "DU UUU", "end": "any"},
    {"steps": "U=5 D=-5", "end": 5},
    {"steps": "U=3 D=-1", "end": "any"},
    {"steps": "U=1 D=-2", "end": "any"},
    pytest.param({"steps": "U=2 D=-3", "end": "any"}, marks=pytest.mark.slow),
    {"steps": "U=3,1 D=2,-1 H=4,0"},
    {"steps": "U=1 D=-1", "floor": None, "ceiling": 1, "end": -2},
    {"steps": "U=1 D=-1", "floor": None, "ceiling": 0, "end": "any"},
    {"steps": "U=1 H=0 D=-2", "floor": -2, "ceiling": 2, "end": "any"},
    {"steps": "U=1:a D=-1:b H=0:c", "mark": "UD:u"},
    {"steps": "U=1:v D=-1:k H=0:x1"},
    {"steps": "U=1:F D=-1:r H=0:f", "end": 1},
    {"steps": "U=1.. D=-1"},
    {"steps": "U=1.. D=-2..:w", "ceiling": 3},
    {"steps": "U=1 D=-1..", "floor": None, "end": -1},
    # Two copies of one model, one after the other, so the kernel has repeated roots.
    {"steps": "U=1 D=-1 A=1 B=-1", "forbid": "AU AD BU BD"},
    {"steps": "U=1 D=-1 A=1 B=-1", "forbid": "AU AD BU BD", "floor": None},
    pytest.param({"steps": "A=2 U=1 D=-1 B=-2", "floor": None, "end": 1}, marks=pytest.mark.slow),
    {"steps": "U=1 D=-1", "start_after": "UU", "forbid": "UUU", "last": "U", "end": (1, 2)},
]
MODELS = [
    *ODD,
    *map(random_model, range(4)),
    *(pytest.param(random_model(seed), marks=pytest.mark.slow) for seed in range(4, 80)),
]
each_model = pytest.mark.parametrize(
    "settings", MODELS, ids=lambda s: " ".join(map(str, s.values()))
)


def size(settings):
    return 8 if len(settings["steps"].split()) > 3 or ".." in settings["steps"] else 10


@each_model
def test_exact_results_agree_with_brute_force(settings):
    model, terms = Model(**settings), brute_force(size(settings), **settings)
    solution = model.solve()
    assert model.count(len(terms)) == terms
    assert solves(solution.equation, terms)
    assert len(sympy.factor_list(solution.equation)[1]) == 1
    assert (solution.closed_form is None) == (
        sympy.degree(solution.equation, sympy.Symbol("y")) > 2
    )
    assert solution.closed_form is None or has_series(solution.closed_form, terms)

    # Plain counting, now known to be right, reaches far enough for any recurrence.
    _, coefficients, start, initial = solution.recurrence
    longer = [term(c) for c in model._problem.counted(len(initial) + 4)]
    assert recurrence_holds(coefficients, start, longer)
    assert list(initial) == longer[: len(initial)]
    unrolled = islice(model._problem.function.terms(), len(longer))
    assert [term(c) for c in unrolled] == longer

    series = sympy.Add(*(c * z**k for k, c in enumerate(terms)))
    equation = solution.differential_equation
    order = sympy.ode_order(equation, sympy.Function("y")(z))
    assert (
        truncated(equation.lhs.subs(sympy.Function("y")(z), series).doit(), len(terms) - order) == 0
    )
    if solution.coefficient is not None:
        assert [solution.coefficient.subs(n, k).doit().expand() for k in range(5)] == terms[:5]
    assert sum(1 for _ in model.paths(6)) == terms[6].subs(dict.fromkeys(terms[6].free_symbols, 1))


@each_model
def test_the_derivation_can_be_told(settings):
    solution = Model(**settings).solve()
    assert "generating function" in solution.latex()
    if ":u" not in settings.get("mark", ""):
        assert [step.name for step in solution.derivation][:: len(solution.derivation) - 1] == [
            "recursions",
            "extraction",
        ]


@each_model
def test_asymptotics_agree_with_counting(settings):
    steps = " ".join(step.partition(":")[0] for step in settings["steps"].split())
    plain = Model(**settings | {"steps": steps, "mark": ""})
    far = 600 if ".." not in steps else 240
    counts = [int(str(c)) for c in plain._problem.counted(far + 60)]
    if not any(counts[far:]):
        with pytest.raises(UnsupportedError, match="finitely many"):
            _ = Model(**settings).solve().asymptotics
        return
    found = Model(**settings).solve().asymptotics
    growth, exponent = arb(str(found.growth.evalf(30))), arb(float(found.exponent))
    constants = [float(c) for c in found.constants]
    for residue, constant in enumerate(constants):
        lengths = [m - m % found.period + residue for m in (far // 4, far)]
        early, late = (float(counts[m] / growth**m / arb(m) ** exponent) for m in lengths)
        # The error is about 1/√n at worst, so four times the length must nearly halve it.
        assert abs(late - constant) <= 0.65 * abs(early - constant) + 1e-9 * max(constants)
        assert abs(late - constant) < 0.3 * max(constants)
