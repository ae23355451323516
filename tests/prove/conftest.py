import pytest
from formulas import assertion_of

from kernelproof.judge.relations import judge


@pytest.fixture
def relation():
    """One formula as a relation, with z, x, y, u and q for its variables."""
    return lambda text: assertion_of(text).relation


@pytest.fixture
def outcome():
    return lambda text, declared=True: judge(assertion_of(text, declared))
