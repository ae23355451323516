"""Seeded claims that are true, or true but for an edge, against plain integer arithmetic.

Each prover is asked by itself, so that the screen of small cases cannot cover for it.
"""

import itertools
import random
from fractions import Fraction
from math import factorial, prod

import pytest

from kernelproof.errors import UnsupportedError
from kernelproof.prove import all_indices, hypergeometric
from kernelproof.prove.evidence import Counterexample, Proof
from kernelproof.prove.order import decide

GRID = [{"n": n, "m": m} for n, m in itertools.product(range(9), repeat=2)]


class Form(dict):
    """A linear form. The key "" holds its constant."""

    def __add__(self, other):
        other = other if isinstance(other, dict) else {"": other}
        return Form({v: self.get(v, 0) + other.get(v, 0) for v in self | other})

    def __mul__(self, scale):
        return Form({v: c * scale for v, c in self.items()})

    def __sub__(self, other):
        return self + other * -1

    def __str__(self):
        terms = (f"{c:+}{v}" for v, c in sorted(self.items(), reverse=True) if c)
        return "".join(terms).removeprefix("+") or "0"

    def __call__(self, at):
        return sum(c * (at[v] if v else 1) for v, c in self.items() if c)

    def put(self, image):
        return Form({v: c for v, c in self.items() if v != "k"}) + image * self.get("k", 0)


def choose(top, k):
    return Fraction(prod(range(top, top - k, -1)), factorial(k)) if k >= 0 else 0


def write(factor):
    kind, *forms = factor
    shapes = {"C": r"\binom{%s}{%s}", "*": "(%s)", "/": r"\frac{1}{%s}", "-": "(-1)^{%s}"}
    return (shapes | {"2": "2^{%s}"})[kind] % tuple(forms)


def value(factor, at):
    kind, *forms = factor
    x, *rest = (form(at) for form in forms)
    if kind == "C":
        return choose(x, *rest)
    return (
        x
        if kind == "*"
        else 1 / Fraction(x)
        if kind == "/"
        else Fraction(int(kind.replace("-", "-1"))) ** x
    )


def side_text(side):
    shown = ((a, b, r"\cdot ".join(map(write, factors))) for a, b, factors in side)
    return "+".join(rf"\left(\sum_{{k={a}}}^{{{b}}}{body}\right)" for a, b, body in shown)


def side_value(side, at):
    return sum(
        prod(value(factor, at | {"k": k}) for factor in factors)
        for first, last, factors in side
        for k in range(first(at), last(at) + 1)
    )


def form(rng, letters, slopes=(0, 0, 1, 1, 1, -1, 2)):
    return Form({v: rng.choice(slopes) for v in letters}) + rng.randint(-1, 2)


def rewritten(rng, first, last, factors):
    """The same sum by a rule that books give, whether or not its side conditions are met."""
    (_, top, bottom), *rest = factors
    k = Form(k=1)
    match rng.randrange(8):
        case 0:
            return [(first, last, [("C", top, top - bottom), *rest])]
        case 1:
            return [(first, last, [("C", top - 1, bottom - d), *rest]) for d in (0, 1)]
        case 2:
            return [(first, last, [("C", bottom - top - 1, bottom), ("-", bottom), *rest])]
        case 3:
            return [(first, last, [("C", top - 1, bottom - 1), ("*", top), ("/", bottom), *rest])]
        case 4:
            return [(first - rng.randint(0, 1), last + rng.choice((-1, 1, 3)), factors)]
        case 5:
            return [(first, last + Form(n=1), factors)]
    image = first + last - k if rng.random() < 0.5 else k + rng.randint(-1, 1)
    shift = image.get("", 0) if image["k"] == 1 else 0
    moved = [(kind, *(f.put(image) for f in forms)) for kind, *forms in factors]
    return [(first - shift, last - shift, moved)]


def claim(seed):
    rng = random.Random(seed)
    letters = rng.choice(("n", "n", "nm"))
    factors = [
        (
            "C",
            form(rng, letters + "k"),
            form(rng, "k", (1, 1, 2, -1)) + form(rng, letters, (0, 0, 1)),
        )
    ]
    for kind in rng.sample("C*/-2", rng.randint(0, 2)):
        factors.append(
            (kind, *(form(rng, letters + "k", (0, 1, 1)) for _ in range(1 + (kind == "C"))))
        )
    left = (Form() + rng.randint(0, 1), Form(n=1) + rng.randint(-1, 1), factors)
    right = rewritten(rng, *left)
    return [left], [part for term in right for part in rewritten(rng, *term)] if seed % 2 else right


def differs(left, right, at):
    try:
        return side_value(left, at) != side_value(right, at)
    except ZeroDivisionError:
        return False


def is_reversed(sides, at):
    return any(last(at) < first(at) - 1 for side in sides for first, last, _ in side)


@pytest.mark.parametrize("prover", [all_indices, hypergeometric], ids=["residues", "telescoping"])
@pytest.mark.parametrize("seeds", [20, pytest.param(200, marks=pytest.mark.slow)])
def test_verdicts_agree_with_brute_force(relation, prover, seeds):
    results = []
    for seed in range(seeds):
        left, right = claim(seed)
        text = f"{side_text(left)}={side_text(right)}"
        try:
            found = prover.prove(relation(text), decide)
        except UnsupportedError:
            continue
        if isinstance(found, Proof):
            failing = [at for at in GRID if differs(left, right, at)]
            assert not failing or (found.has_gaps and len({at["n"] for at in failing}) < 3), text
        elif isinstance(found, Counterexample):
            at = {"n": 0, "m": 0, **found.witness.indices}
            assert differs(left, right, at), text
            assert not is_reversed((left, right), at), text
        results.append(found)
    assert sum(isinstance(found, Proof) for found in results) >= seeds // 10
    assert sum(isinstance(found, Counterexample) for found in results) >= seeds // 20
