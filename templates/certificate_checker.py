import itertools
import math
import os
import sys
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, partial

# kernelproof computes with FLINT, and so would SymPy where that is installed.
os.environ["SYMPY_GROUND_TYPES"] = "python"
import sympy
from sympy.polys.matrices import DomainMatrix

# Counters range over 0, 1, 2, ... Those of a case stand for its indices, and those of a sum for
# its terms. Residues are taken in the dummies. LETTERS has the variables of the paper.
SUM_COUNTERS, CASE_COUNTERS = ["#k1", "#k2"], ["#n1", "#n2", "#n3", "#n4"]
COUNTERS = SUM_COUNTERS + CASE_COUNTERS
DUMMIES = ["#t1", "#t2", "#t3", "#t4"]
K1, N1, T1 = SUM_COUNTERS[0], CASE_COUNTERS[0], DUMMIES[0]
SPARE, PI = "#s", "\\pi"
VARIABLES = [*sorted({*LETTERS, PI}), *COUNTERS, *DUMMIES, SPARE]
RING = sympy.ring([sympy.Symbol(name) for name in VARIABLES], sympy.QQ)[0]


class Unproved(Exception):
    """A step is false, or is not one that this script can justify."""


def require(condition, cause):
    if not condition:
        raise Unproved(cause)


# 1. Algebraic functions
# A "prime" is a prime number, or an irreducible polynomial whose lowest term has coefficient 1.
# So it is positive near 0, and its square root means the positive one. Products of the roots of
# distinct primes are linearly independent, so each function has just one normal form.


def letters_in(poly):
    return {name for name, degree in zip(VARIABLES, poly.degrees(), strict=True) if degree > 0}


def by_power(poly, name):
    """The coefficients of a polynomial in one variable, by their exponents."""
    place, found = VARIABLES.index(name), {}
    for powers, c in poly.items():
        found.setdefault(powers[place], {})[(*powers[:place], 0, *powers[place + 1 :])] = c
    return {power: RING.dtype(terms) for power, terms in found.items()}


@cache
def factorise(poly):
    """A rational number, and the primes of positive degree with their exponents."""
    if poly.is_ground:
        return poly.LC, {}
    small = sympy.ring([sympy.Symbol(name) for name in sorted(letters_in(poly))], sympy.QQ)[0]
    constant, factors = poly.set_ring(small).factor_list()
    primes = {}
    for factor, power in factors:
        prime = factor.set_ring(RING)
        lowest = prime[min(prime)]
        primes[prime.quo_ground(lowest)] = power
        constant *= lowest**power
    return constant, primes


def expanded(primes):
    return math.prod((prime**power for prime, power in primes.items()), start=RING.one)


class Function:
    """The sum of polynomial * sqrt(product of primes) over `above`, divided by `below`.

    `above` maps sets of primes to polynomials, and `below` maps primes to exponents.
    """

    def __init__(self, above, below=()):
        self.above = {roots: poly for roots, poly in above.items() if poly}
        self.below = {}
        for prime, power in dict(below).items() if self.above else ():
            while power:
                divided = {roots: divmod(poly, prime) for roots, poly in self.above.items()}
                if any(remainder for _, remainder in divided.values()):
                    self.below[prime] = power
                    break
                self.above, power = {roots: q for roots, (q, _) in divided.items()}, power - 1

    def __bool__(self):
        return bool(self.above)

    def __eq__(self, other):
        other = function(other)
        return self.above == other.above and self.below == other.below

    def __hash__(self):
        return hash((frozenset(self.above.items()), frozenset(self.below.items())))

    def __add__(self, other):
        other = function(other)
        if not (self and other):
            return self or other
        below = {p: max(self.below.get(p, 0), k) for p, k in (self.below | other.below).items()}
        above = {}
        for side in (self, other):
            scale = expanded({p: k - side.below.get(p, 0) for p, k in below.items()})
            for roots, poly in side.above.items():
                above[roots] = above.get(roots, RING.zero) + poly * scale
        return Function(above, below)

    def __mul__(self, other):
        other, above = function(other), {}
        for (a, p), (b, q) in itertools.product(self.above.items(), other.above.items()):
            above[a ^ b] = above.get(a ^ b, RING.zero) + math.prod(a & b, start=p * q)
        below = {p: self.below.get(p, 0) + k for p, k in other.below.items()}
        return Function(above, self.below | below)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __truediv__(self, other):
        return self * function(other).inverse

    def __pow__(self, exponent):
        """The exponent is a whole number, or half of one."""
        exponent = Fraction(exponent)
        require(exponent.denominator <= 2, "a root is no square root")
        base = self if exponent.denominator == 1 else square_root(self)
        base = base if exponent >= 0 else base.inverse
        return math.prod([base] * abs(exponent.numerator), start=ONE)

    @cached_property
    def inverse(self):
        if not self:
            raise ZeroDivisionError("a denominator is 0")
        top, bottom = function(expanded(self.below)), Function(self.above)
        while bottom.roots:
            prime = next(iter(bottom.roots))
            conjugate = Function({r: -p if prime in r else p for r, p in bottom.above.items()})
            top, bottom = top * conjugate, bottom * conjugate
        constant, primes = factorise(bottom.polynomial)
        return Function({r: p.quo_ground(constant) for r, p in top.above.items()}, primes)

    @cached_property
    def roots(self):
        return frozenset().union(*self.above)

    @cached_property
    def letters(self):
        return set().union(*map(letters_in, (*self.above.values(), *self.below, *self.roots)))

    @property
    def counters(self):
        return [name for name in COUNTERS if name in self.letters]

    @property
    def polynomial(self):
        """The numerator of a rational function."""
        require(not self.roots, "a square root stands where none may")
        return self.above.get(frozenset(), RING.zero)

    @property
    def fraction(self):
        require(not self.letters, "a number is needed")
        return Fraction(*map(int, (self.polynomial.LC.numerator, self.polynomial.LC.denominator)))

    @property
    def integer(self):
        require(self.fraction.denominator == 1, "a whole number is needed")
        return int(self.fraction)


def function(value):
    """A whole number, a fraction or a polynomial, as a Function."""
    if isinstance(value, Function):
        return value
    if isinstance(value, int | Fraction):
        value = RING.ground_new(sympy.QQ(value.numerator, value.denominator))
    return Function({frozenset(): value})


ZERO, ONE = function(0), function(1)
total = partial(sum, start=ZERO)


@cache
def variable(name):
    return function(RING.gens[VARIABLES.index(name)])


@cache
def square_root(value):
    if not value:
        return ZERO
    constant, primes = factorise(value.polynomial)
    require(constant > 0, "it takes the square root of something negative")
    numbers = sympy.factorrat(sympy.QQ.to_sympy(constant))
    powers = {RING(int(p)): int(k) for p, k in numbers.items()} | primes
    powers |= {prime: -power for prime, power in value.below.items()}
    root = Function({frozenset(p for p, k in powers.items() if k % 2): RING.one})
    return math.prod((function(p) ** (k // 2) for p, k in powers.items()), start=root)


def composed(poly, images):
    """A polynomial with functions in place of some variables, all at once."""
    name = next((name for name in images if poly.degree(VARIABLES.index(name)) > 0), None)
    if name is None:
        return function(poly)
    parts, found = by_power(poly, name), ZERO
    for power in range(max(parts), -1, -1):
        found = found * images[name] + composed(parts.get(power, RING.zero), images)
    return found


def substitute(value, images):
    """Each square root is again the positive one."""
    if value.letters.isdisjoint(images):
        return value
    found = ZERO
    for roots, poly in value.above.items():
        factors = (square_root(composed(prime, images)) for prime in roots)
        found += math.prod(factors, start=composed(poly, images))
    for prime, power in value.below.items():
        found *= composed(prime, images) ** -power
    return found


def limit(value, images):
    """The same, but a removable singularity in one variable is removed."""
    images = {name: image for name, image in images.items() if name in value.letters}
    if len(images) != 1 or all(composed(prime, images) for prime in value.below):
        return substitute(value, images)
    ((name, image),) = images.items()
    terms = series(substitute(value, {name: image + variable(SPARE)}), SPARE, 0)
    if min(terms, default=0) < 0:
        raise ZeroDivisionError("it has a pole")
    return terms.get(0, ZERO)


def derivative(value, name):
    t, found = RING.gens[VARIABLES.index(name)], ZERO
    for roots, poly in value.above.items():
        powers = [(p, Fraction(1, 2)) for p in roots] + [(p, -k) for p, k in value.below.items()]
        slope = total(function(p.diff(t)) * k / p for p, k in powers if p.diff(t))
        found += Function({roots: poly.diff(t)}, value.below)
        found += Function({roots: poly}, value.below) * slope
    return found


def deflate(value, name, period):
    """A function of t**period, written with t in place of that. None if it is no such function."""
    parts = [(math.prod(roots, start=RING.one), poly) for roots, poly in value.above.items()]
    below, t = expanded(value.below), variable(name)
    if any(k % period for poly in (below, *sum(parts, ())) for k in by_power(poly, name)):
        return None

    def short(poly):
        return total(t ** (k // period) * c for k, c in by_power(poly, name).items())

    return total(short(poly) * square_root(short(inside)) for inside, poly in parts) / short(below)


def roots_of(poly, name):
    """The roots of a polynomial of degree 1 or 2."""
    parts = by_power(poly, name)
    require(max(parts) <= 2, "a polynomial has no roots in square roots")
    c, b, a = (function(parts.get(power, RING.zero)) for power in range(3))
    if not a:
        return [-c / b]
    return [(sign * square_root(b * b - 4 * a * c) - b) / (2 * a) for sign in (1, -1)]


# 2. Series
# An expansion in one variable takes all others as constants.


def series_product(a, b, last):
    found = {}
    for (i, x), (j, y) in itertools.product(a.items(), b.items()):
        if i + j <= last:
            found[i + j] = found.get(i + j, ZERO) + x * y
    return found


@cache
def series_power(poly, exponent, name, last):
    """By the recurrence that P·(P^e)' = e·P'·P^e gives."""
    parts = {power: function(c) for power, c in by_power(poly, name).items()}
    require(0 in parts, "it has no expansion in whole powers")
    terms = [parts[0] ** exponent]
    for n in range(1, last + 1):
        steps = [(k, c) for k, c in parts.items() if 0 < k <= n]
        earlier = (c * (k * exponent + k - n) * terms[n - k] for k, c in steps)
        terms.append(total(earlier) / parts[0] / n)
    return {n: c for n, c in enumerate(terms) if c}


@cache
def series(value, name, last):
    """The coefficients that are not 0, up to that of t**last, by their exponents."""
    t = variable(name).polynomial
    shift = value.below.get(t, 0)
    reach, found = last + shift, {}
    if reach < 0:
        return {}
    for roots, poly in value.above.items():
        terms = {k: function(c) for k, c in by_power(poly, name).items() if k <= reach}
        for prime in roots:
            terms = series_product(terms, series_power(prime, Fraction(1, 2), name, reach), reach)
        found |= {k: found.get(k, ZERO) + c for k, c in terms.items()}
    for prime, power in value.below.items():
        if prime != t:
            found = series_product(found, series_power(prime, -power, name, reach), reach)
    return {k - shift: c for k, c in found.items() if c}


def series_coefficient(value, name, power):
    return series(value, name, power).get(power, ZERO)


@cache
def valuation(value, name):
    require(value, "0 has no valuation")
    last = -value.below.get(variable(name).polynomial, 0)
    while not series(value, name, last):
        last += 1
    return last


def falling_binomial(top, bottom):
    factors = ((top - k) / (k + 1) for k in range(bottom))
    return math.prod(factors, start=ONE) if bottom >= 0 else ZERO


# 3. Signs and cases
# Each answer holds for all values of the counters. A question with no such answer raises Split.


class Split(Exception):
    """Its arguments are substitutions for the counters. Together they reach every point."""


class Cut(Exception):
    """The terms of a sum follow one rule before this position, and another from there on."""


def first_and_rest(counter):
    return Split({counter: ZERO}, {counter: variable(counter) + 1})


@cache
def linear(form):
    """The slopes and the constant of a form that is linear in the counters."""
    require(not form.below, "a form is not linear in the indices")
    slopes = {name: derivative(form, name).fraction for name in form.counters}
    return slopes, substitute(form, dict.fromkeys(slopes, ZERO)).fraction


def floor(form):
    slopes, constant = linear(form)
    for name, slope in slopes.items():
        if (modulus := slope.denominator) > 1:
            raise Split(*({name: variable(name) * modulus + r} for r in range(modulus)))
    return form - constant % 1


def whole(form):
    require(floor(form) == form, "a subscript or a bound is not a whole number")
    return form


def surely_nonnegative(form):
    slopes, constant = linear(form)
    return constant >= 0 and all(slope > 0 for slope in slopes.values())


def nonnegative(form, length=None):
    """True if the form is at least 0 everywhere, and False if it is so nowhere.

    With a length, which is at least 1, the counter K1 stays below that.
    """
    slopes, constant = linear(form)
    if length is not None and K1 in slopes:
        first = substitute(form, {K1: ZERO})
        begins = nonnegative(first)
        if begins == (slopes[K1] > 0) or begins == nonnegative(substitute(form, {K1: length - 1})):
            return begins
        crossing = -first / slopes[K1]
        raise Cut(-floor(-crossing) if slopes[K1] > 0 else floor(crossing) + 1)
    rising = [(slope, name) for name, slope in slopes.items() if slope > 0]
    falling = [(-slope, name) for name, slope in slopes.items() if slope < 0]
    if rising and falling:
        # Either x >= y or y > x. As in Euclid's algorithm, the slopes shrink in both cases.
        (_, x), (_, y) = max(rising), max(falling)
        both = variable(x) + variable(y)
        raise Split({x: both}, {y: both + 1})
    if (rising and constant < 0) or (falling and constant >= 0):
        raise first_and_rest(next(iter(slopes)))
    return constant >= 0


def is_zero(form, length=None):
    slopes, constant = linear(form)
    # As 2·k - 1 does, a form may pass over 0.
    scale = math.lcm(*(slope.denominator for slope in slopes.values()))
    step = math.gcd(*(int(slope * scale) for slope in slopes.values())) or 1
    return not constant * scale % step and nonnegative(form, length) and nonnegative(-form, length)


def require_nonzero(value, length=None):
    """Where it vanishes, so does a prime of its norm, which is the denominator of its inverse."""
    for prime in value.inverse.below:
        counters = function(prime).counters
        others = sorted(letters_in(prime) - set(counters))
        is_definite = RING.zero_monom in prime and all(c > 0 for c in prime.values())
        if not counters or is_definite:
            continue
        if others:
            # One coefficient that is not 0 is enough.
            parts = map(function, by_power(prime, others[0]).values())
            require_nonzero(min(parts, key=lambda c: (len(c.counters), len(c.polynomial))), length)
        elif prime.is_linear:
            require(not is_zero(function(prime), length), "a denominator may vanish")
        elif len(counters) > 1:
            raise first_and_rest(counters[0])


def in_each_case(cone, check):
    """Run a check on a cone, which is split as often as the check asks."""
    pending = [cone]
    for _ in range(5000):
        if not pending:
            return
        cone = pending.pop()
        try:
            check(cone)
        except Split as split:
            pending += ({i: substitute(f, case) for i, f in cone.items()} for case in split.args)
    raise Unproved("it needs too many cases")


@cache
def left_inverse(forms):
    counters = total(form * form for form in forms).counters
    rows = [[linear(form)[0].get(name, 0) for name in counters] for form in forms]
    solver = sympy.Matrix(rows).pinv().tolist() if counters else []
    return {n: [Fraction(c.p, c.q) for c in row] for n, row in zip(counters, solver, strict=True)}


def contains(cell, cone):
    """Whether some values of the cell's counters give each point of the cone."""
    gaps = [cone[index] - linear(form)[1] for index, form in cell.items()]
    solver = left_inverse(tuple(cell.values()))
    values = {name: total(map(Function.__mul__, gaps, row)) for name, row in solver.items()}
    errors = [substitute(form, values) - cone[index] for index, form in cell.items()]
    conditions = [*values.values(), *errors, *(-error for error in errors)]
    if any(surely_nonnegative(-form) and linear(form)[1] for form in conditions):
        return False
    return all(map(nonnegative, conditions)) and all(floor(v) == v for v in values.values())


def require_cover(cells, cone, bounds=lambda cone: []):
    """Each point of the cone at which no bound is negative lies in one of the cells."""

    def check(part):
        if not all(map(nonnegative, bounds(part))):
            return
        doubts = []
        for cell in cells:
            try:
                if contains(cell, part):
                    return
            except Split as split:
                doubts.append(split)
        raise doubts[0] if doubts else Unproved("the cases do not cover the range")

    in_each_case(cone, check)


# 4. Values that depend on counters
# A value is a list of terms. The empty list is 0.


@dataclass(frozen=True)
class Term:
    """coefficient * product of base**counter * product of form!**exponent.

    The residues at 0 in the first few dummies are taken of it, in their order. With a length, it
    is summed over K1 = 0, ..., length - 1. Wherever it is used, no denominator is 0 and no form is
    negative. No base holds a counter, and no two forms differ by a number.
    """

    coefficient: Function
    bases: dict = field(default_factory=dict)
    residues: int = 0
    factorials: dict = field(default_factory=dict)
    length: Function | None = None

    @property
    def parts(self):
        return [self.coefficient, *self.bases.values()]

    @property
    def dummies(self):
        return DUMMIES[: self.residues]

    def mapped(self, change):
        bases = {counter: change(base) for counter, base in self.bases.items()}
        require(all(bases.values()), "the base of a power becomes 0")
        kept = {counter: base for counter, base in bases.items() if base != 1}
        return replace(self, coefficient=change(self.coefficient), bases=kept)

    def renamed(self, old, new):
        images = {a: variable(b) for a, b in zip(old, new, strict=False) if a != b}
        require(len(old) <= len(new), "it has too many residues")
        return self.mapped(lambda part: substitute(part, images))

    def scaled(self, scale):
        return replace(self, coefficient=self.coefficient * scale)

    def __mul__(self, other):
        require(self.length is None or other.length is None, "it multiplies two sums")
        other = other.renamed(other.dummies, DUMMIES[self.residues :])
        bases = self.bases | {c: b * self.bases.get(c, ONE) for c, b in other.bases.items()}
        coefficient, factorials = self.coefficient * other.coefficient, dict(self.factorials)
        for form, exponent in other.factorials.items():
            kin = next((f for f in factorials if not (f - form).letters), form)
            coefficient *= factorial_ratio(form, kin) ** exponent
            factorials[kin] = factorials.get(kin, 0) + exponent
        return Term(
            coefficient,
            {counter: base for counter, base in bases.items() if base != 1},
            self.residues + other.residues,
            {form: exponent for form, exponent in factorials.items() if exponent},
            other.length if self.length is None else self.length,
        )

    def at(self, images):
        """With whole forms in place of counters."""
        found = Term(substitute(self.coefficient, images))
        for counter, base in self.bases.items():
            found *= power_term(base, images.get(counter, variable(counter)))
        for form, exponent in self.factorials.items():
            found *= factorial_term(substitute(form, images), exponent)
        length = None if self.length is None else substitute(self.length, images)
        return replace(found, residues=self.residues, length=length)

    def over(self, other):
        """The coefficient that would make the other term into this one, if there is one."""
        if (self.bases, self.residues) != (other.bases, other.residues):
            return None
        inverse = Term(ONE, factorials={form: -k for form, k in other.factorials.items()})
        ratio = inverse * Term(self.coefficient, factorials=self.factorials)
        return None if ratio.factorials else ratio.coefficient

    def members(self, first, count):
        """Some consecutive terms of a sum."""
        return [replace(self, length=None).at({K1: first + k}) for k in range(count)]


def factorial_ratio(top, bottom):
    """top!/bottom!, where the two differ by a number."""
    if (gap := (top - bottom).integer) < 0:
        return factorial_ratio(bottom, top).inverse
    return math.prod((top - k for k in range(gap)), start=ONE)


def factorial_term(form, exponent=1):
    if form.counters:
        return Term(ONE, factorials={form: exponent})
    return Term(function(math.factorial(form.integer)) ** exponent)


def power_term(base, exponent):
    slopes, constant = linear(exponent)
    require(not slopes or (base and not base.counters), "a base is 0, or depends on an index")
    bases = {counter: base**slope for counter, slope in slopes.items()}
    return Term(base**constant, {counter: b for counter, b in bases.items() if b != 1})


def gather(terms):
    """Merge like terms. Of two sums whose lengths differ by a number, the longer sheds its end."""
    merged, pending = [], list(terms)[::-1]
    while pending:
        term = pending.pop()
        if term.length is not None and not term.length.counters:
            pending += term.members(ZERO, term.length.integer)
            continue
        for place, other in enumerate(merged):
            excess = (term.length or ZERO) - (other.length or ZERO)
            if excess.letters or (coefficient := term.over(other)) is None:
                continue
            longer, shorter = (term, other) if excess.integer >= 0 else (other, term)
            pending += longer.members(shorter.length, abs(excess.integer))
            coefficient += other.coefficient
            merged[place] = replace(other, coefficient=coefficient, length=shorter.length)
            break
        else:
            merged.append(term)
    return [term for term in merged if term.coefficient]


def scaled(terms, scale):
    return gather(term.scaled(scale) for term in terms)


def product(*values):
    found = [Term(ONE)]
    for value in values:
        found = gather(a * b for a in found for b in value)
    return found


def moved(terms, images):
    return gather(term.at(images) for term in terms)


def plain(terms):
    """The algebraic function that a value is."""
    require(all(term == Term(term.coefficient) for term in terms), "a plain function is needed")
    return total(term.coefficient for term in terms)


def constant(value):
    return [Term(function(value))] if value else []


def reciprocal(terms, length):
    if not terms:
        raise ZeroDivisionError("a denominator is 0")
    term, *others = terms
    require(not others and not term.residues and term.length is None, "it divides by a sum")
    require_nonzero(term.coefficient, length)
    factorials = {form: -exponent for form, exponent in term.factorials.items()}
    return [replace(term.mapped(lambda part: part.inverse), factorials=factorials)]


# 5. Coefficients as residues (Egorychev, 1984): [t^n] f is the residue of f/t^(n+1).


def coefficient_of(terms, name, position):
    shifted = product(terms, [power_term(variable(name), -whole(position) - 1)])
    return gather(found for term in shifted for found in residues_of(term, [name]))


def residues_of(term, names):
    """Take the residues in these variables in turn, in closed form as long as there is one."""
    require(not term.factorials and term.length is None, "it takes a coefficient of a factorial")
    if not names:
        return [term]
    for prime in map(function, (*term.coefficient.below, *term.coefficient.roots)):
        is_fixed = not prime.counters or prime.letters.isdisjoint(names)
        require(is_fixed, "the place of a singularity depends on an index")
    closed = None if term.residues else closed_residue(term, names[0])
    if closed is not None:
        return [found for part in closed for found in residues_of(part, names[1:])]
    renamed = term.renamed(names, DUMMIES[term.residues :])
    return [replace(renamed, residues=term.residues + len(names))]


def closed_residue(term, name):
    """It has a closed form if each base is a power of the variable, times a constant."""
    value, position, outside = term.coefficient, -ONE, Term(ONE)
    for counter, base in term.bases.items():
        order = valuation(base, name)
        rest = base / variable(name) ** order
        if name in rest.letters:
            return None
        position -= order * variable(counter)
        outside *= power_term(rest, variable(counter))
    slopes = linear(position)[0].values()
    if not slopes:
        return scaled([outside], series_coefficient(value, name, -1))
    if max(slopes) < 0:
        return None if nonnegative(position - valuation(value, name)) else []
    if min(slopes) < 0 or (poles := poles_of(value, name)) is None:
        return None
    # Past its degree, all the residues of the rational function value/t^(position+1) add up to 0.
    require(nonnegative(position - degree(value, name) - 1), "the position is too low")
    found = []
    for pole, weights in poles:
        weight = total(c * falling_binomial(-position - 1, k) for k, c in enumerate(weights))
        found.append(power_term(pole, -position).scaled(-weight) * outside)
    return gather(found)


def degree(value, name):
    above = max(max(by_power(poly, name)) for poly in value.above.values())
    return above - sum(k * max(by_power(prime, name)) for prime, k in value.below.items())


@cache
def poles_of(value, name):
    """Each pole p but 0, with the coefficients of 1/s, 1/s², ... at t = p(1+s), or else None."""
    if any(name in letters_in(prime) for prime in value.roots):
        return None
    found = []
    for prime, repeats in value.below.items():
        if name not in letters_in(prime) or function(prime) == variable(name):
            continue
        try:
            poles = roots_of(prime, name)
        except Unproved:
            return None
        for pole in poles:
            near = series(substitute(value, {name: pole * (1 + variable(SPARE))}), SPARE, -1)
            found.append((pole, [near.get(-1 - k, ZERO) for k in range(repeats)]))
    return found


def into_series(value, name, image):
    """Put something small into a series. Each root that is not 0 at 0 stays on its branch."""
    require(variable(name).polynomial not in value.roots, "a root may change its branch")
    return substitute(value, {name: image})


def changed_variable(term, image):
    """A residue stays the same under T1 -> image(T1), if that has a simple zero at 0."""
    require(not image.counters and valuation(image, T1) == 1, "a change cannot be undone at 0")
    return term.mapped(lambda part: into_series(part, T1, image)).scaled(derivative(image, T1))


def deflated(term):
    """The residue of f(T1^d)/T1 is that of f(T1)/T1."""
    period = math.gcd(*(valuation(base, T1) for base in term.bases.values()))
    raised = term.scaled(variable(T1))
    if period < 2 or any(deflate(part, T1, period) is None for part in raised.parts):
        return term
    return raised.mapped(lambda part: deflate(part, T1, period)).scaled(variable(T1).inverse)


def require_residues_cancel(terms, changes):
    """`changes` has the bases of some single residues, each with a new variable for it."""
    singles = [deflated(term) for term in terms if term.residues == 1]
    for place, term in enumerate(singles):
        for bases, image in changes:
            if term.bases == bases:
                singles[place] = changed_variable(term, image)
    found = [term for term in terms if term.residues != 1]
    for term in gather(singles):
        found += residues_of(replace(term, residues=0), [T1])
    require(not gather(found), "the terms do not cancel")


# 6. Geometric sums, also under residues


def is_small(value):
    """Whether its powers can be summed, as numbers or as a formal series."""
    if not value.letters:
        parts = [(math.prod(p.LC for p in roots), c.as_expr()) for roots, c in value.above.items()]
        return abs(sum(c * sympy.sqrt(inside) for inside, c in parts)) < 1
    return any(valuation(value, name) > 0 for name in value.letters - {PI})


def tail(term, k, start):
    """S(start), where S(k) - S(k+1) is the term. For a small base, it is the sum from there on."""
    base, weight, found = term.bases.get(k, ONE), term.coefficient, ZERO
    is_polynomial = not any(k in letters_in(prime) for prime in (*weight.below, *weight.roots))
    require(is_polynomial and not term.factorials, "a sum is not geometric")
    for r in range(degree(weight, k) + 1):
        if base == 1:
            found -= substitute(weight, {k: ZERO}) * falling_binomial(start, r + 1)
        else:
            found += substitute(weight, {k: start}) * base**r * (ONE - base) ** (-r - 1)
        weight = substitute(weight, {k: variable(k) + 1}) - weight
    return replace(term, coefficient=found) * power_term(base, start - variable(k))


def geometric_sum(term, k, count):
    """The sum over k = 0, ..., count - 1, or over all k if the count is None."""
    if count is None:
        if term.residues:
            return sum_under_residue(term, k)
        require(is_small(term.bases.get(k, ONE)), "a sum does not converge")
        return [tail(term, k, ZERO)]
    # A convolution may stop a few terms short of the place from which all terms are 0.
    short = next((j for j in range(4) if is_zero_from(term, k, count + j)), None)
    if short is not None:
        try:
            missing = [part for j in range(short) for part in member(term, k, count + j)]
            return sum_under_residue(term, k) + scaled(missing, -1)
        except Unproved:
            pass
    return [tail(term, k, ZERO), tail(term, k, count).scaled(-1)]


def member(term, k, value):
    integrand, dummies = replace(term.at({k: value}), residues=0), term.dummies
    if all(is_separate(term, name) for name in dummies):
        dummies.sort(key=lambda name: any(name in b.letters for b in integrand.bases.values()))
    return residues_of(integrand, dummies) if integrand.coefficient else []


def growth_of(measure, term, name):
    """A bound on the valuation or on the degree of a term, as a form."""
    slopes = (measure(base, name) * variable(counter) for counter, base in term.bases.items())
    return total(slopes) + measure(term.coefficient, name)


def is_laurent_polynomial(term, name):
    if any(part.roots for part in term.parts):
        return False
    exponents = {}
    for part, count in zip(term.parts, [ONE, *map(variable, term.bases)], strict=True):
        powers = part.inverse.below | {prime: -k for prime, k in part.below.items()}
        exponents |= {p: exponents.get(p, ZERO) + k * count for p, k in powers.items()}
    exponents.pop(variable(name).polynomial, None)
    return all(surely_nonnegative(k) for p, k in exponents.items() if name in letters_in(p))


def is_separate(term, name):
    """Whether the residue in one dummy may be taken before or after the others alike."""
    primes = [prime for part in term.parts for prime in (*part.below, *part.roots)]
    primes += [prime for base in term.bases.values() for prime in base.inverse.below]
    spans = (letters_in(prime).intersection(term.dummies) for prime in primes)
    return not any(name in span and len(span) > 1 for span in spans)


def is_zero_from(term, k, start):
    """Whether some residue is 0 for all k >= start, by the least or the greatest power."""
    later = {k: start + variable(k)}
    for name in (name for name in term.dummies if is_separate(term, name)):
        if surely_nonnegative(substitute(growth_of(valuation, term, name), later)):
            return True
        if is_laurent_polynomial(term, name):
            highest = substitute(growth_of(degree, term, name), later)
            if surely_nonnegative(-highest - 2):
                return True
    return False


def sum_under_residue(term, k):
    """The sum of Res c·B^k is -c/B' at the small root of B = 1, if B has a simple pole and c has
    no worse. For B = Y/t this says that the sum of Y^k [t^k] A(t) is A(Y)."""
    base = term.bases.get(k, ONE)
    for name in term.dummies:
        if base.roots or valuation(base, name) != -1 or not is_separate(term, name):
            continue
        rest = replace(term, residues=0) * power_term(base, -variable(k))
        if name not in (base * variable(name)).letters:
            rest = as_series(rest, k, name)
        if not rest.coefficient:
            return []
        order = growth_of(valuation, rest, name)
        if k in rest.coefficient.letters or not surely_nonnegative(order + 1):
            continue
        if (root := small_root(base, name, rest)) is not None:
            found = Term(into_series(-rest.coefficient / derivative(base, name), name, root))
            for counter, other in rest.bases.items():
                found *= power_term(into_series(other, name, root), variable(counter))
            others = [dummy for dummy in term.dummies if dummy != name]
            return residues_of(found, others) if found.coefficient else []
    raise Unproved("a sum of coefficients has no closed form")


def as_series(term, k, name):
    """A term free of k, and with no power below 1/t, that has the same residue over t^k.

    A factor k becomes a derivative, since k·[t^k] A = [t^k] t·A'.
    """
    t, c, found = variable(name), term.coefficient, ZERO
    if any(k in letters_in(prime) for prime in (*c.below, *c.roots)):
        return term
    slope = total(variable(i) * derivative(base, name) / base for i, base in term.bases.items())
    for power in range(degree(c, k), -1, -1):
        found = derivative(t * found, name) + t * found * slope + series_coefficient(c, k, power)
    if not slope:
        found -= total(low * t**power for power, low in series(found, name, -2).items())
    return replace(term, coefficient=found)


def small_root(base, name, rest):
    scale = base * variable(name)
    leading = substitute(scale, {name: ZERO})
    if scale == leading and is_laurent_polynomial(rest, name):
        return leading
    # The sum must converge through a variable that the function being expanded does not share.
    parts = (*rest.parts, scale / leading)
    primes = (p for part in parts for p in (*part.below, *part.roots, *part.inverse.below))
    shared = {PI}.union(*(span for span in map(letters_in, primes) if name in span))
    drivers = [v for v in sorted(leading.letters - shared) if valuation(leading, v) > 0]
    equation = (ONE - base).polynomial
    if not drivers or max(by_power(equation, name)) > 2:
        return None
    small = [root for root in roots_of(equation, name) if root and valuation(root, drivers[0]) > 0]
    return small[0] if len(small) == 1 else None


# 7. Creative telescoping (Petkovšek, Wilf and Zeilberger, "A = B", 1996)


def factorial_binomial(top, bottom, length):
    """top·(top-1)···(top-bottom+1)/bottom!, and 0 for a negative bottom."""
    if not nonnegative(whole(bottom), length):
        return []
    if not bottom.counters and (bottom.integer <= 8 or not top.counters):
        return constant(falling_binomial(top, bottom.integer))
    if nonnegative(whole(top) - bottom, length):
        found = factorial_term(top) * factorial_term(top - bottom, -1)
    elif nonnegative(top, length):
        return []
    else:
        found = factorial_term(bottom - top - 1) * factorial_term(-top - 1, -1)
        found *= power_term(-ONE, bottom)
    return [found * factorial_term(bottom, -1)]


def require_induction(terms, n, coefficients, ratio, cone):
    """The terms add up to 0. One of them may be a sum over F(n, K1), for which

        the sum of coefficients[i]·F(n+i, K1) is G(n, K1+1) - G(n, K1), with G = ratio·F.

    Then that operator must take the terms to 0, and they must be 0 where it gives no next value.
    """
    if not (terms := moved(terms, cone)):
        return
    sums = [term for term in terms if term.length is not None]
    require(sums, "the terms do not cancel")
    coefficients, ratio = [substitute(c, cone) for c in coefficients], substitute(ratio, cone)
    order, leading, step = len(coefficients) - 1, coefficients[-1], variable(n)
    require(not any(K1 in c.letters or c.below for c in coefficients), "a recurrence is malformed")
    starts = set(range(order))
    for prime in map(function, leading.inverse.below):
        if prime.letters == {n} and prime.polynomial.is_linear:
            root = roots_of(prime.polynomial, n)[0].fraction
            starts |= {int(root) + order} if root >= 0 and root.denominator == 1 else set()
        else:
            require_nonzero(prime)
    for start in starts:
        require(not moved(terms, {n: function(start)}), "a starting value is not 0")
    shifts = (scaled(moved(terms, {n: step + i}), c) for i, c in enumerate(coefficients))
    image = gather(itertools.chain(*shifts))
    found = [term for term in image if term.length is None]
    for term in (term for term in image if term.length is not None):
        found += telescoped(term, replace(sums[0], length=None).scaled(ratio))
    require(not gather(found), "the boundary terms do not cancel")


def telescoped(term, certificate):
    """A sum, in plain terms. Near its ends they are added one by one, to keep off the poles."""
    summand = replace(term, length=None)
    difference = [certificate.at({K1: variable(K1) + 1}), *scaled([certificate, summand], -1)]
    require(not gather(difference), "the certificate of a sum is wrong")
    # With the factorials of the summand, it has a value wherever its coefficient has.
    certificate = replace(summand, coefficient=certificate.over(summand))
    poles = function(expanded(certificate.coefficient.below))
    for margin in range(20):
        inner = term.length - 2 * margin
        require(nonnegative(inner - 1), "a sum is too short")
        try:
            require_nonzero(substitute(poles, {K1: variable(K1) + margin}), inner)
        except Cut:
            continue
        last = term.length - margin - 1
        ends = [certificate.at({K1: last}), certificate.at({K1: function(margin)}).scaled(-1)]
        return [*term.members(ZERO, margin), *ends, *term.members(last, margin + 1)]
    raise Unproved("the certificate of a sum has a pole inside its range")


# 8. Formulas
# A formula is a tree. Its kind is the name of the method of Reader that gives its value.


class Formula:
    def __init__(self, kind, *parts):
        self.kind, self.parts = kind, parts

    def __add__(self, other):
        return Formula("add", *(self.parts if self.kind == "add" else [self]), other)

    def __mul__(self, other):
        return Formula("multiply", self, other)

    def __neg__(self):
        return -1 * self

    def __sub__(self, other):
        return self + -other

    def __truediv__(self, other):
        return self * Formula("power", other, -1)

    def __pow__(self, other):
        return Formula("power", self, other)

    __radd__, __rsub__, __rmul__, __rtruediv__, __rpow__ = (
        lambda self, other, operation=operation: operation(number(other), self)
        for operation in (__add__, __sub__, __mul__, __truediv__, __pow__)
    )


letter, number = partial(Formula, "letter"), partial(Formula, "read")
named, Floor = partial(Formula, "named"), partial(Formula, "floor")
Binomial, Factorial = partial(Formula, "binomial"), partial(Formula, "factorial")
Sum, Product = partial(Formula, "sum"), partial(Formula, "product")
Coefficient, Derivative = partial(Formula, "coefficient"), partial(Formula, "derivative")
At, Rewritten = partial(Formula, "at"), partial(Formula, "rewritten")
Iverson = partial(Formula, "iverson")
k1, n1, n2, n3, n4, t1 = map(letter, [K1, *CASE_COUNTERS, T1])
NAME, infinity = {}, None


def sqrt(radicand):
    return radicand ** (number(1) / 2)


def abbreviation(indices, body):
    return lambda *subscripts: named(body, dict(zip(indices, subscripts, strict=True)))


def name_of(formula):
    require(formula.kind == "letter", "a variable is needed")
    return formula.parts[0]


@dataclass(frozen=True)
class Members:
    """Member first + i is the coefficient of t^i in `above`, and first - i is that in `below`."""

    t: Formula
    above: Formula
    below: Formula | None = None
    first: int = 0

    def __call__(self, index):
        return Formula("member", self, index)


@dataclass(frozen=True)
class Reader:
    """It gives a formula its value, where `bound` gives a form to each index letter.

    With `by_factorials`, binomial coefficients become factorials, and sums are left open. Else
    they become residues, and sums get closed forms. `length` is that of the open sum that we are
    in, and `depth` counts the sums that we are in.
    """

    bound: dict = field(default_factory=dict)
    by_factorials: bool = False
    length: Function | None = None
    depth: int = 0

    def read(self, formula):
        if isinstance(formula, int):
            return constant(formula)
        return getattr(self, formula.kind)(*formula.parts)

    def plain(self, formula):
        return plain(self.read(formula))

    def where(self, index, value, **changes):
        return replace(self, bound=self.bound | {name_of(index): value}, **changes)

    def letter(self, name):
        return constant(self.bound[name] if name in self.bound else variable(name))

    def named(self, body, subscripts=None):
        """The indices of the claim mean nothing inside a name."""
        if not subscripts:
            return closed_value(body)
        bound = {name_of(index): self.plain(value) for index, value in subscripts.items()}
        return replace(self, bound=bound).read(body)

    def member(self, family, index):
        position = whole(self.plain(index)) - family.first
        if nonnegative(position):
            return coefficient_of(closed_value(family.above), name_of(family.t), position)
        if family.below is None:
            raise ZeroDivisionError("a sequence is used before its start")
        return coefficient_of(closed_value(family.below), name_of(family.t), -position)

    def add(self, *terms):
        return gather(term for part in terms for term in self.read(part))

    def multiply(self, *factors):
        return product(*map(self.read, factors))

    def power(self, base, exponent):
        base, exponent = self.read(base), self.plain(exponent)
        if not exponent.counters:
            if exponent.fraction < 0:
                base, exponent = reciprocal(base, self.length), -exponent
            if exponent.fraction.denominator == 1:
                return product(*[base] * exponent.integer)
        if not base and exponent.counters:
            if not nonnegative(exponent, self.length):
                raise ZeroDivisionError("a denominator is 0")
            return constant(int(is_zero(exponent, self.length)))
        return gather([power_term(plain(base), exponent)])

    def floor(self, argument):
        return constant(floor(self.plain(argument)))

    def iverson(self, left, sign, right):
        gap = whole(self.plain(left) - self.plain(right))
        if sign in ("=", "!="):
            return constant(int(is_zero(gap, self.length) == (sign == "=")))
        form = {">=": gap, ">": gap - 1, "<=": -gap, "<": -gap - 1}[sign]
        return constant(int(nonnegative(form, self.length)))

    def factorial(self, operand):
        if not nonnegative(form := whole(self.plain(operand)), self.length):
            raise ZeroDivisionError("the factorial of a negative number")
        return [factorial_term(form)]

    def binomial(self, top, bottom, *weights):
        """[t^bottom] (1+t)^top, or with the weights in place of 1, 1."""
        top, bottom, t = self.plain(top), self.plain(bottom), variable(SPARE)
        if not weights and self.by_factorials:
            return factorial_binomial(top, bottom, self.length)
        if not weights and not bottom.counters:
            return constant(falling_binomial(top, bottom.integer))
        base = total(self.plain(weight) * t**k for k, weight in enumerate(weights or (1, 1)))
        return coefficient_of([power_term(base, top)], SPARE, bottom)

    def coefficient(self, operand, t, position):
        return coefficient_of(self.read(operand), name_of(t), self.plain(position))

    def derivative(self, operand, t):
        return constant(derivative(self.plain(operand), name_of(t)))

    def at(self, operand, images):
        terms = self.read(operand)
        images = {name_of(t): self.plain(image) for t, image in images.items()}
        parts = [*images.values(), *(part for term in terms for part in term.parts)]
        require(all(x.letters.isdisjoint(COUNTERS + DUMMIES) for x in parts), "it has an index")
        return gather(term.mapped(lambda part: limit(part, images)) for term in terms)

    def rewritten(self, operand, t, period, image):
        """A function of t**period, with the image in place of that power."""

        def rewrite(part):
            short = deflate(part, name_of(t), period)
            require(short is not None, "it is no function of the power that is replaced")
            return into_series(short, name_of(t), self.plain(image))

        return gather(term.mapped(rewrite) for term in self.read(operand))

    def product(self, factor, index, first, last):
        steps = range(self.plain(first).integer, self.plain(last).integer + 1)
        return product(*(self.where(index, function(k)).read(factor) for k in steps))

    def sum(self, term, index, first, last):
        first = whole(self.plain(first))
        count = None if last is infinity else whole(self.plain(last)) - first + 1
        return gather(self.stretch(term, index, first, count))

    def stretch(self, term, index, first, count):
        """The sum of `count` terms from `first` on, or of all those terms."""
        if count is not None and not count.counters:
            readers = (self.where(index, first + k) for k in range(count.integer))
            return [found for reader in readers for found in reader.read(term)]
        if count is not None and not nonnegative(count - int(self.by_factorials)):
            return []
        k = SUM_COUNTERS[self.depth]
        length = count if self.by_factorials else None
        inner = self.where(index, first + variable(k), depth=self.depth + 1, length=length)
        try:
            terms = inner.read(term)
            if length is None:
                return [found for part in terms for found in geometric_sum(part, k, count)]
            require(k == K1, "it has a sum of sums")
            return [replace(part, length=length) for part in terms]
        except Cut as cut:
            (head,) = cut.args
        except Split as split:
            if not any(k in case for case in split.args):
                raise
            require(split.args == first_and_rest(k).args, "a sum follows no one rule")
            if count is not None and not nonnegative(count - 1):
                return []
            head = ONE
        later = self.stretch(term, index, first + head, None if count is None else count - head)
        return self.stretch(term, index, first, head) + later


@cache
def closed_value(formula):
    return Reader().read(formula)


def value_of(formula):
    return plain(closed_value(formula))


# 9. The checks of claims. One that fails raises an exception, which says what is wrong.


def identity(left, right):
    require(value_of(left) == value_of(right), "the sides differ")


def first_terms(exact, printed, t, last):
    """The printed terms are those of the exact series, and none is missing up to t**last."""
    name, terms = name_of(t), value_of(printed)
    require(not terms or degree(terms, name) <= last, "a printed term lies past the last")
    require(not series(value_of(exact) - terms, name, last), "a term differs")


def counterexample(left, right, monomial, values, at=None, bounds=(), printed_up_to=None):
    """At these indices the sides have these coefficients of the monomial, which differ."""
    if printed_up_to:
        (t, power), (printed, last) = monomial[0], printed_up_to
        require(name_of(t) == name_of(printed) and power <= last, "that term is not printed")
    reader = Reader(forms_of(at or {}))
    require(all(reader.plain(b).fraction >= 0 for b in bounds), "the case lies outside the range")
    sides = [reader.plain(left), reader.plain(right)]
    for t, power in monomial:
        sides = [series_coefficient(side, name_of(t), power) for side in sides]
    require(sides == [value_of(value) for value in values], "the values are not those stated")
    require(sides[0] != sides[1], "the values agree")


@dataclass(frozen=True)
class Case:
    """The indices as forms in the counters, with the evidence that the sides agree there.

    `changes` are as in require_residues_cancel. Each of `recurrences` has a substitution for the
    counters, and the n, the coefficients and the two parts of the ratio for require_induction.
    """

    indices: dict
    changes: tuple = ()
    recurrences: tuple = ()
    is_undefined: bool = False


def forms_of(images):
    return {name_of(index): value_of(form) for index, form in images.items()}


def for_all(left, right, indices, bounds, cases, by_factorials=False):
    """The sides agree at all integers where no bound is negative, but for the undefined cases."""
    names, cells = [name_of(index) for index in indices], [forms_of(c.indices) for c in cases]
    require(all(cell.keys() == set(names) for cell in cells), "a case lacks an index")
    signs = [(variable(n), -variable(n) - 1) for n in CASE_COUNTERS[: len(names)]]
    for orthant in itertools.product(*signs):
        cone = dict(zip(names, orthant, strict=True))
        require_cover(cells, cone, lambda part: map(Reader(part).plain, bounds))
    for cell, case in zip(cells, cases, strict=True):
        in_each_case(cell, partial(require_case, number(left) - right, case, by_factorials))


def require_case(difference, case, by_factorials, cone):
    require(all(whole(f).letters <= {*CASE_COUNTERS} for f in cone.values()), "a bad case")
    try:
        terms = Reader(cone, by_factorials).read(difference)
    except ZeroDivisionError:
        require(case.is_undefined, "a side is undefined")
        return
    require(not case.is_undefined, "the sides are defined where they are said not to be")
    if not case.recurrences:
        require_residues_cancel(terms, [(forms_of(b), value_of(t)) for b, t in case.changes])
        return
    everywhere = {name: variable(name) for form in cone.values() for name in form.counters}
    parts = [everywhere | forms_of(images) for images, *_ in case.recurrences]
    require(all(surely_nonnegative(whole(f)) for p in parts for f in p.values()), "a bad case")
    require_cover(parts, everywhere)
    for part, (_, n, coefficients, top, bottom) in zip(parts, case.recurrences, strict=True):
        operator, ratio = list(map(value_of, coefficients)), value_of(top) / value_of(bottom)
        check = partial(require_induction, moved(terms, part), name_of(n), operator, ratio)
        in_each_case(everywhere, check)


# 10. Singularities and growth (Flajolet and Sedgewick, "Analytic combinatorics", 2009, VI)


def nearest_singularity(value, name):
    """For a function of one variable whose primes are linear."""
    require(value.letters == {name}, "it is no function of one variable")
    primes = [prime for prime in {*value.roots, *value.below} if not prime.is_ground]
    require(all(prime.is_linear for prime in primes), "a singularity may be irrational")
    require(variable(name).polynomial not in value.roots, "it has no expansion at 0")
    zeros = [(roots_of(prime, name)[0].fraction, prime) for prime in primes]
    (zero, prime), *others = sorted((pair for pair in zeros if pair[0]), key=lambda p: abs(p[0]))
    require(not others or abs(others[0][0]) > abs(zero), "two singularities are equally near")
    # Beside a root, a zero of the denominator might be removable.
    require(prime in value.roots or not value.roots, "the nearest candidate may be removable")
    return function(zero)


def singularity(subject, printed, t, period, power, holds):
    """Whether the singularities nearest to 0 of a function of t**period have t**power = printed."""
    short = deflate(value_of(subject), name_of(t), period)
    require(short is not None, "the function lacks that period")
    agrees = value_of(printed) ** period == nearest_singularity(short, name_of(t)) ** power
    require(agrees == holds, "the nearest singularity says otherwise")


def leading_term(formula, n):
    """The constant c, the rate r and the exponent e of a formula that is about c·r^n·n^e."""
    formula = number(formula) if isinstance(formula, int) else formula
    if formula.kind == "multiply":
        (c, r, e), (d, s, f) = (leading_term(part, n) for part in formula.parts)
        return c * d, r * s, e + f
    if formula.kind == "coefficient":
        return leading_coefficient(*formula.parts, n)
    reader = Reader({n: variable(N1)})
    if formula.kind == "power" and not reader.plain(formula.parts[1]).counters:
        (c, r, e), power = leading_term(formula.parts[0], n), value_of(formula.parts[1]).fraction
        return c**power, r**power, e * power
    (term,) = reader.read(formula)
    require(term == Term(term.coefficient, term.bases), "its growth is not known")
    large = substitute(term.coefficient, {N1: variable(SPARE).inverse})
    order = valuation(large, SPARE)
    return series_coefficient(large, SPARE, order), term.bases.get(N1, ONE), -order


def leading_coefficient(operand, t, position, n):
    """By the transfer theorem: [t^n] (1-t)^-e is about n^(e-1)/Γ(e)."""
    slopes, offset = linear(Reader({n: variable(K1)}).plain(position))
    require(not offset and slopes[K1] > 0, "the position is no multiple of the index")
    value = deflate(value_of(operand), name_of(t), function(slopes[K1]).integer)
    require(value is not None, "the function lacks that period")
    radius, s = nearest_singularity(value, name_of(t)), variable(SPARE)
    near = substitute(value, {name_of(t): radius * (ONE - s * s)})
    power = valuation(near, SPARE)
    while (power >= 0 and power % 2 == 0) or not series_coefficient(near, SPARE, power):
        power += 1
    e = sympy.Rational(-power, 2)
    ratio = sympy.gamma(e) / sympy.sqrt(sympy.pi) ** (power % 2)
    gamma = variable(PI) ** Fraction(power % 2, 2) * Fraction(ratio.p, ratio.q)
    return series_coefficient(near, SPARE, power) / gamma, radius.inverse, Fraction(-power, 2) - 1


def same_growth(left, right, n):
    terms = [leading_term(side, name_of(n)) for side in (left, right)]
    require(terms[0] == terms[1], "the leading terms differ")


# 11. Path models


@dataclass(frozen=True, eq=False)
class Model:
    """`steps` has the length, the rise and the weight of each step. A layer holds the paths that
    end in its name. `layers` gives the closed forms that kernelproof found for each, by levels.
    """

    steps: dict
    forbid: tuple
    marks: list
    start: str
    floor: float
    ceiling: float
    layers: dict

    def weight(self, word):
        """The weight of the last step of a word, which is 0 if that step is forbidden."""
        length, _, marker = self.steps[word[-1]]
        marks = [marker, *(mark for pattern, mark in self.marks if word.endswith(pattern))]
        found = math.prod(map(value_of, marks), start=variable("z") ** length)
        return ZERO if word.endswith(self.forbid) else found

    def layer_of(self, word):
        """As much of its end as may become a pattern, and at least its last step."""
        patterns = [*self.forbid, *dict(self.marks)]
        beginnings = [pattern[:k] for pattern in patterns for k in range(1, len(pattern))]
        return max((b for b in beginnings if word.endswith(b)), key=len, default=word[-1:])

    @cached_property
    def moves(self):
        """Each as its source, its target, its rise and its weight."""
        words = [(layer, layer + step) for layer in self.layers for step in self.steps]
        moves = [(a, self.layer_of(w), self.steps[w[-1]][1], self.weight(w)) for a, w in words]
        moves = [move for move in moves if move[-1]]
        reached = {self.layer_of(self.start), *(move[1] for move in moves)}
        require(reached <= self.layers.keys(), "a layer is missing")
        require(all(length > 0 for length, _, _ in self.steps.values()), "a step has no length")
        return moves

    @cached_property
    def kernel(self):
        """The determinant of the level recursions, times a power of u."""
        u, lowest = variable("u"), min(0, *(rise for _, _, rise, _ in self.moves))
        rows = {a: {b: u**-lowest * int(a == b) for b in self.layers} for a in self.layers}
        for source, target, rise, weight in self.moves:
            rows[target][source] -= weight * u ** (rise - lowest)
        entries = [[entry.polynomial for entry in row.values()] for row in rows.values()]
        return DomainMatrix(entries, (len(rows), len(rows)), RING.to_domain()).det()

    def level_sum(self, last, side):
        """Side 1 has the levels from 0 up, side -1 those from 0 down, and side 0 has all."""
        if not side:
            below = substitute(self.level_sum(last, -1), {"u": variable("u").inverse})
            return self.level_sum(last, 1) + below - self.level(last, 0)
        chosen = [f for layer, f in self.layers.items() if not last or layer.endswith(tuple(last))]
        return total(value_of(f.above if side > 0 else f.below) for f in chosen)

    def level(self, last, level):
        """The paths that end in one of the steps `last`, at this level, or with None anywhere."""
        if level is None:
            return limit(self.level_sum(last, 0), {"u": ONE})
        return series_coefficient(self.level_sum(last, 1 if level >= 0 else -1), "u", abs(level))

    def agrees(self, claimed, counted):
        """A marker that a function lacks is set to 1."""
        weights = [*(step[2] for step in self.steps.values()), *(m for _, m in self.marks)]
        markers = {name for weight in weights for name in value_of(weight).letters}
        counted = substitute(counted, dict.fromkeys(markers - value_of(claimed).letters, ONE))
        require(value_of(claimed) == counted, "it is not what the layers give")

    def solves_recursions(self):
        """The closed forms satisfy the recursions at every level. Each step brings a factor z,
        so the only solution whose powers of z are bounded below is that which counts paths."""

        def check(cone):
            reader, i = Reader(cone), letter("#level")
            level = cone["#level"]
            inside = self.floor == -math.inf or nonnegative(level - self.floor)
            inside = inside and (self.ceiling == math.inf or nonnegative(-level + self.ceiling))
            for layer, members in self.layers.items():
                terms = reader.read(members(i))
                bases = [base for term in terms for base in term.bases.values()]
                is_bounded = all(valuation(base, "z") >= 0 for base in bases)
                require(is_bounded and not any(t.residues for t in terms), "it is no power series")
                for source, target, rise, weight in self.moves:
                    if inside and target == layer:
                        terms += scaled(reader.read(self.layers[source](i - rise)), -weight)
                if inside and layer == self.layer_of(self.start) and is_zero(level):
                    terms += constant(-1)
                require(not gather(terms), "a level recursion fails")

        for level in (variable(N1), -variable(N1) - 1):
            in_each_case({"#level": level}, check)
        for layer in self.layers.values():
            identity(Coefficient(layer.above, layer.t, 0), Coefficient(layer.below, layer.t, 0))

    def counts_short_paths(self, last=8):
        """The closed forms agree with a plain count up to that length. This is no proof."""
        paths, counted = {(self.start, 0): ONE}, {}
        memory = max(map(len, [*self.steps, *self.forbid, *dict(self.marks)]))
        for _ in range(last + 1):
            shorter, paths = paths, {}
            for (word, level), weight in shorter.items():
                if weight and self.floor <= level <= self.ceiling:
                    place = self.layer_of(word), level
                    counted[place] = counted.get(place, ZERO) + weight
                    for step, (_, rise, _) in self.steps.items():
                        end = (word + step)[-memory:], level + rise
                        paths[end] = paths.get(end, ZERO) + weight * self.weight(word + step)
        reach = max(abs(level) for _, level in counted) + 1
        for layer, level in itertools.product(self.layers, range(-reach, reach + 1)):
            gap = value_of(self.layers[layer](level)) - counted.get((layer, level), ZERO)
            require(not series(gap, "z", last), "a count differs")

    def has_kernel_root(self, claimed, is_small, side):
        """It is a root that tends to 0 with z, or one that does not. Seen from side -1, the kernel
        has the inverse roots."""
        root = value_of(claimed)
        require(not composed(self.kernel, {"u": root ** (side or 1)}), "it is no root")
        require((valuation(root, "z") > 0) == is_small, "it is a root of the other size")


def main(checks, taken_as_given, left_out):
    sys.stdout.reconfigure(errors="replace")
    failures = 0
    for label, check in checks:
        try:
            check()
            verdict = "ok"
        except Exception as error:
            verdict = f"FAILED ({type(error).__name__}: {error})"
        failures += verdict != "ok"
        print(f"{label}: {verdict}", flush=True)
    for name in taken_as_given:
        print(f"{name}: taken as given")
    for label, reason in left_out:
        print(f"{label}: left out: {reason}")
    passed = len(checks) - failures
    print(f"{passed} of {len(checks)} checks pass; {len(left_out)} claims are left out")
    return 1 if failures else 0
