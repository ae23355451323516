"""Random identities between sums, and slips in them, each with values from plain Python."""

import ast
import math
import random
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

# The values of q and x, and of m where it is no index.
Q, X, GENERIC = Fraction(3, 7), Fraction(5, 11), Fraction(1, 2)
NAMES = (
    " Let $H_n$ be the harmonic numbers, $D_n$ the derangement numbers, $M_n$ the Motzkin numbers"
    " and $B_n$ the Bell numbers."
)


class Formula(NamedTuple):
    tex: str
    value: Callable[[dict], Fraction]


def form(text):
    """Such as n-k+1. A product is written 2*k."""
    return Formula(text.replace("*", ""), partial(_value, ast.parse(text, mode="eval").body))


def _value(node, at):
    if isinstance(node, ast.BinOp):
        a, b = _value(node.left, at), _value(node.right, at)
        return {ast.Add: a + b, ast.Sub: a - b, ast.Mult: a * b}[type(node.op)]
    return at[node.id] if isinstance(node, ast.Name) else node.value


def applied(pattern, function, *parts):
    parts = [form(part) if isinstance(part, str) else part for part in parts]
    return Formula(
        pattern % tuple(part.tex for part in parts),
        lambda at: function(*(part.value(at) for part in parts)),
    )


def times(*parts):
    return applied(r"\cdot ".join(["%s"] * len(parts)), lambda *xs: math.prod(xs), *parts)


def plus(a, b, sign=1):
    return applied("(%s+%s)" if sign > 0 else "(%s-%s)", lambda x, y: x + sign * y, a, b)


def summed(index, first, last, term):
    first, last = form(first), form(last)

    def value(at):
        return sum(term.value(at | {index: k}) for k in range(first.value(at), last.value(at) + 1))

    return Formula(rf"\left(\sum_{{{index}={first.tex}}}^{{{last.tex}}}{term.tex}\right)", value)


def natural(n):
    if n < 0:
        raise ZeroDivisionError
    return n


def choose(n, k):
    return Fraction(math.prod(range(n - k + 1, n + 1)), math.factorial(k)) if k >= 0 else 0


@cache
def stirling(n, k, is_cycle=False):
    if not natural(n):
        return int(k == 0)
    weight = n - 1 if is_cycle else k
    return weight * stirling(n - 1, k, is_cycle) + stirling(n - 1, k - 1, is_cycle)


def harmonic(n):
    return sum(Fraction(1, k + 1) for k in range(natural(n)))


def deranged(n):
    return n * deranged(n - 1) + (-1) ** n if natural(n) else 1


def motzkin(n):
    return sum(choose(n, 2 * k) * choose(2 * k, k) / (k + 1) for k in range(natural(n) + 1))


def run(a, n, step=Q):
    return math.prod(1 - a * step**j for j in range(n))


def gaussian(n, k):
    return Fraction(run(Q ** (n - k + 1), k)) / run(Q, k) if k >= 0 else 0


# Each is a pattern, and its value at the whole numbers that fill it.
HOLONOMIC = [
    *[(r"\binom{%s}{%s}", choose)] * 3,
    *[("H_{%s}", harmonic)] * 2,
    ("D_{%s}", deranged),
    ("M_{%s}", motzkin),
    ("B_{%s}", lambda n: sum(stirling(n, k) for k in range(natural(n) + 1))),
    (r"{%s\brace %s}", stirling),
    (r"{%s\brack %s}", lambda n, k: stirling(n, k, True)),
    ("(-1)^{%s}", lambda n: Fraction(-1) ** n),
    ("x^{%s}", lambda n: X**n),
    ("(%s)", lambda n: n),
    (r"\frac1{%s}", lambda n: Fraction(1, n)),
    (r"\frac1{(%s)!}", lambda n: Fraction(1, math.factorial(natural(n)))),
    (r"\left\lfloor\frac{%s}2\right\rfloor", lambda n: n // 2),
    (r"\left|%s-3\right|", lambda n: abs(n - 3)),
    (r"\min(%s,%s)", min),
]
BASIC = [
    *[(r"\binom{%s}{%s}_q", gaussian)] * 3,
    ("q^{%s}", lambda n: Q**n),
    (r"q^{\binom{%s}2}", lambda n: Q ** (n * (n - 1) // 2)),
    ("q^{(%s)(%s)}", lambda n, k: Q ** (n * k)),
    ("(q;q)_{%s}", lambda n: run(Q, n)),
    (r"\frac1{(q;q)_{%s}}", lambda n: Fraction(1) / run(Q, n)),
    ("(x;q)_{%s}", lambda n: run(X, n)),
    ("(q^{-(%s)};q)_{%s}", lambda n, k: run(Q**-n, k)),
    ("(q;q^2)_{%s}", lambda n: run(Q, n, Q * Q)),
    (r"\left(\prod_{i=1}^{%s}(1+q^i)^{-1}\right)", lambda n: Fraction(1) / run(-Q, n)),
    (r"\frac1{1-q^{%s}}", lambda n: 1 / (1 - Q**n)),
    ("(-1)^{%s}", lambda n: Fraction(-1) ** n),
    ("(%s)", lambda n: n),
    (r"\frac1{%s}", lambda n: Fraction(1, n)),
]
_PLAIN = ["K", "K", "K", "K+1", "K+1", "K+2", "2*K", "n", "n-K", "n-K+1", "n+K", "K-1"]


def _term(rng, factors, places):
    """A function from the text of K and J to a random product."""
    chosen = [rng.choice(factors) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
    filled = [(*f, [rng.choice(places) for _ in range(f[0].count("%s"))]) for f in chosen]

    def at(k, j="j"):
        texts = ([x.replace("K", f"({k})").replace("J", f"({j})") for x in f[2]] for f in filled)
        return times(*(applied(*f[:2], *own) for f, own in zip(filled, texts, strict=True)))

    return at


def claim(seed, factors):
    """Two sides, which are equal by their making unless a slip has been put in."""
    rng = random.Random(seed)
    places = _PLAIN + ["m", "K+m"] * (rng.random() < 0.2)
    f, first, kind = _term(rng, factors, places), rng.choice("0012"), rng.randrange(7)
    last = rng.choice(["n", "n", "n-1", "n+1", "2*n"])
    slip = rng.choice(["", "", "", "first", "last", "late term", "late case"])
    start = f"{first}+1" if slip == "first" else first
    end = f"{last}{rng.choice('+-')}1" if slip == "last" else last
    late = applied(r"[%s\ne7]", lambda k: int(k != 7), "k")

    def left_sum(term, index="k"):
        return summed(index, start, end, times(term, late) if slip == "late term" else term)

    if kind == 0:
        left, right = left_sum(f("k")), summed("k", first, last, f(f"{first}+{last}-k"))
    elif kind == 1:
        left, right = left_sum(plus(f("k+1"), f("k"), -1)), plus(f(f"{last}+1"), f(first), -1)
    elif kind == 2:
        left = left_sum(f("k"))
        right = plus(f(first), summed("k", first, f"{last}-1", f("k+1")))
    elif kind == 3:
        row = [applied(*factors[0], top, "k") for top in (last, f"{last}-1")]
        later = times(f("k+1"), applied(*BASIC[3], f"{last}-1-k")) if factors is BASIC else f("k+1")
        left = left_sum(times(row[0], f("k")))
        right = summed("k", first, f"{last}-1", times(row[1], plus(f("k"), later)))
    elif kind == 4:
        g = _term(rng, factors, ["J", "J+1", "K", "K-J", "K+1", "n"])
        left = left_sum(summed("j", first, "k", g("k")))
        right = summed("j", first, last, summed("k", "j", last, g("k")))
    elif kind == 5:
        g = _term(rng, factors, ["J", "J+1", "n-J", "n"])
        left = times(left_sum(f("k")), summed("j", "0", "n", g("k")))
        right = summed("j", "0", "n", times(g("k"), summed("k", first, last, f("k"))))
    else:
        g = _term(rng, factors, ["K", "K+1", "K+2"])
        left = left_sum(times(f("k"), plus(g("k+1"), g("k"), -1)))
        ends = plus(times(f(f"{last}+1"), g(f"{last}+1")), times(f(first), g(first)), -1)
        right = plus(
            ends, summed("k", first, last, times(g("k+1"), plus(f("k+1"), f("k"), -1))), -1
        )
    if slip == "late case":
        right = plus(right, applied(r"[%s=9]", lambda n: int(n == 9), "n"))
    return left, right, rng.choice([0, 1, 2, 2])


def differs(left, right, point):
    """None where a side has no value."""
    try:
        return left.value(point) != right.value(point)
    except ZeroDivisionError:
        return None
