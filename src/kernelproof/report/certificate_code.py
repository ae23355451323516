"""Write expressions and exact values as the Python of a certificate.

Only numbers, our own words and quoted names reach the code, so a paper cannot put any there.
What the script could not evaluate, or not soon, raises UnsupportedError.
"""

import json
import re
from collections.abc import Container, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from math import lcm
from typing import NamedTuple, cast

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, radicand, variable
from kernelproof.algebra.fields.field import Poly
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm, order_of_extraction
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.substitution import replaced_by
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import integer
from kernelproof.models.conventions import ARGUMENT

MAX_POWER = 120
_MAX_TERMS = 400
_MAX_BITS = 4000
NO_SQUARE_ROOT = "it has a root that is nested, or no square root"
_SUM, _PRODUCT, POWER, ATOM = range(4)
_WHOLE_NUMBER = re.compile(r"[-+*() 0-9]+")


class Code(NamedTuple):
    text: str
    # How tightly its outermost operation binds.
    level: int = ATOM
    # Its number of leaves, and bounds on the residues in one term and on the depth of its sums.
    size: int = 1
    residues: int = 0
    sums: int = 0

    def inside(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def joined(text: str, level: int, parts: Iterable[Code], residues: int = 0) -> Code:
    size = sums = 0
    for part in parts:
        size, residues, sums = size + part.size, max(residues, part.residues), max(sums, part.sums)
    return Code(text, level, size, residues, sums)


def call_of(function: str, *parts: Code, residues: int = 0) -> Code:
    return joined(f"{function}({', '.join(p.text for p in parts)})", ATOM, parts, residues)


def exact(left: Code, right: Code, level: int) -> str:
    """Python would divide two whole numbers itself, and round."""
    are_whole = _WHOLE_NUMBER.fullmatch(left.text) and _WHOLE_NUMBER.fullmatch(right.text)
    return f"number({left.text})" if are_whole else left.inside(level)


def _added(terms: list[Code]) -> Code:
    pieces = [term.inside(_PRODUCT) for term in terms] or ["0"]
    later = (f" - {piece[1:]}" if piece[0] == "-" else f" + {piece}" for piece in pieces[1:])
    return joined(pieces[0] + "".join(later), _SUM, terms)


def _quotient(top: Code, bottom: Code) -> Code:
    text = f"{exact(top, bottom, _PRODUCT)}/{bottom.inside(POWER)}"
    return joined(text, _PRODUCT, (top, bottom))


def quoted(text: str) -> str:
    return json.dumps(text)


def require_small(condition: bool) -> None:
    if not condition:
        raise LimitError("it is too large to write out")


def require_plain(value: Algebraic, bits: int = _MAX_BITS, known: Container[str] = ()) -> Algebraic:
    if any(root.below.roots or root.branch for root in value.roots if root.name not in known):
        raise UnsupportedError(NO_SQUARE_ROOT)
    numbers = (*value.num.coeffs(), *value.den.coeffs())
    require_small(len(numbers) <= _MAX_TERMS and max(c.height_bits() for c in numbers) <= bits)
    return value


class Defined(NamedTuple):
    """The code that defines a name. With a `meaning`, the script takes that as given."""

    code: str
    meaning: str = ""


@dataclass
class Names:
    """The letters and the names that the code has used, each name after those that it needs."""

    letters: dict[str, str] = field(default_factory=dict)
    labels: dict[Hashable, str] = field(default_factory=dict)
    # The abbreviations, and all that only a further part of the checker can read.
    bodies: dict[e.Formula, str] = field(default_factory=dict)
    defined: dict[Hashable, Defined] = field(default_factory=dict)
    written: dict[tuple[object, ...], dict[Expr, Code]] = field(default_factory=dict)

    def letter(self, name: str) -> str:
        if name not in self.letters:
            is_plain = re.fullmatch("[A-Za-z]", name)
            self.letters[name] = name if is_plain else f"letter({quoted(name)})"
        return self.letters[name]

    def label(self, meaning: Hashable, name: str) -> str:
        if meaning not in self.labels:
            taken, label, serial = set(self.labels.values()), name, 1
            while label in taken:
                serial += 1
                label = f"{name} #{serial}"
            self.labels[meaning] = label
        return f"NAME[{quoted(self.labels[meaning])}]"

    def define(self, name: str, definition: Defined, key: Hashable = None) -> str:
        self.defined[key or definition] = definition
        return self.label(key or definition, name)

    def value(self, value: Algebraic, renamed: Mapping[str, str] | None = None) -> str:
        """`renamed` has the code for some variables, and for each root that is no square root.

        >>> from kernelproof.algebra.fields.algebraic import sqrt
        >>> Names().value(sqrt(1 - 4 * variable("z")) / 2)
        'sqrt(1 - 4*z)/2'
        """
        codes = dict(renamed or {})
        value = require_plain(value, known=codes).shrunk()
        for root in value.roots:
            if root.name not in codes:
                codes[root.name] = f"sqrt({self.value(radicand(root), renamed)})"
        codes |= {x: self.letter(x) for x in value.variables if x not in codes}
        scale = lcm(*(int(c.q) for c in (*value.num.coeffs(), *value.den.coeffs())))
        top, bottom = (_polynomial(poly * scale, codes) for poly in (value.num, value.den))
        return top.text if bottom.text == "1" else _quotient(top, bottom).text


def _polynomial(poly: Poly, codes: Mapping[str, str]) -> Code:
    terms, names = list[Code](), poly.context().names()
    for powers, c in reversed(list(poly.terms())):
        factors = [codes[x] + f"**{k}" * (k > 1) for x, k in zip(names, powers, strict=True) if k]
        if abs(c) != 1 or not factors:
            factors.insert(0, str(abs(c)))
        terms.append(Code("-" * (c < 0) + "*".join(factors), _PRODUCT if factors[1:] else POWER))
    return terms[0] if len(terms) == 1 else _added(terms)


class Writer(Domain[Code]):
    """`bound` has the index letters. With `by_factorials`, the script reads it as factorials."""

    def __init__(self, names: Names, roles: Roles, bound: Iterable[str], by_factorials: bool):
        self.names, self.roles = names, roles
        self.bound, self.by_factorials = frozenset(bound), by_factorials
        self._evaluate = NormalForm(roles)
        self._written = names.written.setdefault((roles, self.bound, by_factorials), {})

    def __call__(self, expr: Expr) -> Code:
        if (code := self._written.get(expr)) is None:
            code = self._written[expr] = super().__call__(expr)
        return code

    def _is_fixed(self, expr: Expr) -> bool:
        return expr.letters.isdisjoint(self.bound)

    def value_of(self, expr: Expr) -> Algebraic:
        if not self._is_fixed(expr):
            raise UnsupportedError("an index stands where the script takes none")
        return self._evaluate.function(expr)

    def _count(self, expr: Expr) -> Code:
        """An exponent, a position or a bound, which sets how much work there is."""
        if self._is_fixed(expr):
            require_small(abs(self.value_of(expr).rational() or fmpq(0)) <= MAX_POWER)
        return self(expr)

    def _is_whole(self, expr: Expr) -> bool:
        others = (e.Divide, e.Power, e.Root, e.Named, e.Abbreviation, e.Binomial)
        return expr.letters <= self.bound and not expr.has(*others)

    def other(self, expr: Expr) -> Code:
        raise UnsupportedError("it has notation that the script does not read")

    def add(self, terms: list[Code]) -> Code:
        return _added(terms)

    def negate(self, value: Code) -> Code:
        return value._replace(text=f"-{value.inside(_PRODUCT)}", level=_PRODUCT)

    def multiply(self, factors: list[Code]) -> Code:
        text = "*".join(factor.inside(POWER) for factor in factors)
        return joined(text or "1", _PRODUCT, factors, sum(f.residues for f in factors))

    def reciprocal(self, expr: Expr) -> Code:
        return self(e.Divide(integer(1), expr))

    def divide(self, expr: e.Divide) -> Code:
        return _quotient(self(expr.numerator), self(expr.denominator))

    def number(self, expr: e.Number) -> Code:
        if expr.places or expr.digits.bit_length() > _MAX_BITS:
            raise UnsupportedError("it has a decimal number, or a huge one")
        return Code(str(expr.digits))

    def variable(self, expr: e.Variable) -> Code:
        return Code(self.names.letter(expr.letter))

    def unknown(self, expr: e.Unknown | e.Call) -> Code:
        return Code(self.names.letter(self.value_of(expr).variables[0]))

    def power(self, expr: e.Power) -> Code:
        base, exponent = parts = self(expr.base), self._count(expr.exponent)
        if not self._is_whole(expr.exponent):
            k = self.value_of(expr.exponent).rational()
            # The script factorises the numbers under a root, so they must be short.
            is_nested = k and k.q == 2 and require_plain(self.value_of(expr.base), 60).roots
            if k is None or k.q > 2 or is_nested:
                raise UnsupportedError(NO_SQUARE_ROOT)
            if 2 * k == 1:
                return call_of("sqrt", base)
        text = f"{exact(base, exponent, ATOM)}**{exponent.inside(ATOM)}"
        times = int(exponent.text) if exponent.text.isdigit() else MAX_POWER
        return joined(text, POWER, parts, base.residues * times)

    def family(self, expr: e.Named) -> str:
        closed_forms(expr.definition)
        return self.names.label(expr.definition, expr.name)

    def named(self, expr: e.Named) -> Code:
        label = self.family(expr)
        if not expr.subscripts:
            return Code(label)
        index = expr.subscripts[0]
        solved = expr.definition.solved if isinstance(expr.definition, d.Levels) else None
        if solved and solved.derivation.system.period > 1 and not self._is_fixed(index):
            raise UnsupportedError("its levels follow rules with a period")
        if isinstance(expr.definition, d.Levels) and expr.definition.direction < 0:
            index = e.Negate(index)
        return call_of(label, self._count(index), residues=not self._is_fixed(index))

    def abbreviation(self, expr: e.Abbreviation) -> Code:
        formula = expr.formula
        body = Writer(self.names, formula.roles, formula.indices, self.by_factorials)(formula.body)
        if self.by_factorials and not all(map(self._is_whole, expr.subscripts)):
            return self.other(expr)
        self.names.bodies[formula] = body.text
        label = self.names.label(formula, expr.name)
        code = (
            call_of(label, *map(self._count, expr.subscripts)) if expr.subscripts else Code(label)
        )
        return joined(code.text, ATOM, [code, body])

    def call(self, expr: e.Call) -> Code:
        if isinstance(expr.function, e.Variable | e.Unknown):
            return self.unknown(expr)
        if (argument := fixed_argument(expr, self.bound)) is not None:
            name = cast(e.Named, expr.function)
            family = f"with_argument({self.family(name)}, {self.names.letter(ARGUMENT)}, "
            return call_of(
                f"{family}{self(argument).text})", self._count(name.subscripts[0]), residues=1
            )
        code, function = self(expr.function), expr.function
        # A member of a family has no value here, but all members have the variables of the model.
        if isinstance(function, e.Named) and isinstance(function.definition, d.Levels):
            own = (e.Variable(function.definition.length_variable or ""),)
            if not expr.primes and expr.arguments == own:
                return code
        letters = expr.variables or replaced_by(expr, self.value_of(function), self.roles)
        for _ in range(expr.primes):
            code = call_of("Derivative", code, self(e.Variable(letters[0])))
        return self._at(function, code, dict(zip(letters, expr.arguments, strict=False)))

    def at(self, expr: e.At) -> Code:
        images = {x.letter: a for x, a in zip(expr.variables, expr.values, strict=True)}
        return self._at(expr.operand, self(expr.operand), images)

    def _at(self, operand: Expr, code: Code, images: dict[str, Expr]) -> Code:
        images = {x: a for x, a in images.items() if a is not e.Variable(x) or x in self.bound}
        if not images:
            return code
        parts = list(map(self, images.values()))
        self._require_same_roots(operand, images)
        pairs = (f"{self.names.letter(x)}: {p.text}" for x, p in zip(images, parts, strict=True))
        return joined(f"At({code.text}, {{{', '.join(pairs)}}})", ATOM, [code, *parts])

    def _require_same_roots(self, operand: Expr, images: dict[str, Expr]) -> None:
        is_origin = all(image is integer(0) for image in images.values())
        if not is_origin and (value := self.value_of(operand)).roots:
            require_same_signs(value, {x: self.value_of(image) for x, image in images.items()})

    def derivative(self, expr: e.Derivative) -> Code:
        if not isinstance(expr.variable, e.Variable) or expr.order is not integer(1):
            return self.other(expr)
        return call_of("Derivative", self(expr.operand), self(expr.variable))

    def apply(self, expr: e.Apply) -> Code:
        is_floor = expr.operation == e.FLOOR
        return call_of("Floor", self(expr.arguments[0])) if is_floor else self.other(expr)

    def binomial(self, expr: e.Binomial) -> Code:
        needs_whole = self.by_factorials or expr.weights
        if (self.by_factorials and expr.weights) or (needs_whole and not self._is_whole(expr.top)):
            return self.other(expr)
        parts = self._count(expr.top), self._count(expr.bottom), *map(self, expr.weights)
        return call_of("Binomial", *parts, residues=bool(expr.weights or expr.bottom.letters))

    def factorial(self, expr: e.Factorial) -> Code:
        return (
            call_of("Factorial", self._count(expr.operand)) if expr.step == 1 else self.other(expr)
        )

    def iverson(self, expr: e.Iverson) -> Code:
        return call_of("Iverson", self(expr.left), Code(quoted(expr.sign)), self(expr.right))

    def coefficient(self, expr: e.Coefficient) -> Code:
        code, order = self(expr.operand), list(expr.variables)
        if order[1:]:
            order = order_of_extraction(expr, self.value_of(expr.operand), self.roles)
        for taken in order:
            name, position = taken.letter, expr.positions[expr.variables.index(taken)]
            if isinstance(taken, e.Named) and isinstance(length := taken.definition, d.Length):
                name, position = length.base, e.Multiply((integer(length.power), position))
            elif isinstance(taken, e.Named) and isinstance(taken.definition, d.Parameter):
                conic = taken.definition.conic()
                image = Code(self.names.value(variable(name) / conic.phi(name)))
                old = self(e.Variable(conic.length)), Code(str(conic.period))
                code = call_of("Rewritten", code, *old, image)
            parts = code, self(e.Variable(name)), self._count(position)
            code = call_of("Coefficient", *parts, residues=code.residues + 1)
        return code

    def sum(self, expr: e.Sum | e.Product) -> Code:
        bound = self.bound | expr.index.letters
        term = Writer(self.names, self.roles, bound, self.by_factorials)(expr.term)
        is_endless = isinstance(expr.last, e.Infinity)
        last = Code("infinity") if is_endless else self._count(expr.last)
        parts = term, self(expr.index), self._count(expr.first), last
        if isinstance(expr, e.Product):
            return call_of("Product", *parts, residues=term.residues * MAX_POWER)
        is_open = is_endless or not (self._is_fixed(expr.first) and self._is_fixed(expr.last))
        return call_of("Sum", *parts)._replace(sums=term.sums + is_open)

    product = sum


def require_same_signs(value: Algebraic, images: dict[str, Algebraic]) -> None:
    """The script takes the root of each factor of a radicand, so none may change its sign."""
    for root in value.roots:
        for factor, _ in factors(radicand(root)):
            moved = substitute(factor, images)
            if moved.roots or moved.sign() == -factor.sign():
                raise UnsupportedError("it puts a root into another, or moves one too far")


def _keeps_polynomials(part: Expr) -> bool:
    if isinstance(part, e.Divide | e.Power):
        return isinstance(part.parts[1], e.Number)
    return isinstance(part, e.Number | e.Variable | e.Add | e.Negate | e.Multiply)


def fixed_argument(call: e.Call, indices: frozenset[str]) -> Expr | None:
    """The y of T_n(y), where it can be put into the generating function of those polynomials."""
    match call:
        case e.Call(_, e.Named(definition=d.StandardSequence(meant=meant)), 0, _, (argument,)):
            is_plain = all(map(_keeps_polynomials, argument.walk()))
            if meant.generating and is_plain and argument.letters.isdisjoint(indices):
                return None if argument is e.Variable(ARGUMENT) else argument
    return None


@lru_cache(maxsize=256)
def closed_forms(definition: d.Definition) -> tuple[Algebraic, ...]:
    """What the script is given for a name: its value, or the sums over its members."""
    match definition:
        case d.Fixed() if definition.kind != "sum":
            return (require_plain(definition.value),)
        case d.Levels():
            return require_plain(definition.half(1)), require_plain(definition.half(-1))
        case d.RecurrentSequence():
            return (require_plain(definition.generating()),)
        case d.StandardSequence() if definition.meant.generating:
            return (definition.meant.generating(variable(d.COUNTER)),)
    raise UnsupportedError("it has a name with no closed form that the script could be given")
