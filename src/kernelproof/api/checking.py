"""Check a paper, or one formula, from Python."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import sympy

from kernelproof.api.names import Meaning, python_names
from kernelproof.api.plain_printer import plain_relation
from kernelproof.api.reports import Claim, Report
from kernelproof.errors import InputError
from kernelproof.output.escape import harmless, plain
from kernelproof.report.accepted import accept, load_entries
from kernelproof.report.checking import open_paper
from kernelproof.report.one_formula import check_formula, own_claims

Formula: TypeAlias = str | sympy.Basic
_WORST_FIRST = ("refuted", "malformed", "unchecked", "checked", "definition", "proved")


def check(
    paper: str | PathLike[str],
    spec: str | PathLike[str] | None = None,
    names: Mapping[str, Meaning] | None = None,
) -> Report:
    """Give every claim of a paper a verdict, as the command `check` does.

    `paper` is the path of a LaTeX file, a folder or an archive, and `spec` that of a spec.
    `names` maps a name such as "a_n" or "F(z)" to a Model, a SymPy expression, or a function of
    its indices. A function is called on growing indices for about two seconds. What rests on its
    values is checked or refuted, and never proved.
    """
    opened = open_paper(_path("paper", paper), None if spec is None else _path("spec", spec))
    found = replace(opened, names=None if names is None else python_names(names)).check()
    known = accept(found.report, load_entries(found.inputs[0], None))
    for warning in (*found.report.document.warnings, *known.stale):
        warnings.warn(harmless(warning), stacklevel=2)
    return Report(found.report, found.home, known.reasons)


def prove(formula: Formula, given: Formula | Iterable[Formula] = ()) -> Claim:
    """Judge one formula: LaTeX, plain input or a SymPy relation, after definitions and ranges.

    Of a chain A = B = C it returns the first link with the worst verdict, so that `proved` speaks
    for all of it. A fault in what is given raises InputError.

    >>> prove("sum(binomial(n,k), k=0..n) = 2^n").verdict
    'proved'
    >>> prove("a_n = 2^n", given=["a_0 = 1", "a_{n+1} = 3a_n"]).correction
    'a_{n}=3^{n}'
    """
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    report = check_formula(_text(formula), [_text(x) for x in ([given] if is_one else given)])
    own = own_claims(report)
    for fault in report.faults:
        if fault not in own:
            verdict, reason = fault.outcome.verdict, plain(fault.outcome.reason)
            raise InputError(f"given {fault.first_line} is {verdict}: {reason}")
    return Claim(min(own, key=lambda claim: _WORST_FIRST.index(claim.outcome.verdict)))


def _text(formula: object) -> str:
    return formula if isinstance(formula, str) else plain_relation(formula)


def _path(what: str, path: object) -> Path:
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"{what} is the path of a file, not {path!r}")
    return Path(path)
