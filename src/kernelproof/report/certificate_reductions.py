"""Checks that reduce a claim to another: by induction, and by exponential sums."""

from typing import cast

from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.prove.all_indices import SamePowers
from kernelproof.prove.entrywise import MatrixInduction
from kernelproof.prove.evidence import Proof
from kernelproof.prove.exponential_sums import SameExponentialSums
from kernelproof.prove.hypergeometric import Telescoped
from kernelproof.prove.identity import SameNormalForm
from kernelproof.prove.induction import ByInduction
from kernelproof.prove.unfolding import ByRules
from kernelproof.report.certificate_closure import Closing
from kernelproof.report.certificate_code import require_small
from kernelproof.report.certificate_core import UNKNOWN_METHOD, Check, listed
from kernelproof.report.certificate_points import Rehearsal, spelling_for
from kernelproof.report.certificate_terms import TermSpelling


def _corner(check: Check, point: Point) -> str:
    return f"corner={check.point(point)}, bounds={check.bounds()}"


def _require_step(check: Check, step: Relation) -> None:
    """The script proves a step with no evidence, so it must have no sum."""
    if any(isinstance(part, e.Sum) for part in walk_through(*step.sides)):
        raise UnsupportedError("the step of its induction has a sum")
    if step.indices:
        closing = Closing(check, step, None)
        closing.spell.all(*step.sides)
        require_small(not closing.survey.excluded and bool(closing.arguments()))


def _by_name(relation: Relation, kind: type) -> tuple[e.Named, Expr]:
    """The side that the provers took for the general member, and the other."""
    for name, formula in (relation.sides, relation.sides[::-1]):
        is_general = {*name.parts} == set(map(e.Variable, relation.indices))
        if isinstance(name, e.Named) and isinstance(name.definition, kind) and is_general:
            return name, formula
    raise UnsupportedError(UNKNOWN_METHOD)


def by_induction(check: Check) -> str:
    proof, relation = cast(ByInduction, check.evidence), check.relation
    (n,), (name, formula) = relation.indices, _by_name(relation, d.RecurrentSequence)
    require_small(
        not isinstance(formula, e.Named) and relation.range.points(0) == [{n: proof.starts.start}]
    )
    code = TermSpelling(check.names, relation.roles, [n]).all(name, formula)
    _require_step(check, proof.step.relation)
    for k in proof.starts:
        Rehearsal.of(relation.roles, {n: k}).function(e.Add(relation.sides))
    return f"by_induction({code}, {_corner(check, {n: proof.starts.start})})"


def by_rules(check: Check) -> str:
    step, relation = cast(ByRules, check.evidence).step, check.relation
    name, formula = _by_name(relation, d.Triangle)
    closing = Closing(check, step.relation, step)
    closing.spell.all(*step.relation.sides)
    require_small(not closing.notes.inner and step.relation.right is formula)
    # A name in the rules would need another definition there than in the formula.
    rules = cast(d.Triangle, name.definition).by_rules
    require_small(bool(rules and not rules(name.subscripts, lambda at: at[0], True).has(e.Named)))
    code = f"{spelling_for(check).all(name)}, {closing.spell.all(formula)}"
    return f"by_rules({code}, {check.scope()}, {closing.arguments()})"


def matrix_powers(check: Check) -> str:
    relation, (start,) = check.relation, check.relation.range.points(0)
    power, matrix = sorted(relation.sides, key=lambda side: isinstance(side, e.Matrix))
    for step in cast(MatrixInduction, check.evidence).steps:
        _require_step(check, step.relation)
    for side in relation.sides:
        Rehearsal.of(relation.roles, start).matrix_work(side)
    spell = TermSpelling(check.names, relation.roles, relation.indices)
    rows = ", ".join(f"[{spell.all(*row.items)}]" for row in cast(e.Matrix, matrix).rows)
    return (
        f"matrix_powers({spelling_for(check).all(power)}, Matrix({rows}), {_corner(check, start)})"
    )


def exponential_sums(check: Check) -> str:
    proof, relation = cast(SameExponentialSums, check.evidence), check.relation
    general: Proof = proof.general
    others = [x for x in relation.indices if x != proof.index]
    kept = {form for form in relation.range.bounds if not form.slope(INDEX + proof.index)}
    is_same = [*general.relation.indices] == others and {*general.relation.range.bounds} == kept
    if not is_same or relation.has(e.Abbreviation, e.Call, e.At, e.Derivative):
        raise UnsupportedError("the script would sum it in another way")
    if type(general) not in (SameNormalForm, SamePowers, Telescoped):
        raise UnsupportedError(UNKNOWN_METHOD)
    # It raises unless the core checker proves what the sides sum to.
    (inner := Check(general, check.names)).code()
    sides = spelling_for(check, series=True).all(*relation.sides, e.Variable(proof.index))
    scope = f"indices={listed(map(check.names.letter, others))}, bounds={check.bounds()}"
    return f"same_exponential_sums({sides}, {scope}{inner.cases() if others else ''})"
