"""The LaTeX of a formula that someone has typed or pasted, as LaTeX or as plain input."""

import re

from kernelproof.errors import InputError, LimitError
from kernelproof.latex.plain_input import plain_to_latex

MAX_CHARACTERS = 20_000
_DISPLAY = r"(?:equation|align|gather|multline|eqnarray|displaymath)\*?"
_WRAPPED = re.compile(
    rf"\$\$?([^$]*)\$\$?|\\\[(.*)\\\]|\\\((.*)\\\)|\\begin\{{{_DISPLAY}\}}(.*)\\end\{{{_DISPLAY}\}}",
    re.DOTALL,
)
# What LaTeX would read otherwise than it is meant: a word, a star, or a script with no braces.
_ONLY_PLAIN = re.compile(r"[A-Za-z]{3}|\*|\.\.|[<>=!]=|[\^_]\s*(?:[-(]|\d\w)|\w\[|\d[eE][-+]?\d")


def typed_latex(text: str) -> str:
    r"""The formula on one line, without the dollar signs or the environment round it.

    >>> print(typed_latex("2^10 >= 10^3"), typed_latex(r"$\frac12 < 1$"))
    2^{10}\ge 10^{3} \frac12 < 1
    """
    if len(text) > MAX_CHARACTERS:
        raise LimitError(f"it is longer than the limit of {MAX_CHARACTERS} characters")
    if re.search(r"(?<!\\)%", text):
        raise InputError("% starts a comment in LaTeX; remove it, or write mod(a, b)")
    if not (text := " ".join(text.split())):
        raise InputError("it is empty")
    if wrapped := _WRAPPED.fullmatch(text):
        return wrapped[wrapped.lastindex or 0].strip()
    if "\\" in text:
        return text
    try:
        return plain_to_latex(text)
    except InputError:
        # Some LaTeX has no backslash, as [z^n]F(z) has none.
        if _ONLY_PLAIN.search(text):
            raise
        return text
