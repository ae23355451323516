"""Write out the abbreviations, derivatives and substitutions of a formula in closed form."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from kernelproof.errors import UnsupportedError, because, symptom
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, integer, is_exponential, is_root, minus
from kernelproof.lexicon.letters import FUNCTION_LETTERS

_MAX_ORDER, _MAX_PARTS = 4, 3000
_PLAIN = (e.Add, e.Negate, e.Multiply, e.Divide, e.Power, e.Root, e.Apply, e.Binomial, e.Factorial)
_ALSO_PLAIN = (e.Number, e.Infinity, e.Pochhammer, e.Iverson, e.When)


def put(expr: Expr, images: Mapping[Expr, Expr]) -> Expr:
    """Put values in place of free variables, so that no sum or integral captures a letter."""
    images = {
        x: image for x, image in images.items() if x.letters <= expr.letters and x is not image
    }
    if not images:
        return expr
    if isinstance(expr, e.Variable):
        return images[expr]
    if not isinstance(expr, e.Sum | e.Product | e.Integral):
        if not e.Add((*images, *images.values())).letters.isdisjoint(_bound_in(expr)):
            raise UnsupportedError("a value is put in place of a variable that is in use")
        return expr.mapped(lambda part: put(part, images))
    index, first, last, body = expr.parts
    assert isinstance(index, e.Variable)
    inner, taken = {x: y for x, y in images.items() if x is not index}, e.Add((*images.values(),))
    if index.letter in taken.letters:
        fresh = fresh_index(expr, taken)
        index, body = fresh, put(body, {index: fresh})
    return type(expr)(index, put(first, images), put(last, images), put(body, inner))


def _bound_in(expr: Expr) -> frozenset[str]:
    match expr:
        case e.Coefficient(variables) | e.At(variables=variables):
            return e.Add(variables).letters
        case e.Derivative(variable) | e.Limit(variable):
            return variable.letters
        case e.Array(row, column):
            return row.letters | column.letters
    return frozenset()


def fresh_index(*parts: Expr) -> e.Variable:
    """A letter that no paper can spell, and that is not in these."""
    taken = e.Add(parts).letters
    return e.Variable(next(x for k in range(99) if (x := "\\index" + "j" * k) not in taken))


@lru_cache(maxsize=1024)
def written_out(expr: Expr) -> Expr:
    """A name that a recurrence or an equation defines stays, and is never differentiated."""
    found = _written_out(expr)
    if sum(1 for _, _ in zip(found.walk(), range(_MAX_PARTS), strict=False)) == _MAX_PARTS:
        raise UnsupportedError("written out, it would be past the limit on size")
    return found


def _written_out(expr: Expr) -> Expr:
    match expr:
        case e.Abbreviation(formula=formula):
            function = written_out(formula.body)
            return put(function, _subscripts(expr, function))
        case e.Call(function=e.Abbreviation() as name, variables=(first, *_) as letters):
            function = written_out(name.formula.body)
            for _ in range(expr.primes):
                function = derivative(function, e.Variable(first))
            images = _images(tuple(map(e.Variable, letters)), expr.arguments, function)
            # All at once, so that an argument does not reach into the subscripts.
            return put(function, images | _subscripts(name, function))
        case e.Call(function=e.Abbreviation()):
            raise UnsupportedError(because("we cannot tell which variables ${}$ sets", expr.name))
        case e.Derivative(e.Variable() as x, e.Number(order, 0), operand) if order <= _MAX_ORDER:
            function = written_out(operand)
            for _ in range(order):
                function = derivative(function, x)
            return function
        case e.At(operand, variables, values):
            function = written_out(operand)
            return put(function, _images(variables, values, function))
    return expr.mapped(written_out)


def _subscripts(name: e.Abbreviation, function: Expr) -> dict[Expr, Expr]:
    """A name with no meaning is known by its text, so a_n would stay a_n at every subscript."""
    pairs = zip(name.formula.indices, map(written_out, name.subscripts), strict=True)
    images = {x: value for x, value in pairs if value is not e.Variable(x)}
    calls = (call for call in function.find_all(e.Call) if not isinstance(call.function, e.Named))
    unknowns: list[e.Unknown | e.Call] = [*function.find_all(e.Unknown), *calls]
    for part in unknowns:
        if not part.letters.isdisjoint(images):
            raise UnsupportedError(because("nothing says what ${}$ means", part.name))
    return {e.Variable(x): value for x, value in images.items()}


def _images(
    letters: tuple[Expr, ...], values: tuple[Expr, ...], function: Expr
) -> dict[Expr, Expr]:
    pairs = zip(letters, map(written_out, values), strict=False)
    if images := {x: value for x, value in pairs if value is not x}:
        _require_explicit(function)
    far = {min(x.letters) for x, value in images.items() if not value.letters and value is not ZERO}
    if any(is_root(part) and part.parts[0].letters & far for part in function.walk()):
        raise UnsupportedError("a root may change its branch under the substitution")
    return images


def _require_explicit(expr: Expr) -> None:
    """A name may hide the very variable that is to be set, or differentiated in."""
    match expr:
        case e.Named(definition=StandardSequence(calls=calls)) if not calls:
            pass
        case e.Call(function=e.Named(definition=named) as name, primes=0) if expr.variables:
            if not isinstance(named, StandardSequence) or not expr.arguments:
                raise UnsupportedError(because("${}$ has no formula in closed form", name.name))
            expr = e.Add((*name.subscripts, *expr.arguments))
        case e.Variable(letter) if letter not in FUNCTION_LETTERS and not letter[0].isupper():
            pass
        case _ if not isinstance(expr, (*_PLAIN, *_ALSO_PLAIN, e.Sum, e.Product, e.Integral)):
            raise UnsupportedError(symptom("a part of it has no formula in closed form"))
    for part in expr.parts:
        _require_explicit(part)


def derivative(expr: Expr, x: e.Variable) -> Expr:
    _require_explicit(expr)
    return _derivative(expr, x)


def _derivative(expr: Expr, x: e.Variable) -> Expr:
    if x.letter not in expr.letters:
        return ZERO
    slopes = [] if isinstance(expr, e.Sum | e.Integral) else [_derivative(p, x) for p in expr.parts]
    match expr:
        case e.Variable():
            return ONE
        case e.Add() | e.Negate():
            return expr.mapped(lambda _: slopes.pop(0))
        case e.Multiply(factors):
            terms = ((*factors[:k], slope, *factors[k + 1 :]) for k, slope in enumerate(slopes))
            return e.Add(tuple(e.Multiply(term) for term in terms if ZERO not in term) or (ZERO,))
        case e.Divide(top, bottom):
            correction = e.Divide(e.Multiply((top, slopes[1])), e.Power(bottom, integer(2)))
            first = e.Divide(slopes[0], bottom)
            return first if slopes[1] is ZERO else minus(first, correction)
        case e.Root(radicand, degree) if slopes[1] is ZERO:
            return e.Divide(e.Multiply((expr, slopes[0])), e.Multiply((degree, radicand)))
        case e.Power() if is_exponential(expr):
            return e.Multiply((slopes[1], expr))
        case e.Power(base, exponent):
            lower = e.Multiply((exponent, e.Power(base, minus(exponent, ONE)), slopes[0]))
            upper = e.Multiply((expr, e.Apply(e.LOG, (base,)), slopes[1]))
            pairs = zip((lower, upper), slopes, strict=True)
            return e.Add(tuple(part for part, slope in pairs if slope is not ZERO) or (ZERO,))
        case e.Apply(operation, (argument,)) if operation.word in _SLOPES:
            return e.Multiply((_SLOPES[operation.word](argument), slopes[0]))
        case e.Sum(index, first, last, term) if x.letter not in e.Add((index, first, last)).letters:
            return e.Sum(index, first, last, _derivative(term, x))
        case e.Integral(t, start, end, body) if (
            x.letter not in start.letters | body.letters - t.letters
        ):
            return e.Multiply((put(body, {t: end}), _derivative(end, x)))
    raise UnsupportedError("we cannot differentiate a part of it")


def _of(word: str, argument: Expr) -> Expr:
    return e.Apply(e.Operation("\\" + word), (argument,))


def _square(expr: Expr) -> Expr:
    return e.Power(expr, integer(2))


_SLOPES: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda u: _of("exp", u),
    "log": lambda u: e.Divide(ONE, u),
    "sin": lambda u: _of("cos", u),
    "cos": lambda u: e.Negate(_of("sin", u)),
    "tan": lambda u: _square(_of("sec", u)),
    "sec": lambda u: e.Multiply((_of("sec", u), _of("tan", u))),
    "sinh": lambda u: _of("cosh", u),
    "cosh": lambda u: _of("sinh", u),
    "tanh": lambda u: minus(ONE, _square(_of("tanh", u))),
    "arctan": lambda u: e.Divide(ONE, e.Add((ONE, _square(u)))),
    "arcsin": lambda u: e.Divide(ONE, e.Root(minus(ONE, _square(u)), integer(2))),
}
