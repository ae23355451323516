"""Decide whether a combination of hypergeometric terms, sums and residues is always 0.

A telescoper L for one sum turns D into L·D, which has one sum fewer. D is 0 if L·D is, and if D
is 0 at the first values and wherever L cannot be solved for its last term. With no sum left,
like terms must cancel.
"""

from dataclasses import dataclass, replace
from itertools import count, islice, product

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.summation.cones import (
    AffineForm,
    Case,
    Cone,
    Cut,
    K,
    Split,
    SummationRange,
)
from kernelproof.algebra.summation.family import indices_in, vanishing_parts
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    T,
    consecutive_terms,
    gather,
    substituted,
)
from kernelproof.algebra.summation.telescoping import Telescoper, slope_of, telescoper
from kernelproof.errors import InternalError, UnsupportedError

MAX_ORDER = 5
MAX_TELESCOPERS = 400
MAX_MARGIN = 8
_MAX_TRIALS = 700
_NO_COUNTEREXAMPLE = "its terms do not cancel, though we found no counterexample"

Point = dict[str, int]


@dataclass(frozen=True)
class Recurrence:
    """Σ coefficients[i]·F(index+i, K) = G(K+1) - G(K), where G = ratio·F has these `poles`.

    `length` is that of the sum over F, if that sum stood alone among plain terms.
    """

    index: str
    coefficients: list[Algebraic]
    ratio: Algebraic
    poles: Algebraic
    length: AffineForm | None
    # G is the total of these, each with the length of the sum. Where F has other factors than
    # hypergeometric ones, there is no ratio.
    certificate: tuple[HypergeometricTerm, ...] = ()
    # Where the terms have a generating function instead: its tower, and the steps that make it 0.
    vanishing: tuple[object, ...] = ()
    # The cases that led to it within its part, one after the other.
    cases: tuple[Case, ...] = ()


# An operator, and what it makes of some terms.
Step = tuple[Recurrence, list[HypergeometricTerm]]


@dataclass(frozen=True)
class Part:
    """One case of a proof, with all the recurrences that it took, the outermost first."""

    case: Case
    recurrences: list[Recurrence]


class Induction:
    """One proof. It keeps count of the work, and notes the methods and the parts that it used."""

    max_searches = MAX_TELESCOPERS

    def __init__(self) -> None:
        self.searches = 0
        self.parts: list[Part] = []
        self.summed = self.extracted = False
        self._cases: list[Case] = []

    def nonzero_point(self, terms: list[HypergeometricTerm]) -> Point | None:
        """None if the terms add up to 0 everywhere. An index that a point omits is 0 there.

        >>> from dataclasses import replace
        >>> from kernelproof.algebra.summation.hypergeometric import gamma, power
        >>> from kernelproof.algebra.fields.algebraic import number
        >>> n, k = AffineForm.of("_in"), AffineForm.of(K)
        >>> row = replace(gamma(n + 1) * gamma(k + 1, -1) * gamma(n - k + 1, -1), length=n + 1)
        >>> Induction().nonzero_point([row, power(number(2), n).scaled(-1)]) is None
        True
        """
        return self._nonzero_point(terms, {})

    def _nonzero_point(self, terms: list[HypergeometricTerm], case: Case | None) -> Point | None:
        """`case` led to these terms. It is None if a recurrence did, within the latest part."""
        terms = gather(terms)
        if any(term.length == ENDLESS or (term.length and term.residue) for term in terms):
            raise UnsupportedError("we know no recurrence for one of its sums")
        try:
            step = self.step(terms)
            stalls = self.stalls(step[0].coefficients[-1], step[0].index) if step else []
        except Split as split:
            return self._in_cases(terms, split.cases, case)
        if step is None:
            self._note(case, [])
            return _search(terms) if terms else None
        found, rest = step
        self._note(case, [replace(found, cases=tuple(self._cases))])
        index, order = found.index, len(found.coefficients) - 1
        starts = sorted({*range(order), *(n + order for n in stalls)})
        firsts = [{index: AffineForm.of(n)} for n in starts]
        if (point := self._in_cases(terms, firsts, None)) is not None:
            return point
        if (point := self._nonzero_point(rest, None)) is None:
            return None
        nearby = ({**point, index: point.get(index, 0) + i} for i in range(order + 1))
        if (point := next((p for p in nearby if value_at(terms, p)), None)) is None:
            raise UnsupportedError(_NO_COUNTEREXAMPLE)
        return point

    def step(self, terms: list[HypergeometricTerm]) -> Step | None:
        """An operator that removes a sum or a residue, if there is one."""
        if not (hard := [term for term in terms if not term.is_plain]):
            return None
        index, found, rest = self._eliminate(terms, hard[0])
        certificate, length = found.certificate.coefficient, None if hard[1:] else hard[0].length
        ratio, poles = certificate / hard[0].coefficient, certificate.denominator
        whole = (replace(found.certificate, length=hard[0].length),)
        return Recurrence(index, found.coefficients, ratio, poles, length, whole), rest

    def stalls(self, leading: Algebraic, index: str) -> list[int]:
        """The values of the index at which a recurrence does not give the next term."""
        found = []
        for part in vanishing_parts(leading):
            if indices_in(part) != [index]:
                Cone().require_nonzero(part)
            elif (
                root := (variable(index) - part / part.coefficients(index)[1]).integer()
            ) is not None:
                found += [root] * (root >= 0)
        return found

    def count_search(self) -> None:
        self.searches += 1
        if self.searches > self.max_searches:
            raise UnsupportedError("a proof would need too many recurrences")

    def _note(self, case: Case | None, recurrences: list[Recurrence]) -> None:
        if case is not None:
            self.parts.append(Part(case, []))
        self.parts[-1].recurrences.extend(recurrences)

    def _in_cases(
        self, terms: list[HypergeometricTerm], cases: list[Case], outer: Case | None
    ) -> Point | None:
        for case in cases:
            both = None if outer is None else case | {i: f.at(case) for i, f in outer.items()}
            depth = len(self._cases)
            self._cases += [case] * (outer is None)
            point = self._nonzero_point(substituted(terms, case), both)
            del self._cases[depth:]
            if point is not None:
                return point | {index: position(form, point) for index, form in case.items()}
        return None

    def _eliminate(
        self, terms: list[HypergeometricTerm], hard: HypergeometricTerm
    ) -> tuple[str, Telescoper, list[HypergeometricTerm]]:
        """An index, an operator in it, and its image, free of the hard term."""
        if hard.length is not None:
            self.summed, indices = True, hard.length.indices
            # Most certificates need a term to spare, and it is cheaper to learn so now.
            Cone().nonnegative(hard.length - 1)
        else:
            self.extracted = True
            indices = sorted(i for i, base in hard.bases.items() if T in base.variables)
        for order in range(MAX_ORDER + 1):
            for index in indices if order else indices[:1]:
                self.count_search()
                if (found := telescoper(hard, index, order)) is not None:
                    others = [term for term in terms if term is not hard]
                    rest = _applied(found.coefficients, index, others)
                    return index, found, rest + _telescoped(found, index, hard)
        raise UnsupportedError(f"we found no recurrence of order up to {MAX_ORDER} for it")


def _applied(
    coefficients: list[Algebraic], index: str, terms: list[HypergeometricTerm]
) -> list[HypergeometricTerm]:
    return gather(
        term.at({index: AffineForm.of(index) + i}).scaled(coefficient)
        for i, coefficient in enumerate(coefficients)
        for term in terms
    )


def _telescoped(
    found: Telescoper, index: str, hard: HypergeometricTerm
) -> list[HypergeometricTerm]:
    """The operator's image of one sum or residue, in plain terms. This checks the certificate."""
    image, certificate = _applied(found.coefficients, index, [hard]), found.certificate
    inner = next((term for term in image if not term.is_plain), None)
    if inner is None:
        return image
    if inner.length != hard.length:
        raise UnsupportedError("the recurrence of a sum is degenerate")
    if inner.length is None:
        r = certificate.coefficient
        Cone().require_nonzero(r.denominator)
        if inner.over(certificate) != derivative(r, T) + r * slope_of(certificate):
            raise InternalError("the certificate of a residue is wrong")
        return []
    following = certificate.at({K: AffineForm.of(K) + 1})
    if gather([following, certificate.scaled(-1), inner.summand.scaled(-1)]):
        raise InternalError("the certificate of a sum is wrong")
    margin = _margin(certificate, inner.length)
    last = inner.length - margin - 1
    return [
        *(term for term in image if term is not inner),
        *consecutive_terms(inner, AffineForm(), margin),
        certificate.at({K: AffineForm.of(margin)}).scaled(-1),
        certificate.at({K: last}),
        *consecutive_terms(inner, last, margin + 1),
    ]


def _margin(certificate: HypergeometricTerm, length: AffineForm) -> int:
    """How many terms to add by hand at each end, so that the certificate has no pole between."""
    poles = HypergeometricTerm(certificate.coefficient.denominator)
    for margin in range(MAX_MARGIN):
        if not Cone().nonnegative(length - 2 * margin - 1):
            break
        try:
            inside = poles.at({K: AffineForm.of(K) + margin}).coefficient
            SummationRange(length - 2 * margin).require_nonzero(inside)
        except (Cut, ZeroDivisionError):
            continue
        return margin
    raise UnsupportedError("the certificate of a sum has a pole inside its range")


def position(form: AffineForm, point: Point) -> int:
    return int(sum((s * point.get(name, 0) for name, s in form.slopes), form.constant).p)


def value_at(terms: list[HypergeometricTerm], point: Point) -> list[HypergeometricTerm]:
    indices = {index for term in terms for index in term.indices}
    return substituted(terms, {index: AffineForm.of(point.get(index, 0)) for index in indices})


def _search(terms: list[HypergeometricTerm]) -> Point:
    """Unlike terms are linearly independent, so a point at which they do not cancel is near."""
    indices = sorted({index for term in terms for index in term.indices})
    shells = (
        dict(zip(indices, values, strict=True))
        for reach in (count() if indices else [0])
        for values in product(range(reach + 1), repeat=len(indices))
        if max(values, default=0) == reach
    )
    for point in islice(shells, _MAX_TRIALS):
        if value_at(terms, point):
            return point
    raise UnsupportedError(_NO_COUNTEREXAMPLE)
