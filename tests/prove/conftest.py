import pytest

from kernelproof.judge.claims import Relation
from kernelproof.judge.relations import judge
from kernelproof.latex.statements import parse_formula
from kernelproof.meaning.scope import Scope, plain_letters


def relation_of(text, declared=True):
    (statement,) = parse_formula(text)
    scope = Scope(variables=frozenset("zxyuq"), declared=declared)
    plain = plain_letters(*statement.nodes)
    left, right = (scope.resolve(node, plain) for node in statement.nodes)
    return Relation(left, statement.relations[0], right, scope, statement.conditions)


@pytest.fixture
def relation():
    """One formula as a relation, with z, x, y, u and q for its variables."""
    return relation_of


@pytest.fixture
def outcome():
    return lambda text, declared=True: judge(relation_of(text, declared))
