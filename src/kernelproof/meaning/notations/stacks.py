"""Numbers that stand one above the other, and the q-analogues."""

from flint import fmpq

from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, minus
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import NOME
from kernelproof.meaning.notations.conditions import whole_number
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.models.conventions import Convention
from kernelproof.models.standard import CYCLES, DESCENTS, SUBSETS


def _triangle(name: str, triangle: Convention) -> e.Operation:
    def entry(top: fmpq, bottom: fmpq) -> int:
        return triangle.term(whole_number(top), whole_number(bottom)).integer() or 0

    return e.Operation(name, entry, counts=True, triangle=triangle)


# As in Graham, Knuth and Patashnik, "Concrete Mathematics", 6.1 and 6.2.
_TRIANGLES = {
    "\\{": _triangle("{n\\brace k}", SUBSETS),
    "[": _triangle("{n\\brack k}", CYCLES),
    "\\langle": _triangle("\\langle{n\\atop k}\\rangle", DESCENTS),
}


def _stack(node: Node) -> tuple[str, Node, Node] | None:
    """The opening bracket, the top and the bottom."""
    if node.kind == "binomial" and len(node.children) == 2:
        return "(", node.children[0], node.children[1]
    if node.kind == "matrix":
        opening, inside = {"bmatrix": "[", "Bmatrix": "\\{"}.get(node.text, ""), node
    elif node.kind in ("group", "angled") and len(node.children) == 1:
        opening, inside = node.text or "\\langle", node.children[0]
    else:
        return None
    if inside.kind not in ("stacked", "matrix") or len(inside.children) != 2:
        return None
    if inside.kind == "stacked":
        return opening, inside.children[0], inside.children[1]
    top, bottom = (row.children for row in inside.children)
    return None if top[1:] or bottom[1:] else (opening, top[0], bottom[0])


def _bracketed(node: Node, lower: Lowering) -> Expr | None:
    if (found := _stack(node)) is None or found[0] not in _TRIANGLES:
        return None
    if node.find("matrix") and all(part.find("fraction", "root") for part in found[1:]):
        return None
    top, bottom = lower.each(found[1:])
    if found[0] == "[" and lower.scope.has_nome:
        return _gaussian(top, bottom, lower(Node("letter", NOME)))
    # In square brackets, a matrix with one column is more likely a vector.
    is_vector = found[0] == "[" and node.find("matrix")
    return None if is_vector else e.Apply(_TRIANGLES[found[0]], (top, bottom))


def _shifted_factorial(a: Expr, q: Expr, count: Expr) -> Expr:
    j = fresh_index(a, q, count)
    last = count if isinstance(count, e.Infinity) else minus(count, ONE)
    return e.Product(j, ZERO, last, minus(ONE, e.Multiply((a, e.Power(q, j)))))


def _gaussian(n: Expr, k: Expr, q: Expr) -> Expr:
    j = fresh_index(n, k, q)
    factor = e.Divide(minus(ONE, e.Power(q, e.Add((minus(n, k), j)))), minus(ONE, e.Power(q, j)))
    inside = e.Multiply((e.Iverson(ZERO, "<=", k), e.Iverson(k, "<=", n)))
    # Books differ on a negative top.
    outside = e.When(e.Iverson(n, "<", ZERO), e.Divide(ONE, ZERO), ZERO)
    value = e.When(inside, e.Product(j, ONE, k, factor), ZERO)
    return e.When(e.Multiply((e.Iverson(ZERO, "<=", n),)), value, outside)


def _q_number(n: Expr, q: Expr) -> Expr:
    return e.Divide(minus(ONE, e.Power(q, n)), minus(ONE, q))


def _q_factorial(n: Expr, q: Expr) -> Expr:
    j = fresh_index(n, q)
    return e.Product(j, ONE, n, _q_number(j, q))


def _in_square_brackets(node: Node) -> Node | None:
    is_square = node.kind == "bracket" or (node.kind, node.text) == ("group", "[")
    return node.children[0] if is_square and len(node.children) == 1 else None


def _is_nome(node: Node) -> bool:
    return NOME in node.letters and not node.find("relation", "sequence")


def _indexed(node: Node, lower: Lowering) -> Expr | None:
    base, script = node.children
    if (base.kind, base.text) == ("group", "(") and _is_nome(base.children[-1]):
        # (q)_n is (q;q)_n.
        *firsts, q = base.children
        if (firsts or q.kind == "letter") and not script.find("relation", "sequence"):
            factors = [
                _shifted_factorial(a, lower(q), lower(script)) for a in lower.each(firsts or [q])
            ]
            return e.Multiply(tuple(factors))
    if not _is_nome(script):
        return None
    if (found := _stack(base)) is not None:
        return _gaussian(*lower.each((*found[1:], script))) if found[0] in ("(", "[") else None
    if (inside := _in_square_brackets(base)) is not None:
        return _q_number(lower(inside), lower(script))
    if base.text == "!" and (inside := _in_square_brackets(base.children[0])) is not None:
        return _q_factorial(lower(inside), lower(script))
    return None


def _factorial(node: Node, lower: Lowering) -> Expr | None:
    """[n]_q!"""
    (operand,) = node.children
    if node.text != "!" or operand.kind != "indexed" or not _is_nome(operand.children[1]):
        return None
    inside = _in_square_brackets(operand.children[0])
    return _q_factorial(lower(inside), lower(operand.children[1])) if inside else None


RULES: dict[Kind, Rule] = {
    **dict.fromkeys(("group", "angled", "matrix"), _bracketed),
    "indexed": _indexed,
    "factorial": _factorial,
}
