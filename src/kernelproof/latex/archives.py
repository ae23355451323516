"""Unpack an archive in memory. No member is ever written to disk under its own name."""

import io
import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from kernelproof.errors import InputError, LimitError

MAX_ARCHIVE_BYTES = 200_000_000
MAX_MEMBERS = 10_000

# A member's name, its size, and how to read it, or None if it is a link or a device.
_Member: TypeAlias = tuple[str, int, Callable[[], bytes] | None]


@dataclass
class Archive:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def is_archive(head: bytes) -> bool:
    return head.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")) or _is_tar(head)


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ")


def unpack(name: str, data: bytes) -> Archive:
    """Unpack the plain files of a .zip, .tar, .tar.gz or .gz, which is told by its bytes."""
    import gzip
    import struct
    import tarfile
    import zipfile
    import zlib

    try:
        if data.startswith(b"PK"):
            return _collect(name, _zip_members(name, data))
        if not _is_tar(data):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_ARCHIVE_BYTES + 1)
            _require_size(name, len(data))
        if _is_tar(data):
            return _collect(name, _tar_members(data))
    except (InputError, LimitError):
        raise
    except (
        *(OSError, EOFError, ValueError, OverflowError, RuntimeError, struct.error),
        *(zlib.error, tarfile.TarError, zipfile.BadZipFile),
    ) as error:
        raise InputError(f"{name}: cannot unpack it: {error}") from None
    stem = posixpath.basename(name.replace("\\", "/")).removesuffix(".gz").lstrip(".")
    return Archive({stem.removesuffix(".tex") + ".tex": data})


def _require_size(name: str, size: int) -> None:
    if size > MAX_ARCHIVE_BYTES:
        megabytes = MAX_ARCHIVE_BYTES // 10**6
        raise LimitError(f"{name}: unpacks to more than the limit of {megabytes} MB")


def _collect(name: str, members: Iterator[_Member]) -> Archive:
    archive, total = Archive(), 0
    for count, (given, size, read) in enumerate(members):
        if count >= MAX_MEMBERS:
            raise LimitError(f"{name}: has more than the limit of {MAX_MEMBERS} members")
        path = posixpath.normpath(given.replace("\\", "/"))
        if given.endswith("/"):
            continue
        if read is None or not is_confined(path):
            cause = "lies outside the archive" if read else "is not a plain file"
            archive.warnings.append(f"{name}: the member {given[:100]!r} {cause}, and is left out")
        elif not is_hidden(path.replace(".latexmkrc", "latexmkrc")):
            total += size
            _require_size(name, total)
            archive.files[path] = read()
    return archive


def is_confined(path: str) -> bool:
    """Tell whether a normalised path stays below its folder, on any system."""
    outside = path.startswith("/") or ".." in path.split("/") or path[1:2] == ":"
    return not outside and "\\" not in path and path.isprintable()


def is_hidden(path: str) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in path.split("/"))


def _tar_members(data: bytes) -> Iterator[_Member]:
    import tarfile

    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as tar:
        for member in tar:
            file = tar.extractfile(member) if member.isreg() and member.size >= 0 else None
            name = f"{member.name}/" if member.isdir() else member.name
            yield name, member.size, file.read if file else None


def _zip_members(name: str, data: bytes) -> Iterator[_Member]:
    import stat
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if {"word/document.xml", "content.xml"} & set(archive.namelist()):
            raise InputError(f"{name}: this is a Word file; please give the LaTeX source")
        for member in archive.infolist():
            if member.flag_bits & 1:
                raise InputError(f"{name}: it needs a password; please unpack it first")
            # The other methods are unpacked without a bound on what one piece may grow to.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{name}: it is packed by a rare method; please unpack it first")

            def read(member: zipfile.ZipInfo = member) -> bytes:
                with archive.open(member) as file:
                    return file.read(member.file_size)

            link = stat.S_ISLNK(member.external_attr >> 16)
            yield (
                _zip_name(member.filename, member.flag_bits),
                member.file_size,
                None if link else read,
            )


def _zip_name(name: str, flags: int) -> str:
    """Many programs write names in UTF-8 without saying so, and Python takes them for cp437."""
    try:
        return name if flags & 0x800 else name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name
