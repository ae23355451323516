"""An abbreviation may have an index of the claim in its formula, as S = 2^n has the n."""

from dataclasses import replace
from functools import lru_cache

from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import heights_of
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import formulas_in, walk_through
from kernelproof.lexicon.letters import WHOLE_NUMBERS


def with_hidden_indices(relation: Relation) -> Relation:
    """Each abbreviation gets those indices as further subscripts, which give them values."""
    if not relation.has(e.Abbreviation):
        return relation
    names = (part for part in walk_through(*relation.sides) if isinstance(part, e.Named))
    heights = heights_of(name.definition for name in names)
    if heights:
        # The height of a strip is meant even where a limit or a sum binds it.
        sides = (_shown(side, frozenset(heights), always=True) for side in relation.sides)
        relation = relation.between(*sides)
    # The n of 2S = n(n+1) is an index just because it is one in S.
    inner = {
        index
        for formula in formulas_in(*relation.sides)
        for index in free_indices(formula.body, formula.roles)
        if index not in (*formula.indices, *formula.variables)
    }
    shown = inner & _free_letters(e.Add(relation.sides)) & WHOLE_NUMBERS - relation.roles.free
    indices = frozenset((*relation.indices, *shown))
    return relation.between(*(_shown(side, indices) for side in relation.sides))


@lru_cache(maxsize=4096)
def _shown(expr: Expr, indices: frozenset[str], *, always: bool = False) -> Expr:
    if not indices or not expr.has(e.Abbreviation):
        return expr
    inner = indices if always else indices - _bound_by(expr)
    expr = expr.mapped(lambda part: _shown(part, inner, always=always))
    if not isinstance(expr, e.Abbreviation):
        return expr
    formula = expr.formula
    indices = indices.difference(formula.indices, formula.variables)
    body = _shown(formula.body, indices, always=always)
    if not (hidden := sorted(indices & _free_letters(body))):
        return expr
    formula = replace(formula, body=body, indices=(*formula.indices, *hidden))
    subscripts = (*expr.subscripts, *map(e.Variable, hidden))
    return e.Abbreviation(expr.letter, expr.name, formula, subscripts)


def _bound_by(expr: Expr) -> frozenset[str]:
    match expr:
        case e.Sum(index) | e.Product(index) | e.Integral(index) | e.Limit(index):
            return index.letters
        case e.Array(row, column):
            return row.letters | column.letters
        case e.At(variables=variables):
            return e.Add(variables).letters
    return frozenset()


@lru_cache(maxsize=4096)
def _free_letters(expr: Expr) -> frozenset[str]:
    if isinstance(expr, e.Variable):
        return expr.letters
    return frozenset[str]().union(*map(_free_letters, expr.parts)) - _bound_by(expr)
