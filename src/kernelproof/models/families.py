"""The families of paths and trees that papers name in words. Each is a model, solved on demand."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.series.calculus import deflate, substitute
from kernelproof.errors import UnsupportedError
from kernelproof.models.conventions import Convention
from kernelproof.models.variables import LENGTH


class Family(NamedTuple):
    """`pattern` finds its name in English. `sizes` are the words for what z marks in its model."""

    name: str
    pattern: str
    function: Callable[[], Algebraic]
    sizes: tuple[str, ...] = ("length", "steps")


def _paths(steps: str, end: int | None = 0, floor: int | None = 0) -> Algebraic:
    from kernelproof.models.model import parse_model
    from kernelproof.models.solution import SolvedModel

    return SolvedModel(parse_model(steps.split(), floor=floor)).function(end, None)


def _trees(rule: str) -> Algebraic:
    from kernelproof.models.grammars.parsing import parse_grammar
    from kernelproof.models.grammars.solving import GrammarClass

    return GrammarClass(parse_grammar([rule])).function.value


_DYCK, _MOTZKIN, _SCHROEDER = "U=1 D=-1", "U=1 H=0 D=-1", "U=1 H=2,0 D=-1"
_NODES = ("nodes", "vertices")
# fmt: off
FAMILIES = (
    Family("Dyck paths", "Dyck (?:paths|words|excursions)", partial(_paths, _DYCK)),
    Family("Dyck meanders", "Dyck (?:meanders|prefixes)", partial(_paths, _DYCK, None)),
    Family("Dyck bridges", "Dyck bridges|grand Dyck paths", partial(_paths, _DYCK, 0, None)),
    Family("Motzkin paths", "Motzkin (?:paths|words|excursions)", partial(_paths, _MOTZKIN)),
    Family("Motzkin meanders", "Motzkin (?:meanders|prefixes)", partial(_paths, _MOTZKIN, None)),
    Family("Motzkin bridges", "Motzkin bridges|grand Motzkin paths",
        partial(_paths, _MOTZKIN, 0, None)),
    Family("Schröder paths", r"(?:large )?Schr(?:\W{0,3}o\W?e?|ö)der paths",
        partial(_paths, _SCHROEDER), ("length",)),
    Family("plane trees", "(?:rooted )?(?:plane|ordered) (?:rooted )?trees",
        partial(_trees, "T=Z*Seq(T)"), (*_NODES, "edges")),
    Family("binary trees", "binary trees", partial(_trees, "B=1+Z*B*B"),
        (*_NODES, "internal nodes")),
    Family("ternary trees", "ternary trees", partial(_trees, "B=1+Z*B*B*B"),
        (*_NODES, "internal nodes")),
    Family("unary-binary trees", "(?:unary-+binary|Motzkin) trees",
        partial(_trees, "M=Z+Z*M+Z*M*M"), (*_NODES, "edges")),
)
# fmt: on


@cache
def counted_by(family: Family, size: str, *, is_halved: bool) -> Convention:
    """Term n counts the objects of that size, or with `is_halved`, those of size 2n."""

    def generating(t: Algebraic) -> Algebraic:
        function = family.function()
        if size == "edges":
            function /= variable(LENGTH)
        if is_halved:
            if (halved := deflate(function, LENGTH, 2, LENGTH)) is None:
                raise UnsupportedError("the family has objects of odd length too")
            function = halved
        return substitute(function, {LENGTH: t})

    return Convention(generating=generating)
