# Closure (Kauers and Paule, "The Concrete Tetrahedron", 2011, chapter 7)
# Terms add up to 0 if an operator takes them to 0, and if they do wherever it gives no next value.


@dataclass(frozen=True)
class Telescoper:
    """The operator is the sum of weights[i]·(n -> n+i). It takes the terms of a sum over k1, which
    has about this length, to G(k1+1) - G(k1), where G is the certificate."""

    n: Formula
    weights: list
    length: Formula
    certificate: Formula

    def weights_for(self, reader):
        weights = list(map(reader.form, self.weights))
        is_whole = not any(counters_in(function(expanded(w.below))) for w in weights)
        require(is_whole and not any(K1 in counters_in(w) for w in weights), "a bad recurrence")
        return weights

    def image(self, terms, reader, offset=0):
        """What it makes of the terms, and how many the sums have lost in all at their start.

        The reader gives forms to the counters of the evidence.
        """
        n, weights = name_of(self.n), self.weights_for(reader)
        image = added(terms.at({n: variable(n) + i}) * w for i, w in enumerate(weights))
        for margin in range(1, 12):
            try:
                return self.telescoped(image, reader, margin, offset + margin), offset + margin
            except Break:
                continue
        raise Unproved("the certificate of a sum has a pole inside its range")

    def telescoped(self, terms, reader, margin, offset):
        """Near the ends of a sum, its terms are added one by one, to keep off the poles."""
        found, summands = trimmed(terms, margin)
        for length, summand in summands.items():
            if not (length - reader.form(self.length)).counters:
                inside = reader.where(k1, variable(K1) + offset, (K1, length + 1))
                certificate = inside.read(self.certificate)
                summand += certificate - certificate.at({K1: variable(K1) + 1})
                found += certificate.at({K1: length}) - certificate.at({K1: ZERO})
                summand = reduced(summand, [(K1, length)])
            found += summand.summed(length)
        return found


def trimmed(terms, margin):
    """Plain terms, and summands by their lengths. No two lengths differ by a number."""
    found, summands = Terms(pair for pair in terms.items() if not pair[0].length), {}
    sums = [(shape, c) for shape, c in terms.items() if shape.length]
    for shape, c in sorted(sums, key=lambda pair: linear(pair[0].length)[1]):
        own = shape.length - 2 * margin
        length = next((other for other in summands if not (other - own).counters), own)
        require(nonnegative(length - 1), "a sum is too short")
        summand = Terms([(replace(shape, length=ZERO), c)])
        found += summand.stretch(ZERO, margin)
        found += summand.stretch(length + margin, margin + (own - length).integer)
        summands[length] = summands.get(length, Terms()) + summand.at({K1: variable(K1) + margin})
    return found, summands


def require_starts(terms, n, order, leading):
    """The terms add up to 0 at the first values of n, and past each zero of the leading weight."""
    starts = set(range(order))
    for form in critical_forms(leading):
        if form.counters != [n]:
            require(not vanishes(form, ()), "a recurrence gives no next value")
        elif (root := roots_of(form.polynomial, n)[0].fraction) >= 0 and root.denominator == 1:
            starts.add(int(root) + order)
    for start in starts:
        require_zero(terms.at({n: function(start)}))


def recurrence_of(terms, n):
    """The order and the leading weight of a recurrence, from the first shifts that depend."""
    reduction, rows = Reduction(terms), []
    for order in range(13):
        row, weights = (terms := reduction(terms)), Terms([(order, ONE)])
        for pivot, known, combination in rows:
            if pivot in row:
                scale = row[pivot] / known[pivot]
                row, weights = row - known * scale, weights - combination * scale
        if not row:
            return order, function(math.prod({p for w in weights.values() for p in w.below}))
        rows.append(
            (min(row, key=lambda shape: sum(map(len, row[shape].above.values()))), row, weights)
        )
        terms = terms.at({n: variable(n) + 1})
    raise Unproved("the terms obey no recurrence of a small order")


def require_zero(terms):
    """The terms add up to 0, and their sums cancel. The script finds their recurrence itself."""
    terms, summands = trimmed(terms, 0)
    require(not any(map(merged, summands.values())), "a sum does not telescope")

    def check(cone):
        if rest := reduced(terms.at(cone)):
            require(rest.counters, "the sides differ in one of the first cases")
            members = [member for shape in rest for member, _ in shape.members]
            forms = [x for sequence, xs in members if not isinstance(sequence, Factors) for x in xs]
            moving = sorted({n for form in forms for n in form.counters}) or rest.counters
            n = min(moving, key=lambda n: sum(n in Terms([x]).counters for x in rest.items()))
            require_starts(rest, n, *recurrence_of(rest, n))

    in_each_case({n: variable(n) for n in terms.counters}, check)


@dataclass(eq=False)
class InnerSum(Holonomic):
    """A sum with the one free index n, as a sequence. In its telescoper, n1 stands for n."""

    n: Formula
    formula: Formula
    telescoper: Telescoper
    first: int = 0

    def computed(self, m):
        return TermReader().where(self.n, function(m)).form(self.formula)

    def equation(self, own, n):
        n += self.first
        terms = TermReader().where(self.n, n).read(self.formula)
        image, _ = self.telescoper.image(terms, TermReader({N1: n}))
        weights = enumerate(self.telescoper.weights_for(TermReader({N1: n})))
        return added(own.at(n + i) * weight for i, weight in weights) - image


@dataclass(frozen=True)
class Cell:
    """The indices as forms in the counters, with the telescopers that remove the sums in turn."""

    indices: dict
    telescopers: tuple = ()
    is_undefined: bool = False


def by_closure(left, right, indices, bounds, cells, reader):
    """The sides agree at all integers where no bound is negative, but for the undefined cells."""
    require_range_covered(indices, bounds, [forms_of(cell.indices) for cell in cells])
    for cell in cells:
        counters = {n for form in forms_of(cell.indices).values() for n in form.counters}
        check = partial(require_cell, number(left) - right, cell, reader)
        in_each_case({n: variable(n) for n in counters}, check)


def require_cell(difference, cell, reader, cone):
    bound = {index: substitute(form, cone) for index, form in forms_of(cell.indices).items()}
    try:
        terms = replace(reader, bound=bound).read(difference)
    except ZeroDivisionError:
        require(cell.is_undefined, "a side is undefined")
        return
    require(not cell.is_undefined, "the sides are defined where they are said not to be")
    evidence, offset, starts = replace(reader, bound=cone), 0, []
    for telescoper in cell.telescopers:
        if terms.has_sums:
            *lower, leading = telescoper.weights_for(evidence)
            require(name_of(telescoper.n) in CASE_COUNTERS, "a bad recurrence")
            starts.append((terms, name_of(telescoper.n), len(lower), leading))
            terms, offset = telescoper.image(terms, evidence, offset)
    for start in starts:
        require_starts(*start)
    require_zero(terms)
