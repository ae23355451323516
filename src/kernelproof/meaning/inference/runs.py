"""Gather a paper's recursions into sets, each with its ranges and its starting values."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.displays import ALL_OTHER_INDICES
from kernelproof.lexicon.letters import LENGTHS
from kernelproof.meaning.inference.forms import (
    SequenceTerm,
    constant_of,
    families_in,
    is_equation,
    members_in,
    term_of,
    without_arguments,
)
from kernelproof.meaning.inference.level_forms import (
    HEIGHTS,
    ceiling_in,
    extra_states,
    has_length,
    level_of,
    parity_in,
    residue_in,
    rows_of,
    without_stride,
)
from kernelproof.meaning.sentences import Said, rest_of_sentence
from kernelproof.meaning.syntax import atom, letter_of

# How many formulas may lie between two recursions of one set.
MAX_GAP = 4
_REVERSED = {"\\le": "\\ge", "<": ">", "\\ge": "\\le", ">": "<"}


@dataclass(frozen=True)
class Rule:
    """An equation for `term`, as link `link` of statement `at`.

    `first` and `last` bound the index. `everywhere` is set if it is said to be any integer.
    """

    at: int
    link: int
    line: int
    term: SequenceTerm
    left: Node
    right: Node
    arguments: tuple[str, ...] = ()
    first: int | None = None
    last: int | None = None
    everywhere: bool = False
    # The one index that it leaves out, as in i ≠ 0.
    excluded: int | None = None
    # It holds only where the index leaves this residue.
    modulus: int = 1
    residue: int = 0
    # The index goes up to this letter plus `top`. If the index is the letter, it is for one level.
    height: str | None = None
    top: int = 0

    @property
    def is_at_top(self) -> bool:
        return self.height is not None and self.height == self.term.counter

    @property
    def uses(self) -> set[str]:
        return families_in(self.right)

    @property
    def only_index(self) -> int | None:
        """The value of its index, if it holds for just one."""
        return self.first if self.first == self.last else None

    @property
    def vanishes(self) -> bool:
        """Whether it says that the terms are 0 from some index on."""
        return self.right == atom(0) and self.first is not None and self.last is None

    @property
    def is_ceiling(self) -> bool:
        """Whether it says that one level above the first is empty."""
        return not self.term.counter and self.term.shift > 1 and self.right == atom(0)

    @property
    def families(self) -> set[str]:
        return families_in(self.left, self.right)


@dataclass
class Run:
    """`rules` have an index. `starts` are for single terms, and may lie outside the run."""

    rules: list[Rule] = field(default_factory=list)
    starts: list[Rule] = field(default_factory=list)
    # The further starting values of the section, for where these do not suffice.
    spare: list[Rule] = field(default_factory=list)

    @property
    def letters(self) -> frozenset[str]:
        return frozenset(rule.term.letter for rule in self.rules)

    @property
    def layers(self) -> frozenset[str]:
        """Its letters, and the states such as f_β that it has beside their levels."""
        return self.letters.union(rule.term.letter for rule in (*self.starts, *self.spare))

    @property
    def height(self) -> str | None:
        return next((rule.height for rule in self.rules if rule.height), None)

    @property
    def is_for_levels(self) -> bool:
        """Whether it has a shape that only the levels of paths are read in."""
        return bool(
            self.height or self.layers > self.letters or any(r.modulus > 1 for r in self.rules)
        )

    @property
    def begin(self) -> int:
        return min(rule.at for rule in (*self.rules, *self.starts))


def find_runs(said: Sequence[Said]) -> list[Run]:
    extras = extra_states(said)
    found = [rule for at in range(len(said)) for rule in level_rules_in(said, at, extras)]
    runs: list[Run] = []
    for rule in (rule for rule in found if rule.term.counter):
        if runs and (top := _as_top(runs[-1], rule, found, said)):
            runs[-1].rules.append(top)
            continue
        if runs and (tops := _as_tops(runs[-1], rule, said)):
            runs[-1].rules = [*tops, rule]
            continue
        if not runs or not _continues(runs[-1], rule, said):
            runs.append(Run())
        runs[-1].rules.append(rule)
    runs = [run for run in runs if _is_recursive(run) and not all(r.is_at_top for r in run.rules)]
    singles = [rule for rule in found if not rule.term.counter]
    places = [rule.at for rule in singles]
    for run, before, after in zip(runs, _rivals(runs), _rivals(runs[::-1])[::-1], strict=True):
        low = max((other.rules[-1].at for other in before), default=-1)
        high = min((other.rules[0].at for other in after), default=len(said))
        between = singles[bisect_right(places, low) : bisect_left(places, high)]
        own = [rule for rule in between if _letter(rule) in run.letters]
        _take_starts(run, own, [*before, *after], said)
    return runs


def _rivals(runs: list[Run]) -> list[list[Run]]:
    """For each run, the last one before it with each of its letters."""
    found, last = list[list[Run]](), dict[str, Run]()
    for run in runs:
        found.append([last[letter] for letter in run.letters if letter in last])
        last |= dict.fromkeys(run.letters, run)
    return found


def _letter(rule: Rule) -> str:
    """The f of f_0, and of f_β."""
    return rule.term.letter.partition("_")[0]


def _as_top(run: Run, rule: Rule, found: list[Rule], said: Sequence[Said]) -> Rule | None:
    """f_h = z·f_{h-1} or f_{h+1} = 0, right after the rules for the levels below."""
    last, block = said[run.rules[-1].at][0], said[rule.at][0]
    if block.section is not last.section or block.position - last.position > MAX_GAP:
        return None
    if _has_other_equation(said, range(run.rules[-1].at, rule.at), {other.at for other in found}):
        return None
    return _at_top(run, rule)


def _as_tops(run: Run, rule: Rule, said: Sequence[Said]) -> list[Rule]:
    """The rules so far as those at the ceiling, where the rule for lower levels comes second."""
    is_next = said[rule.at][0].position - said[run.rules[-1].at][0].position <= 2
    if not is_next or not rule.height or rule.is_at_top:
        return []
    tops = list(filter(None, (_at_top(Run([rule]), other) for other in run.rules)))
    return tops if len(tops) == len(run.rules) else []


def _at_top(run: Run, rule: Rule) -> Rule | None:
    """The rule as one for a level at the ceiling, if its index can be the height of the run."""
    counters = {other.term.counter for other in run.rules if not other.is_at_top}
    heights = (run.height,) if run.height else HEIGHTS
    if (
        rule.term.counter not in set(heights) - counters
        or rule.modulus > 1
        or rule.last is not None
    ):
        return None
    wanted = {letter for other in run.rules for letter in other.families}
    is_weighted = any(not other.right.letters.isdisjoint(LENGTHS) for other in run.rules)
    if rule.term.letter not in wanted or not is_weighted:
        return None
    return replace(rule, height=rule.term.counter, top=0, first=None)


def with_ceiling(run: Run, said: Sequence[Said], at: int) -> Run | None:
    """The run under the ceiling that a later display sets, as f_{h+1} = 0 does."""
    own = (k for k in range(at, min(at + MAX_GAP, len(said))) if said[k][0] is said[at][0])
    rules = (rule for k in own for rule in level_rules_in(said, k, {}))
    tops = [top for rule in rules if (top := _at_top(run, rule))]
    is_new = tops and tops[0].at == at and not run.height
    return replace(run, rules=[*run.rules, *tops]) if is_new else None


def _distance(run: Run, rule: Rule, said: Sequence[Said]) -> int:
    return min(abs(said[rule.at][0].position - said[r.at][0].position) for r in run.rules)


def _take_starts(run: Run, singles: list[Rule], rivals: list[Run], said: Sequence[Said]) -> None:
    first = run.rules[0].at
    members = {rule.at for rule in (*run.rules, *singles)}
    for rule in sorted(singles, key=lambda rule: _distance(run, rule, said)):
        if said[rule.at][0].section is not said[first][0].section:
            continue
        distance = _distance(run, rule, said)
        # A value before the rules is theirs if no other equation stands in between.
        apart = _has_other_equation(said, range(rule.at, first), members)
        if rule.at < first and apart and any(other.rules[0].at < first for other in rivals):
            continue
        if rule.is_ceiling and _comes_after_results(rule, run, singles, said):
            continue
        later = [other for other in rivals if other.rules[0].at > first]
        theirs = distance and any(_leads_to(rule, other, members, said) for other in later)
        new = not theirs and all(rule.term != start.term for start in run.starts)
        (run.starts if new and not apart and distance <= MAX_GAP else run.spare).append(rule)


def _comes_after_results(rule: Rule, run: Run, singles: list[Rule], said: Sequence[Said]) -> bool:
    """A ceiling that comes later than a result must not change what that result is about."""
    last = run.rules[-1].at
    starts = {other.at for other in singles if other.uses or not other.right.letters}
    between = (k for k in range(last + 1, rule.at) if said[k][0] is not said[last][0])
    return _has_other_equation(said, between, starts)


def _leads_to(rule: Rule, run: Run, members: set[int], said: Sequence[Said]) -> bool:
    between = range(rule.at, run.rules[0].at)
    return _distance(run, rule, said) <= 2 and not _has_other_equation(said, between, members)


def _has_other_equation(said: Sequence[Said], places: Iterable[int], own: set[int]) -> bool:
    return any(is_equation(said[k][1]) and k not in own for k in places)


def _continues(run: Run, rule: Rule, said: Sequence[Said]) -> bool:
    last, block = said[run.rules[-1].at][0], said[rule.at][0]
    if block.section is not last.section or block.position - last.position > MAX_GAP:
        return False
    if rule.term.letter in run.letters:
        own = [r for r in run.rules if r.term.letter == rule.term.letter]
        return rule.vanishes or all(_may_be_apart(r, rule) for r in own)
    wanted = {letter for r in run.rules for letter in r.families}
    return rule.term.letter in wanted or (block is last and bool(rule.families & run.letters))


def _may_be_apart(a: Rule, b: Rule) -> bool:
    """Whether two rules for one letter may be for different levels."""
    levels = [(rule.residue + rule.term.shift) % a.modulus for rule in (a, b)]
    alternate = a.modulus == b.modulus and levels[0] != levels[1]
    return alternate or a.last is not None or b.last is not None


def _is_recursive(run: Run) -> bool:
    """Whether some family comes back to itself, so that these are no mere abbreviations."""
    uses = {letter: set[str]() for letter in run.letters}
    for rule in run.rules:
        others = (name for name in members_in(rule.left, rule.right) if term_of(name) != rule.term)
        uses[rule.term.letter].update(map(letter_of, others))
    for _ in uses:
        for used in uses.values():
            used.update(*(uses.get(letter, ()) for letter in list(used)))
    return any(letter in used for letter, used in uses.items())


def _may_restrict(caveat: Caveat | None) -> bool:
    """A rule "for all other" indices holds wherever no other rule does."""
    if caveat is None:
        return False
    return caveat.kind is not CaveatKind.WORDS or not ALL_OTHER_INDICES.fullmatch(caveat.quoted)


def rules_in(said: Sequence[Said], at: int) -> Iterator[Rule]:
    block, statement = said[at]
    if not is_equation(statement) or _may_restrict(statement.caveat):
        return
    if not (families := frozenset(families_in(*statement.nodes))):
        return
    seen: list[tuple[str, ...]] = []
    nodes = [without_arguments(node, families, seen) for node in statement.nodes]
    line, arguments = block.source.line_at(statement.span[0]), seen[0] if seen else ()
    for link, node in enumerate(nodes[:-1]):
        if (term := term_of(node)) is None or term.counter:
            break
        value = next((n for n in nodes[link + 1 :] if term_of(n) is None), nodes[-1])
        if not value.find("dots", "order"):
            yield Rule(at, link, line, term, node, value, arguments)
    if (top := _top_term(nodes[0])) is None:
        return
    conditions = statement.conditions or conditions_after(said, at, top.counter or "")
    if (bounds := _bounds(conditions, top.counter or "")) is not None:
        rule = Rule(at, 0, line, top, nodes[0], nodes[1], arguments, *bounds)
        if rule.uses or nodes[0].kind == "sum" or rule.vanishes or statement.branch:
            yield rule


def level_rules_in(said: Sequence[Said], at: int, extras: Mapping[Node, Node]) -> list[Rule]:
    """As `rules_in`, and also in the shapes that we read only for the levels of paths."""
    block, statement = said[at]
    if not is_equation(statement) or not any(node.find("subscript") for node in statement.nodes):
        return []
    if any(name in extras for name in members_in(*statement.nodes)):
        statement = statement.mapped(lambda node: node.replaced(extras))
    parity = parity_in(statement.caveat)
    if parity is not None and has_length(statement):
        statement = replace(statement, caveat=None)
    rows, found = rows_of(statement) if has_length(statement) else [statement], []
    for row in rows:
        if (rule := _level_rule(row, said, at, parity)) is not None:
            found.append(rule)
        elif row is said[at][1]:
            found += rules_in(said, at)
        else:
            plain = rules_in([*said[:at], (block, row), *said[at + 1 : at + 9]], at)
            found += (rule for rule in plain if parity is None or not rule.term.counter)
    return found


def _level_rule(
    statement: Statement, said: Sequence[Said], at: int, parity: int | None
) -> Rule | None:
    """A rule for some residues, up to a height, or at the height. None for a plain one."""
    if _may_restrict(statement.caveat):
        return None
    families, seen = frozenset(families_in(*statement.nodes)), list[tuple[str, ...]]()
    sides = [without_arguments(node, families, seen) for node in statement.nodes]
    is_top = term_of(sides[0]) is None and _is_at_a_ceiling(sides[0], said, at)
    is_high = is_top or not sides[0].letters.isdisjoint(HEIGHTS)
    is_zero = sides[-1] == atom(0) and (statement.conditions or is_high)
    if not (has_length(statement) or is_zero):
        return None
    stride, (left, right) = without_stride([sides[0], sides[-1 if is_zero else 1]])
    if (term := level_of(left)) is None or term.counter is None:
        return None
    conditions = statement.conditions or conditions_after(said, at, term.counter)
    modulus, residue, conditions = residue_in(conditions, term.counter)
    if parity is not None and modulus == 1:
        modulus, residue = 2, parity
    # In one display, the range 1 ≤ i < N of the other rules reaches f_N too.
    is_top = is_top or _is_ceiling_of(conditions, term.counter)
    if is_top or term.counter in HEIGHTS:
        conditions = tuple(c for c in conditions if c.letters == {term.counter})
    ceiling, conditions = ceiling_in(conditions, term.counter)
    ceiling = (term.counter, 0) if is_top else ceiling
    is_plain = stride * modulus == 1 and ceiling is None and term.counter not in HEIGHTS
    is_plain = is_plain or bool(is_zero and not is_top and term.counter not in HEIGHTS)
    bounds = None if is_plain else _bounds(conditions, term.counter)
    if bounds is None or min(stride, modulus) > 1 or not (is_zero or families_in(right)):
        return None
    first, last, everywhere, excluded = bounds
    if stride > 1 and (ceiling or excluded):
        return None
    first, last = (None if k is None else stride * k for k in (first, last))
    line, arguments = said[at][0].source.line_at(statement.span[0]), seen[0] if seen else ()
    rule = Rule(at, 0, line, term, left, right, arguments, first, last, everywhere, excluded)
    height, top = ceiling or (None, 0)
    return replace(rule, modulus=stride * modulus, residue=residue, height=height, top=top)


def _is_at_a_ceiling(name: Node, said: Sequence[Said], at: int) -> bool:
    """Whether it is f_K or the like, beside a rule for 1 ≤ i < K."""
    if (term := level_of(name)) is None or term.counter is None:
        return False
    nearby = (other for _, other in said[max(at - MAX_GAP, 0) : at + MAX_GAP + 1])
    return any(has_length(x) and _is_ceiling_of(x.conditions, term.counter) for x in nearby)


def _is_ceiling_of(conditions: tuple[Statement, ...], letter: str) -> bool:
    bounds = (ceiling_in((c,), x)[0] for c in conditions for x in c.letters - {letter})
    return any(bound and bound[0] == letter for bound in bounds)


def as_single(rule: Rule) -> Rule | None:
    """a_0 = 1 and "a_n = 1 if n = 0" as one kind of rule."""
    _, counter, shift = rule.term
    if rule.uses or (counter and rule.only_index is None):
        return None
    if not counter:
        return rule
    value = rule.right.replaced({atom(counter): Node("number", str(rule.first))})
    term = rule.term._replace(counter=None, shift=shift + (rule.first or 0))
    return replace(rule, term=term, right=value)


def _top_term(node: Node) -> SequenceTerm | None:
    """The term that a left side such as (n+2)a_{n+1} or a_n - 3a_{n-1} is an equation for."""
    if node.find("series", "extraction"):
        return None
    terms = [term_of(name) for name in members_in(node)]
    found = [term for term in terms if term and term.counter]
    if not found or len(found) < len(terms) or len({term[:2] for term in found}) > 1:
        return None
    return max(found)


def conditions_after(said: Sequence[Said], at: int, index: str) -> tuple[Statement, ...]:
    """A range that follows in the text, as in "for $n \\ge 2$"."""
    position = said[at][0].position
    if said[at][0].after and not rest_of_sentence(said[at][0]):
        return ()
    for block, statement in said[at + 1 : at + 9]:
        if block.position > position + 1:
            break
        if block.kind == "inline" and block.position > position and statement.relations:
            ranged = not is_equation(statement) or statement.nodes[0].text == index
            return (statement,) if ranged else ()
    return ()


def _bounds(
    conditions: tuple[Statement, ...], index: str
) -> tuple[int | None, int | None, bool, int | None] | None:
    """The last four fields of a rule, or None if we cannot tell."""
    first, last, everywhere, excluded = None, None, False, None
    for left, sign, right in (link for condition in conditions for link in condition.links):
        if index not in left.letters | right.letters:
            continue
        if sign == "\\in" and (where := to_latex(right)) in ("\\mathbb{Z}", "\\mathbb{N}"):
            everywhere, first = (True, first) if "Z" in where else (False, 0)
            continue
        if right.text == index:
            left, right, sign = right, left, _REVERSED.get(sign, sign)
        items = right.children if right.kind == "sequence" else (right,)
        values = [constant_of(item) for item in items if item.kind != "dots"]
        numbers = [value for value in values if value is not None]
        if left.text != index or not numbers or len(numbers) < len(values):
            return None
        if sign in ("\\ge", ">"):
            first = numbers[0] + 1 if sign == ">" else numbers[0]
        elif sign in ("\\le", "<"):
            last = numbers[0] - 1 if sign == "<" else numbers[0]
        elif sign == "\\ne" and excluded is None and len(numbers) == 1:
            excluded = numbers[0]
        elif sign == "=" and numbers[1:2] in ([], [numbers[0] + 1]):
            first, last = numbers[0], None if items[-1].kind == "dots" else numbers[-1]
        else:
            return None
    return first, last, everywhere, excluded
