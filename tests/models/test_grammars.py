"""Grammars, against the objects themselves and the OEIS (CC BY-SA 4.0)."""

import random
from functools import cache
from itertools import combinations, product
from math import comb, factorial

import pytest
import sympy
from models.brute import has_series, n, recurrence_holds, solves, y, z

from kernelproof import InputError, Model, UnsupportedError

w = sympy.Symbol("w")
A000081 = [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766, 12486, 32973, 87811]
A000169 = [0, 1, 2, 9, 64, 625, 7776, 117649, 2097152, 43046721]


@pytest.mark.parametrize(
    ("grammar", "labelled", "terms"),
    [
        ("T=Z*MSet(T)", False, A000081),
        ("T=Z*Set(T)", True, A000169),
        ("T=Z*MSet(T)", True, A000169),
        # A004111, A000669, A001190, A000031, A000041, A000110, A000166 and A000312
        ("T=Z*PSet(T)", False, [0, 1, 1, 1, 2, 3, 6, 12, 25, 52, 113]),
        ("T=Z+MSet(T,min=2)", False, [0, 1, 1, 2, 5, 12, 33, 90, 261, 766]),
        ("T=Z+MSet(T,min=2,max=2)", False, [0, 1, 1, 1, 2, 3, 6, 11, 23, 46, 98]),
        ("N=Cyc(Z+Z)", False, [0, 2, 3, 4, 6, 8, 14, 20, 36, 60]),
        ("P=MSet(Seq(Z,min=1))", False, [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]),
        ("P=Set(B) B=Set(Z,min=1)", True, [1, 1, 2, 5, 15, 52, 203, 877]),
        ("D=Set(Cyc(Z,min=2))", True, [1, 0, 1, 2, 9, 44, 265, 1854]),
        ("M=Set(Cyc(T)); T=Z*Set(T)", True, [1, 1, 4, 27, 256, 3125, 46656]),
    ],
)
def test_the_terms_are_those_of_the_oeis(grammar, labelled, terms):
    assert Model(grammar=grammar, labelled=labelled).count(len(terms)) == terms


def random_rule(chance, labelled, depth=2):
    """An expression with no object of size 0, as nested tuples."""
    kinds = ["Seq", "Cyc", *(["Set"] if labelled else ["MSet", "PSet"]), "+", "*"]
    if not depth:
        return chance.choice(["Z", "Z", ("*", "w", "Z"), ("*", "Z", "T")])
    kind, part = chance.choice(kinds), random_rule(chance, labelled, depth - 1)
    if kind in "+*":
        return kind, part, random_rule(chance, labelled, depth - 1)
    least = chance.choice([1, 1, 2, 3])
    return kind, part, least, chance.choice([None, None, least, least + 1])


def spelt(rule):
    if isinstance(rule, str):
        return rule
    if rule[0] in "+*":
        return f"({spelt(rule[1])}{rule[0]}{spelt(rule[2])})"
    return f"{rule[0]}({spelt(rule[1])},min={rule[2]}{f',max={rule[3]}' if rule[3] else ''})"


def enumerated(body, labelled, size):
    """Write out each object of T on these atoms, as a string."""

    def splits(atoms):
        if not labelled:
            return [(atoms[:k], atoms[k:]) for k in range(len(atoms) + 1)]
        firsts = (c for k in range(len(atoms) + 1) for c in combinations(atoms, k))
        return [(first, tuple(a for a in atoms if a not in first)) for first in firsts]

    @cache
    def lists(part, atoms):
        pairs = (product(objects(part, a), lists(part, b)) for a, b in splits(atoms) if a)
        return [(x, *rest) for pair in pairs for x, rest in pair] if atoms else [()]

    @cache
    def objects(rule, atoms):
        if rule in ("Z", "w"):
            return {f"{rule}{atoms}"} if len(atoms) == (rule == "Z") else set()
        if rule == "T":
            return objects(body, atoms)
        kind, part, *rest = rule
        if kind == "+":
            return {f"{k}:{x}" for k, side in enumerate(rule[1:]) for x in objects(side, atoms)}
        if kind == "*":
            cuts = [(a, b) for a, b in splits(atoms) if b and (a or part == "w")]
            return {
                f"<{x}{v}>" for a, b in cuts for x in objects(part, a) for v in objects(*rest, b)
            }
        found = [x for x in lists(part, atoms) if rest[0] <= len(x) <= (rest[1] or size)]
        if kind == "Cyc":
            found = [min(x[k:] + x[:k] for k in range(len(x))) for x in found]
        elif kind != "Seq":
            found = [sorted(x) for x in found if kind != "PSet" or len(set(x)) == len(x)]
        return {f"[{''.join(x)}]" for x in found}

    atoms = tuple(range(size)) if labelled else (0,) * size
    return sum(w ** x.count("w") for x in objects(body, atoms))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_grammar_counts_its_objects_and_they_satisfy_its_equation(seed):
    chance, labelled = random.Random(seed), seed % 2 == 1
    body = ("+", "Z", random_rule(chance, labelled))
    terms = [enumerated(body, labelled, size) for size in range(5 if labelled else 7)]
    model = Model(grammar=f"T={spelt(body)}", labelled=labelled)
    assert model.count(len(terms)) == terms
    if seed < 16:
        scaled = [c / sympy.S(factorial(k) if labelled else 1) for k, c in enumerate(terms[:5])]
        (equation,) = model.solve().functional_equations
        series = sum(c * z**k for k, c in enumerate(scaled)) + sympy.S.Zero
        assert has_series(with_series(equation.rhs, series), scaled)


def with_series(side, series):
    """One side of an equation with this series for y, right up to z^4."""
    while side.has(sympy.Sum):
        side = side.replace(
            sympy.Sum, lambda term, span: sum(term.subs(span[0], k) for k in range(1, 5))
        )
    at = sympy.Function("y")
    side = side.replace(at, lambda *a: series.xreplace(dict(zip((z, w), a, strict=False))))
    return side.subs(y, series)


@pytest.mark.parametrize(
    "grammar",
    [
        "T=Z*Seq(T)",
        "B=1+Z*B^2",
        "T=w*Z+Z*Seq(T,min=1)",
        "A=Z+Z*B*B B=1+Z*A*A",
        "S=Z+Seq(S,min=2)",
        "P=MSet(Z+Z^2+w*Z^5)",
        "P=PSet(T,min=2,max=2) T=Z*Seq(T)",
        "C=Cyc(Seq(Z,min=1),max=4)",
        "A=Z*B B=Seq(C) C=Z+A*D D=Z+Z*D*D",
    ],
)
def test_an_algebraic_class_gets_what_paths_get(grammar):
    model = Model(grammar=grammar)
    solution, terms = model.solve(), model.count(30)
    assert solves(solution.equation, terms)
    assert len(sympy.factor_list(solution.equation)[1]) == 1
    assert solution.closed_form is None or has_series(solution.closed_form, terms[:12])
    assert recurrence_holds(*solution.recurrence[1:3], model.count(60))
    assert "symbolic method" in solution.latex(note=True)


def test_plane_trees_have_catalan_numbers_and_half_their_nodes_are_leaves():
    solution = Model(grammar="T=w*Z+Z*Seq(T,min=1)").solve()
    assert solution.asymptotics.formula == 4**n / (4 * sympy.sqrt(sympy.pi) * n ** sympy.S("3/2"))
    assert solution.moments("w").mean == n / 2
    assert Model(grammar="T=Z*Seq(T)").count(3001)[-1] == comb(5998, 2999) // 3000


def test_a_labelled_class_has_the_results_for_its_numbers_of_objects():
    solution = Model(grammar="T=Z+Set(T,min=2,max=2)", labelled=True).solve()
    terms = [0, *(sympy.factorial2(2 * k - 3) for k in range(1, 12))]
    assert solution.closed_form == 1 - sympy.sqrt(1 - 2 * z)
    assert recurrence_holds(*solution.recurrence[1:3], terms)
    assert list(solution.recurrence.initial) == terms[:2]
    assert solution.coefficient.subs(n, 7).doit() == terms[7]
    assert abs(solution.asymptotics.formula.subs(n, 200) / sympy.factorial2(397) - 1) < 0.01
    assert solution.series(4).removeO() == z + z**2 / 2 + z**3 / 2
    assert Model(grammar="P=Set(Cyc(Z))", labelled=True).solve().closed_form == 1 / (1 - z)


def test_another_class_gets_its_equation_and_no_more():
    solution = Model(grammar="T=Z*Set(T)", labelled=True).solve()
    assert (solution.equation, solution.closed_form) == (y - z * sympy.exp(y), None)
    with pytest.raises(UnsupportedError, match="Set with no max= brings in an exponential"):
        _ = solution.recurrence
    bell = Model(grammar="P=Set(B) B=Set(Z,min=1)", labelled=True).solve()
    assert bell.closed_form == sympy.exp(sympy.exp(z) - 1)


@pytest.mark.parametrize(
    ("grammar", "words"),
    [
        ("T=Z*T", "rule for T is not well founded: each T needs another"),
        ("A=Z*B B=Z*B", "rule for B is not well founded"),
        ("T=Z+T", "rule for T is not well founded: T may contain another of the same size"),
        ("T=1+T*T", "rule for T is not well founded"),
        ("A=Z+B B=w*A", "rule for A is not well founded"),
        ("T=Z+Cyc(T)", "rule for T is not well founded"),
        ("A=Z*B B=Seq(1+Z)", "rule for B is not well founded: Seq has no max="),
        ("T=MSet(T)", "rule for T is not well founded"),
        ("T=Z*Set(T)", "Set is for labelled atoms"),
        ("T=Z*Seq(S)", "no rule defines S"),
        ("T=z*Seq(T)", "capital Z"),
        ("T=Z*List(T)", "List is none of Seq"),
        ("T=Z Seq(T)", "is missing before 'Seq'"),
        ("T=Z*Seq(T", r"'\)' is missing at the end"),
        ("T=Z-1", "is missing before '-'"),
        ("T=Seq(Z,min=3,max=2)", "at least 3 components, and at most 2"),
        ("T=Seq(Z,max=2,max=3)", "one min= or max="),
        ("T=Z T=Z", "two rules define T"),
        ("Z=1", "Z cannot name a rule"),
        ("T=y*Z", "cannot be a marker"),
        ("", "NAME= is missing"),
        ("T=" + "(" * 30 + "Z" + ")" * 30, "nest more than"),
        ("T=__import__('os')", "a class is missing"),
    ],
)
def test_a_senseless_grammar_is_an_error(grammar, words):
    with pytest.raises(InputError, match=words):
        Model(grammar=grammar)


def test_a_grammar_has_no_paths_and_takes_no_flag_of_theirs():
    trees = Model(grammar="T=Z*Seq(T)")
    for wrong in (lambda: trees.paths(2), trees.diagram, lambda: Model("U=1", grammar="T=Z")):
        with pytest.raises(InputError, match="grammar"):
            wrong()
