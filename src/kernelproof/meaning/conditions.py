"""Read a side condition, such as 0 ≤ k ≤ n or n = 1, 2, ..., as bounds on the indices."""

import itertools
from functools import lru_cache

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX, whole
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Point, Sieve
from kernelproof.expr.relations import Condition
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.statements import Member, Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.binders import Link
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.notations.conditions import all_of
from kernelproof.meaning.scope import Key, Scope

_SETS = {f"\\math{font}{{{name}}}": name for font in ("bb", "bf") for name in "NZQRC"}


@lru_cache(maxsize=512)
def lower_condition(condition: Statement, scope: Scope) -> Condition:
    text, is_member = _text(condition), condition.relations == ("\\in",)
    return Condition(
        condition.letters,
        _bounds(condition, scope),
        text,
        signed=frozenset(_negative_letters(condition)),
        number_set=_SETS.get(condition.nodes[1].text) if is_member else None,
        # Any other letter than n may be meant to go below 0 too.
        leaves_out_zero=condition.relations == ("\\ne",)
        and [*map(to_latex, condition.nodes)] == ["n", "0"],
        sieve=_sieve(condition, scope),
    )


def _sieve(condition: Statement, scope: Scope) -> Sieve | None:
    if not set(condition.relations) <= {"\\in", "\\mid", "\\nmid", "\\ne"} or not condition.letters:
        return None
    if any(scope.roles.is_small(x) or Key(x) in scope.names for x in condition.letters):
        return None
    links = [Link(*link) for link in condition.links]
    test = all_of(links, lowering(scope))
    if test is None or test.has(e.Obstacle, e.Listing, e.Unknown, e.Call):
        return None

    def keeps(point: Point) -> bool:
        return bool(NormalForm.at_point(scope.roles, point).function(test))

    name, _, kind = links[0]
    is_kind = kind.kind == "words" and name.kind == "letter"
    progression = {"even": (2, 0), "odd": (2, 1)}.get(kind.text) if is_kind else None
    return Sieve(keeps, is_kind, progression)


def condition_that(left: Node, sign: str, right: Node) -> Statement:
    """A condition that stands nowhere in the source."""
    return Statement((Member(left, (0, 0)), Member(right, (0, 0))), (sign,))


def _text(condition: Statement) -> str:
    if condition.relations == ("\\in",) and condition.nodes[1].kind == "words":
        return f"{to_latex(condition.nodes[0])}\\text{{ {condition.nodes[1].text}}}"
    members = map(to_latex, condition.nodes)
    return join(itertools.chain(*zip(members, (*condition.relations, ""), strict=True)))


def _negative_letters(condition: Statement) -> set[str]:
    """The letters that it puts below 0, as in i < 0, or lets go there, as in -n ≤ k."""
    found, nodes = set[str](), condition.nodes
    for left, sign, right in zip(nodes, condition.relations, nodes[1:], strict=False):
        low, high = (right, left) if sign in ("\\ge", ">", "=") else (left, right)
        if _starts_negative(low) and high.kind in ("letter", "sequence"):
            found |= high.letters
        if (_starts_negative(high) or high.text == "0") and low.kind in ("letter", "sequence"):
            found |= low.letters
    return found


def _starts_negative(node: Node) -> bool:
    first = node.children[0] if node.kind in ("sum", "sequence") else node
    return first.kind == "signed" and first.text == "-"


def _bounds(condition: Statement, scope: Scope) -> tuple[AffineForm, ...] | None:
    letters = condition.letters
    if any(scope.roles.is_small(x) or Key(x) in scope.names for x in letters):
        return None
    evaluate = Calculator(scope, {letter: variable(INDEX + letter) for letter in letters})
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
    except NO_VALUE:
        return None
    return tuple(AffineForm.of(bound) for bound in found if bound.variables)


def _run(items: tuple[Node, ...], evaluate: Calculator) -> list[Algebraic] | None:
    """The first value of 0, 1, 2, ..., and the last if there is one."""
    kinds = [item.kind for item in items]
    cut = kinds.index("dots") if "dots" in kinds else len(items)
    head, tail = (
        [whole(evaluate(item)) for item in part] for part in (items[:cut], items[cut + 1 :])
    )
    if not head or any(value != head[0] + k for k, value in enumerate(head)) or len(tail) > 1:
        return None
    return [head[0], *(tail if "dots" in kinds else head[-1:])]
