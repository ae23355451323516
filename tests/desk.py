"""A small paper on Dyck paths, and ways to run the command on it.

Its truths are the textbook ones: the Catalan numbers 1, 1, 2, 5, 14, 42 and their function.
"""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from kernelproof.cli import run

DYCK_SPEC = """format = 1
[model.dyck]
steps = ["U=1", "D=-1"]
[[part]]
id = "dyck"
model = "dyck"
[part.names]
f_j = { is = "level" }
"F(u)" = { is = "levels" }
r_1 = { is = "root", size = "large" }
r_2 = { is = "root", size = "small" }
"""

FAULTY = r"""\documentclass{article}
\usepackage{amsmath,amsthm}\newtheorem{theorem}{Theorem}
\title{Dyck paths}
\begin{document}
\section{Levels}
We count the paths that go up and down, and never go below the axis, by their length.
\[ f_0 = 1 + z f_1 \]
The first few of these numbers are very well known to all who work in the field.
\begin{equation} f_0 = 1+z^2+3z^4+5z^6+14z^8+\cdots \end{equation}
\section{Result}
\begin{theorem}
\[ f_0 = \frac{1-\sqrt{1-4z^2}}{2z^2} \]
\end{theorem}
\[ r_1 r_2 = 2 \]
\[ \det M = \operatorname{tr} N \]
\end{document}
"""


@dataclass
class Run:
    status: int
    out: str
    err: str


@dataclass
class Desk:
    """The current folder, with paper.tex and its spec. Lines 9 and 14 are false."""

    folder: Path
    capsys: object
    faulty = FAULTY
    sound = FAULTY.replace("3z^4", "2z^4").replace("r_2 = 2", "r_2 = 1")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="")
        return path

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def add(self, latex):
        """Put this at the end of the paper, from line 16 on."""
        self.write("paper.tex", FAULTY.replace("\\end{document}", latex + "\n\\end{document}"))

    def files(self, name="."):
        return {p: p.read_bytes() for p in (self.folder / name).rglob("*") if p.is_file()}

    def run(self, *arguments):
        status = run(list(map(str, arguments)))
        return Run(status, *self.capsys.readouterr())

    def start(self, *arguments, env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        command = [sys.executable, "-m", "kernelproof", *arguments]
        return subprocess.Popen(command, env=os.environ | (env or {}), **options)
