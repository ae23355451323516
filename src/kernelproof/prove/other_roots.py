"""Refute a formula whose root has no normal form: a cube root, or the root of a negative."""

from __future__ import annotations

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, number, total, variable
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import power
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.witness import first_difference, is_model_name, refutation
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.prove.printed_series import is_truncated, read_series

_TERMS = 12
# The root in the formula, the rest of its series, and the imaginary unit.
_ROOT, _REST, _UNIT = Node("letter", "\\the root"), "_rest", "_unit"


def prove(relation: Relation) -> Outcome | None:
    if relation.sign == "\\sim" or relation.domain.indices or relation.unknown:
        return None
    evaluate, sides = Evaluator(relation.scope), (relation.left, relation.right)
    roots = ((node, _as_root(node, evaluate)) for side in sides for node in side.walk())
    found = [(node, *root) for node, root in roots if root is not None]
    if len(found) != 1:
        return None
    node, base, exponent = found[0]
    left, right = (side.swap(node, _ROOT) for side in sides)
    if exponent.q == 2:
        return _not_real(relation.between(left, right), node, base, exponent)
    return _by_first_terms(relation.between(left, right), base, exponent)


def _as_root(node: Node, evaluate: Evaluator) -> tuple[Algebraic, fmpq] | None:
    """The base and exponent of a root that cannot be evaluated."""
    if node.kind not in ("root", "power"):
        return None
    try:
        base, *rest = map(evaluate.function, node.children)
    except UnsupportedError:
        return None
    exponent = (rest[0] if node.kind == "power" else 1 / (rest or [number(2)])[0]).rational()
    if exponent is None or exponent.q in (1, 4) or (exponent.q == 2 and base.sign() >= 0):
        return None
    return base, exponent


def _by_first_terms(relation: Relation, base: Algebraic, exponent: fmpq) -> Outcome | None:
    """The binomial series stands in for the root, with an unknown for all that comes later."""
    name = next((x for x in "zxt" if x in base.variables), None)
    if name is None or (series := expand(base, name)).valuation() or series[0] != 1:
        return None
    t, terms = variable(name), [series[0]]
    for n in range(1, _TERMS):
        parts = (series[k] * terms[n - k] * (exponent * k - (n - k)) for k in range(1, n + 1))
        terms.append(total(parts) / n)
    root = total(c * t**n for n, c in enumerate([*terms, variable(_REST)]))
    evaluate = Evaluator(relation.scope, {_ROOT.text: root})
    left, last = evaluate.function(relation.left), None
    if is_truncated(relation.right):
        printed = read_series(relation.right, left, evaluate)
        right, last = printed.value, printed.last if printed.name == name else -_TERMS
    else:
        right = evaluate.function(relation.right)
    if left == right:
        return None
    n = expand(left - right, name).valuation()
    a, b = expand(left, name)[n], expand(right, name)[n]
    if _REST in (*a.variables, *b.variables) or (last is not None and n > last):
        return None
    return refutation(relation, first_difference(a * t**n, b * t**n, {}))


def _not_real(relation: Relation, node: Node, base: Algebraic, exponent: fmpq) -> Outcome | None:
    """What a model counts is real near 0, whichever value the root is given there."""
    size = power(-base, number(exponent))
    if not is_model_name(relation.left, relation.scope) or not isinstance(size, Algebraic):
        return None
    evaluate = Evaluator(relation.scope, {_ROOT.text: size * variable(_UNIT)})
    gap = evaluate.function(relation.left) - evaluate.function(relation.right)
    parts = gap.numerator.coefficients(_UNIT)
    if not any(total(c * (-1) ** k for k, c in enumerate(parts[i::2])) for i in (0, 1)):
        return None
    reason = (
        f"${to_latex(node)}$ is not real near 0, and neither of its values makes the sides equal"
    )
    return Outcome("refuted", reason)
