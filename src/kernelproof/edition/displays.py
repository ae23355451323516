"""The displays of a regenerated paper: each is read back and proved before it is printed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from kernelproof.edition.formulas import MISSING, Formulas
from kernelproof.edition.number_tables import derived_table
from kernelproof.errors import InputError, InternalError, UnsupportedError
from kernelproof.judge.figures import diagram_rows, step_colours, step_vectors
from kernelproof.judge.relations import judge
from kernelproof.latex.source import Source
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.definitions import defined, definition_in
from kernelproof.meaning.model_names import from_spec
from kernelproof.meaning.parts import Region
from kernelproof.meaning.scope import Scope, pattern_of, plain_letters
from kernelproof.meaning.spec import Part
from kernelproof.meaning.toml_tables import Table, suggestion
from kernelproof.models.paths import PathSet
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH
from kernelproof.notation.grammars import rules_in_latex
from kernelproof.output.drawings import default_colours, diagram_scene, path_scene, to_tikz
from kernelproof.output.escape import Tex, escape, sentence
from kernelproof.output.findings import rules
from kernelproof.output.layout import Row, lay_out

MAX_DRAWN_PATHS = 40


@dataclass
class Derived:
    """A display that we made. `of` names the source's display, where its left side differs."""

    part: str
    statements: list[Statement]
    of: str | None = None


@dataclass
class Edition:
    """The tagged displays so far. With `tagged` off, displays are plain amsmath."""

    tagged: bool = True
    displays: list[Derived] = field(default_factory=list)

    def view(self, regions: Sequence[Region], name: str) -> PartView:
        named = {region.id: region for region in regions if region.part}
        if (region := named.get(name)) is None or region.part is None:
            raise InputError(f"the spec has no part {name!r}" + suggestion(name, named))
        return PartView(self, region.part, region.scope, dict(region.models))


def tag_mark(number: int) -> str:
    return f"\\kptag{{{number}}}"


class PartView(Formulas):
    """One part of a paper as its template sees it. See docs/templates.md."""

    def __init__(
        self, edition: Edition, part: Part, scope: Scope, models: dict[str, SolvedModel]
    ) -> None:
        super().__init__(scope, models[part.model] if part.model else None, not edition.tagged)
        self._edition, self._part, self._models = edition, part, models

    def name(self, latex: str, kind: str, **options: str | int | bool) -> Tex:
        """Give a name a meaning, as the spec's `names` do."""
        statements = parse_formula(latex)
        if not statements or (pattern := pattern_of(statements[0].nodes[0])) is None:
            raise InputError(f"{latex!r} is not a name")
        table = Table(Source("", ""), {"is": kind, **options})
        try:
            part, indices = self._part, len(pattern.indices)
            meaning = from_spec(
                table, self._models, part.model, indices, pattern.arguments, part.grammars
            )
        except InputError as error:
            # The place is the template's line, and no line of a spec.
            raise InputError(f"{latex}:{str(error).split(':', 2)[2]}") from None
        self._scope = self._scope.with_names({pattern.key: meaning})
        return Tex()

    def _verified(self, rows: Sequence[str]) -> list[list[Statement]]:
        """Parse each row, and prove each link. A new name on the left is a definition."""
        text = "\n".join(rows)
        if MISSING in text:
            raise UnsupportedError(text.split(MISSING)[1])
        parsed = [(line, parse_formula(line)) for line in text.split("\n") if line.strip()]
        for line, statements in parsed:
            for statement in statements:
                self._prove(statement, line)
        return [statements for _, statements in parsed]

    def _prove(self, statement: Statement, line: str) -> None:
        found, skip = definition_in(statement, self._scope), None
        if found is not None and not found[0]:
            _, pattern, readings = found
            meaning = defined(pattern, readings[:1], self._scope, statement.nodes[0], 0)
            self._scope, skip = self._scope.with_names({pattern.key: meaning}), 0
        plain = plain_letters(*statement.nodes)
        nodes = [self._scope.resolve(node, plain) for node in statement.nodes]
        for i, sign in enumerate(statement.relations):
            if i != skip:
                outcome = judge(
                    Assertion(nodes[i], sign, nodes[i + 1], self._scope, statement.conditions)
                )
                if outcome.is_fault:
                    raise InputError(
                        f"the formula {line} is false: {outcome.reason.replace('$', '')}"
                    )
                if outcome.verdict != "proved":
                    raise UnsupportedError(f"we could not prove a formula here: {outcome.reason}")

    def _tag(self, statements: list[Statement], of: str | None) -> str:
        self._edition.displays.append(Derived(self._part.id, statements, of))
        return tag_mark(len(self._edition.displays) - 1)

    def _absent(self, obstacle: UnsupportedError) -> Tex:
        if not self._edition.tagged:
            raise InputError(str(obstacle).replace("$", ""))
        return Tex(f"\\kpmissing{{{sentence(str(obstacle))}}}")

    def display(self, *rows: str, of: str | None = None, tag: bool = True, end: str = "") -> Tex:
        try:
            lines = self._verified(rows)
        except UnsupportedError as obstacle:
            return self._absent(obstacle)
        statements = [statement for line in lines for statement in line]
        content: str = lay_out([Row.of(statement) for statement in statements])
        if [s.nodes for s in parse_formula(content)] != [s.nodes for s in statements]:
            raise InternalError(f"this is a bug in kernelproof: {content} does not read back")
        content = re.sub(r"(\n\\end\{aligned\})?$", lambda m: escape(end) + m[0], content, count=1)
        if not self._edition.tagged:
            return Tex(f"\\begin{{equation*}}\n{content}\n\\end{{equation*}}")
        return Tex(f"\\kpdisplay{{{self._tag(statements, of) if tag else ''}}}{{{content}}}")

    def inline(self, row: str) -> Tex:
        try:
            statements = [statement for line in self._verified([row]) for statement in line]
        except UnsupportedError as obstacle:
            return Tex("[not derived]") if self._edition.tagged else self._absent(obstacle)
        if any(n.find("malformed", "unreadable") for s in statements for n in s.nodes):
            raise InputError(f"we cannot read {row!r}")
        return Tex(", ".join(f"${Row.of(statement).flat()}$" for statement in statements))

    def tabular(self, *names: str, terms: int, variable: str = LENGTH, closed: bool = False) -> Tex:
        """A list of series as a table."""
        table = self.table(*names, terms=terms, variable=variable, closed=closed)
        try:
            statements = [s for line in self._verified([table.formulas]) for s in line]
        except UnsupportedError as obstacle:
            return self._absent(obstacle)

        def line(cells: Sequence[str]) -> str:
            shown = (f"\\displaystyle {cell}" if "\\frac" in cell else cell for cell in cells)
            return " & ".join(f"${cell}$" if cell else "" for cell in shown) + " \\\\"

        columns = "l" + "c" * (len(table.header) - terms - 1) + "r" * terms
        body = ("\n\\addlinespace\n" if closed else "\n").join(map(line, table.rows))
        content = (
            f"\\begin{{tabular}}{{{columns}}}\n\\toprule\n{line(table.header)}\n\\midrule\n"
            f"{body}\n\\bottomrule\n\\end{{tabular}}"
        )
        if not self._edition.tagged:
            return Tex(f"\\begin{{center}}\n{content}\n\\end{{center}}")
        return Tex(f"\\kpdisplay{{{self._tag(statements, None)}}}{{\\mbox{{\\small{content}}}}}")

    def numbers(self, of: str, **ranges: Sequence[int]) -> Tex:
        """A table of a formula's values, as in numbers("[z^n]f_k", n=range(8), k=range(4))."""
        try:
            content = derived_table(of, ranges, self._scope)
        except UnsupportedError as obstacle:
            return self._absent(obstacle)
        return Tex(f"\\kpdisplay{{}}{{{content}}}" if self._edition.tagged else f"\\[{content}\\]")

    def _prose_claim(self, form: str, nth: int) -> Table:
        """The spec's word on how the source draws this figure, if it has one."""
        tables = [prose.table for prose in self._part.prose_claims if prose.form == form]
        return tables[nth - 1] if nth <= len(tables) else Table(self._part.table.source, {})

    def _colours(self, table: Table) -> dict[str, str]:
        model = self._model.model
        if not table.data:
            return default_colours(model)
        return {name: colours[0] for name, colours in step_colours(table, model).items()}

    def paths(self, length: int, nth: int = 1) -> Tex:
        """All the paths of one length that end at level 0, as TikZ pictures."""
        table, model = self._prose_claim("paths", nth), self._model.model
        found, vectors = PathSet(model, length), step_vectors(table, model)
        shown = (path for path, _ in zip(found, range(MAX_DRAWN_PATHS), strict=False))
        pictures = [to_tikz(path_scene(path, self._colours(table), vectors)) for path in shown]
        rows = ["\\qquad\n".join(pictures[k : k + 5]) for k in range(0, len(pictures), 5)]
        return Tex("\\\\[2ex]\n".join(rows) + "\\quad\\dots" * (found.count > MAX_DRAWN_PATHS))

    def path_count(self, length: int) -> int:
        return PathSet(self._model.model, length).count

    def diagram(self, levels: int = 7) -> Tex:
        table, system = self._prose_claim("diagram", 1), self._model.derivation.system
        low = system.floor if system.floor is not None else -(levels // 2)
        shown = [level for level in range(low, low + levels) if system.allows(level)]
        plain = "rows" in table.data and set(system.layers) == set(table.table("rows").data)
        rows = diagram_rows(table, self._model) if plain else None
        return Tex(to_tikz(diagram_scene(system, shown, self._colours(table), rows)))

    @property
    def rules(self) -> Tex:
        """The model in words."""
        if (grammar := self._part.grammars.get(None)) is not None:
            return Tex(f"obey {rules_in_latex(grammar)}")
        return Tex(rules(self._model.model))
