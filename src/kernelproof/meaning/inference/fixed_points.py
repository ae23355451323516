"""A series that F = Φ(F) defines term by term, where Φ need not be algebraic.

That takes in T = z·exp(T), differential and q-difference equations, and those with F(z,1).
"""

from contextlib import suppress

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError, because
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed, FixedPoint
from kernelproof.expr.shapes import ZERO
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import EULER, LENGTHS, SERIES_LETTERS
from kernelproof.meaning.inference.abbreviations import name_coefficients
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Pattern, pattern_of, spelling

_TRIED_TERMS = 5
_BEYOND_ALGEBRA = (e.Apply, e.Integral, e.Derivative, e.Infinity, e.At)


def bind_fixed_point(reading: Reading, at: int) -> bool:
    statement, bindings = reading.statement(at), reading.bindings
    derived = _differentiated(statement.nodes[0])
    pattern = pattern_of(derived or statement.nodes[0])
    if pattern is None or pattern.indices or pattern.key.letter not in statement.nodes[1].letters:
        return False
    old = bindings.current.get(pattern.key)
    first = _first_value(reading, at, pattern) if derived else None
    if derived and (first is None or pattern.arguments[1:]):
        return False
    is_function = pattern.arguments or not pattern.key.letter.islower()
    if (
        (old and not bindings.is_vague(old))
        or pattern.key in bindings.base.names
        or not is_function
    ):
        return False
    variables = statement.nodes[1].letters & SERIES_LETTERS | set(pattern.arguments)
    lengths = [x for x in (*LENGTHS, *pattern.arguments, *sorted(variables)) if x in variables]
    # With no constant term, if that fits: T = z + T² also has a solution that starts with 1.
    for start in (1, 0) if lengths else ():
        with suppress(*NO_VALUE):
            meaning = _solution(reading, at, pattern, lengths[0], start, first)
            bindings.bind(pattern.key, reading.strong(at, meaning, variables))
            name_coefficients(reading, pattern.key)
            reason = f"it introduces ${spelling(pattern.key)}$, as the solution in power series"
            reading.placed[at].defines[0] = reason
            return True
    return False


def _differentiated(node: Node) -> Node | None:
    """The F(z) of F'(z)."""
    head, *rest = node.factors
    if (head.kind, head.text) != ("prime", "'"):
        return None
    return node.with_children((head.children[0], *rest)) if rest else head.children[0]


def _first_value(reading: Reading, at: int, pattern: Pattern) -> Node | None:
    """The c of an F(0) = c just before or after, if there is only one."""
    wanted = f"{spelling(pattern.key)}(0)"
    values = {
        other.nodes[1]
        for _, other in reading.said[max(at - 2, 0) : at + 3]
        if other.relations == ("=",)
        and to_latex(other.nodes[0]) == wanted
        and not other.nodes[1].letters
    }
    return values.pop() if len(values) == 1 else None


def _solution(
    reading: Reading, at: int, pattern: Pattern, length: str, start: int, first: Node | None
) -> Fixed:
    """With a `first` value, the equation gives the derivative."""

    def closed_form() -> Algebraic:
        raise UnsupportedError(because("we know ${}$ only as a series", spelling(pattern.key)))

    meaning = Fixed(
        description=f"the power series that solves the equation at line {reading.line(at)}",
        calls={len(pattern.arguments): pattern.arguments} if pattern.arguments else {},
        given=(reading.line(at),),
        compute=closed_form,
        kind="series",
        length_variable=length,
        fixed_point=lambda: FixedPoint(right_side, start),
    )
    scope = reading.bindings.scope.with_names({pattern.key: meaning})
    equation = assertion_of(reading.statement(at), scope)
    right_side, x = equation.relation.right, e.Variable(length)
    if first is not None:
        right_side = e.Add((lower(first, scope), e.Integral(x, ZERO, x, right_side)))
    calls = equation.relation.right.find_all(e.Call)
    is_moved = any(call.arguments != tuple(map(e.Variable, call.variables)) for call in calls)
    if not (is_moved or right_side.has(*_BEYOND_ALGEBRA) or EULER[0] in equation.right.letters):
        raise UnsupportedError("an algebraic equation has a solution in closed form, or none")
    if equation.range.indices or {name.text for name in equation.unknown} - {*pattern.arguments}:
        raise UnsupportedError("it has other names with no meaning")
    name = e.Named(pattern.key.letter, spelling(pattern.key), meaning, ())
    left, right = map(LazySeries(length, NormalForm(scope.roles)), (name, right_side))
    terms = left.terms(min(right.start, 0), _TRIED_TERMS)
    if not any(terms) or terms != right.terms(min(right.start, 0), _TRIED_TERMS):
        raise UnsupportedError("it has no solution that starts so")
    return meaning
