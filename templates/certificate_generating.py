# Infinite sums as elementary series (Wilf, "generatingfunctionology", 1994, chapter 2)
# A term must be a rational function of its index, times a term whose sum is known.


def infinite_sum(reader, summand, index, first):
    """The reader is a TowerReader."""
    read = TermReader(reader.bound, separates=False)
    try:
        terms = merged(read.where(index, first + variable(K1), (K1, None)).read(summand))
    except Break:
        head = reader.lifted(read.where(index, first).form(summand))
        return head + infinite_sum(reader, summand, index, first + 1)
    return total(generating(reader, shape, c) for shape, c in terms.items())


def generating(reader, shape, c):
    """The sum of one term over all K1."""
    base, bare = dict(shape.bases).get(K1, ONE), replace(shape, bases=frozenset())
    for like, known_sum in known_sums(reader, bare):
        merge = Reduction(Terms([(bare, ONE)]), by_rules=False)
        ((own, weight),) = merge(like).items()
        if own.members == bare.members:
            ratio = base / dict(own.bases).get(K1, ONE)
            u = reader.tower.small(reader.lifted(ratio))
            return weighted(reader, c / weight, known_sum(u, ratio), u)
    raise Unproved("a sum has no known generating function")


def known_sums(reader, shape):
    """Terms a(K1), each with the sum of a(k)·u^k. That takes u in the tower, and as written."""
    tower, k = reader.tower, variable(K1)
    once, twice = gamma(k + 1) ** -1, gamma(2 * k + 1) ** -1

    def even_part(whole, _, ratio):
        v = reader.lifted(square_root(ratio))
        return (whole(v) + whole(-v)) / 2

    def constant(value):
        require(reader.name not in value.letters, "the variable stands in a coefficient")
        return reader.lifted(value)

    yield as_terms(1), lambda u, _: (ONE - u).inverse
    yield once, lambda u, _: tower.exp(u)
    yield twice, partial(even_part, tower.exp)
    for (sequence, (form, *others)), _ in shape.members:
        (slopes, shift), own = linear(form), member_of(sequence, form, *others)
        if isinstance(sequence, RisingPowers):
            a = constant(sequence.origin + shift)
            if slopes == {K1: 1}:
                yield own * gamma(a) ** -1 * once, lambda u, _, a=a: tower.power(ONE - u, -a)
            continue
        if isinstance(sequence, SelfPowers):
            whole, is_exponential = partial(self_powers, tower, constant(sequence.offset)), True
        else:
            definition = sequence.sequence
            require(reader.name not in letters_of(definition.generating), "it has two variables")
            whole, is_exponential = (
                partial(as_defined, tower, definition),
                definition.is_exponential,
            )
        require(shift >= 0, "a sequence is used before its start")
        later = partial(shifted, reader, sequence, whole, is_exponential, int(shift))
        if slopes == {K1: 1}:
            yield own * once if is_exponential else own, lambda u, _, later=later: later(u)
        elif slopes == {K1: 2} and is_exponential:
            yield own * twice, partial(even_part, later)


def self_powers(tower, a, u):
    """The sum of (k + a)^k·u^k/k! is exp(a·T)/(1 - T), for the tree function T."""
    tree = tower.tree(u)
    is_whole = not a.letters and a.fraction.denominator == 1
    return (tower.power(tree / u, a) if is_whole else tower.exp(a * tree)) / (ONE - tree)


def as_defined(tower, definition, u):
    whole = definition.series
    require(not any(whole[n] for n in range(whole.start, 0)), "a generating function has a pole")
    return TowerReader(tower, name_of(definition.t), u).read(definition.generating)


def shifted(reader, sequence, whole, is_exponential, shift, u):
    """The generating function of the members from `shift` on."""
    found = whole(u)
    for n in range(shift):
        found = reader.along(found, u) if is_exponential else (found - sequence.value(n)) / u
    return found


def weighted(reader, weight, value, u):
    """Multiply the coefficient of each u^K1 by a rational function of K1."""
    tower, found = reader.tower, ZERO
    for prime, repeats in weight.below.items():
        if K1 in letters_in(prime):
            require(prime.is_linear, "a weight has a pole that is no whole number")
            j = -roots_of(prime, K1)[0].integer
            require(j > 0, "a weight has a pole")
            for _ in range(repeats):
                integral = tower.integral(value * u ** (j - 1) * tower.derivative(u))
                value, weight = integral * tower.inverse(u) ** j, weight * (variable(K1) + j)
    for power in range(degree(weight, K1) + 1):
        value = reader.along(value, u) * u if power else value
        found += reader.lifted(series_coefficient(weight, K1, power)) * value
    return found
