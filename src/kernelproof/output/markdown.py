"""A stranger's text as Markdown that prints it, and makes no link, picture or tag of it."""

import re

from kernelproof.output.escape import capitalised, harmless, reprinted, shortened


class Markdown(str):
    """Markdown that we made ourselves. A template prints it as it is, and escapes other text."""

    __slots__ = ()


def escape(text: object) -> Markdown:
    """Write text as Markdown that prints it.

    >>> print(escape("<b>[a](http://b)"))
    \\<b\\>\\[a\\](http\\://b)
    """
    if isinstance(text, Markdown):
        return text
    words = harmless(re.sub(r"\s+", " ", str(text)))
    return Markdown(re.sub(r"[\\`*_\[\]<>#|~$&@]|:(?=//)|(?<=www)\.", r"\\\g<0>", words))


def code(text: str) -> Markdown:
    text = harmless(" ".join(text.split()))
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return Markdown(f"{fence} {text} {fence}")


def formula(latex: str) -> Markdown:
    """Keep LaTeX from our own printer harmless where a reader knows no mathematics."""
    latex = latex.replace("<", "\\lt ").replace(">", "\\gt ").replace("](", "] (")
    return Markdown(" ".join(latex.split()))


def sentence(reason: str) -> Markdown:
    return quotation(capitalised(reason))


def quotation(text: str) -> Markdown:
    """Typeset words with formulas between dollar signs. An unreadable formula stays text."""
    parts = []
    for i, part in enumerate(shortened(text).split("$")):
        if not i % 2 or "..." in part:
            parts.append(str(escape(part)))
        else:
            latex = reprinted(part)
            parts.append(code(part) if latex is None else f"${formula(latex)}$")
    return Markdown("".join(parts))
