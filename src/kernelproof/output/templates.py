"""Jinja2, sandboxed and strict, with delimiters that leave a template looking like LaTeX."""

import inspect
import re
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

import jinja2
from jinja2 import meta, nodes
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from kernelproof.errors import InputError, InternalError
from kernelproof.latex.source import decode, read_bytes
from kernelproof.latex.text import plain_text
from kernelproof.meaning.toml_tables import suggestion
from kernelproof.output import markdown
from kernelproof.output.escape import Tex, escape, harmless, quotation, sentence

# A wheel holds the templates inside the package. A checkout holds them beside src/.
_PACKAGE = Path(__file__).resolve().parents[1]
SHIPPED = _PACKAGE / "templates"
if not (SHIPPED / "verified.tex.j2").is_file():
    SHIPPED = _PACKAGE.parents[1] / "templates"
_LATEX_SYNTAX = {
    "block_start_string": "\\BLOCK{",
    "block_end_string": "}",
    "variable_start_string": "\\VAR{",
    "variable_end_string": "}",
    "comment_start_string": "\\NOTE{",
    "comment_end_string": "}",
}
_FILTERS: dict[str, dict[str, Any]] = {
    ".tex": {"tex": Tex, "sentence": sentence, "quotation": quotation},
    ".md": {
        "markdown": markdown.Markdown,
        "escaped": markdown.escape,
        "sentence": markdown.sentence,
        "quotation": markdown.quotation,
        "formula": markdown.formula,
        "code": markdown.code,
    },
}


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
    if inspect.ismethod(value):
        raise InputError(f"{value.__name__} needs its brackets, as in {value.__name__}()")
    return str(value) if isinstance(value, jinja2.Undefined) else escape(value)


@jinja2.pass_context
def _as_markdown(_: object, value: object) -> str:
    return markdown.escape(value)


def _shown(value: object) -> object:
    return harmless(value) if isinstance(value, str) and not isinstance(value, Markup) else value


class _Backslashes(Extension):
    """In a string, Jinja reads the start of \\frac or \\binom as a control character."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "string" and re.search(r"[\a\b\f\r\t\v][A-Za-z]", token.value):
                cause = "double the backslash of a command in a string, as in \\\\frac"
                raise jinja2.TemplateSyntaxError(cause, token.lineno, stream.name, stream.filename)
            yield token


class _Sandbox(SandboxedEnvironment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        found = super().getattr(obj, attribute)
        if isinstance(found, jinja2.Undefined) and not hasattr(obj, attribute):
            known = obj if isinstance(obj, dict) else (n for n in dir(obj) if n[0] != "_")
            hint = suggestion(attribute, map(str, known))
            return self.undefined(f"there is no {attribute!r}{hint}")
        return found

    def is_safe_attribute(self, obj: object, attr: str, value: object) -> bool:
        # A template may come with a stranger's spec, whose paths must not open files.
        return not isinstance(obj, PurePath) and super().is_safe_attribute(obj, attr, value)


def _environment(ending: str, loader: _Loader) -> jinja2.Environment:
    """Each kind of file escapes text in its own way. LaTeX also has delimiters of its own."""
    syntax: dict[str, Any] = _LATEX_SYNTAX if ending == ".tex" else {}
    environment = _Sandbox(
        **syntax,
        extensions=["jinja2.ext.do", _Backslashes],
        # Each template is rendered once, so folding its constants costs more than it saves.
        optimized=False,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        autoescape=ending == ".html",
        finalize={".tex": _printed, ".md": _as_markdown}.get(ending, _shown),
        loader=loader,
    )
    environment.filters.update({"plain_text": plain_text, **_FILTERS.get(ending, {})})
    return environment


def _is_closed(tree: nodes.Template, context: Mapping[str, object]) -> bool:
    """Whether it can reach no value beyond these, by name or through another template."""
    return (
        not any(tree.find_all((nodes.Include, nodes.Import, nodes.FromImport)))
        and not any(node.name in ("super", "self") for node in tree.find_all(nodes.Name))
        and meta.find_undeclared_variables(tree) <= context.keys()
    )


class Templates:
    def __init__(self, folders: Sequence[Path] = ()) -> None:
        self._loader = _Loader(folders)
        self._environments: dict[str, jinja2.Environment] = {}

    @property
    def files(self) -> list[Path]:
        return sorted(map(Path, self._loader.files))

    def render(self, name: str, context: Mapping[str, object]) -> str:
        with self._errors(name):
            return self._environment(name).get_template(name).render(context)

    def render_block(
        self, name: str, frame: str, block: str, context: Mapping[str, object]
    ) -> str | None:
        """One block, if the template just fills it in our own frame, from this context alone."""
        environment = self._environment(name)
        with self._errors(name):
            if Path(self._loader.get_source(environment, frame)[1]).parent != SHIPPED:
                return None
            tree = environment.parse(self._loader.get_source(environment, name)[0])
            # Jinja prints the text before `extends`, and drops any that comes after it.
            later = [node for node in tree.body[1:] if not isinstance(node, nodes.Output)]
            match tree.body[:1] + later:
                case [nodes.Extends(template=nodes.Const() as parent), nodes.Block() as own]:
                    tree.body = [own]
                    if (parent.value, own.name) == (frame, block) and _is_closed(tree, context):
                        return environment.from_string(tree).render(context)
        return None

    def render_around(
        self, frame: str, block: str, text: str, context: Mapping[str, object]
    ) -> str:
        """The frame, with the text of `render_block` in its block."""
        filling = f"\\BLOCK{{block {block}}}\\VAR{{filling}}\\BLOCK{{endblock}}"
        with self._errors(frame):
            child = self._environment(frame).from_string("\\BLOCK{extends frame}" + filling)
            return child.render({**context, "frame": frame, "filling": Tex(text)})

    def _environment(self, name: str) -> jinja2.Environment:
        """A template is LaTeX, unless its name ends as one of another kind does."""
        ending = PurePath(name.removesuffix(".j2")).suffix
        ending = ending if ending in (".html", ".md", ".py", ".toml") else ".tex"
        if ending not in self._environments:
            self._environments[ending] = _environment(ending, self._loader)
        return self._environments[ending]

    @contextmanager
    def _errors(self, name: str) -> Iterator[None]:
        try:
            yield
        except jinja2.TemplateSyntaxError as error:
            raise InputError(f"{error.filename}:{error.lineno}: {error.message}") from None
        except (InternalError, MemoryError):
            raise
        except Exception as error:  # a template is the user's program, and may fail in any way
            stack = traceback.extract_tb(error.__traceback__)
            frames = [frame for frame in stack if frame.filename in self._loader.files]
            place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else name
            cause = re.sub(r"^[\w.<>]+\.(?=\w+\(\))", "", str(error))
            if isinstance(error, jinja2.TemplateNotFound):
                cause = f"there is no template {error}"
            raise InputError(f"{place}: {cause}") from None
