"""Give one relation its verdict: try each of its readings, and accuse only on firm ground."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.errors import because
from kernelproof.expr.definitions import Fixed, Levels
from kernelproof.judge.ambiguity import hedged
from kernelproof.judge.attempts import attempt
from kernelproof.judge.defined_ranges import within_definitions
from kernelproof.judge.outcomes import Outcome
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import EQUALITIES
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import SIGNS, Assertion
from kernelproof.meaning.scope import Defined, is_name
from kernelproof.meaning.shapes import is_model_name, is_word, with_sign


def judge(assertion: Assertion) -> Outcome:
    """
    >>> from kernelproof.latex.statements import parse_formula
    >>> from kernelproof.meaning.scope import Scope
    >>> left, right = parse_formula(r"\\frac1{1-z}=1+z+2z^2+\\cdots")[0].nodes
    >>> judge(Assertion(left, "=", right, Scope(variables=frozenset("z")))).reason
    'the coefficient of $z^2$ is $1$ on the left, $2$ on the right'
    """
    if (flaw := _flaw(assertion)) is not None:
        return flaw
    if (cases := _sign_cases(assertion)) is not None:
        outcomes = [judge(case) for case in cases]
        worst = next((o for o in outcomes if o.is_fault), None)
        crossed = (a.between(a.left, b.right) for a, b in (cases, cases[::-1]))
        if worst and assertion.left.kind != "subscript" and all(map(holds, crossed)):
            return Outcome("unchecked", "both sides have the same two values, in the other order")
        both = replace(outcomes[0], evidence=outcomes[0].evidence + outcomes[1].evidence)
        return worst or next((o for o in outcomes if o.verdict != "proved"), both)
    outcome = _with_one_sign(assertion) or attempt(assertion)
    if not outcome.holds:
        outcome = _under_other_readings(assertion) or outcome
    return hedged(within_definitions(outcome, assertion), assertion, _quickly)


def holds(assertion: Assertion) -> bool:
    """Whether it is true, without the work of saying where it is not."""
    return judge(replace(assertion, explained=False)).holds


def truth(assertion: Assertion, surely: bool = False) -> bool | None:
    """For the reader of a paper, who tries a meaning on later formulas: true, false or unknown."""
    outcome = judge(assertion)
    return {"proved": True, "checked": None if surely else True, "refuted": False}.get(
        outcome.verdict
    )


def _flaw(assertion: Assertion) -> Outcome | None:
    sides = assertion.sides
    for kind in ("malformed", "unreadable"):
        if found := assertion.find(kind):
            if any(map(is_word, assertion.sides)):
                return Outcome("unchecked", "its digits may spell a word, and no number")
            return Outcome("malformed" if kind == "malformed" else "unchecked", found.text)
    if assertion.sign not in (*EQUALITIES, "\\sim", *SIGNS):
        return Outcome("unchecked", because("we do not judge the relation ${}$", assertion.sign))
    if assertion.sign == "\\equiv" and assertion.modulus is None:
        return Outcome("unchecked", "it is a congruence with no modulus")
    for limit in (c for c in assertion.conditions if c.relations == ("\\to",)):
        expansion = any(side.find("order", "dots") for side in sides)
        if expansion and limit.nodes[1].text != "0" and assertion.sign != "\\sim":
            return Outcome(
                "unchecked", because("it is an expansion at ${}$, not 0", to_latex(limit.nodes[1]))
            )
    if (bare := stray_name(assertion)) is not None:
        name = to_latex(bare)
        if bare.kind == "letter":
            return Outcome("malformed", f"${name}$ has no subscript, and means nothing without one")
        return Outcome("malformed", f"${name}$ is not among the names that hold here")
    return None


def stray_name(assertion: Assertion) -> Node | None:
    """The one unknown name in a formula of the model, if it is a known name mistyped."""
    scope = assertion.scope
    if not scope.declared or len(assertion.unknown) != 1:
        return None
    (name,) = assertion.unknown
    sides = assertion.sides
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


def _sign_cases(assertion: Assertion) -> list[Assertion] | None:
    """r_{1,2} = a ± b says r_1 = a + b and r_2 = a - b."""
    sides = assertion.sides
    if not any(side.has_double_sign for side in sides):
        paired = assertion.left.kind == "subscript" and len(assertion.left.children) == 3
        single = paired and assertion.left.with_children(assertion.left.children[:2])
        if (
            not single
            or assertion.scope.lookup(assertion.left)
            or not assertion.scope.lookup(single)
        ):
            return None

    cases = [
        assertion.between(*(with_sign(side, k, assertion.left) for side in sides)) for k in (0, 1)
    ]
    if cases[0].left == cases[1].left or (
        cases[0].right == cases[1].right and cases[0].left.kind != "subscript"
    ):
        # With ± on one side only, the formula says that one of the signs is right.
        return None
    return cases


def _with_one_sign(assertion: Assertion) -> Outcome | None:
    """C = (1 ± √...)/2z says of a known C that one of the signs is right."""
    name, right = assertion.sides
    named = is_name(name.children[0] if name.kind == "call" else name)
    if not (named and right.has_double_sign) or assertion.unknown:
        return None
    if sum(node.text in ("\\pm", "\\mp") for node in right.walk()) != 1:
        return None
    outcomes = [judge(assertion.between(name, with_sign(right, k, name))) for k in (0, 1)]
    for outcome, sign in zip(outcomes, ("upper", "lower"), strict=True):
        if outcome.holds:
            return replace(outcome, lead=f"with the {sign} sign, ")
    if all(outcome.verdict == "refuted" for outcome in outcomes):
        lead, evidence = (
            "neither sign is right; with the lower one, ",
            outcomes[0].evidence + outcomes[1].evidence,
        )
        return replace(outcomes[1], lead=lead, evidence=evidence)
    return None


def _quickly(assertion: Assertion) -> Outcome:
    return attempt(replace(assertion, explained=False))


def _under_other_readings(assertion: Assertion) -> Outcome | None:
    """A fault in the chain that defines a name must not spoil the formulas that use the name."""
    scope = assertion.scope
    for meaning in (m for m in assertion.meanings if isinstance(m, Defined)):
        for k in range(1, len(meaning.readings)):
            other = replace(assertion, scope=replace(scope, readings={meaning: k}), explained=False)
            if (outcome := attempt(other)).holds and not other.unknown:
                name = to_latex(meaning.origin)
                aside = f"reading ${name}$ as member {k + 1} of the rest of its defining chain"
                return replace(outcome, remarks=f"{outcome.remarks}, {aside}", reading=(meaning, k))
    return None
