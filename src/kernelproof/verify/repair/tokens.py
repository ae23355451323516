"""Repairs by trying: the slips of one token, and the misplaced brace."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.verify.claims import Edit
from kernelproof.verify.meanings import Defined, Length
from kernelproof.verify.repair.draft import Candidate, Draft
from kernelproof.verify.scope import PI_I, Key, is_name, letters_in

# The kinds under which a wanted value cannot be solved for.
OPAQUE = (
    "power",
    "call",
    "subscript",
    "extraction",
    "contour",
    "series",
    "binomial",
    "iverson",
    "factorial",
)


def known_names(draft: Draft) -> list[Node]:
    """The names that the author may have meant: those in force, as far as they need no index."""
    scope, texts = draft.chain.scope, sorted(draft.chain.scope.variables)
    for key, meaning in scope.names.items():
        if key.letter.startswith("\\subject") or len(key.slots) > 1:
            continue
        if key.slots:
            texts += [
                f"{key.letter}_{{{s}}}" for s in ("01" if key.slots[0] is None else key.slots)
            ]
        elif meaning.calls.get(1) == ("u",):
            texts += [f"{key.letter}(u)", f"{key.letter}(0)"]
        else:
            texts.append(key.letter)
    return [scope.resolve(parse_formula(text)[0].nodes[0]) for text in texts]


def flip(draft: Draft, term: Node) -> Candidate:
    text, parent = draft.text(term), draft.parents.get(id(term))
    if term.kind != "signed":
        return draft.replace(
            term, f"-{text}", 0.02 * (parent is not None and parent.kind == "fraction")
        )
    first = parent is None or parent.kind != "sum" or parent.children[0] is term
    swapped = {"+": "-", "-": "" if first else "+", "\\pm": "\\mp", "\\mp": "\\pm"}[term.text]
    return draft.replace(term, swapped + text[len(term.text) :])


def without(draft: Draft, term: Node) -> Candidate:
    terms = draft.parents[id(term)].children
    plus = terms[0] is term and terms[1].text == "+"
    cost = draft.replace(term.unsigned, "").cost - 0.05
    return Candidate(cost, (Edit((term.span[0], terms[1].span[0] + 1) if plus else term.span, ""),))


def slips(draft: Draft, everywhere: bool) -> Iterator[Candidate]:
    """Unless `everywhere`, only in the parts that solving cannot reach."""
    letters = sorted(
        frozenset[str]().union(*map(letters_in, draft.chain.nodes)) - {PI_I, "\\subject"}
    )

    def visit(node: Node, hidden: bool, counting: bool) -> Iterator[Candidate]:
        if hidden:
            yield from _slips_of(draft, node, counting, letters)
        for i, child in enumerate(node.children):
            index = {"power": i == 1, "subscript": i > 0, "series": i in (1, 2), "binomial": i < 2}
            # Solving finds the base or exponent of a plain power, such as z^3.
            plain = (
                node.kind == "power"
                and node.children[0].kind == "letter"
                and node.children[1].kind == "number"
            )
            opaque = node.kind in OPAQUE and not plain
            yield from visit(child, hidden or opaque, counting or index.get(node.kind, False))

    return visit(draft.node, everywhere, False)


def _slips_of(draft: Draft, node: Node, counting: bool, letters: list[str]) -> Iterator[Candidate]:
    parent, text = draft.parents.get(id(node)), draft.text(node)
    role = parent.kind if parent else ""
    if node.span[0] == node.span[1] or (role == "series" and parent and parent.children[0] is node):
        return
    if node.kind == "number" and node.text.isdigit() and len(node.text) < 30:
        n, least = int(node.text), 0 if counting or role == "call" else 1
        near = dict.fromkeys(
            k for k in (n - 1, n + 1, n - 2, n + 2, *range(4), 2 * n, n // 2) if least <= k != n
        )
        yield from (draft.replace(node, str(k), rank / 100) for rank, k in enumerate(near))
    if node.kind == "signed" or (
        role in ("sum", "power", "subscript", "") and _may_take_sign(node, parent)
    ):
        yield flip(draft, node)
    if node.kind == "differential":
        yield from (draft.replace(node, f"d{x}") for x in letters if x != node.text and len(x) == 1)
    if node.kind == "letter":
        yield from (draft.replace(node, x, 0.1) for x in _kin(draft, node, counting, letters))
    if (
        role == "sum"
        and node.unsigned.kind not in ("dots", "order")
        and (counting or not node.unsigned.children)
    ):
        yield without(draft, node)
    if role == "product" and node.kind in ("number", "letter"):
        yield draft.replace(node, "", 0.2)
    if node.kind == "power" and node.children[1].kind == "number":
        yield draft.replace(node, draft.text(node.children[0]), 0.2)
    if counting and role in ("power", "subscript", "series", "binomial") and letters_in(node):
        if parent is not None and (role == "binomial" or parent.children[0] is not node):
            yield from (draft.replace(node, text + shift) for shift in ("+1", "-1"))


def _may_take_sign(node: Node, parent: Node | None) -> bool:
    base = parent is not None and parent.kind != "sum" and parent.children[0] is node
    return not base and node.kind != "sum"


def _kin(draft: Draft, node: Node, counting: bool, letters: list[str]) -> list[str]:
    """The letters that could stand in this one's place."""
    scope, parent = draft.chain.scope, draft.parents.get(id(node))
    if parent is not None and parent.kind in ("subscript", "call") and parent.children[0] is node:
        slots = len(parent.children) - 1 if parent.kind == "subscript" else 0
        names = (
            k.letter for k, m in scope.names.items() if len(k.slots) == slots and (slots or m.calls)
        )
        return [letter for letter in dict.fromkeys(names) if letter != node.text]
    heads = {key.letter for key, meaning in scope.names.items() if key.slots or meaning.calls}
    lengths = [key.letter for key, meaning in scope.names.items() if isinstance(meaning, Length)]
    plain = [
        x
        for x in dict.fromkeys([*letters, *lengths])
        if x in scope.variables or Key(x) in scope.names
    ]
    pool = [x for x in letters if x not in plain] if counting else plain
    return [x for x in pool if x != node.text and x not in heads]


def moved_braces(draft: Draft) -> Iterator[Candidate]:
    """The last term of an argument belongs outside or above, or the next term belongs inside."""
    for node in draft.node.walk():
        if node.text != "\\frac" and node.kind != "root":
            continue
        for inside in node.children:
            if inside.kind == "sum":
                last = inside.children[-1]
                places = [node.span[1], *(c.span[1] for c in node.children if c is not inside)]
                for place in places:
                    yield Candidate(
                        2, (Edit(last.span, ""), Edit((place, place), draft.text(last)))
                    )
            holder = (
                node
                if draft.parents.get(id(node), node).kind != "signed"
                else draft.parents[id(node)]
            )
            terms = draft.parents.get(id(holder), holder).terms
            for before, after in itertools.pairwise(terms):
                if before is holder:
                    end = inside.span[1]
                    yield Candidate(2, (Edit(after.span, ""), Edit((end, end), draft.text(after))))


def renamings(draft: Draft) -> Iterator[tuple[Candidate, Node]]:
    """One name mistaken for its sibling throughout, with the tree that results."""
    scope = draft.chain.scope
    names = [node for node in draft.node.walk() if node.kind == "subscript" and scope.lookup(node)]
    for old in dict.fromkeys(name for name in names if names.count(name) > 1):
        siblings = [
            k for k in scope.names if k.letter == old.children[0].text and k.slots and all(k.slots)
        ]
        for key in siblings:
            new = parse_formula(f"{key.letter}_{{{','.join(filter(None, key.slots))}}}")[0].nodes[0]
            if new != old:
                edits: list[Edit] = []
                tree = _renamed(draft, draft.node, old, new, edits)
                yield Candidate(1.5, tuple(edits)), tree


def _renamed(draft: Draft, node: Node, old: Node, new: Node, edits: list[Edit] | None) -> Node:
    found = draft.chain.scope.lookup(node) if is_name(node) else None
    if node == old:
        if edits is not None:
            edits += draft.replace(node, to_latex(new)).edits
        return Node(new.kind, new.text, new.children, node.span)
    if (
        found
        and isinstance(found[0], Defined)
        and not found[1]
        and old in found[0].readings[0].walk()
    ):
        # The abbreviation is spelt out, so that the correction stands by itself.
        inside = _renamed(draft, found[0].readings[0], old, new, None)
        if draft.parents.get(id(node), node).text != "\\frac":
            inside = Node("group", "(", (inside,))
        if edits is not None:
            edits.append(Edit(node.span, to_latex(inside)))
        return Node("power", "", (Node("group", "(", (inside,)), Node("number", "1")), node.span)
    children = tuple(_renamed(draft, child, old, new, edits) for child in node.children)
    return node.with_children(children)
