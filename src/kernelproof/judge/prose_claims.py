"""Formulas that assert something only together with their sentence, which the spec supplies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.errors import UnsupportedError, because
from kernelproof.expr.definitions import Definition, Fixed, Length
from kernelproof.judge.attempts import outcome_of
from kernelproof.judge.claims import Chain
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import judge
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.definitions import Placed, is_setting
from kernelproof.meaning.model_names import from_spec, kernel_root
from kernelproof.meaning.parts import Region, read_names
from kernelproof.meaning.scope import Key, Scope, is_name, plain_letters
from kernelproof.meaning.spec import FORMS, ProseClaim
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.equations import Equations
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation.functions import first_terms, write_series
from kernelproof.prove import singularity

# The name under which a sentence's subject enters the scope. No paper can spell it.
SUBJECT = Node("letter", "\\subject")


def chains_from_prose(region: Region, placed: Sequence[Placed]) -> dict[int, Chain]:
    """For the position in `placed` of each statement that the spec speaks of, its chain."""
    found: dict[int, Chain] = {}
    for prose in region.part.prose_claims if region.part else ():
        if prose.form not in FORMS:
            continue
        fits = [i for i, p in enumerate(placed) if p.block.kind == prose.where and _fits(prose, p)]
        chosen = fits if prose.nth is None else fits[prose.nth - 1 : prose.nth]
        if not chosen:
            raise prose.table.error("form", f"this part has no such {prose.where} {prose.form}")
        doubt = None
        if len(chosen) > prose.count:
            doubt = f"the spec speaks of {prose.count} here, but {len(chosen)} fit; set nth"
        for i in chosen:
            found[i] = replace(_READERS[prose.form](prose.table, region, placed, i), doubt=doubt)
    return found


def _fits(prose: ProseClaim, placed: Placed) -> bool:
    statement = placed.statement
    node = statement.nodes[0]
    if prose.form == "equation":
        return bool(statement.relations) and _head(node) == _head(_parsed(prose.table, "left"))
    if prose.form == "value":
        return is_setting(placed.block, statement) and statement.nodes[1].kind != "number"
    if statement.relations:
        return False
    if prose.form == "factorisation":
        return (
            sum(f.kind == "group" and _is_factor(f.children[0]) for f in node.unsigned.factors) > 1
        )
    if prose.form == "factor":
        return _is_factor(node)
    return (node.kind == "sequence") == (prose.form == "sequence") and (
        prose.where == "display" or bool(node.children)
    )


def _head(node: Node) -> Node:
    """A function's name, so that the anchor survives a correction of its argument."""
    called = len(node.factors) == 2 and node.factors[1].kind == "group"
    return node.factors[0] if called else node


def _is_factor(node: Node) -> bool:
    if node.kind != "sum" or len(node.children) != 2:
        return False
    first, second = (child.unsigned for child in node.children)
    return first.text == LEVEL and second.kind in ("subscript", "malformed")


def _parsed(table: Table, key: str) -> Node:
    statements = parse_formula(table.require(key, str))
    if (
        len(statements) != 1
        or statements[0].relations
        or statements[0].nodes[0].find("unreadable", "malformed")
    ):
        raise table.error(key, "must be one expression that we can read")
    return statements[0].nodes[0]


def _subject(table: Table, key: str, region: Region, scope: Scope) -> tuple[Node, Scope]:
    """What the sentence speaks of: a formula in the part's names, or a meaning like theirs."""
    if isinstance(table.data.get(key), dict):
        model = region.part.model if region.part else None
        return _anonymous(from_spec(table.table(key), region.models, model, 0, ()), scope)
    node = scope.resolve(_parsed(table, key))
    if unknown := scope.unknown(node):
        raise table.error(key, f"nothing says what {to_latex(unknown[0])} means")
    return node, scope


def _anonymous(meaning: Definition, scope: Scope) -> tuple[Node, Scope]:
    return SUBJECT, scope.with_names({Key(SUBJECT.text): meaning})


def _chain(here: Placed, region: Region, scope: Scope, subject: Node, node: Node) -> Chain:
    spans = None, here.statement.members[-1].span
    return Chain(here.block, region.id, scope, here.statement, (subject, node), spans, ("=",))


def _expression(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    here = placed[i]
    subject, scope = _subject(table, "of", region, here.scope)
    node = scope.resolve(here.statement.nodes[0])
    if node.kind == "sequence":
        lengths = [key.letter for key, m in scope.names.items() if isinstance(m, Length)]
        node = Node(
            "sequence",
            table.choice("variable", (LENGTH, *lengths), LENGTH),
            node.children,
            node.span,
        )
    return _chain(here, region, scope, subject, node)


def _equation(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    here, model = placed[i], region.part.model if region.part else None
    scope = here.scope.with_names(read_names(table.named_tables("names"), region.models, model))
    return chain_of(replace(here, scope=scope), region)


def chain_of(here: Placed, region: Region) -> Chain:
    statement = here.statement
    plain = plain_letters(*statement.nodes)
    nodes = tuple(here.scope.resolve(node, plain) for node in statement.nodes)
    spans = tuple(member.span for member in statement.members)
    return Chain(here.block, region.id, here.scope, statement, nodes, spans, statement.relations)


def _value(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    """In "the dominant singularity is at x = c", the letter says in which variable."""
    here = placed[i]
    subject, scope = _subject(table, "singularity_of", region, here.scope)

    def verdict(assertion: Assertion) -> Outcome:
        letter, printed = sorted(assertion.sides, key=lambda side: side.kind != "letter")
        meaning = scope.names.get(Key(letter.text))
        if letter.text != LENGTH and not isinstance(meaning, Length):
            return Outcome("unchecked", because("${}$ is not a length variable", letter.text))
        said = Assertion(subject, "=", printed, scope)
        power = meaning.power if isinstance(meaning, Length) else 1
        try:
            return outcome_of(singularity.prove(said.relation, LENGTH, power), said)
        except (UnsupportedError, ZeroDivisionError) as obstacle:
            return Outcome("unchecked", str(obstacle))

    return replace(chain_of(here, region), judge=verdict)


def _roots_in(node: Node, scope: Scope) -> list[Fixed]:
    return [m for m in scope.meanings(node) if isinstance(m, Fixed) and m.kind == "root"]


def _factorisation(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    """The denominator is the model's kernel, scaled as the display before it scales it."""
    here, solved = placed[i], region.solved
    if solved is None:
        raise table.error("form", "needs a model, and its part names none")
    node = here.scope.resolve(here.statement.nodes[0])

    def denominator() -> Algebraic:
        system = solved.derivation.system
        below = any(root.direction < 0 for root in _roots_in(node, here.scope))
        kernel = Equations(system.mirrored() if below else system, None).kernel
        for earlier in reversed(placed[:i]):
            fractions = [
                n for side in earlier.statement.nodes for n in side.walk() if n.kind == "fraction"
            ]
            for bottom in (f.children[1] for f in fractions if LEVEL in f.children[1].letters):
                try:
                    value = Calculator(earlier.scope).function(earlier.scope.resolve(bottom))
                except (UnsupportedError, ZeroDivisionError):
                    continue
                if value and not value.roots and (value / kernel).rational() is not None:
                    return value
        printed = Calculator(here.scope).function(node)
        return -kernel if printed == -kernel else kernel

    subject, scope = _anonymous(
        Fixed(description="the denominator", compute=denominator), here.scope
    )
    return _chain(here, region, scope, subject, node)


def _factor(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    """The factor that must cancel is u minus the small root."""
    here, solved = placed[i], region.solved
    if solved is None:
        raise table.error("form", "needs a model, and its part names none")
    node = here.scope.resolve(here.statement.nodes[0])
    direction = next((root.direction for root in _roots_in(node, here.scope)), 0)
    bad = Fixed(
        description="the factor that must cancel",
        compute=lambda: variable(LEVEL) - kernel_root(solved, True, direction),
        kind="factor",
        solved=solved,
        direction=direction,
    )
    subject, scope = _anonymous(bad, here.scope)

    def verdict(assertion: Assertion) -> Outcome:
        root = assertion.right.terms[-1].unsigned
        if is_name(root) and scope.lookup(root) is None:
            return Outcome("malformed", f"${to_latex(root)}$ is not among the names that hold here")
        outcome = judge(assertion)
        if outcome.verdict == "proved":
            return replace(
                outcome, finding=f"its root tends to 0 with ${LENGTH}$, so the factor must cancel"
            )
        if outcome.verdict == "refuted" and any(not r.small for r in _roots_in(root, scope)):
            start = write_series(first_terms(Calculator(scope).function(root), LENGTH, 2), LENGTH)
            reason = f"${to_latex(root)}={start}$ does not tend to 0 with ${LENGTH}$"
            return replace(outcome, finding=f"{reason}, so this factor need not cancel")
        return outcome

    return replace(_chain(here, region, scope, subject, node), judge=verdict)


_READERS: dict[str, Callable[[Table, Region, Sequence[Placed], int], Chain]] = {
    "sequence": _expression,
    "expression": _expression,
    "equation": _equation,
    "value": _value,
    "factorisation": _factorisation,
    "factor": _factor,
}
