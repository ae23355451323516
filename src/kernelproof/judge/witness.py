"""A counterexample that a person can redo: the first coefficient in which two sides differ."""

from __future__ import annotations

from collections.abc import Mapping

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.judge.claims import Outcome, Relation, Witness
from kernelproof.latex.printer import join
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined, Length
from kernelproof.meaning.scope import PI_I, Scope, is_name, letters_in
from kernelproof.notation.functions import write
from kernelproof.notation.polynomials import raised


def first_difference(left: Algebraic, right: Algebraic, indices: Mapping[str, int]) -> Witness:
    """The sides must differ. Where one has no expansion, the witness is the whole of both."""
    monomial: list[tuple[str, int]] = []
    while names := [v for v in (*left.variables, *right.variables) if v not in (PI, PI_I)]:
        name = min(names, key=lambda v: ("zxu".find(v) % 4, v))
        try:
            position = expand(left - right, name).valuation()
            left, right = expand(left, name)[position], expand(right, name)[position]
        except UnsupportedError:
            break
        monomial.append((name, position))
    return Witness(dict(indices), tuple(monomial), left, right)


def refutation(relation: Relation, witness: Witness, remark: str = "") -> Outcome:
    left, right = f"${write(witness.left)}$", f"${write(witness.right)}$"
    at = ", ".join(f"${name}={value}$" for name, value in witness.indices.items())
    if witness.monomial:
        subject = f"the coefficient of ${_monomial(witness, relation)}$ is"
    else:
        subject = "the value is"
    if is_model_name(relation.left, relation.scope) and not is_model_name(
        relation.right, relation.scope
    ):
        values = f"{left} in the model, {right} as printed"
    else:
        values = f"{left} on the left, {right} on the right"
    return Outcome("refuted", f"{f'at {at} ' if at else ''}{subject} {values}{remark}", witness)


def _monomial(witness: Witness, relation: Relation) -> str:
    powers = [(name, k) for name, k in witness.monomial if k] or list(witness.monomial[:1])
    letters = letters_in(relation.left) | letters_in(relation.right)
    for key, meaning in relation.scope.names.items():
        if isinstance(meaning, Length) and key.letter in letters and meaning.base not in letters:
            powers = [
                (key.letter, k // meaning.power)
                if name == meaning.base and k % meaning.power == 0
                else (name, k)
                for name, k in powers
            ]
    return join(raised(name, str(k)) for name, k in powers)


def is_model_name(node: Node, scope: Scope) -> bool:
    """Whether a side just names what a model fixes, as F(0), f_0+g_0 or [u^j]F(u) do."""
    if node.kind in ("sum", "signed"):
        return all(is_model_name(child, scope) for child in node.children)
    if node.kind in ("extraction", "call"):
        return is_model_name(node.children[node.kind == "extraction"], scope)
    found = scope.lookup(node) if is_name(node) else None
    return found is not None and not isinstance(found[0], Defined | Length)
