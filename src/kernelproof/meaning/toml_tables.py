"""Typed access to a TOML file, with errors that name the key and its line."""

from __future__ import annotations

import difflib
import re
import tomllib
from collections.abc import Iterable
from typing import Any, TypeVar

from kernelproof.errors import InputError
from kernelproof.latex.source import NEWLINE, Source

T = TypeVar("T")
Path = tuple[str | int, ...]

_KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list"}


class Table:
    def __init__(self, source: Source, data: dict[str, Any], path: Path = ()) -> None:
        self.source, self.data, self.path = source, data, path

    @staticmethod
    def parse(source: Source) -> Table:
        try:
            return Table(source, tomllib.loads(NEWLINE.sub("\n", source.text)))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
            lines = NEWLINE.split(source.text.rstrip())
            line = min(int(place[1]) if place and place[1] else len(lines), len(lines))
            cause = str(error).replace(place[0], "") if place else "nested too deeply"
            shown = lines[line - 1].strip()[:60]
            raise InputError(f"{source.name}:{line}: not valid TOML: {cause}: {shown}") from None

    def error(self, key: str | None, cause: str) -> InputError:
        path = self.path if key is None else (*self.path, key)
        name = ".".join(str(step) for step in path if isinstance(step, str))
        line = _line_of(self.source, path if key in self.data else self.path)
        return InputError(f"{self.source.name}:{line}: {name + ': ' if name else ''}{cause}")

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise self.error(key, "unknown key" + suggestion(key, keys))

    def get(self, key: str, kind: type[T]) -> T | None:
        value = self.data.get(key)
        if value is not None and type(value) is not kind:
            raise self.error(key, f"must be {_KINDS.get(kind, 'a table')}")
        return value

    def require(self, key: str, kind: type[T]) -> T:
        if (value := self.get(key, kind)) is None:
            raise self.error(key, "is missing")
        return value

    def choice(self, key: str, options: Iterable[str], default: str | None = None) -> str:
        value = self.require(key, str) if default is None else self.get(key, str) or default
        if value not in (options := tuple(options)):
            raise self.error(key, f"{value!r} is unknown" + suggestion(value, options))
        return value

    def strings(self, key: str) -> list[str]:
        values = self.get(key, list) or []
        if not all(isinstance(value, str) for value in values):
            raise self.error(key, "must be a list of texts in quotes")
        return values

    def table(self, key: str) -> Table:
        return Table(self.source, self.get(key, dict) or {}, (*self.path, key))

    def named_tables(self, key: str) -> dict[str, Table]:
        outer = self.table(key)
        return {name: outer.table(name) for name in outer.data}

    def listed_tables(self, key: str) -> list[Table]:
        values = self.data.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.error(key, f"must be a list of tables; write [[{key}]]")
        return [Table(self.source, value, (*self.path, key, i)) for i, value in enumerate(values)]


def suggestion(word: str, options: Iterable[str]) -> str:
    options = list(options)
    if close := difflib.get_close_matches(word, options, n=1):
        return f"; did you mean {close[0]!r}?"
    return f"; the choices are {', '.join(options)}" if options else ""


def _line_of(source: Source, path: Path) -> int:
    """tomllib keeps no positions, so look for the shortest beginning that has the key."""
    lines, whole = NEWLINE.split(source.text), 0
    for count in range(1, len(lines) + 1):
        try:
            value: Any = tomllib.loads("\n".join(lines[:count]))
        except tomllib.TOMLDecodeError:
            continue
        try:
            for step in path:
                value = value[step]
        except (LookupError, TypeError):
            whole = count
        else:
            return whole + 1
    return 1
