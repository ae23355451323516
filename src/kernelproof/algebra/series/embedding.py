"""Find one root in the field of another, where that has a degree above 2."""

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, generator, horner, unify, variable
from kernelproof.algebra.fields.field import Root, degree_in, field_of
from kernelproof.algebra.fields.univariate import degree, extended_gcd, factors, roots_of
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.errors import UnsupportedError

MAX_NORM_DEGREE = 25
_OUTSIDE = "a function of degree above 2 meets a root outside its field"


def embedded(host: Root, root: Root, lower: list[Algebraic]) -> Algebraic:
    """Write `root`, whose polynomial has these lower coefficients, as a function of `host`.

    The linear factors of that polynomial come from its norm (Trager, "Algebraic factoring and
    rational function integration", 1976). Its expansion says which of them is the root.
    """
    y, theta = variable("_y"), generator(host)
    polynomial = horner([*lower, ONE], y)
    if host.degree * root.degree > MAX_NORM_DEGREE or not root.depends_on(host.main):
        raise UnsupportedError(_OUTSIDE)
    for shift in (1, -1, 2):
        moved = substitute(polynomial, {"_y": y - shift * theta})
        norm = factors(_norm(moved.numerator, host))
        if any(power > 1 and degree(factor, "_y") for factor, power in norm):
            continue
        for factor in (factor for factor, _ in norm if degree(factor, "_y") == host.degree):
            (zero,) = roots_of(extended_gcd(factor, moved, "_y")[0], "_y")
            candidate = (zero - shift * theta).shrunk()
            if _is_root(candidate, root, polynomial, host.main):
                return candidate
        break
    raise UnsupportedError(_OUTSIDE)


def _norm(value: Algebraic, host: Root) -> Algebraic:
    value = unify(generator(host), value)[1]
    if degree_in(value.num, host.name) < 1:
        return value**host.degree
    resultant = value.field.relations[0].resultant(value.num, host.name)
    plain = field_of(value.field.variables)
    return Algebraic(plain, plain.project(resultant))


def _is_root(candidate: Algebraic, root: Root, polynomial: Algebraic, main: str) -> bool:
    """Two roots of a monic polynomial differ no later than the order of its slope at one."""
    slope = substitute(derivative(polynomial, "_y"), {"_y": candidate})
    ours, theirs = expand(candidate, main), expand(generator(root), main)
    return all(ours[n] == theirs[n] for n in range(valuation(slope, main) + 1))
