"""Lay a spec over a document: where each part runs, and the scope that it starts with."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kernelproof.expr.definitions import Definition, Solved
from kernelproof.latex.document import Block, Document
from kernelproof.latex.text import plain_text
from kernelproof.meaning.model_names import from_spec
from kernelproof.meaning.scope import Key, Scope, pattern_of
from kernelproof.meaning.spec import Part, ProseClaim, Spec
from kernelproof.meaning.syntax import sole_expression
from kernelproof.meaning.toml_tables import Table, suggestion
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH, LEVEL

if TYPE_CHECKING:
    from kernelproof.models.grammars.grammar import Grammar


@dataclass(frozen=True)
class Region:
    """The blocks of one part. Before the first part, and with no spec, `part` is None."""

    part: Part | None
    blocks: list[Block]
    scope: Scope
    models: Mapping[str, SolvedModel]

    @property
    def id(self) -> str:
        return self.part.id if self.part else ""

    @property
    def solved(self) -> SolvedModel | None:
        return self.models[self.part.model] if self.part and self.part.model else None

    def prose_claims(self, *forms: str) -> list[ProseClaim]:
        claims = self.part.prose_claims if self.part else ()
        return [claim for claim in claims if claim.form in forms]

    def model_for(self, table: Table) -> SolvedModel:
        """Its model, without which this entry of the spec makes no sense."""
        if self.solved is None:
            raise table.error("form", "needs a model, and its part names none")
        return self.solved


def _models(spec: Spec) -> dict[str, SolvedModel]:
    return {name: SolvedModel(model, by_last_step=True) for name, model in spec.models.items()}


def blank_regions(spec: Spec) -> list[Region]:
    """The parts with their scopes, over no document."""
    models = _models(spec)
    return [Region(part, [], part_scope(part, models), models) for part in spec.parts]


def regions(document: Document, spec: Spec | None) -> list[Region]:
    models = _models(spec) if spec else {}
    parts, starts = spec.parts if spec else (), list[int]()
    after = -1
    for part in parts:
        start, after = _start(document, part, after)
        if starts and start < starts[-1]:
            raise part.table.error("label", "lies before the part above it")
        starts.append(start)
    stops = [*starts, len(document.blocks)]
    found = [Region(None, document.blocks[: stops[0]], Scope(), models)] if stops[0] else []
    for part, start, stop in zip(parts, starts, stops[1:], strict=True):
        found.append(Region(part, document.blocks[start:stop], part_scope(part, models), models))
    return found


def _start(document: Document, part: Part, after: int) -> tuple[int, int]:
    """The part's first block, and the number of the last heading that an anchor has used."""
    table = part.table
    if (label := table.get("label", str)) is not None:
        if label not in document.labels:
            cause = f"{document.main.name} has no label {label!r}"
            raise table.error("label", cause + suggestion(label, list(document.labels)[:20]))
        start = document.labels[label]
        return start, sum(section.position <= start for section in document.sections) - 1
    if (title := table.get("section", str)) is None:
        return 0, after
    titles = [plain_text(section.title) for section in document.sections]
    for i in range(after + 1, len(titles)):
        if titles[i].casefold().rstrip(".: ") == plain_text(title).casefold().rstrip(".: "):
            return document.sections[i].position, i
    where = " after the part above" if after >= 0 else ""
    cause = f"{document.main.name} has no section {title!r}{where}"
    raise table.error("section", cause + suggestion(title, titles[after + 1 :]))


def part_scope(part: Part, models: Mapping[str, Solved]) -> Scope:
    markers = models[part.model].markers if part.model else ()
    markers = part.grammars[None].markers if None in part.grammars else markers
    names = read_names(part.names, models, part.model, part.grammars)
    scope = Scope(
        names,
        frozenset(v for v in (LENGTH, LEVEL, *markers) if Key(v) not in names),
        frozenset(part.integers),
        part.open_series,
        declared=not part.infer,
    )
    return part.sequences.added_to(scope) if part.sequences else scope


def read_names(
    entries: Mapping[str, Table],
    models: Mapping[str, Solved],
    model: str | None,
    grammars: Mapping[str | None, Grammar] | None = None,
) -> dict[Key, Definition]:
    names: dict[Key, Definition] = {}
    for text, table in entries.items():
        node = sole_expression(text)
        if node is None or (pattern := pattern_of(node)) is None:
            raise table.error(None, "is not a name such as W, r_1, f_j or F(u)")
        if pattern.key in (Key(LENGTH), Key(LEVEL)):
            raise table.error(None, "z marks the length and u the level; neither can be rebound")
        key, indices, arguments = pattern
        names[key] = from_spec(table, models, model, len(indices), arguments, grammars)
    return names
