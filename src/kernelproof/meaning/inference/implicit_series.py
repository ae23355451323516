"""Series that any equations fix term by term, such as W·exp(W) = z, or y'' + y = 0 with its start.

The next term of each series is an unknown, and the first terms of the equations are solved for it.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice, pairwise, takewhile
from math import factorial

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Definition, Fixed
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_exponential, minus
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import SERIES_LETTERS
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.abbreviations import name_coefficients
from kernelproof.meaning.inference.catalytic import linear_form
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import is_equation, is_plain
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.scope import Key
from kernelproof.meaning.syntax import base_of, is_bracket

MAX_EQUATIONS, MAX_TERMS = 3, 60
# So many later terms are unknowns too, to show that an equation does not need them yet.
_AHEAD, _TRIED, _NEAR = 4, 6, 4
_NO_SOLUTION = "the equations do not fix one power series"


@dataclass
class _Solver:
    name: str
    roles: Roles = Roles()  # noqa: RUF009
    differences: list[Expr] = field(default_factory=list)
    known: dict[Definition, list[Algebraic]] = field(default_factory=dict)

    def term(self, meaning: Definition, n: int) -> Algebraic:
        if n > MAX_TERMS:
            raise LimitError(f"an equation would be solved beyond {MAX_TERMS} terms")
        while len(self.known[meaning]) <= n:
            self._advance()
        return self.known[meaning][n]

    def _advance(self) -> None:
        evaluate = LazySeries(self.name, NormalForm(self.roles))
        names = {meaning: f"_next{k}" for k, meaning in enumerate(self.known)}
        for meaning, terms in self.known.items():
            open_terms = [variable(names[meaning] + "_" * j) for j in range(_AHEAD)]
            trial = [term.rational() or term or 0 for term in terms] + open_terms
            start = next(n for n, term in enumerate(trial) if term)
            evaluate.own[meaning] = Series(start, trial.__getitem__, len(trial))
        reach, rows = max(map(len, self.known.values())) + _AHEAD, []
        for series in map(evaluate, self.differences):
            lowest = next(filter(None, map(series.__getitem__, range(series.start, reach))), ONE)
            if any(x.startswith("_next") and x not in names.values() for x in lowest.variables):
                raise UnsupportedError(_NO_SOLUTION)
            rows.append(linear_form(lowest, list(names.values())))
        if len(solved := eliminate(rows, names.values())) < len(names):
            raise UnsupportedError(_NO_SOLUTION)
        for meaning, terms in self.known.items():
            terms.append(solved[names[meaning]].get(None, ZERO).shrunk())


def _calls(statement: Statement) -> list[tuple[str, int, Node]]:
    """Each f''(a), as its letter, its number of primes and its argument."""
    found = []
    for product in (part for node in statement.nodes[:2] for part in node.find_all("product")):
        for head, after in pairwise(product.children):
            name, primes = (head.children[0], head.text) if head.kind == "prime" else (head, "")
            if (
                name.kind == "letter"
                and is_bracket(base_of(after))
                and not base_of(after).children[1:]
            ):
                found.append((name.text, len(primes), base_of(after).children[0]))
    return found


def _unknowns(reading: Reading, statement: Statement) -> dict[str, str]:
    """The functions with no meaning that it takes at a variable, each with that variable."""
    names = reading.bindings.scope.names
    calls = (call for call in _calls(statement) if call[2].text in SERIES_LETTERS - {call[0]})
    return {name: at.text for name, _, at in calls if all(key.letter != name for key in names)}


def forget_replaced(reading: Reading, at: int) -> None:
    """After "now let", another equation for a series is a new definition of it."""
    statement, bindings = reading.statement(at), reading.bindings
    names = [name for name, _, point in _calls(statement) if point.letters]
    for key in (Key(name) for name in sorted(set(names)) if names.count(name) > 1):
        meaning = old.meaning if (old := bindings.current.get(key)) else None
        if (
            isinstance(meaning, Fixed)
            and (meaning.terms or meaning.fixed_point)
            and (cues.introduces(reading.block(at)) or cues.renames(reading.block(at).before))
            and reading.fails(assertion_of(statement, bindings.scope))
        ):
            bindings.forget(key)


def bind_implicit(reading: Reading, at: int) -> bool:
    places, unknowns = list[int](), dict[str, str]()
    for k in (at, *islice(reading.later(at), 2 * MAX_EQUATIONS)):
        statement = reading.statement(k)
        if (
            is_equation(statement)
            and is_plain(statement)
            and (own := _unknowns(reading, statement))
        ):
            if places and own.keys().isdisjoint(unknowns):
                return False
            places.append(k)
            unknowns |= own
        if not places or len(unknowns) > MAX_EQUATIONS or len(set(unknowns.values())) > 1:
            return False
        if len(places) == len(unknowns):
            break
    uses = [name for k in places for name, _, _ in _calls(reading.statement(k))]
    if len(places) < len(unknowns) or any(uses.count(name) < 2 for name in unknowns):
        return False
    stated = _stated(reading, at, unknowns)
    for guess in (ZERO, ONE):
        with suppress(*NO_VALUE):
            names = _solved(reading, places, unknowns, stated, guess)
            for other in () if any(stated.values()) else (guess + 1, -ONE):
                with suppress(*NO_VALUE):
                    _solved(reading, places, unknowns, stated, other)
                    # Another constant term fits as well.
                    names = _solved(reading, places, unknowns, stated, guess, is_assumed=True)
            for key, meaning in names.items():
                reading.bindings.bind(key, reading.strong(at, meaning, unknowns.values()))
                name_coefficients(reading, key)
            shown = ", ".join(f"${name}$" for name in unknowns)
            for k in places:
                reading.visited.add(k)
                reading.placed[k].defines[0] = (
                    f"it introduces {shown}, as the solution in power series"
                )
            for k in (k for values in stated.values() for k, _ in values.values()):
                reading.placed[k].defines[0] = f"it is a starting value of {shown}"
            return True
    return False


def _stated(
    reading: Reading, at: int, unknowns: dict[str, str]
) -> dict[str, dict[int, tuple[int, Node]]]:
    """For each name, the statement and the value of f(0), f'(0), ... as far as they stand near."""
    found: dict[str, dict[int, tuple[int, Node]]] = {name: {} for name in unknowns}
    for k in range(max(at - _NEAR, 0), min(at + 2 * _NEAR, len(reading.said))):
        statement = reading.statement(k)
        if is_equation(statement) and not (value := statement.nodes[-1]).letters:
            whole = [
                x for x in statement.nodes[:2] if not x.factors[2:] and is_bracket(x.factors[-1])
            ]
            for name, primes, point in _calls(statement)[: len(whole)]:
                is_start = name in found and point.text == "0"
                if is_start and found[name].setdefault(primes, (k, value))[1] != value:
                    return {name: {} for name in unknowns}
    return {
        name: {k: own[k] for k in takewhile(own.__contains__, count())}
        for name, own in found.items()
    }


def _solved(
    reading: Reading,
    places: list[int],
    unknowns: dict[str, str],
    stated: dict[str, dict[int, tuple[int, Node]]],
    guess: Algebraic,
    *,
    is_assumed: bool = False,
) -> dict[Key, Definition]:
    """`guess` is the constant term, where none is stated and no derivative leaves it open."""
    length, scope = min(unknowns.values()), reading.bindings.scope
    solver, names = _Solver(length), dict[Key, Definition]()
    starts = (k for values in stated.values() for k, _ in values.values())
    lines = tuple(sorted(set(map(reading.line, (*places, *starts)))))

    def closed_form(name: str) -> Algebraic:
        raise UnsupportedError(because("we know ${}$ only as a series", name))

    for name in unknowns:
        names[Key(name)] = meaning = Fixed(
            description=f"the power series that solves the equation at line {lines[0]}",
            calls={1: (length,)},
            given=lines,
            convention=f"${name}(0)={guess.rational()}$" if is_assumed else None,
            compute=partial(closed_form, name),
            kind="series",
            length_variable=length,
            terms=partial(lambda key, n: solver.term(names[key], n), Key(name)),
        )
        values = [value for _, value in stated[name].values()]
        terms = [Calculator(scope).function(value) / factorial(k) for k, value in enumerate(values)]
        solver.known[meaning] = terms or [guess]
    equations = [assertion_of(reading.statement(k), scope.with_names(names)) for k in places]
    if any(
        x.unknown or x.range.indices or x.find("dots", "order", "extraction") for x in equations
    ):
        raise UnsupportedError("it has other names with no meaning")
    solver.roles = equations[0].relation.roles
    solver.differences = [minus(*equation.relation.sides) for equation in equations]
    parts = [part for difference in solver.differences for part in difference.walk()]
    is_differential = any(isinstance(p, e.Derivative) or getattr(p, "primes", 0) for p in parts)
    is_moved = any(isinstance(p, e.Call) and p.arguments != (e.Variable(length),) for p in parts)
    is_beyond = any(
        isinstance(p, e.Apply | e.Integral | e.Infinity) or is_exponential(p) for p in parts
    )
    if not (is_differential or is_moved or is_beyond) or (
        is_differential and not all(stated.values())
    ):
        raise UnsupportedError(_NO_SOLUTION)
    if not all(any([solver.term(x, n) for n in range(_TRIED)][1:]) for x in names.values()):
        raise UnsupportedError("it has only a constant solution")
    return names
