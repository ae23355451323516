"""The wheel holds all that a build needs."""

import shutil
import subprocess
import sys

import pytest
from support import ROOT


@pytest.mark.slow
def test_the_installed_package_builds_outside_the_checkout(tmp_path):
    """pip builds the wheel, and installs it ahead of the package under test."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
    subprocess.run([*pip, "--target", tmp_path / "site", ROOT], check=True, capture_output=True)
    shutil.copy(ROOT / "examples" / "motzkin.tex", tmp_path)
    program = (
        "import sys; sys.path.insert(0, 'site'); import kernelproof.cli as c;"
        "assert 'site/kernelproof' in c.__file__; c.main()"
    )
    line = [sys.executable, "-c", program, "build", "motzkin.tex", "--out", "out", "--no-pdf"]
    subprocess.run(line, cwd=tmp_path, check=True, capture_output=True)
    assert "\\begin{document}" in (tmp_path / "out" / "verified.tex").read_text()
    shipped = tmp_path / "site" / "kernelproof" / "templates"
    # Files only, since pip compiles the certificate's checker into a folder beside it.
    ours = {p.name for p in (ROOT / "templates").iterdir() if p.is_file()}
    assert {p.name for p in shipped.iterdir() if p.is_file()} == ours
