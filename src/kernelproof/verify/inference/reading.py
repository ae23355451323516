"""Read a paper from its first formula to its last, binding names as it introduces them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from kernelproof.errors import LimitError
from kernelproof.latex.statements import Member, Statement
from kernelproof.latex.tree import Node
from kernelproof.verify.definitions import LOOK_AHEAD, Placed, defined, definition_in, is_setting
from kernelproof.verify.inference import cues
from kernelproof.verify.inference.bindings import Binding, Bindings
from kernelproof.verify.inference.equations import find_system
from kernelproof.verify.inference.forms import INDEX_LETTERS, generating_sum, is_equation
from kernelproof.verify.inference.homes import Home, homes_of
from kernelproof.verify.inference.levels import Solution, level_solutions, summed_levels
from kernelproof.verify.inference.numbers import number_solution
from kernelproof.verify.inference.reuse import agrees, relation_of, role_of
from kernelproof.verify.inference.runs import Rule, Run, Said, find_runs
from kernelproof.verify.inference.substitutions import length_in, parameter_in
from kernelproof.verify.judge import judge, with_sign
from kernelproof.verify.limits import limited
from kernelproof.verify.meanings import Levels, Meaning, Numbers, Parameter
from kernelproof.verify.ranges import free_indices
from kernelproof.verify.scope import (
    SERIES_LETTERS,
    Key,
    Pattern,
    Scope,
    letters_in,
    pattern_of,
    spelling,
)

# How many later formulas are asked when two readings compete.
WITNESSES = 12


class Reading:
    """`placed` has each statement with its scope, and `bindings` every name that was bound."""

    def __init__(self, said: Sequence[Said], base: Scope) -> None:
        self.said, self.bindings = said, Bindings(base)
        self.homes = homes_of(dict.fromkeys(block for block, _ in said))
        self.runs = {run.begin: run for run in reversed(find_runs(said))}
        self.placed = [Placed(block, statement, base) for block, statement in said]
        self.visited = set[int]()
        self.starts = list[Rule]()
        # Each F(z) = Σ a_n z^n whose sides were both unknown when it was written.
        self.ties = dict[Key, int]()

    def read(self, start: int = 0, stop: int | None = None) -> list[Placed]:
        for at in range(start, len(self.said) if stop is None else stop):
            self.bindings.enter(self._home(at))
            if at in self.runs or is_equation(self.said[at][1]):
                with suppress(LimitError), limited():
                    self._visit(at)
            self.placed[at].scope = self.bindings.scope
        return self.placed

    def _home(self, at: int) -> Home:
        return self.homes[self.said[at][0]]

    def _line(self, at: int) -> int:
        block, statement = self.said[at]
        return block.source.line_at(statement.span[0])

    def _binding(self, at: int, meaning: Meaning) -> Binding:
        return Binding(meaning, self._home(at), self.said[at][0].source.name)

    def _later(self, at: int) -> range:
        stop = min(at + 1 + 3 * WITNESSES, len(self.said))
        ends = (
            k for k in range(at + 1, stop) if self._home(k).section is not self._home(at).section
        )
        return range(at + 1, next(ends, stop))

    def _visit(self, at: int) -> None:
        block, statement = self.said[at]
        if (run := self.runs.get(at)) is not None and at not in self.visited:
            self._recursions(run)
        if at in self.visited or self.placed[at].defines or not is_equation(statement):
            return
        self.visited.add(at)
        if statement.caveat or cues.denial(block):
            return
        if self._substitution(at) or self._system(at):
            return
        for early in self._explanations(at):
            self._visit(early)
        if not (block.kind == "inline" and cues.supposes(block)):
            self._tie(at)
            for link, case in self._cases(statement):
                self._definition(at, case, link)

    def _explanations(self, at: int) -> Iterator[int]:
        """The formulas just after one that say what its new names are, as in "with W = ..."."""
        block, statement = self.said[at]
        scope, home, own = self.bindings.scope, self._home(at), pattern_of(statement.nodes[0])
        used = frozenset[str]().union(*map(letters_in, statement.nodes))
        for k in self._later(at):
            other, formula = self.said[k]
            if other.position - block.position > LOOK_AHEAD:
                return
            pattern = pattern_of(formula.nodes[0])
            if not pattern or pattern.key.letter not in used or not is_equation(formula):
                continue
            if own and any(own.key.letter in letters_in(node) for node in formula.nodes):
                continue
            old = [
                b for key, b in self.bindings.current.items() if key.letter == pattern.key.letter
            ]
            if pattern.key not in scope.names or not any(b.home.covers(home) for b in old):
                yield k

    def _recursions(self, run: Run) -> None:
        at, scope = run.rules[0].at, self.bindings.scope
        keys = [Key(letter, (None,)) for letter in sorted(run.letters)]
        if any(key in self.bindings.base.names for key in keys) or self._restates(run, keys):
            return
        free = self.bindings.without(
            [*keys, *(k for k in scope.names if k.letter in run.letters and k.slots)]
        )
        solutions = list(level_solutions(run, free, self.starts))
        if len(solutions) > 1:
            scores = [self._score(at, solution) for solution in solutions]
            solutions = [solutions[scores.index(max(scores))]]
        if solution := next(iter(solutions), None) or number_solution(run, free):
            self._adopt(at, solution)
            for rule in (rule for rule in solution.rules if rule not in self.starts):
                what = "a recursion" if rule.term.index else "a starting value"
                self.placed[rule.at].defines[rule.link] = f"it is {what} of ${rule.term.letter}$"
            self.starts = [rule for rule in solution.rules if not rule.term.index]

    def _restates(self, run: Run, keys: list[Key]) -> bool:
        """Whether recursions are claims about sequences that are known."""
        old = [self.bindings.current.get(key) for key in keys]
        scope, at = self.bindings.scope, run.rules[0].at
        if not all(old) or any(isinstance(b.meaning, Numbers) and b.meaning.free for b in old if b):
            return False
        statements = [self.said[rule.at][1] for rule in (*run.rules, *run.starts)]
        if any(relation_of(s, s.nodes[0], s.nodes[0], scope).unknown for s in statements):
            return False
        home, block = self._home(at), self.said[at][0]
        near = all(
            b and b.home.covers(home) and (b.home == home or not home.is_example) for b in old
        )
        anew = any(b and b.strong for b in old) and (run.starts or len(keys) > 1)
        if near and not anew and not cues.introduces(block):
            return True
        return all(agrees(statement, scope) for statement in statements)

    def _adopt(self, at: int, solution: Solution) -> None:
        self.bindings.bind_family(
            {
                key: replace(self._binding(at, meaning), strong=True, variables=solution.variables)
                for key, meaning in solution.names.items()
            }
        )

    def _score(self, at: int, solution: Solution) -> int:
        """How many of the formulas that follow are true under one reading of the recursions."""
        trial, later = (
            copy(self),
            self._later(max(rule.at for rule in solution.rules if rule.term.index)),
        )
        trial.bindings, trial.visited, trial.ties = self.bindings.copy(), set(), {}
        trial.placed = [Placed(here.block, here.statement, here.scope) for here in self.placed]
        trial.runs = {}
        trial._adopt(at, solution)
        placed = trial.read(later.start, later.stop)[later.start : later.stop]
        return sum(
            judge(relation_of(p.statement, *p.statement.nodes[-2:], scope=p.scope)).holds  # type: ignore[misc]
            for p in placed
            if is_equation(p.statement) and not p.defines
        )

    def _substitution(self, at: int) -> bool:
        (block, statement), bindings = self.said[at], self.bindings
        if block.kind == "inline" and cues.supposes(block):
            return False
        scope, used, line = bindings.scope, bindings.used, self._line(at)
        found = length_in(statement, used, line) or parameter_in(statement, scope, used, line)
        if found is None or found[0] in bindings.base.names:
            return False
        key, meaning = found
        old = bindings.current.get(key)
        if old and type(old.meaning) is type(meaning) and agrees(statement, scope):
            bindings.confirm(key, self._home(at))
            return True
        binding = self._binding(at, meaning)
        if isinstance(meaning, Parameter):
            if old and old.strong and old.home.covers(self._home(at)):
                return False

            def rebuild(scope: Scope) -> Meaning:
                return (parameter_in(statement, scope, frozenset(), line) or found)[1]

            letters = letters_in(statement.nodes[0]) | letters_in(statement.nodes[1])
            binding = replace(binding, rebuild=rebuild, rests_on=letters & {"x", "t"})
        bindings.bind(key, binding)
        for other, held in list(bindings.current.items()):
            if isinstance(held.meaning, Parameter) and key.letter in held.rests_on and held.rebuild:
                bindings.bind(other, replace(held, meaning=held.rebuild(bindings.scope)))
        self.placed[at].defines[0] = f"it is a substitution, and introduces ${key.letter}$"
        return True

    def _system(self, at: int) -> bool:
        (block, statement), home = self.said[at], self._home(at)
        letters = letters_in(statement.nodes[0]) | letters_in(statement.nodes[1])
        scope, current = self.bindings.scope, self.bindings.current
        anew = cues.introduces(block)
        loose = [
            key
            for key, b in current.items()
            if None not in key.slots
            and key.letter not in SERIES_LETTERS - {"y"}
            and (
                not b.home.covers(home)
                or (b.home != home and home.is_example)
                or self._is_vague(b)
                or (anew and key.letter in letters_in(statement.nodes[0]))
            )
        ]
        if any(key.letter in letters for key in loose) and agrees(statement, scope):
            return False
        heads = {
            p.key for k in (at, *self._later(at)[:6]) if (p := pattern_of(self.said[k][1].nodes[0]))
        }
        vague = [key for key in loose if self._is_vague(current[key])]
        # An equation takes over an old name only where that name stands alone on its left.
        hidden = [key for key in loose if key in heads or key in vague]
        if (system := find_system(self.said, at, self.bindings.without(hidden))) is None:
            return False
        for key, meaning in system.names.items():
            binding = replace(self._binding(at, meaning), strong=True, variables=system.variables)
            self.bindings.bind(key, binding)
            self._untie(key)
        names = ", ".join(f"${spelling(key)}$" for key in system.names)
        for k in system.at:
            self.placed[k].defines[0] = f"it introduces {names}, as the solution in power series"
        return True

    def _is_vague(self, binding: Binding) -> bool:
        key = self.bindings.key_of(binding.meaning)
        probe = Node("letter", "\\probe")
        return key is not None and bool(
            self.bindings.scope.with_names({Key(probe.text): binding.meaning}).unknown(probe)
        )

    def _cases(self, statement: Statement) -> Iterator[tuple[int, Statement]]:
        """A statement as it may define a name: r_{1,2} = a ± b is two, and a sum is no reading."""
        name = statement.nodes[0]
        if not any(n.text in ("\\pm", "\\mp") for side in statement.nodes for n in side.walk()):
            yield 0, statement
        elif name.kind == "subscript" and len(name.children) == 3:
            for which in (0, 1):
                members = (
                    Member(with_sign(m.node, which, name), m.span) for m in statement.members
                )
                yield 0, replace(statement, members=tuple(members))

    def _definition(self, at: int, statement: Statement, link: int) -> None:
        block, bindings = self.said[at][0], self.bindings
        head = pattern_of(statement.nodes[0])
        known = bindings.scope.lookup(_name(statement.nodes[0])) if head else None
        key = bindings.key_of(known[0]) if known else None
        if known and key is None:
            return
        scope = bindings.without(
            k
            for k in bindings.current
            if key and k.letter == key.letter and len(k.slots) == len(key.slots)
        )
        fixed = (bindings.used | {"z", "x", "u"}) & scope.variables
        if (found := definition_in(statement, replace(scope, variables=fixed))) is None:
            return
        at_end, pattern, readings = found
        if at_end and key:
            found = definition_in(statement, replace(bindings.scope, variables=fixed))
            if found is None:
                return
        scope = bindings.without([pattern.key])
        # Where a sum defines its own coefficients, the other members define the name.
        tied = [
            r
            for r in readings
            if (s := generating_sum(r)) and Key(s.family, (None,)) not in scope.names
        ]
        readings = [r for r in readings if r not in tied] or readings
        if not self._is_definition(at, pattern, readings, scope):
            return
        binding = self._abbreviation(at, pattern, readings, scope)
        reason = f"it introduces ${spelling(pattern.key, pattern.indices)}$"
        if key and not at_end:
            scopes = bindings.scope, scope.with_names({pattern.key: binding.meaning})
            later = (self.said[k][1] for k in self._later(at)[:WITNESSES])
            old, home = bindings.current[key], self._home(at)
            role = role_of(block, statement, readings[0], old, home, scopes, later)
            if role == "claim":
                if agrees(statement, scopes[0]):
                    bindings.confirm(key, home)
                return
            line = old.meaning.given[-1]
            reason += f" anew, in place of line {line}"
            if role == "doubtful":
                self.placed[at].doubt = f"it differs from line {line}, but the letter may be reused"
        if pattern.indices:
            bindings.bind_family({pattern.key: binding})
        else:
            bindings.bind(pattern.key, binding)
        vague = self._is_vague(binding)
        if not (vague and block.kind == "inline"):
            link = len(statement.relations) - 1 if at_end else 0
            self.placed[at].defines[link] = reason
        if tied and not at_end:
            self.ties[pattern.key] = at
        if not vague:
            self._untie(pattern.key)

    def _is_definition(self, at: int, pattern: Pattern, readings: list[Node], scope: Scope) -> bool:
        """k = n + 1, c = 2 and z_0 = 0 pick a case, and would mislead as abbreviations."""
        block, statement = self.said[at]
        key, value = pattern.key, scope.resolve(readings[0])
        constant = not letters_in(value) and not value.find("root")
        if pattern.arguments or pattern.indices:
            return not (constant and block.kind == "inline")
        if key.letter in INDEX_LETTERS or (
            constant and (block.kind == "inline" or key.letter.isalpha() and key.letter.islower())
        ):
            return False
        if key.slots or key.letter != key.letter.lower() or ":" in "".join(statement.relations):
            return not is_setting(block, statement) or not constant
        return not scope.unknown(value) and not any(free_indices(value, scope))

    def _abbreviation(
        self, at: int, pattern: Pattern, readings: list[Node], scope: Scope
    ) -> Binding:
        line, name = self._line(at), self.said[at][1].nodes[0]
        first = scope.resolve(readings[0])
        indices = {*pattern.indices, *free_indices(first, scope)} | INDEX_LETTERS
        # The small letters of a closed form are its parameters.
        letters = {
            n.text
            for n in scope.unknown(first)
            if n.kind == "letter" and n.text.isalpha() and n.text.islower()
        }
        closed = not any(n.kind != "letter" or n.text not in letters for n in scope.unknown(first))
        own = {*pattern.arguments, *(letters if closed and pattern.arguments else ())} - indices
        own |= {n.text for n, meaning in scope.uses(first) if meaning is None} & SERIES_LETTERS

        def build(scope: Scope, readings: list[Node]) -> Meaning:
            total = generating_sum(readings[0])
            family = scope.names.get(Key(total.family, (None,))) if total else None
            if total and isinstance(family, Levels) and not pattern.indices:
                if summed := summed_levels(total, family, pattern.arguments, line):
                    return summed
            home = replace(scope, variables=scope.variables | own)
            return defined(pattern, readings, home, name, line)

        rebuild: Callable[[Scope], Meaning] = lambda scope: build(scope, readings[:1])  # noqa: E731
        used = [self.bindings.history.get(meaning) for _, meaning in scope.uses(first) if meaning]
        return replace(
            self._binding(at, build(scope, readings)),
            strong=any(binding and binding.strong for binding in used),
            variables=frozenset(own),
            rests_on=frozenset(
                _name(n).children[0].text if _name(n).children else n.text
                for n, _ in scope.uses(first)
            ),
            rebuild=rebuild,
        )

    def _tie(self, at: int) -> None:
        """F(z) = Σ a_n z^n, for a known F and a new a, names the coefficients."""
        statement, scope = self.said[at][1], self.bindings.scope
        for k, node in enumerate(statement.nodes):
            if (total := generating_sum(node)) is None:
                continue
            key = Key(total.family, (None,))
            old = self.bindings.current.get(key)
            if key in self.bindings.base.names or (old and not self._may_retie(at, old, k)):
                continue
            others = [n for n in statement.nodes if n is not node and not n.find("dots", "order")]
            for other in others:
                known = relation_of(statement, other, other, scope)
                if not known.unknown and total.variable in letters_in(other):
                    self._coefficients(at, node, other)
                    link = k - 1 if k else 0
                    self.placed[at].defines.setdefault(
                        link, f"it introduces ${total.family}_{total.index}$"
                    )
                    return

    def _may_retie(self, at: int, old: Binding, k: int) -> bool:
        if old.home.covers(self._home(at)) and not self._is_vague(old):
            return False
        statement = self.said[at][1]
        pair = statement.nodes[k - 1 if k else 0 :][:2]
        return not judge(relation_of(statement, pair[0], pair[1], self.bindings.scope)).holds

    def _coefficients(self, at: int, node: Node, function: Node) -> None:
        total, scope = generating_sum(node), self.bindings.scope
        assert total is not None
        pattern = Pattern(Key(total.family, (None,)), (total.index,), ())
        reading = Node("extraction", "", (total.power, Node("group", "(", (function,))))
        binding = self._abbreviation(at, pattern, [reading], self.bindings.without([pattern.key]))
        used = (self.bindings.history.get(m) for m in scope.meanings(scope.resolve(function)))
        strong = any(b and b.strong for b in used)
        self.bindings.bind(
            pattern.key, replace(binding, rebuild=None, rests_on=frozenset(), strong=strong)
        )

    def _untie(self, key: Key) -> None:
        if (at := self.ties.pop(key, None)) is not None:
            statement = self.said[at][1]
            node = next(node for node in statement.nodes if generating_sum(node))
            self._coefficients(at, node, statement.nodes[0])


def _name(node: Node) -> Node:
    """The name in F(z), whether or not its bracket is known to be a call."""
    return node.children[0] if node.kind in ("call", "product") else node
