"""Sparse linear systems over algebraic functions."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeAlias, TypeVar

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic

K = TypeVar("K", bound=Hashable)

# A linear combination of symbols. As an equation, it equals zero.
Form: TypeAlias = dict[K, Algebraic]


def combine(form: Mapping[K, Algebraic], scale: Algebraic, other: Mapping[K, Algebraic]) -> Form[K]:
    """Return form + scale·other, without zero entries."""
    result = dict(form)
    for key, value in other.items():
        result[key] = result[key] + scale * value if key in result else scale * value
    return {key: value for key, value in result.items() if value}


def replace(form: Form[K], solved: Mapping[K, Form[K]]) -> Form[K]:
    """Put the solved symbols into a form, in the order in which they were solved."""
    for key, value in solved.items():
        if key in form:
            form = combine({k: c for k, c in form.items() if k != key}, form[key], value)
    return form


def eliminate(equations: Iterable[Form[K]], unknowns: Iterable[K]) -> dict[K, Form[K]]:
    """Express as many unknowns as the equations fix by the remaining symbols.

    Equations are read only until every unknown is fixed, so put cheap ones first.
    """
    rank = {key: i for i, key in enumerate(unknowns)}
    solved: dict[K, Form[K]] = {}
    for equation in equations if rank else ():
        form = replace({k: c for k, c in equation.items() if c}, solved)
        costs = {k: (len(c.roots), c.size, rank[k]) for k, c in form.items() if k in rank}
        if costs:
            pivot = min(costs, key=costs.__getitem__)
            scale = -form.pop(pivot).inverse()
            solved[pivot] = {key: scale * value for key, value in form.items()}
            if len(solved) == len(rank):
                break
    finished: dict[K, Form[K]] = {}
    for key in reversed(solved):
        finished[key] = replace(solved[key], finished)
    return finished


def dependency(vectors: Iterable[Mapping[K, Algebraic]]) -> list[Algebraic] | None:
    """The weights of the shortest run of first vectors that adds up to 0. The last weight is 1."""
    rows: list[tuple[K, Form[K], Form[int]]] = []
    for count, vector in enumerate(vectors):
        row, weights = {key: c for key, c in vector.items() if c}, {count: ONE}
        for pivot, other, earlier in rows:
            if pivot in row:
                scale = -row[pivot] / other[pivot]
                row, weights = combine(row, scale, other), combine(weights, scale, earlier)
        if not row:
            return [weights.get(k, ZERO) for k in range(count + 1)]
        sizes = {key: c.size for key, c in row.items()}
        rows.append((min(sizes, key=sizes.__getitem__), row, weights))
    return None
