"""An equation for a new series, in which a known one stands."""

from support import initials

CATALAN = r"C(z)=\frac{1-\sqrt{1-4z}}{2z}"


def test_the_denominator_of_a_known_series_does_not_hide_the_solution():
    # Each coefficient is the one before it plus a Catalan number: 1, 2, 4, 9, 23.
    equation = r"H(z)=C(z)+zH(z)"
    assert initials(CATALAN, equation, r"H(z)=1+2z+4z^2+9z^3+23z^4+\cdots") == "ddp"
    assert initials(CATALAN, equation, r"H(z)=1+2z+4z^2+9z^3+24z^4+\cdots") == "ddr"
