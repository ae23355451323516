"""One LaTeX formula as a SymPy object. Nothing is evaluated as code, and no token is dropped."""

import re
from collections.abc import Iterable
from itertools import pairwise

import sympy

from kernelproof.algebra.summation.geometric import PI
from kernelproof.api.expressions import SymPy, word
from kernelproof.errors import InputError, LimitError, UnsupportedError
from kernelproof.expr.roles import PI_I
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.latex.tree import DESCRIPTIONS, Node
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Scope

_RELATIONS = {
    **dict.fromkeys(("=", ":=", "=:"), sympy.Eq),
    "<": sympy.Lt,
    ">": sympy.Gt,
    "\\le": sympy.Le,
    "\\ge": sympy.Ge,
    "\\ne": sympy.Ne,
}


def from_latex(text: str, *, functions: Iterable[str] = ()) -> sympy.Basic:
    r"""Read a formula: an expression, a relation, or a Tuple where there are several.

    A chain gives one relation for each link, and a side condition gives an Implies. A name with
    a subscript is Indexed, and p_{ij} has two indices. A bracket after a name is a call if it
    holds a lone letter or number or a list, or if the name is among `functions`; else it is a
    factor. Where that would be a guess, as in F(u+1), or the notation has no SymPy form,
    InputError says so.

    >>> from_latex(r"{1-\sqrt{1-4z} \over 2z}")
    (1 - sqrt(1 - 4*z))/(2*z)
    >>> from_latex(r"F(u) = z(u-r_1)")
    Eq(F(u), z*(u - r[1]))
    >>> from_latex(r"[z^n]\frac1{1-2z}").subs("n", 5)
    32
    """
    return read(text, frozenset(functions), frozenset())


def read(text: str, functions: frozenset[str], variables: frozenset[str]) -> sympy.Basic:
    """`variables` are the names that are never functions."""
    inner = re.fullmatch(r"\s*(?:\$\$?([^$]*)\$\$?|\\\[(.*)\\\]|\\\((.*)\\\))\s*", text, re.DOTALL)
    statements = parse_formula(inner[inner.lastindex or 0] if inner else text)
    if not statements:
        raise InputError("there is no formula")
    nodes = [node for statement in statements for node in statement.nodes]
    reader = _Reader(nodes, functions, variables)
    found = [part for statement in statements for part in reader.statement(statement)]
    return found[0] if len(found) == 1 else sympy.Tuple(*found)


def _is_name(node: Node) -> bool:
    return node.kind in ("letter", "subscript", "prime")


def _base(node: Node) -> Node:
    return node.children[0] if node.kind == "power" else node


def _is_bracket(node: Node) -> bool:
    return (node.kind, node.text) == ("group", "(")


def _is_from_sympy(name: Node) -> bool:
    """SymPy prints a product in a subscript as {a}_{m n}."""
    base, subscript = name.children
    is_braced = base.span[1] - base.span[0] == len(base.text) + 2
    return is_braced and all(a.span[1] < b.span[0] for a, b in pairwise(subscript.factors))


def _indices(subscript: Node) -> tuple[Node, ...]:
    """The ij of p_{ij} is two indices, whose order counts. 2n and n(n+1) are products."""
    factors = subscript.factors if not subscript.text else (subscript,)
    letters = [letter for factor in factors if _is_bracket(factor) for letter in factor.letters]
    letters += {factor.text for factor in factors if factor.kind == "letter"}
    is_list = all(_is_name(f) or _is_bracket(f) or f.kind == "number" for f in factors)
    is_product = factors[0].kind == "number" or len(set(letters)) < len(letters)
    return factors if is_list and not is_product else (subscript,)


def _word(node: Node) -> str:
    return word(to_latex(node))


class _Reader:
    def __init__(self, nodes: list[Node], functions: frozenset[str], variables: frozenset[str]):
        products = (n for node in nodes for n in node.walk() if n.kind == "product" and not n.text)
        pairs = (pair for p in products for pair in zip(p.children, p.children[1:], strict=False))
        evident = {
            _word(_base(name))
            for name, after in pairs
            if _is_name(_base(name)) and _is_bracket(group := _base(after))
            if len(group.children) > 1 or group.children[0].kind in ("letter", "number")
        }
        self.functions = {name.lstrip("\\") for name in functions} | evident - variables
        self.variables, self.lower = variables, lowering(Scope())

    def statement(self, statement: Statement) -> list[sympy.Basic]:
        if statement.caveat:
            raise InputError(f"the formula comes with {statement.caveat}")
        sides = [self._converted(self._resolved(node)) for node in statement.nodes]
        links = zip(statement.relations, sides, sides[1:], strict=False)
        found = [_relation(sign, left, right) for sign, left, right in links] or sides
        if conditions := [link for c in statement.conditions for link in self.statement(c)]:
            if not statement.relations:
                raise InputError("a side condition stands beside a bare expression")
            premise = sympy.And(*conditions)
            return [sympy.Implies(premise, link, evaluate=False) for link in found]
        return found

    def _converted(self, node: Node) -> sympy.Expr:
        try:
            return SymPy()(self.lower(node))
        except LimitError:
            raise
        except UnsupportedError:
            # The part at fault raises first.
            for child in () if node.kind in DESCRIPTIONS.keys() - {"absolute"} else node.children:
                self._converted(child)
        cause = node.text if node.flaw is node else f"{to_latex(node)} has no SymPy form"
        raise InputError(f"at character {node.span[0] + 1}: {cause}")

    def _resolved(self, node: Node) -> Node:
        """Settle which brackets are calls, by the formula alone."""
        if node.kind == "subscript" and len(node.children) == 2 and not _is_from_sympy(node):
            node = node.with_children((node.children[0], *_indices(node.children[1])))
        waiting = [self._resolved(child) for child in node.children]
        if node.kind != "product":
            return node.with_children(tuple(waiting))
        factors = []
        while waiting:
            factor = waiting.pop(0)
            after = waiting[0] if waiting and not node.text else None
            if after and (to_latex(factor), to_latex(after)) == (PI, "i"):
                factor = Node("letter", PI_I, (), waiting.pop(0).span)
            elif after and self._is_call(_base(factor), _base(after)):
                factor = self._call(factor, waiting.pop(0))
            # A coefficient operator reaches to the end of its product.
            factors.append(Node("group", "(", (factor,)) if factor.kind == "extraction" else factor)
        return node.with_children(tuple(factors))

    def _is_call(self, name: Node, bracket: Node) -> bool:
        if not _is_name(name) or not _is_bracket(bracket):
            return False
        if name.kind == "prime" or (letters := _word(name)) in self.functions or letters == "Gamma":
            return True
        if re.fullmatch("[A-Zfgh]", letters) and letters not in self.variables:
            raise InputError(
                f"{letters}{to_latex(bracket)} may be a call or a product; "
                f"pass functions=[{letters!r}], or write \\cdot"
            )
        return False

    def _call(self, before: Node, after: Node) -> Node:
        head = _base(before)
        if head.kind == "prime" and not _is_name(head.children[0]):
            head = head.with_children((Node("letter", to_latex(head.children[0])),))
        call = Node("call", "", (head, *_base(after).children), before.span)
        exponents = [part.children[1] for part in (before, after) if part.kind == "power"]
        if before.kind == "power" and (
            exponents[1:] or not self._converted(exponents[0]).is_positive
        ):
            raise InputError(f"the exponent in {to_latex(before)} may not be a power")
        return Node("power", "", (call, exponents[0]), before.span) if exponents else call


def _relation(sign: str, left: sympy.Expr, right: sympy.Expr) -> sympy.Basic:
    if sign not in _RELATIONS or isinstance(left, sympy.Tuple) or isinstance(right, sympy.Tuple):
        raise InputError(f"this use of {sign} has no SymPy form")
    return _RELATIONS[sign](left, right, evaluate=False)
