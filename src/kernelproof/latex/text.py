"""Titles and names, from LaTeX to plain text."""

import re


def plain_text(latex: str) -> str:
    """Turn the LaTeX of a title or a name into Unicode text.

    >>> plain_text(r"Erd\\H{o}s and \\emph{paths}")
    'Erdős and paths'
    """
    if re.search(r"[\\{}$~]|--|``|''", latex):
        from pylatexenc.latex2text import LatexNodes2Text

        latex = re.sub(r"\\(?:thanks|footnote|label)\s*\{(?:[^{}]|\{[^{}]*\})*\}", "", latex[:2000])
        try:
            latex = LatexNodes2Text().latex_to_text(latex)
        except Exception:  # pylatexenc fails in many ways on a command that lacks its arguments
            latex = re.sub(r"\\[A-Za-z]+|[\\{}$]", "", latex)
    return " ".join(latex.split())
