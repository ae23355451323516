# Induction: a formula starts right, and obeys the rule that defines the other side.


def require_terms_agree(left, right, cell):
    check = lambda cone: require_zero(TermReader(cone).read(number(left) - right))  # noqa: E731
    in_each_case(cell, check)


def with_members(formula, sequence, image):
    """The formula with image(subscript) for each member of the sequence."""
    if not isinstance(formula, Formula):
        return formula
    if formula.kind == "term" and formula.parts[0] is sequence:
        return image(formula.parts[1])
    return Formula(formula.kind, *(with_members(part, sequence, image) for part in formula.parts))


def by_induction(member, formula, corner, bounds):
    """The member is a(n), for a sequence that a recurrence defines."""
    ((n, first),), (sequence, subscript) = corner.items(), member.parts
    require(member.kind == "term" and name_of(subscript) == name_of(n), "it is no general member")
    cell_from(corner, bounds)
    general, (equation, *_), shifts = abbreviation([n], formula), sequence.formulas, []

    def shift_of(subscript):
        return (Reader().where(sequence.n, variable(N1)).plain(subscript) - variable(N1)).integer

    def with_unknown(subscript):
        shifts.append(shift_of(subscript))
        return letter(UNKNOWN) if shifts[-1] == sequence.shift else general(subscript)

    def require_solvable(cone):
        reader = TermReader(cone)
        weight = Terms(
            (shape, derivative(c, UNKNOWN)) for shape, c in reader.read(unsolved).items()
        )
        require(not any(UNKNOWN in c.letters for c in weight.values()), "a rule is not linear")
        reader.inverse(weight)

    unsolved = with_members(equation, sequence, with_unknown)
    is_rid = not any(part.parts[:1] == (sequence,) for part in inside_of(unsolved))
    require(is_rid and max(shifts) == sequence.shift, "a recurrence needs other terms")
    start = max(sequence.start, first - min(shifts))
    for m in range(first, start + sequence.shift):
        require_terms_agree(member, formula, {name_of(n): function(m)})
    cell = {name_of(sequence.n): variable(N1) + start}
    in_each_case(cell, require_solvable)
    require_terms_agree(with_members(equation, sequence, general), 0, cell)


def by_rules(member, formula, indices, bounds, cells, reader):
    """The member is a(n, k), for an array that rules define. The induction follows those rules."""
    array, *subscripts = member.parts
    is_general = sorted(map(name_of, subscripts)) == sorted(map(name_of, indices))
    require(member.kind == "term" and is_general, "it is no general entry")
    require(not any(cell.is_undefined for cell in cells), "a case is left out")
    inside = math.prod((Iverson(0, "<=", bound) for bound in bounds), start=number(1))

    def earlier(*place):
        outside = array.padded.entry(lambda *_: number(1) / 0, *place)
        test, value = (abbreviation(subscripts, part)(*place) for part in (inside, formula))
        return When(test, value, outside)

    by_closure(array.entry(earlier, *subscripts), formula, indices, bounds, cells, reader)


def matrix_powers(power, matrix, corner, bounds):
    """The power is A**n, and the matrix has formulas in n."""
    ((n, first),), (base, exponent) = corner.items(), power.parts
    require(power.kind == "power" and name_of(exponent) == name_of(n), "it is no general power")
    cell, start = cell_from(corner, bounds), Reader().where(n, function(first))
    require(entries(power, start) == entries(matrix, start), "the first case fails")
    require(is_free(base, cell) and matrix.kind == "matrix", "the base depends on the index")
    for row, factors in zip(matrix.parts, entries(base, Reader()), strict=True):
        for j, entry in enumerate(row):

            def check(cone, entry=entry, j=j, factors=factors):
                read, pairs = TermReader(cone).read, zip(matrix.parts, factors, strict=True)
                step = added(read(other[j]) * factor for other, factor in pairs)
                require_zero(read(abbreviation([n], entry)(n + 1)) - step)

            in_each_case(cell, check)
