"""A source file as text, with all that is needed to write it back byte for byte."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from kernelproof.errors import InputError, LimitError

MAX_FILE_BYTES = 10_000_000

NEWLINE = re.compile(r"\r\n|\r|\n")
_OTHER_FORMATS = {
    b"%PDF-": "PDF",
    b"%!PS": "PostScript",
    b"\xd0\xcf\x11\xe0": "Word",
    b"{\\rtf": "Word",
}
_RAW = {0xF700 + byte: 0xDC00 + byte for byte in range(128, 256)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@dataclass(frozen=True, eq=False)
class Source:
    """`text` keeps the file's own line endings, so an offset stands for one place in it."""

    name: str
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    # Whether it is UTF-8 but for a few bytes, each of which stands as a private character.
    has_strays: bool = False

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in NEWLINE.finditer(self.text))]

    def line_at(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def encode(self, text: str) -> bytes:
        if self.has_strays:
            return self.mark + text.translate(_RAW).encode("utf-8", "surrogateescape")
        return self.mark + text.encode(self.encoding)


def decode(name: str, data: bytes) -> Source:
    """Take the encoding from the bytes, since `inputenc` is often wrong.

    Each encoding that we choose writes the same bytes back, so a wrong choice among the 8-bit
    ones loses nothing.
    """
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is a {kind} file; please give the LaTeX source")
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return Source(name, data[len(mark) :].decode(encoding), encoding, mark)
            except UnicodeDecodeError as error:
                line = data[: error.start].count(b"\n") + 1
                raise InputError(f"{name}:{line}: damaged {encoding}: {error.reason}") from None
    if b"\0" not in data and (mixed := _with_strays(data)) is not None:
        return Source(name, mixed, has_strays=True)
    guesses = ["utf-8", "cp1252", "latin-1"]
    if b"\0" in data:
        wide = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
        guesses = [wide] if 3 * data.count(0) > len(data) else []
    for encoding in guesses:
        try:
            if "\0" not in (text := data.decode(encoding)):
                return Source(name, text, encoding)
        except UnicodeDecodeError:
            continue
    line = data.partition(b"\0")[0].count(b"\n") + 1
    raise InputError(
        f"{name}:{line}: a zero byte, so this is no text file; please give the LaTeX source"
    )


def _with_strays(data: bytes) -> str | None:
    """The text of a file that has some characters in UTF-8, and some pasted from elsewhere."""
    if data.isascii():
        return None
    text = data.decode("utf-8", "surrogateescape")
    strays, sound = (len(re.findall(kind, text)) for kind in ("[\udc80-\udcff]", "[\x80-\ud7ff]"))
    if not 0 < strays <= sound or re.search("[\uf780-\uf7ff]", text):
        return None
    return text.translate({raw: private for private, raw in _RAW.items()})


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if len(data) > limit:
        raise too_large(str(path), limit)
    return data


def too_large(name: str, limit: int) -> LimitError:
    return LimitError(f"{name}: larger than the limit of {limit // 10**6} MB")
