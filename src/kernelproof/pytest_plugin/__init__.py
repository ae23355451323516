"""A paper's claims as tests. See docs/authors.md.

pytest loads this module in every project of the environment, whatever its own version. So until
`kernelproof_papers` names a paper, it imports nothing more and uses only pytest's oldest hooks.
PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import re
import shlex
from pathlib import Path

import pytest

_SETTING = "kernelproof_papers"
_USAGE = "PAPER [--spec FILE] [--accepted FILE]"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(_SETTING, f"papers whose claims are tests, each as {_USAGE}", type="linelist")


def pytest_configure(config: pytest.Config) -> None:
    lines = config.getini(_SETTING)
    if not lines or config.pluginmanager.is_blocked("kernelproof"):
        return
    if not hasattr(pytest, "Config"):
        raise pytest.UsageError(f"{_SETTING} needs pytest 7 or later, not {pytest.__version__}")
    from kernelproof.pytest_plugin.collection import Papers

    root = config.inipath.parent if config.inipath else config.rootpath
    papers = dict(_paper(line, root) for line in lines)
    config.pluginmanager.register(Papers(papers), "kernelproof-papers")
    config.addinivalue_line("markers", "kernelproof: a claim of a paper")
    # With no path given, the papers are collected even if they lie outside `testpaths`.
    if not config.option.file_or_dir and config.invocation_params.dir == config.rootpath:
        searched = [(config.rootpath / path).resolve() for path in config.args]
        outside = (p for p in papers if not any(map(p.is_relative_to, searched)))
        config.args = [*config.args, *map(str, outside)]


def _paper(line: str, root: Path) -> tuple[Path, dict[str, Path]]:
    """The paper of one line of the setting, and the files that its flags name."""
    try:
        # A backslash parts folders, as on Windows, unless it protects a space.
        name, *rest = shlex.split(re.sub(r"\\(?! )", "/", line))
        flags = dict(zip(rest[::2], (root / file for file in rest[1::2]), strict=True))
    except ValueError:
        name, flags = "", {}
    if not name or not flags.keys() <= {"--spec", "--accepted"}:
        raise pytest.UsageError(f"{_SETTING}: {line!r} is not {_USAGE}")
    if not (root / name).is_file():
        raise pytest.UsageError(f"{_SETTING}: {root / name} is not a file")
    return (root / name).resolve(), flags
