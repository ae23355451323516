"""Which commands LaTeX and its packages define, as far as we can tell without running them."""

import re
from functools import cache
from pathlib import Path

_NEVER_DEFINED = re.compile(r"\\@*(?:undefined|undef@|UnDeFiNeD|Undefined|UNDEFINED)[A-Za-z@]*")
# These depend on the engine, the release or a package's libraries.
_VARIES = re.compile(
    r"@|:|^\\(?:if)?(?:pdf|pgf|tikz|[Xx]e[Tt]e[Xx]|[Ll]ua|directlua|U[a-z]|kanji|HCode)"
)


@cache
def _names() -> dict[str, frozenset[str]]:
    """The commands of the format, under "latex", and those that each class or package adds."""
    sections = Path(__file__).with_name("names.txt").read_text("ascii").split("\n[")[1:]
    found: dict[str, frozenset[str]] = {}
    for section in sections:
        heading, _, names = section.partition("]")
        file, *bases = heading.split()
        own = frozenset(f"\\{name}" for name in names.split())
        found[file] = own.union(*(found[base] for base in bases))
    return found


@cache
def _all_names() -> frozenset[str]:
    return frozenset[str]().union(*_names().values())


def is_standard(name: str) -> bool:
    """Tell whether LaTeX or one of its usual packages has this command."""
    return name in _all_names()


class Installation:
    """The classes and packages that a paper has asked for, each with its options."""

    def __init__(self) -> None:
        self.options: dict[str, list[str]] = {}
        # Those that do not lie beside the paper.
        self.installed: list[str] = []
        self.has_class = self.lacks_files = False

    @property
    def is_known(self) -> bool:
        """Whether we know every command that the paper's preamble brings."""
        listed = all(file in _names() for file in self.installed)
        return self.has_class and listed and not self.lacks_files

    def defines(self, name: str) -> bool | None:
        if _NEVER_DEFINED.fullmatch(name):
            return False
        if _VARIES.search(name):
            return None
        if any(name in _names().get(file, ()) for file in ("latex", *self.installed)):
            return True
        return False if self.is_known and name[1:].isalpha() else None

    def has_loaded(self, file: str) -> bool | None:
        """An installed package may load others, which is plain from the commands that it has."""
        if file in self.options:
            return True
        marks = _names().get(file)
        if not self.is_known or (marks and all(map(self.defines, marks))):
            return None
        small = ("article.cls", "amsmath.sty", "amssymb.sty", "amsthm.sty", "etoolbox.sty")
        return False if marks or set(self.installed) <= set(small) else None
