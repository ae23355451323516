"""That a number is the place of a function's dominant singularity."""

from dataclasses import dataclass

from kernelproof.algebra.asymptotics.growth import dominant_singularity
from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.series.calculus import deflate
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Disproof, Evidence, Phrase, Proof, Raised, Setting

_MAX_PERIOD = 12


@dataclass(frozen=True)
class Singularity:
    """The singularities nearest to 0 lie at name^period = point. The paper speaks of name^power."""

    name: str
    period: int
    point: Algebraic
    power: int


@dataclass(frozen=True)
class NearestSingularity(Proof):
    true: Singularity

    def method(self) -> Phrase:
        return ("it is the singularity nearest to 0",)


@dataclass(frozen=True)
class OtherSingularity(Disproof):
    true: Singularity

    def finding(self) -> Phrase:
        place = Setting(Raised(self.true.name, self.true.period), self.true.point)
        return "the singularities nearest to 0 lie at ", place


def prove(relation: Relation, name: str, power: int) -> Evidence:
    """The left side is the function, and the right side is said to be name^power there."""
    function, printed = map(NormalForm(relation.roles).function, relation.sides)
    period, point = _nearest(function, name)
    true = Singularity(name, period, point, power)
    is_right = printed**period == point**power
    return NearestSingularity(relation, true) if is_right else OtherSingularity(relation, true)


@cached
def _nearest(function: Algebraic, name: str) -> tuple[int, Algebraic]:
    periods = range(1, _MAX_PERIOD + 1)
    period = max(d for d in periods if deflate(function, name, d, name) is not None)
    return period, dominant_singularity(deflate(function, name, period, name) or function, name)[0]
