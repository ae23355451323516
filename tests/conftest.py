import signal

import pytest
from support import SHARED, SHEET, SPEC

from kernelproof.verify.loading import check_paper

# A shell's background job ignores Ctrl-C, and the commands that we start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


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
