"""Read the size of a class, |Av_n(123)|, or a total over it, f_{12}(Av_n), as a term in n."""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import CLASS_FONTS, INDEX_LETTERS
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import base_of, is_bracket, is_pattern, letter_of

_PLACE = Node("letter", "\\cdot")
# The formula of a name with a place for each index, and these indices.
Count = tuple[str, tuple[Node, ...]]


def class_counts(said: Sequence[Said]) -> frozenset[str]:
    """The counts that are somewhere taken at an index, of classes that are given no number."""
    numbers = {
        letter_of(statement.nodes[0])
        for _, statement in said
        if is_equation(statement) and statement.nodes[1].find("fraction", "series", "matrix")
    }
    numbers = {letter for letter in numbers if letter.startswith(CLASS_FONTS)}
    found = set[str]()
    nodes = (node for _, statement in said for node in statement.nodes)
    for part in (part for node in nodes for part in node.find_all("absolute", "product")):
        for k in range(len(part.factors)):
            for size in (1, 2, 3):
                name, indices = _count(part.factors[k : k + size]) or ("", ())
                is_general = any(index.letters & INDEX_LETTERS for index in indices)
                if is_general and not any(letter in name for letter in numbers):
                    found.add(name)
    return frozenset(found)


def with_class_counts(node: Node, names: frozenset[str]) -> Node:
    if not node.find("absolute", "product"):
        return node
    factors, kept = list(node.factors), list[Node]()
    while factors:
        for size in (3, 2, 1):
            run = factors[:size]
            if (count := _count(run)) and count[0] in names:
                span, comma = (run[0].span[0], run[-1].span[1]), "," * bool(count[1][1:])
                letter = Node("letter", count[0], (), span)
                kept.append(Node("subscript", comma, (letter, *count[1]), span))
                break
        else:
            size = 1
            if node.kind != "product":
                return node.mapped(lambda child: with_class_counts(child, names))
            kept.append(with_class_counts(factors[0], names))
        del factors[:size]
    return node.with_children(tuple(kept)) if kept[1:] else kept[0]


def _count(factors: Sequence[Node]) -> Count | None:
    first, *rest = factors
    if first.kind == "absolute" and not rest:
        form, inside = "|{}|", first.children[0].factors
    elif first.text == "\\#" and rest:
        is_called = is_bracket(rest[0]) and len(rest) == len(rest[0].children) == 1
        form, inside = "|{}|", rest[0].children[0].factors if is_called else tuple(rest)
    elif len(rest) != 1 or not is_bracket(rest[0]):
        return None
    elif _is_statistic(first) and len(rest[0].children) == 1:
        form, inside = "({})", rest[0].children[0].factors
    else:
        # A small letter, as in s_n(132), is the count itself.
        is_small = first.kind == "subscript" and letter_of(first) in ascii_lowercase
        return _class(factors) if is_small else None
    if (found := _class(inside)) is None:
        return None
    lead = _spelt(first) if form == "({})" else ""
    return lead + form.format(found[0]), found[1]


def _is_statistic(name: Node) -> bool:
    """A word such as inv, or a letter with a pattern below it."""
    if name.kind in ("subscript", "indexed"):
        base, *below = name.children
        return base.kind in ("letter", "words") and all(is_pattern(x, 2) for x in below)
    return name.kind == "words"


def _class(factors: Sequence[Node]) -> Count | None:
    """Av_n(123), S_n(132, 4321), or a calligraphic letter with indices."""
    scripted, *patterns = factors
    name = base_of(scripted)
    is_marked = name is scripted or scripted.children[1].kind == "symbol"
    if name.kind not in ("subscript", "indexed") or not is_marked or patterns[1:]:
        return None
    if not all(is_bracket(x) and all(is_pattern(p, 3) for p in x.children) for x in patterns):
        return None
    head, *indices = name.children
    is_class = head.kind == "words" or head.text.startswith(CLASS_FONTS)
    if not (is_class or (patterns and head.kind == "letter")) or name.find("sequence", "relation"):
        return None
    blank = scripted.swap(name, name.with_children((head, *(_PLACE for _ in indices))))
    return "".join(map(_spelt, (blank, *patterns))), tuple(indices)


def _spelt(node: Node) -> str:
    """An upright f is the same name as f."""
    return re.sub(r"\\text\{(\w)\}", r"\1", to_latex(node))
