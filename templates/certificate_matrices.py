# Finite matrices. A value is a list of rows, or a number, which is that multiple of the identity.

Matrix, Array = partial(Formula, "matrix"), partial(Formula, "array")
Determinant, Trace = partial(Formula, "determinant"), partial(Formula, "trace")
Transpose, identity_matrix = partial(Formula, "transpose"), number(1)


def as_rows(value, size):
    if isinstance(value, list):
        return value
    return [[value if i == j else ZERO for j in range(size)] for i in range(size)]


def square(rows):
    require(all(len(row) == len(rows) for row in rows), "a matrix is not square")
    return rows


def matrix_sum(a, b):
    if not (lists := [x for x in (a, b) if isinstance(x, list)]):
        return a + b
    pairs = zip(as_rows(a, len(lists[0])), as_rows(b, len(lists[0])), strict=True)
    return [[x + y for x, y in zip(*pair, strict=True)] for pair in pairs]


def matrix_product(a, b):
    if not isinstance(b, list):
        return [[x * b for x in row] for row in a] if isinstance(a, list) else a * b
    columns = list(zip(*b, strict=True))
    rows = as_rows(a, len(b))
    return [[total(x * y for x, y in zip(r, c, strict=True)) for c in columns] for r in rows]


def eliminated(rows):
    """The determinant and the inverse, by Gauss and Jordan. The inverse may be None."""
    size, found = len(square(rows)), ONE
    rows = [[*row, *unit] for row, unit in zip(rows, as_rows(ONE, size), strict=True)]
    for j in range(size):
        if (i := next((i for i in range(j, size) if rows[i][j]), None)) is None:
            return ZERO, None
        rows[i], rows[j] = rows[j], rows[i]
        found *= rows[j][j] * (1 if i == j else -1)
        pivot = [x / rows[j][j] for x in rows[j]]
        rows = [[x - row[j] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[j] = pivot
    return found, [row[size:] for row in rows]


def entries(formula, reader):
    kind, parts = kind_of(formula)
    if kind == "matrix":
        return [list(map(reader.plain, row)) for row in parts]
    if kind == "array":
        entry, i, j, first, last = parts
        places = list(
            map(function, range(reader.plain(first).integer, reader.plain(last).integer + 1))
        )
        return [[reader.where(i, a).where(j, b).plain(entry) for b in places] for a in places]
    if kind == "named":
        bound = {name_of(index): reader.plain(x) for index, x in dict(*parts[1:]).items()}
        return entries(parts[0], Reader(bound))
    if kind == "transpose":
        return [list(column) for column in zip(*entries(*parts, reader), strict=True)]
    if kind in ("add", "multiply"):
        found, *others = (entries(part, reader) for part in parts)
        for other in others:
            found = (matrix_sum if kind == "add" else matrix_product)(found, other)
        return found
    if kind == "power" and isinstance(base := entries(parts[0], reader), list):
        found, exponent = as_rows(ONE, len(square(base))), reader.plain(parts[1]).integer
        base = base if exponent >= 0 else eliminated(base)[1]
        require(base is not None, "a matrix has no inverse")
        for _ in range(abs(exponent)):
            found = matrix_product(found, base)
        return found
    return reader.plain(formula)


@reads
def determinant(self, matrix):
    return constant(eliminated(entries(matrix, self))[0])


@reads
def trace(self, matrix):
    return constant(total(row[k] for k, row in enumerate(square(entries(matrix, self)))))


def both_matrices(left, right, reader, is_corner):
    """With `is_corner`, one side is printed in part, and both are cut to what they share."""
    sides = []
    for side in (left, right):
        while is_corner and kind_of(side)[0] == "named" and not side.parts[1:]:
            side = side.parts[0]
        if is_corner and kind_of(side)[0] == "array" and side.parts[-1] is infinity:
            printed = right if kind_of(right)[0] == "matrix" else left
            size = max(len(printed.parts), len(printed.parts[0]))
            side = Array(*side.parts[:-1], side.parts[-2] + size - 1)
        sides.append(entries(side, reader))
    size = next(len(side) for side in sides if isinstance(side, list))
    sides = [as_rows(side, size) for side in sides]
    if is_corner:
        height, width = min(map(len, sides)), min(len(side[0]) for side in sides)
        return [[row[:width] for row in side[:height]] for side in sides]
    return sides


def same_entries(left, right, is_corner=False):
    left, right = both_matrices(left, right, Reader(), is_corner)
    require(left == right, "an entry differs")


def wrong_entry(left, right, entry, is_corner=False, at=None, bounds=(), **witness):
    """As `counterexample`, for the entry in one row and column, which count from 1."""
    reader, (i, j) = Reader(forms_of(at or {})), entry
    require(all(reader.plain(b).fraction >= 0 for b in bounds), "the case lies outside the range")
    require(i > 0 < j, "there is no such entry")
    sides = [side[i - 1][j - 1] for side in both_matrices(left, right, reader, is_corner)]
    for t, power in witness["monomial"]:
        sides = [series_coefficient(side, name_of(t), power) for side in sides]
    require(sides == list(map(value_of, witness["values"])), "the values are not those stated")
    require(sides[0] != sides[1], "the values agree")
