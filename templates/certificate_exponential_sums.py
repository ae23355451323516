# Claims with n-th powers. Each side is summed against z^n/n!, and E stands for exp(z).

exponential = letter("e^z")


def factors_in(formula):
    kind, parts = kind_of(formula)
    return [x for part in parts for x in factors_in(part)] if kind == "multiply" else [formula]


def is_letter(formula, name):
    return kind_of(formula) == ("letter", (name,))


def exponential_sum(formula, n):
    if is_free(formula, [n]):
        return formula * exponential
    moving = [factor for factor in factors_in(formula) if not is_free(factor, [n])]
    fixed = math.prod((x for x in factors_in(formula) if is_free(x, [n])), start=number(1))
    match list(map(kind_of, moving)):
        case [("add", terms)]:
            return fixed * Formula("add", *(exponential_sum(term, n) for term in terms))
        case [("sum", (summand, *limits))] if limits[-1] is not infinity:
            require(all(is_free(limit, [n]) for limit in limits), "a sum's length depends on it")
            return fixed * Sum(exponential_sum(summand, n), *limits)
        case [("power", (base, exponent))] if is_letter(exponent, n) and is_free(base, [n]):
            return fixed * exponential**base
        case [("term", (Triangle() as triangle, row, k))] if is_letter(row, n) and is_free(k, [n]):
            weights = list(triangle.weights(variable(N1), variable(K1)))
            require(weights == [variable(K1), ONE], "it is not the triangle of set partitions")
            return fixed * (exponential - 1) ** k / Factorial(k)
        case [("factorial", (size,)), ("coefficient", (operand, z, position))]:
            is_plain = is_letter(size, n) and is_letter(position, n) and is_free(operand, [n])
            require(is_plain, "it is no coefficient of an exponential generating function")
            return fixed * in_exponential(operand, name_of(z))
    raise Unproved("a part of it has no known exponential generating function")


def in_exponential(formula, z):
    if z not in letters_of(formula):
        return formula
    match kind_of(formula):
        case "function", ("exp" | "cosh" | "sinh" as name, argument):
            rate = (value_of(argument) / variable(z)).integer
            up, down = exponential**rate, exponential**-rate
            return {"exp": up, "cosh": (up + down) / 2, "sinh": (up - down) / 2}[name]
        case "power", (base, exponent) if z not in letters_of(exponent):
            # A root would take its branch at E = 0, where it belongs at E = 1.
            is_whole = {x.kind for x in inside_of(exponent)} <= {
                "read",
                "letter",
                "add",
                "multiply",
            }
            require(is_whole, "it takes a root of a function of exp")
            return in_exponential(base, z) ** exponent
        case "add" | "multiply" as kind, parts:
            return Formula(kind, *(in_exponential(part, z) for part in parts))
    raise Unproved("it is no function of exp")


def same_exponential_sums(left, right, n, indices, bounds, cases=(), by_factorials=False):
    """No index is negative in the range. The sums agree for all values of the other indices."""
    cell_from(dict.fromkeys([n, *indices], 0), bounds)
    require(name_of(exponential) not in letters_of(number(left) - right), "its letter is in use")
    require(not any(case.is_undefined for case in cases), "a case is left out")
    left, right = (exponential_sum(side, name_of(n)) for side in (left, right))
    kept = [bound for bound in bounds if is_free(bound, [name_of(n)])]
    if indices:
        for_all(left, right, indices, kept, cases, by_factorials)
    else:
        identity(left, right)
