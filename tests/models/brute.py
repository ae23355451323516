"""An oracle that shares nothing with the product: it writes out every word."""

import random
from collections import Counter

import sympy
from sympy.polys.ring_series import rs_trunc

z, y, n = sympy.symbols("z y n")


def _steps(texts):
    """A catastrophe has the rise None."""
    for text in texts.split():
        name, rest = text.split("=")
        shape, _, marker = rest.partition(":")
        *length, rise = shape.rstrip(".").split(",")
        rises = [None if rise == "to0" else int(rise)]
        if shape.endswith("."):
            rises = range(int(rise), int(rise) * 40, 1 if int(rise) > 0 else -1)
        yield from ((name, int(length[0]) if length else 1, k, marker) for k in rises)


def _ends_with(pattern, word, levels):
    """`levels` has the level before each step of the word."""
    steps, _, condition = pattern.partition("@")
    if not word.endswith(steps):
        return False
    level, (test, _, value) = levels[-len(steps)], (condition or "=0").partition("=")
    if "%" in test:
        return level % int(test.partition("%")[2]) == int(value)
    gap = level - int(value)
    return {"": True, "level": gap == 0, "level>": gap >= 0, "level<": gap <= 0}[test]


def brute_force(
    count,
    steps,
    forbid="",
    mark="",
    start_after="",
    floor=0,
    ceiling=None,
    end=0,
    last=None,
    area=None,
):
    """For each length below `count`, the paths as a polynomial in the markers."""
    steps, marks = list(_steps(steps)), [text.split(":") for text in mark.split()]
    found = [Counter() for _ in range(count)]
    ends = [end] if isinstance(end, int) else end
    rises = [-1000 if step[2] is None else step[2] for step in steps]
    fall, climb = min(0, *rises), max(0, *rises)

    def walk(word, length, levels, earned):
        level = levels[-1]
        if (floor is not None and level < floor) or (ceiling is not None and level > ceiling):
            return
        left = count - length
        if end != "any" and (level + left * fall > max(ends) or level + left * climb < min(ends)):
            return
        if (end == "any" or level in ends) and (last is None or word.endswith(tuple(last))):
            found[length][tuple(sorted(earned)), sum(levels) if area else 0] += 1
        for name, size, rise, marker in steps:
            longer = word + name
            if length + size >= count or (rise is None and level <= 0):
                continue
            if not any(_ends_with(pattern, longer, levels) for pattern in forbid.split()):
                more = [m for pattern, m in marks if _ends_with(pattern, longer, levels)]
                more += [marker] if marker else []
                after = 0 if rise is None else level + rise
                walk(longer, length + size, [*levels, after], earned + more)

    def weight(marks, size):
        return sympy.Mul(*map(sympy.Symbol, marks)) * sympy.Symbol(area or "q") ** size

    walk(start_after, 0, [0] * (len(start_after) + 1), [])
    return [sympy.Add(*(k * weight(*key) for key, k in row.items())) for row in found]


def random_level_rules(seed):
    """Like `random_model`, with conditions on levels, and often with catastrophes."""
    chance = random.Random(seed)
    steps = chance.choice(
        ["U=1 D=-1", "U=1 H=0 D=-1", "U=1 H=2,0 D=-1", "U=1 D=-1..", "U=1 D=-1 C=to0", "U=1 C=to0"]
    )
    names = [step[0] for step in steps.split()]

    def pattern():
        tests = ["=0", "=1", "=-1", "=3", ">=1", ">=2", "<=0", "<=1", "%2=0", "%2=1", "%3=1"]
        word = "".join(chance.choices(names, k=chance.choice([1, 2, 2, 3])))
        return f"{word}@level{chance.choice(tests)}"

    return {
        "steps": steps,
        "forbid": chance.choice(["", pattern(), pattern(), f"{pattern()} {names[0] * 3}"]),
        "mark": chance.choice(["", f"{pattern()}:w"]),
        "start_after": chance.choice(["", "", "U"]),
        "floor": chance.choice([0, 0, 0, -1, 0 if ".." in steps else None]),
        "ceiling": chance.choice([None, None, None, 3]),
        "end": chance.choice([0, 0, 0, "any", 1, (0, 2)]),
        "last": chance.choice([None, None, None, None, names[-1]]),
    }


def random_model(seed):
    chance = random.Random(seed)
    steps = chance.choice(
        ["U=1 D=-1", "U=1 H=0 D=-1", "U=1 D=-1 R=-1", "U=1 H=2,0 D=-1", "U=2 D=-1", "U=1 D=-1.."]
    )
    names = [step[0] for step in steps.split()]
    words = ["".join(chance.choices(names, k=chance.choice([2, 2, 3]))) for _ in range(2)]
    return {
        "steps": steps,
        "forbid": chance.choice(["", words[0], words[0]]),
        "mark": chance.choice(["", "", f"{words[1]}:w"]),
        "start_after": chance.choice(["", "", "U"]),
        "floor": chance.choice([0, 0, 0, -1, 0 if ".." in steps else None]),
        "ceiling": chance.choice([None, None, None, None, 2]),
        "end": chance.choice([0, 0, 0, "any", "any", 1, (0, 2)]),
        "last": chance.choice([None, None, None, None, "D"]),
    }


def _in_ring(expressions):
    """SymPy's sparse polynomials, which are many times faster than its expressions."""
    symbols = set().union(*(sympy.sympify(e).free_symbols for e in expressions)) - {z, y, n}
    ring = sympy.ring([z, y, n, *sorted(symbols, key=str)], sympy.QQ)[0]
    return ring, [ring(e) for e in expressions]


def truncated(expression, order):
    """A polynomial in z, without its terms from z^order on."""
    ring, (poly,) = _in_ring([expression])
    return rs_trunc(poly, ring.gens[0], order)


def solves(equation, terms):
    """Whether the series with these first terms is a root of the polynomial, as far as they go."""
    ring, (poly, *terms) = _in_ring([equation, *terms])
    series, value = sum(c * ring.gens[0] ** k for k, c in enumerate(terms)), ring.zero
    for k in reversed(range(poly.degree(1) + 1)):
        value = rs_trunc(value * series + poly.coeff_wrt(1, k), ring.gens[0], len(terms))
    return value == 0


def has_series(closed_form, terms):
    """Compare values at a tiny z, where the next term is far below the last that we know."""
    gap = closed_form - sympy.Add(*(c * z**k for k, c in enumerate(terms)))
    tiny = sympy.Float("1e-12", 400)
    point = {s: sympy.Float(3 + k, 400) for k, s in enumerate(sorted(gap.free_symbols, key=str))}
    return abs(gap.xreplace(point | {z: tiny})) < tiny ** (len(terms) - 1) / 10


def recurrence_holds(coefficients, start, terms):
    ring, polys = _in_ring([*coefficients, *terms])
    weights, terms = polys[: len(coefficients)], polys[len(coefficients) :]
    cases = range(start, len(terms) - len(weights) + 1)
    return len(cases) > 0 and all(
        sum(p.subs(ring.gens[2], m) * terms[m + k] for k, p in enumerate(weights)) == 0
        for m in cases
    )
