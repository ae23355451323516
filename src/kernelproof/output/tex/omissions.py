"""What a PDF lacks, as TeX's log tells it."""

import re

from kernelproof.lexicon.punctuation import listing

_MOST_NAMED = 12
# TeX makes these itself, and an empty one is left out.
_OWN_FILES = r"aux|toc|lo[a-z]|out|nav|snm|vrb|tdo|brf|ent|cpt|fd|cfg|mw|thm|tex"
_KINDS = (
    ("picture", r"^kernelproof lacks the picture <(.*)>"),
    ("picture", r"(?:LaTeX|Package pdftex\.def) Warning: File `(.*)' not found(?! on input)"),
    ("list of references from", r"^No file (.*\.bbl)\.$"),
    ("file", rf"^No file ((?!.*\.(?:bbl|{_OWN_FILES})\.$).*)\.$"),
    ("work cited as", r"Warning: Citation [`'](.*?)' (?:on page .* )?undefined"),
    ("target of the reference", r"Warning: (?:Hyper r|R)eference `(.*?)' on page .* undefined"),
    ("character", r"^Missing character: There is no (.*?) in font(?! nullfont)"),
    ("output of the command", r": Undefined control sequence\.\n.*(\\[A-Za-z@]+) *$"),
    ("PostScript drawing", r"^(Non-PDF special) ignored"),
)
_PLURALS = {
    "output of the command": "output of the commands",
    "list of references from": "lists of references from",
    "work cited as": "works cited as",
    "target of the reference": "targets of the references",
}


def omissions(log: str) -> list[str]:
    """Return a phrase for each kind of thing that is missing.

    >>> omissions("LaTeX Warning: Citation `euler' on page 1 undefined on input line 7.")
    ['the work cited as euler']
    """
    found: dict[str, list[str]] = {}
    for kind, pattern in _KINDS:
        found.setdefault(kind, []).extend(re.findall(pattern, log, re.MULTILINE))
    return [named(kind, names) for kind, names in found.items() if names]


def errors(log: str) -> list[str]:
    """Tell of the other errors that TeX went on after."""
    found = re.findall(r"(?m)^(?:\./)?(\S.*?:\d+: (?!Undefined control sequence).*)", log)
    more = f", and after {len(found) - 1} more" * (len(found) > 1)
    return [f"TeX went on after “{first[:200]}”{more}" for first in found[:1]]


def named(kind: str, names: list[str]) -> str:
    names = [name[:100] for name in dict.fromkeys(names)]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    return f"the {kind if len(names) == 1 else _PLURALS.get(kind, kind + 's')} {listing(names)}"
