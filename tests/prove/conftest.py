import pytest

from kernelproof.judge.relations import judge
from kernelproof.latex.statements import parse_formula
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.scope import Scope, plain_letters


def assertion_of(text, declared=True):
    (statement,) = parse_formula(text)
    scope = Scope(variables=frozenset("zxyuq"), declared=declared)
    plain = plain_letters(*statement.nodes)
    left, right = (scope.resolve(node, plain) for node in statement.nodes)
    return Assertion(left, statement.relations[0], right, scope, statement.conditions)


@pytest.fixture
def relation():
    """One formula as a relation, with z, x, y, u and q for its variables."""
    return lambda text: assertion_of(text).relation


@pytest.fixture
def outcome():
    return lambda text, declared=True: judge(assertion_of(text, declared))
