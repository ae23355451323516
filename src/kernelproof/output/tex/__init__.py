"""Run TeX on a stranger's text: no shell, no files outside a scratch folder, and not for long."""

from kernelproof.output.tex.installation import install_command, is_installed
from kernelproof.output.tex.paper import Typeset, typeset, typeset_paper
from kernelproof.output.tex.scratch import BreachError, TexError

__all__ = [
    "BreachError",
    "TexError",
    "Typeset",
    "install_command",
    "is_installed",
    "typeset",
    "typeset_paper",
]
