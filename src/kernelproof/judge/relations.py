"""Give one relation its verdict: ask each prover in turn, and accuse only on firm ground."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.judge.ambiguity import hedged
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.witness import is_model_name
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import EQUALITIES
from kernelproof.latex.tree import Node
from kernelproof.meaning.defined_ranges import within_definitions
from kernelproof.meaning.model_names import Defined, Fixed, Levels
from kernelproof.meaning.scope import is_name
from kernelproof.prove.order import PROVERS


def judge(relation: Relation) -> Outcome:
    """
    >>> from kernelproof.latex.statements import parse_formula
    >>> from kernelproof.meaning.scope import Scope
    >>> left, right = parse_formula(r"\\frac1{1-z}=1+z+2z^2+\\cdots")[0].nodes
    >>> judge(Relation(left, "=", right, Scope(variables=frozenset("z")))).reason
    'the coefficient of $z^2$ is $1$ on the left, $2$ on the right'
    """
    if (flaw := _flaw(relation)) is not None:
        return flaw
    if (cases := _sign_cases(relation)) is not None:
        outcomes = [judge(case) for case in cases]
        worst = next((o for o in outcomes if o.is_fault), None)
        crossed = (a.between(a.left, b.right) for a, b in (cases, cases[::-1]))
        if worst and relation.left.kind != "subscript" and all(map(holds, crossed)):
            return Outcome("unchecked", "both sides have the same two values, in the other order")
        return worst or next((o for o in outcomes if o.verdict != "proved"), outcomes[0])
    outcome = _with_one_sign(relation) or _prove(relation)
    if not outcome.holds:
        outcome = _under_other_readings(relation) or outcome
    return hedged(within_definitions(outcome, relation), relation, _quickly)


def holds(relation: Relation) -> bool:
    """Whether it is true, without the work of saying where it is not."""
    return judge(replace(relation, explained=False)).holds


def _flaw(relation: Relation) -> Outcome | None:
    sides = (relation.left, relation.right)
    for kind in ("malformed", "unreadable"):
        if found := relation.left.find(kind) or relation.right.find(kind):
            return Outcome("malformed" if kind == "malformed" else "unchecked", found.text)
    if relation.sign not in (*EQUALITIES, "\\sim"):
        return Outcome(
            "unchecked", f"only equations and ∼ are checked, and this has ${relation.sign}$"
        )
    for limit in (c for c in relation.conditions if c.relations == ("\\to",)):
        expansion = any(side.find("order", "dots") for side in sides)
        if expansion and limit.nodes[1].text != "0" and relation.sign != "\\sim":
            return Outcome(
                "unchecked", f"it is an expansion at ${to_latex(limit.nodes[1])}$, not 0"
            )
    if (bare := stray_name(relation)) is not None:
        name = to_latex(bare)
        if bare.kind == "letter":
            return Outcome("malformed", f"${name}$ has no subscript, and means nothing without one")
        return Outcome("malformed", f"${name}$ is not among the names that hold here")
    return None


def stray_name(relation: Relation) -> Node | None:
    """The one unknown name in a formula of the model, if it is a known name mistyped."""
    scope = relation.scope
    if not scope.declared or len(relation.unknown) != 1:
        return None
    (name,) = relation.unknown
    sides = (relation.left, relation.right)
    if name in sides:
        return None
    letter = (name.children or (name,))[0].text
    kin = [m for key, m in scope.names.items() if key.letter == letter and key.slots]
    # Where the paper itself defines r_1 by a formula, it may well define r_2 in words.
    kin = [meaning for meaning in kin if not isinstance(meaning, Defined)]
    # A kernel has no roots but those that the spec names, in whatever formula they stand.
    roots = all(isinstance(meaning, Fixed) and meaning.kind == "root" for meaning in kin)
    if not roots and not any(is_model_name(side, scope) for side in sides):
        return None
    if name.kind == "letter":
        return name if any(isinstance(m, Levels) for m in kin) else None
    return name if kin and name.children[1].kind == "number" and len(name.children) == 2 else None


def _sign_cases(relation: Relation) -> list[Relation] | None:
    """r_{1,2} = a ± b says r_1 = a + b and r_2 = a - b."""
    sides = (relation.left, relation.right)
    if not any(side.has_double_sign for side in sides):
        paired = relation.left.kind == "subscript" and len(relation.left.children) == 3
        single = paired and relation.left.with_children(relation.left.children[:2])
        if not single or relation.scope.lookup(relation.left) or not relation.scope.lookup(single):
            return None

    cases = [
        relation.between(*(with_sign(side, k, relation.left) for side in sides)) for k in (0, 1)
    ]
    if cases[0].left == cases[1].left or (
        cases[0].right == cases[1].right and cases[0].left.kind != "subscript"
    ):
        # With ± on one side only, the formula says that one of the signs is right.
        return None
    return cases


def with_sign(node: Node, which: int, pair: Node) -> Node:
    """The upper (0) or lower (1) case of each ±, and of the name `pair` if it is like r_{1,2}."""
    children = tuple(with_sign(child, which, pair) for child in node.children)
    if node.kind == "signed" and node.text in ("\\pm", "\\mp"):
        return Node("signed", "+-"[which == (node.text == "\\pm")], children, node.span)
    if node is pair and node.kind == "subscript" and len(children) == 3:
        return Node("subscript", "", (children[0], children[1 + which]), node.span)
    return node.with_children(children)


def _with_one_sign(relation: Relation) -> Outcome | None:
    """C = (1 ± √...)/2z says of a known C that one of the signs is right."""
    name, right = relation.left, relation.right
    named = is_name(name.children[0] if name.kind == "call" else name)
    if not (named and right.has_double_sign) or relation.unknown:
        return None
    if sum(node.text in ("\\pm", "\\mp") for node in right.walk()) != 1:
        return None
    outcomes = [judge(relation.between(name, with_sign(right, k, name))) for k in (0, 1)]
    for outcome, sign in zip(outcomes, ("upper", "lower"), strict=True):
        if outcome.holds:
            return replace(outcome, reason=f"with the {sign} sign, {outcome.reason}")
    if all(outcome.verdict == "refuted" for outcome in outcomes):
        reason = f"neither sign is right; with the lower one, {outcomes[1].reason}"
        return Outcome("refuted", reason)
    return None


def _prove(relation: Relation) -> Outcome:
    obstacles = []
    for prover in PROVERS:
        try:
            if (outcome := prover(relation)) is not None:
                return outcome
        except LimitError as limit:
            return Outcome("unchecked", str(limit))
        except UnsupportedError as obstacle:
            obstacles.append(str(obstacle))
        except ZeroDivisionError:
            certain = relation.scope.declared and not relation.unknown
            return Outcome("malformed" if certain else "unchecked", "a side divides by zero")
        except CaseSplit:
            obstacles.append("a part of it changes its form with an index")
    return Outcome("unchecked", obstacles[0] if obstacles else "no prover takes this kind of claim")


def _quickly(relation: Relation) -> Outcome:
    return _prove(replace(relation, explained=False))


def _under_other_readings(relation: Relation) -> Outcome | None:
    """A fault in the chain that defines a name must not spoil the formulas that use the name."""
    scope = relation.scope
    used = scope.meanings(relation.left) + scope.meanings(relation.right)
    for meaning in dict.fromkeys(m for m in used if isinstance(m, Defined)):
        for k in range(1, len(meaning.readings)):
            other = replace(relation, scope=replace(scope, readings={meaning: k}), explained=False)
            if (outcome := _prove(other)).holds and not other.unknown:
                name = to_latex(meaning.origin)
                aside = f"reading ${name}$ as member {k + 1} of the rest of its defining chain"
                return replace(outcome, reason=f"{outcome.reason}, {aside}", reading=(meaning, k))
    return None
