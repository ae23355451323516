# Order bounds (Kauers and Paule, "The Concrete Tetrahedron", 2011, chapter 4)
# A sequence u·A^n·v, for a matrix A of size d, is 0 if its first d terms are. Sums and products of
# such sequences are of that kind again, with the sum and the product of their sizes.


def order_bound(formula, n, cell):
    """The size for the index n, whatever the other indices are. `cell` has the indices."""
    if isinstance(formula, int) or is_free(formula, cell):
        return 1
    order = order_by_kind(formula, n, cell)
    return 1 if is_free(formula, [n]) else order


def order_by_kind(formula, n, cell):
    def size(part):
        return order_bound(part, n, cell)

    def require_rising(form):
        slopes, _ = linear(whole(Reader(cell).plain(form)))
        require(all(slope > 0 for slope in slopes.values()), "a subscript or an exponent falls")

    match kind_of(formula):
        case "letter", _:
            return 2
        case "add", parts:
            return sum(map(size, parts))
        case "multiply", parts:
            return math.prod(map(size, parts))
        case "power", (base, exponent) if is_free(base, cell):
            require_rising(exponent)
            return 1
        case "power", (base, int(exponent)) if exponent >= 0:
            # The size of a symmetric power.
            return math.comb(size(base) + exponent - 1, exponent)
        case "member", (family, subscript) if family.below is None:
            require_rising(subscript)
            generating, t = value_of(family.above), name_of(family.t)
            top, bottom = generating.polynomial, by_power(expanded(generating.below), t)
            require(0 in bottom, "a generating function has a pole at 0")
            return max(max(bottom), max(by_power(top, t), default=0) + 1)
        case "sum", (summand, k, first, last) if last is not infinity:
            is_alone = is_free(summand, cell.keys() - {name_of(k)}) and is_free(first, cell)
            require(is_alone, "a sum is no partial sum of one sequence")
            require_rising(last)
            start = value_of(first)
            require(surely_nonnegative(Reader(cell).plain(last) - start + 1), "a sum runs back")
            return order_bound(summand, name_of(k), {name_of(k): variable(N1) + start}) + 1
    raise Unproved("a part of it obeys no recurrence with constant coefficients")


def by_order_bound(left, right, corner, bounds):
    """The sides agree in a box at the corner, whose edges are as long as the sizes."""
    cell, difference = cell_from(corner, bounds), number(left) - right
    edges = [range(k, k + order_bound(difference, name_of(n), cell)) for n, k in corner.items()]
    for point in itertools.product(*edges):
        at = dict(zip(cell, map(function, point), strict=True))
        require(not Reader(at).plain(difference), "the sides differ in one of the first cases")
