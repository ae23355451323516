"""A paper's claims as tests."""

import os
import subprocess
import sys
import tomllib

import pytest
from support import ROOT, installed_in


def pytest_run(desk, papers, *arguments, plugin="kernelproof.pytest_plugin", env=None):
    desk.write("pytest.ini", f"[pytest]\ntestpaths = tests\nkernelproof_papers = {papers}\n")
    desk.write("tests/test_other.py", "def test_other():\n    assert 1 + 1 == 2\n")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", plugin, "-q", *arguments],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"} | (env or {}),
        check=False,
    )
    return done.returncode, done.stdout + done.stderr


def test_each_claim_is_a_test(desk):
    desk.run("accept", "paper.tex:14", "--reason", "known")
    status, out = pytest_run(desk, "paper.tex", "--strict-markers")
    assert status == 1
    assert "1 failed, 4 passed, 1 skipped, 1 xfailed" in out
    assert "paper.tex:9: refuted: f_0" in out


@pytest.mark.slow
def test_an_accepted_finding_that_is_gone_fails(desk):
    desk.run("accept", "paper.tex:14", "--reason", "known", "--accepted", "known.toml")
    desk.write("a b/paper.tex", desk.sound)
    papers = '"a b/paper.tex" --spec kernelproof.toml --accepted known.toml'
    status, out = pytest_run(desk, papers, "-m", "kernelproof")
    assert (status, "1 failed, 4 passed" in out, "is no longer found" in out) == (1, True, True)


@pytest.mark.slow
def test_a_claim_can_be_run_by_its_name(desk):
    desk.add("\\[ [z^2]f_0 = 1 \\]")
    assert "1 passed in" in pytest_run(desk, "paper.tex", "paper.tex::result/<z^2>f_0")[1]


@pytest.mark.slow
def test_bad_settings_are_named(desk):
    status, out = pytest_run(desk, "absent.tex")
    assert (status, "absent.tex is not a file" in out) == (4, True)
    desk.write("kernelproof.toml", "format = 7")
    status, out = pytest_run(desk, "paper.tex")
    assert (status, "kernelproof.toml:1: format" in out, "Traceback" in out) == (2, True, False)


def test_another_project_is_left_alone(desk):
    desk.write(
        "tests/test_imports.py",
        "import sys\n"
        "def test_imports():\n"
        "    ours = {m for m in sys.modules if m.startswith(('kernelproof.', 'flint', 'sympy'))}\n"
        "    assert ours <= {'kernelproof.pytest_plugin', 'kernelproof.errors',\n"
        "        'kernelproof.prove'}\n",
    )
    status, out = pytest_run(desk, "", ".")
    assert (status, "2 passed in" in out) == (0, True)


@pytest.mark.slow
def test_a_path_may_be_written_as_on_windows(desk):
    desk.write("my work/tex/paper.tex", desk.sound)
    status, out = pytest_run(desk, r'"my work\tex\paper.tex" --spec .\kernelproof.toml')
    assert (status, "5 passed" in out) == (0, True)


@pytest.mark.slow
def test_it_is_turned_on_and_off_by_the_name_kernelproof(desk):
    entries = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    lines = "".join(f"{name} = {module}\n" for name, module in entries["pytest11"].items())
    desk.write("site/ours-1.dist-info/METADATA", "Name: ours\nVersion: 1\n")
    desk.write("site/ours-1.dist-info/entry_points.txt", f"[pytest11]\n{lines}")
    path = os.pathsep.join([str(desk.folder / "site"), os.getenv("PYTHONPATH", "")])
    env = {"PYTHONPATH": path}
    status, out = pytest_run(desk, "paper.tex", "-W", "error", plugin="kernelproof", env=env)
    assert (status, "2 failed" in out) == (1, True)
    env["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = ""
    assert "2 failed" in pytest_run(desk, "paper.tex", env=env)[1]
    status, out = pytest_run(desk, "paper.tex", plugin="no:kernelproof", env=env)
    assert (status, "1 passed" in out) == (0, True)


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info >= (3, 14), reason="these do not run on this Python")
@pytest.mark.parametrize(
    ("version", "with_a_paper"), [("6.2.5", "needs pytest 7 or later"), ("7.1.3", "2 failed")]
)
def test_an_old_pytest_is_not_disturbed(desk, tmp_path_factory, version, with_a_paper):
    env = installed_in(tmp_path_factory.mktemp("site"), f"pytest=={version}")
    options = {"plugin": "kernelproof.pytest_plugin.entry", "env": env}
    status, out = pytest_run(desk, "", "-vv", **options)
    assert (status, f"pytest-{version}" in out, "1 passed" in out) == (0, True, True)
    assert with_a_paper in pytest_run(desk, "paper.tex", **options)[1]
