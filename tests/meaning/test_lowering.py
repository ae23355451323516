import re
from itertools import pairwise

import pytest
from formulas import VARIABLES, lowered, sequences, series
from hypothesis import given
from support import BARE_SPEC, ROOT, check_text, initials, verdicts

from kernelproof.expr import nodes as e
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.meaning.scope import Key


@given(sequences | series)
def test_a_printed_formula_means_the_same(formula):
    printed = to_latex(parse_formula(formula[0])[0].nodes[0])
    assert lowered(printed) is lowered(formula[0])
    assert not lowered(printed).has(e.Obstacle)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (r"\int z\,dz", "notation"),
        (r"[z^n]z[z^k]z", "ambiguous"),
        (r"1+z+(\cdots)", "ambiguous"),
        (r"\underbrace{z+z^2+\cdots}_{n}", "notation"),
        (r"\nosuchcommand", "unreadable"),
        ("f_)", "malformed"),
    ],
)
def test_what_cannot_be_lowered_is_a_typed_obstacle(text, kind):
    assert next(lowered(text).find_all(e.Obstacle)).kind == kind


def test_the_index_of_a_sum_hides_a_name():
    text = r"\[ W=1+z \] \[ \sum_{W=1}^{3}W=6 \] \[ W+\sum_{W=1}^{3}W=7+z \] \[ 2W=12 \]"
    assert verdicts(text, BARE_SPEC)[:3] == ["definition", "proved", "proved"]
    assert verdicts(text, BARE_SPEC)[3] != "proved"


def test_an_abbreviation_keeps_the_meanings_of_its_own_place():
    parts = ("A:=1+z", "B:=A^2", "A:=1-z", "B=(1+z)^2", "A^2=1-2z+z^2")
    assert initials(*parts) == "dddpp"


def test_a_long_chain_of_abbreviations_is_no_circle():
    names = [f"A_{{{k}}}" for k in range(51)]
    steps = [rf"\[ {b}={a}+1 \]" for a, b in pairwise(names)]
    text = " ".join([r"\[ A_{0}=z \]", *steps, r"\[ A_{50}-z=50 \]"])
    assert verdicts(text, BARE_SPEC)[-1] == "proved"


def test_the_length_is_the_variable_that_the_equation_uses():
    claims = check_text(
        r"\[ C(s)=1+swC(s)^2 \] \[ C(s)=1+sw+3s^2w^2+5s^3w^3+14s^4w^4+\cdots \]"
    ).claims
    scope = claims[-1].chain.scope
    assert scope.roles.lengths[0] == scope.names[Key("C")].length_variable == "s"
    assert claims[-1].outcome.witness.monomial == (("s", 2), ("w", 2))
    assert "s" not in VARIABLES


def verdicts_with(letters):
    """The verdicts of the Motzkin example, with other letters for z, u and w."""
    text = (ROOT / "examples" / "motzkin.tex").read_text("utf-8")
    images = {old: f" {new}" for old, new in zip("zuw", letters, strict=True)}

    def renamed(formula):
        return re.sub(
            r"\\[A-Za-z]+(?:\{[a-z]{4,})?|.", lambda m: images.get(m[0], m[0]), formula[0]
        )

    other = re.sub(r"(?s)\$.*?\$|\\begin\{(?!document).*?\\end", renamed, text)
    assert other != text
    return verdicts(other)


@pytest.mark.parametrize("letters", ["xyq", "tvp", "syw"])
def test_verdicts_do_not_hang_on_the_letters(letters):
    assert verdicts_with(letters) == verdicts_with("zuw")
    assert {"proved", "refuted"} <= set(verdicts_with(letters))


def test_swapping_length_and_level_at_worst_weakens_a_proof():
    pairs = set(zip(verdicts_with("zuw"), verdicts_with("uzw"), strict=True))
    assert {(old, new) for old, new in pairs if old != new} <= {("proved", "checked")}
