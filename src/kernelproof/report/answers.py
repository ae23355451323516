"""What `solve` found, as JSON and as text."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from kernelproof.algebra.asymptotics.moments import Moments, Terms
from kernelproof.algebra.asymptotics.singularities import Asymptotics
from kernelproof.algebra.fields.algebraic import horner, number, variable
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.models.results import ModelResults, spare_letter
from kernelproof.models.variables import LENGTH
from kernelproof.notation.plain import added, factored, operand, plain, power, times

SCHEMA = 1
SERIES_TERMS = 8


def exact_constant(constant: Constant) -> str:
    """In radicals or as a root of a polynomial, and failing both by its certified digits."""
    if constant.radicand is not None:
        if constant.index == 1:
            return plain(constant.radicand * constant.sign)
        root = power(plain(constant.radicand), fmpq(1, constant.index))
        return f"-{root}" if constant.sign < 0 else root
    if constant.minimal is None:
        return constant.decimal
    minimal = horner(map(number, constant.minimal), variable("x"))
    return f"CRootOf({plain(minimal)}, {constant.rank})"


def _readable(constant: Constant) -> str:
    return constant.decimal if constant.radicand is None else exact_constant(constant)


def _over_gamma(gamma: fmpq) -> str:
    return {"1": "", "1/2": "/sqrt(pi)"}.get(str(gamma), f"/gamma({gamma})")


def _expansion(terms: Terms, exact: bool) -> str:
    parts = []
    for (a, b), c in terms.items():
        powers = [power(base, fmpq(k, 2)) for base, k in (("pi", b), ("n", a)) if k]
        parts.append(times(exact_constant(c) if exact else _readable(c), "*".join(powers)))
    return added(parts)


def _asymptotics_data(found: Asymptotics) -> dict[str, Any]:
    rate, period = exact_constant(found.rate), found.period
    classes = []
    for residue, c in found.constants.items():
        scales = [power(rate, fmpq(-residue, period))] if residue > 0 else []
        if period > 1:
            scales.append(power(str(period), -found.exponent))
        constant = times(operand(exact_constant(c)), "*".join(scales)) + _over_gamma(found.gamma)
        classes.append({"residue": residue, "constant": constant, "exact": c.minimal is not None})
    growth = power(rate, fmpq(1, period))
    return {"period": period, "growth": growth, "exponent": str(found.exponent), "classes": classes}


def _moments_data(found: Moments) -> dict[str, Any]:
    return {
        "period": found.period,
        "residue": found.residue,
        "mean": _expansion(found.mean, True),
        "variance": _expansion(found.variance, True),
        "exact": all(c.minimal for c in (*found.mean.values(), *found.variance.values())),
    }


def _conic_data(results: ModelResults) -> dict[str, Any] | None:
    if results.conic is None:
        return None
    found, v = results.conic.parametrisation, spare_letter(results.problem, "vts")
    parts = (
        times(plain(found.rewrite(part, v)), power(LENGTH, r) if r else "")
        for r, part in results.conic.parts.items()
    )
    x = plain(variable(v) / found.phi(v))
    return {"parameter": v, "period": found.period, "x": x, "y": added(parts)}


def solution_data(results: ModelResults) -> dict[str, Any]:
    function, recurrence = results.function, results.recurrence
    data: dict[str, Any] = {
        "schema": SCHEMA,
        "closed_form": None if function.closed_form is None else plain(function.closed_form),
        "equation": plain(function.minimal),
        "recurrence": recurrence
        and {
            "coefficients": [factored(p) for p in recurrence.coefficients],
            "start": recurrence.start,
            "initial": [plain(term) for term in results.problem.initial],
        },
        "differential_equation": recurrence
        and {
            "coefficients": [factored(p) for p in function.differential.coefficients],
            "constant": factored(function.differential.constant),
        },
        "asymptotics": results.asymptotics and _asymptotics_data(results.asymptotics),
        "moments": {
            marker.lstrip("_"): classes and [_moments_data(found) for found in classes]
            for marker, classes in results.moments.items()
        },
        "parametrisation": _conic_data(results),
        "not_derived": results.obstacles,
    }
    return data | {"labelled": True} if results.problem.is_labelled else data


def _residue_class(period: int, residue: int) -> str:
    multiple = times(str(period), "n")
    return added([multiple, str(residue)]) if residue > 0 else multiple


def _series(results: ModelResults) -> str:
    function = results.function
    terms = function.first_terms(SERIES_TERMS)
    parts = [times(plain(c), power(LENGTH, k) if k else "") for k, c in terms]
    is_complete = function.is_polynomial and len(terms) != SERIES_TERMS
    return added(parts if is_complete else [*parts, "..."])


def _growth_lines(found: Asymptotics) -> Iterator[str]:
    parts = [power(_readable(found.rate), "n")] if found.rate.radicand != 1 else []
    if found.exponent:
        parts.append(power("n", found.exponent))
    order = "*".join(parts)
    for residue, c in found.constants.items():
        right = f"~ {times(_readable(c), order)}{_over_gamma(found.gamma)}"
        yield f"a({_residue_class(found.period, residue)}) {right if c else f'= o({order or 1})'}"
    if len(found.constants) < found.period:
        yield "All other a(n) are 0."
    if any(c.radicand is None for c in (found.rate, *found.constants.values())):
        yield "Decimals are rounded; --format json has the exact constants within our limits."


def _holonomic_sections(data: dict[str, Any]) -> Iterator[tuple[str, list[str]]]:
    equation, recurrence = data["differential_equation"], data["recurrence"]
    orders = reversed(list(enumerate(equation["coefficients"])))
    pairs = [(c, "y" + "'" * k if k < 4 else f"y^({k})") for k, c in orders]
    pairs.append((equation["constant"], ""))
    yield "Differential equation", [added(times(c, y) for c, y in pairs if c != "0") + " = 0"]
    shifts = reversed(list(enumerate(recurrence["coefficients"])))
    rule = added(times(p, f"a({_residue_class(1, k)})") for k, p in shifts if p != "0")
    first = [f"a(0), ... = {', '.join(recurrence['initial'])}"] if recurrence["initial"] else []
    title = f"Recurrence for a(n) = {'n!*' if 'labelled' in data else ''}[z**n]y"
    yield title, [f"{rule} = 0 for n >= {recurrence['start']}", *first]


def _sections(results: ModelResults) -> Iterator[tuple[str, list[str]]]:
    data = solution_data(results)
    closed = [f"y = {data['closed_form']}"] if data["closed_form"] is not None else []
    yield "Generating function", [*closed, f"y = {_series(results)}"]
    yield f"Minimal polynomial, of degree {results.function.degree}", [f"{data['equation']} = 0"]
    yield from _holonomic_sections(data) if results.recurrence else ()
    if conic := data["parametrisation"]:
        length = power(LENGTH, conic["period"])
        yield "Parametrisation", [f"{length} = {conic['x']}", f"y = {conic['y']}"]
    if results.asymptotics:
        title = "Asymptotics, with 1 for each marker" if results.moments else "Asymptotics"
        title += ", where a(n) now is [z**n]y" if "labelled" in data else ""
        yield title, list(_growth_lines(results.asymptotics))
    for marker, classes in results.moments.items():
        for found in classes or ():
            where = f" = {found.residue} mod {found.period}" if found.period > 1 else ""
            both = ("mean", found.mean), ("variance", found.variance)
            lines = [f"{name} = {_expansion(terms, False)} + o(1)" for name, terms in both]
            what = " of ".join(results.problem.nouns)
            yield f"Marks {marker.lstrip('_')} on a random {what} n{where}", lines
    if obstacles := {k: v for k, v in results.obstacles.items() if k != "parametrisation"}:
        yield "Not derived", [f"{name}: {why}" for name, why in obstacles.items()]


def solution_text(results: ModelResults) -> str:
    blocks = ("\n    ".join([title, *lines]) for title, lines in _sections(results))
    return "\n\n".join(blocks)
