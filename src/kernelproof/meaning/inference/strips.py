"""Level recursions under a ceiling that is a letter, as in f_h = z·f_{h-1}."""

from collections.abc import Sequence

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError
from kernelproof.expr.definitions import Definition, StripLevels
from kernelproof.latex.printer import script
from kernelproof.meaning.scope import Key
from kernelproof.models.any_height import Bounded, RecursionsAtAnyHeight
from kernelproof.models.rules import HEAD, TAIL
from kernelproof.notation.polynomials import expanded


def strip_names(
    rules: Sequence[Bounded], height: str, given: tuple[int, ...]
) -> tuple[dict[Key, Definition], frozenset[str]]:
    """The layers of these recursions, and the variables of their weights."""
    recursions = [rule.recursion for rule in rules]
    is_weighted = any(weight.variables for rule in recursions for weight in rule.terms.values())
    if not is_weighted or not any(any(rule.impulses.values()) for rule in recursions):
        raise UnsupportedError("the recursions count no paths")
    if any(rule.modulus > 1 or rule.varying or "_" in rule.layer for rule in recursions):
        raise UnsupportedError("the rules of a strip depend on the level")
    strip, assumed = RecursionsAtAnyHeight(rules), []
    for layer, level in (state for state in strip.assumed if state.layer[0] not in TAIL + HEAD):
        top = strip.from_top(level)
        place = str(level) if top is None else expanded(variable(INDEX + height) + top)
        assumed.append(f"${layer}_{script(place)}=0$")
    names: dict[Key, Definition] = {}
    for letter in dict.fromkeys(r.layer for r in recursions if r.layer[0] not in TAIL + HEAD):
        names[Key(letter, (None,))] = meaning = StripLevels(
            description=f"the solution of the recursions at line {given[0]}",
            given=given,
            assumes=" and ".join(assumed) or None,
            length_variable=strip.length,
            strip=strip,
            last=letter,
            height=height,
        )
        # A capital in a subscript would be taken for a label.
        if height.isupper():
            names[Key(letter, (height,))] = meaning
    return names, frozenset(strip.letters)
