from math import comb

import pytest
from algebra.functions import terms

from kernelproof.algebra.fields.algebraic import total, variable
from kernelproof.algebra.fields.univariate import divide
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.splitting import small_factor
from kernelproof.errors import LimitError


def kernel(rises, length, level):
    u = variable(level)
    return u ** -min(rises) * (1 - variable(length) * total(u**rise for rise in rises))


def excursions(rises, count):
    levels, found = {0: 1}, []
    for _ in range(count):
        found.append(levels.get(0, 0))
        reached = {level + rise for level in levels for rise in rises if level + rise >= 0}
        levels = {end: sum(levels.get(end - rise, 0) for rise in rises) for end in reached}
    return found


@pytest.mark.parametrize("letters", ["zu", "ts", "uz"])
@pytest.mark.parametrize(
    "rises", [(1, -1), (1, 0, -1), (2, -1), (1, -2), (2, -2), (2, 1, -1, -2), (2, -3)], ids=str
)
def test_the_product_of_the_small_roots_counts_excursions(rises, letters):
    length, level = letters
    whole = kernel(rises, length, level)
    factor = small_factor(whole, length, level)
    assert not divide(whole, factor, level)[1]
    function = -factor.coefficients(level)[0] / variable(length)
    assert terms(function, 11, length) == excursions(rises, 11)


def test_repeated_and_whole_factors_keep_their_powers():
    z, u, dyck = variable("z"), variable("u"), kernel((1, -1), "z", "u")
    root = u - small_factor(dyck, "z", "u")
    assert expand(root, "z")[9] == comb(8, 4) // 5
    product = dyck**2 * (u - z) * (u - 1 - z)
    assert small_factor(product, "z", "u") == (u - root) ** 2 * (u - z)
    assert small_factor(product, "z", "u", finite=True) == (u - root) ** 2 * (u - z) * (u - 1 - z)


def test_too_many_subsets_of_roots_are_refused():
    with pytest.raises(LimitError, match="3 small roots among 7"):
        small_factor(kernel((4, -3), "z", "u"), "z", "u")
