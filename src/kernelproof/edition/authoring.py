"""An author's own template, filled in from path models. See docs/templates.md."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from kernelproof.edition.displays import Edition, PartView
from kernelproof.errors import InputError
from kernelproof.latex.source import Source
from kernelproof.meaning.parts import part_scope
from kernelproof.meaning.spec import Part, Spec, parse_spec
from kernelproof.meaning.toml_tables import suggestion
from kernelproof.models.grammars.parsing import parse_grammar
from kernelproof.models.model import ModelError, PathModel, parse_model
from kernelproof.models.solution import SolvedModel
from kernelproof.output.escape import Tex
from kernelproof.output.templates import Templates

# A spec with one part, which names nothing. Its model is put in afterwards.
_BLANK = 'format = 1\n[model.own]\nsteps = ["U=1"]\n[[part]]\nmodel = "own"\n'


def _words(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


class _Merged(PartView):
    """Its model has as few layers as the patterns allow, so they need not tell the last step."""

    def name(self, latex: str, kind: str, **options: str | int | bool) -> Tex:
        if "last" in options:
            raise InputError("last= needs model(..., by_last_step=true), or a spec that uses it")
        return super().name(latex, kind, **options)


def render_template(file: Path, spec: Spec | None, templates: Templates) -> str:
    """The template must lie in one of the folders of `templates`."""
    edition = Edition(tagged=False)

    def view(part: Part, models: Mapping[str, PathModel], by_last_step: bool) -> PartView:
        solved = {name: SolvedModel(m, by_last_step=by_last_step) for name, m in models.items()}
        kind = PartView if by_last_step else _Merged
        return kind(edition, part, part_scope(part, solved), solved)

    def part(name: str) -> PartView:
        if spec is None:
            raise InputError("part() needs a spec; give --spec, or use model()")
        parts = {part.id: part for part in spec.parts}
        if name not in parts:
            raise InputError(f"the spec has no part {name!r}" + suggestion(str(name), parts))
        apart = any("last" in table.data for table in parts[name].names.values())
        return view(parts[name], spec.models, apart)

    def model(
        *steps: str,
        forbid: str | Sequence[str] = (),
        mark: str | Sequence[str] = (),
        start_after: str = "",
        floor: int | str | None = 0,
        ceiling: int | str | None = None,
        area: str | None = None,
        grammar: str | Sequence[str] = (),
        labelled: bool = False,
        by_last_step: bool = False,
    ) -> PartView:
        (blank,) = parse_spec(Source("", _BLANK)).parts
        try:
            if grammar or labelled:
                if any((steps, forbid, mark, start_after, floor != 0, ceiling is not None, area)):
                    raise ModelError("grammar", "it takes no argument but labelled")
                rules = parse_grammar(_words(grammar), labelled=bool(labelled))
                return view(replace(blank, model=None, grammars={None: rules}), {}, True)
            parsed = parse_model(
                map(str, steps),
                forbid=_words(forbid),
                mark=_words(mark),
                start_after=start_after,
                floor=floor,
                ceiling=ceiling,
                area=area,
            )
        except ModelError as error:
            raise InputError(f"{error.setting.replace('-', '_')}: {error.cause}") from None
        return view(blank, {"own": parsed}, by_last_step)

    return templates.render(file.name, {"part": part, "model": model})
