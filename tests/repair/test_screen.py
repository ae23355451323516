"""The screen must never turn away a true repair, and should turn away false ones."""

import random

import pytest

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.evaluate.domains.balls import ball, precisely
from kernelproof.latex.statements import parse_formula
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Scope
from kernelproof.models.model import parse_model
from kernelproof.models.solution import SolvedModel
from kernelproof.repair.screen import Monomials, NumericScreen

SCOPE = Scope(variables=frozenset("zuw"))


@pytest.fixture(autouse=True)
def _precision():
    with precisely():
        yield


def tree(text):
    return SCOPE.resolve(parse_formula(text)[0].nodes[0])


def formula(rng, depth):
    if not depth:
        return rng.choice(["z", "u", "2", r"\sqrt{1-4z}", r"\sqrt{(z-1)^2}", r"\sqrt{z+3z^2}"])
    a, b = formula(rng, depth - 1), formula(rng, depth - 1)
    return rng.choice(
        [f"({a}+{b})", f"({a}-3)", f"({a})({b})", rf"\frac{{{a}}}{{7+{b}}}", f"({a})^{{3}}"]
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_formula_measures_the_same_as_its_normal_form(seed):
    node, evaluate = tree(formula(random.Random(seed), 3)), Calculator(SCOPE)
    measured, exact = NumericScreen(evaluate)(node), evaluate.function(node)
    assert measured.overlaps(ball(exact))
    assert not measured.overlaps(ball(exact + variable("z") ** 40))


def test_a_root_of_higher_degree_satisfies_its_equation():
    ternary = ball(SolvedModel(parse_model(["U=2", "D=-1"])).function(0, None))
    z = ball(variable("z"))
    assert ternary.overlaps(1 + z**3 * ternary**3)
    assert not ternary.overlaps(1 + z**3 * ternary**3 + z**30)


@pytest.mark.parametrize(
    ("text", "monomial"),
    [
        (r"-137z^{10}w", (-137, {"z": 10, "w": 1})),
        (r"\frac{2u}{z^3}", (2, {"z": -3, "u": 1})),
        (r"\frac{4z}{1-\sqrt{1-4z}}-\sqrt{1-4z}", (1, {})),
        ("1+z", None),
        ("u+w", None),
        (r"\frac{z}{3}", None),
        (r"\sqrt{1-4z}", None),
    ],
)
def test_a_monomial_is_read_off_its_value(text, monomial):
    assert Monomials("zuw")(NumericScreen(Calculator(SCOPE))(tree(text))) == monomial


@pytest.mark.parametrize("text", [r"\frac{1}{z-z}", r"\sqrt{z-1}", r"2^{z}"])
def test_a_formula_without_a_value_has_no_measure(text):
    assert NumericScreen(Calculator(SCOPE))(tree(text)) is None
