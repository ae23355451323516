"""The free indices of a claim, and the values over which they range."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.summation.cones import AffineForm, Cone, Split
from kernelproof.algebra.summation.family import INDEX, linear_form, whole
from kernelproof.errors import KernelproofError, UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import SERIES_LETTERS, Key, Scope, letters_in

# Each index as a linear form in variables that range over 0, 1, 2, ...
Cell = dict[str, AffineForm]

# How the indices start that a prover makes up. No paper can spell them.
FRESH_INDEX = "\\index"

_MAX_CELLS = 200
_GE = "\\ge"
# Letters that every reader takes for whole numbers. Of any other, a verdict says that we did.
_CUSTOMARY = frozenset("ijklmnKMN") | {"\\ell"}
_SETS = {f"\\math{font}{{{name}}}": name for font in ("bb", "bf") for name in "NZQRC"}


@dataclass(frozen=True)
class IndexRange:
    """The integer points at which every form in `bounds` is at least 0.

    `stated` has the indices that the paper itself restricts, and `unread` quotes a side
    condition that we could not use. If `continuous`, the claim is about more than integers.
    """

    indices: tuple[str, ...]
    bounds: tuple[Algebraic, ...]
    stated: frozenset[str]
    description: str
    unread: str | None = None
    continuous: bool = False

    @cached_property
    def lines(self) -> list[AffineForm]:
        return [AffineForm.of(bound) for bound in self.bounds]

    def contains(self, point: Mapping[str, int]) -> bool:
        return all(
            sum((s * point[v.removeprefix(INDEX)] for v, s in line.slopes), line.constant) >= 0
            for line in self.lines
        )

    def is_inside(self, cell: Cell) -> bool:
        """It raises Split for a cell that lies across the edge."""
        images = {INDEX + name: line for name, line in cell.items()}
        return all(Cone().nonnegative(line.at(images)) for line in self.lines)

    def cells(self) -> list[Cell]:
        """Cones that cover the domain. Only if it is very ragged do they reach beyond it."""
        return list(self._cells)

    @cached_property
    def _cells(self) -> list[Cell]:
        found, pending = list[Cell](), self._cover()[::-1]
        for _ in range(_MAX_CELLS):
            if not pending:
                return found
            cell = pending.pop()
            try:
                found += [cell] * self.is_inside(cell)
            except Split as split:
                pending += (within(cell, case) for case in reversed(split.cases))
            except UnsupportedError:
                break
        return self._cover()

    def _cover(self) -> list[Cell]:
        cell = {name: AffineForm.of(INDEX + name) for name in self.indices}
        free = [INDEX + name for name in self.indices]
        # A bound that ties two indices first, as 0 ≤ k ≤ n gives n = k + n'.
        for bound in sorted(self.lines, key=lambda b: (-len(b.slopes), b.slopes[0][1] < 0)):
            own = next((n for slope in (1, -1) for n in free if bound.slope(n) == slope), None)
            # The other bounds are in the old variables, so only one tie is used.
            if own is not None and (len(bound.slopes) == 1 or len(free) == len(self.indices)):
                slope, slack = bound.slope(own), AffineForm.of(own)
                cell = within(cell, {own: (slack - (bound - slack * slope)) * slope})
                free.remove(own)
        cells = [cell]
        for own in free:
            cells += [within(c, {own: -AffineForm.of(own) - 1}) for c in cells]
        return cells

    def points(self, cells: Iterable[Cell], reach: int, stride: int = 1) -> list[dict[str, int]]:
        """The points of the domain within `reach` strides of a cell's corner, nearest first."""
        found: dict[tuple[int, ...], int] = {}
        for cell in cells:
            lines = [cell[name] for name in self.indices]
            moving = sorted({index for line in lines for index in line.indices})
            rows = [(int(x.constant.p), [int(x.slope(v).p) for v in moving]) for x in lines]
            for steps in itertools.product(
                range(0, reach * stride + 1, stride), repeat=len(moving)
            ):
                point = tuple(sum(map(int.__mul__, slopes, steps), c) for c, slopes in rows)
                found.setdefault(point, sum(steps))
        ordered = sorted(found, key=lambda point: (found[point], sum(map(abs, point))))
        points = (dict(zip(self.indices, point, strict=True)) for point in ordered)
        return [point for point in points if self.contains(point)]


def within(cell: Cell, case: Mapping[str, AffineForm]) -> Cell:
    return {name: line.at(case) for name, line in cell.items()}


def free_indices(node: Node, scope: Scope, counting: bool = False) -> Iterator[str]:
    """The letters that stand where only a whole number can: exponents, subscripts, bounds."""
    children = node.children
    if node.letters - scope.variables <= SERIES_LETTERS:
        return
    if node.kind == "letter":
        if counting and Key(node.text) not in scope.names and node.text[-1].isalpha():
            yield node.text
    elif node.kind == "subscript":
        found = scope.lookup(node)
        for index in found[1] if found else children[1:]:
            yield from (i for i in free_indices(index, scope, True) if found or not i.isupper())
    elif node.kind == "order":
        yield from letters_in(node) & {"n", "N"} - scope.variables - {k.letter for k in scope.names}
        yield from (index for child in children for index in free_indices(child, scope, counting))
    elif node.kind == "series":
        for child in children[1:3]:
            yield from free_indices(child, scope, True)
        yield from (i for i in free_indices(children[3], scope, counting) if i != children[0].text)
    else:
        for i, child in enumerate(children):
            inner = i == 1 if node.kind in ("power", "falling", "rising") else _counts(node, i)
            yield from free_indices(child, scope, counting or inner)
            if i > 1 and children[i - 1].unsigned.kind == "dots":
                # The term after dots says how many there are, as in 1 + 2 + ⋯ + n.
                yield from set(free_indices(child, scope, True)) - letters_in(children[i - 2])
            elif i and children[i - 1].factors[-1].kind == "dots":
                yield from set(free_indices(child, scope, True)) - letters_in(children[i - 1])


def _counts(node: Node, i: int) -> bool:
    return node.kind in ("iverson", "factorial") or (node.kind == "binomial" and i < 2)


@lru_cache(maxsize=2048)
def domain_of(
    sides: tuple[Node, ...], conditions: tuple[Statement, ...], scope: Scope
) -> IndexRange:
    """An index starts at 0, unless the spec or a side condition lets it be negative."""
    indices = {name for side in sides for name in free_indices(side, scope)}
    present = frozenset[str]().union(*map(letters_in, sides))
    bounds, shown, unread = list[Algebraic](), list[str](), None
    signed, continuous = set(scope.integers), False
    mentioned = [frozenset[str]().union(*map(letters_in, c.nodes)) for c in conditions]
    # With n ≥ m, what is said of m matters too.
    for _ in conditions:
        present = present.union(*(letters for letters in mentioned if letters & present))
    for condition, letters in zip(conditions, mentioned, strict=True):
        if not letters & present:
            continue
        # A condition alone does not make a letter a whole number, as in 0 ≤ p ≤ 1.
        whole_numbers = letters & (indices | _CUSTOMARY) or min(letters).startswith(FRESH_INDEX)
        if condition.relations == ("\\in",) and (kind := _SETS.get(condition.nodes[1].text)):
            signed |= letters if kind != "N" else set()
            continuous |= kind in "QRC" and bool(letters & indices)
        elif _leaves_out_zero(condition) and letters <= indices - signed and len(conditions) == 1:
            bounds.append(variable(INDEX + min(letters)) - 1)
            shown.append(f"${min(letters)}\\ge1$")
        elif not whole_numbers or (found := _bounds(condition, letters, scope)) is None:
            unread = _text(condition)
        else:
            indices |= {v.removeprefix(INDEX) for bound in found for v in bound.variables}
            signed |= _negative_letters(condition)
            bounds += found
            shown.append(f"${_text(condition)}$")
    stated = frozenset(v.removeprefix(INDEX) for bound in bounds for v in bound.variables)
    natural = sorted(
        name
        for name in indices - signed
        if not any(linear_form(b)[0] == {INDEX + name: 1} for b in bounds)
    )
    bounds += [variable(INDEX + name) for name in natural]
    shown += [f"${join([','.join(natural), _GE, '0'])}$"] * bool(natural)
    unbounded = sorted(indices & signed - stated)
    lead = "integers " * bool(shown and indices - _CUSTOMARY)
    description = lead + " and ".join([*shown, *(f"integers ${name}$" for name in unbounded)])
    return IndexRange(
        tuple(sorted(indices)), tuple(bounds), stated, description, unread, continuous
    )


def _leaves_out_zero(condition: Statement) -> bool:
    """n ≠ 0. Any other letter may be meant to go below 0 too."""
    return condition.relations == ("\\ne",) and tuple(map(to_latex, condition.nodes)) == ("n", "0")


def _text(condition: Statement) -> str:
    members = map(to_latex, condition.nodes)
    return join(itertools.chain(*zip(members, (*condition.relations, ""), strict=True)))


def _negative_letters(condition: Statement) -> set[str]:
    """The letters that it puts below 0, as in i < 0, or lets go there, as in -n ≤ k."""
    found, nodes = set[str](), condition.nodes
    for left, sign, right in zip(nodes, condition.relations, nodes[1:], strict=False):
        low, high = (right, left) if sign in (_GE, ">", "=") else (left, right)
        if _starts_negative(low) and high.kind in ("letter", "sequence"):
            found |= letters_in(high)
        if (_starts_negative(high) or high.text == "0") and low.kind in ("letter", "sequence"):
            found |= letters_in(low)
    return found


def _starts_negative(node: Node) -> bool:
    first = node.children[0] if node.kind in ("sum", "sequence") else node
    return first.kind == "signed" and first.text == "-"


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
