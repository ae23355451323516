"""Formulas as LaTeX, lowered; and random ones, each with its value by plain Python."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from kernelproof.latex.statements import parse_formula
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Scope, plain_letters

VARIABLES = frozenset("zxyuq")


def assertion_of(text, declared=True):
    (statement,) = parse_formula(text)
    scope = Scope(variables=VARIABLES, declared=declared)
    plain = plain_letters(*statement.nodes)
    left, right = (scope.resolve(node, plain) for node in statement.nodes)
    return Assertion(left, statement.relations[0], right, scope, statement.conditions)


def lowered(text):
    scope = Scope(variables=VARIABLES)
    return lower(scope.resolve(parse_formula(text)[0].nodes[0]), scope)


ROLES = Scope(variables=VARIABLES).roles


def _combined(parts):
    def pair(pattern, operation):
        return st.tuples(parts, parts).map(
            lambda p: (pattern % (p[0][0], p[1][0]), lambda n: operation(p[0][1](n), p[1][1](n)))
        )

    return st.one_of(
        pair("(%s+%s)", lambda a, b: a + b),
        pair("(%s-%s)", lambda a, b: a - b),
        pair(r"(%s\cdot %s)", lambda a, b: a * b),
    )


_IN_N = [
    ("n", Fraction),
    ("3", lambda n: Fraction(3)),
    ("2^n", lambda n: Fraction(2**n)),
    ("(-1)^{n+1}", lambda n: Fraction((-1) ** (n + 1))),
    (r"\frac1{n+2}", lambda n: Fraction(1, n + 2)),
    ("(n+1)!", lambda n: Fraction(math.factorial(n + 1))),
    (r"\binom{2n}{n}", lambda n: Fraction(math.comb(2 * n, n))),
    (r"\binom{n}{2}", lambda n: Fraction(math.comb(n, 2))),
    (r"\lfloor n/2\rfloor", lambda n: Fraction(n // 2)),
    (r"[n\ge2]", lambda n: Fraction(n >= 2)),
    (r"n^{\overline{3}}", lambda n: Fraction(n * (n + 1) * (n + 2))),
    (r"(\sum_{k=0}^{n}k^2)", lambda n: Fraction(sum(k * k for k in range(n + 1)))),
    (r"(\prod_{k=1}^{n}(2k-1))", lambda n: Fraction(math.prod(range(1, 2 * n, 2)))),
    (r"([z^n]\frac1{1-3z})", lambda n: Fraction(3**n)),
]
# A formula in n, and its value as a function of n.
sequences = st.recursive(st.sampled_from(_IN_N), _combined, max_leaves=5)

TERMS = 7


class Cut(tuple):
    """The first terms of a power series."""

    def __add__(self, other):
        return Cut(a + b for a, b in zip(self, other, strict=True))

    def __sub__(self, other):
        return Cut(a - b for a, b in zip(self, other, strict=True))

    def __mul__(self, other):
        return Cut(sum(self[k] * other[n - k] for k in range(n + 1)) for n in range(TERMS))


def _series(text, term):
    return text, lambda _: Cut(Fraction(term(n)) for n in range(TERMS))


_ALGEBRAIC = [
    _series("z", lambda n: n == 1),
    _series("2", lambda n: 2 * (n == 0)),
    _series(r"\frac1{1-2z}", lambda n: 2**n),
    _series(r"\frac{1-\sqrt{1-4z}}{2z}", lambda n: math.comb(2 * n, n) // (n + 1)),
    _series("(1-4z)^{-1/2}", lambda n: math.comb(2 * n, n)),
    _series(r"(\sum_{k\ge1}kz^k)", lambda n: n),
    _series(r"(\sum_{k\ge0}(-1)^k3^kz^{2k+1})", lambda n: n % 2 * (-3) ** (n // 2)),
]
_TRANSCENDENTAL = [
    _series(r"\exp(2z)", lambda n: Fraction(2**n, math.factorial(n))),
    _series(r"\log(1+z)", lambda n: n and Fraction((-1) ** (n + 1), n)),
    _series(r"(\sum_{k\ge0}k!z^k)", math.factorial),
    _series("(1-3z)^{-1/3}", lambda n: Fraction(math.prod(range(1, 3 * n, 3)), math.factorial(n))),
    # The Bell numbers, OEIS A000110.
    _series("e^{e^z-1}", lambda n: Fraction([1, 1, 2, 5, 15, 52, 203][n], math.factorial(n))),
]
# A formula in z, and a function that gives its first terms.
algebraic_series = st.recursive(st.sampled_from(_ALGEBRAIC), _combined, max_leaves=4)
series = st.recursive(st.sampled_from(_ALGEBRAIC + _TRANSCENDENTAL), _combined, max_leaves=4)
