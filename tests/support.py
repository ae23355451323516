"""Paths and small helpers that many tests share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.meaning.spec import parse_spec
from kernelproof.report.checking import check_document

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SHEET = ROOT / "paper" / "formulas.tex"
SPEC = ROOT / "paper" / "kernelproof.toml"
# The folders of ../shared/inputs/papers on which the manual's figures are measured.
LOOSE_CHAPTERS = ("bogart", "lattice-thesis", "riordan", "uppsala")

needs_tex = pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")


def needs(*programs_and_tex_files):
    """Skip a test where one of these is not installed."""

    def is_there(name):
        if "." not in name:
            return shutil.which(name)
        line = ["kpsewhich", name]
        return shutil.which("kpsewhich") and subprocess.run(line, capture_output=True).stdout

    absent = [name for name in programs_and_tex_files if not is_there(name)]
    return pytest.mark.skipif(bool(absent), reason=f"needs {', '.join(absent)}")


def installed_in(folder, requirement):
    """Have pip put another version of a package into a folder, and give settings that prefer it."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", folder, requirement]
    subprocess.run(pip, check=True, capture_output=True)
    return {"PYTHONPATH": os.pathsep.join([str(folder), *filter(None, [os.getenv("PYTHONPATH")])])}


def text_of(pdf):
    """The text of a PDF's bytes, on one line."""
    done = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True)
    return " ".join(done.stdout.decode().split())


# With a spec, a mismatch is the paper's fault, even if the spec names nothing.
BARE_SPEC = "format = 1\n[[part]]\ninfer = false\n"


def check_text(text, spec=None, mend=True):
    """The report on LaTeX source, under the text of a spec or with none."""
    parsed = spec and parse_spec(Source(str(SPEC), spec))
    return check_document(read_document(Source("paper.tex", text)), parsed, mend=mend)


def verdicts(text, spec=None):
    return [claim.outcome.verdict for claim in check_text(text, spec, mend=False).claims]


def last_display(text, spec=None):
    """The outcome of the last displayed claim."""
    claims = check_text(text, spec, mend=False).claims
    return next(c for c in reversed(claims) if c.block.kind == "display").outcome


def paper(*parts):
    """Parts that start with a space or a section are text, and the others are displays."""
    text = (
        p if p.startswith((" ", "\\section", "\\begin", "\\end")) else rf"\[{p}\]" for p in parts
    )
    return "\n".join(text)


def initials(*parts):
    """The first letter of each display's verdicts: d, p, c, r, m or u."""
    claims = check_text(paper(*parts), mend=False).claims
    return "".join(c.outcome.verdict[0] for c in claims if c.block.kind == "display")


# The first line of each faulty display of the skew Dyck paper, settled by counting paths.
FAULTY_DISPLAYS = [
    313, 349, 378, 425, 444, 450, 454, 465, 473, 483, 784,
    838, 881, 935, 1157, 1168, 1189, 1193, 1197, 1201, 1207,
]  # fmt: skip


def faulty_displays(report):
    return sorted({c.block.first_line for c in report.faults if c.block.kind == "display"})


def command(*arguments, cwd=None):
    """Run the real program."""
    line = [sys.executable, "-m", "kernelproof", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, cwd=cwd, timeout=300)
