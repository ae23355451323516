"""The files, scripts and programs that users have from release 0592372 still work."""

import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import SHEET, command, needs_tex

from kernelproof.cli import kernelproof

RELEASE = Path(__file__).parent / "0592372"
SKEW, TEMPLATES = RELEASE / "skew", RELEASE / "templates"
SPEC = "--spec", SKEW / "kernelproof.toml"
PEAKS = "--step U=1 --step D=-1 --mark UD:w"


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def shape(value, path=""):
    """The place and the type of each value in JSON, other than null."""
    if isinstance(value, dict):
        return {found for key in value for found in shape(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(shape(item, f"{path}[]") for item in value))
    return {path} if value is None else {path, f"{path}: {type(value).__name__}"}


def assert_certificate_passes(folder):
    line = [sys.executable, folder / "certificate.py"]
    result = subprocess.run(line, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
    passed, _, total = result.stdout.splitlines()[-1].split()[:3]
    assert int(passed) == int(total) > 0


@pytest.mark.parametrize("line", lines(RELEASE / "commands.txt"), ids=lambda line: line.split()[0])
def test_each_flag_and_choice_is_still_there(line):
    name, *flags = line.split()
    offered = set()
    for option in kernelproof.commands[name].params:
        choices = option.type.choices if isinstance(option.type, click.Choice) else ()
        offered |= {*option.opts, *(f"{o}={choice}" for o in option.opts for choice in choices)}
    assert set(flags) <= offered


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("check", "check paper.tex"),
        ("many", "check paper.tex absent.tex"),
        ("compare", "compare paper.tex sound.tex"),
        ("count", f"count {PEAKS} --terms 7"),
        ("solve", f"solve {PEAKS}"),
        ("paths", f"paths {PEAKS} --length 4"),
    ],
)
def test_each_json_key_is_still_there_with_its_type(desk, name, line):
    desk.write("sound.tex", desk.sound)
    stored = json.loads((RELEASE / "json" / f"{name}.json").read_bytes())
    today = json.loads(desk.run(*line.split(), "--format", "json").out)
    assert today["schema"] == stored["schema"]
    assert shape(stored) - shape(today) == set()


def test_the_spec_gives_the_same_verdicts_and_the_findings_stay_accepted():
    accepted = "--accepted", SKEW / "accepted.toml"
    result = command("check", SHEET, *SPEC, *accepted, "--format", "json")
    today = [[c["id"], c["verdict"], c["correction"]] for c in json.loads(result.stdout)["claims"]]
    assert today == [json.loads(line) for line in lines(SKEW / "verdicts.jsonl")]
    assert (result.returncode, result.stderr) == (0, "")


def test_the_program_runs():
    assert runpy.run_path(str(RELEASE / "program.py"))["motzkin"].series(3).coeff("z", 2) == 2


def test_an_authors_template_is_filled(desk):
    run = desk.run("render", RELEASE / "motzkin.tex.j2")
    assert (run.status, run.err) == (0, "")
    assert "1+z+2z^2+4z^3+9z^4+21z^5" in run.out


@pytest.mark.parametrize("name", sorted(path.name for path in TEMPLATES.iterdir()))
def test_one_copied_template_works_among_the_shipped_ones(desk, name):
    shutil.copy(TEMPLATES / name, desk.write("mine/README", "").parent)
    run = desk.run("build", "paper.tex", "--out", "out", "--no-pdf", "--templates", "mine")
    assert (run.status, run.err) == (0, "")
    assert name in desk.run("templates").out.split()


def test_the_copied_templates_show_a_papers_faults(desk):
    run = desk.run("build", "paper.tex", "--out", "out", "--no-pdf", "--templates", TEMPLATES)
    assert (run.status, run.err) == (0, "")
    for name in ("report.html", "verified.tex", "referee-note.md", "referee-note.tex"):
        assert "UUDD, UDUD" in desk.read(f"out/{name}"), name
    assert_certificate_passes(desk.folder / "out")


@pytest.mark.slow
@needs_tex
def test_the_copied_templates_mark_up_a_paper_that_compiles(desk):
    run = desk.run("build", "paper.tex", "--out", "out", "--templates", TEMPLATES)
    assert (run.status, run.err) == (0, "")
    assert "very well known" in desk.read("out/diff.tex")
    assert Path("out/diff.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
@needs_tex
def test_the_edition_is_built_with_the_copied_templates(tmp_path):
    result = command("build", SHEET, *SPEC, "--out", tmp_path, "--templates", TEMPLATES)
    assert (result.returncode, result.stderr) == (0, "")
    # Counted by brute force: the skew paths with no floor that end at level 0.
    assert "1+2z^2+7z^4+29z^6+127z^8+572z^{10}" in (tmp_path / "verified.tex").read_text()
    assert (tmp_path / "verified.pdf").read_bytes().startswith(b"%PDF")
    assert_certificate_passes(tmp_path)
