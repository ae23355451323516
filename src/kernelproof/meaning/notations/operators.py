"""The notations that bind a letter: sums, products, coefficients, derivatives, bars and limits."""

from kernelproof.errors import because
from kernelproof.expr import nodes as e
from kernelproof.expr.angles import TURN, periodic_integrand
from kernelproof.expr.definitions import Length, Parameter
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import PI_I
from kernelproof.expr.shapes import ONE, ZERO, integer, walk_through
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Kind, Node, letters_of
from kernelproof.lexicon.letters import ANGLES, DEPENDENT, INDEPENDENT
from kernelproof.meaning.binders import integrand_of
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.notations.names import bare_name
from kernelproof.meaning.scope import Key, taken_variables


def _series(node: Node, lower: Lowering) -> Expr:
    index, first, last, term = node.children
    kind = e.Sum if node.text == "\\sum" else e.Product
    inside = lower.hiding([index.text])
    return kind(e.Variable(index.text), lower(first), lower(last), inside(term))


def _variable(letter: str, lower: Lowering) -> e.Variable | e.Named | None:
    """A letter that can vary: one with no meaning, a power of the length, or a parameter."""
    match bare_name(Node("letter", letter), lower):
        case e.Variable() | e.Named(definition=Length() | Parameter()) as found:
            return found
    return None


def _coefficient(node: Node, positions: tuple[Expr, ...], lower: Lowering) -> Expr:
    variables, parameters = [], []
    for letter in taken_variables(node):
        if letter in lower.scope.values_set:
            return lower.ambiguous("it expands in a variable that has been given a value", node)
        if (variable := _variable(letter, lower)) is None:
            return lower.ambiguous(because("${}$ is not a variable here", letter), node)
        variables.append(variable)
        if isinstance(variable, e.Named) and isinstance(variable.definition, Parameter):
            parameters.append(letter)
    return e.Coefficient(tuple(variables), positions, lower.hiding(parameters)(node.children[-1]))


def _extraction(node: Node, lower: Lowering) -> Expr:
    monomial, operand = node.children
    letters = taken_variables(node)
    if any(set(letters) & set(taken_variables(factor)) for factor in operand.factors[1:]):
        return lower.ambiguous("it is not clear how far a coefficient operator reaches", node)
    if len(set(letters)) < len(letters):
        return lower.ambiguous("a square bracket may hold an index, not a variable", node)
    positions = (lower(f.children[1]) if f.kind == "power" else ONE for f in monomial.factors)
    return _coefficient(node, tuple(positions), lower)


def _contour(node: Node, lower: Lowering) -> Expr:
    if any(f.text not in ("\\exp", "\\log", "\\ln") for f in node.find_all("function")):
        angle = e.Integral(e.Variable(node.text), ZERO, TURN, lower(node.children[0]))
        is_sure = node.text in ANGLES and periodic_integrand(angle) is not None
        return angle if is_sure else lower.ambiguous("it may be an integral over an angle", node)
    residue = _coefficient(node, (integer(-1),), lower)
    return e.Multiply((integer(2), e.Variable(PI_I), residue))


def _integral(node: Node, lower: Lowering) -> Expr | None:
    start, end, body = node.children
    found = integrand_of(body)
    if node.text != "\\int" or found is None or "blank" in (start.kind, end.kind):
        return None
    letter, integrand = found
    if (
        letter == INDEPENDENT
        and DEPENDENT in integrand.letters
        and Key(DEPENDENT) not in lower.scope.names
    ):
        return lower.ambiguous(f"${DEPENDENT}$ may be a function of ${INDEPENDENT}$", node)
    return e.Integral(
        e.Variable(letter), lower(start), lower(end), lower.hiding([letter])(integrand)
    )


def _derivative(node: Node, lower: Lowering) -> Expr:
    scope, (letter, order, operand) = lower.scope, node.children
    is_implicit = {INDEPENDENT, DEPENDENT} <= node.letters and Key(DEPENDENT) not in scope.names
    calls = (call.children for call in operand.find_all("call") if scope.lookup(call.children[0]))
    is_argument = any(DEPENDENT in letters_of(parts[1:]) and parts[2:] for parts in calls)
    if node.text == "d" and is_implicit and not is_argument:
        return lower.ambiguous(f"${DEPENDENT}$ may be a function of ${INDEPENDENT}$", node)
    if operand.kind == "letter" and operand != letter and not scope.meanings(node):
        return lower.ambiguous(because("${}$ may be a function", operand.text), node)
    if operand.kind == "evaluated":
        # The bar after a derivative applies to all of it.
        inner = node.with_children((letter, order, operand.children[0]))
        return lower(operand.with_children((inner, *operand.children[1:])))
    is_free = letter.kind == "letter" and letter.text not in (*lower.hidden, *scope.values_set)
    if not is_free or (variable := _variable(letter.text, lower)) is None:
        return lower.ambiguous(because("${}$ is not a free variable here", to_latex(letter)), node)
    return e.Derivative(variable, ONE if order.kind == "blank" else lower(order), lower(operand))


def _related(node: Node, sign: str) -> tuple[Node, Node] | None:
    """The two sides of what stands below a bar or a limit."""
    if node.kind == "relation" and [part.text for part in node.children[1:-1]] == [sign]:
        return node.children[0], node.children[-1]
    return None


def _bar(node: Node, lower: Lowering) -> Expr | None:
    """F|_{u=1,w=0}"""
    operand, below, above = node.children
    if above.kind != "blank":
        return None
    variables, values = [], []
    for setting in below.children if below.kind == "sequence" else (below,):
        if (sides := _related(setting, "=")) is None:
            return lower.ambiguous("we cannot read what stands at a bar", node)
        letter, scope = sides[0].text, lower.scope
        is_parameter = sides[0].kind == "letter" and Key(letter) not in scope.names
        if not (letter in scope.variables or is_parameter) or letter in scope.values_set:
            return lower.ambiguous(
                because("${}$ is not a free variable here", to_latex(sides[0])), node
            )
        variables.append(e.Variable(sides[0].text))
        values.append(lower(sides[1]))
    function = lower(operand)
    letters = e.Add(tuple(walk_through(function))).letters | lower.scope.variables
    if absent := [x.letter for x in variables if x.letter not in letters]:
        return lower.ambiguous(because("${}$ is not a free variable here", absent[0]), node)
    return e.At(function, tuple(variables), tuple(values))


def _limit(node: Node, lower: Lowering) -> Expr | None:
    below, _, operand = node.children
    if node.text != "\\lim":
        return None
    sides = _related(below, "\\to")
    if sides is None or not isinstance(variable := lower(sides[0]), e.Variable):
        return lower.ambiguous("we cannot read where this limit is taken", node)
    return e.Limit(variable, lower(sides[1]), lower(operand))


RULES: dict[Kind, Rule] = {
    "series": _series,
    "extraction": _extraction,
    "contour": _contour,
    "integral": _integral,
    "differential": lambda _node, _lower: ONE,
    "derivative": _derivative,
    "evaluated": _bar,
    "limit": _limit,
}
