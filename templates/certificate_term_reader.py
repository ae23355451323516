# Formulas as terms.

Gamma = partial(Formula, "gamma")


@cache
def is_polynomial(formula):
    """A certificate has long polynomials, which are expanded just once."""
    match kind_of(formula):
        case "add" | "multiply", parts:
            return all(map(is_polynomial, parts))
        case "power", (base, int(exponent)):
            return exponent >= 0 and is_polynomial(base)
    return kind_of(formula)[0] in ("number", "letter")


@dataclass(frozen=True)
class TermReader:
    """It gives a formula its terms, where `bound` gives a form to each index letter.

    If it `separates`, a sum from which the other counters can be taken out becomes a sequence.
    """

    bound: dict = field(default_factory=dict)
    ranges: tuple = ()
    separates: bool = True

    def read(self, formula):
        if is_polynomial(formula):
            return as_terms(substitute(value_of(formula), self.bound))
        return getattr(self, formula.kind)(*formula.parts)

    def form(self, formula):
        return merged(self.read(formula)).rational

    def holds(self, form):
        return is_nonnegative(form, self.ranges)

    def where(self, index, value, *ranges):
        bound = self.bound | {name_of(index): value}
        return replace(self, bound=bound, ranges=(*self.ranges, *ranges))

    def named(self, body, subscripts=None):
        bound = {name_of(index): self.form(x) for index, x in (subscripts or {}).items()}
        return replace(self, bound=bound).read(body)

    def term(self, sequence, *subscripts):
        return ruled(sequence).within(self.ranges, *(whole(self.form(x)) for x in subscripts))

    def add(self, *terms):
        return added(map(self.read, terms))

    def multiply(self, *factors):
        return multiplied(map(self.read, factors))

    def inverse(self, terms):
        inverse = (terms := merged(terms)) ** -1
        require_never_zero(*terms.values(), self.ranges)
        return inverse

    def power(self, base, exponent):
        base, exponent = merged(self.read(base)), self.form(exponent)
        if not exponent.counters and exponent.fraction.denominator == 1:
            return (base if exponent.integer >= 0 else self.inverse(base)) ** abs(exponent.integer)
        if base:
            return self.raised(base.rational, exponent)
        if not self.holds(whole(exponent)):
            raise ZeroDivisionError("a denominator is 0")
        return as_terms(int(vanishes(exponent, self.ranges)))

    def raised(self, base, exponent):
        if not base.counters:
            return power_of(base, exponent)
        require(exponent.counters and self.holds(whole(exponent)), "a base depends on an index")
        counter, slope = next(iter(linear(exponent)[0].items()))
        scale = function((derivative(base, counter) / slope).fraction)
        require(not (offset := base / scale - exponent).counters, "a base depends on an index")
        return SelfPowers(offset).at(exponent) * power_of(scale, exponent)

    def floor(self, argument):
        """In each residue class, only the constant term of a polynomial has a fractional part."""
        value = self.form(argument)
        require(not value.below and value.letters <= {*COUNTERS}, "it rounds no polynomial")
        for powers, c in value.polynomial.items():
            for name in itertools.compress(VARIABLES, powers):
                whole(variable(name) * RING.ground_new(c))
        return as_terms(value - substitute(value, dict.fromkeys(COUNTERS, ZERO)).fraction % 1)

    def rounded(self, name, *arguments):
        a, b = arguments[0], arguments[-1]
        require(len(arguments) <= 2, "it has too many arguments")
        return self.read(
            {
                "ceiling": -Floor(-a),
                "abs": When(Iverson(a, ">=", 0), a, -a),
                "min": When(Iverson(a, ">=", b), b, a),
                "max": When(Iverson(a, ">=", b), a, b),
                "mod": a - b * Floor(number(a) / b),
                "divides": Iverson(a * Floor(number(b) / a), "=", b),
            }[name]
        )

    def iverson(self, left, sign, right):
        gap = whole(self.form(left) - self.form(right))
        if sign in ("=", "!="):
            return as_terms(int(vanishes(gap, self.ranges) == (sign == "=")))
        return as_terms(int(self.holds({">=": gap, ">": gap - 1, "<=": -gap, "<": -gap - 1}[sign])))

    def when(self, condition, then, otherwise):
        return self.read(then if self.form(condition).integer else otherwise)

    def gamma(self, argument):
        form = self.form(argument)
        if origin_of(form) == ONE and not self.holds(form - 1):
            raise ZeroDivisionError("the factorial of a negative number")
        return gamma(form)

    def factorial(self, operand):
        whole(self.form(operand))
        return self.gamma(operand + 1)

    def double_factorial(self, operand):
        if not self.holds((n := whole(self.form(operand))) + 1):
            raise ZeroDivisionError("the factorial of a negative number")
        return power_of(function(2), -floor(-n / 2)) * gamma(n / 2 + 1)

    def rising(self, first, count):
        first = self.form(first)
        if not self.holds(count := whole(self.form(count))):
            raise ZeroDivisionError("a rising power has a negative exponent")
        return rising_power(first, count, self.ranges)

    def binomial(self, top, bottom):
        top, bottom = self.form(top), whole(self.form(bottom))
        if not self.holds(bottom):
            return Terms()
        if not bottom.counters and bottom.integer <= 8:
            return as_terms(falling_binomial(top, bottom.integer))
        return rising_power(top - bottom + 1, bottom, self.ranges) * gamma(bottom + 1) ** -1

    def powers_in(self, operand):
        """Terms c·B^n, as the checker's first part has them."""
        terms = merged(self.read(operand))
        require(not any(s.members or s.length for s in terms), "it has more than powers")
        found = [Term(c, dict(shape.bases)) for shape, c in terms.items()]
        parts = [part for term in found for part in term.parts]
        require(not any(p.roots or p.letters & POWERS.keys() for p in parts), "it has a root")
        return found

    def derivative(self, operand, t):
        name, found = name_of(t), []
        for term in self.powers_in(operand):
            slope = total(variable(n) * derivative(b, name) / b for n, b in term.bases.items())
            c = derivative(term.coefficient, name) + term.coefficient * slope
            found.append((Shape(frozenset(term.bases.items())), c))
        return Terms(found)

    def at(self, operand, images):
        images, found = {name_of(t): self.form(image) for t, image in images.items()}, []
        require(not any(map(counters_in, images.values())), "an argument has an index")
        for term in self.powers_in(operand):
            require_never_zero(composed(expanded(term.coefficient.below), images), self.ranges)
            term = term.mapped(lambda part: substitute(part, images))
            found.append((Shape(frozenset(term.bases.items())), term.coefficient))
        return Terms(found)

    def product(self, factor, index, first, last):
        first = whole(self.form(first))
        count = whole(self.form(last)) - first + 1
        if not self.holds(count - 1):
            return as_terms(1)
        if not count.counters:
            return multiplied(
                self.where(index, first + j).read(factor) for j in range(count.integer)
            )
        j = CASE_COUNTERS[-1]
        require(
            all(j not in form.counters for form in self.bound.values()), "it has too many indices"
        )
        return self.where(index, first + variable(j), (j, count)).run_of(factor, j, count)

    def run_of(self, factor, j, count):
        """The product over the counter j, from 0 to count - 1."""
        match kind_of(factor):
            case "multiply", parts:
                return multiplied(self.run_of(part, j, count) for part in parts)
            case "power", (base, int(exponent)):
                return merged(self.run_of(base, j, count)) ** exponent
        return self.run_of_function(value, j, count) if (value := self.form(factor)) else Terms()

    def run_of_function(self, rest, j, count):
        found, primes = [], factorise(rest.polynomial)[1] | {p: -k for p, k in rest.below.items()}
        for prime, repeats in primes.items():
            if j in letters_in(prime):
                monic = function(prime) / derivative(function(prime), j)
                require(j not in (first := monic - variable(j)).letters, "a factor is not linear")
                found.append(rising_power(first, count, self.ranges[:-1]) ** repeats)
                rest /= monic**repeats
        return multiplied(found) * power_of(rest, count)

    def sum(self, summand, index, first, last):
        first = whole(self.form(first))
        count = None if last is infinity else whole(self.form(last)) - first + 1
        return self.in_classes(summand, index, first, count, 1)

    def in_classes(self, summand, index, first, count, step):
        """The index runs in these steps, and by residue classes where the summand asks for it."""
        k = SUM_COUNTERS[len(self.ranges)]
        try:
            return self.stretch(summand, index, first, count, step)
        except Split as split:
            if k not in split.args[0]:
                raise
            m = len(split.args)
        counts = [None if count is None else floor((count + m - 1 - r) / m) for r in range(m)]
        classes = ((first + r * step, own, m * step) for r, own in enumerate(counts))
        return added(self.in_classes(summand, index, *each) for each in classes)

    def stretch(self, summand, index, first, count, step):
        """The sum of `count` terms from `first` on. Of infinitely many, the late ones must be 0."""
        if count is not None and not self.holds(count - 1):
            return Terms()
        if count is not None and not count.counters:
            readers = (self.where(index, first + k * step) for k in range(count.integer))
            return added(reader.read(summand) for reader in readers)
        k = SUM_COUNTERS[len(self.ranges)]
        try:
            terms = merged(self.where(index, first + variable(k) * step, (k, count)).read(summand))
        except Break as change:
            counter, head = change.args
            if counter != k:
                raise
            rest = first + head * step, None if count is None else count - head, step
            return self.stretch(summand, index, first, head, step) + self.stretch(
                summand, index, *rest
            )
        require(count is not None or not terms, "a sum has no end")
        return added(self.summed(shape, c, k, count) for shape, c in terms.items())

    def summed(self, shape, c, k, count):
        if self.separates and (found := separated_sum(shape, c, k, count)) is not None:
            return found
        require(k == K1, "it has a sum of sums")
        return Terms([(shape, c)]).summed(count)
