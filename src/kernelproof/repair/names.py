"""What an author may have meant in place of a name, or have left out."""

from collections.abc import Iterator

from kernelproof.expr.definitions import Fixed
from kernelproof.judge.claims import Edit
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import Defined, Key, Scope
from kernelproof.meaning.syntax import atom, grouped
from kernelproof.repair.draft import Candidate, Draft


def name_of(key: Key, *indices: Node) -> Node:
    """The name with these indices in its free slots."""
    free = iter(indices)
    slots = [next(free) if slot is None else atom(slot) for slot in key.slots]
    base = atom(key.letter)
    return Node("subscript", "," if len(slots) > 1 else "", (base, *slots)) if slots else base


def known_names(scope: Scope, formulas: tuple[Node, ...]) -> list[Node]:
    """The names in force. Indices and arguments are the usual ones, or else the formulas' own."""
    parts = [part for formula in formulas for part in formula.walk()]
    indices = {p.children[1]: None for p in parts if p.kind == "subscript" and not p.children[2:]}
    arguments = {p.children[1:]: None for p in parts if p.kind == "call"}
    found = [atom(letter) for letter in sorted(scope.variables)]
    for key, meaning in scope.names.items():
        if key.letter.startswith("\\subject") or len(key.slots) > 1:
            continue
        if None in key.slots:
            found += [name_of(key, index) for index in {atom("0"): None} | indices]
            continue
        name = name_of(key)
        usual = {}
        if (level := meaning.level_variable) and meaning.calls.get(1) == (level,):
            usual = {(atom(x),): None for x in (level, "0")}
        else:
            found.append(name)
        fitting = (given for given in usual | arguments if len(given) in meaning.calls)
        found += [Node("call", "", (name, *given)) for given in fitting]
    return found


def present_names(scope: Scope, formulas: tuple[Node, ...]) -> list[Node]:
    """The cheap names: the formulas' own, variables, abbreviations, roots."""
    found = [atom(letter) for letter in sorted(scope.variables)]
    for key, meaning in scope.names.items():
        plain = isinstance(meaning, Defined) and not meaning.indices and not meaning.calls
        if plain or (isinstance(meaning, Fixed) and meaning.kind in ("length", "root", "radical")):
            found.append(name_of(key))
    return found + [part for formula in formulas for part in formula.find_all("subscript", "call")]


def siblings(draft: Draft, unknown: list[Node]) -> Iterator[Candidate]:
    """A known name for an unknown one. That may turn what looks like a call into a product."""
    for node in draft.parts:
        if node.kind == "subscript" and node in unknown:
            for key in draft.chain.scope.names:
                letter, slot = node.children[:2]
                if key.letter == letter.text and len(key.slots) == 1 and key.slots[0]:
                    yield draft.replace(slot, key.slots[0], -0.1)
                elif key.slots == (slot.text,):
                    yield draft.replace(letter, key.letter, -0.1)


def renamings(draft: Draft) -> Iterator[tuple[Candidate, Node]]:
    """One name mistaken for its sibling throughout, with the tree that results."""
    scope = draft.chain.scope
    names = list(draft.node.find_all("subscript"))
    for old in dict.fromkeys(names):
        own = Key(old.children[0].text, (old.children[1].text,))
        if own not in scope.names or names.count(old) < 2:
            continue
        for key in scope.names:
            if key.letter == own.letter and len(key.slots) == 1 and all(key.slots) and key != own:
                edits: list[Edit] = []
                tree = _renamed(draft, draft.node, old, name_of(key), edits)
                yield Candidate(1.5, tuple(edits)), tree


def _renamed(draft: Draft, node: Node, old: Node, new: Node, edits: list[Edit]) -> Node:
    """`edits` gains the changes to the source."""
    if node == old:
        edits += draft.replace(node.children[1], new.children[1].text).edits
        return Node(new.kind, new.text, new.children, node.span)
    meaning, indices = draft.chain.scope.lookup(node) or (None, ())
    if isinstance(meaning, Defined) and not indices and old in meaning.readings[0].walk():
        # The abbreviation is spelt out, so that the correction stands by itself.
        inside = _renamed(draft, meaning.readings[0], old, new, [])
        if draft.parents.get(id(node), node).text != "\\frac":
            inside = grouped(inside)
        edits.append(Edit(node.span, to_latex(inside)))
        return inside
    return node.mapped(lambda child: _renamed(draft, child, old, new, edits))
