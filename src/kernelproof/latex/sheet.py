"""A paper's formula sheet: its formulas and bare structure, on their own lines, without prose."""

from kernelproof.errors import InputError
from kernelproof.latex.document import Document
from kernelproof.latex.source import NEWLINE

# TeX takes this branch, and we cannot tell that it does, so the formula stays in doubt.
_IN_DOUBT = "\\ifdim\\hsize>0pt %s\\fi "


def formula_sheet(document: Document) -> str:
    main = document.main
    if elsewhere := next((b for b in document.blocks if b.source is not main), None):
        raise InputError(
            f"{elsewhere.source.name}:{elsewhere.first_line}: a sheet is made of one file, "
            f"but this formula lies outside {main.name}"
        )
    formulas = [(block.start, block.end) for block in document.blocks if block.kind != "figure"]
    doubted = {(block.start, block.end) for block in document.blocks if block.doubt}
    parts, done = list[str](), 0
    for start, end in sorted(formulas + document.skeleton):
        if start > done:
            parts.append("".join(NEWLINE.findall(main.text, done, start)) or (" " if parts else ""))
        text = main.text[max(start, done) : end]
        parts.append(_IN_DOUBT % text if (start, end) in doubted and start >= done else text)
        done = max(done, end)
    return "".join(parts) + "".join(NEWLINE.findall(main.text, done))
