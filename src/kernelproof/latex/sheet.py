"""A paper's formula sheet: its formulas and bare structure, on their own lines, without prose."""

from kernelproof.errors import InputError
from kernelproof.latex.document import Document
from kernelproof.latex.source import NEWLINE


def formula_sheet(document: Document) -> str:
    main = document.main
    if elsewhere := next((b for b in document.blocks if b.source is not main), None):
        raise InputError(
            f"{elsewhere.source.name}:{elsewhere.first_line}: a sheet is made of one file, "
            f"but this formula lies outside {main.name}"
        )
    formulas = [(block.start, block.end) for block in document.blocks if block.kind != "figure"]
    parts, done = list[str](), 0
    for start, end in sorted(formulas + document.skeleton):
        if start > done:
            parts.append("".join(NEWLINE.findall(main.text, done, start)) or (" " if parts else ""))
        parts.append(main.text[max(start, done) : end])
        done = max(done, end)
    return "".join(parts) + "".join(NEWLINE.findall(main.text, done))
