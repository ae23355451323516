"""The ceiling h, against strips that are counted."""

import pytest
import sympy
from models.brute import brute_force, has_series, n, z

from kernelproof import InputError, Model, UnsupportedError, from_latex
from kernelproof.models.heights import closed_form
from kernelproof.models.model import parse_model

h, v = sympy.symbols("h v")
DYCK, MOTZKIN = "U=1 D=-1", "U=1 H=0 D=-1"
SKEW = {"steps": "U=1 D=-1 R=-1", "forbid": "UR RU", "start_after": "U"}


def named(settings):
    return " ".join(map(str, settings.values()))


@pytest.mark.parametrize(
    "settings",
    [
        {"steps": DYCK},
        {"steps": DYCK, "end": "any"},
        {"steps": DYCK, "end": (1, 2), "floor": -1},
        {"steps": DYCK, "mark": "UD:w"},
        {"steps": DYCK, "forbid": "UD@level=0"},
        {"steps": DYCK, "forbid": "UUU", "last": "D"},
        {"steps": MOTZKIN, "forbid": "H@level>=1", "end": "any"},
        {"steps": "U=1 H=2,0:w D=-1"},
        {"steps": "U=1 D=-1.."},
        {"steps": "U=1.. D=-1"},
        {"steps": f"{DYCK} C=to0"},
        {"steps": "U=1 H=0", "end": "any"},
        SKEW,
    ],
    ids=named,
)
def test_the_closed_form_counts_each_strip(settings):
    closed = Model(**settings, ceiling="h").solve().closed_form
    for height in (2, 3, 6):
        assert has_series(closed.subs(h, height), brute_force(9, **settings, ceiling=height))


def test_the_least_height_is_where_the_formula_starts_to_hold():
    forms = [closed_form(parse_model(DYCK.split(), ceiling="h", end=end)) for end in (0, 3)]
    assert [form.start for form in forms] == [0, 2]
    assert (forms[1].at(2), bool(forms[1].at(1))) == (0, True)


def test_dyck_paths_have_the_classical_formula():
    solution = Model(DYCK, ceiling="h").solve()
    length, function = solution.parametrisation
    assert length == sympy.Eq(z, v / (1 + v**2))
    classical = (1 + v**2) * (1 - v ** (2 * h + 2)) / (1 - v ** (2 * h + 4))
    assert function.rhs == classical
    assert from_latex(solution.latex().splitlines()[-3]).rhs == classical


@pytest.mark.parametrize(
    "settings",
    [
        {"steps": DYCK},
        {"steps": DYCK, "end": "any"},
        {"steps": DYCK, "forbid": "UUU"},
        {"steps": "U=1 D=-1 E=-1", "end": "any"},
        {"steps": "U=1 D=-1.."},
        SKEW,
    ],
    ids=named,
)
def test_the_average_height_is_what_counting_tends_to(settings):
    def average(length):
        def count(ceiling):
            return int(str([*Model(**settings, ceiling=ceiling)._problem.counted(length + 1)][-1]))

        every = count(None)
        return sum(1 - count(k) / every for k in range(9 * int(length**0.5)))

    leading = Model(**settings, ceiling="h").solve().average_height
    # The next term is a constant, which the difference removes.
    gain = float(leading.subs(n, 144) - leading.subs(n, 36))
    assert average(144) - average(36) == pytest.approx(gain, rel=0.06)


@pytest.mark.parametrize(
    "settings",
    [
        {"steps": "U=1 V=1 D=-1", "end": "any"},
        {"steps": "U=1 H=0 G=0 D=-1", "forbid": "H@level>=1 G@level>=1"},
        {"steps": "U=1 H=0 D=-1", "forbid": "H@level>=1"},
        {"steps": f"{DYCK} C=to0"},
    ],
    ids=named,
)
def test_paths_of_another_shape_get_no_average_height(settings):
    with pytest.raises(UnsupportedError, match="average_height is not derived"):
        _ = Model(**settings, ceiling="h").solve().average_height


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"steps": "U=1 D=-2"}, "not quadratic"),
        ({"steps": DYCK, "floor": None}, "needs a floor"),
        ({"steps": MOTZKIN, "forbid": "H@level%2=1"}, "residues"),
    ],
)
def test_what_has_no_closed_form_is_said(settings, words):
    with pytest.raises(UnsupportedError, match=words):
        Model(**settings, ceiling="h").solve()


def test_only_solve_takes_the_symbol():
    model = Model(DYCK, ceiling="h")
    for wrong in (lambda: model.count(3), lambda: model.paths(2), model.diagram):
        with pytest.raises(InputError, match="only `solve` takes the symbol h"):
            wrong()
