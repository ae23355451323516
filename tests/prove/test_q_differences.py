import pytest
from support import last_display, paper

DYCK = r"F(z,q)=1+qz^2F(qz,q)F(z,q)"
TOTAL = r"A(z)=\frac{\partial}{\partial q}F(z,q)\Big|_{q=1}"


@pytest.mark.parametrize(
    ("claim", "slip"),
    [
        (r"F(z,q)=\frac1{1-qz^2F(qz,q)}", ("qz^2", "z^2")),
        (r"F(z,q)=\frac{1-q^3z^2F(q^2z,q)}{1-qz^2-q^3z^2F(q^2z,q)}", ("{1-q^3", "{1-q^2")),
        (
            r"F(z,q)=\cfrac1{1-\cfrac{qz^2}{1-\cfrac{q^3z^2}{1-\cfrac{q^5z^2}{1-\cdots}}}}",
            ("^5", "^4"),
        ),
        (r"F(z,1)=\frac{1-\sqrt{1-4z^2}}{2z^2}", ("4z", "2z")),
        (r"A(z)=\frac{1-2z^2-\sqrt{1-4z^2}}{2z^2(1-4z^2)}", ("(1-4", "(1-2")),
        (r"[z^{2n}]A(z)=4^n-\binom{2n+1}{n}", ("2n+1", "2n")),
        (r"[z^{2n}]A(z)\sim4^n", ("4^n", r"2\cdot4^n")),
    ],
)
def test_what_follows_from_the_equation_for_the_area(claim, slip):
    assert last_display(paper(DYCK, TOTAL, claim)).verdict == "proved"
    assert last_display(paper(DYCK, TOTAL, claim.replace(*slip))).verdict == "refuted"


def test_a_fraction_whose_first_level_is_special():
    equation = r"M(z)=1+zM(z)+qz^2M(qz)M(z)"
    fraction = r"M(z)=\cfrac1{1-z-\cfrac{qz^2}{1-qz-\cfrac{q^3z^2}{1-q^2z-\ddots}}}"
    assert last_display(paper(equation, fraction)).verdict == "proved"


def test_what_differs_only_far_out_is_not_proved():
    late = r"F(z,q)=\frac1{1-qz^2F(qz,q)}+z^{200}"
    assert last_display(paper(DYCK, late)).verdict != "proved"
    # Its printed terms agree with the series, but its last level is not the next one.
    fraction = r"F(z,q)=\cfrac1{1-\cfrac{qz^2}{1-\cfrac{q^3z^2}{1-z^9-\cdots}}}"
    assert last_display(paper(DYCK, fraction)).verdict != "proved"
