"""Find the file that TeX would be run on, among the files of a folder or an archive."""

import posixpath
import re
from collections.abc import Mapping

_COMMENT = re.compile(r"(?<!\\)%[^\r\n]*")
_CLASS = re.compile(r"\\document(?:class|style)\s*(?:\[[^\[\]]*\]\s*)?\{([^{}]*)\}")
_INPUT = re.compile(
    r"\\(?:input|include|subfile|subfileinclude|includestandalone|InputIfFileExists"
    r"|(?:sub)?(?:import|inputfrom|includefrom)\*?\s*\{[^{}]*\})(?![A-Za-z])\s*\{?([^{}\\\r\n]*)"
)
_FORMULA = re.compile(r"\$|\\\[|\\begin\s*\{(?:equation|align|eqnarray)|\\input|\\include\b")
_USUAL = ("main", "paper", "ms", "manuscript", "article", "thesis")


def find_roots(texts: Mapping[str, str]) -> tuple[list[str], str | None]:
    """Choose the files to read, given each .tex file's text, and say why if it is not plain.

    That is the one file with a \\documentclass. With none, it is each fragment in turn.

    >>> find_roots({"a.tex": "$x$", "b.tex": r"\\documentclass{book}\\input{a}"})
    (['b.tex'], None)
    """
    bare = {name: _COMMENT.sub("", text) for name, text in sorted(texts.items())}
    whole = [
        name
        for name, text in bare.items()
        if (found := _CLASS.search(text)) and found[1].strip() not in ("subfiles", "standalone")
    ]
    included = {_stem(m[1].strip()) for text in bare.values() for m in _INPUT.finditer(text)}
    if not whole:
        free = [name for name in bare if _stem(name) not in included] or list(bare)
        free.sort(key=lambda name: name.count("/"))
        note = f"no file has a \\documentclass, so these are read in turn: {_listed(free)}"
        return free, note if len(free) > 1 else None
    # The class may stand in a preamble that the root file reads.
    begun = [name for name, text in bare.items() if re.search(r"\\begin\s*\{document\}", text)]
    free = [name for name in whole if _stem(name) not in included]
    free = free or [name for name in begun if _stem(name) not in included] or whole

    def rank(name: str) -> tuple[int, bool, int]:
        return -name.count("/"), _stem(name).lower() in _USUAL, len(_FORMULA.findall(bare[name]))

    best = max(free, key=rank)
    others = [name for name in free if name != best]
    note = f"{best} is taken as the root file, and not {_listed(others)}; name a file to choose it"
    return [best], note if others else None


def _stem(name: str) -> str:
    return posixpath.basename(name).removesuffix(".tex")


def _listed(names: list[str]) -> str:
    return ", ".join(names[:10]) + (", …" if len(names) > 10 else "")
