"""When `build` fails, it says why, and leaves the source and the last good output whole."""

import errno
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import needs_tex

from kernelproof.output import tex

TEXTS = {"verified.tex", "corrected.tex", "errata.patch", "diff.tex", "report.json", "report.html"}
TEXTS |= {"referee-note.md", "referee-note.tex"}


@pytest.fixture
def built(desk, monkeypatch):
    """A good build with stand-ins for the PDFs, after which the paper has changed."""
    with monkeypatch.context() as patch:
        patch.setattr(tex, "is_installed", lambda: True)
        for kind in ("typeset", "typeset_paper"):
            patch.setattr(tex, kind, lambda name, *_: tex.Typeset(b"%PDF of " + name.encode()))
        assert desk.run("build", "paper.tex", "--out", "out").status == 0
    desk.write("paper.tex", desk.sound)
    return desk.files("out")


@pytest.mark.slow
def test_a_build_has_every_file_and_the_same_bytes_each_time(desk):
    for out, seed in (("a", "1"), ("b", "2")):
        process = desk.start(
            "build", "paper.tex", "--out", out, "--no-pdf", env={"PYTHONHASHSEED": seed}
        )
        assert (process.communicate()[1], process.returncode) == (b"", 0)
    first, second = ({p.name: data for p, data in desk.files(out).items()} for out in "ab")
    assert first.keys() >= TEXTS
    assert first == second
    assert desk.read("a/corrected.tex") == desk.sound


@pytest.mark.skipif(shutil.which("patch") is None, reason="needs patch")
def test_the_patch_applies(desk):
    desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    subprocess.run(["patch", "-s", "-p0", "-i", "out/errata.patch"], check=True)
    assert desk.read("paper.tex") == desk.sound


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.tex"], "absent.tex: cannot read it"),
        (["paper.tex", "--spec", "absent.toml"], "absent.toml: cannot read it"),
        (["paper.tex", "--spec", "bad.toml"], "bad.toml:3: model.dyck.stepz: unknown key"),
        (
            ["paper.tex", "--no-pdf", "--templates", "mine"],
            "report.html.j2:2: 'nothing' is undefined",
        ),
        (["paper.tex", "--templates", "absent"], "'absent' does not exist"),
    ],
)
def test_bad_input_leaves_the_last_output(desk, built, arguments, message):
    desk.write("bad.toml", desk.read("kernelproof.toml").replace("steps", "stepz"))
    desk.write("mine/report.html.j2", "<p>\n{{ nothing }}")
    run = desk.run("build", *arguments, "--out", "out")
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert desk.files("out") == built


@pytest.mark.slow
@needs_tex
def test_a_failed_tex_run_is_quoted_and_leaves_the_last_output(desk, built):
    desk.write("mine/summary.tex.j2", "\\nosuchcommand")
    run = desk.run("build", "paper.tex", "--out", "out", "--templates", "mine")
    assert run.status == 2
    assert "Undefined control sequence" in run.err
    assert "\\nosuchcommand" in run.err
    assert desk.files("out") == built


@pytest.mark.slow
@needs_tex
def test_a_paper_that_does_not_compile_still_gets_its_pdfs(desk):
    desk.add("\\nosuchcommand")
    run = desk.run("build", "paper.tex", "--out", "out")
    assert (run.status, "does not compile here" in run.err) == (0, True)
    for name in ("verified.pdf", "diff.pdf"):
        assert Path("out", name).read_bytes().startswith(b"%PDF")


def test_without_tex_the_sources_are_written_and_the_install_command_given(desk, monkeypatch):
    monkeypatch.setenv("PATH", str(desk.folder))
    run = desk.run("build", "paper.tex", "--out", "out")
    assert run.status == 2
    assert tex.install_command() in run.err
    assert {path.name for path in desk.files("out")} >= TEXTS


def test_without_tex_an_earlier_build_stays_whole(desk, built, monkeypatch):
    monkeypatch.setenv("PATH", str(desk.folder))
    run = desk.run("build", "paper.tex", "--out", "out")
    assert (run.status, "without-tex" in run.err) == (2, True)
    assert desk.files("out").items() >= built.items()
    assert {path.name for path in desk.files("out/without-tex")} >= TEXTS


def test_old_pdfs_are_pointed_out(desk, built):
    assert "of an earlier build" in desk.run("build", "paper.tex", "--out", "out", "--no-pdf").err


def test_a_full_disk_leaves_the_last_output(desk, built, monkeypatch):
    write, count = Path.write_bytes, iter(range(100))

    def fill(path, data):
        if next(count) == 3:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill)
    run = desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    assert (run.status, "No space left" in run.err) == (2, True)
    assert desk.files("out") == built


@pytest.mark.parametrize(
    ("paper", "out"),
    [("corrected.tex", "."), ("diff.tex", "new/.."), ("including.tex", "."), ("diff.tex", "link")],
)
def test_no_input_is_overwritten(desk, paper, out):
    for name in ("corrected.tex", "diff.tex", "verified.tex"):
        desk.write(name, desk.faulty)
    desk.write("including.tex", "\\input{verified}")
    Path("link").symlink_to(desk.folder)
    before = desk.files()
    run = desk.run("build", paper, "--out", out, "--no-pdf")
    assert (run.status, "is an input" in run.err) == (2, True)
    assert desk.files() == before


def test_an_output_folder_that_is_a_file_is_refused(desk):
    run = desk.run("build", "paper.tex", "--out", "paper.tex", "--no-pdf")
    assert (run.status, desk.read("paper.tex")) == (2, desk.faulty)
    assert "paper.tex: is not a folder" in run.err


def test_a_corrected_chapter_does_not_outlive_its_fault(desk):
    desk.add("\\input{more}")
    for text in ("\\[ f_0 = 1 - z f_1 \\]", "\\[ f_1 = z f_0^2 \\]"):
        desk.write("more.tex", text)
        desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    assert desk.read("out/corrected/more.tex") == text


def test_the_corrected_copy_of_several_files_checks_with_no_fault(desk):
    desk.add("\\input{more}")
    desk.write("more.tex", "\\[ (1+z)^2=1+3z+z^2 \\]")
    desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    run = desk.run("check", "out/corrected/paper.tex", "--spec", "kernelproof.toml", "--all")
    assert (run.status, run.err, "more.tex:1: proved" in run.out) == (0, "", True)


def test_a_missing_template_is_an_error_of_the_spec(desk):
    desk.write("other.toml", 'format = 1\ntemplate = "no.j2"\n')
    run = desk.run("build", "paper.tex", "--spec", "other.toml", "--out", "out", "--no-pdf")
    assert (run.status, "other.toml:2: template" in run.err) == (2, True)


def test_the_default_edition_keeps_explicit_formulas_and_equations(desk):
    desk.add("\\[ [z^{2n}]f_0=\\frac1{n+1}\\binom{2n}n \\] \\[ f_2=zf_1f_0 \\]")
    desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    edition = desk.read("out/verified.tex")
    assert "\\binom{2n}{n}" in edition
    assert "zf_1f_0" in edition


def test_the_summary_of_one_display_is_in_the_singular(desk):
    desk.write("one/paper.tex", r"\[1+1=3\]")
    desk.run("build", "one/paper.tex", "--out", "one/out", "--no-pdf")
    summary = desk.read("one/out/verified.tex")
    assert "has 1 display of" in summary
    assert "makes 1 claim:" in summary
