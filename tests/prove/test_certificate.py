import ast
import subprocess
import sys

import pytest
from support import check_text

from kernelproof.output.templates import Templates
from kernelproof.report.build import build
from kernelproof.report.certificate import certificate

SPEC = """format = 1
[model.dyck]
steps = ["U=1", "D=-1"]
[[part]]
model = "dyck"
[part.names]
f_j = { is = "level" }
"F(u)" = { is = "levels" }
r = { is = "root", size = "small" }
"""
PAPER = r"""\section{"); print("injected}
\[ F(0)=\frac{1-\sqrt{1-4z^2}}{2z^2} \]
\[ f_0=1+z^2+2z^4+5z^6+\cdots \]
\[ f_1=z+2z^3+6z^5+\cdots \]
\[ \sqrt{1-4z^2}=\sqrt{1-2z}\sqrt{1+2z} \]
\[ \sqrt{(z-1)^2}=z-1 \]
\[ f_j=r^{j+1}/z \]
\[ \sum_{k=0}^n\binom{n}{k}^2=\binom{2n}{n+1} \]
"""


def run(script, folder):
    (folder / "certificate.py").write_text(script, encoding="utf-8")
    command = [sys.executable, "certificate.py"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=170)


@pytest.fixture(scope="module")
def script():
    return certificate(check_text(PAPER, SPEC, mend=False), Templates())


def test_passes_and_says_what_it_leaves_out(script, tmp_path):
    result = run(script, tmp_path)
    assert result.returncode == 0, result.stdout
    for line in ("2, proved", "3, proved", "4, refuted", "5, proved", "6, refuted", "8, refuted"):
        assert f"line {line}: ok" in result.stdout
    assert "line 7, proved: left out: its proof is for all indices" in result.stdout
    assert "F counts its paths: ok" in result.stdout


def test_imports_sympy_alone_and_holds_no_prose(script):
    nodes = list(ast.walk(ast.parse(script)))
    imported = {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    imported |= {n.names[0].name for n in nodes if isinstance(n, ast.Import)}
    assert imported == {"sys", "functools", "sympy"}
    assert "injected" not in script


def test_fails_when_tampered_with(script, tmp_path):
    changes = {
        "line 2, proved": ("N(4)", "N(3)"),
        "line 3, proved": ("N(5)", "N(6)"),
        "line 4, refuted": ("N(6)", "N(5)"),
    }
    lines = script.splitlines()
    for label, (old, new) in changes.items():
        (at,) = (i for i, line in enumerate(lines) if label in line)
        assert old in lines[at]
        lines[at] = lines[at].replace(old, new)
    result = run("\n".join(lines), tmp_path)
    assert result.returncode == 1
    assert [line.split(":")[0] for line in result.stdout.splitlines() if "FAILED" in line] == [
        *changes
    ]


@pytest.mark.slow
def test_fails_for_a_function_that_does_not_count_the_paths(script, tmp_path):
    result = run(script.replace('"f_{1}": ', '"f_{1}": z**7 + '), tmp_path)
    assert "f_{1} counts its paths: FAILED" in result.stdout


def test_build_writes_it(script, tmp_path):
    build(check_text(PAPER, SPEC), tmp_path, pdf=False)
    assert (tmp_path / "certificate.py").read_text(encoding="utf-8") == script


@pytest.mark.slow
def test_passes_on_the_paper(sheet_report, tmp_path):
    result = run(certificate(sheet_report, Templates()), tmp_path)
    assert result.returncode == 0, result.stdout
    listed = [line for line in result.stdout.splitlines() if line.startswith("line ")]
    assert len(listed) == len(sheet_report.claims)
    assert sum(line.endswith("refuted: ok") for line in listed) >= 25
    assert sum(line.endswith("proved: ok") for line in listed) >= 100
