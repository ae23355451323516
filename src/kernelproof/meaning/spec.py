"""The spec: which model holds where, and what the paper's names mean. See docs/spec.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from kernelproof.latex.source import Source, decode, read_bytes
from kernelproof.meaning.toml_tables import T, Table, suggestion
from kernelproof.models.model import ModelError, PathModel, parse_model

if TYPE_CHECKING:
    from kernelproof.meaning.given_names import GivenNames
    from kernelproof.models.grammars.grammar import Grammar

FORMAT = 1
MAX_SPEC_BYTES = 1_000_000
FORMS = ("sequence", "expression", "equation", "value", "factorisation", "factor")
FIGURES = ("paths", "diagram")


@dataclass(frozen=True)
class ProseClaim:
    """What the sentence round a formula or figure says of it."""

    table: Table
    form: str
    where: str
    nth: int | None
    count: int

    def chosen(self, fits: list[T], what: str) -> list[T]:
        """Those that it speaks of, among the formulas, figures or tables that fit its form."""
        if not (found := fits if self.nth is None else fits[self.nth - 1 : self.nth]):
            raise self.table.error("form", f"this part has no such {what}")
        return found


@dataclass(frozen=True)
class Part:
    """A run of the paper, from its anchor to the next part's, in which one model holds."""

    table: Table
    id: str
    model: str | None
    names: dict[str, Table]
    # The names that are a standard sequence or a b-file, and need no model.
    sequences: GivenNames | None
    prose_claims: tuple[ProseClaim, ...]
    integers: tuple[str, ...]
    open_series: bool
    # Whether the paper's own recursions and equations give the other names their meanings.
    infer: bool
    # The spec's grammars by their names, and the part's own under None.
    grammars: Mapping[str | None, Grammar] = field(default_factory=dict)


@dataclass(frozen=True)
class Spec:
    models: dict[str, PathModel]
    parts: tuple[Part, ...]
    template: Path | None
    table: Table


def load_spec(path: Path) -> Spec:
    return parse_spec(decode(str(path), read_bytes(path, MAX_SPEC_BYTES)))


def parse_spec(source: Source) -> Spec:
    top = Table.parse(source)
    if (version := top.require("format", int)) != FORMAT:
        raise top.error("format", f"this release reads format {FORMAT}, not {version}")
    top.allow("format", "template", "model", "part")
    models = {name: _model(table) for name, table in top.named_tables("model").items()}
    parts: dict[str, Part] = {}
    for table in top.listed_tables("part"):
        part = _part(table, models, parts)
        parts[part.id] = part
    template = None
    if (name := top.get("template", str)) is not None:
        folder = Path(source.name).parent
        template = folder / name
        if not template.resolve().is_relative_to(folder.resolve()):
            raise top.error("template", "must lie in the spec's folder")
    paths = {name: model for name, model in models.items() if isinstance(model, PathModel)}
    return Spec(paths, tuple(parts.values()), template, top)


def _model(table: Table) -> PathModel | Grammar:
    for_paths = ("steps", "forbid", "mark", "start_after", "floor", "ceiling", "area")
    table.allow(*(("grammar", "labelled") if "grammar" in table.data else for_paths))
    try:
        if "grammar" in table.data:
            from kernelproof.models.grammars.parsing import parse_grammar

            return parse_grammar(
                table.strings("grammar"), labelled=bool(table.get("labelled", bool))
            )
        return parse_model(
            table.strings("steps"),
            forbid=table.strings("forbid"),
            mark=table.strings("mark"),
            start_after=table.get("start_after", str) or "",
            floor=table.data.get("floor", 0),
            ceiling=table.data.get("ceiling"),
            area=table.get("area", str),
        )
    except ModelError as error:
        key = "steps" if error.setting == "step" else error.setting.replace("-", "_")
        raise table.error(key, error.cause) from None


def _part(table: Table, models: dict[str, PathModel | Grammar], earlier: dict[str, Part]) -> Part:
    table.allow(
        *("id", "section", "label", "model", "names", "names_from", "says"),
        *("integers", "open_series", "infer"),
    )
    name = table.get("id", str) or str(len(earlier) + 1)
    if name in earlier:
        raise table.error("id", f"two parts are called {name!r}")
    if earlier and not (table.get("section", str) or table.get("label", str)):
        raise table.error("section", "is missing: only the first part may start with the paper")
    model = table.get("model", str)
    if model is not None and model not in models:
        raise table.error("model", f"there is no model {model!r}" + suggestion(model, models))
    entries = table.table("names")
    names = {x: entries.table(x) for x, value in entries.data.items() if type(value) is not str}
    base = earlier[table.choice("names_from", earlier)] if "names_from" in table.data else None
    names = (base.names if base else {}) | names
    named = (*models.items(), (None, models.get(model or "")))
    grammars = {key: x for key, x in named if x is not None and not isinstance(x, PathModel)}
    return Part(
        table,
        name,
        None if None in grammars else model,
        names,
        _sequences(entries, base.sequences if base else None),
        tuple(map(_prose_claim, table.listed_tables("says"))),
        tuple(table.strings("integers")),
        bool(table.get("open_series", bool)),
        model is None and not names if "infer" not in table.data else table.require("infer", bool),
        grammars,
    )


def _sequences(entries: Table, inherited: GivenNames | None) -> GivenNames | None:
    lines = {name: meant for name, meant in entries.data.items() if type(meant) is str}
    if not lines:
        return inherited
    # Most specs need not load the table of standard sequences.
    from kernelproof.meaning.given_names import GivenNames, NameGivenError, with_name

    found, folder = GivenNames(), Path(entries.source.name).parent
    for name, meant in lines.items():
        if "\0" in meant or not (folder / meant).resolve().is_relative_to(folder.resolve()):
            raise entries.error(name, "must lie in the spec's folder")
        try:
            found = with_name(found, name, meant, folder / meant)
        except NameGivenError as error:
            raise entries.error(name, str(error)) from None
    return inherited.joined(found) if inherited else found


def _prose_claim(table: Table) -> ProseClaim:
    form = table.choice("form", (*FORMS, *FIGURES, "table"))
    common = ("form", "where", "nth", "count")
    own = {
        "sequence": ("of", "variable"),
        "expression": ("of",),
        "equation": ("left", "names"),
        "value": ("singularity_of",),
        "paths": ("length", "end", "colours", "drawn"),
        "diagram": ("colours", "rows"),
        "table": ("of", "rows", "columns", "header_rows", "header_columns", "blank"),
    }
    table.allow(*common, *own.get(form, ()))
    usual = "inline" if form in ("value", "factorisation", "factor") else "display"
    where = "figure" if form in FIGURES else table.choice("where", ("display", "inline"), usual)
    nth, count = table.get("nth", int), table.get("count", int)
    for key, value in (("nth", nth), ("count", count)):
        if value is not None and value < 1:
            raise table.error(key, "must be 1 or more")
    return ProseClaim(table, form, where, nth, count or 1)
