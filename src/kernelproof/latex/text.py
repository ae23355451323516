"""Titles, names and sentences, from LaTeX to plain text, alike under pylatexenc 2 and 3."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

MAX_LENGTH = 2000
# What pylatexenc drops or garbles: the arguments of each command, and what it prints of them.
_COMMANDS = (
    (
        "texttt textsf textup textmd textnormal textsc textsl textbf textit textrm emph",
        "{",
        "%(1)s",
    ),
    ("mbox hbox fbox url nolinkurl path textsuperscript textsubscript", "{", "%(1)s"),
    ("operatorname", "*{", "%(2)s"),
    ("makebox framebox", "[[{", "%(3)s"),
    ("textcolor colorbox", "[{{", "%(3)s"),
    ("href", "{{", "%(2)s"),
    ("texorpdfstring", "{{", "%(1)s"),
    ("binom dbinom tbinom", "{{", "C(%(1)s,%(2)s)"),
    ("cite citep citet", "*[[{", "[%(4)s]"),
    ("ref eqref cref Cref autoref", "{", "[%(1)s]"),
    ("thanks thanksref footnote label index inst orcidlink color", "[{", ""),
    ("footnotemark", "[", ""),
    ("hspace vspace", "*{", " "),
    ("today", "", ""),
    ("TeX", "", "TeX"),
    ("LaTeX", "", "LaTeX"),
)
# Version 3 writes formulas with styled letters, and with raised and lowered ones.
_STYLED_LETTER = re.compile("[\U0001d400-\U0001d7ff\u210e]")
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


@lru_cache(maxsize=1024)
def plain_text(latex: str) -> str:
    """Turn the LaTeX of a title or a name into Unicode text.

    >>> plain_text(r"Erd\\H{o}s and \\texttt{paths}")
    'Erdős and paths'
    """
    if re.search(r"[\\{}$~]|--|``|''", latex):
        try:
            converter, commands = _converter()
            latex = converter.latex_to_text(latex[:MAX_LENGTH], latex_context=commands)
            latex = "".join(_unstyled(latex))
        except Exception:  # pylatexenc fails in many ways on a command that lacks its arguments
            latex = re.sub(r"\\[A-Za-z]+|[\\{}$]", "", latex[:MAX_LENGTH])
    return " ".join(latex.split())


def _unstyled(text: str) -> Iterator[str]:
    for mark, run in groupby(
        text, lambda c: _SCRIPTS.get(unicodedata.decomposition(c).partition(" ")[0])
    ):
        if mark:
            yield mark + unicodedata.normalize("NFKC", "".join(run)).replace("−", "-")
        else:
            yield _STYLED_LETTER.sub(lambda c: unicodedata.normalize("NFKC", c[0]), "".join(run))


@cache
def _converter() -> tuple[Any, Any]:
    from pylatexenc import latex2text, latexwalker, macrospec

    listed = [(name, *rest) for names, *rest in _COMMANDS for name in names.split()]
    commands = latexwalker.get_default_latex_context_db()
    arguments = [macrospec.MacroSpec(name, signature) for name, signature, _ in listed]
    commands.add_context_category("kernelproof", macros=arguments, prepend=True)
    texts = latex2text.get_default_latex_context_db()
    printed = [latex2text.MacroTextSpec(name, simplify_repl=text) for name, _, text in listed]
    texts.add_context_category("kernelproof", macros=printed, prepend=True)
    return latex2text.LatexNodes2Text(texts, math_mode="text"), commands
