"""Repairs of a brace or bracket that is misplaced, missing or one too many."""

import itertools
import re
from collections.abc import Iterator
from functools import partial

from kernelproof.judge.claims import Edit
from kernelproof.latex.tree import Node
from kernelproof.meaning.syntax import sum_of
from kernelproof.repair.draft import Candidate, Draft, Slip

_PIECE = re.compile(
    r"%[^\r\n]*|(?:\\(?:left|right|[bB]igg?[lr]?)\s*)?[()]|\\[A-Za-z]+|\\.|\S", re.DOTALL
)
# How many places to each side a bracket is tried in.
_REACH = 12


def moved_terms(draft: Draft) -> Iterator[Slip]:
    """The last term of a fraction's or a root's argument belongs outside, or across the bar."""
    for node in (node for node in draft.parts if node.text == "\\frac" or node.kind == "root"):
        for inside in (child for child in node.children if child.kind == "sum"):
            last, rest = inside.children[-1], inside.with_children(inside.children[:-1])
            shorter = node.swap(inside, rest)
            for other in (child for child in node.children if child is not inside):
                new = shorter.swap(other, sum_of(*other.terms, last))
                yield Slip(2, node, new, partial(_move, draft, last, other.span[1]))
            term = [node, *_ending_with(draft, node, ("signed", "product"))][-1]
            new = sum_of(term.swap(node, shorter), last)
            yield Slip(1.9, term, new, partial(_move, draft, last, node.span[1]))


def _ending_with(draft: Draft, node: Node, kinds: tuple[str, ...]) -> Iterator[Node]:
    """The ever larger parts of these kinds that end with it."""
    while draft.role(node) in kinds and draft.parents[id(node)].children[-1] is node:
        node = draft.parents[id(node)]
        yield node


def _move(draft: Draft, term: Node, place: int) -> Candidate:
    return Candidate(2, (Edit(term.span, ""), Edit((place, place), draft.text(term))))


def _step(piece: str) -> int:
    """By how much it changes the depth of brackets."""
    if piece[0] == "%" or piece in ("\\{", "\\}"):
        return 0
    return {"(": 1, "{": 1, ")": -1, "}": -1}.get(piece[-1], 0)


def moved_brackets(draft: Draft) -> Iterator[Candidate]:
    """Each bracket in the nearby places at its own depth, the nearest first."""
    pieces = list(_PIECE.finditer(draft.source, *draft.span))
    # Without its brackets, G(0) would read as G·0.
    calls = [part.span for part in draft.parts if part.kind == "call"]
    for i, piece in enumerate(pieces):
        in_call = piece[0][-1] in "()" and any(a <= piece.start() < b for a, b in calls)
        for direction in (-1, 1) if _step(piece[0]) and not in_call else ():
            places = itertools.islice(_places(pieces, i, direction), _REACH)
            for rank, place in enumerate(places):
                edits = Edit(piece.span(), ""), Edit((place, place), piece[0])
                yield Candidate(1.5 + rank / 50 + (0.25 if _step(piece[0]) > 0 else 0), edits)


def _places(pieces: list[re.Match[str]], start: int, direction: int) -> Iterator[int]:
    depth = 0
    for i in range(start + direction, len(pieces) if direction > 0 else -1, direction):
        depth += _step(pieces[i][0]) * direction
        if depth < 0:
            return
        left, right = (i, i + 1) if direction > 0 else (i - 1, i)
        before = pieces[left][0] if left >= 0 else ""
        after = pieces[right][0] if right < len(pieces) else ""
        loose = before not in ("^", "_", "+", "-", "\\frac", "\\sqrt") and after not in ("^", "_")
        if not depth and loose and not (before.isdigit() and after.isdigit()):
            yield pieces[left].end() if left >= 0 else pieces[0].start()


def misplaced_brackets(draft: Draft) -> Iterator[Candidate]:
    """Those that are moved, and those that are missing, as in 2n! for (2n)! or 2z^n for (2z)^n."""
    yield from moved_brackets(draft)
    for node in draft.node.find_all("factorial", "power"):
        for part in _ending_with(draft, node, ("product", "signed", "sum")):
            start, end = part.span[0], node.children[0].span[1]
            yield Candidate(1.6, (Edit((start, start), "("), Edit((end, end), ")")))


def unread_brackets(draft: Draft) -> Iterator[Candidate]:
    """For a member that cannot be parsed: braces round a long script, or a bracket more or less."""
    scripts = re.compile(r"[\^_]\s*(\d\d+)").finditer(draft.source, *draft.span)
    marks = (pair for script in scripts for pair in zip(script.span(1), "{}", strict=True))
    braces = [Edit((at, at), mark) for at, mark in marks]
    if braces:
        yield Candidate(1, tuple(braces))
    pieces = list(_PIECE.finditer(draft.source, *draft.span))
    for pair in ("()", "{}"):
        balance = sum(_step(piece[0]) for piece in pieces if piece[0][-1] in pair)
        if abs(balance) == 1:
            yield from _balanced(pieces, pair, balance)


def _balanced(pieces: list[re.Match[str]], pair: str, balance: int) -> Iterator[Candidate]:
    spare, missing = (pair[0], pair[1]) if balance > 0 else (pair[1], pair[0])
    for piece in pieces:
        if piece[0] == spare:
            yield Candidate(1, (Edit(piece.span(), ""),))
        if piece[0][0] != "%":
            place = piece.end() if balance > 0 else piece.start()
            yield Candidate(1.1, (Edit((place, place), missing),))
