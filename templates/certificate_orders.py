# Where an infinite sum or product of series may be cut off.


def is_surely_above(polynomial, n):
    """Whether it is greater than n, for all values of its counters."""
    excess = (polynomial - n).polynomial
    return RING.zero_monom in excess and all(c > 0 for c in excess.values())


def cut_off(orders, first):
    """For each n, an index from which on all the orders are greater than n."""

    @cache
    def end(n):
        for k in range(1000):
            if all(is_surely_above(substitute(p, {K1: variable(K1) + k}), n) for p in orders):
                return first + Orders.SKIPPED + k
        raise Unproved("an infinite sum or product may not converge")

    return end


@dataclass(frozen=True)
class Orders:
    """The least power in a term of an infinite sum, as a polynomial in the counters."""

    reader: SeriesReader
    # The first terms may be irregular, so they are always taken.
    SKIPPED = 2

    def along(self, index, first, counter, skipped=SKIPPED):
        return Orders(self.reader.where(index, variable(counter) + first + skipped))

    def polynomial(self, formula):
        value = self.reader.plain(formula)
        require(not value.below and value.letters <= {*COUNTERS}, "an exponent is no polynomial")
        return value

    @property
    def moving(self):
        return {index: value for index, value in self.reader.bound.items() if value.counters}

    def lower(self, formula):
        """Polynomials, the least of which is a lower bound."""
        match kind_of(formula):
            case "add", terms:
                return list({order for term in terms for order in self.lower(term)})
            case "multiply", (a, b):
                return list({p + q for p in self.lower(a) for q in self.lower(b)})
        return [self.exact(formula)]

    def exact(self, formula):
        """The least power itself, unless the formula is 0."""
        if self.reader.name not in letters_of(formula):
            return ZERO
        if is_free(formula, self.moving):
            return function(self.reader.read(formula).order)
        match kind_of(formula):
            case "multiply", factors:
                return total(map(self.exact, factors))
            case "power", (base, exponent):
                return self.exact(base) * self.polynomial(exponent)
            case "add", terms:
                first, orders = self.split(terms)
                require(first and all(is_surely_above(p, 0) for p in orders), "a term may cancel")
                return ZERO
            case "product", (factor, index, first, _) if len(self.moving) == 1:
                require(name_of(index) not in self.moving, "an index is used twice")
                inside = self.along(index, self.polynomial(first), SUM_COUNTERS[1], 0)
                require(not inside.exact(factor), "a factor has no constant term")
                return ZERO
        raise Unproved("the least power of a term is not known")

    def split(self, terms):
        """The total of the whole numbers among some terms, and lower bounds for the others."""
        kinds = list(map(kind_of, terms))
        others = [term for term, (kind, _) in zip(terms, kinds, strict=True) if kind != "number"]
        orders = [order for term in others for order in self.lower(term)]
        return sum(value for kind, value in kinds if kind == "number"), orders

    def excess(self, factor):
        """Lower bounds for factor - 1."""
        match kind_of(factor):
            case "number", 1:
                return []
            case "multiply", factors:
                return [order for part in factors for order in self.excess(part)]
            case "power", (base, exponent) if self.reader.name not in letters_of(exponent):
                return self.excess(base)
            case "add", terms if (parts := self.split(terms))[0] == 1:
                return parts[1]
        raise Unproved("a factor of an infinite product may not tend to 1")
