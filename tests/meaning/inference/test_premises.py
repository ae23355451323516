"""A verdict is no better than the lines that it takes as given."""

import pytest
from support import check_text, verdicts

from kernelproof.errors import LimitError
from kernelproof.output.findings import Overview
from kernelproof.output.templates import Templates
from kernelproof.report.html_report import html_report
from kernelproof.report.note import referee_note

# A001006 starts 1, 1, 2, 4, and A006318 starts 1, 2, 6, 22.
MOTZKIN = r"\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"
SCHROEDER = r"\[S(x)=\frac{1-x-\sqrt{1-6x+x^2}}{2x}.\] "
SEGNER = r"Let $C_0=1$ and $C_{n+1}=\sum_{k=0}^nC_kC_{n-k}$. "


def initials(text):
    return "".join(verdict[0] for verdict in verdicts(text))


@pytest.mark.parametrize("y", "ywtvM")
@pytest.mark.parametrize(("value", "verdict"), [(4, "p"), (5, "r")])
def test_a_small_letter_may_name_a_series(y, value, verdict):
    text = rf"Let ${y}=\sum_{{n\ge0}}a_nz^n$. Then \[{y}={MOTZKIN}.\] Hence \[a_3={value}.\]"
    assert initials(text) == "dd" + verdict


@pytest.mark.parametrize("y", "yxuwt")
def test_a_bare_variable_gives_no_coefficients(y):
    assert not set(initials(rf"Let ${y}=\sum_{{n\ge0}}a_nz^n$. Hence \[a_3=4.\]")) & set("pr")


@pytest.mark.parametrize(
    "text",
    [
        r"The series $M(x)=\sum_{n\ge1}m_nx^n$ satisfies \[M(x)=1+xM(x)+x^2M(x)^2.\]",
        r"We get $d_5=d_4d_2+d_3d_3$.",
        r"Hence $B_1=B_2$.",
    ],
)
def test_no_formula_is_proved_from_itself(text):
    assert "proved" not in verdicts(text)


def test_nothing_is_proved_from_a_formula_that_is_in_doubt():
    shifted = r"\begin{theorem}\[C_n=\frac1{n+3}\binom{2n+4}{n+2}.\]\end{theorem}"
    follows = r"\begin{corollary}\[(n+4)C_{n+1}=(4n+10)C_n.\]\end{corollary}"
    free = r"\[(C_n+1)^2=C_n^2+2C_n+1.\]"
    text = "\n".join([SEGNER, r"\section{Closed form}", shifted, follows, free])
    assert initials(text) == "dduup"


@pytest.mark.parametrize("terms", [r"{n\ge1}c_nz^n", r"{n\ge0}c_nz^{n+1}", r"{n\ge0}c_nz^{2n}"])
@pytest.mark.parametrize("rest", [r"where \[c_n=\frac1{n+1}\binom{2n}n.\]", "so that $c_3=5$."])
def test_a_sum_that_leaves_a_power_out_defines_nothing(terms, rest):
    equation, total, *others = verdicts("\n".join([r"\[C=1+zC^2\]", rf"\[C=\sum_{terms}\]", rest]))
    assert equation == "definition"
    assert total in ("refuted", "unchecked")
    assert not {"proved", "refuted"} & set(others)


@pytest.mark.parametrize("row", ["&=", "C&="])
@pytest.mark.parametrize(("top", "last"), [(2, "p"), (3, "ru")])
def test_a_row_after_an_intertext_is_judged(row, top, last):
    found = initials(
        r"Let $C=1+zC^2$. Then \begin{align}C&=\frac1{1-zC}\\"
        r"\intertext{which, by the equation for $C$, is}"
        rf"{row}\frac{top}{{1+\sqrt{{1-4z}}}}\end{{align}}"
    )
    assert found in ["dp" + verdict for verdict in last]


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        (r"1+1&=2\\\intertext{and for $x>1$,}\sqrt{(1-x)^2}&=1-x", "pu"),
        (r"1+1&=2\\\intertext{and for $x=2$,}\sqrt{(1-x)^2}&=1-x", "pu"),
        (r"\sqrt{1-2x+x^2}&=\sqrt{(1-x)^2}\\\intertext{which for $x>1$ is}&=1-x", "uu"),
        (r"\sqrt{1-2x+x^2}&=\sqrt{(1-x)^2}\intertext{which for $x>1$ is}&=1-x", "uu"),
        (r"(1+x)^2&=(1+x)(1+x)\intertext{which, for any $x$, is}&=1+2x+x^2", "pp"),
        (r"(1+x)^2&=1+2x\\\intertext{and then}&\quad+x^2", "p"),
        (r"(1+x)^2&=1+2x\\\intertext{and if $x>1$}&+x^2", "u"),
        (r"(1+x)^2&=(1+x)\intertext{times}&\times(1+x)", "p"),
        (r"\sqrt{(1-x)^2}&=1-x\footnote{for $x>1$}", "u"),
        (r"1+1&=2\\\intertext{and for $n\ge1$,}\sum_{k=0}^n(-1)^k\binom nk&=0", "pp"),
    ],
)
def test_a_range_in_an_intertext_counts(rows, found):
    """For x > 1 the root is x - 1."""
    assert initials(rf"\begin{{align}}{rows}\end{{align}}") == found


@pytest.mark.parametrize(
    ("guard", "text"),
    [
        ("corroboration.Corroboration._weak_premises", r"Hence \[1+1=2.\]"),
        ("hypotheses._excuses", r"Let $n=2m$. Then \[\sum_{k=0}^n(-1)^kk=m.\]"),
    ],
)
def test_a_guard_that_meets_a_limit_lets_no_verdict_pass(monkeypatch, guard, text):
    def too_slow(*_):
        raise LimitError("it takes too long")

    monkeypatch.setattr(f"kernelproof.judge.{guard}", too_slow)
    assert initials(text) == "u"


def test_a_recalled_formula_is_a_claim():
    text = (
        rf"\section{{Large}}{SCHROEDER}\section{{Little}} Let $L(x)=\frac1{{1-xS(x)}}$. "
        r"Then $2L(x)=1+S(x)$. Recall that \[S(x)=\frac1{2-x-xS(x)}.\]"
    )
    assert initials(text) == "ddpr"


@pytest.mark.parametrize(("bottom", "verdict"), [("2k", "dpdp"), ("k", "ddrp")])
def test_named_coefficients_and_the_next_formula_check_each_other(bottom, verdict):
    text = (
        rf"{SCHROEDER} Writing $S(x)=\sum_{{n\ge0}}s_nx^n$, we have "
        rf"\[s_n=\sum_{{k=0}}^n\frac1{{k+1}}\binom{{2k}}k\binom{{n+k}}{{{bottom}}},\] \[s_2=6.\]"
    )
    assert initials(text) == verdict


@pytest.mark.parametrize(
    "text",
    [
        r"The first array has $f(t)=\frac t{1-t}$, with inverse \[g(t)=\frac t{1+t}.\]"
        r" Next, we take \[f(t)=\frac{1-\sqrt{1-4t}}2,\] and \[g(t)=t-t^2.\]",
        r"\section{Binary}\[T=1+zT^2\]\section{Ternary}Recall that \[T=1+zT^3.\]",
        r"Let $r=\frac{1-\sqrt{1-4z}}2$ and \[E(z)=\frac rz.\] Now let"
        rf" \[r=z{MOTZKIN}\] and \[E(z)=1+z+2z^2+4z^3+\cdots\]",
        r"Let $a_0=1$ and $a_n=2a_{n-1}+1$ for $n\ge1$. The homogeneous recurrence"
        r" \[a_n=2a_{n-1}\] has the solution $a_n=2^n$.",
    ],
)
def test_a_second_object_is_not_held_against_the_first(text):
    assert "refuted" not in verdicts(text)


@pytest.mark.parametrize("spec", [None, "format = 1\n[[part]]\ninfer = true\n"])
def test_a_spec_that_infers_keeps_the_proviso(spec):
    theorem = rf"\begin{{theorem}}\[M={MOTZKIN}.\]\end{{theorem}}"
    report = check_text(r"\[M=1+zM+z^2M^2\]" + "\n" + theorem, spec)
    assert Overview(report).on_theorems.endswith("stands, given the paper's own premises.")
    assert "they were taken as given" in referee_note(report, Templates())["referee-note.md"]
    assert "the verdicts rest on its own formulas" in html_report(report, Templates())


@pytest.mark.parametrize(("opening", "found"), [("In this section", "p"), ("In this way", "r")])
def test_only_a_sentence_that_sets_the_scene_lends_its_range(opening, found):
    assert initials(rf"{opening} let $n<3$. Now \[\sum_{{k=0}}^2\binom nk=2^n\]") == found
