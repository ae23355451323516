"""One claim in full: how it was read, what its names mean, and why it got its verdict."""

from collections.abc import Iterator

from kernelproof.judge.claims import Claim
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.source import NEWLINE
from kernelproof.latex.tree import Node
from kernelproof.output import findings
from kernelproof.output.escape import harmless, plain
from kernelproof.output.layout import side_conditions
from kernelproof.output.places import cited
from kernelproof.repair.draft import one_line
from kernelproof.report.terminal import Terminal

# The sign of each operation, and the kinds of operand that need brackets beside it.
_OPERATIONS = {
    "product": ("*", ("sum", "signed", "fraction")),
    "fraction": ("/", ("sum", "signed", "fraction", "product")),
    "power": ("^", ("sum", "signed", "fraction", "product", "power")),
}


def reading(node: Node) -> str:
    """Write a resolved formula with each product and each scope spelt out.

    >>> from kernelproof.latex.statements import parse_formula
    >>> print(reading(parse_formula(r"[z^n]\\frac zu z(u-r_1)")[0].nodes[0]))
    coefficient(z^n, (z/u)*z*(u - r_1))
    """
    parts = [reading(child) for child in node.children]
    match node.kind:
        case "sum":
            signed = (f" {p[0]} {p[1:]}" if p[0] in "+-" else f" {p}" for p in parts[1:])
            return parts[0] + "".join(signed)
        case "signed":
            return join([node.text, _operand(node.children[0], parts[0], ("sum", "signed"))])
        case "product" | "fraction" | "power":
            sign, loose = _OPERATIONS[node.kind]
            pairs = zip(node.children, parts, strict=True)
            return sign.join(_operand(child, part, loose) for child, part in pairs)
        case "group":
            return f"({', '.join(parts)})"
        case "call":
            return f"{parts[0]}({', '.join(parts[1:])})"
        case "sequence":
            return ", ".join(parts)
        case "series":
            word = "sum" if node.text == "\\sum" else "product"
            return f"{word}({parts[3]}, {parts[0]} from {parts[1]} to {parts[2]})"
        case "dots" | "infinity":
            return "..." if node.kind == "dots" else "infinity"
        case "malformed" | "unreadable":
            return f"<{node.kind}>"
    names = {
        "root": "sqrt" if len(parts) == 1 else "root",
        "binomial": "binomial" if len(parts) == 2 else "weighted_binomial",
        "extraction": "coefficient",
        "contour": "contour_integral",
        "factorial": "factorial" if node.text == "!" else "double_factorial",
        "function": node.text[1:],
    }
    return f"{names[node.kind]}({', '.join(parts)})" if node.kind in names else to_latex(node)


def _operand(node: Node, text: str, loose: tuple[str, ...]) -> str:
    return f"({text})" if node.kind in loose else text


def _entry(terminal: Terminal, label: str, text: str) -> list[str]:
    return terminal.wrap(plain(text), f"    {label:9}", " " * 13)


def explanation(claim: Claim, overview: findings.Overview, terminal: Terminal) -> Iterator[str]:
    report, chain, verdict = overview.report, claim.chain, claim.outcome.verdict
    yield terminal.heading(claim)
    yield from _entry(terminal, "place", cited(claim, report.document))
    yield f"    id       {harmless(claim.id)}"
    yield from terminal.contrast(claim)
    if sides := chain.nodes[claim.index : claim.index + 2]:
        sign = f" {''.join(chain.signs[claim.index : claim.index + 1])} "
        yield from terminal.formula("read as", sign.join(map(reading, sides)))
    if conditions := side_conditions(chain.statement):
        stated = conditions.replace("\\quad", "").lstrip(", ")
        yield from _entry(terminal, "where", f"${stated}$")
    for k, name in enumerate(findings.names_in(claim)):
        meaning = name.meaning or "nothing says what it means"
        yield from _entry(terminal, "" if k else "names", f"{name.latex}: {meaning}")
    if (model := findings.model_of(claim, report)) is not None:
        yield from _entry(terminal, "model", f"the paths {findings.rules(model)}")
    lines = NEWLINE.split(claim.block.source.text) if claim.given else []
    for k, line in enumerate(findings.given_here(claim)):
        quoted = one_line("".join(lines[line - 1 : line]))[:200]
        yield from terminal.formula("" if k else "given", f"line {line}: {quoted}")
    if claim.paths:
        yield from _entry(terminal, "paths", ", ".join(claim.paths))
    yield from _entry(terminal, "verdict", f"{verdict}: it {findings.PROMISES[verdict]}")
    notes = [*findings.remarks(claim), *findings.origin(claim)]
    if spoilt := overview.spoils[claim]:
        notes.append(f"it spoils {findings.line_list(c.first_line for c in spoilt)}")
    if claim.serves:
        notes.append(f"it only serves the false step at line {claim.serves[0].first_line}")
    yield from terminal.sentences(notes)
    yield from terminal.terms(claim.terms)
