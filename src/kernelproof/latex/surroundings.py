"""What stands outside a TikZ picture, and yet changes what its figure shows."""

import re

# Marks such a command among a figure's tokens.
BESIDE = "\\beside the pictures "
STYLES = ("\\tikzset", "\\tikzstyle", "\\definecolor", "\\colorlet")
COLOURS = (
    "black|gr[ae]y|darkgray|lightgray|red|pink|blue|cyan|green|orange|magenta|violet|purple|brown"
    "|teal|olive|lime|yellow"
)
_ALTERS = re.compile(
    r"\\(?:color|textcolor|reflectbox|rotatebox|scalebox|phantom|foreach|tikz|includegraphics"
    r"|[lc]?dots|pgf[a-z]*|if[a-z]*|only|uncover)"
)


def alters_figure(text: str, in_caption: bool) -> bool:
    return not in_caption and _ALTERS.fullmatch(text) is not None


def restyles(command: str, argument: str) -> bool:
    """Tell whether it gives a new meaning to a colour or an option that we read."""
    if command in ("\\definecolor", "\\colorlet"):
        return re.fullmatch(COLOURS, argument.strip()) is not None
    if command == "\\tikzstyle":
        argument += "/.style"
    # What is left once the styles with names of their own are gone applies to every picture.
    for _ in range(10):
        argument = re.sub(r"\{[^{}]*\}", "", argument)
    known = rf"every (?!node|label|state)|(?:{COLOURS}|thick|thin|dashed|dotted|help lines)/"
    return any(
        re.match(known, option) or not re.match(r">=|[^=]*/\.|$", option)
        for option in map(str.strip, argument.split(","))
    )
