"""A grammar in words."""

from kernelproof.latex.printer import script
from kernelproof.lexicon.punctuation import listing
from kernelproof.models.grammars.grammar import (
    CYCLE,
    SEQUENCE,
    Construction,
    Expression,
    Grammar,
    Letter,
    Product,
    Reference,
    Union,
)
from kernelproof.models.grammars.parsing import ATOM
from kernelproof.models.variables import LENGTH
from kernelproof.notation.polynomials import letter


def _name(rule: str) -> str:
    return f"\\mathsf{{{rule}}}"


def _latex(expression: Expression, *, is_factor: bool = False) -> str:
    match expression:
        case int():
            return str(expression)
        case Letter(name):
            return _name(ATOM) if name == LENGTH else letter(name, {})
        case Reference(rule):
            return _name(rule)
        case Union(parts):
            text = "+".join(map(_latex, parts))
            return f"({text})" if is_factor else text
        case Product(parts):
            return "\\times ".join(_latex(part, is_factor=True) for part in parts)
        case Construction(kind, component, least, most):
            if kind == SEQUENCE and least == most and isinstance(component, Letter | Reference):
                return f"{{{_latex(component)}}}^{script(str(least))}"
            bounds = "" if least == int(kind == CYCLE) else f"_{{\\ge{least}}}"
            if most is not None:
                bounds = f"_{{{least}}}" if least == most else f"_{{{least}..{most}}}"
            return f"\\mathrm{{{kind}}}{bounds}({_latex(component)})"


def rules_in_latex(grammar: Grammar) -> str:
    return listing(f"${_name(name)}={_latex(body)}$" for name, body in grammar.rules.items())


def grammar_in_words(grammar: Grammar) -> str:
    rules = rules_in_latex(grammar)
    kind = "labelled" if grammar.is_labelled else "unlabelled"
    return (
        f"Consider the {kind} class ${_name(grammar.start)}$, where {rules}. "
        f"The variable ${LENGTH}$ marks each atom ${_name(ATOM)}$."
    )
