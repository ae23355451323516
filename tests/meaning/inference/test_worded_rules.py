"""What only the words say: a ceiling, an exception, or that an equation is a condition."""

import pytest
from support import last_display

DYCK = r"\[f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1.\] "
PASCAL = r"Set $T_{0,0}=1$ and \[T_{n,k}=T_{n-1,k-1}+T_{n-1,k},\] "
# Dyck paths of height at most 2, A011782, and those of any height, A000108.
LOW = r"\[f_0=\frac{1-z^2}{1-2z^2}.\]"
CATALAN = r"\[f_0=\frac{1-\sqrt{1-4z^2}}{2z^2}.\] "
NEAR_MISS = r"\[(1+x)^3=1+3x+3x^2+2x^3,\]"
BOUNDED = "We count paths of height at most two. "


@pytest.mark.parametrize(
    "words",
    [
        BOUNDED,
        r"We count paths of height $\le2$. ",
        "The paths stay between the lines $y=0$ and $y=2$. ",
        "The paths live in a strip of three levels. ",
        "A path may never rise above the second level. Clearly ",
        "The height of a path is bounded by two, and so ",
    ],
)
@pytest.mark.parametrize(
    "result",
    [
        LOW,
        r"\[f_0=1+z^2+2z^4+4z^6+8z^8+\cdots\]",
        r"\[f_0=1+z^2+2z^4+\cdots\] and " + LOW,
        r"\[F(u)=\sum_{i\ge0}f_iu^i,\qquad F(u)=\frac{1-z^2+zu+z^2u^2}{1-2z^2}.\]",
    ],
)
def test_a_ceiling_in_words_is_not_accused(words, result):
    outcome = last_display(f"{words}{DYCK} Hence {result}")
    assert outcome.verdict == "unchecked"
    assert "may add a rule to the recursion at line 1" in outcome.reason


@pytest.mark.parametrize(
    "text",
    [
        DYCK + "Hence " + LOW,
        "The levels below zero are empty. " + DYCK + "Hence " + LOW,
        "We strip off the last step. " + DYCK + "Hence " + LOW,
        DYCK.replace("1.", "1,") + "as each path except the empty one has a last step. " + LOW,
        "There is no ceiling. " + DYCK + "Hence " + LOW,
        BOUNDED + "\n\nThe general case is easier. " + DYCK + "Hence " + LOW,
        "We leave the strip. " + DYCK + CATALAN + r"So \[f_0=1+z^2+2z^4+5z^6+15z^8+\cdots\]",
        BOUNDED + DYCK.replace(r"\ge1.", r"\ge1,\quad f_3=0.") + LOW.replace("1-2z", "1-3z"),
        BOUNDED + r"\[a_0=1,\quad a_n=2a_{n-1},\quad n\ge1.\] Hence \[a_5=33.\]",
        r"We have \[f_i=zf_{i-1}+zf_{i+1},\quad i\ge1,\] except that $f_0=1+zf_1$. So " + LOW,
    ],
)
def test_a_slip_is_found_where_the_formulas_say_it_all(text):
    assert last_display(text).verdict == "refuted"


@pytest.mark.parametrize("entry", ["T_{3,1}=4", "T_{5,1}=12"])
@pytest.mark.parametrize(
    "words",
    ["except that the left edge holds the Fibonacci numbers", "with Fibonacci's on the left edge"],
)
def test_an_edge_in_words_is_not_accused(words, entry):
    """Down column 1 run the partial sums of 1, 1, 2, 3, 5."""
    assert last_display(rf"{PASCAL} {words}. Hence \[{entry}.\]").verdict == "unchecked"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("The critical value satisfies " + NEAR_MISS, "refuted"),
        ("We find the equation " + NEAR_MISS + " where $x$ is small.", "refuted"),
        ("Es folgt " + NEAR_MISS + " also $x=0$.", "unchecked"),
        ("We get " + NEAR_MISS + " and so $x=0$.", "unchecked"),
        ("We get " + NEAR_MISS + " i.e. $x=0$.", "unchecked"),
        ("We get " + NEAR_MISS + " and so $x=1$.", "refuted"),
        ("We get " + NEAR_MISS + " and so $x>0$.", "refuted"),
        ("We get " + NEAR_MISS, "refuted"),
        ("We get " + NEAR_MISS + " and so $y=0$.", "refuted"),
        ("We get " + NEAR_MISS + " and now put $x=1$.", "refuted"),
    ],
)
def test_a_condition_may_look_like_a_mistyped_identity(text, verdict):
    assert last_display(text).verdict == verdict
