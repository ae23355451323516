"""The meanings that `--name` or a line of a spec gives: a standard sequence, or an OEIS b-file."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.errors import BeforeStartError, InputError, LimitError, because
from kernelproof.expr.definitions import Definition, Triangle
from kernelproof.latex.source import read_bytes
from kernelproof.meaning.inference.standard_names import standard_meaning
from kernelproof.meaning.scope import Key, Scope, pattern_of, spelling
from kernelproof.meaning.syntax import sole_expression
from kernelproof.models.standard import STANDARD, Standard

_FILLERS = ("numbers", "of", "the", "kind", "function")
# Python turns no longer text into a whole number.
_ROW = re.compile(r"(-?\d{1,9})\s+(-?\d{1,4000})", re.ASCII)


class NameGivenError(InputError):
    """The caller says where the name was given."""


@dataclass(frozen=True)
class GivenNames:
    meanings: Mapping[Key, Definition] = field(default_factory=dict)
    # The letters whose terms are written a(n).
    bracketed: frozenset[str] = frozenset()
    files: tuple[Path, ...] = ()

    def joined(self, later: "GivenNames") -> "GivenNames":
        meanings = {**self.meanings, **later.meanings}
        return GivenNames(meanings, self.bracketed | later.bracketed, self.files + later.files)

    def with_meaning(self, key: Key, meaning: Definition, *, is_bracketed: bool) -> "GivenNames":
        if key in self.meanings:
            raise NameGivenError("that name has been given a meaning already")
        return self.joined(GivenNames({key: meaning}, frozenset([key.letter] * is_bracketed)))

    def added_to(self, scope: Scope) -> Scope:
        return replace(scope.with_names(self.meanings), bracketed=scope.bracketed | self.bracketed)


def short_name(standard: Standard) -> str:
    """
    >>> [short_name(s) for s in STANDARD if "Schr" in s.name]
    ['large-schroder', 'little-schroder']
    """
    plain = unicodedata.normalize("NFD", standard.name).encode("ascii", "ignore").decode()
    return "-".join(word for word in plain.lower().split() if word not in _FILLERS)


def given_names(flags: Iterable[str]) -> GivenNames:
    found = GivenNames()
    for flag in flags:
        name, _, meant = (part.strip() for part in flag.partition("="))
        try:
            found = with_name(found, name, meant, Path(meant))
        except NameGivenError as error:
            raise InputError(f"--name {flag}: {error}") from None
    return found


def with_name(given: GivenNames, name: str, meant: str, file: Path) -> GivenNames:
    """`file` is where the b-file lies, if that is what is meant."""
    standards = {short_name(standard): standard for standard in STANDARD}
    pattern = (node := sole_expression(name)) and pattern_of(node)
    if not meant or not pattern or any(pattern.key.slots):
        raise NameGivenError("write NAME=MEANING, as in F_n=fibonacci")
    count, standard = len(pattern.indices or pattern.arguments), standards.get(meant.lower())
    key = Key(pattern.key.letter, (None,) * count)
    if standard is None and not file.is_file():
        raise NameGivenError(f"it is no file, nor one of {', '.join(standards)}")
    if count != (wanted := standard.indices if standard else 1):
        raise NameGivenError(f"it needs {('one index', 'two indices')[wanted - 1]}")
    if standard is None:
        meaning: Definition = _listed(key, file)
    else:
        usual, *rivals = (standard_meaning(key, standard, c, ()) for c in standard.conventions)
        meaning = replace(usual, rivals=tuple(rivals))
    found = given.with_meaning(key, meaning, is_bracketed=not pattern.indices)
    return found if standard else replace(found, files=(*found.files, file))


def _listed(key: Key, path: Path) -> Triangle:
    terms = _b_file(path)
    # The name of a file may have a dollar sign, which would open a formula in the reason.
    shown = path.name.replace("$", "")

    def entry(n: int) -> Algebraic:
        if n < min(terms):
            raise BeforeStartError
        if n not in terms:
            raise LimitError(because("{} has no term {}", shown, n))
        return number(terms[n])

    words = f"the terms in {shown}"
    return Triangle(description=words, convention=f"${spelling(key, 'n')}$ as {words}", entry=entry)


def _b_file(path: Path) -> dict[int, int]:
    terms: dict[int, int] = {}
    for line, text in enumerate(read_bytes(path).decode("utf-8-sig", "replace").splitlines(), 1):
        if not (text := text.partition("#")[0].strip()):
            continue
        if (row := _ROW.fullmatch(text)) is None:
            raise InputError(f"{path}:{line}: expected an index and a term of up to 4,000 digits")
        if int(row[1]) in terms:
            raise InputError(f"{path}:{line}: the index {row[1]} is there twice")
        terms[int(row[1])] = int(row[2])
    if not terms:
        raise InputError(f"{path}: it has no terms")
    return terms
