"""What `check` and `explain` print, and how they treat the terminal."""

import os
import random
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from kernelproof.cli import console, kernelproof
from kernelproof.output.escape import plain
from kernelproof.report.terminal import Terminal
from kernelproof.report.underlining import changed

SPEC = "--spec", "kernelproof.toml"
posix = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals")


def underlined(old, new):
    return "".join(char for char, mark in zip(old, changed(old, new), strict=True) if mark)


def on_terminal(desk, *arguments, **env):
    leader, follower = os.openpty()
    process = desk.start(*arguments, env={"TERM": "xterm"} | env, stdout=follower, stderr=follower)
    os.close(follower)
    data = b""
    try:
        while chunk := os.read(leader, 4096):
            data += chunk
    except OSError:
        pass
    os.close(leader)
    process.wait(60)
    return data


def test_a_finding_underlines_the_wrong_token(desk):
    run = desk.run("check", "paper.tex")
    lines = run.out.splitlines()
    assert (run.status, run.err, lines[0]) == (1, "", "paper.tex:9: refuted: f_0")
    assert lines[1].startswith("    printed  ")
    assert lines[2].strip() == "^"
    assert lines[1][lines[2].index("^") :].startswith("3z^4")
    assert "2z^4" in lines[3]
    assert "UUDD, UDUD" in run.out
    assert "Theorem 1 stands." in lines


def test_a_sound_paper_passes(desk):
    desk.write("paper.tex", desk.sound)
    run = desk.run("check", "paper.tex")
    assert run.status == 0
    assert "No fault was found. 1 of 5 claims could not be checked." in run.out


def test_a_finding_names_a_file_that_can_be_opened_from_here(desk):
    desk.write("sub/main.tex", "\\input{part/one}")
    desk.write("sub/part/one.tex", "\n\\[ 1+1=3 \\]")
    assert f"{Path('sub/part/one.tex')}:2: refuted" in desk.run("check", "sub/main.tex").out


@pytest.mark.parametrize("paper", ["sub", "sub.zip"])
def test_a_place_in_a_folder_or_archive_can_be_explained_and_accepted(desk, paper):
    main = desk.write("sub/main.tex", desk.faulty)
    with zipfile.ZipFile("sub.zip", "w") as archive:
        archive.write(main, "main.tex")
    place = f"{Path(paper, 'main.tex')}:9"
    assert desk.run("check", paper, *SPEC).out.startswith(f"{place}: refuted")
    for given in (place, f"{paper}:9"):
        assert desk.run("explain", given, *SPEC).out.startswith(f"{place}: refuted")
    desk.run("accept", paper, "--all", "--reason", "known", *SPEC)
    assert desk.run("check", paper, *SPEC).status == 0


@pytest.mark.parametrize(
    ("old", "new", "marked"),
    [
        ("a = 1 + 2z", "a=1-2z", "+"),
        (r"\frac{1}{2-z^2}", r"\frac{1}{2z^2(2-z^2)}", "2-z^2"),
        ("1,2,6,21", "1,2,7,29", "621"),
        ("x = y", "x=y", ""),
    ],
)
def test_just_what_changes_is_underlined(old, new, marked):
    assert underlined(old, new) == marked


def test_long_formulas_lose_nothing_and_keep_their_marks():
    generator = random.Random(1)
    for _ in range(100):
        terms = [f"{generator.randrange(999)}\\alpha^{{{k}}}" for k in range(40)]
        terms[generator.randrange(40)] = "Q"
        text, width = "+".join(terms), generator.randrange(50, 120)
        marks = [char == "Q" for char in text]
        lines = list(Terminal(width=width).formula("printed", text, marks))
        (k,) = [k for k, line in enumerate(lines) if line.strip() == "^"]
        assert lines[k - 1][lines.pop(k).index("^")] == "Q"
        assert "".join(line[13:] for line in lines) == text
        assert max(map(len, lines)) <= width


def test_a_slash_keeps_the_meaning_of_a_fraction():
    assert plain(r"$\frac{1}{2z}+\frac{1}{2}z-\frac{3}{14}$") == "1/(2z)+(1/2)z-3/14"


def test_many_unchecked_claims_are_summed_up(desk):
    desk.write("alone/p.tex", "\\[ \\det M = 1 \\]\n" * 30)
    short, full = (desk.run("check", "alone/p.tex", *flags).out for flags in ([], ["--all"]))
    assert "30 claims are unchecked" in short
    assert "Nothing could be verified." in short
    assert "No fault was found" not in short
    assert len(short.splitlines()) < 12
    assert full.count(": unchecked: ") == 30


def test_explain_shows_the_reading_the_names_and_the_witness(desk):
    out = desk.run("explain", "paper.tex:7").out
    assert "read as  f_0 = 1 + z*f_1" in out
    assert re.search(r"names +f_0: the paths that end", out)
    assert "never go below level 0" in out
    out = desk.run("explain", "paper.tex:9").out
    assert "Section 1, equation (1)" in out
    assert "paths    UUDD, UDUD" in out


def test_explain_tells_a_call_from_a_product(desk):
    desk.add("\\[ F(0) = f_0 + z(u-r_1) - z(u-r_1) \\]")
    assert "F(0) = f_0 + z*(u - r_1) - z*(u - r_1)" in desk.run("explain", "paper.tex:16").out


def test_explain_names_the_lines_taken_as_given(desk):
    desk.write("alone/p.tex", "\\[ P := 1+z \\]\n\\[ P^2 = 1+2z+z^2 \\]")
    assert "given    line 1: " in desk.run("explain", "alone/p.tex:2").out


def test_explain_reaches_into_an_included_file(desk):
    desk.add("\\input{more}")
    desk.write("more.tex", "\\[ f_1 = z f_0^2 \\]")
    out = desk.run("explain", "more.tex:1", "--paper", "paper.tex").out
    assert out.startswith("more.tex:1: proved")


@pytest.mark.parametrize(
    ("place", "message"),
    [("paper.tex:2", "the nearest is at line 7"), ("paper.tex", "Give the line"), ("x:1", "read")],
)
def test_explain_refuses_a_place_with_no_claim(desk, place, message):
    run = desk.run("explain", place)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("command", sorted(kernelproof.commands))
def test_each_help_has_an_example(desk, command):
    run = desk.run(command, "--help")
    assert run.status == 0
    assert re.search(rf"Examples?\b.*:\n(.*\n)*? +kernelproof {command}\b", run.out)


@pytest.mark.parametrize("command", [("check", "paper.tex", "--all"), ("explain", "paper.tex:17")])
def test_a_paper_drives_neither_the_terminal_nor_a_runner(desk, command):
    desk.add("\\section{\x1b[2J\u202e}\n\\[ \\text{##[error]\x1b[31m\x9b} = \x07 \\]")
    run = desk.run(*command)
    assert "paper.tex:17" in run.out
    assert not re.search(r"[\x1b\x07\x9b\u202e]|##\[", run.out + run.err)


def test_no_line_starts_as_a_workflow_command(desk):
    desk.write("::warning::x.tex", "\\[ 1+1=3 \\]")
    out = desk.run("check", "::warning::x.tex").out
    assert "refuted" in out
    assert not re.search(r"(?m)^\s*::", out)


@posix
@pytest.mark.slow
def test_colour_is_for_terminals_that_want_it(desk):
    assert b"\x1b[1;31mrefuted" in on_terminal(desk, "check", "paper.tex")
    plainly = on_terminal(desk, "check", "paper.tex", NO_COLOR="1")
    assert b": refuted: " in plainly
    assert b"\x1b" not in plainly


def test_progress_is_shown_on_a_terminal_alone_and_wiped(desk, monkeypatch, capsys):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    assert desk.run("check", "paper.tex").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert re.fullmatch(
        r"(\r\[[#-]{30}\] \d+/\d+ formulas *)+\r +\r", desk.run("check", "paper.tex").err
    )


@pytest.mark.slow
def test_an_ascii_terminal_gets_every_line(desk):
    desk.write("é.tex", "\\section*{Erdős}\\[ 1+1=3 \\]")
    out, err = desk.start("explain", "é.tex:1", env={"PYTHONIOENCODING": "ascii"}).communicate()
    assert (b'"Erd\\u0151s"' in out, b"on the right" in out, err) == (True, True, b"")


@posix
@pytest.mark.parametrize("command", ["check", "extract"])
def test_a_closed_pipe_is_quiet(desk, command):
    reader, writer = os.pipe()
    os.close(reader)
    process = desk.start(command, "paper.tex", stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == (b"", 2)


@posix
@pytest.mark.parametrize(("closed", "paper", "status"), [(1, "paper.tex", 1), (2, "absent.tex", 2)])
@pytest.mark.slow
def test_a_closed_stream_does_not_change_the_status(desk, closed, paper, status):
    process = desk.start("check", paper, preexec_fn=lambda: os.close(closed))
    assert (process.communicate(), process.returncode) == ((b"", b""), status)


@posix
def test_watch_checks_each_save_survives_errors_and_stops_cleanly(desk):
    process = desk.start("check", "paper.tex", "--watch", stderr=subprocess.STDOUT, text=True)

    def round():
        lines = []
        while "Waiting" not in (line := process.stdout.readline()):
            assert line, lines
            lines.append(line)
        return "".join(lines)

    try:
        assert "2 displays are faulty" in round()
        spec = desk.read("kernelproof.toml")
        desk.write("draft", "format = ").replace("kernelproof.toml")
        assert "kernelproof.toml:1: not valid TOML" in round()
        desk.write("paper.tex", desk.sound)
        desk.write("kernelproof.toml", spec)
        assert "No fault was found" in round()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=30)[0]
        assert process.returncode == 130
    finally:
        process.terminate()


@pytest.mark.parametrize("form", ["text", "json"])
def test_check_imports_nothing_heavy(desk, form):
    env = {"PYTHONPROFILEIMPORTTIME": "1"}
    err = desk.start("check", "paper.tex", "--format", form, env=env, text=True).communicate()[1]
    imported = set(re.findall(r"\| +(\w+)", err))
    assert "flint" in imported
    assert not imported & {"sympy", "jinja2", "latex2mathml", "multiprocessing", "pytest"}
