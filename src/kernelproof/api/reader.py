"""One LaTeX formula as a SymPy object. Nothing is evaluated as code, and no token is dropped."""

from __future__ import annotations

import re
from collections.abc import Iterable

import sympy

from kernelproof.api.functions import Coefficient, Trinomial
from kernelproof.errors import InputError, LimitError
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.latex.tree import Node

# SymPy works out powers, factorials and binomial coefficients of numbers at once.
MAX_EVALUATED = 10_000
_RELATIONS = {
    **dict.fromkeys(("=", ":=", "=:"), sympy.Eq),
    "<": sympy.Lt,
    ">": sympy.Gt,
    "\\le": sympy.Le,
    "\\ge": sympy.Ge,
    "\\ne": sympy.Ne,
}
_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in ("exp", "log", "sin", "cos", "tan", "cot", "sec")},
    **{name: getattr(sympy, name) for name in ("csc", "sinh", "cosh", "tanh", "coth")},
    "ln": sympy.log,
    "arctan": sympy.atan,
    "arcsin": sympy.asin,
    "arccos": sympy.acos,
}
_ROUNDING = {"\\lfloor": sympy.floor, "\\lceil": sympy.ceiling}


def from_latex(text: str, *, functions: Iterable[str] = ()) -> sympy.Basic:
    r"""Read a formula: an expression, a relation, or a Tuple where there are several.

    A chain gives one relation for each link, and a side condition gives an Implies. A name with
    a subscript is Indexed. A bracket after a name is a call if it holds a lone letter or number
    or a list, or if the name is among `functions`; else it is a factor. Where that would be a
    guess, as in F(u+1), or the notation has no SymPy form, InputError says so.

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


def _word(node: Node) -> str:
    return re.sub(r"[\\{}]", "", to_latex(node))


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
        self.variables, self.indices = variables, dict[str, sympy.Symbol]()

    def _symbol(self, name: str) -> sympy.Symbol:
        return self.indices.get(name, sympy.Symbol(name))

    def statement(self, statement: Statement) -> list[sympy.Basic]:
        if statement.caveat:
            raise InputError(f"the formula comes with {statement.caveat}")
        sides = [self(node) for node in statement.nodes]
        links = zip(statement.relations, sides, sides[1:], strict=False)
        found = [_relation(sign, left, right) for sign, left, right in links] or sides
        if conditions := [link for c in statement.conditions for link in self.statement(c)]:
            if not statement.relations:
                raise InputError("a side condition stands beside a bare expression")
            premise = sympy.And(*conditions)
            return [sympy.Implies(premise, link, evaluate=False) for link in found]
        return found

    def __call__(self, node: Node) -> sympy.Expr:
        children = node.children
        match node.kind:
            case "number":
                return sympy.Integer(node.text) if node.text.isdigit() else sympy.Float(node.text)
            case "letter":
                return sympy.pi if node.text == "\\pi" else self._symbol(_word(node))
            case "subscript":
                return sympy.IndexedBase(_word(children[0]))[tuple(map(self, children[1:]))]
            case "sum":
                return sympy.Add(*map(self, children))
            case "signed" if node.text in ("+", "-"):
                return self(children[0]) if node.text == "+" else -self(children[0])
            case "product":
                return self._product(node)
            case "fraction":
                return self(children[0]) / self(children[1])
            case "power":
                return _power(self(children[0]), self(children[1]))
            case "root":
                index = self(children[1]) if children[1:] else sympy.Integer(2)
                return _power(self(children[0]), 1 / index)
            case "group" if len(children) == 1:
                return _ROUNDING.get(node.text, lambda inside: inside)(self(children[0]))
            case "absolute":
                return sympy.Abs(self(children[0]))
            case "function" if node.text[1:] in _FUNCTIONS and len(children) == 1:
                return _FUNCTIONS[node.text[1:]](self(children[0]))
            case "infinity":
                return sympy.oo
            case "differential":
                return sympy.S.One
            case "sequence":
                return sympy.Tuple(*map(self, children))
        return self._operator(node)

    def _operator(self, node: Node) -> sympy.Expr:
        children = node.children
        match node.kind:
            case "binomial":
                top, bottom, *weights = (_moderate(self(child)) for child in children)
                if weights:
                    return Trinomial(top, bottom, *weights)
                return sympy.binomial(top, bottom, evaluate=bool(bottom.is_number))
            case "factorial":
                kind = sympy.factorial if node.text == "!" else sympy.factorial2
                return kind(_moderate(self(children[0])))
            case "falling" | "rising":
                kind = sympy.ff if node.kind == "falling" else sympy.rf
                return kind(self(children[0]), _moderate(self(children[1])))
            case "iverson":
                holds = _relation(node.text, self(children[0]), self(children[1]), decide=True)
                return sympy.Piecewise((1, holds), (0, True))
            case "series" if node.text in ("\\sum", "\\prod") and children[0].kind == "letter":
                # Unless k is known to be whole, SymPy takes binomial(-1, k) for infinite.
                first, last, outer = self(children[1]), self(children[2]), self.indices
                index = sympy.Symbol(_word(children[0]), integer=True)
                self.indices = outer | {index.name: index}
                body, self.indices = self(children[3]), outer
                kind = sympy.Sum if node.text == "\\sum" else sympy.Product
                return kind(body, (index, first, last))
            case "extraction":
                found = self(children[1])
                for factor in children[0].factors:
                    index = self(factor.children[1]) if factor.kind == "power" else sympy.S.One
                    found = Coefficient(found, self(_base(factor)), index)
                return found
            case "contour":
                name = sympy.Symbol(node.text.lstrip("\\"))
                return 2 * sympy.pi * sympy.I * Coefficient(self(children[0]), name, -1)
            case "order" if (inside := self(children[0])).is_polynomial():
                if inside.free_symbols <= set(sympy.symbols("z x t u v w q")):
                    return sympy.Order(inside)
        if node.kind in ("malformed", "unreadable"):
            raise InputError(f"at character {node.span[0] + 1}: {node.text}")
        raise InputError(f"at character {node.span[0] + 1}: {to_latex(node)} has no SymPy form")

    def _product(self, node: Node) -> sympy.Expr:
        factors, waiting = [], list(node.children)
        while waiting:
            factor = waiting.pop(0)
            after = waiting[0] if waiting and not node.text else None
            if after and (to_latex(factor), to_latex(after)) == ("\\pi", "i"):
                factors.append(sympy.pi * sympy.I)
                waiting.pop(0)
            elif after and self._is_call(_base(factor), _base(after)):
                factors.append(self._call(factor, waiting.pop(0)))
            else:
                factors.append(self(factor))
        return sympy.Mul(*factors)

    def _is_call(self, name: Node, bracket: Node) -> bool:
        if not _is_name(name) or not _is_bracket(bracket):
            return False
        if name.kind == "prime" or (word := _word(name)) in self.functions or word == "Gamma":
            return True
        if re.fullmatch("[A-Zfgh]", word) and word not in self.variables:
            raise InputError(
                f"{word}{to_latex(bracket)} may be a call or a product; "
                f"pass functions=[{word!r}], or write \\cdot"
            )
        return False

    def _call(self, before: Node, after: Node) -> sympy.Expr:
        name, arguments = _base(before), [self(child) for child in _base(after).children]
        exponents = [self(part.children[1]) for part in (before, after) if part.kind == "power"]
        if before.kind == "power" and (len(exponents) > 1 or not exponents[0].is_positive):
            raise InputError(f"the exponent in {to_latex(before)} may not be a power")
        order = len(name.text) if name.kind == "prime" else 0
        name = name.children[0] if order else name
        indices = [self(child) for child in name.children[1:]]
        if indices and not all(index.is_Integer for index in indices):
            name, arguments = name.children[0], [*indices, *arguments]
        function = sympy.gamma if _word(name) == "Gamma" else sympy.Function(_word(name))
        if order and len(arguments) > 1:
            raise InputError(f"a prime on {to_latex(name)} does not say which variable it means")
        t = sympy.Dummy("t")
        found = (
            function(t).diff(t, order).subs(t, *arguments)
            if order
            else function(*map(_moderate, arguments))
        )
        return _power(found, exponents[0]) if exponents else found


def _relation(sign: str, left: sympy.Expr, right: sympy.Expr, decide: bool = False) -> sympy.Basic:
    if sign not in _RELATIONS or isinstance(left, sympy.Tuple) or isinstance(right, sympy.Tuple):
        raise InputError(f"this use of {sign} has no SymPy form")
    return _RELATIONS[sign](left, right, evaluate=decide)


def _moderate(value: sympy.Expr) -> sympy.Expr:
    if value.is_Number and abs(value) > MAX_EVALUATED:
        raise LimitError(f"an exponent or argument is past the limit of {MAX_EVALUATED}")
    return value


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    front = base.as_coeff_Mul(rational=True)[0]
    if exponent.is_Number:
        _moderate(exponent * max(abs(front.p), front.q).bit_length() / 100)
    return base**exponent
