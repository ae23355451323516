"""The programs that set LaTeX, and which of them a paper needs."""

import re
from collections.abc import Iterator
from pathlib import Path

from kernelproof.output.tex.scratch import why_not

_FLAGS = ("-no-shell-escape", "-interaction=nonstopmode", "-file-line-error", "-recorder")
FLAGS = {
    "pdflatex": (*_FLAGS, "-no-parse-first-line"),
    "latex": (*_FLAGS, "-no-parse-first-line"),
    "xelatex": (*_FLAGS, "-no-parse-first-line"),
    "lualatex": (*_FLAGS, "--nosocket", f"--lua={Path(__file__).with_name('guard.lua')}"),
}
# XeLaTeX comes first, since it runs no Lua.
_UNICODE = ("xelatex", "lualatex")
_DECLARED = re.compile(
    r"(?im)^\s*%\s*(?:!\s*TeX\s+(?:TS-)?program\s*=|arara:|&)\s*(pdflatex|xelatex|lualatex|latex)\b"
)
# PostScript specials are lost under pdfLaTeX, often without an error.
_POSTSCRIPT = re.compile(
    r"(?m)^[^%\n]*\\(?:begin\s*\{pspicture|pspicture|psfrag\b|psmatrix|special\s*\{\s*ps"
    r"|epsf(?:box|file)|(?:usepackage|documentclass)\s*\[[^]\n]*\bdvips\b)"
)
# What TeX's error says, and the engines that would get past it.
_COMPLAINTS = (
    (r"(?i)\\(?:directlua|luaexec|latelua)|luacode|luatexja", ("lualatex",)),
    (r"(?i)xe(?:la)?tex|lua(?:la)?tex|Unicode character|\bfontspec\b|\bctex\b", _UNICODE),
    (r"(?i)\\c@lor@to@ps|\\ps[a-z@]|pstricks|\.e?ps\b|\bdvips\b", ("latex",)),
)


class Choice:
    """The engines to try in turn. One that fails may tell which other is needed."""

    def __init__(self, root: str, whole_text: str, in_latexmkrc: str | None) -> None:
        comment = _DECLARED.search(root[:2000])
        declared = comment[1].lower() if comment else in_latexmkrc
        by_specials = "latex" if _POSTSCRIPT.search(whole_text) else None
        self._engines = list(dict.fromkeys(filter(None, (declared, by_specials, "pdflatex"))))
        # Why each engine that the paper asks for was not tried.
        self.obstacles: list[str] = []

    def __iter__(self) -> Iterator[str]:
        for engine in self._engines:
            programs = (engine, "dvips", "gs") if engine == "latex" else (engine,)
            if reason := next(filter(None, map(why_not, programs)), None):
                self.obstacles.append(reason)
            else:
                yield engine

    def hear(self, complaint: str) -> bool:
        """Take note of an error, and tell whether it says that the engine is the wrong one."""
        wanted = next((names for sign, names in _COMPLAINTS if re.search(sign, complaint)), ())
        new = [name for name in wanted if name not in self._engines]
        self._engines += new
        return bool(new)
