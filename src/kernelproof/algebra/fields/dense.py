"""Polynomials over any ring, as lists of their coefficients with the constant first."""

from collections.abc import Sequence
from typing import Any, TypeVar

Element = TypeVar("Element", bound=Any)


def value_at(poly: Sequence[Element], point: Any) -> Element:
    """Evaluate a polynomial that has at least one coefficient."""
    *lower, value = poly
    for coefficient in reversed(lower):
        value = value * point + coefficient
    return value


def shifted(poly: Sequence[Element], by: Any) -> list[Element]:
    """Return p(y + by) for the polynomial p(y)."""
    found = list(poly)
    for i in range(len(found) - 1):
        for j in reversed(range(i, len(found) - 1)):
            found[j] = found[j] + found[j + 1] * by
    return found
