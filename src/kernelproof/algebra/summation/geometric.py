"""Sums over an index, in closed form: geometric series, also under a residue."""

from contextlib import suppress
from functools import reduce

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.fields.univariate import factors, roots_of
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.family import (
    PowerTerm,
    Value,
    add,
    dummy,
    gather,
    multiply,
    negate,
    power,
    surely_at_least,
    terms_of,
)
from kernelproof.algebra.summation.residues import composed, falling_binomial, residue
from kernelproof.errors import UnsupportedError
from kernelproof.lexicon.letters import SERIES_LETTERS

# A variable of the field, since π is transcendental, but not one that can be small.
PI = "\\pi"
_MAX_SHORT = 4
# Letters that stand for constants or whole numbers.
_LARGE = (PI, *"eijklmn")


def is_small(value: Algebraic) -> bool:
    """Whether its powers can be summed: as a formal series in every variable, or as numbers."""
    if not value.variables:
        return (1 - value * value).sign() > 0
    orders = {name: valuation(value, name) for name in value.variables if name not in _LARGE}
    if any(orders.get(name, 0) > 0 for name in SERIES_LETTERS):
        # Beside such a variable any other letter is a constant, as r is in x/r.
        orders = {name: k for name, k in orders.items() if name[0] in (*SERIES_LETTERS, "_")}
    if not min(orders.values(), default=0) >= 0 < max(orders.values(), default=0):
        return False
    # u/(u+z) is small beside u, but its powers have no sum as a series in z.
    constant_terms = (expand(value, name)[0].shrunk() for name, k in orders.items() if not k)
    return all(term.variables and is_small(term) for term in constant_terms)


def infinite_sum(body: Value, index: str) -> Value:
    """Return the sum over index = 0, 1, 2, ..."""
    found: Value = ZERO
    for term in terms_of(body):
        if term.residues:
            found = add(found, _sum_under_residue(term, index))
        elif is_small(term.bases.get(index, ONE)):
            found = add(found, _antidifference(term, index, ZERO))
        else:
            raise UnsupportedError("the sum does not converge as a formal series")
    return found


def finite_sum(body: Value, index: str, count: Algebraic) -> Value:
    """Return the sum over index = 0, ..., count - 1, where count is never negative."""
    found: Value = ZERO
    for term in terms_of(body):
        # A convolution may stop a few terms short of the place from which all terms are 0.
        shorts = range(_MAX_SHORT if term.residues else 0)
        short = next((k for k in shorts if _is_zero_from(term, index, count + k)), None)
        if short is not None:
            with suppress(UnsupportedError):
                missing = (negate(_summand_at(term, index, count + k)) for k in range(short))
                found = add(found, reduce(add, missing, _sum_under_residue(term, index)))
                continue
        first, beyond = (_antidifference(term, index, start) for start in (ZERO, count))
        found = add(found, add(first, negate(beyond)))
    return found


def _summand_at(term: PowerTerm, index: str, value: Algebraic) -> Value:
    rest = gather([term.other_powers(index, substitute(term.coefficient, {index: value}))])
    integrand = multiply(rest, power(term.bases.get(index, ONE), value))
    dummies = [dummy(k) for k in range(term.residues)]
    if all(_is_separate(term, name) for name in dummies):
        # A residue at a fixed place is a plain coefficient, if it is taken first.
        moving = {v for t in terms_of(integrand) for b in t.bases.values() for v in b.variables}
        dummies.sort(key=lambda name: name in moving)
    return _restore_residues(integrand, dummies)


def _antidifference(term: PowerTerm, index: str, start: Algebraic) -> Value:
    """Return T(start), where T(k) - T(k+1) is the term: the sum from there on, if it exists."""
    if index in term.coefficient.denominator.variables:
        raise UnsupportedError("the index of summation stands in a denominator")
    base, weight, weights = term.bases.get(index, ONE), term.coefficient, list[Algebraic]()
    for _ in weight.coefficients(index):
        weights.append(substitute(weight, {index: start if base != 1 else ZERO}))
        weight = substitute(weight, {index: variable(index) + 1}) - weight
    if base == 1:
        value = -total(c * falling_binomial(start, r + 1) for r, c in enumerate(weights))
    else:
        value = total(c * base**r / (1 - base) ** (r + 1) for r, c in enumerate(weights))
    rest = term.other_powers(index, value)
    summed = terms_of(multiply(gather([rest]), power(base, start)))
    return gather(PowerTerm(t.coefficient, t.bases, term.residues) for t in summed)


def _order(term: PowerTerm, name: str) -> Algebraic:
    """Return a lower bound on the valuation of the integrand."""
    return total(valuation(part, name) * exponent for part, exponent in term.powers)


def _is_polynomial(term: PowerTerm, name: str) -> bool:
    """Say whether the integrand is a Laurent polynomial in one dummy, for all indices."""
    if any(part.roots for part in term.parts):
        return False
    return all(
        surely_at_least(exponent)
        for factor, exponent in term.factored()[1]
        if name in factor.variables and factor != variable(name)
    )


def _is_zero_from(term: PowerTerm, index: str, start: Algebraic) -> bool:
    """Say whether some residue vanishes for index ≥ start, by the least or the greatest power."""
    later = {index: start + variable(index)}
    for name in map(dummy, range(term.residues)):
        if not _is_separate(term, name):
            continue
        if surely_at_least(substitute(_order(term, name), later)):
            return True
        if _is_polynomial(term, name):
            degrees = ((degree_in(p.num, name) - degree_in(p.den, name), e) for p, e in term.powers)
            top = total(degree * exponent for degree, exponent in degrees)
            if surely_at_least(-2 - substitute(top, later)):
                return True
    return False


def _is_separate(term: PowerTerm, name: str) -> bool:
    """Say whether the residue in one dummy may be taken before or after the others alike."""
    others = {dummy(k) for k in range(term.residues)} - {name}
    pieces = [term.coefficient.denominator, *term.bases.values()]
    pieces += [base.denominator for base in term.bases.values()]
    spans = [factor.variables for piece in pieces for factor, _ in factors(piece)]
    spans += [root.below.variables for part in term.parts for root in part.roots]
    return not any(name in span and others & set(span) for span in spans)


def _sum_under_residue(term: PowerTerm, index: str) -> Value:
    """Use Σ Res c·B^k = -c/B' at the small root of B = 1, where no pole of B or c is multiple.

    For B = Y/t that is the rule Σ Y^k [t^k] A(t) = A(Y). In general it is Lagrange inversion.
    """
    base = term.bases.get(index, ONE)
    whole = term.other_powers(index, term.coefficient)
    dummies = [dummy(k) for k in range(term.residues)]
    for name in dummies:
        if base.roots or valuation(base, name) != -1 or not _is_separate(term, name):
            continue
        is_monomial = name not in (base * variable(name)).variables
        rest = _as_series(whole, index, name) if is_monomial else whole
        if not rest.coefficient:
            return ZERO
        if index in rest.coefficient.variables or not surely_at_least(_order(rest, name), -1):
            continue
        point = _small_root(base, name, rest)
        if point is None:
            continue
        found: Value = composed(-rest.coefficient / derivative(base, name), name, point)
        for other, other_base in rest.bases.items():
            found = multiply(found, power(composed(other_base, name, point), variable(other)))
        return _restore_residues(found, [d for d in dummies if d != name])
    raise UnsupportedError("we know no closed form for this sum of coefficients")


def _as_series(term: PowerTerm, index: str, name: str) -> PowerTerm:
    """Find a term free of the index k, with no power below 1/t, and the same Res term/t^k.

    A factor k becomes a derivative, since k·[t^k]A = [t^k] t·A'.
    """
    t, c = variable(name), term.coefficient
    if index in c.denominator.variables or any(root.depends_on(index) for root in c.roots):
        return term
    slope = total(variable(i) * derivative(b, name) / b for i, b in term.bases.items())
    found = ZERO
    for weight in reversed(c.coefficients(index)):
        found = derivative(t * found, name) + t * found * slope + weight
    if found and not slope:
        series = expand(found, name)
        found -= total(series[k] * t**k for k in range(series.start, -1))
    return PowerTerm(found, term.bases)


def _small_root(base: Algebraic, name: str, rest: PowerTerm) -> Algebraic | None:
    t = variable(name)
    leading = substitute(base * t, {name: ZERO})
    if name not in (base * t).variables and _is_polynomial(rest, name):
        return leading
    # The sum must converge through a variable that the function being expanded does not share.
    shared = {
        v
        for part in (*rest.parts, base * t / leading)
        for piece in (part.numerator, part.denominator)
        for factor, _ in factors(piece)
        if name in factor.variables
        for v in factor.variables
    }
    drivers = [v for v in leading.variables if v not in {PI, *shared} and valuation(leading, v) > 0]
    if not (drivers and is_small(leading)) or degree_in((1 - base).num, name) > 2:
        return None
    roots = roots_of((1 - base).numerator, name)
    small = [root for root in roots if root and valuation(root, drivers[0]) > 0]
    return small[0] if len(small) == 1 else None


def _restore_residues(value: Value, dummies: list[str]) -> Value:
    # Fresh names first, since taking a residue names its dummy afresh.
    spare = {name: f"_spare{k}" for k, name in enumerate(dummies)}
    value = gather(term.renamed(spare) for term in terms_of(value))
    for name in spare.values():
        value = residue(value, name)
    return value
