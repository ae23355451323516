"""A claim in which an index j stands only in powers of one variable, as in q^(j·n) or (x^j - x)^n.

With a new variable in place of x^j the claim says more, and yet is of a simpler kind.
"""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import SERIES_LETTERS, Key, letters_in
from kernelproof.prove import Decide

_PLAIN = (
    "number",
    "letter",
    "sum",
    "signed",
    "product",
    "fraction",
    "power",
    "group",
    "series",
    "infinity",
    "binomial",
    "factorial",
)


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    sides, domain, scope = (relation.left, relation.right), relation.domain, relation.scope
    nodes = [node for side in sides for node in side.walk()] if domain.indices else []
    if relation.sign == "\\sim" or any(node.kind not in _PLAIN for node in nodes):
        return None
    named = any(node.kind == "letter" and Key(node.text) in scope.names for node in nodes)
    if named or any(node.kind == "power" and node.children[1].find("fraction") for node in nodes):
        return None
    for index in domain.indices:
        bases = {
            n.children[0] for n in nodes if _is_power_of_variable(n) and index in letters_in(n)
        }
        if len(bases) != 1 or not _is_natural(index, relation):
            continue
        # No paper can spell the new variable.
        letter = f"{next(iter(bases)).text}^{index}"
        left, right = (_freed(side, index, letter, relation) for side in sides)
        if index in letters_in(left) | letters_in(right):
            continue
        kept = tuple(
            c for c in relation.conditions if all(index not in letters_in(n) for n in c.nodes)
        )
        wider = replace(scope, variables=scope.variables | {letter})
        general = Relation(left, "=", right, wider, kept, explained=False)
        if len(kept) < len(relation.conditions) and any(len(x.slopes) > 1 for x in domain.lines):
            continue
        if (outcome := decide(general)) is not None and outcome.verdict == "proved":
            extent = f"for all {domain.description} at which both sides are defined"
            return Outcome("proved", f"{extent}: it holds with any small variable for ${letter}$")
    return None


def _is_power_of_variable(node: Node) -> bool:
    return node.kind == "power" and node.children[0].text in SERIES_LETTERS


def _is_natural(index: str, relation: Relation) -> bool:
    lines = (cell[index] for cell in relation.domain.cells())
    return all(x.constant >= 0 and all(slope > 0 for _, slope in x.slopes) for x in lines)


def _freed(node: Node, index: str, letter: str, relation: Relation) -> Node:
    if not (_is_power_of_variable(node) and index in letters_in(node)):
        return node.with_children(tuple(_freed(c, index, letter, relation) for c in node.children))
    base, exponent = node.children
    bound = {name: variable(INDEX + name) for name in letters_in(exponent)}
    parts = Evaluator(relation.scope, bound).function(exponent).coefficients(INDEX + index)
    if len(parts) != 2:
        raise UnsupportedError("an exponent, subscript or bound is not linear in the indices")
    pairs = zip((base, Node("letter", letter)), parts, strict=True)
    return Node("product", "\\cdot", tuple(Node("power", "", (b, _node(e))) for b, e in pairs))


def _node(exponent: Algebraic) -> Node:
    if not exponent.den.is_one() or exponent.roots or any(c.q != 1 for c in exponent.num.coeffs()):
        raise UnsupportedError("an exponent, subscript or bound is not linear in the indices")
    names, terms = exponent.field.ring.names(), [Node("number", "0")]
    for powers, c in exponent.num.terms():
        letters = (
            n.removeprefix(INDEX) for n, k in zip(names, powers, strict=True) for _ in range(k)
        )
        factors = (Node("number", str(abs(c))), *(Node("letter", name) for name in letters))
        terms.append(Node("signed", "+" if c > 0 else "-", (Node("product", "\\cdot", factors),)))
    return Node("sum", "", tuple(terms))
