"""Text that TeX takes letter by letter, or not at all. It is skipped by its place in the source."""

import re

from kernelproof.latex.source import Source
from kernelproof.latex.tokens import Stream, Token, tokenize

END_OF_FILE = "\\end of file"
ENVIRONMENTS = frozenset(
    name + star
    for name in (
        *("verbatim", "Verbatim", "BVerbatim", "LVerbatim", "SaveVerbatim", "VerbatimOut"),
        *("lstlisting", "minted", "comment", "alltt", "filecontents", "spverbatim", "verbatimtab"),
        *("boxedverbatim", "tcblisting", "tcbverbatimwrite", "verbatimwrite", "luacode"),
        *("pycode", "pyblock", "pyverbatim", "pyconsole", "sageblock", "sagesilent", "asy"),
        *("sageverbatim", "sagecommandline", "sageexample", "gnuplot", "mplibcode", "CCSXML"),
    )
    for star in ("", "*")
)
_BEGIN = re.compile(r"\\begin\s*\{([^{}]*)\}")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTIONS = rf"(?:[ \t]*\[(?:[^\[\]{{}}]|{_BRACED})*\])?"
_CODE = rf"\s*(?:{_BRACED}|(?P<fence>[^\s{{}}])[^\r\n]*?(?P=fence))"
# What may stand before the code of an inline command, and the code.
INLINE = re.compile(rf"\*?{_OPTIONS}{_CODE}")
INLINE_WITH_LANGUAGE = re.compile(rf"{_OPTIONS}\s*\{{[^{{}}]*\}}{_CODE}")
BARE = re.compile(_CODE)
_MAX_INLINE = 2000


def written_environment(token: Token) -> str | None:
    """The environment whose \\begin stands in the source at this token's place."""
    found = _BEGIN.match(token.source.text, token.start, token.start + 200)
    return found[1] if found else None


def end_of_environment(token: Token, name: str) -> tuple[int, int] | None:
    pattern = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}")
    found = pattern.search(token.source.text, token.end)
    return found.span() if found else None


def skip_inline(stream: Stream, command: Token, pattern: re.Pattern[str]) -> None:
    start = command.end
    if found := pattern.match(command.source.text, start, start + _MAX_INLINE):
        skip_source(stream, command.source, start, found.end())


def skip_source(stream: Stream, source: Source, start: int, stop: int) -> None:
    """Drop the tokens between two offsets. Those that a macro has put before them stay."""
    pending, kept = stream.pending, list[Token]()
    while _comes_from(pending, source) and pending[-1].start < start and len(kept) < _MAX_INLINE:
        kept.append(pending.pop())
    last = start
    while _comes_from(pending, source) and start <= pending[-1].start < stop:
        last = pending.pop().end
    # A % in the code was taken for a comment, and has hidden the rest of its line.
    if last <= stop and _comes_from(pending, source, or_its_end=True):
        resumed = pending[-1].start
        if "%" in source.text[last:stop] and resumed > stop:
            stream.push(tokenize(source, stop, resumed))
    pending.extend(reversed(kept))


def _comes_from(pending: list[Token], source: Source, or_its_end: bool = False) -> bool:
    if not pending or pending[-1].source is not source:
        return False
    return or_its_end or pending[-1].text != END_OF_FILE
