import doctest
import re
import runpy
import shlex

import pytest
from support import ROOT

from kernelproof.cli import run

PAGES = [ROOT / "docs" / "tutorial.md", ROOT / "docs" / "models.md"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_gallery_is_current():
    for name, text in runpy.run_path(str(ROOT / "tools" / "gallery.py"))["gallery"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run tools/gallery.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_examples_run(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    results = doctest.DocTestRunner().run(examples)
    assert results.attempted and not results.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_print_what_the_pages_show(page, capsys):
    sessions = [
        part for block in blocks(page, "console") for part in block.split("$ kernelproof ")[1:]
    ]
    assert sessions
    for session in sessions:
        line, _, shown = session.replace("\\\n", " ").partition("\n")
        assert run(shlex.split(line)) == 0
        assert doctest.OutputChecker().check_output(
            shown, capsys.readouterr().out, doctest.ELLIPSIS
        ), line
