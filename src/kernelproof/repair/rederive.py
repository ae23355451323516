"""Write down what a formula's left side really is, in the manner of a given right side."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from kernelproof.algebra.fields.algebraic import Algebraic, generator, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.conic import Parametrisation
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit, Value, terms_of
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import Fixed, Length, Parameter
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import LENGTHS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Defined, Scope, spelling, taken_variables
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import base_of
from kernelproof.models.variables import LENGTH
from kernelproof.notation.functions import (
    Style,
    first_terms,
    write,
    write_family,
    write_growth,
    write_series,
)
from kernelproof.notation.lagrange import Lagrange
from kernelproof.repair.manner import in_the_manner_of


def style_of(scope: Scope, letters: frozenset[str]) -> Style:
    """The abbreviations among these letters, and the names of the kernel's roots."""
    radical, short, roots = None, None, list[tuple[str, Algebraic]]()
    for key, meaning in scope.names.items():
        try:
            if isinstance(meaning, Length) and key.letter in letters:
                short = key.letter, meaning.power
            elif isinstance(meaning, Fixed) and meaning.kind == "radical" and key.letter in letters:
                radical = spelling(key), meaning.value
            elif isinstance(meaning, Fixed) and meaning.kind == "root":
                roots.append((spelling(key), meaning.value))
            elif isinstance(meaning, Defined) and key.letter in letters and not meaning.indices:
                value = Calculator(meaning.scope()).function(meaning.readings[0])
                if len(value.roots) == 1 and value == generator(value.roots[0]):
                    radical = spelling(key), value
                elif key.slots and value.roots and scope.roles.levels[0] not in value.variables:
                    roots.append((spelling(key), value))
        except NO_VALUE:
            continue
    return Style(radical, tuple(roots), short)


def for_all_indices(node: Node, assertion: Assertion) -> Value:
    cell, *others = assertion.range.cells()
    try:
        if not others and all(len(form.value.num) == 1 for form in cell.values()):
            return Calculator(assertion.scope, {n: form.value for n, form in cell.items()})(node)
    except CaseSplit:
        pass
    raise UnsupportedError("no one formula holds for all its indices")


def lagrange_for(value: Value, scope: Scope) -> Lagrange:
    lengths = [(key.letter, m.power) for key, m in scope.names.items() if isinstance(m, Length)]
    for v, parameter in scope.names.items():
        if isinstance(parameter, Parameter):
            conic = parameter.conic()
            x = next((letter for letter, power in lengths if power == conic.period), conic.length)
            return Lagrange.of(value, replace(conic, length=LENGTH), x, v.letter)
    raise UnsupportedError("no substitution is in force")


def derive(assertion: Assertion, before: Node | None = None) -> str:
    """The left side's value, written as the right side is. Raises UnsupportedError.

    `before` is the member of the chain that the result will follow.
    """
    left, like, scope = assertion.left, assertion.right, assertion.scope
    style = style_of(scope, like.letters)
    if assertion.sign == "\\sim":
        index = next(iter(assertion.range.indices), "n")
        return write_growth(leading_term(assertion.relation.left, scope.roles, index), index)
    if assertion.range.indices and like.kind == "sequence":
        raise UnsupportedError("a list of values has no formula to derive")
    if assertion.range.indices:
        value = for_all_indices(left, assertion)
        if not any(term.residues for term in terms_of(value)):
            return write_family(value, style)
        if not any(isinstance(meaning, Parameter) for meaning in scope.names.values()):
            return _as_coefficient(value, like, style)
        lagrange = _lagrange(Assertion(left, "=", left, scope, assertion.conditions))
        if style.short is None and lagrange.x in like.letters - {LENGTH}:
            style = replace(style, short=(lagrange.x, lagrange.conic.period))
        if before is not None and _substitutes(before, like, lagrange.v):
            operand = _substituted(before.children[1], lagrange, Calculator(scope))
            return to_latex(before.with_children((before.children[0], operand)))
        return in_the_manner_of(_in_the_same_form(lagrange, like, style), like)
    evaluate = assertion.calculator
    function = evaluate.function(left)
    if like.flaw or not evaluate.is_series(like, function):
        return write(function, style)
    printed = evaluate.read_series(like, function)
    if like.kind == "sequence":
        series = expand(function, printed.name)
        terms = [write(series[printed.step * n]) for n in range(len(printed.terms))]
        return ",".join([*terms, "\\dots"] if is_truncated(like) else terms)
    short = style.shorten(function)
    main = printed.letter if printed.letter in short.variables else printed.name
    return write_series(first_terms(short, main, len(printed.terms)), main)


@lru_cache(maxsize=4)
def _lagrange(assertion: Assertion) -> Lagrange:
    """The links of one chain share their work."""
    return lagrange_for(for_all_indices(assertion.left, assertion), assertion.scope)


def _as_coefficient(value: Value, like: Node, style: Style) -> str:
    """With no substitution to make it explicit, a coefficient of a closed form has to do."""
    x = next((x for x in LENGTHS if x in like.letters), LENGTH)
    plain = Lagrange.of(value, Parametrisation(1, (), variable(LENGTH)), x)
    return plain.in_length(replace(style, radical=None, short=None if x == LENGTH else (x, 1)))


def _substitutes(before: Node, after: Node, parameter: str) -> bool:
    """Whether a link only brings in the parameter, under the same coefficient operator."""
    alike = before.kind == after.kind == "extraction"
    is_new = parameter in after.letters - before.letters
    return alike and is_new and taken_variables(before) == taken_variables(after)


def _substituted(node: Node, lagrange: Lagrange, evaluate: Calculator) -> Node:
    """The formula with the parameter put in. Only the bases of powers are simplified yet."""

    def rewritten(part: Node) -> Node:
        in_length = substitute(evaluate.function(part), {lagrange.x: variable(LENGTH)})
        return parse_formula(write(lagrange.conic.rewrite(in_length, lagrange.v)))[0].nodes[0]

    if node.kind == "root" or base_of(node).text == lagrange.x:
        return rewritten(node)
    if node.kind == "power" and (base := node.children[0]).kind == "group" and base.find("root"):
        with suppress(*NO_VALUE):
            return node.with_children((base.with_children((rewritten(base),)), node.children[1]))
    return node.mapped(lambda child: _substituted(child, lagrange, evaluate))


def _in_the_same_form(lagrange: Lagrange, like: Node, style: Style) -> str:
    outer = like.find("extraction", "contour")
    if outer is None:
        return lagrange.explicit()
    in_parameter = lagrange.v in taken_variables(outer)
    if outer.kind == "contour":
        return lagrange.contour_in_parameter() if in_parameter else lagrange.contour_in_length()
    if in_parameter:
        return lagrange.in_parameter()
    return lagrange.substituted() if lagrange.v in like.letters else lagrange.in_length(style)
