"""How the commands treat the terminal, pipes and signals."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from kernelproof.cli import console, kernelproof

posix = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals")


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
    assert not imported & {"sympy", "jinja2", "latex2mathml", "pytest"}


@posix
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_ctrl_c_is_answered_once_whoever_gets_it(desk, send):
    os.mkfifo("stuck.tex")
    process = desk.start("check", "stuck.tex", start_new_session=True, text=True)
    try:
        # This returns once the command has begun to read.
        with Path("stuck.tex").open("w"):
            getattr(os, send)(process.pid, signal.SIGINT)
            said = process.communicate(timeout=30)[1]
        assert (process.returncode, said.strip()) == (130, "kernelproof: error: interrupted")
    finally:
        process.kill()
