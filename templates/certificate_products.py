# Infinite products in q. Each is a product of powers of the factors 1 - q^m, in just one way.
# A run (first, step, e) has (1 - q^m)^e for m = first, first + step, ... With step 0 it ends there.


def runs_of(formula, q, reader, is_inside=False):
    """Inside a product, the reader has its index run from the first value, with the counter K1."""
    match kind_of(formula):
        case "multiply", factors:
            return [run for part in factors for run in runs_of(part, q, reader, is_inside)]
        case "power", (base, exponent) if is_free(exponent, reader.bound):
            k = value_of(exponent).integer
            return [(first, step, e * k) for first, step, e in runs_of(base, q, reader, is_inside)]
        case "named", (body,):
            return runs_of(body, q, Reader(), is_inside)
        case "product", (factor, index, first, None) if not is_inside:
            inside = reader.where(index, variable(K1) + reader.plain(first).integer)
            return runs_of(factor, q, inside, True)
        case "sum", (summand, n, 0, None) if not is_inside:
            return runs_of_series(summand, name_of(n), q)
    return runs_of_polynomial(reader.read(formula), q, is_inside)


def runs_of_series(summand, n, q):
    """It is a(n)·q^n, for a sequence that is defined by its generating function."""
    require(summand.kind == "multiply", "a sum is no generating function")
    power, member = sorted(summand.parts, key=lambda part: part.kind)
    require((power.kind, member.kind) == ("power", "term"), "a sum is no generating function")
    sequence, subscript = member.parts
    is_plain = list(map(name_of, (*power.parts, subscript))) == [q, n, n]
    require(is_plain and not sequence.is_exponential, "a sum is no generating function")
    return runs_of(sequence.generating, name_of(sequence.t), Reader())


def runs_of_polynomial(terms, q, is_inside):
    """It is a polynomial in one q^(first + step·K1), with the constant term 1."""
    t, monomials = variable(q), []
    for term in terms:
        c, base = term.coefficient, term.bases.get(K1, ONE)
        is_plain = term == Term(c, term.bases) and c.letters <= {q} and not c.below
        require(is_plain and base == t ** (slope := degree(base, q)), "a factor is no polynomial")
        monomials += [(k, slope, part) for k, part in by_power(c.polynomial, q).items()]
    first, step = (math.gcd(*(monomial[i] for monomial in monomials)) for i in (0, 1))
    is_in_line = all(slope >= 0 and k * step == slope * first for k, slope, _ in monomials)
    rest, runs = total(t ** (k // (first or 1)) * c for k, _, c in monomials), []
    is_run = first * step > 0 or (not step and (rest == ONE or not is_inside))
    require(is_in_line and is_run, "a factor is no polynomial in one power")
    while rest != ONE:
        e = -series_coefficient(rest - 1, q, m := valuation(rest - 1, q)).integer
        require(0 < m <= 60 and abs(e) <= 60, "a factor is no product of factors 1 - q^m")
        runs.append((m * first, m * step, e))
        rest /= (ONE - t**m) ** e
    return runs


def same_exponents(left, right, q):
    """Past the last first factor, the exponents repeat with the period of all the steps."""
    runs = runs_of(number(left) / right, name_of(q), Reader())
    period = math.lcm(*(step or 1 for _, step, _ in runs))
    for m in range(1, max((first for first, _, _ in runs), default=0) + period + 1):
        own = (
            e
            for first, step, e in runs
            if m == first or (step and m > first and (m - first) % step == 0)
        )
        require(not sum(own), "the exponents of a factor differ")
