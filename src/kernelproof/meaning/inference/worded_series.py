"""A series that words tie to a sequence, as in "let J be the generating function of j_n"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from re import Match

from kernelproof.latex.document import Block
from kernelproof.latex.statements import Member, Statement, parse_formula
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import LENGTHS
from kernelproof.lexicon.naming import ENDS_A_CLAUSE, EXPONENTIAL, GENERATING_FUNCTION
from kernelproof.meaning.inference.forms import term_of
from kernelproof.meaning.scope import pattern_of
from kernelproof.meaning.sentences import Said

# How many formulas are asked for the variable, where the words give none.
_REACH = 12


def with_worded_series(said: Sequence[Said]) -> Iterator[Said]:
    """The name of the series becomes the sum that the words stand for."""
    for at, (block, statement) in enumerate(said):
        if block.kind == "inline" and not statement.relations and said[at + 1 : at + 2]:
            other, sequence = said[at + 1]
            between, found, _ = block.after.partition(other.text)
            words = GENERATING_FUNCTION.fullmatch(between) if found else None
            if words and not sequence.relations and _is_clear(words, block, other):
                later = [s for _, s in said[at + 2 : at + 2 + _REACH]]
                total = _sum(statement.nodes[0], sequence.nodes[0], later, bool(words["egf"]))
                if total is not None:
                    members = (statement.members[0], Member(total, sequence.span))
                    statement = replace(statement, members=members, relations=("=",))
        yield block, statement


def _is_clear(words: Match[str], series: Block, sequence: Block) -> bool:
    """Later words may add a weight, and a paper may mean all its series as exponential ones."""
    if not ENDS_A_CLAUSE.match(sequence.after):
        return False
    text = "".join(series.prose[0].pieces) if series.prose else ""
    return bool(words["egf"] or words["ogf"]) or not EXPONENTIAL.search(text)


def _sum(name: Node, sequence: Node, later: list[Statement], is_exponential: bool) -> Node | None:
    whole = sequence.children[0] if sequence.kind == "indexed" else sequence
    term = term_of(whole.children[0] if whole.kind == "group" and not whole.children[1:] else whole)
    pattern = pattern_of(name)
    if term is None or not term.counter or term.shift or pattern is None or pattern.indices:
        return None
    if sequence.kind == "indexed" and sequence.children[1].children[-1:] != (Node("number", "0"),):
        return None
    used = [
        x for x in LENGTHS if any(x in s.letters and pattern.key.letter in s.letters for s in later)
    ]
    if len(variables := pattern.arguments or used) != 1:
        return None
    n, power = term.counter, f"{variables[0]}^{{{term.counter}}}"
    weight = f"\\frac{{{power}}}{{{n}!}}" if is_exponential else power
    (found,) = parse_formula(f"\\sum_{{{n}\\ge0}}{term.letter}_{{{n}}} {weight}")
    return _placed(found.nodes[0], sequence)


def _placed(node: Node, at: Node) -> Node:
    return Node(node.kind, node.text, tuple(_placed(child, at) for child in node.children), at.span)
