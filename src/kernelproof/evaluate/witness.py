"""What the two sides of a relation come to in one case."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, TypeAlias

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.expr.ranges import Point
from kernelproof.expr.roles import PI_I, Roles


@dataclass(frozen=True)
class Witness:
    """Where two sides differ: at these indices, in the coefficient of this monomial.

    The coefficients are taken one variable after the other, in the order of the monomial.
    """

    indices: Point
    monomial: tuple[tuple[str, int], ...]
    left: Algebraic
    right: Algebraic
    _: KW_ONLY
    # In two matrices, the row and the column, from 1.
    entry: tuple[int, int] | None = None
    # Where the sides are irrational, to how many decimal places they are given.
    places: int | None = None
    # Whether a side was extrapolated from its first terms.
    is_estimate: bool = False

    def narrowed(self, roles: Roles) -> Witness:
        """Down to the first coefficient that differs, as far as the sides have expansions."""
        names = {*self.left.variables, *self.right.variables} - {PI, PI_I}
        if not names:
            return self
        name = roles.ordered(names)[0]
        try:
            power = expand(self.left - self.right, name).valuation()
            left, right = (expand(side, name)[power] for side in (self.left, self.right))
        except UnsupportedError:
            return self
        monomial = (*self.monomial, (name, power))
        return replace(self, monomial=monomial, left=left, right=right).narrowed(roles)


@dataclass(frozen=True)
class Agreement:
    """The sides agree as series in a variable, up to a power. That is no proof of even one case.

    With no variable they are numbers, and agree to so many digits, or infinite matrices that
    agree in so many rows.
    """

    variable: str | None
    order: int
    of_rows: bool = False


# A case is "undefined" where a side is, or where books differ on a value that it hangs on.
Case: TypeAlias = Witness | Agreement | Literal["holds", "undefined"]


def agrees(case: Case) -> bool:
    """Enough to excuse a claim in that case. A proof needs "holds"."""
    return case == "holds" or isinstance(case, Agreement)
