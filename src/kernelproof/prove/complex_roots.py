"""Refute a formula for what a model counts, if it takes the square root of something negative."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic, total, variable
from kernelproof.algebra.summation.family import rational_power
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_root
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase

# The root in the formula, and the imaginary unit. No paper can spell them.
_ROOT, _UNIT = e.Variable("_root"), "_unit"


@dataclass(frozen=True)
class NotReal(Disproof):
    radicand: Algebraic

    def finding(self) -> Phrase:
        rest = " is not real near 0, and neither of its values makes the sides equal"
        return "the square root of ", self.radicand, rest


def prove(relation: Relation, _: Decide) -> Evidence | None:
    """What a model counts is real near 0, whichever value the root is given there."""
    left, evaluate = relation.left, NormalForm(relation.roles)
    is_counted = left.has(e.Named) and not left.has(e.Abbreviation, e.Root, e.Multiply, e.Divide)
    if relation.is_asymptotic or relation.indices or not is_counted:
        return None
    roots = {part: found for part in relation.right.walk() if (found := _imaginary(part, evaluate))}
    if len(roots) != 1:
        return None
    ((root, (radicand, size)),) = roots.items()
    with_unit = NormalForm(relation.roles, {_ROOT.letter: size * variable(_UNIT)})
    gap = evaluate.function(left) - with_unit.function(relation.right.replaced({root: _ROOT}))
    parts = gap.numerator.coefficients(_UNIT)
    real, imaginary = (total(c * (-1) ** k for k, c in enumerate(parts[i::2])) for i in (0, 1))
    return NotReal(relation, radicand) if real or imaginary else None


def _imaginary(expr: Expr, evaluate: NormalForm) -> tuple[Algebraic, Algebraic] | None:
    """The base and the absolute value of a half power of something negative."""
    if not is_root(expr):
        return None
    try:
        base, second = map(evaluate.function, expr.parts)
        exponent = (1 / second if isinstance(expr, e.Root) else second).rational()
        if exponent is None or exponent.q != 2 or base.sign() >= 0:
            return None
        return base, rational_power(-base, exponent)
    except UnsupportedError:
        return None
