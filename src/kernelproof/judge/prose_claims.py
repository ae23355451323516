"""Formulas that assert something only together with their sentence, which the spec supplies."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.errors import UnsupportedError, because
from kernelproof.expr.definitions import Definition, Fixed, Length
from kernelproof.judge.attempts import outcome_of
from kernelproof.judge.claims import Chain
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import judge
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.definitions import Placed, is_setting
from kernelproof.meaning.model_names import from_spec, kernel_root
from kernelproof.meaning.parts import Region, read_names
from kernelproof.meaning.scope import Key, Scope, is_name, plain_letters
from kernelproof.meaning.spec import FORMS, ProseClaim
from kernelproof.meaning.syntax import atom, sole_expression
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.equations import Equations
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation.functions import first_terms, write_series
from kernelproof.prove import singularity

# The name under which a sentence's subject enters the scope. No paper can spell it.
SUBJECT = atom("\\subject")


def chains_from_prose(region: Region, placed: Sequence[Placed]) -> dict[int, Chain]:
    """For the position in `placed` of each statement that the spec speaks of, its chain."""
    found: dict[int, Chain] = {}
    for prose in region.prose_claims(*FORMS):
        fits = [i for i, p in enumerate(placed) if p.block.kind == prose.where and _fits(prose, p)]
        chosen = prose.chosen(fits, f"{prose.where} {prose.form}")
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
        brackets = (factor for factor in node.unsigned.factors if factor.kind == "group")
        return sum(_is_factor(bracket.children[0]) for bracket in brackets) > 1
    if prose.form == "factor":
        return _is_factor(node)
    is_formula = prose.where == "display" or bool(node.children)
    return is_formula and (node.kind == "sequence") == (prose.form == "sequence")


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
    if (node := sole_expression(table.require(key, str))) is None or node.flaw:
        raise table.error(key, "must be one expression that we can read")
    return node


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
        letter = table.choice("variable", (LENGTH, *lengths), LENGTH)
        node = Node("sequence", letter, node.children, node.span)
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
    here, solved = placed[i], region.model_for(table)
    node = here.scope.resolve(here.statement.nodes[0])

    def denominator() -> Algebraic:
        system = solved.derivation.system
        below = any(root.direction < 0 for root in _roots_in(node, here.scope))
        kernel = Equations(system.mirrored() if below else system, None).moving_kernel
        for earlier in reversed(placed[:i]):
            fractions = (f for side in earlier.statement.nodes for f in side.find_all("fraction"))
            for bottom in (f.children[1] for f in fractions if LEVEL in f.children[1].letters):
                with suppress(UnsupportedError, ZeroDivisionError):
                    value = Calculator(earlier.scope).function(earlier.scope.resolve(bottom))
                    if value and not value.roots and (value / kernel).rational() is not None:
                        return value
        printed = Calculator(here.scope).function(node)
        return -kernel if printed == -kernel else kernel

    meaning = Fixed(description="the denominator", compute=denominator)
    subject, scope = _anonymous(meaning, here.scope)
    return _chain(here, region, scope, subject, node)


def _factor(table: Table, region: Region, placed: Sequence[Placed], i: int) -> Chain:
    """The factor that must cancel is u minus the small root."""
    here, solved = placed[i], region.model_for(table)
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
            finding = f"its root tends to 0 with ${LENGTH}$, so the factor must cancel"
            return replace(outcome, finding=finding)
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
