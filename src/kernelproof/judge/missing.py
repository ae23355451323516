"""The names that nothing gives a meaning, by the number of claims that wait for them."""

from collections.abc import Iterable
from dataclasses import dataclass

from kernelproof.judge.claims import Claim
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node


@dataclass(frozen=True)
class MissingName:
    """The terms of a sequence count as one name, which is spelt with its plainest subscripts."""

    node: Node
    claims: tuple[Claim, ...]

    @property
    def name(self) -> str:
        return to_latex(self.node)


def missing_names(claims: Iterable[Claim]) -> list[MissingName]:
    spellings: dict[tuple[str, int], list[Node]] = {}
    waiting: dict[tuple[str, int], dict[Claim, None]] = {}
    for claim in claims:
        assertion = claim.assertion if claim.outcome.verdict == "unchecked" else None
        # A meaning would not help a formula that was not read.
        if assertion is not None and not assertion.find("malformed", "unreadable"):
            for name in assertion.unknown:
                spellings.setdefault(_family(name), []).append(name)
                waiting.setdefault(_family(name), {})[claim] = None
    found = (
        MissingName(min(spellings[family], key=_intricacy), tuple(held))
        for family, held in waiting.items()
    )
    return sorted(found, key=lambda missing: -len(missing.claims))


def _family(name: Node) -> tuple[str, int]:
    head, *subscripts = name.children if name.kind == "subscript" else (name,)
    return to_latex(head), len(subscripts)


def _intricacy(name: Node) -> int:
    return sum(subscript.kind != "letter" for subscript in name.children[1:])
