"""What the words round a formula add to it: a range, or a restriction that we cannot read."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.document import Block
from kernelproof.latex.statements import MODULO, Statement, of_kind, parse_formula
from kernelproof.latex.tree import Kind
from kernelproof.lexicon import hypotheses, ranges
from kernelproof.lexicon.letters import SERIES_LETTERS

Said = tuple[Block, Statement]


# How many formulas of the text we look at, on either side.
_REACH = 6
_RANGES = {"<", ">", "\\le", "\\ge", "\\in", "\\mid", "\\nmid"}
_IN_NO_RANGE: tuple[Kind, ...] = ("subscript", "root", "series", "binomial", "unreadable")
_NOT_RATIONAL: tuple[Kind, ...] = (
    "root",
    "function",
    "infinity",
    "absolute",
    "integral",
    "subscript",
)
_LOWER_BOUND = re.compile(r"\$\s*[a-z]\s*(?:\\geq?|>)\s*\d\s*\$")
_TAGGED = re.compile(r"\\(?:tag\*?\s*\{|eqno)[^}]*(?:[<>]|\\[lg]eq?(?![a-z]))")


def with_their_sentences(said: Sequence[Said]) -> Iterator[Said]:
    inline: dict[int, list[Said]] = {}
    starts: dict[Block, list[int]] = {}
    for block, statement in said:
        starts.setdefault(block, []).append(statement.span[0])
        if block.kind == "inline":
            inline.setdefault(block.position, []).append((block, statement))
    alternatives = {
        block: found for block, statement in said if (found := _alternatives(block, inline))
    }
    taken = {beside for found in alternatives.values() for beside, _ in found}
    inline = {at: [pair for pair in own if pair[0] not in taken] for at, own in inline.items()}
    for block, statement in said:
        if block in alternatives and statement.relations == ("=",):
            for _, condition in alternatives[block]:
                yield block, replace(statement, conditions=(*statement.conditions, condition))
            continue
        if block in taken:
            statement = replace(statement, members=statement.members[:1], relations=())
        if statement.relations and not (block.kind == "inline" and is_range(statement)):
            statement = _with_its_sentence(block, statement, inline, starts[block])
        yield block, statement


def _alternatives(block: Block, inline: Mapping[int, list[Said]]) -> list[Said]:
    """The two conditions of "$a=0$ if $k<0$ or $k>n$", each of which is enough."""
    found = [said for k in (1, 2) for said in inline.get(block.position + k, ())]
    if block.kind != "inline" or len(found) != 2 or not ranges.EITHER_CASE.match(block.after):
        return []
    plain = (s.relations and not any(n.find(*_IN_NO_RANGE) for n in s.nodes) for _, s in found)
    return found if all(plain) else []


def rest_of_sentence(block: Block) -> str:
    """The words after a formula, unless a capital shows that they start a new sentence."""
    words = block.after.partition("$$")[0]
    return "" if block.kind == "display" and words.lstrip(" .")[:1].isupper() else words


def is_range(statement: Statement) -> bool:
    """n ≥ 3 and n = 3, 4, ... are. An inequality between two formulas is none."""
    listed = statement.relations == ("=",) and statement.nodes[0].kind == "letter"
    if listed and statement.nodes[1].kind == "sequence":
        return True
    plain = not any(n.find(*_IN_NO_RANGE) for n in statement.nodes)
    return plain and bool(statement.relations) and set(statement.relations) <= _RANGES


def _with_its_sentence(
    block: Block, statement: Statement, inline: Mapping[int, list[Said]], starts: list[int]
) -> Statement:
    neighbours = list(_neighbours(block, statement.letters, inline))
    stated = (beside for beside, other, _ in neighbours if is_range(other))
    trailing = {beside for beside in stated if ranges.TRAILS_A_DEFINITION.search(beside.before)}
    if own := {b for b in trailing if b.position == block.position + 1 and block.kind == "inline"}:
        # In "A for n ≥ 2, and B for n ≥ 3", each has its own.
        neighbours = [found for found in neighbours if found[0] not in trailing - own]
    if _is_beyond_us(statement, neighbours):
        return replace(statement, caveat=Caveat(CaveatKind.UNREAD_RANGE))
    found: list[Statement] = []
    caveat = statement.caveat or (Caveat(CaveatKind.TAG) if _TAGGED.search(block.text) else None)
    for beside, other, is_own in neighbours:
        words, first = _words_at(beside), other.nodes[0]
        restricts = hypotheses.RESTRICTS_IN_SENTENCE.search(words)
        doubtful = bool(restricts) and not other.letters & SERIES_LETTERS
        is_letter = is_own and first.kind == "letter" and not other.relations
        if is_own and (kind := _kind_of_number(beside, other)):
            found += [kind, other] if other.relations else [kind]
            doubtful = False
        elif is_own and is_range(other) and _is_led_in(beside, block):
            found.append(other)
        elif is_letter and ranges.ALL_INTEGERS.search(words):
            # Some mean the natural numbers by it, so a failure below 0 accuses no one.
            found += parse_formula(f"{first.text}\\in\\mathbb{{Z}}")
            caveat = caveat or Caveat(CaveatKind.WORDS, "for all")
        elif is_letter and (first.text in tuple("ijklmnN") or ranges.INTEGER.search(words)):
            for least, pattern in enumerate((ranges.NON_NEGATIVE, ranges.POSITIVE)):
                if pattern.search(words):
                    found += parse_formula(f"{first.text}\\ge{least}")
        elif is_own and other.relations:
            # As in "if $n=2m$" and "since $n\ge3$".
            names_a_case = first.text in tuple("ijklmn") and bool(ranges.IN_THE_CASE.search(words))
            doubtful |= is_range(other) or (first.kind == "letter" and names_a_case)
        if doubtful:
            caveat = caveat or Caveat(CaveatKind.WORDS_AT_FORMULA, beside.text.strip("$"))
    if not found and caveat == statement.caveat:
        return statement
    end = min((start for start in starts if start > statement.span[0]), default=None)
    return replace(statement, conditions=_merged(statement, found, end), caveat=caveat)


def _kind_of_number(block: Block, statement: Statement) -> Statement | None:
    """As in "for a prime $p\\ge5$," and "if $n$ is odd, then"."""
    letter, words = statement.nodes[0], " ".join(_words_at(block).split())
    if letter.kind != "letter" or (statement.relations and not is_range(statement)):
        return None
    found = ranges.KIND_OF_NUMBER.search(words)
    if found is None or not ranges.ENDS_A_PHRASE.match(words, found.end()):
        return None
    if found["before"] and not ranges.OPENS_A_PHRASE.match(found[0]):
        return None
    return of_kind(letter, found["before"] or found["after"])


def _is_led_in(beside: Block, block: Block) -> bool:
    """By a word such as "for", or in any language by standing a few words from the formula."""
    if beside.position > block.position:
        between, found, _ = block.after.partition(beside.text)
    else:
        _, found, between = block.before.rpartition(beside.text)
        found = found if _LOWER_BOUND.fullmatch(found) else ""
    close = found and abs(beside.position - block.position) == 1 and len(between.split()) <= 3
    return bool(close or ranges.LEADS_TO_RANGE.search(beside.before))


def _words_at(block: Block) -> str:
    """With § in place of the formula."""
    return f"{block.before[-60:]} § {block.after[:40].strip()}".replace("~", " ")


def _is_beyond_us(statement: Statement, neighbours: list[tuple[Block, Statement, bool]]) -> bool:
    """Whether the words may state more cases than the ranges that we would read."""
    # An identity of rational functions holds for all numbers, if it holds near 0.
    exponents = (p.children[1] for node in statement.nodes for p in node.find_all("power"))
    is_rational = not any(node.find(*_NOT_RATIONAL) for node in statement.nodes) and not any(
        x.find("fraction") or x.letters & SERIES_LETTERS for x in exponents
    )
    cases = [s.letters for b, s, _ in neighbours if s.relations and ranges.FOR_ALL.search(b.before)]
    return len(set(cases)) < len(cases) or any(
        ranges.UNDOES_RANGE.search(beside.before)
        if is_range(other)
        else not other.relations
        and not (is_rational and other.letters <= SERIES_LETTERS)
        and ranges.BEYOND_NATURAL_NUMBERS.search(_words_at(beside))
        for beside, other, _ in neighbours
    )


def _merged(statement: Statement, found: list[Statement], end: int | None) -> tuple[Statement, ...]:
    """A range in the row itself comes first, then one in the text, then one from a later row."""
    own = [c for c in statement.conditions if end is None or c.span[0] < end]
    bounds = [c for c in own if c.relations != MODULO]
    found = [c for c in found if not any(c.letters <= mine.letters for mine in bounds)]
    later = (c for c in statement.conditions if c not in own)
    return *own, *(c for c in later if not any(c.letters <= f.letters for f in found)), *found


def _neighbours(
    block: Block, letters: frozenset[str], inline: Mapping[int, list[Said]]
) -> Iterator[tuple[Block, Statement, bool]]:
    """The formulas of its sentence that share a letter with it, and whether they speak of it.

    A sentence just before that starts with "Let" counts too.
    """
    for step in (-1, 1):
        is_own, crossed, passed = True, False, Counter[str]()
        # The k > n of "b_{n,0} = 1, and b_{n,k} = 0 for k > n" is not for the first formula.
        theirs = set[str]()
        for position in range(block.position + step, block.position + step * (_REACH + 1), step):
            crossed = crossed or position not in inline
            passed.update({beside.text for beside, _ in inline.get(position, ())})
            for beside, other in inline.get(position, ()):
                simple = is_range(other) or not other.nodes[0].children
                shared = other.letters & letters and not other.letters & theirs
                if simple and shared and beside.section is block.section:
                    # Beyond another display, only the start of the same sentence counts.
                    words = block.before if step < 0 else rest_of_sentence(block)
                    # The next sentence may have the same range again.
                    within = words.count(beside.text) >= passed[beside.text]
                    reaches = not crossed or (step < 0 and within)
                    if reaches and (own := _speaks_of(beside, block, within)) is not None:
                        yield beside, other, own and is_own
                # A range beyond another formula may be that one's, unless it just gives values.
                if other.relations and other.nodes[-1].letters and not is_range(other):
                    is_own = False
                elif step > 0 and not simple and other.relations:
                    theirs |= other.letters - letters


def _speaks_of(beside: Block, block: Block, in_sentence: bool) -> bool | None:
    """None if it stands in another sentence, and False if it may belong to another formula."""
    if beside.position > block.position:
        words = rest_of_sentence(block).partition("$")[0]
        return not ranges.NEW_CLAUSE.search(words) if in_sentence else None
    if in_sentence:
        return not _trails_a_formula(beside)
    near = beside.theorem is block.theorem and (block.theorem or len(block.before) < 40)
    sets_the_scene = ranges.SETS_THE_SCENE.search(beside.before) and "$$" not in beside.before
    if near and sets_the_scene and not ranges.TRAILS_A_DEFINITION.search(beside.before):
        return True
    return None


def _trails_a_formula(block: Block) -> bool:
    """As the n ≥ 3 of "$a_n=0$ for $n\\ge3$, and ..." does."""
    formulas = re.findall(r"\$\$…\$\$|\$[^$]*\$", block.before)
    is_claim = bool(formulas) and ("=" in formulas[-1] or formulas[-1].startswith("$$"))
    trails = is_claim and ranges.TRAILS_A_FORMULA.search(block.before)
    return bool(trails and ranges.NEW_CLAUSE.search(block.after[:12]))
