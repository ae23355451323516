from algebra.functions import z

from kernelproof.algebra.fields.algebraic import sqrt
from kernelproof.algebra.fields.caching import cached, forget


def test_only_equal_functions_and_arguments_share_a_result():
    calls = []
    record = cached(lambda value, k: calls.append((value, k)))
    for value, k in ((1 + z, 1), (z + 1, 1), (1 + z, 2), (sqrt(1 + z), 1), (sqrt(1 - z), 1)):
        record(value, k)
    assert calls == [(1 + z, 1), (1 + z, 2), (sqrt(1 + z), 1), (sqrt(1 - z), 1)]
    forget()
    record(1 + z, 1)
    assert len(calls) == 5
