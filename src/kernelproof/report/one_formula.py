"""One typed formula after its definitions, checked as a paper with one display on each line."""

from collections.abc import Sequence
from dataclasses import replace

from kernelproof.errors import InputError, LimitError
from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.document import Document
from kernelproof.latex.plain_functions import sequence_flags
from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.symbols import RESTRICTIONS
from kernelproof.latex.typed import typed_latex
from kernelproof.report.checking import check_document, names_from_flags

SOURCE_NAME = "formula"


def check_formula(formula: str, given: Sequence[str] = (), flags: Sequence[str] = ()) -> Report:
    """Each of `given` has a line of its own, and the formula has the last. `flags` are of --name.

    >>> report = check_formula("a_n = 2^n", ["a_0 = 1", "a_(n+1) = 2a_n"])
    >>> [claim.outcome.verdict for claim in report.claims]
    ['definition', 'definition', 'proved']
    """
    lines = [_latex(text, f"given {k}") for k, text in enumerate(given, 1)]
    # A paper's display "n ≥ 1" restricts no later one. Here it can have no other purpose.
    ranges = [line for line in lines if _is_range(line)]
    lines = ["" if line in ranges else line for line in lines]
    own = _latex(formula, "the formula")
    lines.append(",\\quad ".join([own.rstrip(" ,."), *ranges]) if ranges else own)
    document = _document(lines)
    document.blocks[-1] = replace(document.blocks[-1], is_asserted=True)
    # A letter that was typed as LaTeX is the user's own, whatever its font.
    typed = sequence_flags(" ".join([formula, *given]))
    spelt = [flag for flag in sequence_flags(document.main.text) if flag not in typed]
    names = names_from_flags([*flags, *spelt])
    report = check_document(document, None, names=names)
    _spare_if_supposed(report)
    return report


def own_claims(report: Report) -> list[Claim]:
    """The claims of the formula itself, without those of what is given."""
    return report.by_block[report.document.blocks[-1]]


def _latex(text: str, what: str) -> str:
    try:
        latex = typed_latex(text)
    except (InputError, LimitError) as error:
        raise type(error)(f"{what}: {error}") from None
    # Alone, a stray bracket cannot swallow the lines after it.
    document = _document([latex])
    whole = [block.text for block in document.blocks] == [document.main.text]
    if not latex or not whole or document.warnings:
        raise InputError(
            f"{what}: it is not one whole formula; look at its braces and dollar signs"
        )
    return latex


def _is_range(latex: str) -> bool:
    statements = parse_formula(latex)
    return bool(statements) and all(
        s.relations and {*s.relations} <= RESTRICTIONS for s in statements
    )


def _document(lines: Sequence[str]) -> Document:
    displays = (f"\\[ {line} \\]" if line else "%" for line in lines)
    return read_document(Source(SOURCE_NAME, "\n".join(displays)))


def _spare_if_supposed(report: Report) -> None:
    """What is given, and neither defines a name nor holds, may be a hypothesis."""
    own = own_claims(report)
    given = (claim for claim in report.claims if claim not in own)
    unused = next((claim for claim in given if claim.outcome.verdict == "unchecked"), None)
    if unused is None:
        return
    doubt = f"its sides differ, but line {unused.first_line} defines nothing, and may be supposed"
    for claim in own:
        if claim.outcome.verdict == "refuted":
            claim.outcome = claim.outcome.withdrawn(doubt)
            claim.correction = claim.repair = None
            claim.follows_from.clear()
