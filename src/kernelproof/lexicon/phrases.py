"""An entry of the lexicon is a regular expression, with an example of the words that it finds.

Prose has its inline formulas as in the source, and each display as $$…$$. Where an entry speaks
of one formula among them, § stands in its place.
"""

import re


def phrase(example: str, pattern: str) -> re.Pattern[str]:
    """Compile a pattern. It must find words in its example, so the two cannot drift apart.

    >>> phrase("for odd §", r"\\b(?:odd|even) §").search("if n is odd") is None
    True
    """
    compiled = re.compile(pattern)
    if not any(found[0] for found in compiled.finditer(example)):
        raise ValueError(f"{pattern!r} finds nothing in its example {example!r}")
    return compiled
