"""Where a claim stands: for one who has the source, and for one who has only the PDF."""

from kernelproof.judge.claims import Claim
from kernelproof.latex.document import Block, Document, Section
from kernelproof.latex.text import plain_text


def lines_of(thing: Claim | Block, document: Document) -> str:
    """Name the lines that hold the mathematics, and the file if it is not the main one."""
    block = thing if isinstance(thing, Block) else thing.block
    first, last = thing.first_line, thing.last_line
    inside = [token for token in block.tokens if token.text.strip()] if thing is block else []
    if inside and block.kind == "display":
        first, last = (block.source.line_at(token.start) for token in (inside[0], inside[-1]))
    lines = f"line {first}" if first >= last else f"lines {first}–{last}"
    return lines if block.source is document.main else f"{block.source.name}, {lines}"


def section_name(section: Section) -> str:
    return f"Section {section.number}" if section.number else f"“{plain_text(section.title)}”"


def cited(claim: Claim, document: Document) -> str:
    """Cite a claim by section and equation number, or else by its place in the section."""
    block, section = claim.block, claim.block.section
    where = [section_name(section)] if section else []
    if block.theorem is not None:
        where.append(f"{plain_text(block.theorem.name)} {block.theorem.number}".strip())
    # A reader of the PDF does not count a table among the displays.
    own = (b for b in document.blocks if b.section is section and b.environment != "tabular")
    displays = [b for b in own if b.kind == "display"]
    before = sum(b.position <= block.position for b in displays)
    if number := plain_text(next((n for end, n in block.numbers if end >= claim.span[1]), "")):
        where.append(f"equation ({number})")
    elif block.kind == "figure":
        where.append(block.environment)
    elif block.environment == "tabular":
        where.append(f"the table after display {before}" if before else "the opening table")
    elif block.kind == "display":
        where.append(f"display {before}" + (f" of {len(displays)}" if len(displays) > 1 else ""))
    else:
        where.append(f"the text after display {before}" if before else "the opening text")
    return ", ".join(where)
