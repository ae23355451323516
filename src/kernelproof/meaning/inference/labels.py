"""Names with a label that is no index, such as F^{≤k}, A^{even} or G_∞, and names like GF."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS, SERIES_LETTERS, TRANSPOSED, WHOLE_NUMBERS
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import is_bracket, is_pattern, letter_of

_PLACE = Node("letter", "\\cdot")
_VARIABLES = INDEX_LETTERS | SERIES_LETTERS
# The formula of a label with a place for each index, and these indices.
Label = tuple[str, tuple[Node, ...]]


def _left_sides(said: Sequence[Said]) -> list[tuple[tuple[Node, ...], bool]]:
    """The factors of each left side but for a last bracket of letters, and whether it has one."""
    found = []
    for _, statement in said:
        *head, last = factors = statement.nodes[0].factors
        is_called = bool(head) and is_bracket(last) and not last.find("sum", "product", "number")
        if is_equation(statement) and (not head or not statement.nodes[0].text):
            found.append((tuple(head) if is_called else factors, is_called))
    return found


def labelled_names(said: Sequence[Said]) -> frozenset[str]:
    """Those that are a whole left side somewhere. Only a function may look like a power."""
    found = set[str]()
    for (node, *rest), is_called in _left_sides(said):
        may_be_power = node.kind == "power" and _is_word(node.children[1])
        if not rest and (name := _named(node)) and (is_called or not may_be_power):
            found.add(letter_of(name))
    return frozenset(found)


def with_labels(node: Node, names: frozenset[str]) -> Node:
    name = _named(node)
    node = name if name and letter_of(name) in names else node
    return node.mapped(lambda child: with_labels(child, names))


def _named(node: Node) -> Node | None:
    """The name as a letter that has its labels in it, with the indices as subscripts."""
    if node.kind == "accented" and node.text == "\\underline":
        is_plain = node.children[0].kind == "letter" and node.children[0].text.isupper()
        return Node("letter", to_latex(node), (), node.span) if is_plain else None
    is_raised = node.kind in ("power", "decorated")
    base = node.children[0] if is_raised else node
    if base.kind not in ("letter", "subscript") or letter_of(base) in _VARIABLES:
        return None
    above = _label(node.children[1], is_above=True) if is_raised else None
    below = _label(base.children[1], is_above=False) if len(base.children) == 2 else None
    if not (above if is_raised else below) or (above and "^" in letter_of(base)):
        return None
    text, indices = letter_of(base), () if below else base.children[1:]
    for mark, label in (("_", below), ("^", above)):
        if label:
            text, indices = f"{text}{mark}{{{label[0]}}}", (*indices, *label[1])
    letter = Node("letter", text, (), node.span)
    comma = "," * bool(indices[1:])
    return Node("subscript", comma, (letter, *indices), node.span) if indices else letter


def _label(script: Node, is_above: bool) -> Label | None:
    kind, parts = script.kind, script.children
    if kind == "relation" and len(parts) == 2:
        return join([to_latex(parts[0]), _PLACE.text]), parts[1:]
    if kind in ("angled", "bracket") or (kind, script.text, len(parts)) == ("group", "[", 1):
        # f^{[-1]} is an inverse.
        is_index = parts[0].kind != "signed" and not script.find("fraction", "sequence")
        return (to_latex(script.with_children((_PLACE,))), parts) if is_index else None
    is_list = kind == "group" and (len(parts) > 1 or script.text == "\\{") and not script.letters
    is_mark = kind in ("words", "symbol", "infinity") and script.text not in ("\\pm", "\\mp")
    is_fixed = is_list or is_mark or (is_above and _is_word(script))
    text = to_latex(script)
    return (text, ()) if is_fixed and text not in TRANSPOSED and _PLACE.text not in text else None


def _is_word(script: Node) -> bool:
    """A pattern such as 132, or capitals such as UD."""
    capitals = (x.text.isupper() and x.text not in WHOLE_NUMBERS for x in script.factors)
    return is_pattern(script, 3) or all(capitals)


def long_names(said: Sequence[Said]) -> frozenset[str]:
    """The GF of GF(z) or of GF_n on a left side, if its G stands nowhere by itself."""
    sides = (head for head, is_called in _left_sides(said) if is_called or head[-1].children)
    words = {word for head in sides if len(word := _word_at(head, 0)) == len(head) > 1}
    if not words:
        return frozenset()
    nodes = [node for _, statement in said for node in statement.nodes]
    alone = Counter(part.text for node in nodes for part in node.find_all("letter"))
    alone.subtract(letter_of(part) for node in nodes for part in node.find_all("subscript"))
    for product in (part for node in nodes for part in node.find_all("product")):
        for at in range(len(product.children)):
            if (word := _word_at(product.children, at)) in words:
                run = product.children[at : at + len(word)]
                alone.subtract(factor.text for factor in run if factor.kind == "letter")
    return frozenset(word for word in words if alone[word[0]] <= 0)


def _word_at(factors: Sequence[Node], at: int) -> str:
    """The letters that are typed together from here on. The last may have a subscript."""
    run = [factors[at]]
    for before, after in pairwise(factors[at : at + 6]):
        if before.kind != "letter" or after.kind not in ("letter", "subscript"):
            break
        if before.span[1] < after.span[0]:
            break
        run.append(after)
    word = "".join(map(letter_of, run)) if run[0].kind == "letter" else ""
    is_word = len(word) == len(run) and word.isalpha() and word[0] not in _VARIABLES
    return word if is_word and not any(word[0] in x.letters for x in run[-1].children[1:]) else ""


def with_long_names(node: Node, words: frozenset[str]) -> Node:
    if not node.find("product"):
        return node
    node = node.mapped(lambda child: with_long_names(child, words))
    if node.kind != "product" or node.text:
        return node
    kept, at = list[Node](), 0
    while at < len(node.children):
        word = _word_at(node.children, at)
        run = node.children[at : at + (len(word) if word in words else 1)]
        last, span = run[-1], (run[0].span[0], run[-1].span[1])
        if run[1:]:
            letter = Node("letter", f"\\operatorname{{{word}}}", (), span)
            indices = last.children[1:]
            last = Node("subscript", last.text, (letter, *indices), span) if indices else letter
        kept.append(last)
        at += len(run)
    return node.with_children(tuple(kept)) if kept[1:] else kept[0]
