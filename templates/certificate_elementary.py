# Elementary and algebraic series (Shackell, "Zero-equivalence in function fields defined by
# algebraic differential equations", 1993)
# Each exp, log, power, integral and root is a new variable, with its series and its derivative.
# So a value is a rational function, which may be 0 as a series though it is not 0 as written.

GENERATORS = [name for name in VARIABLES if name.startswith("#f")]


class Tower:
    def __init__(self, name):
        self.name, self.keys, self.expansions, self.slopes = name, {}, {}, {}
        self.expansion = cache(self.expansion)

    def adjoin(self, key, expansion, slope):
        """`slope` takes the new variable, and gives its derivative."""
        if key not in self.keys:
            require(len(self.keys) < len(GENERATORS), "it has too many transcendental parts")
            name = self.keys[key] = GENERATORS[len(self.keys)]
            self.expansions[name], self.slopes[name] = expansion, slope(variable(name))
        return variable(self.keys[key])

    def generators_in(self, value):
        return [name for name in self.slopes if name in value.letters]

    def derivative(self, value):
        chain = (derivative(value, name) * self.slopes[name] for name in self.generators_in(value))
        return derivative(value, self.name) + total(chain)

    def expansion(self, value):
        if not (names := self.generators_in(value)):
            return as_series_of(value, self.name)
        if value.below:
            below = self.expansion(function(expanded(value.below))) ** -ONE
            return self.expansion(function(value.polynomial)) * below
        parts, found = by_power(value.polynomial, names[-1]), None
        for power in range(max(parts), -1, -1):
            own = self.expansion(function(parts.get(power, 0)))
            found = own if found is None else found * self.expansions[names[-1]] + own
        return found

    def inverse(self, value):
        require(self.expansion(value).order is not None, "a divisor may be 0")
        return value.inverse

    def exp(self, u):
        for (kind, known, *_), name in self.keys.items():
            if kind == "exp" and not (k := u / known).letters and k.fraction.denominator == 1:
                return variable(name) ** k.integer
        if not u:
            return ONE
        return self.adjoin(("exp", u), self.expansion(u).exp(), self.derivative(u).__mul__)

    def log(self, u):
        return self.adjoin(("log", u), self.expansion(u).log(), lambda _: self.derivative(u) / u)

    def power(self, base, exponent):
        if self.derivative(exponent) or self.generators_in(exponent):
            return self.exp(exponent * self.log(base))
        if not exponent.letters and exponent.fraction.denominator == 1:
            return (base if exponent.integer >= 0 else self.inverse(base)) ** abs(exponent.integer)
        expansion, slope = self.expansion(base) ** exponent, exponent * self.derivative(base) / base
        return self.adjoin(("power", base, exponent), expansion, slope.__mul__)

    def integral(self, value):
        return self.adjoin(("integral", value), self.expansion(value).integral(), lambda _: value)

    def small(self, u):
        self.expansion(u).starting_with(0)
        return u

    def tree(self, u):
        """The T with T = u·exp(T)."""
        outer = Series(1, lambda n: function(n ** (n - 1)) / math.factorial(n))
        slope = self.derivative(u) * self.inverse(u)
        return self.adjoin(
            ("tree", u), outer.of(self.expansion(u)), lambda t: slope * t / (ONE - t)
        )

    def sine_and_cosine(self, u):
        """Both are rational in tan(u/2)."""
        tangent = (taylor(0, 1, 0, -1) * taylor(1, 0, -1, 0) ** -ONE).of(self.expansion(u / 2))
        t = self.adjoin(("tan", u), tangent, lambda t: self.derivative(u) * (1 + t * t) / 2)
        return 2 * t / (1 + t * t), (ONE - t * t) / (1 + t * t)

    def seems_zero(self, value):
        terms, count = self.expansion(value), 8 + max(map(sum, value.polynomial))
        return not any(terms[n] for n in range(terms.start, count))

    def require_zero(self, value):
        """If Z' = Q·Z, then Z could only start at one power, which is the residue of Q.

        What merely seems to be 0 is proved to be so.
        """
        if not value:
            return
        primes = map(function, factorise(value.polynomial)[1])
        zero = next((p for p in primes if self.generators_in(p) and self.seems_zero(p)), None)
        require(zero is not None, "the sides differ")
        top = self.generators_in(zero)[-1]
        y, size = variable(top), degree(zero, top)
        lead = series_coefficient(zero, top, size)
        if self.generators_in(lead) and self.seems_zero(lead):
            self.require_zero(lead)
            self.require_zero(zero - lead * y**size)
            return
        slope, quotient = self.derivative(zero), ZERO
        remainder = function(slope.polynomial)
        while remainder and (high := degree(remainder, top)) >= size:
            part = series_coefficient(remainder, top, high) / lead * y ** (high - size)
            quotient, remainder = quotient + part, remainder - part * zero
        residue = self.expansion(quotient / expanded(slope.below))[-1]
        if not residue.letters and not residue.roots and residue.fraction.denominator == 1:
            require(not self.expansion(zero)[residue.integer], "the sides differ")
        self.require_zero(remainder)


@dataclass(frozen=True)
class TowerReader:
    """It gives a formula its value in a tower, where the letter `name` stands for the `image`."""

    tower: Tower
    name: str
    image: Function
    bound: dict = field(default_factory=dict)

    def read(self, formula):
        if (value := algebraic_value(formula, self.bound)) is not None:
            return self.lifted(value)
        kind, parts = kind_of(formula)
        return getattr(self, kind)(*parts)

    def lifted(self, value):
        is_alone = self.name == self.tower.name or self.tower.name not in value.letters
        require(is_alone, "it has two variables")
        at, found = partial(composed, images={self.name: self.image}), ZERO
        for roots, poly in value.above.items():
            factors = (self.tower.power(at(prime), ONE / 2) for prime in roots)
            found += math.prod(factors, start=at(poly))
        return found * self.tower.inverse(at(expanded(value.below)))

    def named(self, body, subscripts=None):
        bound = {name_of(i): Reader(self.bound).plain(x) for i, x in (subscripts or {}).items()}
        return replace(self, bound=bound).read(body)

    def add(self, *terms):
        return total(map(self.read, terms))

    def multiply(self, *factors):
        return math.prod(map(self.read, factors), start=ONE)

    def power(self, base, exponent):
        return self.tower.power(self.read(base), self.read(exponent))

    def function(self, name, argument):
        tower, u = self.tower, self.read(argument)
        if name in ("exp", "log"):
            return getattr(tower, name)(u)
        if name in ARCS:
            sign, exponent = ARCS[name]
            slope = tower.power(1 + sign * u * tower.small(u), exponent)
            return tower.integral(slope * tower.derivative(u))
        if name.endswith("h"):
            sine, cosine = ((tower.exp(u) + tower.exp(u).inverse * sign) / 2 for sign in (-1, 1))
        else:
            sine, cosine = tower.sine_and_cosine(u)
        top, bottom = (
            {"s": sine, "c": cosine, "1": ONE}[x] for x in QUOTIENTS[name.removesuffix("h")]
        )
        return top * tower.inverse(bottom)

    def branch(self, polynomial, y, t, head):
        is_own = name_of(t) == self.name == self.tower.name and self.image == variable(self.name)
        require(is_own, "a root is taken at another series")
        expansion = SeriesReader(self.name).branch(polynomial, y, t, head)
        polynomial, y = value_of(polynomial), name_of(y)
        slope = -derivative(polynomial, self.name) / derivative(polynomial, y)
        key = "branch", polynomial, *map(value_of, head)
        return self.tower.adjoin(key, expansion, lambda own: substitute(slope, {y: own}))

    def derivative(self, operand, t):
        require(name_of(t) == self.name, "it differentiates in another variable")
        return self.along(self.read(operand), self.image)

    def along(self, value, u):
        return self.tower.derivative(value) * self.tower.inverse(self.tower.derivative(u))

    def with_image(self, t, image, formula):
        require(name_of(t) == self.name or self.name not in letters_of(formula), "two variables")
        return replace(self, name=name_of(t), image=self.tower.small(image)).read(formula)

    def at(self, operand, images):
        require(len(images) == 1, "it sets several variables")
        ((t, image),) = images.items()
        if image := self.read(image):
            return self.with_image(t, image, operand)
        return self.lifted(SeriesReader(name_of(t), self.bound).read(At(operand, {t: 0}))[0])

    def integral(self, integrand, t, start, end):
        require(not self.read(start), "an integral does not start at 0")
        end = self.read(end)
        return self.tower.integral(self.with_image(t, end, integrand) * self.tower.derivative(end))

    def sum(self, summand, index, first, last):
        require(last is infinity, "a finite sum has transcendental terms")
        try:
            return self.lifted(Reader(self.bound).plain(Sum(summand, index, first, last)))
        except Unproved:
            return infinite_sum(self, summand, index, Reader(self.bound).plain(first))


def same_series(left, right, t):
    """Both sides are the same Laurent series in t."""
    tower = Tower(name_of(t))
    tower.require_zero(
        TowerReader(tower, tower.name, variable(tower.name)).read(number(left) - right)
    )
