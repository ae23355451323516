# The rule of each kind of sequence, by which its members are reduced.


def rule_from(start, order, terms):
    """The member start + N1 equals these terms."""
    return start, order, lambda ranges, m: terms.at({N1: m - start})


def solved_for_last(own, equation):
    """The rule of a sequence. `equation` gives terms that add up to 0, for an index N1 + skip."""
    for skip in range(20):
        try:
            zero = merged(equation(variable(N1) + skip))
            forms = [xs[0] for shape in zero for (s, xs), _ in shape.members if s is own]
            is_shift = all(linear(form)[0] == {N1: 1} for form in forms)
            require(forms and is_shift and not zero.has_sums, "it is no recurrence")
            *_, start = shifts = sorted(int(linear(form)[1]) for form in forms)
            top = own, (variable(N1) + start,)
            (shape, *others) = [shape for shape in zero if top in dict(shape.members)]
            require(not others and (top, 1) in shape.members, "a recurrence is not linear")
            require_never_zero(zero[shape], ())
        except (Split, ZeroDivisionError):
            continue
        weight = Terms([(replace(shape, members=shape.members - {(top, 1)}), zero.pop(shape))])
        return rule_from(start, start - shifts[0], zero * weight**-1 * -1)
    raise Unproved("the terms of a sequence follow no one rule")


@dataclass(eq=False)
class Ruled:
    """A defined sequence, as a factor of terms. Without a rule, its members are left alone."""

    sequence: Sequence

    def value(self, *subscripts):
        return self.sequence.value(*subscripts)

    def at(self, *forms):
        return member_of(self, *forms)

    def within(self, ranges, n, *column):
        if not is_nonnegative(n - self.sequence.first, ranges):
            raise ZeroDivisionError("a sequence is used before its start")
        if isinstance(self.sequence, Triangle):
            (k,) = column
            if not (is_nonnegative(k, ranges) and is_nonnegative(n - k, ranges)):
                return Terms()
        return self.at(n, *column)

    @cached_property
    def rule(self):
        sequence = self.sequence
        if isinstance(sequence, Triangle):
            return 1, 1, self.from_row_above
        if isinstance(sequence, Recurrence):
            read = abbreviation([sequence.n], sequence.formulas[0])(n1 + sequence.start)
            return solved_for_last(self, lambda n: TermReader({N1: n}).read(read))
        if isinstance(sequence, Holonomic):
            return solved_for_last(self, partial(sequence.equation, self))
        return None

    def from_row_above(self, ranges, n, k):
        a, b = self.sequence.weights(n - 1, k)
        return self.within(ranges, n - 1, k) * a + self.within(ranges, n - 1, k - 1) * b


ruled = cache(Ruled)


class Holonomic(Sequence):
    """A sequence with the evidence for a recurrence, which its `equation` checks."""


@dataclass(eq=False)
class Algebraic(Holonomic):
    """The members of a family. The sum of weights[i]·member(n+i) is 0 for all n = n1 >= start."""

    family: Members
    start: int
    weights: list

    def computed(self, n):
        return Reader().plain(self.family(n))

    def equation(self, own, n):
        """The weight of the coefficient of t^n acts on the function as t·d/dt."""
        name, image = name_of(self.family.t), ZERO
        t, weights = variable(name), list(map(value_of, self.weights))
        require(self.family.first == 0 and self.family.below is None, "it does not start at 0")
        for i, weight in enumerate(weights):
            require(not weight.below and name not in weight.letters, "a recurrence is malformed")
            shifted, powers = value_of(self.family.above) / t**i, by_power(weight.polynomial, N1)
            for k in range(max(powers, default=0) + 1):
                image += shifted * powers.get(k, 0)
                shifted = t * derivative(shifted, name)
        is_short = not any(
            name in letters_in(p) for p in {*image.roots, *image.below} - {t.polynomial}
        )
        require(is_short and (not image or degree(image, name) < self.start), "a recurrence fails")
        n += self.start
        return added(own.within((), n + i) * substitute(w, {N1: n}) for i, w in enumerate(weights))


@dataclass(eq=False)
class PartialSums:
    """Member m is the sum of the summand over K1 < m."""

    summand: Terms

    def value(self, m):
        return self.summand.stretch(ZERO, m).rational

    def at(self, m):
        return member_of(self, m)

    @cached_property
    def rule(self):
        return rule_from(1, 1, self.at(variable(N1)) + self.summand.at({K1: variable(N1)}))


PARTIAL_SUMS = []


def partial_sum(shape, c, length):
    """The sum over K1 of one term that has no other counter."""
    summand = Terms([(shape, c)])
    if not shape.members and not any(K1 in letters_in(prime) for prime in c.below):
        geometric = Term(c, dict(shape.bases))
        ends = [tail(geometric, K1, ZERO), tail(geometric, K1, variable(N1)).scaled(-1)]
        closed = Terms((Shape(frozenset(end.bases.items())), end.coefficient) for end in ends)
        return closed.at({N1: length})
    for known in PARTIAL_SUMS:
        merge = Reduction(known.summand, by_rules=False)
        ((like, weight),), own = merge(known.summand).items(), merge(summand)
        if like in own and not (scale := own[like] / weight).counters:
            return known.at(length) * scale
    PARTIAL_SUMS.append(PartialSums(summand))
    return PARTIAL_SUMS[-1].at(length)


def separated_sum(shape, c, k, length):
    """The sum over the counter k of one term, or None if other counters stay inside it."""
    below = {prime: power for prime, power in c.below.items() if k in letters_in(prime)}
    members = frozenset(m for m in shape.members if k in Shape(members=frozenset([m])).counters)
    inner = Shape(frozenset(pair for pair in shape.bases if pair[0] == k), members)
    if not inner.counters | set(function(expanded(below)).counters) <= {k}:
        return None
    outer, found = Shape(shape.bases - inner.bases, shape.members - members), Terms()
    top = c * expanded(below)
    parts = {power: series_coefficient(top, k, power) for power in range(degree(top, k) + 1)}
    while parts := {power: part for power, part in parts.items() if part}:
        lead = parts[max(parts)]
        alike = [power for power, part in parts.items() if not (part / lead).counters]
        weight = total(parts.pop(power) / lead * variable(k) ** power for power in alike)
        summand = Terms([(inner, weight / expanded(below))]).at({k: variable(K1)})
        found += Terms([(outer, lead)]) * added(partial_sum(*x, length) for x in summand.items())
    return found


@dataclass(frozen=True)
class SelfPowers:
    """(m + offset)**m, which has no rule."""

    offset: Function
    rule = None

    def value(self, m):
        return (self.offset + m) ** m

    def at(self, m):
        return member_of(self, m)
