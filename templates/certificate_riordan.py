# The Riordan group (Shapiro, Getu, Woan and Woodson, 1991)
# The array whose entry n, k is [t^n] g·f^k is the pair (g, f), and (g, f)·(h, l) = (g·h(f), l(f)).


def riordan_factors(formula, t):
    """The factors of a product, each as g, f and whether it is inverted."""
    match kind_of(formula):
        case "named", (body,):
            return riordan_factors(body, t)
        case "multiply", parts:
            return [factor for part in parts for factor in riordan_factors(part, t)]
        case "power", (base, exponent):
            k = value_of(exponent).integer
            found = riordan_factors(base, t) * abs(k)
            return found if k > 0 else [(g, f, not inverted) for g, f, inverted in found[::-1]]
        case "array", (entry, n, k, 0, None) if entry.kind == "coefficient":
            operand, own, position = entry.parts
            # The last factor is f^k, and all before it is g.
            require(operand.kind == "multiply" and operand.parts[1].kind == "power", "no pair")
            g, (f, exponent) = operand.parts[0], operand.parts[1].parts
            is_pair = list(map(name_of, (own, position, exponent))) == [t, name_of(n), name_of(k)]
            indices = {name_of(n), name_of(k)}
            require(is_pair and len(indices) == 2 and is_free(g * f, indices), "it is no pair")
            g, f = value_of(g), value_of(f)
            require((valuation(g, t), valuation(f, t)) == (0, 1), "an array has no inverse")
            return [(g, f, False)]
    raise Unproved("it is no product of Riordan arrays")


def same_pair(left, right, t):
    """An inverse at either end of one side goes to that end of the other."""
    t = name_of(t)
    left, right = riordan_factors(left, t), riordan_factors(right, t)
    for own, other in ((left, right), (right, left)):
        while own and own[0][2]:
            other.insert(0, (*own.pop(0)[:2], False))
        while own and own[-1][2]:
            other.append((*own.pop()[:2], False))
    products = []
    for side in (left, right):
        g, f = ONE, variable(t)
        for h, inner, inverted in side:
            require(not inverted, "an inverse stands between other factors")
            g, f = g * into_series(h, t, f), into_series(inner, t, f)
        products.append((g, f))
    require(products[0] == products[1], "the pairs differ")
