"""A grammar as a system of polynomial equations, and the minimal polynomial of its first class."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from math import factorial, prod

from flint import fmpq, fmpq_mpoly

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    number,
    polynomial,
    total,
    unify,
    variable,
)
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.fields.univariate import degree, factors, primitive_part
from kernelproof.algebra.recurrences.holonomic import Y
from kernelproof.algebra.series.implicit import vanishing_factor
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.errors import InternalError, LimitError
from kernelproof.models.classes import CombinatorialClass, Count, NotAlgebraicError, exact
from kernelproof.models.generating import GeneratingFunction
from kernelproof.models.grammars.counting import Counter, dilated
from kernelproof.models.grammars.cycle_indices import by_components, has_symmetries
from kernelproof.models.grammars.grammar import (
    CYCLE,
    MULTISET,
    POWERSET,
    SEQUENCE,
    SET,
    Construction,
    Expression,
    Grammar,
    Letter,
    Product,
    Reference,
    Union,
    parts_of,
)
from kernelproof.models.solution import COMPARED_TERMS
from kernelproof.models.variables import LENGTH

MAX_UNKNOWNS, MAX_DEGREE, MAX_POLYNOMIAL = 30, 20, 400
# Up to so many terms, counting takes about a second at most.
_QUICK_TERMS = 600


class GrammarClass(CombinatorialClass):
    """The objects of a grammar's first rule.

    >>> from kernelproof.models.grammars.parsing import parse_grammar
    >>> GrammarClass(parse_grammar(["T=Z*Seq(T)"])).function.minimal.coefficients(Y)
    [z, -1, 1]
    """

    nouns = ("object", "size")

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.markers, self.is_labelled = grammar, grammar.markers, grammar.is_labelled
        self._counter = Counter(grammar)

    def counted(self, count: int) -> Iterator[Count]:
        for n in range(count):
            yield self._coefficient(self.grammar.start, n) * (
                factorial(n) if self.is_labelled else 1
            )

    def _coefficient(self, rule: str, n: int) -> fmpq | fmpq_mpoly:
        try:
            found: fmpq | fmpq_mpoly = self._counter.series(Reference(rule)).at(n)
        except RecursionError:
            raise LimitError("the grammar's constructions are nested too deeply") from None
        return found

    @property
    def series(self) -> Series:
        """The generating function by counting, be it algebraic or not."""
        return Series(0, lambda n: exact(self._coefficient(self.grammar.start, n)))

    def _solve(self) -> GeneratingFunction:
        series, system = self.series, _System(self._counter)
        equation = system.eliminated()
        minimal = primitive_part(vanishing_factor(equation, Y, series, LENGTH)[0], Y)
        if (found := degree(minimal, Y)) > MAX_DEGREE:
            raise LimitError(f"the function has degree {found}; the limit is {MAX_DEGREE}")
        residual = value_at([expand(c, LENGTH) for c in minimal.coefficients(Y)], series)
        if any(residual.terms(0, COMPARED_TERMS + self.grammar.smallest(system.first))):
            raise InternalError("this is a bug in kernelproof: counting contradicts the equation")
        return GeneratingFunction(minimal, series)

    def _is_quicker_to_solve(self, count: int) -> bool:
        return count > _QUICK_TERMS and not self.markers and self.function.degree <= 6


class _System:
    """Each unknown is a recursive rule's function at a power of z and of the markers."""

    def __init__(self, counter: Counter) -> None:
        self._counter, self._grammar = counter, counter.grammar
        self.first = Reference(self._grammar.start)
        self._unknowns = {(self._grammar.start, 1): Y}
        self._value, self._largest = cache(self._evaluated), cache(self._largest_size)
        for rule in (self._grammar.start, *self._grammar.needed_by(self.first)):
            self._require_finite(rule)

    def _require_finite(self, rule: str) -> None:
        """An equation that has its own function at z² leads to z⁴, and so on without end."""
        grammar = self._grammar
        for part in parts_of(grammar.rules[rule]):
            if not isinstance(part, Construction) or part.most in (0, 1):
                continue
            is_dilated = has_symmetries(part.kind, is_labelled=grammar.is_labelled)
            if is_dilated and rule in grammar.needed_by(part.component):
                raise NotAlgebraicError(
                    f"the {part.kind} in the rule for {rule} brings in its own function at z**2"
                )

    def eliminated(self) -> Algebraic:
        """Return a polynomial in z, the markers and Y that vanishes, by resultants."""
        equations: list[Algebraic] = []
        while len(equations) < len(self._unknowns):
            if len(self._unknowns) > MAX_UNKNOWNS:
                raise LimitError(f"the grammar needs more than {MAX_UNKNOWNS} equations")
            (rule, k), name = list(self._unknowns.items())[len(equations)]
            right = self._value(self._grammar.rules[rule], k)
            equations.append(self._vanishing((variable(name) - right).numerator))
        names = [name for name in self._unknowns.values() if name != Y]
        while names:
            pairs = ((e, name) for e in equations for name in names if degree(e, name) > 0)
            pivot, name = min(pairs, key=lambda p: (degree(*p), p[0].size), default=(ONE, names[0]))
            names.remove(name)
            others = (e for e in equations if e is not pivot)
            equations = [self._without(name, e, pivot) for e in others]
        if not (found := [e for e in equations if degree(e, Y) > 0]):
            raise LimitError("resultants leave no equation of this grammar")
        return found[0]

    def _without(self, name: str, equation: Algebraic, pivot: Algebraic) -> Algebraic:
        if degree(equation, name) <= 0:
            return equation
        a, b = unify(equation, pivot)
        return self._vanishing(Algebraic(a.field, a.num.resultant(b.num, name)))

    def _vanishing(self, poly: Algebraic) -> Algebraic:
        """Drop the factors that the first terms show not to be 0."""
        found = [factor for factor, _ in factors(poly)] if poly else [ZERO]
        if len(found) > 1:
            found = [f for f in found if not any(self._at_solution(f).terms(0, COMPARED_TERMS))]
        return prod(found, start=ONE)

    def _at_solution(self, poly: Algebraic) -> Series:
        for (rule, k), name in self._unknowns.items():
            if degree(poly, name) > 0:
                parts = [self._at_solution(c) for c in poly.coefficients(name)]
                return value_at(parts, self._series(Reference(rule), k))
        return expand(poly, LENGTH)

    def _series(self, expression: Expression, k: int) -> Series:
        series = dilated(self._counter.series(expression), k)
        return Series(0, lambda n: exact(series.at(n)))

    def _evaluated(self, expression: Expression, k: int) -> Algebraic:
        match expression:
            case int():
                return number(expression)
            case Letter(name):
                return variable(name) ** k
            case Reference(rule) if self._grammar.is_recursive(rule):
                return variable(self._unknowns.setdefault((rule, k), f"_g{len(self._unknowns)}"))
            case Reference(rule):
                return self._value(self._grammar.rules[rule], k)
            case Union(parts):
                return total(self._value(part, k) for part in parts)
            case Product(parts):
                return prod((self._value(part, k) for part in parts), start=ONE)
            case Construction(kind, component, least, most):
                copies = partial(self._dilated, component, k)
                exactly = by_components(kind, copies, number, is_labelled=self._grammar.is_labelled)
                if most is not None:
                    return total(islice(exactly, least, most + 1))
                return self._unbounded(kind, component, k) - total(islice(exactly, least))

    def _dilated(self, component: Expression, k: int, j: int) -> Algebraic:
        return self._value(component, k * j)

    def _unbounded(self, kind: str, component: Expression, k: int) -> Algebraic:
        if kind == SEQUENCE:
            return 1 / (1 - self._value(component, k))
        while isinstance(component, Reference):
            component = self._grammar.rules[component.rule]
        match component:
            # A set of cycles is a permutation.
            case Construction(inner, element, 1, None) if (kind, inner) == (SET, CYCLE):
                return self._unbounded(SEQUENCE, element, k)
        if kind in (MULTISET, POWERSET) and (size := self._largest(component)) is not None:
            return self._finite_sets(self._value(component, k), size, -1 if kind == MULTISET else 1)
        what = "a logarithm" if kind == CYCLE else "an exponential"
        raise NotAlgebraicError(f"a {kind} with no max= brings in {what}")

    def _finite_sets(self, objects: Algebraic, size: int, sign: int) -> Algebraic:
        """Each of finitely many objects is taken at most once, or else any number of times."""
        if size * sum(objects.num.coeffs()) > MAX_POLYNOMIAL:
            raise LimitError(f"the components of a set have more than {MAX_POLYNOMIAL} atoms")
        ring, found = objects.field.ring, ONE
        for powers, number_of in objects.num.terms():
            found *= (1 + sign * polynomial(ring.from_dict({powers: 1}))) ** (sign * int(number_of))
        return found

    def _largest_size(self, expression: Expression) -> int | None:
        """Return a size that no object exceeds, or None if we know none."""
        match expression:
            case int() | Letter():
                return self._grammar.smallest(expression)
            case Reference(rule):
                is_recursive = self._grammar.is_recursive(rule)
                return None if is_recursive else self._largest(self._grammar.rules[rule])
            case Union(parts) | Product(parts):
                sizes = [size for size in map(self._largest, parts) if size is not None]
                combined = max if isinstance(expression, Union) else sum
                return combined(sizes) if len(sizes) == len(parts) else None
            case Construction(_, component, _, most):
                size = self._largest(component)
                return None if size is None or most is None else size * most
