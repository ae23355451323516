"""Names with an index above, counts of classes, and differences that only their use explains."""

import pytest
from support import check_text, initials, last_display, paper


def test_a_superscript_is_an_index_if_the_name_never_stands_without_one():
    definition = r"Q_n^m(x)=\sum_{k=0}^n k^mx^k"
    assert initials(definition, r"2Q_2^3(x)=2x+16x^2") == "dp"
    assert initials(definition, r"2Q_2^3(x)=2x+16x^2", r"2Q_3^2(x)=2x+8x^2+16x^3")[-1] == "r"


def test_the_binomial_coefficient_of_other_countries():
    parts = r"C_n^k=\frac{n!}{k!(n-k)!}", r"C_5^2+C_5^3=20"
    assert initials(*parts) == "dp"


def test_elsewhere_it_is_a_power():
    assert initials(r"a_n=2^n", r"a_n^k=2^{nk}", r"a_3^2=64")[::2] == "dp"


def test_a_label_in_brackets_on_a_function_that_never_stands_bare():
    parts = r"G^{(k)}(z)=\frac1{1-kz}", r"G^{(1)}(z)-G^{(2)}(z)=-zG^{(1)}(z)G^{(2)}(z)"
    assert initials(*parts) == "dp"
    assert initials(r"G(z)=z^3", r"G^{(2)}(z)=6z") == "dp"


def test_a_decorated_name_with_no_meaning_is_an_unknown():
    assert initials(r"(1+z)a_0^{(2)}=a_0^{(2)}+za_0^{(2)}") == "p"
    assert initials(r"2a_0^{(2)}=a_0^{(2)}+a_0^{(3)}") == "u"


def test_a_paper_may_define_a_stack_with_a_subscript():
    definition = r"{n\brack k}_m=(n-k)^mk^m"
    assert initials(definition, r"2{5\brack 2}_2=72") == "dp"


@pytest.mark.parametrize(
    "count",
    [r"|\mathrm{Av}_{%s}(132)|", r"\#\mathcal T_{%s}", r"f_{21}(\mathcal T_{%s})", "|S_{%s}(123)|"],
)
def test_the_count_of_a_class_is_a_term_of_a_sequence(count):
    definition = count % "n" + r"=\frac1{n+1}\binom{2n}n"
    assert initials(definition, f"{count % 3}+{count % 4}=19") == "dp"


def test_other_patterns_are_another_class():
    parts = r"|\mathrm{Av}_n(12345)|=n!", r"2|\mathrm{Av}_n(132)|=2n!"
    assert r"|\text{Av}_{n}(132)|" in last_display(paper(*parts)).reason


def test_bars_round_a_number_are_no_count():
    assert initials(r"\mathcal B_n=\frac{(-1)^n}{2}", r"|\mathcal B_n|=\frac13")[-1] != "d"


def test_a_closed_form_with_no_range_may_miss_the_first_terms():
    series = r"\sum_{n\ge0}a_nz^n=\frac{%s}{1-2z}"
    assert last_display(paper("a_n=2^{n-1}", series % "z")).is_query
    assert initials("a_n=2^{n-1}", series % "3z") == "dr"


def test_what_an_operator_makes_of_one_class_defines_no_function():
    assert initials(r"\Phi(\mathcal Z)=\mathcal Z", r"\Phi(\mathcal E)=\mathcal E")[-1] != "p"


def test_o_is_a_function_where_it_has_an_exact_value():
    assert initials(r"O(z)=\frac z{1-z^2}", r"z^2O(z)+z=O(z)") == "dp"
    assert initials(r"\frac1{1-z}=1+O(z)") == "p"


def test_a_difference_has_its_usual_meaning_if_nothing_else_is_said():
    assert initials(r"\sum_{k=0}^n\binom nk\Delta^k0^3=n^3") in "pc"
    words = " We take backward differences."
    assert initials(words, r" \par ", r"\nabla t^2=2t-1") == "p"


def test_such_a_guess_accuses_no_one():
    assert last_display(paper(" Take finite differences.", r"\Delta(x^2)=2x-1")).is_query


def test_an_instance_shows_which_difference_is_meant():
    parts = " Take finite differences.", r"\Delta(n^2)=(n+1)^2-n^2"
    assert initials(*parts, r"\Delta(3^2)=7", r"\Delta(x^3)=3x^2+3x+2") == "ppr"


def test_a_number_below_an_exponent_is_the_place_only_by_the_use_of_that_exponent():
    definition = r"\Delta f(x)=f(x+1)-f(x)"
    assert initials(definition, r"\Delta2^n=2^n") == "dp"
    both = initials(definition, r"\Delta t^m=(t+1)^m-t^m", r"\Delta2^m=3^m-2^m")
    assert set(both[1:]) <= set("pc")


def test_delta_may_be_a_name_beside_the_word_difference():
    text = paper(" A finite difference scheme has", r"\Delta=1-4z", r"\Delta(1+4z)=1-16z^2")
    assert "refuted" not in [claim.outcome.verdict for claim in check_text(text).claims]
