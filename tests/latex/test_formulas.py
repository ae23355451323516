"""How single formulas are read, and where we decline to read."""

import pytest
from support import BARE_SPEC, check_text, verdicts

from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import DESCRIPTIONS


def node(text):
    (statement,) = parse_formula(text)
    (only,) = statement.nodes
    return only


def shown(statement):
    parts = zip(statement.nodes, (*statement.relations, ""), strict=True)
    text = " ".join(f"{to_latex(side)} {sign}" for side, sign in parts).strip()
    conditions = "".join(f" if {shown(condition)}" for condition in statement.conditions)
    return text + conditions + " ?" * bool(statement.caveat)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"{a\over b}", r"\frac{a}{b}"),
        (r"a+1\over b", r"\frac{a+1}{b}"),
        (r"\left(a\over b\right)", r"(\frac{a}{b})"),
        (r"{n\choose k}^2", r"\binom{n}{k}^2"),
        (r"\genfrac(){0pt}{}{n}{k}", r"\binom nk"),
        (r"\dfrac z 2+\tfrac14z", r"\frac{z}{2}+\frac{1}{4}z"),
        (r"(1-4z)^\frac{1}{2}", r"(1-4z)^{\frac{1}{2}}"),
        ("1−αz²⋅f₀", r"1-\alpha z^2\cdot f_0"),
        ("𝑥+√(1−z)", r"x+\sqrt{1-z}"),
        (r"\Bigl(1\!+\,z\Bigr)", "(1+z)"),
        (r"\left(1+z\right.\left.+u\right)", "(1+z+u)"),
        (r"f^\prime+g^{\prime\prime}", "f'+g''"),
        (r"{\cal A}+{\bf x}+\bm y", r"\mathcal{A}+\mathbf{x}+\boldsymbol{y}"),
        (r"\textcolor{red}{2z}+\boxed{u}\color{blue}", "2z+u"),
        (r"z\textcolor{red}{{}+z^2}", "z+z^2"),
        (r"1\,000\,000+.5", "1000000+0.5"),
        (r"\sum_{n>0}z^n", r"\sum_{n=0+1}^\infty z^n"),
        (r"\sum_{0\le k\le n}k", r"\sum\limits^n_{k=0}k"),
        (r"\sum_{n,k\ge0}z^nu^k", r"\sum_{n\ge0}\sum_{k\ge0}z^nu^k"),
        (r"\prod_{i=1}^na_i\prod_{j=1}^nb_j", r"{\prod_{i=1}^na_i}{\prod_{j=1}^nb_j}"),
        (r"1+z+...", r"1+z+\dotsb"),
        (r"\mathcal{O}\left(z^5\right)", "O(z^5)"),
        (r"2^23^2", "2^{2}3^{2}"),
        (r"a+{b+c}", "a+b+c"),
        (r"\sum_{k\ge1}^nk+\sum_{1\le j}z^j", r"\sum_{k=1}^nk+\sum_{j\ge1}z^j"),
        (r"{}_2G_1({a,b\atop c};z)", r"{}_{2}G_1(\substack{a,b\\c},z)"),
        (r"z\eqno(3)", "z"),
    ],
)
def test_spellings_of_one_formula(typed, plain):
    assert not node(plain).find("unreadable", "malformed")
    assert node(typed) == node(plain)


NOTATION = {
    "absolute": r"2|z-1|",
    "accented": r"\overline{z+1}",
    "angled": r"\langle a,b\rangle",
    "annotated": r"\underbrace{1+\dots+1}_{n}",
    "blank": r"\sum a",
    "bracket": r"[n/2]",
    "continued": "[1;2,3]",
    "decorated": r"f^{(2)}",
    "derivative": r"\frac{\mathrm d}{\mathrm dz}z^2",
    "evaluated": r"\left.z+1\right|_{z=0}",
    "falling": r"n^{\underline k}",
    "rising": r"n^{\overline k}",
    "indexed": r"(a;q)_n",
    "integral": r"\int_0^1z\,dz",
    "interval": r"[0,1)",
    "limit": r"\lim_{z\to0}z",
    "matrix": r"\begin{pmatrix}1&z\\0&1\end{pmatrix}",
    "operation": r"a*b",
    "ranged": r"\sum_{d\mid n}d",
    "relation": r"\{k:k<n\}",
    "stacked": r"{n\brace k}",
    "symbol": r"\sin^{-1}n",
    "words": r"\operatorname{rk}(a+b)",
}


@pytest.mark.parametrize("kind", DESCRIPTIONS)
def test_notation_is_read_and_never_taken_for_a_number(kind):
    text = NOTATION[kind]
    assert node(text).find(kind)
    assert verdicts(rf"\[ 1+{text}=12345 \]", BARE_SPEC)[0] in ("unchecked", "refuted")
    if kind in ("angled", "bracket", "interval", "operation", "relation", "words"):
        assert verdicts(rf"\[ 0\cdot({text})=0 \]", BARE_SPEC) == ["unchecked"]


def test_the_reason_names_the_notation():
    (claim,) = check_text(r"\[ \int z\,dz=\frac12 \]", BARE_SPEC).claims
    assert claim.outcome.reason == "it has an integral"


@pytest.mark.parametrize(
    "text",
    [
        "1/2z",
        "a/b/c",
        "a-{b+c}",
        "{a+b}^2",
        "2{a+b}",
        r"2\frac12",
        r"3\,4",
        "1{2}",
        "a_12",
        "z^-1",
        r"\sum_{k=0}^nk+k^2",
        r"\prod_{k=1}^nk\cdot2",
        r"\frac{d^2f}{dx\,dy}",
        r"\frac{d}{dz}(z^2)z",
        r"\unknown z",
        r"\cancel{z}",
        "٣+1",
        "(" * 100 + "z" + ")" * 100,
        "{" * 2000 + "z" + "}" * 2000,
        r"\hat" * 2000 + " z",
        r"\hat{" * 500 + "z" + "}" * 500,
        r"\sqrt" * 2000 + " z",
        "z" + "!'" * 2000,
        "9" * 5000,
        "z+" * 60_000 + "z",
    ],
    ids=lambda text: text[:20],
)
def test_what_is_unclear_is_not_guessed(text):
    assert node(text).find("unreadable")


@pytest.mark.parametrize("text", ["f_)=1", "z^10=1", "z^2^3=1", "a_1_2=1", "(1+z=1", "1+z)=1"])
def test_what_cannot_be_meant_is_malformed(text):
    assert verdicts(rf"\[{text}\]") == ["malformed"]


@pytest.mark.parametrize(
    "text",
    [
        r"\[\lp 1+z)=1\]",
        r"(so $1+1=2)$",
        r"\[[0,1)=I\]",
        r"\[2_{10}=2\]",
        r"\[2\,_2F_1=a_n\,_2F_1\]",
        r"\[a=z\left(1+z\right.\]",
        r"\[a=z(1+\]\[z)\]",
    ],
)
def test_what_we_merely_cannot_read_is_not(text):
    assert "malformed" not in verdicts(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"a&=b\\&=c\\d&=e.", ["a = b = c", "d = e"]),
        (r"a&=&b+\\[2mm]&&+c", ["a = b+c"]),
        (r"a&=&b\over c", [r"a = \frac{b}{c}"]),
        (r"a&=b&c&=d", ["a = b", "c = d"]),
        (r"a={}&b\\&{}-c", ["a = b-c"]),
        (r"a&=b\\&c", ["a = bc ?"]),
        (r"a&=b\\&\vdots\\c&=d", ["a = b", "c = d"]),
        (r"a&=b&&\text{by (3)}\\&=c", ["a = b = c"]),
        (r"a&=b&&\text{roughly}\\&=c", ["a = b = c ?"]),
        (r"\boxed{a=b}", ["a = b"]),
        (r"\begin{array}{rcl}a&=&b\\c&=&d\end{array}", ["a = b", "c = d"]),
        (r"\left\{\begin{aligned}a&=b\\c&=d\end{aligned}\right.", ["a = b", "c = d"]),
        (r"\left\{\begin{array}{l}a=b,\\c=d\end{array}\right.", ["a = b", "c = d"]),
        (r"a\stackrel{\text{def}}{=}b\overset{(1)}=c", ["a := b = c"]),
        (r"a\stackrel{d}{=}b", ["a =^{d} b"]),
        (r"a\equiv_2b\not=c", [r"a \equiv_{2} b \ne c"]),
        (r"a=b=c\pmod 2", ["a = b = c ?"]),
        (r"a=b\quad(1+z).", ["a = b(1+z) ?"]),
        (r"a=b\qquad(3)", ["a = b ?", "(3) ?"]),
        (r"a=2\hspace{1pt}b", ["a = 2b"]),
        (r"a=1,5", ["a = 1,5"]),
        (r"2/2=1,5", ["2/2 = ?"]),
        (r"a_k=0\text{ if }k>n\text{ or }k<0", ["a_k = 0 ?"]),
        (r"a_k=0\text{ unless }k>n", ["a_k = 0 ?"]),
        (r"a=b?", ["a = b ?"]),
        (r"a=b\iff c=d", ["a = b ?", "c = d ?"]),
        (r"a_n=b\quad\text{for $n\ge1$}", [r"a_n = b if n \ge 1"]),
        (r"a_n=b\ n\ge1", [r"a_n = b if n \ge 1"]),
        (r"a_n=b\;(n>1)", ["a_n = b if n > 1"]),
        (r"a_n=b\quad(n=0)", ["a_n = b if n = 0"]),
        (r"a_n=b,\quad n=1,2,\ldots", [r"a_n = b if n = 1,2,\dots"]),
        (r"a_n=b\mbox{ for odd }n", [r"a_n = b if n \in \text{odd}"]),
        (r"a=b\text{ with }b=c", ["a = b", "b = c"]),
        (
            r"a_n=1\text{ if }n=0,\quad a_n=2\text{ if }n>0",
            ["a_n = 1 if n = 0", "a_n = 2 if n > 0"],
        ),
        (r"a_n=b\\c_n=d\text{ if }n=0", ["a_n = b", "c_n = d if n = 0"]),
        (r"a_n\le b_n\\c=d", [r"a_n \le b_n", "c = d"]),
        (
            r"a_n=b_n=\begin{cases}1,&\text{if }n=0,\\2n&\text{otherwise.}\end{cases}",
            ["a_n = b_n", "b_n = 1 if n = 0", r"b_n = 2n if n \ne 0"],
        ),
        (
            r"a_n=\left\{\begin{array}{ll}0&\mbox{$n$ odd}\\n&n>3\end{array}\right.",
            [r"a_n = 0 if n \in \text{odd}", "a_n = n if n > 3"],
        ),
        (r"a=\begin{cases}1&p>0\end{cases}", ["a = 1 if p > 0 ?"]),
        (
            r"a_n=\begin{cases}1&n=0\text{ or }n=1\end{cases}",
            ["a_n = 1 if n = 0", "a_n = 1 if n = 1"],
        ),
        ("1,1,2,5,14,\\dots", [r"1,1,2,5,14,\dots"]),
    ],
)
def test_statements(text, expected):
    assert [shown(statement) for statement in parse_formula(text)] == expected


@pytest.mark.parametrize(("value", "verdict"), [("0", "proved"), ("1", "refuted")])
def test_each_case_is_judged_under_its_condition(value, verdict):
    text = rf"\[ \binom{{0}}{{n}}=\begin{{cases}}1&n=0\\{value}&n\ge1\end{{cases}} \]"
    assert verdicts(text, BARE_SPEC) == ["proved", verdict]


@pytest.mark.parametrize(("point", "verdict"), [("0", "proved"), (r"\infty", "unchecked")])
def test_an_expansion_holds_only_at_its_point(point, verdict):
    assert verdicts(rf"\[ \frac1{{1-z}}=1+z+O(z^2)\quad(z\to {point}) \]", BARE_SPEC) == [verdict]


@pytest.mark.parametrize(
    "shape", [r"\frac1{1+@}", "(1+z@)", r"\sqrt{@}", "z^{@}", r"\sum_{k=0}^1@"]
)
@pytest.mark.parametrize("depth", [18, 38, 400])
def test_deep_nesting_gets_a_verdict(shape, depth):
    opening, closing = shape.split("@")
    assert len(verdicts(rf"\[ {opening * depth}1{closing * depth}=\unknown \]")) == 1


def test_one_case_defines_nothing():
    text = r"\[ c_n=\begin{cases}1&n=0\\2&n\ge1\end{cases} \] \[ c_1=1 \]"
    assert "proved" not in verdicts(text)


def test_spans_point_at_the_source():
    text = r"{2\,{z}^{10} \over \left( 1-u \right)}"
    found = {text[slice(*part.span)] for part in node(text).walk()}
    assert {"2", "10", "{z}^{10}", r"\left( 1-u \right)", "-u"} <= found


def test_each_line_of_the_notation_file(shared):
    text = (shared / "inputs" / "notation.tex").read_text()
    lines, claims = text.splitlines(), check_text(text).claims
    assert len(claims) == 12
    for claim in claims:
        assert (claim.outcome.verdict == "proved") == ("% true" in lines[claim.first_line - 1])
        assert not any(side.find("unreadable", "malformed") for side in claim.chain.nodes)


@pytest.mark.parametrize("text", ["(q;q)_{n}", "(a,b;q^2)_{n}", "(a,b)_{n}"])
def test_a_q_factorial_is_printed_with_its_semicolon(text):
    assert to_latex(parse_formula(text)[0].nodes[0]) == text
