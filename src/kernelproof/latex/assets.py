"""The files beside a paper that TeX may ask for: styles, pictures, listings and bibliographies."""

import posixpath
from collections.abc import Iterable
from dataclasses import dataclass, field

from kernelproof.errors import InputError
from kernelproof.latex import latexmkrc
from kernelproof.latex.archives import MAX_ARCHIVE_BYTES, is_confined, is_hidden
from kernelproof.latex.document import Document
from kernelproof.latex.manuscript import Manuscript

# A macro may put a name together, so small files come along even if nothing names them.
_UNNAMED_BYTES = 30_000_000
_TEXTS = (".tex", ".ltx", ".sty", ".cls", ".clo", ".def", ".cfg", ".tikz", ".pgf", "_tex", "_t")
_MAX_TEXT = 2_000_000
# What an earlier run of TeX left behind may not fit this one.
_LEFTOVERS = (".aux", ".toc", ".lof", ".lot", ".fls", ".fdb_latexmk", ".bcf", ".fmt", ".synctex.gz")


@dataclass(frozen=True)
class Assets:
    """`folders` are searched as the paper's latexmkrc says, which may also name an `engine`."""

    files: dict[str, bytes] = field(default_factory=dict)
    folders: list[str] = field(default_factory=list)
    engine: str | None = None
    # The files that the paper includes and lacks.
    absent: list[str] = field(default_factory=list)


def assets_of(manuscript: Manuscript, document: Document) -> Assets:
    """Take first what the paper names, then what those files name, and then the rest."""
    sources = {source.name: source for source in document.sources}
    names = (name for name in manuscript.names() if not name.endswith(_LEFTOVERS))
    waiting = [name for name in names if name not in sources and "latexmkrc" not in name]
    files: dict[str, bytes] = {}

    def take(chosen: list[str], room: int, largest: int) -> None:
        for name in chosen:
            if (limit := min(room, largest)) <= 0:
                break
            try:
                data = manuscript.file(name, limit)
            except InputError:
                # So much of it may have been read, and a folder may hold any number of films.
                room -= limit // 10
                continue
            if data is not None:
                files[name], room = data, room - len(data)

    text = "".join([document.main.name, *(source.text for source in sources.values())])
    while named := {name for name in waiting if _stem(name) in text}:
        take(sorted(named), MAX_ARCHIVE_BYTES - sum(map(len, files.values())), MAX_ARCHIVE_BYTES)
        waiting = [name for name in waiting if name not in named]
        read = (files.get(name, b"") for name in sorted(named) if name.endswith(_TEXTS))
        text = b"".join(read)[:_MAX_TEXT].decode(errors="replace")
    take(waiting, _UNNAMED_BYTES, _UNNAMED_BYTES // 10)
    absent = [name for name in document.missing if is_free(name, [])]
    return Assets(files, manuscript.search_folders, latexmkrc.engine(manuscript.latexmkrc), absent)


def is_free(name: str, taken: Iterable[str]) -> bool:
    """Tell whether a file of this name can be written beside these."""
    clashes = (f"{t}/".startswith(f"{name}/") or name.startswith(f"{t}/") for t in taken)
    is_plain = is_confined(name) and not is_hidden(name) and 0 < len(name.encode()) < 200
    return is_plain and not any(clashes)


def _stem(name: str) -> str:
    return posixpath.splitext(posixpath.basename(name))[0]
