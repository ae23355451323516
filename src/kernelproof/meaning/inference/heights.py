"""Whether a formula on a strip that does not write the height is meant for every height."""

from contextlib import suppress

from kernelproof.algebra.series.laurent import valuation
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.witness import Witness
from kernelproof.expr.definitions import heights_of
from kernelproof.meaning.assertions import Assertion

# The heights at which we look whether a formula is meant for one of them, or for their limit.
_TRIED_HEIGHTS = range(13)


def unwritten_height(assertion: Assertion, witness: Witness | None) -> str | None:
    """The height that a false formula hides, if it may be meant for one height or for the limit."""
    heights = heights_of(assertion.meanings)
    heights -= {*assertion.left.letters, *assertion.right.letters, *assertion.scope.values_set}
    if not heights:
        return None
    height = min(heights)
    with suppress(*NO_VALUE):
        point = witness.indices if witness else {}
        cases = [try_point(assertion.relation, {**point, height: k}) for k in _TRIED_HEIGHTS]
        *_, early, _, late = cases
        if isinstance(early, Witness) and isinstance(late, Witness) and "holds" not in cases:
            length = assertion.scope.roles.lengths[0]
            gaps = (valuation(case.left - case.right, length) for case in (early, late))
            return None if len(set(gaps)) == 1 and not late.monomial else height
    return height
