# Terms: products of powers, Γ-functions and members of sequences, with their sums.
# Wherever terms are used, each has a value: no denominator is 0, no Γ has a pole, and no subscript
# is too small. So terms that cancel as they are written also cancel at each point.
# `ranges` lists the sums that we are in, the outermost first, each as its counter and its length.

# The variables that stand for q**counter, where a claim has a base q.
POWERS = {name: tuple(name.rsplit("^", 1)) for name in VARIABLES if name[-4:-2] == "^#"}


class Break(Exception):
    """The terms of the sum over this counter follow another rule from this position on."""


def is_nonnegative(form, ranges):
    """True if the form is at least 0 everywhere, and False if it is so nowhere."""
    if not ranges:
        return nonnegative(form)
    *outer, (k, length) = ranges
    if not (slope := linear(form)[0].get(k)):
        return is_nonnegative(form, outer)
    first = substitute(form, {k: ZERO})
    begins = is_nonnegative(first, outer)
    if begins == (slope > 0):
        return begins
    if length is not None and begins == is_nonnegative(substitute(form, {k: length - 1}), outer):
        return begins
    raise Break(k, -floor(first / slope) if slope > 0 else floor(-first / slope) + 1)


def vanishes(form, ranges):
    """True if the form is 0 everywhere, and False if it is so nowhere."""
    slopes, shift = linear(form)
    scale = math.lcm(*(x.denominator for x in (shift, *slopes.values())))
    if slopes and shift * scale % math.gcd(*(int(x * scale) for x in slopes.values())):
        return False
    return is_nonnegative(form, ranges) and is_nonnegative(-form, ranges)


def counters_in(value):
    return {*value.counters, *(POWERS[name][1] for name in value.letters & POWERS.keys())}


def critical_forms(value):
    """Linear forms, one of which is 0 wherever the value is."""
    for prime in map(function, value.inverse.below):
        others, poly = sorted(prime.letters - {*COUNTERS}), prime.polynomial
        if prime.letters & POWERS.keys():
            yield from critical_forms(without_powers(prime))
        elif others:
            # One coefficient that is not 0 is enough.
            parts = map(function, by_power(poly, others[0]).values())
            yield from min((list(critical_forms(part)) for part in parts), key=len)
        elif poly.is_linear:
            yield prime
        else:
            # In one counter, an irreducible polynomial has no whole root.
            is_definite = RING.zero_monom in poly and all(c > 0 for c in poly.values())
            require(is_definite or len(prime.counters) == 1, "a denominator may vanish")


def require_never_zero(value, ranges):
    if any(vanishes(form, ranges) for form in critical_forms(value)):
        raise ZeroDivisionError("a denominator is 0")


@dataclass(frozen=True)
class Shape:
    """The product of base**counter over `bases`, and of member**exponent over `members`.

    A member is a sequence with a tuple of subscripts. With a length, which is at least 1, the
    term of this shape is summed over K1 = 0, ..., length - 1.
    """

    bases: frozenset = frozenset()
    members: frozenset = frozenset()
    length: Function = ZERO

    def __mul__(self, other):
        require(not (self.length and other.length), "it multiplies two sums")
        bases, members = dict(self.bases), dict(self.members)
        bases |= {counter: base * bases.get(counter, ONE) for counter, base in other.bases}
        members |= {member: k + members.get(member, 0) for member, k in other.members}
        return Shape(
            frozenset(pair for pair in bases.items() if pair[1] != ONE),
            frozenset(pair for pair in members.items() if pair[1]),
            self.length or other.length,
        )

    @property
    def counters(self):
        forms = [self.length, *(form for (_, forms), _ in self.members for form in forms)]
        return {*dict(self.bases), *(name for form in forms for name in form.counters)}


class Terms(dict):
    """It maps shapes to their coefficients. With no shape it is 0."""

    def __init__(self, pairs=()):
        for shape, c in pairs:
            self[shape] = self.get(shape, ZERO) + c
        for shape in [shape for shape, c in self.items() if not c]:
            del self[shape]

    def __add__(self, other):
        return added([self, other])

    def __sub__(self, other):
        return self + other * -1

    def __mul__(self, other):
        if not isinstance(other, Terms):
            return Terms((shape, c * other) for shape, c in self.items())
        return Terms((a * b, times(c, d)) for a, c in self.items() for b, d in other.items())

    def __pow__(self, exponent):
        """Whoever takes a negative power knows that the coefficient is never 0."""
        if exponent >= 0:
            return multiplied([self] * exponent)
        if not self:
            raise ZeroDivisionError("a denominator is 0")
        (shape, c), *others = self.items()
        is_unit = all(isinstance(sequence, Factors) for (sequence, _), _ in shape.members)
        require(is_unit and not others and not shape.length, "it divides by what may be 0")
        bases = frozenset((counter, base.inverse) for counter, base in shape.bases)
        inverse = Shape(bases, frozenset((member, -k) for member, k in shape.members))
        return Terms([(inverse, c.inverse)]) ** -exponent

    @property
    def counters(self):
        found = set().union(*(shape.counters | counters_in(c) for shape, c in self.items()))
        return sorted(found)

    @property
    def has_sums(self):
        return any(shape.length for shape in self)

    @property
    def rational(self):
        require(self.keys() <= {Shape()}, "a rational function is needed")
        return self.get(Shape(), ZERO)

    def summed(self, length):
        if not length.counters:
            return self.stretch(ZERO, length.integer)
        return self * Terms([(Shape(length=length), ONE)])

    def stretch(self, first, count):
        return added(self.at({K1: first + k}) for k in range(count))

    def at(self, images):
        """With whole forms in place of counters."""
        found = []
        for shape, c in self.items():
            factors = [power_of(b, images.get(n, variable(n))) for n, b in shape.bases]
            for (sequence, forms), k in shape.members:
                factors.append(sequence.at(*(substitute(form, images) for form in forms)) ** k)
            part = multiplied(factors) * as_terms(with_counters(c, images))
            found.append(part.summed(substitute(shape.length, images)) if shape.length else part)
        return added(found)


def times(c, d):
    """Most factors are 1, and a product is slow to cancel."""
    return c if d == ONE else d if c == ONE else c * d


def with_counters(value, images):
    moved = [(name, *POWERS[name]) for name in value.letters & POWERS.keys()]
    powers = {name: base_to(q, images[n]) for name, q, n in moved if n in images}
    return substitute(value, images | powers)


def added(values):
    return Terms(pair for value in values for pair in value.items())


def multiplied(values):
    return math.prod(values, start=as_terms(1))


def as_terms(value):
    return Terms([(Shape(), function(value))])


def power_of(base, exponent):
    require(not counters_in(base), "both the base and the exponent depend on an index")
    power = power_term(base, exponent)
    return Terms([(Shape(frozenset(power.bases.items())), power.coefficient)])


def member_of(sequence, *forms):
    if not any(form.counters for form in forms):
        return as_terms(sequence.value(*(form.integer for form in forms)))
    return Terms([(Shape(members=frozenset([((sequence, forms), 1)])), ONE)])


class Factors:
    """The product of `factor(j)` over j = 1, ..., m. Where it is used, no factor is 0."""

    def ratio(self, low, gap):
        """Member low + gap over member low."""
        if gap < 0:
            return self.ratio(low + gap, -gap).inverse
        return math.prod((self.factor(low + j + 1) for j in range(gap)), start=ONE)

    def value(self, m):
        return self.ratio(ZERO, m)

    def at(self, m):
        return member_of(self, m)


@dataclass(frozen=True)
class RisingPowers(Factors):
    origin: Function

    def factor(self, j):
        return self.origin + j - 1

    def at(self, m):
        return gamma(self.origin + m)


def origin_of(form):
    """The a, free of counters and with a constant term in (0, 1], for which form - a is whole."""
    fixed = substitute(form, dict.fromkeys(form.counters, ZERO))
    require(not form.below and form.polynomial.is_linear, "the argument of Γ is not linear")
    whole(form - fixed)
    return fixed + 1 - math.ceil(substitute(fixed, dict.fromkeys(fixed.letters, ZERO)).fraction)


@cache
def gamma(form):
    """Γ(form)/Γ(its origin). The formulas of multiplication and reflection give it one shape."""
    steps = form - (origin := origin_of(form))
    slopes = [int(slope) for slope in linear(steps)[0].values()]
    if (m := math.gcd(*slopes)) > 1:
        parts = (gamma((form + j) / m) for j in range(m))
        return multiplied(parts) * power_of(function(m), steps)
    if slopes and slopes[0] < 0 and origin != ONE:
        return power_of(-ONE, steps) * gamma(ONE - origin) * gamma(ONE - form) ** -1
    return member_of(RisingPowers(origin), steps)


def rising_power(first, count, ranges):
    """first·(first+1)···(first+count-1), where the count is not negative."""
    if origin_of(first) != ONE or is_nonnegative(first - 1, ranges):
        return gamma(first + count) * gamma(first) ** -1
    if is_nonnegative(first + count - 1, ranges):
        return Terms()
    return power_of(-ONE, count) * gamma(ONE - first) * gamma(ONE - first - count) ** -1


class Reduction:
    """It rewrites the members of each sequence by its rule, down to a few from the lowest on.

    A `rule` has a start, an order and a function. From that start on, the function gives a member
    in terms of so many before it.
    """

    def __init__(self, terms, ranges=(), by_rules=True):
        self.ranges, self.by_rules, self.lowest, self.known = ranges, by_rules, {}, {}
        members = {member for shape in terms for member, _ in shape.members}
        for sequence, forms in sorted(members, key=lambda member: linear(member[1][0])[1]):
            self.height(sequence, forms[0])

    def height(self, sequence, form):
        shift = linear(form)[1]
        return int(shift - self.lowest.setdefault((sequence, form - shift), shift))

    def __call__(self, terms):
        found = []
        for shape, c in terms.items():
            factors = [self.member(*member) ** k for member, k in shape.members]
            found.append(multiplied(factors) * Terms([(replace(shape, members=frozenset()), c)]))
        return added(found)

    def member(self, sequence, forms):
        height = self.height(sequence, forms[0])
        if isinstance(sequence, Factors):
            low = forms[0] - height
            return member_of(sequence, low) * sequence.ratio(low, height)
        if not (self.by_rules and sequence.rule) or height < sequence.rule[1]:
            return member_of(sequence, *forms)
        if (sequence, forms) not in self.known:
            start, _, earlier = sequence.rule
            require(is_nonnegative(forms[0] - start, self.ranges), "a rule does not hold there")
            self.known[sequence, forms] = self(earlier(self.ranges, *forms))
        return self.known[sequence, forms]


def merged(terms):
    return Reduction(terms, by_rules=False)(terms)


def reduced(terms, ranges=()):
    """A rule may bring in lower members of another sequence, so it takes a second round."""
    terms = Reduction(terms, ranges)(merged(terms))
    return Reduction(terms, ranges)(terms)
