"""A paper's files: its main file, and whatever lies in its folder. Nothing outside is read."""

from __future__ import annotations

import posixpath
from dataclasses import dataclass, field
from pathlib import Path

from kernelproof.errors import KernelproofError
from kernelproof.latex.document import Document
from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source, decode, read_bytes

MAX_ASSET_BYTES = 200_000_000
MAX_ASSETS = 2000
_ASSETS = (".sty", ".cls", ".clo", ".bbl", ".png", ".jpg", ".jpeg", ".pdf", ".tikz", ".def", ".cfg")


@dataclass
class Manuscript:
    """`opened` has the files on disk that were read."""

    main: Source
    folder: Path
    opened: list[Path] = field(default_factory=list)

    def read(self) -> Document:
        return read_document(self.main, self._resolve)

    def _inside(self, name: str) -> Path | None:
        try:
            path = (self.folder / name).resolve()
        except (OSError, ValueError, RuntimeError):
            return None
        return path if path.is_relative_to(self.folder.resolve()) else None

    def _resolve(self, name: str, endings: tuple[str, ...]) -> Source | str:
        for candidate in (posixpath.normpath(name + ending) for ending in endings):
            path = self._inside(candidate)
            if path is None or candidate.startswith(("/", "../")):
                return "lies outside the paper's folder"
            try:
                if path.is_file():
                    self.opened.append(path)
                    return decode(candidate, read_bytes(path))
            except (KernelproofError, OSError) as error:
                return f"cannot be read ({error})"
        return "is missing"

    def assets(self) -> dict[str, bytes]:
        """The styles and pictures that TeX may ask for, as far as the paper names them."""
        text = "".join(decode("", read_bytes(path)).text for path in self.opened)
        found, size = dict[str, bytes](), 0
        for pattern in ("*", "*/*", "*/*/*"):
            for path, _ in zip(self.folder.glob(pattern), range(MAX_ASSETS), strict=False):
                name = path.relative_to(self.folder).as_posix()
                wanted = path.suffix.lower() in _ASSETS and (
                    path.stem in text or path.suffix in (".bbl", ".clo")
                )
                if wanted and self._inside(name) and path.is_file():
                    size += path.stat().st_size
                    if size <= MAX_ASSET_BYTES:
                        found[
                            "diff.bbl" if name == Path(self.main.name).stem + ".bbl" else name
                        ] = path.read_bytes()
        return found


def open_manuscript(path: Path) -> Manuscript:
    data = read_bytes(path)
    source = decode(str(path), data)
    return Manuscript(
        Source(path.name, source.text, source.encoding, source.mark), path.parent, [path]
    )
