"""An author's own template, filled in from path models. See docs/templates.md."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from kernelproof.errors import InputError
from kernelproof.kernel.model import ModelError, parse_model
from kernelproof.kernel.solution import SolvedModel
from kernelproof.latex.source import Source
from kernelproof.render.edition import Edition, PartView
from kernelproof.render.templates import Templates
from kernelproof.verify.parts import part_scope
from kernelproof.verify.spec import Spec, parse_spec
from kernelproof.verify.tables import suggestion

# A spec with one part, which names nothing. Its model is put in afterwards.
_BLANK = 'format = 1\n[model.own]\nsteps = ["U=1"]\n[[part]]\nmodel = "own"\n'


def _words(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def render_template(file: Path, spec: Spec | None, templates: Templates) -> str:
    """The template must lie in one of the folders of `templates`."""
    edition = Edition(tagged=False)
    models = {
        name: SolvedModel(m, by_last_step=True) for name, m in (spec.models if spec else {}).items()
    }

    def part(name: str) -> PartView:
        if spec is None:
            raise InputError("part() needs a spec; give --spec, or use model()")
        parts = {part.id: part for part in spec.parts}
        if name not in parts:
            raise InputError(f"the spec has no part {name!r}" + suggestion(str(name), parts))
        return PartView(edition, parts[name], part_scope(parts[name], models), models)

    def model(
        *steps: str,
        forbid: str | Sequence[str] = (),
        mark: str | Sequence[str] = (),
        start_after: str = "",
        floor: int | str | None = 0,
        ceiling: int | None = None,
    ) -> PartView:
        try:
            parsed = parse_model(
                map(str, steps),
                forbid=_words(forbid),
                mark=_words(mark),
                start_after=start_after,
                floor=floor,
                ceiling=ceiling,
            )
        except ModelError as error:
            raise InputError(f"{error.setting.replace('-', '_')}: {error.cause}") from None
        (blank,) = parse_spec(Source("", _BLANK)).parts
        own = {"own": SolvedModel(parsed, by_last_step=True)}
        return PartView(edition, blank, part_scope(blank, own), own)

    return templates.render(file.name, {"part": part, "model": model})
