import signal

import pytest
from desk import DYCK_SPEC, FAULTY, Desk
from hypothesis import HealthCheck, settings
from support import SHARED, SHEET, SPEC

from kernelproof.report.checking import check_paper

# A shell's background job ignores Ctrl-C, and the commands that we start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The same few examples on every run, however busy the machine is.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test material. Tests that need it are skipped without it."""
    if not SHARED.is_dir():
        pytest.skip("needs ../shared")
    return SHARED


@pytest.fixture(scope="session")
def full_source(shared):
    return shared / "papers" / "partial-skew-dyck.tex"


@pytest.fixture(scope="session")
def sheet_report():
    return check_paper(SHEET).report


@pytest.fixture(scope="session")
def full_report(full_source):
    return check_paper(full_source, SPEC).report


@pytest.fixture
def desk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("KERNELPROOF_DEBUG", "1")
    found = Desk(tmp_path, capsys)
    found.write("paper.tex", FAULTY)
    found.write("kernelproof.toml", DYCK_SPEC)
    return found
