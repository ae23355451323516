"""Letters, subscripts, primes and arguments: where a name meets its definition."""

from dataclasses import replace

from kernelproof.errors import because
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed, Length, StandardSequence, StripLevels
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import integer
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.scope import Defined, Key, Supplied, is_name


def _name(node: Node, lower: Lowering) -> Expr:
    if node.kind == "letter" and node.text in lower.hidden:
        return e.Variable(node.text)
    if node.kind == "letter" and node.text in lower.scope.values_set:
        return integer(lower.scope.values_set[node.text])
    return _at_set_values(bare_name(node, lower), lower)


def bare_name(node: Node, lower: Lowering) -> Expr:
    letter = (node.children or (node,))[0].text
    if (found := lower.scope.lookup(node)) is None:
        return _unknown(node, letter, lower) if node.children else e.Variable(letter)
    meaning, subscripts = found[0], lower.each(found[1])
    name = letter if subscripts else to_latex(node)
    if isinstance(meaning, StripLevels):
        height = lower(Node("letter", meaning.height))
        level = height if meaning.level is None else integer(meaning.level)
        subscripts = (*(subscripts or (level,)), height)
    if isinstance(meaning, Supplied):
        return e.Abbreviation(letter, name, meaning.formula, subscripts)
    if not isinstance(meaning, Defined):
        return e.Named(letter, name, meaning, subscripts)
    if (formula := lower.formula(meaning)) is None:
        return e.Obstacle("ambiguous", "a definition refers to itself", subscripts)
    return e.Abbreviation(letter, name, formula, subscripts)


def _unknown(node: Node, letter: str, lower: Lowering) -> Expr:
    base, *subscripts = node.children
    if len(subscripts) == 2 and Key(letter, (subscripts[0].text,)) in lower.scope.names:
        # r_{1,2} is r_1 and r_2 at once.
        pair = (Node("subscript", "", (base, subscript)) for subscript in subscripts)
        return e.PlusMinus(*lower.each(pair))
    return e.Unknown(letter, to_latex(node), lower.each(subscripts))


def _at_set_values(expr: Expr, lower: Lowering) -> Expr:
    """After "for w = 1", that holds inside each name too."""
    values = lower.scope.values_set
    if not values or isinstance(expr, e.Variable | e.Unknown):
        return expr
    return e.At(expr, tuple(map(e.Variable, values)), tuple(map(integer, values.values())))


def _call(node: Node, lower: Lowering) -> Expr:
    scope, text = lower.scope, to_latex(node)
    head, *arguments = node.children if node.kind == "call" else (node,)
    primes = len(head.text) if head.kind == "prime" else 0
    head = head.children[0] if primes else head
    # Under a spec, a function that was introduced with no argument is one of the length.
    variables = scope.roles.lengths[:1] if scope.declared and len(arguments) < 2 else ()
    if head.kind == "prime" or not is_name(head):
        function: Expr = e.Add((lower(head),))
        return e.Call(text, function, primes, variables, lower.each(arguments))
    meaning, _ = scope.lookup(head) or (None, ())
    if meaning is None:
        return e.Call(text, bare_name(head, lower), primes, (), lower.each(arguments))
    if isinstance(meaning, StandardSequence) and meaning.polynomials and arguments:
        name = e.Named(
            head.children[0].text, text, meaning.polynomials, lower.each(head.children[1:])
        )
        return e.Call(text, name, primes, meaning.polynomials.calls[1], lower.each(arguments))
    if meaning.calls and len(arguments) > max(meaning.calls):
        return lower.ambiguous(because("${}$ has more arguments than its definition", text), node)
    if meaning.calls:
        variables = meaning.calls.get(len(arguments) or 1, ())
    is_sum = isinstance(meaning, Fixed) and meaning.kind == "levels"
    if is_sum and {argument.text for argument in arguments} == set(variables):
        # Nothing fixes the order of z and u in a sum over levels, so F(u,z) is F(z,u).
        arguments = [Node("letter", letter) for letter in variables]
    elif any(isinstance(m, Length) for argument in arguments for m in scope.meanings(argument)):
        # Where x stands for z², S(x) may well be the same function under its new variable.
        return lower.ambiguous(because("${}$ may be a substitution or a renaming", text), node)
    call = _with_counting_arguments(
        e.Call(text, bare_name(head, lower), primes, variables, lower.each(arguments))
    )
    return _at_set_values(call, lower)


def _with_counting_arguments(call: e.Call) -> Expr:
    """The n of T(n, x) may be a bound or an exponent in its formula, and is then an index."""
    name = call.function
    if not isinstance(name, e.Abbreviation) or len(call.variables) != len(call.arguments):
        return call
    formula, given = name.formula, dict(zip(call.variables, call.arguments, strict=True))
    counting = [
        x
        for x in given
        if x in free_indices(formula.body, formula.roles._replace(free=frozenset()))
    ]
    if not counting or call.primes:
        return call
    rest = tuple(x for x in given if x not in counting)
    formula = replace(formula, indices=(*formula.indices, *counting), variables=rest)
    subscripts = (*name.subscripts, *map(given.__getitem__, counting))
    name = e.Abbreviation(name.letter, name.name, formula, subscripts)
    return e.Call(call.name, name, 0, rest, tuple(map(given.__getitem__, rest))) if rest else name


RULES: dict[Kind, Rule] = {"letter": _name, "subscript": _name, "prime": _call, "call": _call}
