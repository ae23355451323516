"""Work in child processes, both forked and spawned."""

import os
import signal
import time
from functools import partial

import pytest
from process import works

from kernelproof.errors import KernelproofError
from kernelproof.process import child as children
from kernelproof.process import limits, running
from kernelproof.process.child import Child, ChildDiedError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork and timers")


@pytest.fixture(params=["fork", pytest.param("spawn", marks=pytest.mark.slow)])
def either_start(request, monkeypatch):
    monkeypatch.setattr(children, "FORKS", request.param == "fork")


@pytest.fixture
def program(monkeypatch):
    monkeypatch.setattr(limits, "is_program", lambda: True)


def in_parallel(jobs, at_once):
    return list(running.in_parallel(jobs, at_once, lambda *_: None))


def test_a_value_larger_than_the_pipe_comes_back(either_start):
    with Child(partial(bytes, 10**6)) as child:
        assert child.result() == bytes(10**6)


def test_an_error_comes_back_as_its_message(either_start):
    with Child(works.refuse) as child, pytest.raises(KernelproofError, match=r"^no such model$"):
        child.result()


def test_the_seconds_of_a_whole_work_hold_inside_flint(either_start):
    with Child(works.stay_in_flint, seconds=1) as child, pytest.raises(ChildDiedError) as death:
        child.result()
    assert death.value.status == -signal.SIGPROF


def test_a_claim_that_stays_inside_flint_is_left_out_of_the_next_try(either_start):
    with Child(partial(works.three_claims, works.stay_in_flint)) as child:
        assert [child.retry(), child.retry()] == [True, False]
        first, second, third = child.result()
    assert (first, "computing" in second, third) == ("done", True, "done")


def test_a_child_that_is_no_longer_wanted_is_ended(either_start):
    with Child(partial(time.sleep, 60)) as child:
        pass
    assert child.wait() == -signal.SIGKILL


def test_a_process_that_dies_spoils_no_other(either_start):
    ended = in_parallel([partial(works.square_unless_two, n) for n in range(5)], 2)
    assert ended.pop(2).wait() == 9
    assert [child.result() for child in ended] == [0, 1, 9, 16]


def test_jobs_run_at_once_and_come_back_in_order(either_start, tmp_path):
    ended = in_parallel([partial(works.meet, tmp_path, n) for n in range(3)], 3)
    assert [child.result() for child in ended] == [(n, True) for n in range(3)]


def test_many_jobs_leave_no_file_open():
    before = os.listdir("/dev/fd")  # noqa: PTH208
    ended = in_parallel([os.getpid] * 20, 2)
    assert len({child.result() for child in ended}) == 20
    assert len(os.listdir("/dev/fd")) <= len(before)  # noqa: PTH208


def test_work_that_fails_in_the_background_is_done_again_here(program):
    parent = os.getpid()
    with running.in_background(os.getpid) as result:
        assert result() != parent
    with running.in_background(lambda: 6 // (os.getpid() == parent)) as result:
        assert result() == 6


def test_a_command_ends_as_a_shell_would_report_it(program, either_start):
    assert running.supervised(partial(abs, -1)) == 1
    assert running.supervised(partial(signal.raise_signal, signal.SIGTERM)) == 128 + signal.SIGTERM


def test_a_library_is_never_forked():
    assert running.supervised(os.getpid) == os.getpid()
