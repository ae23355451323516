# Hypergeometric series. If the terms a(k) of a sum S have Q(k)·a(k+1) = P(k)·a(k), then
# Q(θ-1)·S - P(θ)·S = Q(-1)·a(0), where θ multiplies each a(k) by k. So must the other side.


def lone_sum(formula):
    """A product as its one infinite sum, and all its other factors."""
    match kind_of(formula):
        case "sum", (*_, None):
            return formula, number(1)
        case "named", (body,):
            return lone_sum(body)
        case "multiply", (a, b):
            a, b = (a, b) if any(part.kind == "sum" for part in inside_of(a, False)) else (b, a)
            found, factor = lone_sum(a)
            return found, factor * b
    raise Unproved("it is no multiple of one infinite sum")


def same_by_ratio(left, right, t):
    """The left side is a multiple of a hypergeometric series."""
    (whole_sum, factor), name = lone_sum(left), name_of(t)
    (summand, index, first, _), tower, t = whole_sum.parts, Tower(name), variable(name)
    reader, read = TowerReader(tower, name, t), TermReader(separates=False)
    value, first = reader.read(right / factor), function(value_of(first).integer)
    for _ in range(20):
        try:
            term = merged(read.where(index, first + variable(K1), (K1, None)).read(summand))
            break
        except Break:
            value, first = value - reader.lifted(read.where(index, first).form(summand)), first + 1
    else:
        raise Unproved("the terms of a sum follow no one rule")

    def a(k):
        return term.at({K1: function(k)}).rational

    # Term k is a multiple of t^(low + step·k), and t stands nowhere else.
    ((shape, c),) = term.items()
    low, step = valuation(c, name), valuation(dict(shape.bases).get(K1, ONE), name)
    ratio = merged(term.at({K1: variable(K1) + 1}) * term**-1).rational / t**step
    require(
        step > 0 and name not in (ratio.letters | (c / t**low).letters), "it is no power series"
    )
    is_plain = all(name not in sequence.origin.letters for (sequence, _), _ in shape.members)
    require(is_plain and name not in (dict(shape.bases)[K1] / t**step).letters, "t is a parameter")
    p, q = function(ratio.polynomial) * t**step, function(expanded(ratio.below))
    weight, image = substitute(q, {K1: variable(K1) - 1}), ZERO
    operator, power = weight - p, value
    for k in range(degree(operator, K1) + 1):
        power = (tower.derivative(power) * t - power * low) / step if k else power
        image += series_coefficient(operator, K1, k) * power
    tower.require_zero(image - substitute(weight, {K1: ZERO}) * a(0))
    # The difference of two solutions could only start where the weight is 0.
    for prime in weight.inverse.below:
        if letters_in(prime) == {K1} and prime.is_linear:
            k = roots_of(prime, K1)[0].fraction
            if (n := low + step * k).denominator == 1:
                own = a(k) / t**n if k >= 0 and k.denominator == 1 else ZERO
                require(tower.expansion(value)[int(n)] == own, "the sides start differently")
