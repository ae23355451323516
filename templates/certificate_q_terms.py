# Powers of a base q, and q-shifted factorials (Gasper and Rahman, "Basic hypergeometric series")
# Each q**counter is a variable of its own, from POWERS.

QProduct = partial(Formula, "q_product")


def base_to(q, form):
    slopes, shift = linear(whole(form))
    powers = (variable(f"{q}^{counter}") ** slope for counter, slope in slopes.items())
    return math.prod(powers, start=variable(q) ** shift)


def q_monomials(value, q):
    """The pairs c, form of a sum of terms c·q**form. No c has a factor q, or a power of one."""
    parts = [(value, ZERO)]
    for name in sorted(value.letters & POWERS.keys()):
        t, counter = variable(name), variable(POWERS[name][1])
        others = value.below.keys() - {t.polynomial}
        require(not any(name in letters_in(prime) for prime in others), "it divides by a sum")
        parts = [
            (c, form + counter * k)
            for part, form in parts
            for k, c in series(part, name, degree(part, name)).items()
        ]
    return [(c / variable(q) ** valuation(c, q), form + valuation(c, q)) for c, form in parts]


def without_powers(prime):
    """A function of the counters that is 0 wherever this polynomial is."""
    names = prime.letters & POWERS.keys()
    (q,) = {POWERS[name][0] for name in names}
    if at_one := substitute(prime, dict.fromkeys([q, *names], ONE)):
        return at_one
    require(not prime.counters, "a denominator may vanish")
    monomials = (function(RING.dtype({powers: sympy.QQ(1)})) for powers in prime.polynomial)
    exponents = [q_monomials(monomial, q)[0][1] for monomial in monomials]
    if len(exponents) == 2:
        return exponents[0] - exponents[1]
    # Nothing can cancel a term whose exponent is below all others, or above.
    for sign, own in itertools.product((1, -1), range(len(exponents))):
        gaps = [(x - exponents[own]) * sign - 1 for k, x in enumerate(exponents) if k != own]
        rises = all(slope > 0 for gap in gaps for slope in linear(gap)[0].values())
        if rises and all(map(nonnegative, gaps)):
            return ONE
    raise Unproved("a denominator may vanish")


@dataclass(frozen=True)
class Triangular(Factors):
    """q**(m·(m-1)/2), where m is a counter or the sum of two."""

    q: str

    def factor(self, j):
        return base_to(self.q, j - 1)

    def at(self, m):
        return q_power(self.q, m * (m - 1) / 2)


@cache
def q_power(q, exponent):
    """For a polynomial of degree at most 2 with whole values."""
    found, counters = [], exponent.counters
    for x, y in [*itertools.combinations(counters, 2), *zip(counters, counters, strict=True)]:
        k = derivative(derivative(exponent, x), y).integer
        m = total(map(variable, {x, y}))
        found.append(member_of(Triangular(q), m) ** k)
        exponent -= m * (m - 1) * k / 2
    return multiplied(found) * base_to(q, exponent)


@dataclass(frozen=True)
class QFactors(Factors):
    """Only for a = 1 can a factor be 0. Then it is used just where m is at least 0."""

    q: str
    a: Function
    step: int

    def factor(self, j):
        return ONE - self.a * base_to(self.q, j * self.step)


@dataclass(frozen=True)
class QReader(TermReader):
    base: Formula = None
    separates: bool = False

    @property
    def q(self):
        return name_of(self.base)

    def raised(self, base, exponent):
        if not exponent.counters:
            require(not counters_in(base), "it takes the root of a power")
            return power_of(base, exponent)
        (c, form), *others = q_monomials(base, self.q)
        require(not others, "a base depends on an index")
        scale = as_terms(1) if c == ONE else power_of(c, whole(exponent))
        return scale * q_power(self.q, form * exponent)

    def q_product(self, a, step, m):
        """The product of 1 - a·q**(step·j) over j = 1, ..., m."""
        a, m = self.form(a), whole(self.form(m))
        is_plain = step > 0 and not counters_in(a) and 0 <= valuation(a, self.q) < step
        require(is_plain and (a != ONE or self.holds(m)), "a product may have a factor 0")
        return QFactors(self.q, a, step).at(m)

    def run_of_function(self, rest, j, count):
        if not rest.letters & {self.q, *POWERS}:
            return super().run_of_function(rest, j, count)
        (c, form), *others = q_monomials(rest, self.q)
        found = power_of(c, count) * self.run_of_powers(form, j, count)
        if not others:
            return found
        require(len(others) == 1, "a factor of a product has more than two terms")
        return found * self.shifted_factorial(-others[0][0] / c, others[0][1] - form, j, count)

    def run_of_powers(self, form, j, count):
        return q_power(self.q, substitute(form, {j: (count - 1) / 2}) * count)

    def shifted_factorial(self, a, form, j, count):
        """The product of 1 - a·q**form over the counter j."""
        step, outer = int(linear(form)[0].get(j, 0)), self.ranges[:-1]
        require(step and not counters_in(a), "both the base and the exponent depend on an index")
        if step < 0:
            backwards = substitute(form, {j: count - 1 - variable(j)})
            return self.shifted_factorial(a, backwards, j, count)
        spare = int(linear(form)[1]) % step
        low = whole((form - spare) / step - variable(j)) - 1
        factors = QFactors(self.q, a * variable(self.q) ** spare, step)
        if factors.a != ONE or is_nonnegative(low, outer):
            return factors.at(low + count) * factors.at(low) ** -1
        if is_nonnegative(low + count, outer):
            return Terms()
        # Each exponent is negative, and 1 - x is -x·(1 - 1/x).
        powers = power_of(-ONE, count) * self.run_of_powers(form, j, count)
        return powers * self.shifted_factorial(ONE, -form, j, count)
