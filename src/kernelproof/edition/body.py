"""An edition's body rests on the models alone, so it is derived while the paper is checked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from kernelproof.errors import InputError
from kernelproof.meaning.parts import blank_regions
from kernelproof.meaning.spec import Spec
from kernelproof.process.running import in_background, may_fork

if TYPE_CHECKING:
    from kernelproof.edition.displays import Derived

FRAME, BLOCK = "verified.tex.j2", "body"


@dataclass(frozen=True)
class Body:
    text: str
    displays: list[Derived]
    templates: list[Path]


def folders_of(spec: Spec | None, given: Sequence[Path]) -> list[Path]:
    """Where the templates of a build are looked for, before the shipped ones."""
    return [*given, *([spec.template.parent] if spec and spec.template else [])]


@contextmanager
def head_start(spec: Spec | None, folders: Sequence[Path]) -> Iterator[Callable[[], Body | None]]:
    """Give a function that waits for the body. Its None says to render the edition as a whole."""
    if spec is None or spec.template is None or not may_fork():
        yield lambda: None
        return
    with in_background(partial(_derived, spec, spec.template.name, folders)) as body:
        yield body


def _derived(spec: Spec, name: str, folders: Sequence[Path]) -> Body | None:
    from kernelproof.edition.displays import Edition
    from kernelproof.output.templates import Templates

    edition, templates = Edition(), Templates(folders_of(spec, folders))
    # An error comes again in its turn, after the check.
    with suppress(InputError):
        context = {"part": partial(edition.view, blank_regions(spec))}
        if (text := templates.render_block(name, FRAME, BLOCK, context)) is not None:
            return Body(text, edition.displays, templates.files)
    return None
