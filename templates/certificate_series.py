# Power series whose terms are made on demand (McIlroy, "Power series, power serious", 1999)

Of, Branch = partial(Formula, "function"), partial(Formula, "branch")
# It stands for what the dots of a continued fraction hide.
hidden = letter("#h")


class Series:
    """The sum of rule(n)·t^n over n >= start."""

    def __init__(self, start, rule):
        self.start, self.rule, self.known = start, rule, []

    def __getitem__(self, n):
        while len(self.known) <= n - self.start:
            self.known.append(self.rule(self.start + len(self.known)))
        return self.known[n - self.start] if n >= self.start else ZERO

    def __add__(self, other):
        return Series(min(self.start, other.start), lambda n: self[n] + other[n])

    def __mul__(self, other):
        def rule(n):
            places = range(self.start, n - other.start + 1)
            return total(self[k] * other[n - k] for k in places if self[k] and other[n - k])

        return Series(self.start + other.start, rule)

    @property
    def order(self):
        found = next((n for n in range(self.start, self.start + 60) if self[n]), None)
        require(found is not None, "a divisor may be 0")
        return found

    def __pow__(self, exponent):
        """By the recurrence that P·(P^e)' = e·P'·P^e gives. A root is positive near 0."""
        low, first = self.order, ONE
        if self[low] != ONE:
            first = self[low] ** exponent.fraction
        if low and exponent.fraction.denominator > 1:
            require(low % exponent.fraction.denominator == 0, "a root has no whole powers")

        def rule(n):
            weights = ((k, self[low + k] * (exponent * k + k - n)) for k in range(1, n + 1))
            return total(w * unit[n - k] for k, w in weights if w) / self[low] / n if n else first

        unit, shift = Series(0, rule), (exponent * low).integer
        return Series(shift, lambda n: unit[n - shift])

    def starting_with(self, first):
        is_right = not any(self[n] for n in range(self.start, 0)) and self[0] == first
        require(is_right, "a function is taken where it has no power series")
        return Series(0 if first else max(self.start, 1), self.__getitem__)

    def derivative(self):
        return Series(self.start - 1, lambda n: self[n + 1] * (n + 1))

    def integral(self):
        require(not any(self[n] for n in range(self.start, 0)), "it integrates over a pole")
        return Series(1, lambda n: self[n - 1] / n)

    def exp(self):
        small = self.starting_with(0)

        def rule(n):
            return total(small[k] * k * found[n - k] for k in range(1, n + 1)) / n if n else ONE

        return (found := Series(0, rule))

    def log(self):
        return (self.starting_with(1).derivative() * self**-ONE).integral()

    def of(self, inner):
        """With a series that has no constant term in place of the variable."""
        require(not any(self[n] for n in range(self.start, 0)), "it composes with a pole")
        inner, powers = inner.starting_with(0), [as_series_of(ONE)]

        def rule(n):
            powers.extend([powers[-1] * inner] * bool(n))
            return total(power[n] * self[k] for k, power in enumerate(powers) if power[n])

        return Series(0, rule)


def as_series_of(value, name=None):
    """An algebraic function, whose terms are made in ever longer runs."""
    if name not in value.letters:
        return Series(0, lambda n: ZERO if n else value)
    start = -value.below.get(variable(name).polynomial, 0)
    return Series(start, lambda n: series(value, name, 1 << max(n, 4).bit_length()).get(n, ZERO))


def product_of(factors):
    half = len(factors) // 2
    if not half:
        return factors[0] if factors else as_series_of(ONE)
    return product_of(factors[:half]) * product_of(factors[half:])


def taylor(*derivatives):
    """Of a function whose derivatives at 0 repeat."""
    return Series(0, lambda n: function(derivatives[n % len(derivatives)]) / math.factorial(n))


# Each as a quotient of sine, cosine and 1. With an h at its end, the name is hyperbolic.
QUOTIENTS = {"sin": "s1", "cos": "c1", "tan": "sc", "cot": "cs", "sec": "1c", "csc": "1s"}
# Each by the sign and the exponent of its derivative (1 ± t²)^e.
ARCS = {
    "arcsin": (-1, -ONE / 2),
    "arctan": (1, -ONE),
    "arcsinh": (1, -ONE / 2),
    "arctanh": (-1, -ONE),
}


def branch_of(polynomial, y, name, head):
    """The one root y of a polynomial that starts with these terms, by Hensel's lemma."""
    t, found = variable(name), total(c * variable(name) ** n for n, c in enumerate(head))
    slope = composed(derivative(polynomial, y).polynomial, {y: found})
    d, error = valuation(slope, name), composed(polynomial.polynomial, {y: found})
    is_near = d < len(head) and not series(error, name, len(head) + d - 1)
    require(is_near, "the first terms fix no root")

    def rule(n):
        if n < len(head):
            return head[n]
        start, value = Series(0, lambda k: root[k] if k < n else ZERO), as_series_of(ZERO)
        for power in range(degree(polynomial, y), -1, -1):
            value = value * start + as_series_of(series_coefficient(polynomial, y, power), name)
        return -value[n + d] / series_coefficient(slope, name, d)

    require(t.letters.isdisjoint(total(c * c for c in head).letters), "a term holds the variable")
    return (root := Series(0, rule))


def algebraic_value(formula, bound):
    """The value that the checker's first part gives to a formula, or else None."""
    for part in inside_of(formula, with_sequences=False):
        is_endless = part.kind in ("sum", "product") and part.parts[-1] is infinity
        if is_endless or part.kind in ("function", "branch"):
            return None
    try:
        return Reader(bound).plain(formula)
    except Unproved:
        return None


@dataclass(frozen=True)
class SeriesReader:
    """It gives a formula its series in one variable. `bound` gives a number to each index."""

    name: str
    bound: dict = field(default_factory=dict)

    def read(self, formula):
        if (value := algebraic_value(formula, self.bound)) is not None:
            return as_series_of(value, self.name)
        kind, parts = kind_of(formula)
        return getattr(self, kind)(*parts)

    def plain(self, formula):
        return Reader(self.bound).plain(formula)

    def where(self, index, value):
        return replace(self, bound=self.bound | {name_of(index): value})

    def named(self, body, subscripts=None):
        bound = {name_of(index): self.plain(x) for index, x in (subscripts or {}).items()}
        require(not any(self.name in x.letters for x in bound.values()), "a subscript varies")
        return SeriesReader(self.name, bound).read(body)

    def branch(self, polynomial, y, t, head):
        require(name_of(t) == self.name, "a root is a series in another variable")
        return branch_of(value_of(polynomial), name_of(y), self.name, list(map(value_of, head)))

    def add(self, *terms):
        return total_of(list(map(self.read, terms)))

    def multiply(self, *factors):
        return product_of(list(map(self.read, factors)))

    def when(self, condition, then, otherwise):
        return self.read(then if self.plain(condition).integer else otherwise)

    def power(self, base, exponent):
        base, value = self.read(base), algebraic_value(exponent, self.bound)
        if value is None or self.name in value.letters:
            return (base.log() * self.read(exponent)).exp()
        is_count = not value.letters and value.fraction.denominator == 1 and value.integer >= 0
        return product_of([base] * value.integer) if is_count else base**value

    def function(self, name, argument):
        u, one = self.read(argument), as_series_of(ONE)
        if name in ("exp", "log"):
            return getattr(u, name)()
        if name in ARCS:
            sign, exponent = ARCS[name]
            return (
                (as_series_of(variable(SPARE) ** 2 * sign + 1, SPARE) ** exponent).integral().of(u)
            )
        sign = 1 if name.endswith("h") else -1
        known = {"s": taylor(0, 1, 0, sign).of(u), "c": taylor(1, 0, sign, 0).of(u), "1": one}
        top, bottom = QUOTIENTS[name.removesuffix("h")]
        return known[top] * known[bottom] ** -ONE

    def each(self, whole, change):
        return Series(whole.start, lambda n: change(whole[n]))

    def derivative(self, operand, t):
        if name_of(t) == self.name:
            return self.read(operand).derivative()
        return self.each(self.read(operand), lambda c: derivative(c, name_of(t)))

    def coefficient(self, operand, t, position):
        whole = replace(self, name=name_of(t)).read(operand)
        return as_series_of(whole[self.plain(position).integer], self.name)

    def in_variable(self, t, formula):
        """The series in t of a formula that does not hold our variable besides."""
        is_alone = name_of(t) == self.name or self.name not in letters_of(formula)
        require(is_alone, "it has two variables")
        bound = {index: value for index, value in self.bound.items() if index != name_of(t)}
        return SeriesReader(name_of(t), bound).read(formula)

    def integral(self, integrand, t, start, end):
        require(not self.plain(start), "an integral does not start at 0")
        return self.in_variable(t, integrand).integral().of(self.read(end))

    def at(self, operand, images):
        require(len(images) == 1, "it sets several variables")
        ((t, image),) = images.items()
        if name_of(t) == self.name or self.name in letters_of(image):
            return self.in_variable(t, operand).of(self.read(image))

        def set_in(c):
            is_polynomial = not any(name_of(t) in letters_in(p) for p in (*c.below, *c.roots))
            require(is_polynomial, "a series is taken at a point where it may not converge")
            return substitute(c, {name_of(t): self.plain(image)})

        return self.each(self.read(operand), set_in)

    def sum(self, summand, index, first, last):
        first = self.plain(first).integer
        each = cache(lambda k: self.where(index, function(k)).read(summand))
        if last is not infinity:
            return total_of(list(map(each, range(first, self.plain(last).integer + 1))))
        end = cut_off(Orders(self).along(index, first, K1).lower(summand), first)
        start = min(0, *(each(k).start for k in range(first, end(0))))
        return Series(start, lambda n: total(each(k)[n] for k in range(first, end(n))))

    def product(self, factor, index, first, last):
        first = self.plain(first).integer
        each = cache(lambda k: self.where(index, function(k)).read(factor))
        if last is not infinity:
            return product_of(list(map(each, range(first, self.plain(last).integer + 1))))
        end = cut_off(Orders(self).along(index, first, K1).excess(factor), first)
        up_to = cache(lambda last: product_of(list(map(each, range(first, last)))))
        start = up_to(end(0)).start
        return Series(start, lambda n: up_to(end((1 << max(n, 4).bit_length()) - start))[n])


def total_of(terms):
    start = min((term.start for term in terms), default=0)
    return Series(start, lambda n: total(term[n] for term in terms))


@dataclass(eq=False)
class Coefficients(Sequence):
    """The sequence with this generating function in t, which may be exponential."""

    t: Formula
    generating: Formula
    is_exponential: bool
    first: int = 0

    @property
    def formulas(self):
        return [self.generating]

    @cached_property
    def series(self):
        return SeriesReader(name_of(self.t)).read(self.generating)

    def computed(self, n):
        self.require_started(n)
        return self.series[n] * (math.factorial(n) if self.is_exponential else 1)


def series_terms(exact, printed, t, last):
    """The printed terms are those of the exact series, and none is missing up to t**last."""
    name, terms = name_of(t), value_of(printed)
    require(not terms or degree(terms, name) <= last, "a printed term lies past the last")
    gap = SeriesReader(name).read(number(exact) - printed)
    require(not any(gap[n] for n in range(gap.start, last + 1)), "a term differs")


def series_counterexample(left, right, t, monomial, values, at=None, bounds=(), last=None):
    """As `counterexample`, for series in t. With `last`, one side is printed up to that power."""
    reader, powers = SeriesReader(name_of(t), forms_of(at or {})), dict(monomial[:1])
    require(all(reader.plain(b).fraction >= 0 for b in bounds), "the case lies outside the range")
    require(all(name_of(x) == reader.name for x in powers), "it is expanded in another variable")
    power, both = sum(powers.values()), [reader.read(side) for side in (left, right)]
    require(last is None or power <= last, "that term is not printed")
    terms = (side[n] for side in both for n in range(side.start, power + 1))
    require(not any(name_of(hidden) in c.letters for c in terms), "the dots may change that term")
    sides = [side[power] for side in both]
    for x, k in monomial[1:]:
        sides = [series_coefficient(side, name_of(x), k) for side in sides]
    require(sides == [value_of(value) for value in values], "the values are not those stated")
    require(sides[0] != sides[1], "the values agree")
