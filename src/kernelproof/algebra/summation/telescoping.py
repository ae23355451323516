"""Creative telescoping: find a recurrence for a sum or a residue, with its certificate.

Sums follow Petkovšek, Wilf and Zeilberger ("A = B", 1996, chapters 5 and 6), and residues
Almkvist and Zeilberger ("The method of differentiating under the integral sign", 1990).
This module only searches. Its caller checks each certificate, and where it is valid.
"""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, generator, total, variable
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.fields.univariate import by_monomial, common_denominator, degree, factors
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, T
from kernelproof.errors import UnsupportedError

MAX_UNKNOWNS = 90


@dataclass(frozen=True)
class Telescoper:
    """Σ coefficients[i]·F(n+i) is the difference in K, or the derivative in T, of `certificate`."""

    coefficients: list[Algebraic]
    certificate: HypergeometricTerm


def telescoper(term: HypergeometricTerm, index: str, order: int) -> Telescoper | None:
    """Find a telescoper of exactly this order, with polynomials in the indices as weights."""
    shifts = [term.at({index: AffineForm.of(index) + i}).over(term) for i in range(order + 1)]
    targets = [shift for shift in shifts if shift is not None]
    if len(targets) < len(shifts):
        raise UnsupportedError("it sums a sequence that nothing defines")
    return (_almkvist if term.residue else _zeilberger)(term.summand, targets)


def shifted(value: Algebraic, step: int) -> Algebraic:
    return HypergeometricTerm(value).at({K: AffineForm.of(K) + step}).coefficient


def _zeilberger(term: HypergeometricTerm, targets: list[Algebraic]) -> Telescoper | None:
    below = common_denominator(targets)
    step = replace(term, coefficient=1 / below).at({K: AffineForm.of(K) + 1}).over(term)
    if step is None:
        raise UnsupportedError("it sums a sequence that nothing defines")
    a, b, c = gosper_form(step * below)
    b, k = shifted(b, -1), variable(K)
    sides = [target * below * c for target in targets]
    count = _degree_bound(a, b, max(degree(side, K) for side in sides)) + 1
    if count > MAX_UNKNOWNS:
        raise UnsupportedError("a certificate would be past the limit on size")
    columns = [a * (k + 1) ** j - b * k**j for j in range(count)]
    if (found := weights_for(columns, sides, [K])) is None:
        return None
    x = total(weight * k**j for j, weight in enumerate(found[0]))
    return Telescoper(found[1], replace(term, coefficient=b * x / (c * below)))


def gosper_form(ratio: Algebraic) -> tuple[Algebraic, Algebraic, Algebraic]:
    """Write ratio = a(K)/b(K) · c(K+1)/c(K), with a(K) prime to b(K+h) for all h ≥ 0."""
    above, below = (
        [f for f, repeats in factors(part) if K in f.variables for _ in range(repeats)]
        for part in (ratio.numerator, ratio.denominator)
    )
    c = ONE
    for f in above:
        gaps = [(_gap(f, g), i) for i, g in enumerate(below)]
        h, i = min((pair for pair in gaps if pair[0]), default=(0, 0))
        if h:
            if h > MAX_UNKNOWNS:
                raise UnsupportedError("a certificate would be past the limit on size")
            c = prod((shifted(below[i], j) for j in range(h)), start=c)
            del below[i]
    rest = ratio * c / shifted(c, 1)
    return rest.numerator, rest.denominator, c


def _gap(f: Algebraic, g: Algebraic) -> int:
    """Return the h > 0 for which f(K) is a multiple of g(K+h), or 0 if there is none."""
    if (d := degree(f, K)) != degree(g, K):
        return 0
    (*_, f1, f0), (*_, g1, g0) = f.coefficients(K), g.coefficients(K)
    h = ((f1 / f0 - g1 / g0) / d).integer()
    return h if h is not None and h > 0 and f * g0 == shifted(g, h) * f0 else 0


def _degree_bound(a: Algebraic, b: Algebraic, right: int) -> int:
    """Bound the degree of x in a(K)·x(K+1) - b(K)·x(K), if that has the degree `right`."""
    top = max(degree(a, K), degree(b, K))
    if degree(a - b, K) == top:
        return right - top
    gap = (b - a).coefficients(K)[top - 1 :] if top else []
    special = (gap[0] / a.coefficients(K)[-1]).integer() if gap else 0
    return max(right - top + 1, special or 0)


def slope_of(term: HypergeometricTerm) -> Algebraic:
    """Return the logarithmic derivative in T of the term's powers."""
    return total(variable(i) * derivative(base, T) / base for i, base in term.bases.items())


def _almkvist(term: HypergeometricTerm, targets: list[Algebraic]) -> Telescoper | None:
    t, slope = variable(T), slope_of(term)
    common_field = total(value * 0 for value in (slope, *targets)).field
    roots = [root for root in common_field.roots if root.depends_on(T)]
    poles = factors(common_denominator(targets))
    below = prod((factor**k for factor, k in poles if T in factor.variables), start=ONE)
    spare = max([1, *(degree_in(root.lower[0], T) for root in roots)])
    reach = max(degree(target * below, T) for target in targets) + spare
    basis = [
        prod(map(pow, map(generator, roots), powers), start=1 / below)
        for powers in product(*(range(root.degree) for root in roots))
    ]
    if len(basis) * (reach + 1) > MAX_UNKNOWNS:
        raise UnsupportedError("a certificate would be past the limit on size")
    trials, columns = list[Algebraic](), list[Algebraic]()
    for element in basis:
        image = derivative(element, T) + slope * element
        trials += [element * t**j for j in range(reach + 1)]
        columns += [(image + element * j / t) * t**j for j in range(reach + 1)]
    if (found := weights_for(columns, targets, [*(r.name for r in reversed(roots)), T])) is None:
        return None
    certificate = total(w * trial for w, trial in zip(found[0], trials, strict=True) if w)
    return Telescoper(found[1], replace(term, coefficient=certificate))


def screened_weights(
    columns: list[Algebraic], sides: list[Algebraic], names: list[str]
) -> tuple[list[Algebraic], list[Algebraic]] | None:
    """As `weights_for`. A trial with numbers for the parameters shows which columns are needed."""
    vectors = [*columns, *sides]
    others = sorted({name for vector in vectors for name in vector.variables} - set(names))
    if not others or any(vector.field.roots for vector in vectors):
        return weights_for(columns, sides, names)
    point = {name: AffineForm.of(101 + 36 * k * k) for k, name in enumerate(others)}
    try:
        trial = [HypergeometricTerm(vector).at(point).coefficient for vector in vectors]
    except ZeroDivisionError:
        return weights_for(columns, sides, names)
    if (found := weights_for(trial[: len(columns)], trial[len(columns) :], names)) is None:
        return None
    needed = [k for k, weight in enumerate(found[0]) if weight]
    if (found := weights_for([columns[k] for k in needed], sides, names)) is None:
        return None
    weights = dict(zip(needed, found[0], strict=True))
    return [weights.get(k, ZERO) for k in range(len(columns))], found[1]


def weights_for(
    columns: list[Algebraic], sides: list[Algebraic], names: list[str]
) -> tuple[list[Algebraic], list[Algebraic]] | None:
    """Solve Σ x·columns = Σ p·sides in polynomials free of the names, with the last p not 0."""
    vectors = [*columns, *(-side for side in sides)]
    scale, rows = common_denominator(vectors), dict[tuple[int, ...], dict[int, Algebraic]]()
    for j, vector in enumerate(vectors):
        for powers, entry in by_monomial(vector * scale, names).items():
            rows.setdefault(powers, {})[j] = entry
    last = len(vectors) - 1
    equations = [rows[powers] for powers in sorted(rows, key=lambda powers: -powers[-1])]
    solved = eliminate(equations, range(last))
    weights = [solved.get(j, {}).get(last, ZERO) for j in range(last)] + [ONE]
    if any(total(entry * weights[j] for j, entry in row.items()) for row in equations):
        return None
    scale = common_denominator(weights)
    weights = [(weight * scale).shrunk() for weight in weights]
    return weights[: len(columns)], weights[len(columns) :]
