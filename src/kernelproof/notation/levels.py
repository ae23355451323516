"""Sets of levels in words."""

from kernelproof.models.conditions import Condition


def levels_in_words(condition: Condition) -> str:
    """Name an interval that is open on one side, one level, or a class of residues, after "at"."""
    low, high, modulus, residue = condition
    if modulus == 1:
        if low is None:
            return "any level" if high is None else f"level ${high}$ or below"
        return f"level ${low}$" if low == high else f"level ${low}$ or above"
    side = "" if low is None else f" from ${low}$ up"
    side += "" if high is None else f" from ${high}$ down"
    if modulus == 2:
        return f"an {'odd' if residue else 'even'} level{side}"
    return f"a level{side} that leaves ${residue}$ modulo ${modulus}$"
