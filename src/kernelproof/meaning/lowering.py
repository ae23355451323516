"""The one place where syntax becomes a typed expression."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module

from kernelproof.expr.nodes import Expr
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.scope import Scope

# The modules of `notations`, each with its RULES. The first rule that gives an expression counts.
NOTATIONS = (
    "compositions",
    "series_operators",
    "differential_operators",
    "conditions",
    "stacks",
    "special_functions",
    "matrices",
    "riordan",
    "arithmetic",
    "functions",
    "names",
    "operators",
)


@cache
def _rules() -> dict[Kind, list[Rule]]:
    by_kind: dict[Kind, list[Rule]] = {}
    for name in NOTATIONS:
        for kind, rule in import_module(f"{__package__}.notations.{name}").RULES.items():
            by_kind.setdefault(kind, []).append(rule)
    return by_kind


def lowering(scope: Scope, bound: Iterable[str] = ()) -> Lowering:
    """It lowers resolved formulas. The letters in `bound` are indices or variables, not names.

    >>> from kernelproof.latex.statements import parse_formula
    >>> lowering(Scope())(parse_formula("-(n!)")[0].nodes[0])
    Negate(Factorial(Variable('n'), 1))
    """
    return Lowering(_rules(), scope, scope.formulas).hiding(bound)


def lower(node: Node, scope: Scope) -> Expr:
    return lowering(scope)(node)
