"""Jinja2, sandboxed and strict, with delimiters that leave a template looking like LaTeX."""

from __future__ import annotations

import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from kernelproof.errors import InputError, InternalError
from kernelproof.latex.source import decode, read_bytes
from kernelproof.latex.text import plain_text
from kernelproof.render.escape import Tex, escape, harmless, quotation, sentence

SHIPPED = Path(__file__).parent.parent / "templates"


class _Loader(jinja2.BaseLoader):
    """The user's folders come first. "shipped/NAME" always means our own template."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = [*folders, SHIPPED]
        self.files: set[str] = set()

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, None]:
        name = template.removeprefix("shipped/")
        for folder in self.folders if name == template else [SHIPPED]:
            path = folder / name
            if path.resolve().is_relative_to(folder.resolve()) and path.is_file():
                self.files.add(str(path))
                return decode(str(path), read_bytes(path)).text, str(path), None
        raise jinja2.TemplateNotFound(template)


@jinja2.pass_context
def _printed(_: object, value: object) -> str:
    return str(value) if isinstance(value, jinja2.Undefined) else escape(value)


def _shown(value: object) -> object:
    return harmless(value) if isinstance(value, str) and not isinstance(value, Markup) else value


class _Sandbox(SandboxedEnvironment):
    """A template may come with a stranger's spec, so the spec's paths must not open files."""

    def is_safe_attribute(self, obj: object, attr: str, value: object) -> bool:
        return not isinstance(obj, PurePath) and super().is_safe_attribute(obj, attr, value)


class Templates:
    def __init__(self, folders: Sequence[Path] = ()) -> None:
        self._loader = _Loader(folders)
        self._latex = _Sandbox(
            block_start_string="\\BLOCK{",
            block_end_string="}",
            variable_start_string="\\VAR{",
            variable_end_string="}",
            comment_start_string="\\NOTE{",
            comment_end_string="}",
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            undefined=jinja2.StrictUndefined,
            finalize=_printed,
            loader=self._loader,
        )
        self._latex.filters.update(tex=Tex, sentence=sentence, quotation=quotation)
        self._plain = _Sandbox(
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            undefined=jinja2.StrictUndefined,
            autoescape=jinja2.select_autoescape(("html.j2",)),
            finalize=_shown,
            loader=self._loader,
        )
        self._plain.filters.update(plain_text=plain_text)

    @property
    def files(self) -> list[Path]:
        return sorted(map(Path, self._loader.files))

    def render(self, name: str, context: Mapping[str, object]) -> str:
        """A template whose name does not end in .tex.j2 has Jinja's usual delimiters."""
        usual = name.endswith((".html.j2", ".md.j2", ".py.j2", ".toml.j2"))
        try:
            return (self._plain if usual else self._latex).get_template(name).render(context)
        except jinja2.TemplateSyntaxError as error:
            raise InputError(f"{error.filename}:{error.lineno}: {error.message}") from None
        except (InternalError, MemoryError):
            raise
        except Exception as error:  # a template is the user's program, and may fail in any way
            frames = [
                f
                for f in traceback.extract_tb(error.__traceback__)
                if f.filename in self._loader.files
            ]
            place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else name
            cause = (
                f"there is no template {error}"
                if isinstance(error, jinja2.TemplateNotFound)
                else error
            )
            raise InputError(f"{place}: {cause}") from None
