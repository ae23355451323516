"""Equations among unknowns, and what is left of a value once they are used.

It may miss a consequence, and never finds a false one: it divides by nothing that could be 0.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.univariate import degree, divide

_MAX_TERMS = 400


@dataclass
class Constraints:
    """Each equation says that a value is 0. A variable that is not unknown is an indeterminate."""

    is_unknown: Callable[[str], bool]
    # Each rule is an equation, the unknown that it removes, and the equations that it comes from.
    rules: list[tuple[Algebraic, str, frozenset[int]]] = field(default_factory=list)
    # Whether a letter stands for any whole number, at which a divisor could vanish.
    is_index: Callable[[str], bool] = lambda _: False
    equations: dict[int, Algebraic] = field(default_factory=dict)

    def add(self, label: int, equation: Algebraic) -> None:
        """An equation that contradicts the earlier ones is left out."""
        if not self._is_polynomial(equation) or not self._unknowns(equation.numerator):
            return
        self.equations[label] = equation.numerator
        rest, used = self.reduced(equation)
        pivots = [name for name in self._unknowns(rest) if self._is_pivot(rest, name)]
        if pivots:
            name = min(pivots, key=lambda x: (degree(rest, x), rest.coefficients(x)[-1].size, x))
            self.rules.append((rest, name, used | {label}))

    def reduced(self, value: Algebraic) -> tuple[Algebraic, frozenset[int]]:
        """A multiple of the value that is 0 if that follows, and the equations that were used."""
        rest, used = value.numerator, frozenset[int]()
        if not rest or not self._is_polynomial(value):
            return rest, used
        for equation, name, labels in self.rules:
            if name in rest.variables and degree(rest, name) >= degree(equation, name):
                rest, used = divide(rest, equation, name)[1].numerator, used | labels
                if len(rest.num) > _MAX_TERMS:
                    break
        return rest, used

    def remainder(self, value: Algebraic) -> Algebraic:
        """An equal value, in which the equations have removed what they can."""
        for equation, name, _ in self.rules if self._is_polynomial(value) else ():
            if name in value.numerator.variables:
                value = divide(value.numerator, equation, name)[1] / value.denominator
        return value

    def implies(self, value: Algebraic) -> frozenset[int] | None:
        """The equations by which the value is 0. One alone comes first."""
        if not value:
            return frozenset()
        for label, equation in self.equations.items():
            below = (value.numerator / equation).denominator.variables
            if not any(self.is_unknown(name) or self.is_index(name) for name in below):
                return frozenset([label])
        rest, used = self.reduced(value)
        return used if not rest and self.reduced(value.denominator)[0] else None

    def _unknowns(self, value: Algebraic) -> list[str]:
        return [name for name in value.variables if self.is_unknown(name)]

    def _is_polynomial(self, value: Algebraic) -> bool:
        return not any(self.is_unknown(x) for root in value.roots for x in root.below.variables)

    def _is_pivot(self, equation: Algebraic, name: str) -> bool:
        """In F·(1 - G) = 1, the factor of F has an unknown, and still cannot be 0."""
        *lower, leading = equation.coefficients(name)

        def is_sure(value: Algebraic) -> bool:
            return not any(self.is_unknown(x) or self.is_index(x) for x in value.variables)

        return is_sure(leading) or (len(lower) == 1 and bool(lower[0]) and is_sure(lower[0]))
