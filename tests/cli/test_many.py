"""`check` on many papers."""

import json
import os
import signal
import sys
from contextlib import suppress

import pytest

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs pipes and process groups")


def test_one_bad_paper_stops_no_other(desk):
    desk.write("sound.tex", desk.sound)
    papers = "paper.tex", "absent.tex", "sound.tex"
    run = desk.run("check", *papers, "--jobs", 2, "--format", "json")
    first, second, third = json.loads(run.out)["papers"]
    assert run.status == 2
    assert first["report"] == json.loads(desk.run("check", "paper.tex", "--format", "json").out)
    assert second["report"] is None
    assert second["error"] in run.err
    assert third["report"]["counts"]["refuted"] == 0


def test_the_output_does_not_depend_on_the_number_of_jobs(desk):
    desk.write("sound.tex", desk.sound)
    runs = [desk.run("check", "sound.tex", "paper.tex", "--jobs", jobs) for jobs in (1, 3)]
    assert runs[0] == runs[1]
    assert runs[0].status == 1
    assert runs[0].out.endswith("2 papers: 1 with faults, 1 with none found, 0 failed.\n")


@linux
def test_ctrl_c_leaves_no_process_behind(desk):
    os.mkfifo("stuck.tex")
    papers = "paper.tex", "stuck.tex"
    process = desk.start("check", *papers, "--jobs", "2", start_new_session=True, text=True)
    try:
        assert process.stdout.readline() == "== paper.tex\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=30)[1].strip() == "kernelproof: error: interrupted"
        assert process.returncode == 130
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
