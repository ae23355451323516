"""Write src/kernelproof/latex/expansion/names.txt: the commands that LaTeX and packages define.

LuaLaTeX lists the names that it has seen, and pdfLaTeX says which of them it has defined.
"""

import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

TARGET = Path(__file__).resolve().parent.parent / "src/kernelproof/latex/expansion/names.txt"
CLASSES = "article report book amsart"
PACKAGES = (
    "amsmath amsfonts amssymb amsthm mathtools bm ifthen etoolbox xparse comment verbatim import "
    "subfiles color xcolor graphicx url geometry inputenc fontenc lmodern booktabs array calc "
    "enumerate enumitem xspace hyperref cleveref natbib cite microtype caption subcaption float "
    "multirow longtable tabularx mathrsfs latexsym authblk fullpage setspace xifthen iftex version "
    "environ listings tikz"
)
HEADING = """\
# The commands of the format, and those that each class or package adds to the files named after it.
# tools/list_tex_names.py writes this file.
"""
DUMP = r"""\directlua{local file = io.open("seen.txt", "w")
for _, name in pairs(tex.hashtokens()) do file:write(name, " ") end file:close()}"""


def run(engine: str, text: str, output: str) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.tex").write_text(text)
        line = [engine, "-interaction=batchmode", "probe.tex"]
        subprocess.run(line, cwd=folder, capture_output=True, check=False)
        words = Path(folder, output).read_text("latin-1").split()
    return {word for word in words if re.fullmatch("(?!(?:if)?(?:pgf|tikz))[A-Za-z]+", word)}


def defined(preamble: str) -> set[str]:
    start = preamble + r"\begin{document}" if preamble else ""
    stop = r"\csname @@end\endcsname"
    tests = "\n".join(
        rf"\ifcsname {name}\endcsname\expandafter\ifx\csname {name}\endcsname\relax\else"
        rf"\immediate\write9{{{name}}}\fi\fi"
        for name in sorted(run("lualatex", start + DUMP + stop, "seen.txt"))
    )
    opening = r"\immediate\openout9=defined.txt "
    return run("pdflatex", start + opening + tests + stop, "defined.txt") | {"relax"}


def main() -> None:
    latex, article = defined(""), defined(r"\documentclass{article}")
    found = {"latex": latex}
    for name in CLASSES.split():
        found[f"{name}.cls"] = defined(rf"\documentclass{{{name}}}") - latex
    for name in PACKAGES.split():
        preamble = rf"\documentclass{{article}}\usepackage{{{name}}}"
        found[f"{name}.sty"] = defined(preamble) - article - latex
    sections = [HEADING]
    for k, (file, names) in enumerate(found.items()):
        earlier = list(found)[1:k]
        bases = [base for base in earlier if len(found[base]) > 20 and found[base] <= names]
        own = sorted(names.difference(*(found[base] for base in bases)))
        sections.append(f"[{' '.join([file, *bases])}]\n{textwrap.fill(' '.join(own), 100)}\n")
    TARGET.write_text("\n".join(sections))


if __name__ == "__main__":
    main()
