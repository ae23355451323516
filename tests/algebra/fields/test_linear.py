from algebra.functions import polynomials, z
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import ONE, ZERO, total
from kernelproof.algebra.fields.linear import eliminate

triples = st.lists(polynomials, min_size=3, max_size=3)


@given(st.lists(triples, min_size=3, max_size=3), triples)
def test_a_planted_solution_is_found(entries, solution):
    # The matrix is the identity at z = 0, and so it is regular.
    rows = [{j: z * c + int(i == j) for j, c in enumerate(row)} for i, row in enumerate(entries)]
    equations = [row | {None: -total(c * solution[j] for j, c in row.items())} for row in rows]
    found = eliminate(equations, range(3))
    assert [found[j].get(None, ZERO) for j in range(3)] == solution


def test_dependent_equations_leave_an_unknown_free():
    assert eliminate([{"a": ONE, "b": -z}, {"a": z, "b": -z * z}], "ab") == {"a": {"b": z}}
