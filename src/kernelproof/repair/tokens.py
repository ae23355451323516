"""Repairs by trying: the slips of one token, each with the tree that it gives."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from kernelproof.expr.definitions import Length
from kernelproof.expr.roles import PI_I
from kernelproof.judge.claims import Edit
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.tree import Node, letters_of
from kernelproof.meaning.scope import Key
from kernelproof.meaning.shapes import indices_of
from kernelproof.meaning.syntax import atom, base_of, grouped, is_digits, raised_to, signed, sum_of
from kernelproof.repair.draft import Candidate, Draft, Slip, distance, symbols
from kernelproof.repair.names import name_of
from kernelproof.repair.screen import is_transparent

_OPPOSITE = {"+": "-", "-": "+", "\\pm": "\\mp", "\\mp": "\\pm"}
_SCRIPTED = ("power", "subscript", "binomial")
_MINUS_ONE = grouped(signed("-", atom(1)))


def flip(draft: Draft, term: Node) -> Candidate:
    start, role = term.span[0], draft.role(term)
    if term.kind != "signed":
        return draft.replace(term, f"-{draft.text(term)}", 0.02 if role == "fraction" else 0)
    first = role != "sum" or draft.is_first(term)
    sign = "" if first and term.text == "-" else _OPPOSITE[term.text]
    if not draft.source.startswith(term.text, start):
        return draft.replace(term, draft.text(term).replace(term.text, sign, 1))
    return Candidate(1, (Edit((start, start + len(term.text)), sign),))


def without(draft: Draft, term: Node) -> Candidate:
    terms = draft.parents[id(term)].children
    plus = terms[0] is term and draft.source.startswith("+", terms[1].span[0])
    span = (term.span[0], terms[1].span[0] + 1) if plus else term.span
    return Candidate(distance(draft.text(term.unsigned), "") + 0.1, (Edit(span, ""),))


def _placed(new: Node, old: Node) -> Node:
    return Node(new.kind, new.text, new.children, old.span)


def _written(draft: Draft, cost: float, old: Node, new: Node, text: str) -> Slip:
    return Slip(cost, old, _placed(new, old), partial(draft.replace, old, text))


def _sites(node: Node, hidden: bool, counting: bool = False) -> Iterator[tuple[Node, bool]]:
    """The parts that solving cannot reach, and whether each has to be a whole number."""
    if hidden:
        yield node, counting
    for i, child in enumerate(node.children):
        index = {"power": i == 1, "subscript": i > 0, "series": i in (1, 2), "binomial": i < 2}
        if i or node.kind != "series":
            whole = counting or index.get(node.kind, node.kind in ("iverson", "factorial"))
            yield from _sites(child, hidden or not is_transparent(node), whole)


def slips(draft: Draft, everywhere: bool = True) -> Iterator[Slip]:
    """Unless `everywhere`, only in the parts that solving cannot reach."""
    letters = letters_of(draft.chain.nodes)
    ordered = sorted(letters - {PI_I, "\\subject"})
    for node, counting in _sites(draft.node, everywhere):
        if node.span[0] < node.span[1]:
            yield from _signs_and_terms(draft, node, counting)
            yield from _atoms(draft, node, counting, ordered)


def _signs_and_terms(draft: Draft, node: Node, counting: bool) -> Iterator[Slip]:
    if node.unsigned.kind in ("dots", "order", "infinity"):
        return
    role = draft.role(node)
    later = role == "binomial" or not draft.is_first(node)
    if node.kind == "signed":
        new = signed(_OPPOSITE[node.text], node.unsigned)
        yield Slip(1, node, _placed(new, node), partial(flip, draft, node))
    elif node.kind != "sum" and (role in ("sum", "") or (later and role in _SCRIPTED)):
        yield Slip(1.08, node, _placed(signed("-", node), node), partial(flip, draft, node))
    if role == "sum" and (counting or not node.unsigned.children):
        in_bound = draft.role(draft.parents[id(node)]) == "series"
        cost = 0.98 if in_bound else 1.04 if counting else 1.1
        yield Slip(cost, node, _placed(atom(0), node), partial(without, draft, node))
    if node.kind in ("group", "call") and role != "power" and not counting:
        for k in dict.fromkeys(["2", *_indices(draft)]):
            yield _written(draft, 1.25, node, raised_to(node, atom(k)), f"{draft.text(node)}^{k}")
    if node.kind == "power" and not node.children[1].children:
        yield _written(draft, 1.1, node, node.children[0], draft.text(node.children[0]))
    if counting and later and role in (*_SCRIPTED, "series") and node.letters:
        for shift, sign in product((1, 2), "+-"):
            new = sum_of(*node.terms, signed(sign, atom(shift)))
            yield _written(draft, 1.1 + shift / 10, node, new, f"{draft.text(node)}{sign}{shift}")


def _indices(draft: Draft) -> list[str]:
    return [x for member in draft.chain.nodes for x in indices_of(member, draft.chain.scope)]


def _atoms(draft: Draft, node: Node, counting: bool, letters: list[str]) -> Iterator[Slip]:
    role = draft.role(node)
    if is_digits(node) and len(node.text) < 30:
        alone = role not in ("sum", "signed", "product") and (counting or role == "call")
        near = _near(node.text, 0 if alone else 1)
        # A sum most often starts at 0.
        for rank, k in enumerate(["0", *near] if role == "series" else near):
            yield _written(draft, 1.05 + rank / 50, node, atom(k), k)
    elif node.kind == "differential":
        for x in (x for x in letters if x != node.text and len(x) == 1):
            yield _differential(draft, node, x)
    elif node.kind == "letter":
        for x in _kin(draft, node, counting, letters):
            cost = 1.03 if role in ("call", "subscript") and x in letters else 1.15
            yield _written(draft, cost, node, atom(x), x)
    if role == "product" and node.kind in ("number", "letter"):
        yield _written(draft, 1.2, node, atom(1), "")


def _near(digits: str, least: int) -> list[str]:
    n = int(digits)
    others = [n - 1, n + 1, n - 2, n + 2, 2 * n, n // 2, *range(n - n % 10, n - n % 10 + 10)]
    if 1 < len(digits) < 4:
        others += [int(f"{d}{digits[1:]}") for d in range(10)]
    return [str(k) for k in dict.fromkeys(others) if least <= k != n]


def _differential(draft: Draft, node: Node, letter: str) -> Slip:
    contour = node
    while contour.kind != "contour":
        contour = draft.parents[id(contour)]
    body = contour.children[0].swap(node, Node("differential", letter, (), node.span))
    new = Node("contour", letter, (body,), contour.span)
    text = draft.text(node)[::-1].replace(node.text, letter, 1)[::-1]
    return Slip(0.99, contour, new, partial(draft.replace, node, text))


def _kin(draft: Draft, node: Node, counting: bool, letters: list[str]) -> list[str]:
    """The letters that could stand in this one's place."""
    scope, role = draft.chain.scope, draft.role(node)
    heads = [key for key, meaning in scope.names.items() if key.slots or meaning.calls]
    if role in ("subscript", "call") and draft.is_first(node):
        slots = len(draft.parents[id(node)].children) - 1 if role == "subscript" else 0
        alike = dict.fromkeys(key.letter for key in heads if len(key.slots) == slots)
        return [letter for letter in alike if letter != node.text]
    lengths = [key.letter for key, meaning in scope.names.items() if isinstance(meaning, Length)]
    plain = [x for x in (*letters, *lengths) if x in scope.variables or Key(x) in scope.names]
    pool = [x for x in letters if x not in plain] if counting else dict.fromkeys(plain)
    taken = {node.text, *(key.letter for key in heads)}
    return [x for x in pool if x not in taken]


def dropped_factors(draft: Draft, everywhere: bool = True) -> Iterator[Slip]:
    """A small number or a factor from elsewhere in the chain is missing from a term."""
    pieces = dict.fromkeys(map(atom, "23456"))
    for part in (part for member in draft.chain.nodes for part in member.walk()):
        if part.kind in ("product", "fraction", "sum"):
            found = (child.unsigned for child in part.children)
            pieces |= {f: None for f in found if f.kind in ("letter", "group", "power", "number")}
    scope = draft.chain.scope
    indices = [part.children[0] for part in draft.parts if part.kind == "series"]
    indices += map(atom, _indices(draft))
    for index in dict.fromkeys(indices):
        pieces[index] = None
        bases = [*map(atom, [*sorted(scope.variables), "2"]), _MINUS_ONE]
        pieces |= {raised_to(base, index): None for base in bases}
        pieces |= {name_of(key, index): None for key in scope.names if key.slots == (None,)}
    spelt = [(piece, to_latex(piece)) for piece in pieces if piece.text not in ("1", PI_I)]
    for node, counting in _sites(draft.node, everywhere):
        role = draft.role(node)
        is_head = role in ("subscript", "call", "power", "extraction") and draft.is_first(node)
        is_term = node.kind not in ("sum", "signed", "dots", "order", "infinity")
        if not is_term or is_head or role == "product" or node.span[0] == node.span[1]:
            continue
        for piece, text in spelt:
            if not counting or piece.kind == "number" or piece in indices:
                yield _times(draft, node, piece, text)


def _times(draft: Draft, node: Node, piece: Node, text: str) -> Slip:
    old = draft.text(node)
    in_length = piece.kind == "power" and base_of(piece).text == draft.chain.scope.roles.lengths[0]
    if piece.kind == "number":
        written = join([text, "\\cdot" if old[:1].isdigit() else "", old])
    elif old == "1":
        written = text
    elif in_length and old[:1].isalpha():
        written = join([text, old])
    else:
        written = join([old, "\\cdot" if text[0].isdigit() and old[-1] not in "})" else "", text])
    cost = 1.3 + len(symbols(text)) / 10
    return _written(draft, cost, node, Node("product", "", (piece, node)), written)
