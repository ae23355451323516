"""The free indices of a claim, and the values over which they range."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from kernelproof.algebra.algebraic import Algebraic, number, variable
from kernelproof.algebra.calculus import substitute
from kernelproof.algebra.family import INDEX, linear_form, whole
from kernelproof.errors import KernelproofError
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.scope import SERIES_LETTERS, Key, Scope, letters_in

# Each index as a linear form in variables that range over 0, 1, 2, ...
Cell = dict[str, Algebraic]


@dataclass(frozen=True)
class Domain:
    """The integer points at which every form in `bounds` is at least 0.

    `stated` has the indices that the paper itself restricts, and `unread` quotes a side
    condition that we could not use.
    """

    indices: tuple[str, ...]
    bounds: tuple[Algebraic, ...]
    stated: frozenset[str]
    description: str
    unread: str | None = None

    def contains(self, point: Mapping[str, int]) -> bool:
        images = {INDEX + name: number(value) for name, value in point.items()}
        return all(substitute(bound, images).sign() >= 0 for bound in self.bounds)

    def cells(self) -> list[Cell]:
        """Cones that cover the domain. They may reach beyond it."""
        cell = {name: variable(INDEX + name) for name in self.indices}
        free = list(self.indices)
        # A bound that ties two indices first, as 0 ≤ k ≤ n gives n = k + n'.
        for bound in sorted(self.bounds, key=lambda bound: -len(bound.variables)):
            slopes = linear_form(bound)[0]
            name = next((n for n in free if abs(slopes.get(INDEX + n, 0)) == 1), None)
            rising = [n for n in free if slopes.get(INDEX + n) == 1]
            if (name := rising[0] if rising else name) is not None:
                own, slope = variable(INDEX + name), slopes[INDEX + name]
                # The other bounds are in the old variables, so only one tie is used.
                if len(slopes) == 1 or len(free) == len(self.indices):
                    image = {INDEX + name: (own - (bound - slope * own)) / slope}
                    cell = {n: substitute(form, image) for n, form in cell.items()}
                    free.remove(name)
        cells = [cell]
        for own in (INDEX + name for name in free):
            flipped = {own: -1 - variable(own)}
            cells += [{n: substitute(form, flipped) for n, form in c.items()} for c in cells]
        return cells

    def points(self, cells: Iterable[Cell], reach: int) -> list[dict[str, int]]:
        """The points of the domain within `reach` of a cell's corner, nearest first."""
        found: dict[tuple[int, ...], int] = {}
        for cell in cells:
            forms = [linear_form(cell[name]) for name in self.indices]
            moving = sorted({v for slopes, _ in forms for v in slopes})
            for steps in itertools.product(range(reach + 1), repeat=len(moving)):
                at = dict(zip(moving, steps, strict=True))
                point = tuple(
                    int(sum((s * at[v] for v, s in slopes.items()), c).p) for slopes, c in forms
                )
                found.setdefault(point, sum(steps))
        ordered = sorted(found, key=lambda point: (found[point], sum(map(abs, point))))
        points = (dict(zip(self.indices, point, strict=True)) for point in ordered)
        return [point for point in points if self.contains(point)]


def free_indices(node: Node, scope: Scope, counting: bool = False) -> Iterator[str]:
    """The letters that stand where only a whole number can: exponents, subscripts, bounds."""
    children = node.children
    if node.kind == "letter":
        small = node.text in scope.variables or node.text in SERIES_LETTERS
        if counting and not small and Key(node.text) not in scope.names and node.text[-1].isalpha():
            yield node.text
    elif node.kind == "subscript":
        found = scope.lookup(node)
        for index in found[1] if found else children[1:]:
            yield from (i for i in free_indices(index, scope, True) if found or not i.isupper())
    elif node.kind == "series":
        for child in children[1:3]:
            yield from free_indices(child, scope, True)
        yield from (i for i in free_indices(children[3], scope, counting) if i != children[0].text)
    else:
        for i, child in enumerate(children):
            inner = {"power": i == 1, "binomial": i < 2}.get(node.kind, False)
            whole_number = counting or inner or node.kind in ("iverson", "factorial")
            yield from free_indices(child, scope, whole_number)


def domain_of(sides: tuple[Node, ...], conditions: tuple[Statement, ...], scope: Scope) -> Domain:
    indices = {name for side in sides for name in free_indices(side, scope)}
    present = frozenset[str]().union(*map(letters_in, sides))
    bounds, shown, unread = list[Algebraic](), list[str](), None
    for condition in conditions:
        letters = frozenset[str]().union(*map(letters_in, condition.nodes))
        if not letters & present:
            continue
        text = join(
            itertools.chain(
                *zip(map(to_latex, condition.nodes), (*condition.relations, ""), strict=True)
            )
        )
        found = _bounds(condition, letters, scope)
        if found is None:
            unread = text
        else:
            indices |= {v.removeprefix(INDEX) for bound in found for v in bound.variables}
            bounds += found
            shown.append(f"${text}$")
    stated = frozenset(v.removeprefix(INDEX) for bound in bounds for v in bound.variables)
    natural = sorted(
        name
        for name in indices - scope.integers
        if not any(linear_form(b)[0] == {INDEX + name: 1} for b in bounds)
    )
    bounds += [variable(INDEX + name) for name in natural]
    shown += [f"${join([','.join(natural), chr(92) + 'ge', '0'])}$"] * bool(natural)
    shown += [f"integers ${name}$" for name in sorted(indices & scope.integers - stated)]
    return Domain(tuple(sorted(indices)), tuple(bounds), stated, " and ".join(shown), unread)


def _bounds(condition: Statement, letters: frozenset[str], scope: Scope) -> list[Algebraic] | None:
    if any(x in SERIES_LETTERS or x in scope.variables or Key(x) in scope.names for x in letters):
        return None
    evaluate = Evaluator(scope, {letter: variable(INDEX + letter) for letter in letters})
    nodes, found = condition.nodes, list[Algebraic]()
    try:
        for left, sign, right in zip(nodes, condition.relations, nodes[1:], strict=False):
            items = right.children if right.kind == "sequence" else (right,)
            for subject in left.children if left.kind == "sequence" else (left,):
                value = whole(evaluate(subject))
                if sign in ("\\ge", ">", "\\le", "<"):
                    for gap in (value - whole(evaluate(item)) for item in items):
                        found.append((gap if sign in ("\\ge", ">") else -gap) - (len(sign) == 1))
                elif sign == "=" and (run := _run(items, evaluate)) is not None:
                    found += [value - run[0], *(last - value for last in run[1:])]
                else:
                    return None
    except (KernelproofError, ZeroDivisionError):
        return None
    return [bound for bound in found if bound.variables]


def _run(items: tuple[Node, ...], evaluate: Evaluator) -> list[Algebraic] | None:
    """The first value of 0, 1, 2, ..., and the last if there is one."""
    kinds = [item.kind for item in items]
    cut = kinds.index("dots") if "dots" in kinds else len(items)
    head, tail = (
        [whole(evaluate(item)) for item in part] for part in (items[:cut], items[cut + 1 :])
    )
    if not head or any(value != head[0] + k for k, value in enumerate(head)) or len(tail) > 1:
        return None
    return [head[0], *(tail if "dots" in kinds else head[-1:])]
