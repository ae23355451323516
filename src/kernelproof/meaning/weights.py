"""Read the weights off the right side of a level recursion, be it printed or typed."""

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.latex.tree import Node

# The weight of each layer at a shift, the weight of each [i = k], and what is left over.
Weights = tuple[dict[tuple[str, int], Algebraic], dict[int, Algebraic], Algebraic]


class Unknowns:
    """A letter that no paper can spell for each layer at a shift, and for the k of each [i = k]."""

    def __init__(self) -> None:
        self.letters: dict[tuple[str, int] | int, str] = {}

    def letter_for(self, key: tuple[str, int] | int) -> Node:
        return Node("letter", self.letters.setdefault(key, f"_level{len(self.letters)}"))

    def weights_in(self, value: Algebraic) -> Weights:
        """Where the value is not linear, a weight still has one of the letters in it."""
        terms, impulses = {}, {}
        for key, letter in self.letters.items():
            weight = derivative(value, letter).shrunk()
            value -= weight * variable(letter)
            if isinstance(key, int):
                impulses[key] = weight
            else:
                terms[key] = weight
        return terms, impulses, value
