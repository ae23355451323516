"""Put values in place of a function's variables, where the closed form still says what it is."""

from collections.abc import Callable, Mapping

from kernelproof.algebra.fields.algebraic import Algebraic, sqrt
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.summation.family import Value, indices_in, terms_of, transform
from kernelproof.algebra.summation.geometric import PI, is_small
from kernelproof.errors import UnsupportedError, because
from kernelproof.evaluate.guards import (
    require_explicit,
    require_finite_levels,
    require_same_branch,
    variables_of,
)
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import formulas_in, is_endless, is_root, walk_through

Images = Mapping[str, Algebraic]


def replaced_by(call: e.Call, value: Value, roles: Roles) -> tuple[str, ...]:
    """The variables that the arguments of a call replace. Primes differentiate in the first."""
    own = {name for name in variables_of(value) if not name.startswith(("_", PI))}
    if not isinstance(call.function, e.Named | e.Abbreviation):
        letters = tuple(own.intersection(call.variables) or own)
        if call.arguments or len(letters) != 1 or own.intersection(roles.levels):
            raise UnsupportedError("we cannot tell in which variable a prime differentiates")
    else:
        letters = call.variables or _implied(call, own, roles)
    if not letters or (call.primes and (letters[1:] or not isinstance(value, Algebraic))):
        raise UnsupportedError(because("we cannot tell which variables ${}$ sets", call.name))
    return letters


def _implied(call: e.Call, own: set[str], roles: Roles) -> tuple[str, ...]:
    """The variables of a name that was introduced with other arguments, or with none."""
    count = len(call.arguments)
    if not own and count and call.function.parts:
        raise UnsupportedError(
            because("${}$ has an argument, and its terms are numbers", call.name)
        )
    if not own:
        return roles.lengths[:1] * max(count, 1)
    written = tuple(a.letter for a in call.arguments if isinstance(a, e.Variable))
    if (
        written
        and len(written) == count
        and (own >= {*written} or (count > 1 and own <= {*written}))
    ):
        return written
    match call.function:
        case e.Named(definition=definition) if definition.calls:
            return ()
        case e.Abbreviation(formula=formula) if formula.variables:
            return ()
    return tuple(own) if len(own) == 1 and count < 2 else ()


def substituted(value: Value, images: Images) -> Value:
    require_explicit(value)
    if variables_of(value).isdisjoint(images):
        return value
    parts = [part for term in terms_of(value) for part in term.parts]
    has_residue = any(term.residues for term in terms_of(value))
    if has_residue or any(map(indices_in, (*parts, *images.values()))):
        raise UnsupportedError("a function's argument or coefficients depend on an index")
    for root in (root for part in parts for root in part.roots):
        require_same_branch(root, images)
    return transform(value, lambda part: substitute(part, dict(images)))


def require_continuous(
    expr: Expr,
    images: Images,
    roles: Roles,
    evaluator: Callable[[Roles, Images], Callable[[Expr], Value]],
) -> None:
    """A closed form forgets where its sums converge, and where a root was taken of a square."""
    has_closed_sum = False
    for part in walk_through(expr):
        match part:
            case e.Named(definition=Fixed(kind="levels", solved=solved) as summed) if solved:
                if (level := summed.level_variable or "") in images:
                    length = summed.length_variable or ""
                    require_finite_levels(solved.derivation.system, images[level], length)
            case e.Named(definition=Fixed(kind="sum")):
                has_closed_sum = True
    if all(not a or (a.variables and a.sign() > 0 and is_small(a)) for a in images.values()):
        return
    formulas = formulas_in(expr)
    nested = any(formula.indices or formula.body.has(e.Call) for formula in formulas)
    if has_closed_sum or (nested and any(f.body.has(e.Infinity) for f in formulas)):
        raise UnsupportedError("an infinite sum may not converge at this point")
    for body, own in [(expr, roles), *((f.body, f.roles) for f in formulas if not f.indices)]:
        for part in (part for part in body.walk() if not part.letters.isdisjoint(images)):
            if is_endless(part):
                _require_same_sum(evaluator(own, images)(part), evaluator(own, {})(part), images)
            elif is_root(part) and not _keeps_branch(evaluator(own, {})(part.parts[0]), images):
                raise UnsupportedError("a root changes its branch under the substitution")


def _require_same_sum(at_point: Value, closed: Value, images: Images) -> None:
    """At x = 1, each term of Σ(xⁿ - xⁿ⁺¹) is 0, and its closed form is 1."""
    is_plain = isinstance(at_point, Algebraic) and isinstance(closed, Algebraic)
    if is_plain and substituted(closed, images) != at_point:
        raise UnsupportedError("at this point an infinite sum differs from its closed form")


def _keeps_branch(inside: Value, images: Images) -> bool:
    if not isinstance(inside, Algebraic):
        return False
    return substitute(sqrt(inside), dict(images)) == sqrt(substitute(inside, dict(images)))
