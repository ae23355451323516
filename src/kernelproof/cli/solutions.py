"""What `solve` prints, as JSON and as text, where y is not one algebraic function."""

from textwrap import indent
from typing import Any

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.models.results import (
    AreaResults,
    GrammarResults,
    ModelResults,
    Results,
    StripResults,
)
from kernelproof.models.variables import HEIGHT, LENGTH
from kernelproof.notation.areas import plain_equations, plain_fraction, repetition
from kernelproof.notation.plain import added, plain, power, times
from kernelproof.notation.strips import Layout, in_parameter
from kernelproof.report.answers import SCHEMA, exact_constant, solution_data, solution_text

_Sections = list[tuple[str, list[str]]]
_ALGEBRAIC = ("recurrence", "differential_equation", "asymptotics", "parametrisation")
_BLANK = {"schema": SCHEMA, "closed_form": None, "equation": None, **dict.fromkeys(_ALGEBRAIC)}


def as_data(results: Results) -> dict[str, Any]:
    if isinstance(results, ModelResults):
        return solution_data(results)
    moments = dict.fromkeys(marker.lstrip("_") for marker in results.problem.markers)
    return _BLANK | {"moments": moments} | _answer(results)[0] | {"not_derived": results.obstacles}


def as_text(results: Results) -> str:
    if isinstance(results, ModelResults):
        return solution_text(results)
    by_reason: dict[str, list[str]] = {}
    for name, why in results.obstacles.items():
        by_reason.setdefault(why, []).append(name.replace("_", " "))
    lacking = [f"{', '.join(names)}: {why}" for why, names in by_reason.items()]
    sections = [*_answer(results)[1], ("Not derived", lacking)]
    blocks = (title + "\n" + indent("\n".join(lines), "    ") for title, lines in sections if lines)
    return "\n\n".join(blocks)


def _answer(
    results: AreaResults | StripResults | GrammarResults,
) -> tuple[dict[str, Any], _Sections]:
    if isinstance(results, AreaResults):
        return _area(results)
    return _strip(results) if isinstance(results, StripResults) else _grammar(results)


def _system(sides: list[tuple[str, str]]) -> dict[str, Any]:
    equations = [f"{left} - ({right})" for left, right in sides]
    only = equations[0] if len(equations) == 1 else None
    return {"equation": only, "functional_equations": equations or None}


def _series(results: AreaResults | GrammarResults) -> str:
    terms = (times(plain(c), power(LENGTH, k) if k else "") for k, c in results.first_terms)
    return f"y = {added([*terms, '...'])}"


def _area(results: AreaResults) -> tuple[dict[str, Any], _Sections]:
    equations, fraction, total = results.equations, results.fraction, results.total
    sides = plain_equations(equations) if equations else []
    data = _system(sides) | {"continued_fraction": None, "total_area": total and as_data(total)}
    data["closed_form"] = None if results.closed_form is None else plain(results.closed_form)
    lines, levels = [f"{left} = {right}" for left, right in sides], []
    if equations and equations.step != LENGTH:
        lines.append(f"Here {equations.step} marks each step, and y = y({LENGTH}, 1).")
    if fraction:
        step, period = fraction.equations.step, fraction.period
        data["continued_fraction"] = {
            "constant": plain(fraction.constant),
            "terms": [{"numerator": plain(a), "denominator": plain(b)} for a, b in fraction.terms],
            "period": period,
            "variable": step,
        }
        levels = [f"y = {plain_fraction(fraction)}"]
        if period:
            moved = times(power(fraction.equations.area.lstrip("_"), period), step)
            levels.append(f"{repetition(fraction)}, with {moved} for {step}.")
    return data, [
        ("Generating function", [_series(results)]),
        ("Functional equations" if sides[1:] else "Functional equation", lines),
        ("Continued fraction", levels),
        ("Total area a(n) of the paths of length n", [solution_text(total)] if total else []),
    ]


def _strip(results: StripResults) -> tuple[dict[str, Any], _Sections]:
    layout = Layout(results.form)
    bases = [plain(base) for base in layout.bases]
    names = [f"rho{k + 1}" if bases[1:] else "rho" for k in range(len(bases))]
    lines = [f"{name} = {base}" for name, base in zip(names, bases, strict=True)]
    data: dict[str, Any] = {"closed_form": layout.plain(bases), "least_height": results.form.start}
    title = f"Generating function, for {HEIGHT} >= {results.form.start}"
    sections = [(title, [f"y = {layout.plain(names)}", *lines])]
    if found := in_parameter(results):
        v, conic, layout = found
        x, y = plain(variable(v) / conic.phi(v)), layout.plain([*map(plain, layout.bases)])
        data["parametrisation"] = {"parameter": v, "period": conic.period, "x": x, "y": y}
        sections.append(("Parametrisation", [f"{power(LENGTH, conic.period)} = {x}", f"y = {y}"]))
    data["average_height"] = None
    if results.average_height:
        constant, is_meander = results.average_height
        front = "2*log(2)*" if is_meander else ""
        exact = exact_constant(constant)
        shown = constant.decimal if constant.radicand is None else exact
        data["average_height"] = f"{front}sqrt({times(exact, 'pi*n')})"
        title = "Average height of the paths of length n, with no ceiling"
        title += " and 1 for each marker" if results.problem.markers else ""
        sections.append((title, [f"~ {front}sqrt({times(shown, 'pi*n')})"]))
    return data, sections


def _grammar(results: GrammarResults) -> tuple[dict[str, Any], _Sections]:
    from kernelproof.notation.grammar_equations import GrammarEquations

    equations = GrammarEquations(results.problem.grammar)
    sides = [(str(left), str(right)) for left, right in equations.sides]
    closed = None if equations.closed_form is None else str(equations.closed_form)
    data = _system(sides) | {"closed_form": closed}
    data |= {"labelled": True} if results.problem.is_labelled else {}
    kind = "Exponential generating" if results.problem.is_labelled else "Generating"
    return data, [
        (f"{kind} function", [*([f"y = {closed}"] if closed else []), _series(results)]),
        ("Equations" if sides[1:] else "Equation", [f"{left} = {right}" for left, right in sides]),
    ]
