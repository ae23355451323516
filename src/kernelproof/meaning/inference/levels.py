"""Hand a paper's level recursions to the engine, and name their solution."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.fields.algebraic import total as added
from kernelproof.algebra.summation.family import INDEX, PowerTerm, terms_of
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import Definition, Fixed, Levels
from kernelproof.latex.printer import script
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import LENGTHS
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.forms import (
    GeneratingSum,
    SequenceTerm,
    affine,
    family_of,
    term_of,
)
from kernelproof.meaning.inference.level_forms import key_of_extra, level_of
from kernelproof.meaning.inference.runs import Rule, Run
from kernelproof.meaning.model_names import level_sum
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.weights import Unknowns
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.rules import HEAD, TAIL, Recursion, RecursionsError
from kernelproof.models.system import State
from kernelproof.models.variables import LEVEL


@dataclass(frozen=True)
class Solution:
    """The names that a set of recursions defines, and the rules that it took."""

    names: dict[Key, Definition]
    rules: list[Rule]
    variables: frozenset[str]


def level_solutions(run: Run, scope: Scope, earlier: list[Rule]) -> Iterator[Solution]:
    """The readings of a run as level recursions. With no range it may have two.

    `earlier` has the starting values of the set before, which a paper need not repeat.
    """
    try:
        parts = {rule: _linear(rule, run, scope) for rule in run.rules}
    except NO_VALUE:
        return
    # A closed form for one level, just after the recursions, is a claim about them.
    run = replace(run, starts=[start for start in run.starts if _is_rule(start, run, scope)])
    if run.height:
        with suppress(*NO_VALUE, RecursionsError):
            yield _in_strip(run, parts, scope)
        return
    ranged = all(rule.first is not None or rule.last is not None for rule in run.rules)
    has_impulse = any(part.impulses for part in parts.values())
    if any(rule.everywhere for rule in run.rules):
        readings = [True]
    elif (has_impulse and not ranged) or any(rule.excluded is not None for rule in run.rules):
        readings = [False, True]
    else:
        readings = [False]
    for two_sided in readings:
        with suppress(UnsupportedError, RecursionsError, ZeroDivisionError):
            yield _solved(run, parts, scope, earlier, two_sided)


_Terms = dict[tuple[str, int], Algebraic]


class _Linear(NamedTuple):
    """The weight of each term on the right, and of each [i = k]. See `Recursion` for `varying`."""

    terms: _Terms
    impulses: dict[int, Algebraic]
    varying: tuple[tuple[Algebraic, _Terms], ...] = ()


def _linear(rule: Rule, run: Run, scope: Scope) -> _Linear:
    if level_of(rule.left) != rule.term:
        raise UnsupportedError("the left side is no single level")
    index, unknowns = rule.term.counter, Unknowns()

    def with_unknowns(node: Node) -> Node:
        if (term := _summed(node, run)) or family_of(node) in run.layers:
            term = term or level_of(node)
            # A rule for one level may name levels outright.
            if term and index and not term.counter and rule.only_index is not None:
                term = SequenceTerm(term.letter, index, term.shift - rule.only_index)
            if term is None or term.counter != index:
                raise UnsupportedError("a level is not a shift of the index")
            return unknowns.letter_for((term.letter, term.shift))
        level = _impulse(node, index) if index else None
        return node.mapped(with_unknowns) if level is None else unknowns.letter_for(level)

    right = with_unknowns(rule.right)
    # In a weight no letter is a function.
    right = scope.resolve(right, rule.right.letters | right.letters)
    parts = terms_of(Calculator(scope, {index: variable(INDEX + index)} if index else {})(right))
    constant = added(part.coefficient for part in parts if not part.bases)
    terms, impulses, rest = unknowns.weights_in(constant)
    varying = tuple(_varying(part, unknowns) for part in parts if part.bases or part.residues)
    weights = [*terms.values(), *impulses.values(), rest]
    weights += (c for base, more in varying for c in (base, *more.values()))
    if any(
        x.startswith("_") or x != x.lower() or x == run.height for c in weights for x in c.variables
    ):
        raise UnsupportedError("it is not linear with constant weights")
    # A draft of a spec lists the steps in this order.
    terms = dict(reversed(terms.items()))
    if not index:
        return _Linear(terms, {0: rest})
    if rest and rule.only_index is None:
        raise UnsupportedError("it has a constant term at every level")
    return _Linear(terms, {rule.first or 0: rest, **impulses} if rest else impulses, varying)


def _varying(part: PowerTerm, unknowns: Unknowns) -> tuple[Algebraic, _Terms]:
    """The q of a part such as z·q^i·f_{i-1}, and its weights."""
    terms, impulses, rest = unknowns.weights_in(part.coefficient)
    if part.residues or rest or any(impulses.values()):
        raise UnsupportedError("it is not linear with constant weights")
    (base,) = part.bases.values()
    if not base.variables or not set(base.variables).isdisjoint(LENGTHS[:2]):
        raise UnsupportedError("a weight is no power of a marker")
    return base, {key: weight for key, weight in terms.items() if weight}


def _is_rule(start: Rule, run: Run, scope: Scope) -> bool:
    try:
        terms, impulses, _ = _linear(start, run, scope)
    except NO_VALUE:
        return False
    return all(c.den.is_one() and not c.roots for c in (*terms.values(), *impulses.values()))


def _summed(node: Node, run: Run) -> SequenceTerm | None:
    """The sum of one layer from some level on, or up to it, as a term of its tail or head."""
    if (node.kind, node.text) != ("series", "\\sum"):
        return None
    index, lower, upper, body = node.children
    term = term_of(body)
    if not term or term.letter not in run.letters or term.counter != index.text:
        return None
    start, stop = (term_of(body.with_children((body.children[0], end))) for end in (lower, upper))
    if start and (upper.kind == "infinity" or (upper.kind, upper.text) == ("letter", run.height)):
        return SequenceTerm(TAIL + term.letter, start.counter, start.shift + term.shift)
    if start and stop and stop.counter and start[1:] == (None, -term.shift):
        return SequenceTerm(HEAD + term.letter, stop.counter, stop.shift + term.shift)
    return None


def _impulse(node: Node, index: str) -> int | None:
    """The k of [i = k] or of Kronecker's δ_{i,k}."""
    delta = node.kind == "subscript" and node.children[0].text == "\\delta"
    if not delta and (node.kind, node.text) != ("iverson", "="):
        return None
    sides = node.children[1:] if delta else node.children
    forms = [affine(side) for side in (sides if len(sides) == 2 else sides[0].factors)]
    if len(forms) != 2 or forms[0] is None or forms[1] is None:
        return None
    (slopes, shift), (others, level) = sorted((forms[0], forms[1]), key=lambda form: not form[0])
    return level - shift if slopes == {index: 1} and not others else None


def _solved(
    run: Run, parts: dict[Rule, _Linear], scope: Scope, earlier: list[Rule], two_sided: bool
) -> Solution:
    rules, taken = list[Recursion](), list(run.rules)
    zeros = [s for s in run.starts if s.is_ceiling]
    zeros += [rule for rule in run.rules if rule.vanishes]
    for rule, part in parts.items():
        rules += [] if rule.vanishes else _ranged(_whole(rule, part), rule, run, zeros, two_sided)

    def has_rule(layer: str, level: int) -> bool:
        return any(rule.layer == layer and rule.holds_at(level) for rule in rules)

    def add(start: Rule) -> None:
        letter, _, level = start.term
        if not has_rule(letter, level):
            terms, impulses, _ = _linear(start, run, scope)
            rules.append(Recursion.at(letter, level, impulses[0], terms))
            taken.append(start)

    for zero in zeros:
        level = zero.term.shift + (zero.first or 0)
        if zero.term.counter and not has_rule(zero.term.letter, level):
            rules.append(Recursion.at(zero.term.letter, level, ZERO))
    for start in run.starts:
        add(start)
    sums = sorted({layer for rule in rules for layer, _ in rule.terms if layer[0] in TAIL + HEAD})
    if sums and two_sided:
        raise UnsupportedError("a sum over levels needs a floor")
    for kind, layer in ((name[0], name[1:]) for name in sums):
        rules += [Recursion.tail(layer, 0)] if kind == TAIL else Recursion.head(layer)
    assumed: list[str] = []
    try:
        solved = SolvedRecursions(rules)
    except RecursionsError as error:
        if not error.missing:
            raise
        for layer, level in error.missing:
            known = (s for s in (*run.spare, *earlier) if s.term == (layer, None, level))
            if (stated := next(known, None)) is not None:
                add(stated)
                continue
            rules.append(Recursion.at(layer, level, ZERO))
            if not layer.startswith(HEAD):
                assumed.append(f"${layer}_{script(str(level))}=0$")
        solved = SolvedRecursions(rules)
    is_weighted = any(weight.variables for rule in rules for weight in rule.terms.values())
    if solved.rules.is_varying and (two_sided or sums):
        raise UnsupportedError("a weight that depends on the level needs a floor, and no sums")
    is_weighted = is_weighted or solved.rules.is_varying
    if not is_weighted or not any(any(rule.impulses.values()) for rule in rules):
        raise UnsupportedError("the recursions count no paths")
    if two_sided and not any(rule.everywhere for rule in run.rules):
        assumed.append("the recursions to hold for all integers")
    given, assumes = tuple(sorted({rule.line for rule in taken})), " and ".join(assumed) or None
    # In the paper's order, since a draft of a spec lists the names as they are bound.
    letters = dict.fromkeys(rule.term.letter for rule in run.rules)
    return Solution(level_names(solved, letters, given, assumes), taken, frozenset(solved.letters))


def level_names(
    solved: SolvedRecursions, letters: Iterable[str], given: tuple[int, ...], assumes: str | None
) -> dict[Key, Definition]:
    """A family for each of these letters, and a function for each extra state."""
    names: dict[Key, Definition] = {
        Key(letter, (None,)): _family(solved, letter, given, assumes) for letter in letters
    }
    for layer in solved.steps:
        if key := key_of_extra(layer):
            names[key] = _state(solved, layer, given, assumes)
    return names


def _whole(rule: Rule, part: _Linear) -> Recursion:
    (letter, _, shift), classes = rule.term, (rule.modulus, rule.residue)
    terms, impulses, varying = part
    return Recursion(letter, shift, terms, impulses, rule.first, rule.last, *classes, varying)


def _in_strip(run: Run, parts: dict[Rule, _Linear], scope: Scope) -> Solution:
    """A rule with no upper bound ends below the rules at the ceiling, or else at the height."""
    from kernelproof.meaning.inference.strips import strip_names
    from kernelproof.models.any_height import Bounded

    if any(r.height not in (None, run.height) or r.everywhere or r.vanishes for r in run.rules):
        raise UnsupportedError("the strip has no one height")
    rules, taken = list[Bounded](), list(run.rules)
    for rule, part in parts.items():
        if rule.is_at_top:
            rules.append(Bounded(_whole(rule, part), 0, is_single=True))
            continue
        (ranged,) = _ranged(_whole(rule, part), rule, run, [], False)
        own = (r.term.shift for r in run.rules if r.is_at_top and r.term.letter == rule.term.letter)
        top = rule.top if rule.height else min(own, default=1) - 1 - rule.term.shift
        rules.append(Bounded(ranged, top if rule.last is None else None))
    for start in run.starts:
        (letter, _, level), (terms, impulses, _) = start.term, _linear(start, run, scope)
        if not any(r.layer == letter and r.holds_at(level) for r, _, at_top in rules if not at_top):
            rules.append(Bounded(Recursion.at(letter, level, impulses[0], terms)))
            taken.append(start)
    for name in sorted({x for rule, *_ in rules for x, _ in rule.terms if x[0] in TAIL + HEAD}):
        sums = [Recursion.tail(name[1:], 0)] if name[0] == TAIL else Recursion.head(name[1:])
        rules += (Bounded(rule, 0 if rule.last is None else None) for rule in sums)
    assert run.height is not None
    names, variables = strip_names(rules, run.height, tuple(sorted({rule.line for rule in taken})))
    return Solution(names, taken, variables)


def _ranged(
    whole: Recursion, rule: Rule, run: Run, zeros: list[Rule], two_sided: bool
) -> list[Recursion]:
    """A rule within the range that the paper states, or else implies."""
    first, last, shift, letter = rule.first, rule.last, rule.term.shift, rule.term.letter
    own = [s.term.shift for s in run.starts if s.term.letter == letter]
    singles = (r for r in run.rules if r.term.letter == letter and r.only_index is not None)
    own += [(r.first or 0) + r.term.shift for r in singles]
    if first is None and last is None and two_sided and rule.excluded is not None:
        return [replace(whole, first=rule.excluded + 1), replace(whole, last=rule.excluded - 1)]
    if rule.excluded not in (None, 0):
        raise UnsupportedError("a rule leaves out a level in the middle")
    if first is None and last is None and not two_sided:
        # With no range, a rule starts above its layer's starting values.
        level = next(k for k in range(len(own) + 1) if k not in own)
        first = max(max(level, min(shift, 1)) - shift, -shift if rule.excluded is None else 1)
    # A level that is said to be 0 is a ceiling.
    tops = [z.term.shift + (z.first or 0) - 1 - shift for z in zeros if z.term.letter == letter]
    return [replace(whole, first=first, last=min(tops, default=None) if last is None else last)]


def _family(
    solved: SolvedRecursions, letter: str, given: tuple[int, ...], assumes: str | None
) -> Levels:
    return Levels(
        description=f"the solution of the recursions at line {given[0]}",
        given=given,
        assumes=assumes,
        one=cache(lambda level: solved.restore(solved.function(level, letter))),
        half=cache(partial(_half, solved, letter)),
        solved=solved,
        last=letter,
        length_variable=solved.length,
        terms=partial(_term, solved, letter) if solved.rules.is_varying else None,
    )


def _state(
    solved: SolvedRecursions, layer: str, given: tuple[int, ...], assumes: str | None
) -> Fixed:
    return Fixed(
        description=f"the solution of the recursions at line {given[0]}",
        given=given,
        assumes=assumes,
        compute=lambda: solved.restore(solved.function(0, layer)),
        kind="solution",
        length_variable=solved.length,
        terms=partial(_term, solved, layer, 0) if solved.rules.is_varying else None,
    )


def _term(solved: SolvedRecursions, layer: str, level: int, n: int) -> Algebraic:
    return solved.restore(solved.iteration.term(State(layer, level), n))


def _summed_term(solved: SolvedRecursions, layer: str, level: str, n: int) -> Algebraic:
    terms = solved.iteration.by_level([layer], n).items()
    return added(solved.restore(c) * variable(level) ** k for k, c in terms if k >= 0)


def _half(solved: SolvedRecursions, letter: str, side: int, level: str = LEVEL) -> Algebraic:
    return solved.restore(level_sum(solved, letter, side), level)


def summed_levels(
    total: GeneratingSum, family: Levels, arguments: tuple[str, ...], line: int
) -> Fixed | None:
    """The meaning of F in F(u) = Σ f_i u^i."""
    solved, letter = family.solved, family.last or ""
    if total.first or total.power.children[1].kind != "letter":
        return None
    if not isinstance(solved, SolvedRecursions) or total.variable in solved.letters:
        return None
    calls = {1: (total.variable,), 2: (solved.length, total.variable)}
    return Fixed(
        description=f"the sum over the levels of ${letter}$",
        calls=calls | ({len(arguments): arguments} if arguments else {}),
        given=(*family.given, line),
        assumes=family.assumes,
        compute=partial(_half, solved, letter, 1, total.variable),
        kind="levels",
        solved=solved,
        last=letter,
        length_variable=solved.length,
        level_variable=total.variable,
        terms=partial(_summed_term, solved, letter, total.variable) if family.terms else None,
        direction=1 if solved.derivation.system.floor is None else 0,
    )
