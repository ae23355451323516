"""One side of one line of bench.py. It prints the time of its work alone, as JSON."""

import json
import re
import signal
import sys
import time
from pathlib import Path

import sympy

from kernelproof.algebra.fields.algebraic import sqrt, variable
from kernelproof.algebra.series.laurent import expand as expanded
from kernelproof.api.convert import expression
from kernelproof.judge.relations import judge
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.latex.printer import to_latex
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.spec import load_spec
from kernelproof.report.checking import check_document

PEER_SECONDS = 120
TERMS = 200
# Two closed forms of the skew Dyck paper. SymPy is far slower where it has to divide by a sum.
FORMS = {
    "s_0": lambda z, root: (1 - z**2 - root(1 - 6 * z**2 + 5 * z**4)) / (2 * z**2),
    "H(0)": lambda z, root: (
        (1 - 4 * z**2 + z**4 + (z**2 - 1) * root(1 - 6 * z**2 + 5 * z**4)) / (2 * z**2 * (2 - z**2))
    ),
}
_NAMES = ("letter", "subscript", "call")
_ARITHMETIC = ("number", "sum", "signed", "product", "fraction", "power", "root", "group")


def timed(work, note=lambda result: ""):
    def give_up(*_):
        print(json.dumps({"seconds": PEER_SECONDS, "note": "stopped unfinished"}))
        sys.exit()

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PEER_SECONDS)
    start = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - start
    signal.alarm(0)
    print(json.dumps({"seconds": seconds, "note": note(result)}))


def report_on(paper, spec):
    return check_document(open_manuscript(Path(paper)).read(), load_spec(Path(spec)), mend=False)


def as_sympy(node, name):
    """A formula as it is written, with `name` giving the value of each name."""
    if node.kind in _NAMES:
        return name(node)
    parts = [as_sympy(child, name) for child in node.children]
    match node.kind:
        case "number":
            return sympy.Integer(node.text)
        case "sum" | "group":
            return sympy.Add(*parts)
        case "signed" if node.text in "+-":
            return parts[0] if node.text == "+" else -parts[0]
        case "product":
            return sympy.Mul(*parts)
        case "fraction":
            return parts[0] / parts[1]
        case "power":
            return parts[0] ** parts[1]
        case "root":
            return sympy.sqrt(parts[0])
        case "binomial" if len(parts) == 2:
            return sympy.binomial(*parts)
    raise ValueError(f"no peer knows {node.kind}")


def identities(paper, spec):
    """The true identities with no index, each with the values of its names."""
    for claim in report_on(paper, spec).claims:
        assertion = claim.assertion
        if claim.block.kind != "display" or claim.outcome.verdict != "proved":
            continue
        nodes = [*assertion.left.walk(), *assertion.right.walk()]
        plain = all(n.kind in _NAMES + _ARITHMETIC and n.text != "\\pm" for n in nodes)
        if plain and not assertion.range.indices:
            yield assertion


def normal_forms(paper, spec):
    relations = list(identities(paper, spec))
    # Both sides get the values of the names, and no other subexpression.
    names = {n.shape for r in relations for s in (r.left, r.right) for n in s.find_all(*_NAMES)}
    for values in (assertion.scope.values for assertion in relations):
        for shape in values.keys() - names:
            del values[shape]
    timed(
        lambda: [judge(assertion).verdict == "proved" for assertion in relations],
        lambda done: f"{sum(done)} of {len(done)} proved",
    )


def simplify(paper, spec):
    differences = []
    for assertion in identities(paper, spec):
        evaluate = Calculator(assertion.scope)
        sides = assertion.sides
        left, right = (as_sympy(s, lambda n: expression(evaluate(n))) for s in sides)  # noqa: B023
        differences.append(left - right)
    timed(
        lambda: [sympy.simplify(difference) == 0 for difference in differences],
        lambda done: f"{sum(done)} of {len(done)} proved",
    )


def expand(name):
    form = FORMS[name](variable("z"), sqrt)
    timed(lambda: expanded(form, "z").terms(0, TERMS))


def series(name):
    form = FORMS[name](z := sympy.Symbol("z"), sympy.sqrt)
    timed(lambda: sympy.series(form, z, 0, TERMS))


def _sample(name):
    """A value that depends on the name alone, however a parser spells it."""
    plain = re.sub(r"[\\{}\s]|mathcal", "", name)
    return sympy.Rational(1 + int.from_bytes(plain.encode()) % 997, 9973)


def _ours(node):
    if node.kind != "call":
        return _sample(to_latex(node))
    name, *arguments = node.children
    return _applied(to_latex(name), [as_sympy(argument, _ours) for argument in arguments])


def _applied(name, arguments):
    return _sample(name) * (2 + sum(k * value for k, value in enumerate(arguments, 1)))


def _is_right(node, parsed):
    """Compare at one point. A sum is taken on trust, and any other notation is beyond the peers."""
    try:
        if node.find("series"):
            return parsed.has(sympy.Sum)
        unknown = sympy.core.function.AppliedUndef
        value = parsed.replace(lambda e: isinstance(e, unknown), lambda e: _applied(e.name, e.args))
        value = value.xreplace({symbol: _sample(symbol.name) for symbol in value.free_symbols})
        true = sympy.N(as_sympy(node, _ours), 30)
        return bool(abs(sympy.N(value.doit(), 30) - true) <= 1e-20 * abs(true))
    except Exception:
        return False


def _parse_displays(parse, paper, spec):
    """The peers get each side by itself, cut out by our reader, which spares them the layout."""
    displays = {}
    for chain in report_on(paper, spec).chains:
        for node, span in zip(chain.nodes, chain.spans, strict=True):
            if span and chain.block.kind == "display":
                text = re.sub(r"&|\\\\\*?|\\qquad", " ", chain.block.source.text[slice(*span)])
                displays.setdefault(chain.block, []).append((node, " ".join(text.split())))

    def attempt(text):
        try:
            return parse(text)
        except Exception:
            return None

    def tally(results):
        pairs = list(zip(displays.values(), results, strict=True))
        through = sum(all(value is not None for value in values) for _, values in pairs)
        right = sum(
            all(_is_right(node, value) for (node, _), value in zip(sides, values, strict=True))
            for sides, values in pairs
        )
        return f"of {len(pairs)} displays, {through} parse and {right} are read correctly"

    timed(lambda: [[attempt(text) for _, text in sides] for sides in displays.values()], tally)


def latex2sympy(paper, spec):
    from latex2sympy2_extended import latex2sympy
    from latex2sympy2_extended.latex2sympy2 import ConversionConfig

    config = ConversionConfig(lowercase_symbols=False)
    _parse_displays(lambda text: latex2sympy(text, conversion_config=config), paper, spec)


def parse_latex(paper, spec):
    from sympy.parsing.latex import parse_latex

    _parse_displays(parse_latex, paper, spec)


if __name__ == "__main__":
    jobs = (normal_forms, simplify, expand, series, latex2sympy, parse_latex)
    {job.__name__: job for job in jobs}[sys.argv[1]](*sys.argv[2:])
