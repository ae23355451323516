"""Conditions on levels, and catastrophes, against brute force and the OEIS (CC BY-SA 4.0)."""

import pytest
import sympy
from models.brute import brute_force, has_series, random_level_rules, recurrence_holds, solves
from support import check_text

from kernelproof import InputError, Model, UnsupportedError
from kernelproof.output.templates import Templates
from kernelproof.report.certificate import certificate

DYCK, MOTZKIN = "U=1 D=-1", "U=1 H=0 D=-1"
FINE = [1, 0, 1, 2, 6, 18, 57, 186, 622, 2120, 7338, 25724]
A224747 = [1, 0, 1, 1, 3, 5, 12, 23, 52, 105, 232, 480, 1049, 2199, 4777, 10092, 21845, 46377]
A090344 = [1, 1, 2, 3, 6, 11, 23, 47, 102, 221, 493, 1105, 2516, 5763, 13328, 30995, 72556]


@pytest.mark.parametrize(
    ("steps", "forbid", "terms"),
    [
        (DYCK, "UD@level=0", [k for fine in FINE for k in (fine, 0)]),
        (f"{DYCK} C=to0", "C@level=1", A224747),
        (f"{DYCK} C=to0", "C@level<=1", A224747),
        (MOTZKIN, "H@level=0 H@level>=2", A224747),
        (MOTZKIN, "H@level%2=1", A090344),
    ],
)
def test_the_terms_are_those_of_the_oeis(steps, forbid, terms):
    model = Model(steps, forbid=forbid)
    solution = model.solve()
    assert model.count(len(terms)) == terms
    assert has_series(solution.closed_form, terms)
    assert recurrence_holds(*solution.recurrence[1:3], terms)


ODD = [
    {"steps": DYCK, "mark": "D@level=1:r UD@level=0:h"},
    {"steps": DYCK, "mark": "UD@level%2=0:w", "end": "any"},
    {"steps": DYCK, "mark": "U@level>=0:w D@level>=1:w", "floor": None},
    {"steps": f"{DYCK} C=to0:w", "floor": None, "end": "any"},
    {"steps": f"{DYCK} C=2,to0", "floor": None, "ceiling": 2, "forbid": "CU"},
    {"steps": f"{DYCK} C=to0", "floor": -2, "mark": "UC@level%2=1:w"},
    {"steps": "U=1.. C=to0", "ceiling": 3},
    {"steps": "U=2 D=-1 C=to0", "forbid": "C@level%2=0"},
    {"steps": "U=1 D=-1..", "forbid": "DU@level>=3"},
    {"steps": DYCK, "forbid": "UUD@level=0", "start_after": "U"},
]


@pytest.mark.parametrize(
    "settings",
    [
        *ODD,
        *map(random_level_rules, range(8)),
        *(pytest.param(random_level_rules(k), marks=pytest.mark.slow) for k in range(8, 60)),
    ],
    ids=lambda settings: " ".join(map(str, settings.values())),
)
def test_counts_paths_and_solutions_agree_with_brute_force(settings):
    model, terms = Model(**settings), brute_force(8, **settings)
    assert model.count(8) == terms
    assert len(list(model.paths(6))) == terms[6].subs(dict.fromkeys(terms[6].free_symbols, 1))
    solution = model.solve()
    assert solves(solution.equation, terms)
    assert solution.derivation[-1].name == "extraction"
    assert model.diagram().svg().startswith("<svg")


def test_the_recursions_of_the_note_hold_for_the_counted_paths():
    (step, *_) = Model(MOTZKIN, forbid="H@level=0 H@level=2").solve().derivation
    assert step.latex == (
        "f_0=1+zf_1",
        "f_2=z(f_1+f_3)",
        r"f_{i+1}=z(f_i+f_{i+1}+f_{i+2}),\quad i\ge0,\quad i\ne1",
    )


def test_the_mean_number_of_hills_tends_to_one():
    assert Model(DYCK, mark="UD@level=0:w").solve().moments("w").mean == 1


def test_a_catastrophe_is_spelt_with_its_fall_and_drawn_from_each_level():
    model = Model("U=1 C=to0")
    assert [str(path) for path in model.paths(4)] == ["UUUC3", "UC1UC1"]
    arrows = [line for line in model.diagram(4).tikz().splitlines() if "-latex" in line]
    assert len(arrows) == 6
    assert sum(line.endswith("(0,0);") for line in arrows) == 3


def test_the_diagram_has_flat_steps_on_even_levels_only():
    drawing = Model(MOTZKIN, forbid="H@level%2=1").diagram(5).tikz()
    loops = [line for line in drawing.splitlines() if "controls" in line]
    assert [line[-6:] for line in loops] == ["(0,0);", "(2,0);", "(4,0);"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"forbid": "UD@height=0"}, "must be like level=0"),
        ({"forbid": "UD@level%2=2"}, "no level leaves 2 modulo 2"),
        ({"forbid": "UD@level%0=0"}, "no level leaves"),
        ({"forbid": "@level=0"}, "the word is empty"),
        ({"mark": "UX@level=0:w"}, "--mark: 'UX' has 'X'"),
        ({"mark": "UD@level=0"}, "is not WORD:MARKER"),
        ({"steps": "U=1.. C=to0"}, "infinitely many paths"),
    ],
)
def test_a_senseless_rule_is_an_error(settings, words):
    with pytest.raises(InputError, match=words):
        Model(**{"steps": DYCK} | settings)


@pytest.mark.parametrize("condition", ["level=5000", "level%999=5"])
def test_a_far_rule_is_counted_but_not_solved(condition):
    model = Model(DYCK, forbid=f"UD@{condition}")
    assert model.count(7)[::2] == [sympy.catalan(k) for k in range(4)]
    with pytest.raises(UnsupportedError):
        model.solve()


def test_a_spec_takes_level_rules_and_the_certificate_does_not_count_without_them():
    spec = """format = 1
    [model.fine]
    steps = ["U=1", "D=-1"]
    forbid = ["UD@level=0"]
    [[part]]
    model = "fine"
    names = { f_j = { is = "level" } }
    """
    report = check_text(r"\[f_0=1+z^4+2z^6+6z^8+\cdots\] \[f_0=1+z^2+2z^4+5z^6+\cdots\]", spec)
    assert [claim.outcome.verdict for claim in report.claims] == ["proved", "refuted"]
    plain = check_text(r"\[f_0=1+z^2+z^4+\cdots\]", spec.replace("UD@level=0", "UDU"))
    assert ["(1, -1, 1)" in certificate(r, Templates()) for r in (plain, report)] == [True, False]
