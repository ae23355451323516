"""Put the formula of an abbreviation in its place."""

from collections.abc import Callable

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import walk_through


def inlined(expr: Expr, is_wanted: Callable[[Expr], bool]) -> Expr:
    """Spell out each abbreviation with a wanted part, unless a sum in it would catch an index."""
    if not expr.has(e.Abbreviation):
        return expr
    if isinstance(expr, e.Call) and isinstance(expr.function, e.Abbreviation):
        body, letters = inlined(expr.function, is_wanted), expr.variables
        if isinstance(body, e.Abbreviation) or expr.primes or len(letters) != len(expr.arguments):
            return expr
        pairs = zip(map(e.Variable, letters), expr.arguments, strict=True)
        moved = {x: inlined(value, is_wanted) for x, value in pairs if value is not x}
        return e.At(body, tuple(moved), tuple(moved.values())) if moved else body
    if not isinstance(expr, e.Abbreviation):
        return expr.mapped(lambda part: inlined(part, is_wanted))
    formula = expr.formula
    binders = (part for part in formula.body.walk() if isinstance(part, _BINDERS))
    bound = {letter for part in binders for letter in part.parts[0].letters}
    is_caught = bound & (e.Add(expr.subscripts).letters | {*formula.indices})
    if (
        is_caught
        or formula.body.has(e.Array)
        or not any(map(is_wanted, walk_through(formula.body)))
    ):
        return expr
    indices: dict[Expr, Expr] = dict(
        zip(map(e.Variable, formula.indices), expr.subscripts, strict=True)
    )
    return inlined(formula.body, is_wanted).replaced(indices)


_BINDERS = e.Sum | e.Product | e.Integral | e.Limit
