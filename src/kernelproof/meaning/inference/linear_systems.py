"""The names in a column that a matrix equation fixes, as in M·(f, g) = (1, 0)."""

from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr.definitions import Fixed
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS, SERIES_LETTERS
from kernelproof.meaning.inference.catalytic import linear_form
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.scope import Key, Pattern, pattern_of, spelling
from kernelproof.meaning.syntax import atom

_NO_NAMES = SERIES_LETTERS | INDEX_LETTERS
_SOLUTION = "the solution of the system"


def bind_linear_system(reading: Reading, at: int) -> bool:
    sides = reading.statement(at).nodes[:2]
    matrices = [matrix for side in sides for matrix in side.find_all("matrix")]
    # Columns alone may be binomial coefficients, or Stirling numbers.
    if not any(row.children[1:] for matrix in matrices for row in matrix.children):
        return False
    if all(side.find("dots", "symbol") for side in sides):
        from kernelproof.meaning.inference.level_matrices import bind_level_matrix

        return bind_level_matrix(reading, at)
    for column in matrices:
        cells = [row.children[0] for row in column.children if len(row.children) == 1]
        names = {cell: p for cell in cells if (p := pattern_of(cell)) and not p.indices}
        if not len(names) == len(column.children) > 1:
            continue
        _forget_earlier_solution(reading, at, [pattern.key for pattern in names.values()])
        scope = reading.bindings.scope
        if all(scope.lookup(x.factors[0]) is None and x.text not in _NO_NAMES for x in names):
            with suppress(*NO_VALUE):
                _bind(reading, at, names, _solution(reading, at, list(names)))
                return True
    return False


def _forget_earlier_solution(reading: Reading, at: int, keys: list[Key]) -> None:
    """Another system in the same unknowns is another problem."""
    bindings = reading.bindings
    earlier = [bindings.current[key].meaning for key in keys if key in bindings.current]
    is_solved = earlier and all(x.description.startswith(_SOLUTION) for x in earlier)
    if is_solved and reading.fails(assertion_of(reading.statement(at), bindings.scope)):
        for key in bindings.current.keys() & keys:
            bindings.forget(key)


def _solution(reading: Reading, at: int, cells: list[Node]) -> list[Algebraic]:
    from kernelproof.evaluate.matrices import Matrices

    statement, letters = (
        reading.statement(at),
        {c: atom(f"x_{{unknown {k}}}") for k, c in enumerate(cells)},
    )
    sides = (side.replaced(letters) for side in statement.nodes[:2])
    unknowns, scope = [x.text for x in letters.values()], reading.bindings.scope
    equation = assertion_of(
        statement, replace(scope, variables=scope.variables | {*unknowns}), *sides
    )
    if equation.unknown or equation.range.indices:
        raise UnsupportedError("it has other names with no meaning")
    left, right = map(Matrices(NormalForm(equation.scope.roles)).rows, equation.relation.sides)
    if [len(row) for row in (*left, *right)] != [1] * 2 * len(cells):
        raise UnsupportedError("its sides are no columns")
    rows = [linear_form(a[0] - b[0], unknowns) for a, b in zip(left, right, strict=True)]
    if len(solved := eliminate(rows, unknowns)) < len(unknowns):
        raise UnsupportedError("its matrix has no inverse")
    if not any(values := [solved[name].get(None, ZERO).shrunk() for name in unknowns]):
        raise UnsupportedError("it has only the solution 0")
    if any(
        cell.kind == "letter" and not x.variables for cell, x in zip(cells, values, strict=True)
    ):
        raise UnsupportedError("a bare letter keeps a number for a moment only")
    return values


def _bind(reading: Reading, at: int, names: dict[Node, Pattern], values: list[Algebraic]) -> None:
    for pattern, value in zip(names.values(), values, strict=True):
        meaning = Fixed(
            description=f"{_SOLUTION} at line {reading.line(at)}",
            calls={len(pattern.arguments): pattern.arguments} if pattern.arguments else {},
            given=(reading.line(at),),
            compute=value.shrunk,
            kind="solution",
            length_variable=next(iter(reading.bindings.scope.roles.ordered(value.variables)), None),
        )
        reading.bindings.bind(pattern.key, reading.strong(at, meaning, value.variables))
    shown = ", ".join(f"${spelling(pattern.key)}$" for pattern in names.values())
    reading.placed[at].defines[0] = f"it introduces {shown}, as the solution of the system"
