"""Rederive the equations of a lattice-path paper, and check them against its LaTeX.

The names below are the Python API. They take and give SymPy objects.

>>> from kernelproof import Model
>>> Model("U=1 H=0 D=-1").solve().equation
y**2*z**2 + y*(z - 1) + 1
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kernelproof.errors import InputError, KernelproofError, UnsupportedError

if TYPE_CHECKING:
    from kernelproof.api.checking import check, prove
    from kernelproof.api.equality import equal
    from kernelproof.api.model import Model
    from kernelproof.api.reader import from_latex
    from kernelproof.api.solution import Solution

__all__ = [
    "InputError",
    "KernelproofError",
    "Model",
    "Solution",
    "UnsupportedError",
    "check",
    "equal",
    "from_latex",
    "prove",
]

# SymPy takes longer to import than a paper takes to check, so these are fetched on first use.
_HOMES = {
    "Model": "model",
    "Solution": "solution",
    "check": "checking",
    "equal": "equality",
    "from_latex": "reader",
    "prove": "checking",
}

# The package of provers has the name of the function `prove`. Python binds a package to its name
# only when it first loads it, so that is done and undone here.
import_module("kernelproof.prove")
globals().pop("prove", None)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"kernelproof.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
