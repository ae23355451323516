"""A claim on growth that has no exact expansion: extrapolate its values. It never proves."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count

from flint import arb, fmpq

from kernelproof.algebra.asymptotics.fitting import CONSTANT, Scale, families, leading, points
from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.evaluate.domains.real_numbers import to_base
from kernelproof.evaluate.reals import Reals, require_regular, working_precision
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ZERO, integer, unsigned, walk_through
from kernelproof.lexicon.letters import GROWING, WHOLE_NUMBERS
from kernelproof.prove.evidence import Decide, Disproof, Doubt, Estimate, Evidence, Phrase, Setting

# How fast the error may grow beyond its O-term, as a power of the index.
_MAX_EXCESS = 3
# How much further out we go where values are cheap, and a multiple of the periods that we know.
_STRETCH, _PERIOD = 9, 12
# A share of a sum that a fit may miss.
_UNSEEN = 1e-6
_Term = tuple[Scale, arb]


@dataclass(frozen=True)
class OtherTrend(Disproof):
    words: Phrase

    @property
    def is_extrapolated(self) -> bool:
        return True

    def finding(self) -> Phrase:
        return self.words


class _Values(Reals):
    def coefficient(self, expr: e.Coefficient) -> arb:
        (name, *others), exact = expr.variables, self.exact
        if others or not isinstance(name, e.Variable) or expr.operand.letters & exact.bound.keys():
            return self.other(expr)
        assert isinstance(exact, NormalForm)
        series = _series(expr.operand, name.letter, exact.roles)
        if (value := series[exact.integer(expr.positions[0])].rational()) is None:
            raise UnsupportedError("a part of it is not a number")
        return arb(value)


@lru_cache(maxsize=16)
def _series(function: Expr, name: str, roles: Roles) -> Series:
    """Square roots have the quickest terms in normal form, and other roots the slowest."""
    lazy = LazySeries(name, NormalForm(roles))
    with suppress(UnsupportedError):
        if not any(root.branch for root in lazy.exact.function(function).roots):
            return lazy.other(function)
    return lazy(function)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    left, right = relation.sides
    bounds, indices = list(right.find_all(e.Order)), set(relation.indices)
    if (
        isinstance(left, e.Limit)
        and left.target is e.Infinity()
        and not indices
        and right is not ZERO
    ):
        indices, left = {left.variable.letter}, left.operand
        if not indices <= WHOLE_NUMBERS and any(map(_is_wave, walk_through(left))):
            raise UnsupportedError("its values at whole numbers do not tell those between them")
    elif not (relation.is_asymptotic or bounds):
        return None
    indices = indices or set(GROWING & left.letters)
    if len(indices) != 1 or bounds[1:] or left.has(e.Order) or relation.has(e.Dots):
        return None
    if any(isinstance(part, e.Number) and part.places for part in walk_through(left, right)):
        raise UnsupportedError("a rounded number stands in a claim on growth")
    require_regular(e.Add((left, right)))
    if any(map(_is_high_power_of_log, walk_through(left, right))):
        raise UnsupportedError("a high power of a logarithm hides its trend from us")
    with working_precision():
        found = _Trend(relation, min(indices), left, right).evidence()
        if isinstance(found, Disproof) and to_base(right, 2) is not right:
            binary = _Trend(relation, min(indices), to_base(left, 2), to_base(right, 2))
            with suppress(UnsupportedError):
                if not isinstance(binary.evidence(), Disproof):
                    return Doubt(relation, ("its logarithm may be to another base",))
    return found


def _is_high_power_of_log(expr: Expr) -> bool:
    if not isinstance(expr, e.Power) or not isinstance(expr.base, e.Apply):
        return False
    is_low = isinstance(exponent := unsigned(expr.exponent), e.Number) and exponent.digits <= 2
    return expr.base.operation in (e.LOG, e.LOG_TO_BASE) and not is_low


def _is_wave(expr: Expr) -> bool:
    return isinstance(expr, e.Apply) and expr.operation.name in ("\\sin", "\\cos", "\\tan")


class _Trend:
    def __init__(self, relation: Relation, index: str, left: Expr, right: Expr) -> None:
        self.relation, self.index, self.sides = relation, index, (left, right)
        self.bound = next(right.find_all(e.Order), None)
        self.measure = cache(self._measure)

    def _at(self, n: int) -> Reals:
        return _Values(NormalForm.at_point(self.relation.roles, {self.index: n}))

    def _measure(self, n: int) -> arb:
        """The ratio of the sides, or their difference over the size of the O-term."""
        left, right = self.sides
        value = self._at(n)
        if self.bound is None:
            found = value(left) / value(right)
        else:
            main, more = (value(right.replaced({self.bound: x})) for x in (ZERO, self.bound.size))
            found = (value(left) - main) / (more - main)
        if value.estimated or not found.rad() < arb(2) ** -300 * (1 + abs(found)):
            raise UnsupportedError("its values are not known well enough to extrapolate them")
        return found

    def evidence(self) -> Evidence:
        is_cheap = not any(isinstance(p, e.Sum | e.Coefficient) for p in walk_through(*self.sides))
        kept, is_partial = self._class()
        for stretch in (1, _STRETCH) if is_cheap else (1,):
            places = [0]
            for n in points(stretch):
                places.append(next(filter(kept, count(max(n, places[-1] + 1)))))
            if (found := self._extrapolated(places[1:])) is not None:
                self._require_settled(*places[-2:])
                if isinstance(found, Disproof):
                    self._require_linear(places[-1])
                return _for_a_class(found) if is_partial else found
        raise UnsupportedError("its values follow no expansion that we can extrapolate")

    def _extrapolated(self, places: list[int]) -> Evidence | None:
        plain = [scales for top in (0, 1, _MAX_EXCESS) for scales in families(top)]
        logged = [sorted({Scale(fmpq(0), 1), *scales}, reverse=True) for scales in families(1)]

        def fitted(measure: Callable[[int], arb], models: list[list[Scale]]) -> _Term | None:
            terms = filter(None, (leading(measure, scales, places) for scales in models))
            if (first := next(terms, None)) is None or first[0] != CONSTANT or self.bound:
                return first
            # The sharpest fit tells best whether a limit is 1.
            constants = (term for term in (first, *terms) if term[0] == CONSTANT)
            return min(constants, key=lambda term: term[1].rad())

        if self.bound is None:
            if term := fitted(self._logarithm, logged):
                return self._judged(*term, False, places[-1])
            term = fitted(self.measure, plain)
            return term and self._judged(*term, True, places[-1])
        # An O-term has no size of its own, so an error is not bounded for being tiny.
        unit = max(abs(self.measure(n)).mid() for n in places)
        is_nothing = all(self.measure(n).contains(0) for n in places)
        unit = arb(1) if is_nothing else min(unit, arb(1))
        if term := fitted(lambda n: self.measure(n) / unit, plain):
            return self._judged(*term, True, places[-1])
        term = fitted(lambda n: abs(self.measure(n)).log(), logged)
        return self._judged(CONSTANT, arb(0), True, places[-1]) if term and term[1] < 0 else None

    def _require_settled(self, before: int, last: int) -> None:
        """No fit sees a term that is still tiny beside the others, and gains on them."""
        for total in (part for side in self.sides for part in side.find_all(e.Add)):
            terms = [term for term in total.terms if not term.has(e.Order)]
            with suppress(*NO_VALUE):
                sizes = [[abs(self._at(n)(term)) for term in terms] for n in (before, last)]
                shares = [[size / sum(row, arb(0)) for size in row] for row in sizes]
                if any(old < new < _UNSEEN for old, new in zip(*shares, strict=True)):
                    break
        else:
            return
        raise UnsupportedError("one of its terms may overtake the others further out")

    def _require_linear(self, n: int) -> None:
        """In n^O(1), a greater constant allows a faster growth."""
        if self.bound is not None:
            sizes = (e.Multiply((integer(k), self.bound.size)) for k in range(3))
            a, b, c = (self._at(n)(self.sides[1].replaced({self.bound: size})) for size in sizes)
            if not abs((c - b) / (b - a) - 1) < 0.1:
                raise UnsupportedError("an O-term stands inside the formula")

    def _class(self) -> tuple[Callable[[int], bool], bool]:
        """The indices that count, and whether the left side alone is 0 at the others."""
        window = range(4 * _PERIOD, 5 * _PERIOD)
        stated = [
            n for n in window if all(s.keeps({self.index: n}) for s in self.relation.range.sieves)
        ]
        if any(sieve.progression is None for sieve in self.relation.range.sieves):
            raise UnsupportedError("it is for some indices only, which do not repeat")
        zeros = [n for n in stated if self.bound is None and self._at(n)(self.sides[0]).is_zero()]
        residues = {n % _PERIOD for n in stated if n not in zeros}
        if not residues:
            raise UnsupportedError("a side or a term is 0")
        is_partial = any(not self._at(n)(self.sides[1]).contains(0) for n in zeros)
        return (lambda n: n % _PERIOD in residues), is_partial

    def _logarithm(self, n: int) -> arb:
        if not (ratio := self.measure(n)) > 0:
            raise UnsupportedError("its sides do not keep one sign")
        return ratio.log()

    def _judged(self, scale: Scale, weight: arb, is_plain: bool, last: int) -> Evidence:
        lead = ("extrapolated from its values up to ", Setting(self.index, last), ", ")
        if self.bound is not None and scale == CONSTANT:
            return Estimate(self.relation, (*lead, "the error stays within its O-term"))
        if self.bound is not None:
            size = f"{self.index}^{{{scale.power}}}" * bool(scale.power)
            size += f"(\\log {self.index})^{{{scale.logs}}}" * bool(scale.logs)
            size = size.replace("^{1}", "")
            return OtherTrend(
                self.relation,
                (*lead, f"the error over its O-term grows like ${size}$"),
            )
        if scale != CONSTANT:
            way = "without bound" if weight > 0 else "towards 0"
            return OtherTrend(self.relation, (*lead, f"the ratio of the sides moves {way}"))
        if (limit := weight if is_plain else weight.exp()).contains(1):
            return Estimate(self.relation, (*lead, "the ratio of the sides tends to 1"))
        if abs(limit - 1) < 1e-4:
            raise UnsupportedError("we cannot tell the limit of the ratio of its sides from 1")
        return OtherTrend(
            self.relation,
            (*lead, f"the ratio of the sides tends to about ${_shown(limit)}$, not to 1"),
        )


def _for_a_class(found: Evidence) -> Evidence:
    """An author may mean the terms that are not 0, or their mean, so neither is a verdict."""
    words = found.how if isinstance(found, Estimate) else getattr(found, "words", ())
    lead = "its left side is 0 in some residue classes, which it does not mention; in the others, "
    return Doubt(found.relation, (lead, *words))


def _shown(value: arb) -> str:
    return f"{float(value):.5f}".rstrip("0").rstrip(".")
