"""A paper's files: its root file, and whatever lies in that file's folder. Nothing else is read."""

from __future__ import annotations

import itertools
import os
import posixpath
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from kernelproof.errors import InputError, KernelproofError, LimitError
from kernelproof.latex import archives, latexmkrc
from kernelproof.latex.archives import MAX_ARCHIVE_BYTES, MAX_MEMBERS, is_confined, is_hidden
from kernelproof.latex.document import Document
from kernelproof.latex.inclusion import MissingFileError, UnreadFileError
from kernelproof.latex.reader import read_document
from kernelproof.latex.roots import find_roots
from kernelproof.latex.source import MAX_FILE_BYTES, Source, decode, read_bytes, too_large

MAX_FOLDER_DEPTH = 6
_LATEX = (".tex", ".ltx", ".latex")
_OUTSIDE = "lies outside the paper's folder"


@dataclass(frozen=True)
class _Files:
    """The files below a folder on disk or, given `members`, those of an archive."""

    folder: Path
    members: dict[str, bytes] | None = None

    def below(self, name: str) -> _Files:
        if self.members is None:
            return _Files(self.folder / name)
        prefix = f"{name}/" if name else ""
        kept = {k.removeprefix(prefix): v for k, v in self.members.items() if k.startswith(prefix)}
        return _Files(self.folder, kept)

    def names(self) -> list[str]:
        if self.members is not None:
            return sorted(self.members)
        return list(itertools.islice(self._walk(), MAX_MEMBERS))

    def _walk(self) -> Iterator[str]:
        """Nearest files first, so that a limit leaves out the deepest. No link is followed."""
        pending = [""]
        for prefix in itertools.islice(pending, MAX_MEMBERS):
            try:
                entries = sorted(os.scandir(self.folder / prefix), key=lambda entry: entry.name)
            except OSError:
                continue
            for entry in (entry for entry in entries if not is_hidden(entry.name)):
                if not entry.is_dir(follow_symlinks=False):
                    yield prefix + entry.name
                elif prefix.count("/") < MAX_FOLDER_DEPTH:
                    pending.append(f"{prefix}{entry.name}/")

    def read(self, name: str, limit: int = MAX_FILE_BYTES, hidden: bool = False) -> bytes | None:
        """Return the file of a normalised name, or None if there is none."""
        if not is_confined(name):
            raise InputError(_OUTSIDE)
        if is_hidden(name) and not hidden:
            raise InputError("is a hidden file, which is never read")
        try:
            if self.members is not None:
                if len(self.members.get(name, b"")) > limit:
                    raise too_large(name, limit)
                return self.members.get(name)
            path = (self.folder / name).resolve()
            if path.is_relative_to(self.folder.resolve()):
                return read_bytes(self.folder / name, limit) if path.is_file() else None
        except (OSError, ValueError, RuntimeError, LimitError) as error:
            raise UnreadFileError(f"cannot be read ({error})") from None
        raise InputError(_OUTSIDE)

    def texts(self) -> dict[str, str]:
        """Return the text of each LaTeX file that can be read."""
        found, size = {}, 0
        for name in (name for name in self.names() if name.lower().endswith(_LATEX)):
            try:
                found[name] = decode(name, self.read(name) or b"").text
            except KernelproofError:
                continue
            if (size := size + len(found[name])) > MAX_ARCHIVE_BYTES:
                break
        return found


@dataclass
class Manuscript:
    """`folder` holds the root file or the archive; `opened` has the files read from disk."""

    main: Source
    _files: _Files
    opened: list[Path]
    # Fragments that are read after the main file, where no root file ties them together.
    _further: list[str] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        return self._files.folder

    @property
    def is_packed(self) -> bool:
        return self._files.members is not None

    def read(self) -> Document:
        document = read_document(self.main, self._resolve, further=self._further)
        document.warnings[:0] = self._warnings
        return document

    def _resolve(self, names: list[str]) -> Source:
        """Return the first of these files that exists, or raise the error of the first name."""
        errors: list[InputError] = []
        further = (f"{folder}/{name}" for folder in self.search_folders for name in names)
        for name in map(posixpath.normpath, itertools.chain(names, further)):
            try:
                if (data := self._files.read(name)) is None:
                    raise MissingFileError("is missing")
            except InputError as error:
                errors.append(error)
                continue
            if not self.is_packed:
                self.opened.append(self.folder / name)
            try:
                return decode(name, data)
            except InputError as error:
                raise UnreadFileError(f"cannot be read ({error})") from None
        raise errors[0]

    def names(self) -> list[str]:
        return self._files.names()

    def file(self, name: str, limit: int) -> bytes | None:
        return self._files.read(name, limit)

    @cached_property
    def latexmkrc(self) -> str:
        for name in latexmkrc.NAMES:
            with suppress(InputError):
                if data := self._files.read(name, latexmkrc.MAX_BYTES, hidden=True):
                    return data.decode(errors="replace")
        return ""

    @cached_property
    def search_folders(self) -> list[str]:
        return latexmkrc.search_folders(self.latexmkrc, self.names()) if self.latexmkrc else []


def open_manuscript(path: Path) -> Manuscript:
    """Open a LaTeX file, a folder, or a .zip, .tar, .tar.gz or .gz file."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return _from_files(path, _Files(path), [])
    data = read_bytes(path, MAX_ARCHIVE_BYTES)
    if archives.is_archive(data):
        archive = archives.unpack(str(path), data)
        return _from_files(path, _Files(path.parent, archive.files), archive.warnings)
    if len(data) > MAX_FILE_BYTES and not data.startswith(b"%PDF"):
        raise too_large(str(path), MAX_FILE_BYTES)
    return Manuscript(replace(decode(str(path), data), name=path.name), _Files(path.parent), [path])


def _from_files(path: Path, files: _Files, warnings: list[str]) -> Manuscript:
    if not (texts := files.texts()):
        for name in [name for name in files.names() if name.lower().endswith(_LATEX)][:1]:
            try:
                decode(name, files.read(name) or b"")
            except InputError as error:
                raise InputError(f"{path}: {name} {str(error).removeprefix(name + ': ')}") from None
        raise InputError(f"{path}: it holds no .tex file; please give the LaTeX source")
    roots, note = find_roots(texts)
    home = posixpath.commonpath([posixpath.dirname(root) for root in roots])
    files = files.below(home)
    first, *further = (root.removeprefix(f"{home}/") if home else root for root in roots)
    opened = path if files.members is not None else files.folder / first
    if note:
        warnings.append(f"{path}: {note}")
    return Manuscript(decode(first, files.read(first) or b""), files, [opened], further, warnings)
