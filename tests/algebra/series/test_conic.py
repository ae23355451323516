import pytest
from algebra.functions import catalan, motzkin, trees, w, z

from kernelproof.algebra.fields.algebraic import sqrt, total, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.conic import parametrise, sections
from kernelproof.errors import UnsupportedError

v = variable("v")


@pytest.mark.parametrize("length", "zt")
def test_the_classical_parametrisations(length):
    for value, weights, rational in (
        (catalan, (1, 2, 1), 1 + v),
        (motzkin, (1, 1, 1), 1 + v + v**2),
    ):
        value = substitute(value, {"z": variable(length)})
        conic = parametrise(value, length)
        assert (conic.weights, conic.rewrite(value, "v")) == (weights, rational)
        assert substitute(v / conic.phi("v"), {"v": conic.parameter}) == variable(length)


def test_the_sections_add_up_and_become_rational():
    value = sqrt(1 - 4 * w * z**2) / (1 - z - z**3)
    conic, parts = parametrise(value, "z"), sections(value, "z", 2)
    assert total(z**r * part for r, part in parts.items()) == value
    assert [conic.rewrite(part, "v").roots for part in parts.values()] == [(), ()]


def test_other_curves_are_refused():
    for value in (1 / (1 - z), sqrt(1 - z - z**3), trees(3)):
        with pytest.raises(UnsupportedError, match="not a conic"):
            parametrise(value, "z")
