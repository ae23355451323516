"""Power series that polynomial equations define, as exact algebraic functions."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    SeriesRoot,
    generator,
    horner,
    total,
    unify,
    variable,
)
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.fields.field import coefficients_in
from kernelproof.algebra.fields.linear import Form, eliminate
from kernelproof.algebra.fields.univariate import common_denominator, degree, factors, roots_of
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.embedding import embedded
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.errors import InternalError, LimitError, UnsupportedError

MAX_DEGREE = 12
_COMPARED_TERMS = 8
# The variable of a polynomial whose root is wanted.
UNKNOWN = "_t"

# The coefficients of a power series, by their exponent.
Terms = Callable[[int], Algebraic]


def series_solution(
    equations: Sequence[Algebraic], origin: Mapping[str, Algebraic], main: str
) -> dict[str, Terms]:
    """Solve `equations` = 0 in power series of `main` that have these constant terms.

    It exists where the Jacobian matrix is regular there (the implicit function theorem).

    >>> z, y = variable("z"), variable("y")
    >>> catalan = series_solution([1 + z * y**2 - y], {"y": z**0}, "z")["y"]
    >>> [catalan(n) for n in range(6)]
    [1, 1, 2, 5, 14, 42]
    """
    point, names = {main: ZERO, **origin}, list(origin)
    if any(_at(equation, point) for equation in equations):
        raise UnsupportedError("the equations have no solution with these constant terms")
    rows: list[Form[str | int]] = [
        {**{name: _at(derivative(equation, name), point) for name in names}, k: ONE}
        for k, equation in enumerate(equations)
    ]
    steps = eliminate(rows, names)
    if len(steps) < len(names):
        raise UnsupportedError("the equations do not fix one power series")
    known = [dict(origin)]

    def term(name: str, n: int) -> Algebraic:
        for k in range(len(known), n + 1):
            sums = {x: horner((row[x] for row in known), variable(main)) for x in names}
            errors = [expand(substitute(equation, sums), main)[k] for equation in equations]
            known.append({x: total(c * errors[int(j)] for j, c in steps[x].items()) for x in names})
        return known[n][name].shrunk()

    return {name: partial(term, name) for name in names}


def _at(value: Algebraic, point: Mapping[str, Algebraic]) -> Algebraic:
    for name, image in point.items():
        value = substitute(value, {name: image})
    return value


def solve(
    equations: Sequence[Algebraic], solution: Mapping[str, Terms], main: str
) -> dict[str, Algebraic]:
    """Write as algebraic functions these power series, which solve `equations`.

    >>> z, y = variable("z"), variable("y")
    >>> equations = [1 + z * y**2 - y]
    >>> catalan = solve(equations, series_solution(equations, {"y": z**0}, "z"), "z")["y"]
    >>> (1 - 2 * z * catalan) ** 2 == 1 - 4 * z
    True
    """
    found = _solve([equation.numerator for equation in equations], dict(solution), main)
    for name, value in found.items():
        series = expand(value, main)
        if any(series[n] != solution[name](n) for n in range(_COMPARED_TERMS)):
            raise UnsupportedError("a denominator vanishes on the solution of the equations")
    return found


def _solve(
    equations: list[Algebraic], solution: dict[str, Terms], main: str
) -> dict[str, Algebraic]:
    if len(solution) == 1:
        ((name, terms),) = solution.items()
        return {name: _root(equations[0], name, terms, main)}
    pairs = [(k, name) for k in range(len(equations)) for name in solution]
    if linear := [(k, name) for k, name in pairs if degree(equations[k], name) == 1]:
        k, name = min(linear, key=lambda at: equations[at[0]].coefficients(at[1])[1].size)
        (image,), rest = roots_of(equations[k], name), equations[:k] + equations[k + 1 :]
        others = [substitute(e, {name: image}).numerator for e in rest]
        found = _solve(others, {n: terms for n, terms in solution.items() if n != name}, main)
        return {**found, name: substitute(image, found)}
    return {
        name: _root(_eliminated(equations, set(solution) - {name}), name, terms, main)
        for name, terms in solution.items()
    }


def _eliminated(equations: list[Algebraic], names: set[str]) -> Algebraic:
    if any(equation.roots for equation in equations):
        raise UnsupportedError("the system has square roots, and no linear equation")
    for name in sorted(names):
        having = sorted((e for e in equations if degree(e, name) > 0), key=lambda e: e.size)
        equations = [e for e in equations if degree(e, name) <= 0]
        for a, b in (unify(having[0], other) for other in having[1:]):
            if a.num.total_degree() * b.num.total_degree() > MAX_DEGREE**2:
                raise LimitError("the system of equations is past the limit on size")
            equations.append(Algebraic(a.field, a.num.resultant(b.num, name)))
    return equations[0] if equations else ZERO


def _root(polynomial: Algebraic, name: str, terms: Terms, main: str) -> Algebraic:
    """Return the root of the polynomial in `name` that has this expansion."""
    if degree(polynomial, name) < 1:
        raise UnsupportedError("the equations are not independent")
    if degree(polynomial, name) > MAX_DEGREE:
        raise LimitError(f"an equation has a degree above {MAX_DEGREE}")
    polynomial, series = substitute(polynomial, {name: variable(UNKNOWN)}), Series(0, terms)
    if not polynomial.roots:
        polynomial = vanishing_factor(polynomial, UNKNOWN, series, main)[0]
    if degree(polynomial, UNKNOWN) <= 2:
        return in_radicals(polynomial, UNKNOWN, series, main).shrunk()
    if polynomial.roots:
        raise UnsupportedError("an equation of degree above 2 has a square root in it")
    return adjoin(polynomial, Series(0, lambda n: _require_polynomial(terms(n))), main)


def _require_polynomial(term: Algebraic) -> Algebraic:
    if term.roots or not term.den.is_one():
        raise UnsupportedError("a series of degree above 2 needs polynomials as its coefficients")
    return term


def vanishing_factor(poly: Algebraic, name: str, root: Series, main: str) -> tuple[Algebraic, int]:
    """Return the irreducible factor that has this series in `main` as a root, and its power.

    The series must be a root of the polynomial. Each other factor shows a term sooner or later.
    """
    alive = [
        (factor, power, value_at([expand(c, main) for c in factor.coefficients(name)], root))
        for factor, power in factors(poly)
        if degree(factor, name) > 0
    ]
    n = 0
    while len(alive) > 1:
        alive = [(factor, power, value) for factor, power, value in alive if not value[n]]
        n += 1
    if not alive:
        raise InternalError("the small roots satisfy no factor of their resolvent")
    return alive[0][:2]


def in_radicals(poly: Algebraic, name: str, root: Series, main: str) -> Algebraic:
    """Return the root of a polynomial of degree 1 or 2 that has this series in `main`."""
    first, *others = roots_of(poly, name)
    if not others or first == others[0]:
        return first
    n = expand(first - others[0], main).valuation()
    return first if expand(first, main)[n] == root[n] else others[0]


def adjoin(minimal: Algebraic, root: Series, main: str) -> Algebraic:
    """Return the root of an irreducible polynomial in UNKNOWN that has this series in `main`."""
    if degree(minimal, UNKNOWN) <= 2:
        return in_radicals(minimal, UNKNOWN, root, main)
    *lower, lead = minimal.coefficients(UNKNOWN)
    scale = _integral_scale([c / lead for c in lower])
    scaled_lower = (c / lead * scale ** (len(lower) - k) for k, c in enumerate(lower))
    monic = horner(scaled_lower, variable(UNKNOWN))
    parts = coefficients_in(monic.num, UNKNOWN)
    parts += [monic.field.one * 0] * (len(lower) - len(parts))
    scaled = expand(scale, main) * root
    found = SeriesRoot.over(
        monic.field, parts, branch=lambda n: scaled[n].num, main=main, express=embedded
    )
    return generator(found) / scale


def _integral_scale(lower: list[Algebraic]) -> Algebraic:
    """Return the least polynomial s such that s·root satisfies a monic polynomial."""
    scale = ONE
    for prime, _ in factors(common_denominator(lower)):
        while any(
            ((c * scale ** (len(lower) - k)).denominator / prime).den.is_one()
            for k, c in enumerate(lower)
        ):
            scale *= prime
    return scale
