"""A named differential operator, applied with a circle."""

from support import last_display, paper


def outcome(operator, claim):
    return last_display(paper(" Let", rf"\mathcal{{L}}={operator}", " Then", claim))


def test_an_operator_annihilates_a_function():
    operator = r"2-(1-4x)\partial_x+0\partial_x^2"
    assert outcome(operator, r"\mathcal{L}\circ\frac1{\sqrt{1-4x}}=0").verdict == "proved"
    assert not outcome(operator, r"\mathcal{L}\circ\frac1{\sqrt{1-3x}}=0").holds


def test_a_higher_order():
    assert outcome(r"x^2\partial_x^2-6", r"\mathcal{L}\circ x^3=0").verdict == "proved"


def test_an_operator_in_brackets():
    formula = r"(%d-x\partial_x)\circ x^3=0"
    assert last_display(paper(formula % 3)).verdict == "proved"
    assert not last_display(paper(formula % 2)).holds


def test_an_operator_commutes_with_nothing():
    assert not outcome(r"x\partial_x^2-6", r"x\mathcal{L}=\mathcal{L}x").holds
