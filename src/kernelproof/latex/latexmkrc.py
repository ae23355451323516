"""What a paper's latexmkrc says. The file is a stranger's Perl, so it is only ever read as text."""

import posixpath
import re
from collections.abc import Iterable, Iterator

NAMES = ("latexmkrc", ".latexmkrc")
MAX_BYTES = 100_000
_MAX_FOLDERS = 200
_STRING = r"""'[^'\n]*'|"[^"\n]*\""""
_VARIABLE = r"(?:TEX|BIB|BST|LUA)INPUTS|INDEXSTYLE|(?:TT|OPENTYPE)FONTS"
_SETS_PATH = re.compile(rf"""(?:ensure_path\W*|\$ENV\s*\{{\W*|@)(?:{_VARIABLE})\b['"]?(.*)""", re.S)
_MODES = {"1": "pdflatex", "2": "latex", "3": "latex", "4": "lualatex", "5": "xelatex"}


def _statements(perl: str) -> list[str]:
    def cut(found: re.Match[str]) -> str:
        return {"#": "", ";": "\0"}.get(found[0][0], found[0])

    return re.sub(rf"{_STRING}|#.*|;", cut, perl).split("\0")


def _paths(perl: str) -> Iterator[str]:
    for setting in filter(None, map(_SETS_PATH.search, _statements(perl))):
        value = re.sub(r"\$ENV\s*\{[^{}]*\}", "", setting[1])
        for string in re.findall(rf"{_STRING}|(?<=qw[(\[])[^)\]]*", value):
            separators = "[:;]" if string[:1] in "'\"" else r"\s+"
            # A variable in front stands for the paper's own folder.
            yield from (
                re.sub(r"^\$[^/]*", "", p) for p in re.split(separators, string.strip("'\""))
            )


def search_folders(perl: str, names: Iterable[str]) -> list[str]:
    """Return the folders of these files that it adds to TeX's search paths.

    >>> search_folders("ensure_path('TEXINPUTS', './sty//');", ["sty/a/b.sty", "old/b.sty"])
    ['sty/a']
    """
    paths = [path for path in _paths(perl) if path]
    folders = sorted({posixpath.dirname(name) for name in names} - {""}) if paths else []
    found: list[str] = []
    for path in paths[:_MAX_FOLDERS]:
        top = posixpath.normpath(path.lstrip("/") or ".")
        below = "" if top == "." else f"{top}/"
        found += (f for f in folders if f == top or (path.endswith("//") and f.startswith(below)))
    # In a search path, kpathsea gives these characters a meaning.
    return [f for f in dict.fromkeys(found) if not re.search(r"[$:;,{}~!]", f)][:_MAX_FOLDERS]


def engine(perl: str) -> str | None:
    """Return the program that it has latexmk run, if it names one.

    >>> engine("$pdf_mode = 5;  # not lualatex")
    'xelatex'
    """
    text = "\n".join(_statements(perl))
    mode = _MODES.get("".join(re.findall(r"\$pdf_mode\s*=\s*(\d)", text)[-1:]))
    replaced = re.search(r"""\$(?:pdf)?latex\s*=\s*['"]\s*(xelatex|lualatex)""", text)
    return replaced[1] if replaced and mode not in ("xelatex", "lualatex") else mode
