"""The flag `--name` that would give a missing name its meaning."""

import shlex
from dataclasses import dataclass

from kernelproof.judge.missing import MissingName
from kernelproof.latex.printer import to_latex, with_indices
from kernelproof.lexicon.letters import WHOLE_NUMBERS
from kernelproof.meaning.scope import pattern_of
from kernelproof.meaning.syntax import sole_expression

ON_MEANING = "MEANING is the name of a standard sequence or, with one index, an OEIS b-file."
_INDICES = ("n", "k")


@dataclass(frozen=True)
class NameFlag:
    """`text` is quoted for a shell. `guesses` are the sequences that usually have its letter."""

    text: str
    guesses: tuple[str, ...]


def flag_for(missing: MissingName) -> NameFlag | None:
    """Return None for a name that is no sequence or triangle, since only a spec can give that."""
    form = _subscripted(missing) if missing.node.kind == "subscript" else _bracketed(missing)
    node = sole_expression(form) if form else None
    pattern = pattern_of(node) if node else None
    if pattern is None or any(pattern.key.slots):
        return None
    count = len(pattern.indices or pattern.arguments)
    if not 0 < count <= len(_INDICES):
        return None
    # A report with no such name need not load the table of standard sequences.
    from kernelproof.meaning.given_names import short_name
    from kernelproof.models.standard import STANDARD

    fitting = (s for s in STANDARD if s.indices == count and not s.is_polynomial)
    guesses = (short_name(s) for s in fitting if pattern.key.letter in s.letters.split())
    return NameFlag("--name " + shlex.quote(f"{form}=MEANING"), tuple(guesses))


def _subscripted(missing: MissingName) -> str | None:
    """a_n stays as it is, and a_{n+1} becomes a_n. The r_1 of a kernel is no sequence."""
    head, *subscripts = missing.node.children
    pattern = pattern_of(missing.node)
    if pattern is not None and not any(pattern.key.slots):
        return missing.name
    if subscripts[len(_INDICES) :] or not any(s.letters & WHOLE_NUMBERS for s in subscripts):
        return None
    return with_indices(to_latex(head), _INDICES[: len(subscripts)])


def _bracketed(missing: MissingName) -> str | None:
    """a(n) is a sequence, and F(z) is none."""
    sides = (side for c in missing.claims for side in c.chain.nodes[c.index : c.index + 2])
    calls = (call for side in sides for call in side.find_all("call"))
    uses = [call.children[1:] for call in calls if call.children[0] == missing.node]
    letters = {letter for arguments in uses for part in arguments for letter in part.letters}
    if not letters or not letters <= WHOLE_NUMBERS or uses[0][len(_INDICES) :]:
        return None
    return f"{missing.name}({','.join(_INDICES[: len(uses[0])])})"
