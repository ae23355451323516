"""The program derives an edition's body while it checks the paper. Nobody can tell but by time."""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from kernelproof.edition.body import BLOCK, FRAME
from kernelproof.output.templates import Templates

EXTENDS = '\\BLOCK{extends "verified.tex.j2"}\n'
DYCK = '\\BLOCK{set p = part("dyck")}\\VAR{p.display(p.closed("f_0"))}\n'


def edition(body, before=""):
    return f"{EXTENDS}{before}\\BLOCK{{block body}}\n{body}\\BLOCK{{endblock}}\n"


def start(desk, template, name="edition.tex.j2", **options):
    """The real program, since only that forks."""
    spec = desk.read("kernelproof.toml")
    desk.write("own.toml", spec.replace("\n", f'\ntemplate = "{name}"\n', 1))
    desk.write(name, template)
    return desk.start(
        "build", "paper.tex", "--spec", "own.toml", "--out", "out", "--no-pdf", **options
    )


def build(*arguments):
    child = start(*arguments)
    return child.communicate()[1].decode(), child.returncode


@pytest.mark.parametrize(
    ("template", "early", "shown"),
    [
        (edition(DYCK), True, "\\sqrt{1-4z^2}"),
        (edition(DYCK + "Of \\VAR{title}."), False, "Of Dyck paths."),
        (edition(DYCK + 'Of \\VAR{title|default("nothing")}.'), False, "Of Dyck paths."),
        (edition("Of \\VAR{n}.", "\\BLOCK{set n = 17}"), False, "Of 17."),
        (edition('\\BLOCK{include "title.tex.j2"}'), False, "Of Dyck paths."),
        (edition("\\VAR{super is defined}"), False, "True"),
        ("% first\n" + edition(DYCK), False, "% first"),
    ],
)
def test_the_edition_is_the_same_either_way(desk, template, early, shown):
    desk.write("title.tex.j2", 'Of \\VAR{title|default("nothing")}.')
    assert build(desk, template) == ("", 0)
    desk.run("build", "paper.tex", "--spec", "own.toml", "--out", "serial", "--no-pdf")
    assert desk.read("out/verified.tex") == desk.read("serial/verified.tex")
    assert shown in desk.read("out/verified.tex")
    desk.write("bare.tex.j2", template.replace(DYCK, ""))
    body = Templates([desk.folder]).render_block("bare.tex.j2", FRAME, BLOCK, {})
    assert (body is not None) == early


def test_a_false_formula_in_the_body_names_its_line(desk):
    said, status = build(desk, edition(DYCK + '\\VAR{p.display("f_0=1+z")}\n'))
    assert (status, "edition.tex.j2:4: the formula f_0=1+z is false" in said) == (2, True)


def test_a_template_that_was_read_early_is_not_overwritten(desk):
    template = edition(DYCK)
    said, status = build(desk, template, "out/diff.tex")
    assert (status, desk.read("out/diff.tex"), "is an input" in said) == (2, template, True)


def test_a_frame_of_the_users_own_decides_whether_the_body_is_derived(desk):
    hidden = "\\BLOCK{if false}\\BLOCK{block body}\\BLOCK{endblock}\\BLOCK{endif}"
    desk.write(FRAME, hidden + "\\VAR{remaining()|length}")
    assert build(desk, edition(DYCK)) == ("", 0)
    assert desk.read("out/verified.tex") == str(desk.faulty.count("\\[") + 1)


def running(session):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, own, *_ = path.read_text().rpartition(")")[2].split()
            found += [path] * (int(own) == session and state != "Z")
    return len(found)


def comes_to(count, session):
    deadline = time.monotonic() + 20
    while running(session) != count and time.monotonic() < deadline:
        time.sleep(0.05)
    return running(session) == count


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_command(desk, ending):
    loop = '\\BLOCK{for i in "x" * 100000}'
    endless = edition(loop * 2 + "\\BLOCK{endfor}" * 2)
    with start(desk, endless, start_new_session=True) as child:
        try:
            # The supervisor, the check and the body.
            assert comes_to(3, child.pid)
            child.send_signal(getattr(signal, ending))
            assert comes_to(0, child.pid)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
