import random
from math import comb

import pytest

from kernelproof.algebra.fields.algebraic import ONE, ZERO, polynomial, variable
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError
from kernelproof.meaning.model_names import level_sum
from kernelproof.models.counting import count_paths
from kernelproof.models.model import parse_model
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.rules import Recursion, RecursionsError
from kernelproof.models.system import State

z, w = variable("z"), variable("w")
at = Recursion.at


def skew(red, first=0):
    return [
        Recursion("f", 1, {("f", 0): z, ("g", 0): z}, {} if first == 0 else {-1: ONE}, first),
        Recursion("g", 0, {("f", 1): z, ("g", 1): z, ("h", 1): z}, first=first),
        Recursion("h", 0, {("g", 1): red * z, ("h", 1): red * z}, first=first),
        *([at("f", 0, ONE)] if first == 0 else []),
    ]


def dual(red):
    return [
        at("a", 0, ONE),
        Recursion("a", 1, {("a", 0): z, ("b", 0): z, ("c", 0): z}, first=0),
        Recursion("b", 0, {("a", 1): z, ("b", 1): z}, first=0),
        Recursion("c", 1, {("a", 0): red * z, ("c", 0): red * z}, first=0),
        at("c", 0, ZERO),
    ]


def dyck(**bounds):
    return Recursion("f", 0, {("f", -1): z, ("f", 1): z}, **bounds)


def series(value, count=10):
    return expand(value, "z").terms(0, count)


def counted(steps, **settings):
    return [polynomial(c) for c in count_paths(parse_model(steps, **settings), 10)]


@pytest.mark.parametrize("end", [0, 1, 3, -2, None])
@pytest.mark.parametrize(("red", "marker", "first"), [(ONE, "", 0), (w, ":w", 0), (ONE, "", None)])
def test_skew_dyck_recursions_count_skew_dyck_paths(red, marker, first, end):
    solved = SolvedRecursions(skew(red, first))
    for layer, last in (("f", "U"), ("gh", "DR"), (None, None)):
        settings = {"forbid": ["UR", "RU"], "start_after": "U", "floor": first, "last": last}
        expected = counted(["U=1", "D=-1", f"R=-1{marker}"], end=end, **settings)
        assert series(solved.function(end, layer)) == expected


@pytest.mark.parametrize(("red", "marker"), [(ONE, ""), (w, ":w")])
def test_dual_recursions(red, marker):
    solved = SolvedRecursions(dual(red))
    for end in (0, 2, None):
        expected = counted(["U=1", "D=-1", f"R=1{marker}"], forbid=["DR", "RD"], end=end)
        assert series(solved.function(end, None)) == expected
    assert not solved.derivation.system.exceptions


def test_motzkin_and_a_strip():
    level = {("f", -1): z, ("f", 0): z, ("f", 1): z}
    motzkin = [at("f", -1, ZERO), Recursion("f", 0, level, {0: ONE}, first=0)]
    assert series(SolvedRecursions(motzkin).function(0, "f"), 7) == [1, 1, 2, 4, 9, 21, 51]
    strip = [at("f", 0, ONE, {("f", 1): z}), dyck(first=1, last=2), at("f", 3, ZERO, {("f", 2): z})]
    assert SolvedRecursions(strip).function(0, "f") == (1 - 2 * z**2) / (1 - 3 * z**2 + z**4)


def test_an_exception_between_two_sides_marks_returns():
    middle = at("f", 0, ONE, {("f", -1): w * z, ("f", 1): w * z})
    solved = SolvedRecursions([dyck(last=-1), middle, dyck(first=1)])
    assert series(solved.function(0, "f"), 5) == [1, 0, 2 * w, 0, 2 * w + 4 * w * w]
    assert expand(level_sum(solved, "f", -1), "u")[2] == solved.function(-2, "f")


def test_a_ceiling_alone():
    solved = SolvedRecursions([at("f", 0, ONE, {("f", -1): 2 * z}), dyck(last=-1)])
    assert series(solved.function(0, "f"))[::2] == [comb(2 * n, n) for n in range(5)]


def test_any_letters():
    x, u = variable("x"), variable("u")
    rules = [
        at("f", 0, ONE, {("f", 1): z * x}),
        Recursion("f", 0, {("f", -1): u * x, ("f", 1): z * x}, first=1),
    ]
    solved = SolvedRecursions(rules, "x")
    found = expand(solved.restore(solved.function(0, "f")), "x").terms(0, 5)
    assert found == [1, 0, u * z, 0, 2 * (u * z) ** 2]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (dual(ONE)[:-1], r"c\[0\] is used, but has no rule"),
        ([at("f", 0, ONE), dyck(first=0)], r"f\[0\] has 2 rules"),
        ([dyck(first=1), dyck(first=7), at("f", 0, ONE)], r"f\[7\] has 2 rules"),
        ([Recursion("f", 0, {("g", 0): z}, first=0)], r"g\[0\] is used"),
        ([at("f", 0, ONE, {("f", 0): 1 + z})], "depends on itself"),
        ([Recursion("f", 0, {("f", 1): 1 + z}, {0: ONE}, first=0)], "ever more distant"),
        ([], "no recursion"),
    ],
)
def test_recursions_without_one_solution(rules, message):
    with pytest.raises(RecursionsError, match=message):
        SolvedRecursions(rules)


def test_the_error_lists_what_is_missing():
    with pytest.raises(RecursionsError) as caught:
        SolvedRecursions(dual(ONE)[:-1])
    assert caught.value.missing == (State("c", 0),)


def test_an_infinite_sum_is_refused():
    solved = SolvedRecursions([at("f", 0, ONE), Recursion("f", 1, {("f", 0): 1 + z}, first=0)])
    assert solved.function(2, "f") == (1 + z) ** 2
    with pytest.raises(UnsupportedError, match="infinite"):
        solved.function(None, "f")


@pytest.mark.parametrize("seed", range(40))
def test_random_recursions_satisfy_their_own_rules(seed):
    chance = random.Random(seed)

    def terms(levels):
        keys = [(layer, level) for layer in "fg" for level in levels]
        return {key: chance.choice([z, 2 * z, z * z]) for key in chance.sample(keys, 2)}

    rules = []
    for layer in "fg":
        general = terms([-1, 0, 1])
        rules += [at(layer, i, ONE * chance.randrange(2), terms([0, 1, 2])) for i in (0, 1)]
        rules += [Recursion(layer, 0, general, first=2)]
        rules += [Recursion(layer, 0, general, last=-1)] * (seed % 2)
    solved = SolvedRecursions(rules)
    for rule in rules:
        i = rule.last if rule.first is None else rule.first
        right = sum((c * solved.function(i + k, x) for (x, k), c in rule.terms.items()), ZERO)
        assert solved.function(i + rule.shift, rule.layer) == right + rule.impulses.get(i, ZERO)
