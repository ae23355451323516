"""Write syntax trees and exact values as the Python of a certificate.

Only numbers, our own words and quoted names reach the code, so a paper cannot put any there.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from kernelproof.algebra.fields.algebraic import Algebraic, number, radicand, variable
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import Poly
from kernelproof.errors import UnsupportedError
from kernelproof.expr.definitions import (
    Definition,
    Fixed,
    Length,
    Levels,
    Parameter,
    RecurrentSequence,
)
from kernelproof.expr.roles import PI_I
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Defined, Key, Scope, taken_variables
from kernelproof.models.model import PathModel
from kernelproof.models.solution import SolvedModel

MAX_TERMS = 120
MAX_DIGITS = 4000


def quoted(text: str) -> str:
    return json.dumps(text)


def symbol(name: str) -> str:
    return name if name in ("z", "u") else f"V({quoted(name)})"


@cached
def value_code(value: Algebraic) -> str:
    """
    >>> from kernelproof.algebra.fields.algebraic import sqrt
    >>> value_code(sqrt(1 - 4 * variable("z")) / 2)
    '(N(1)/2*sqrt((-4*z + N(1))))'
    """
    if any(root.below.roots or root.branch for root in value.roots):
        raise UnsupportedError("it has a root that is nested, or no square root")
    names = {root.name: f"sqrt({value_code(radicand(root))})" for root in value.roots}
    top, bottom = (_polynomial(poly, names) for poly in (value.num, value.den))
    return top if value.den.is_one() else f"({top}/{bottom})"


def _polynomial(poly: Poly, names: Mapping[str, str]) -> str:
    terms, letters = list[str](), [names.get(n) or symbol(n) for n in poly.context().names()]
    for powers, c in poly.terms():
        if c.height_bits() > 3 * MAX_DIGITS or len(terms) > 4 * MAX_TERMS:
            raise UnsupportedError("it is too large to write out")
        factors = [x + f"**{k}" * (k > 1) for x, k in zip(letters, powers, strict=True) if k]
        if c.q != 1 or not factors:
            factors.insert(0, f"N({c.p})" + f"/{c.q}" * (c.q != 1))
        elif c != 1:
            factors.insert(0, str(c))
        terms.append("*".join(factors))
    return f"({' + '.join(terms) or 'N(0)'})"


@dataclass
class Givens:
    """The values that a certificate takes from the derivation, and how to count each again."""

    values: dict[str, str] = field(default_factory=dict)
    recounts: dict[str, str] = field(default_factory=dict)
    models: list[PathModel] = field(default_factory=list)

    def add(self, name: str, value: Algebraic, meaning: Definition, level: int | None) -> str:
        code, key, serial = value_code(value), name, 1
        while self.values.setdefault(key, code) != code:
            key = f"{name} #{(serial := serial + 1)}"
        reference = f"GIVEN[{quoted(key)}]"
        if isinstance(meaning, Fixed | Levels) and (weight := _weight(meaning, level)):
            solved = meaning.solved
            if isinstance(solved, SolvedModel) and _is_countable(solved.model):
                self.models += [solved.model] * (solved.model not in self.models)
                last = "None" if meaning.last is None else quoted(meaning.last)
                arguments = f"{self.models.index(solved.model)}, {last}, lambda level: {weight}"
                self.recounts[key] = f"counts({reference}, {arguments})"
        return reference


def _is_countable(model: PathModel) -> bool:
    return len(model.steps) <= 4 and all(s.length > 0 and not s.family for s in model.steps)


def _weight(meaning: Fixed | Levels, level: int | None) -> str | None:
    if isinstance(meaning, Levels) or meaning.kind == "level":
        return "1" if level is None else f"int(level == {level})"
    if meaning.kind != "levels":
        return None
    side = meaning.direction
    return f"u ** abs(level) * int({side} * level >= 0)" if side else "u**level"


def model_code(model: PathModel) -> str:
    steps = (
        f"{quoted(s.name)}: ({s.length}, {s.rise}, {symbol(s.marker) if s.marker else 1})"
        for s in model.steps
    )
    entries = {
        "steps": f"{{{', '.join(steps)}}}",
        "forbid": f"tuple({json.dumps(model.forbid)})",
        "marks": f"[{', '.join(f'({quoted(word)}, {symbol(m)})' for word, m in model.marks)}]",
        "markers": f"[{', '.join(map(symbol, model.markers))}]",
        "start": quoted(model.start_after),
        "floor": "-sp.oo" if model.floor is None else str(model.floor),
        "ceiling": "sp.oo" if model.ceiling is None else str(model.ceiling),
    }
    return f"dict({', '.join(f'{key}={code}' for key, code in entries.items())})"


@dataclass(frozen=True)
class Writer:
    """`bound` has a whole number for each index, and itself for each variable that is set free."""

    scope: Scope
    givens: Givens
    bound: Mapping[str, Algebraic] = field(default_factory=dict)

    def __call__(self, node: Node) -> str:
        children = node.children
        match node.kind:
            case "number":
                return value_code(self._value(node))[1:-1]
            case "letter" | "subscript" | "prime" | "call":
                return self._name(node)
            case "sum" | "product":
                return f"({(' + ' if node.kind == 'sum' else '*').join(map(self, children))})"
            case "signed" if node.text in ("+", "-"):
                return self(children[0]) if node.text == "+" else f"(-{self(children[0])})"
            case "fraction":
                return f"({self(children[0])}/{self(children[1])})"
            case "group" if len(children) == 1 and node.text in ("(", "[", "\\{"):
                return self(children[0])
            case "power":
                return self._power(children[0], self._value(children[1]))
            case "root" if len(children) == 1:
                return self._power(children[0], number(1) / 2)
            case "binomial":
                weights = "".join(f", {self(weight)}" for weight in children[2:])
                return f"binomial({self(children[0])}, {self._whole(children[1])}{weights})"
            case "factorial" if node.text in ("!", "!!"):
                return f"sp.factorial{'2' * (node.text == '!!')}({self(children[0])})"
            case "iverson" | "differential":
                return value_code(self._value(node))
            case "extraction":
                powers = (f.children[1] if f.kind == "power" else None for f in children[0].factors)
                positions = (1 if power is None else self._whole(power) for power in powers)
                return self._taken(
                    children[1], dict(zip(taken_variables(node), positions, strict=True))
                )
            case "contour":
                return f"(2*{symbol(PI_I)}*{self._taken(children[0], {node.text: -1})})"
            case "series" if children[2].kind != "infinity":
                return self._series(node)
        what = "an infinite sum or product" if node.kind == "series" else "notation of another kind"
        raise UnsupportedError(f"it has {what}")

    def _value(self, node: Node) -> Algebraic:
        return Calculator(self.scope, self.bound).function(node)

    def _whole(self, node: Node) -> int:
        if abs(value := Calculator(self.scope, self.bound).integer(node)) > MAX_TERMS:
            raise UnsupportedError("it is too large to write out")
        return value

    def _power(self, base: Node, exponent: Algebraic) -> str:
        if (k := exponent.rational()) is None or k.q > 2 or abs(k) > 10 * MAX_TERMS:
            raise UnsupportedError("an exponent is large, or no multiple of a half")
        if k.q == 2 and self._value(base).roots:
            raise UnsupportedError("it has a root that is nested, or no square root")
        if k.q == 2:
            inside = (
                f"simplest({self(base)})" if base.find("root", "call", "subscript") else self(base)
            )
            return f"sqrt({inside})" if k.p == 1 else f"(sqrt({inside})**{k.p})"
        return f"({self(base)}**{k})"

    def _series(self, node: Node) -> str:
        index, lower, upper, body = node.children
        values = range(self._whole(lower), self._whole(upper) + 1)
        terms = (replace(self, bound={**self.bound, index.text: number(k)})(body) for k in values)
        operator = "Add" if node.text == "\\sum" else "Mul"
        return f"sp.{operator}({', '.join(terms)})"

    def _taken(self, operand: Node, positions: dict[str, int]) -> str:
        meanings = {name: self.scope.names.get(Key(name)) for name in positions}
        freed = {name: variable(name) for name, m in meanings.items() if isinstance(m, Parameter)}
        inner = replace(self, bound={**self.bound, **freed})
        code, value = inner(operand), inner._value(operand)
        for name in sorted(positions, key=lambda name: name == "z" or meanings[name] is not None):
            meaning, position = meanings[name], positions[name]
            if isinstance(meaning, Length):
                name, position = meaning.base, position * meaning.power
            elif (
                isinstance(meaning, Parameter)
                and (conic := meaning.conic()).length in value.variables
            ):
                if conic.period > 2:
                    raise UnsupportedError("it has a root that is nested, or no square root")
                image = f"{value_code(variable(name) / conic.phi(name))}**(N(1)/{conic.period})"
                code = f"at({code}, {{{symbol(conic.length)}: {image}}})"
            code = f"coefficient({code}, {symbol(name)}, {position})"
        return code

    def _name(self, node: Node) -> str:
        if node.kind == "letter" and node.text in self.bound:
            return value_code(self.bound[node.text])
        name, *arguments = node.children if node.kind == "call" else (node,)
        order = len(name.text) if name.kind == "prime" else 0
        name = name.children[0] if order else name
        if (found := self.scope.lookup(name)) is None:
            return value_code(self._value(node))
        meaning, indices = found
        code, value = (
            self._meaning(name, meaning, list(map(self._whole, indices))),
            self._value(name),
        )
        if not (arguments or order):
            return code
        letters = meaning.calls.get(len(arguments) or 1) or self._only_variable(value, arguments)
        if order:
            code = f"sp.diff({code}, {symbol(letters[0])}, {order})"
        pairs = [
            (x, a)
            for x, a in zip(letters, arguments, strict=False)
            if self._value(a) != variable(x)
        ]
        if len(pairs) == 1 and not self._value(pairs[0][1]):
            return f"coefficient({code}, {symbol(pairs[0][0])}, 0)"
        if value.roots and any(self._value(a).roots for _, a in pairs):
            raise UnsupportedError("it puts one root into another")
        images = ", ".join(f"{symbol(x)}: {self(a)}" for x, a in pairs)
        return f"at({code}, {{{images}}})" if pairs else code

    def _only_variable(self, value: Algebraic, arguments: list[Node]) -> tuple[str, ...]:
        if len(arguments) < 2 and (self.scope.declared or len(value.variables) == 1):
            return ("z",) if self.scope.declared else value.variables
        raise UnsupportedError("a function is used with other variables than its own")

    def _meaning(self, name: Node, meaning: Definition, indices: list[int]) -> str:
        if isinstance(meaning, Defined):
            bound = dict(zip(meaning.indices, map(number, indices), strict=True))
            return Writer(meaning.scope(), self.givens, bound)(meaning.readings[0])
        if isinstance(meaning, Length):
            return value_code(meaning.value)
        if isinstance(meaning, Fixed):
            return self.givens.add(to_latex(name), meaning.value, meaning, meaning.level)
        if not isinstance(meaning, Levels | RecurrentSequence):
            raise UnsupportedError("it has a name of another kind")
        label = f"{to_latex(name.children[0])}_{{{indices[0]}}}"
        level = indices[0] * meaning.direction if isinstance(meaning, Levels) else None
        return self.givens.add(label, self._value(name), meaning, level)
