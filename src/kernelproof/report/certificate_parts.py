"""The further parts of the checker, and which of them a script needs."""

import re
from typing import NamedTuple

MAX_GENERATORS = 8


class Part(NamedTuple):
    """The data needs it if it has one of the `words`. Its `letters` are variables of its own."""

    name: str
    words: str
    needs: tuple[str, ...] = ("values",)
    letters: tuple[str, ...] = ()

    @property
    def file(self) -> str:
        return f"certificate_{self.name}.py"


# Each comes after those that it needs.
PARTS = (
    Part(
        "values",
        "When Rising DoubleFactorial Rounded Integral with_argument"
        " Recurrence first_order Triangle ByRules Arithmetic",
        needs=(),
        letters=("#a",),
    ),
    Part("order_bound", "by_order_bound"),
    Part("terms", ""),
    Part("rules", "", ("terms",)),
    Part("term_reader", "", ("rules",)),
    Part("closure", "by_closure", ("term_reader",)),
    Part("q_terms", "QReader", ("term_reader",)),
    Part("series", "Of Branch Coefficients series_terms series_counterexample", letters=("#h",)),
    Part("orders", "", ("series",)),
    Part(
        "elementary",
        "same_series",
        ("series",),
        tuple(f"#f{k}" for k in range(1, MAX_GENERATORS + 1)),
    ),
    Part("generating", "", ("elementary", "term_reader")),
    Part("ratios", "same_by_ratio", ("elementary", "term_reader")),
    Part("matrices", "Matrix Array Determinant Trace"),
    Part("riordan", "same_pair"),
    Part("fractions", "periodic_fraction", ()),
    Part("products", "same_exponents"),
    Part("induction", "by_induction by_rules matrix_powers", ("closure",)),
    Part("exponential_sums", "same_exponential_sums", letters=("e^z",)),
)
# What a part needs besides, where a sum or a product is infinite.
_IF_ENDLESS = {"series": "orders", "elementary": "generating"}


def parts_for(code: str) -> list[Part]:
    """
    >>> [part.name for part in parts_for('by_order_bound(NAME["When"](n), 0, {n: 0}, [n])')]
    ['values', 'order_bound']
    """
    words = set(re.findall(r"\w+", re.sub(r'"(?:\\.|[^"\\])*"', "", code)))
    needed = {part.name for part in PARTS if words.intersection(part.words.split())}
    for part in (*reversed(PARTS), *reversed(PARTS)):
        if part.name in needed:
            needed.update(part.needs)
            if "infinity" in words and part.name in _IF_ENDLESS:
                needed.add(_IF_ENDLESS[part.name])
    return [part for part in PARTS if part.name in needed]
