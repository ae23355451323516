import pytest


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (r"1+2+\cdots+n=\frac{n(n+1)}2", r"\sum_{k=1}^{n}k"),
        (r"1+2+\cdots+100=5050", r"\sum_{k=1}^{100}k"),
        (r"1+3+5+\cdots+(2n-1)=n^2", r"\sum_{k=1}^{n}(2k-1)"),
        (r"1+x+x^2+\cdots+x^{n-1}=\frac{1-x^n}{1-x}", r"\sum_{k=1}^{n}x^{k-1}"),
        (r"x^j+x^{j+1}+\cdots+x^{m-1}=\frac{x^j-x^m}{1-x}", r"\sum_{k=j+1}^{m}x^{k-1}"),
        (r"1\cdot3\cdot5\cdots(2n-1)=\frac{(2n)!}{2^nn!}", r"\prod_{k=1}^{n}(2k-1)"),
        (r"\frac{n(n-1)\cdots(n-k+1)}{k!}=\binom{n}{k}", r"\prod_{i=1}^{k}(n-i+1)"),
        (r"\binom{n}{0}+\binom{n}{1}+\cdots+\binom{n}{n}=2^n", r"\sum_{k=0}^{n}\binom{n}{k}"),
        (r"n(n-1)\cdots2\cdot1=n!", r"\prod_{k=1}^{n}k"),
        (r"x^n+x^{n-1}+\cdots+1=\frac{x^{n+1}-1}{x-1}", r"\sum_{k=0}^{n}x^k"),
        (r"x^{n-1}+x^{n-2}y+\cdots+y^{n-1}=\frac{x^n-y^n}{x-y}", r"\sum_{k=0}^{n-1}"),
        (r"1-x+x^2-\cdots+(-1)^nx^n=\frac{1+(-1)^nx^{n+1}}{1+x}", r"(-1)^kx^k"),
        (r"(1+x+x^2+\cdots)(1+x^2+x^4+\cdots)=\frac1{(1-x)(1-x^2)}", r"\sum_{k\ge0}x^k"),
    ],
)
def test_proves_and_says_how_it_read_the_dots(outcome, text, reading):
    found = outcome(text)
    assert found.verdict == "proved"
    assert reading in found.reason


@pytest.mark.parametrize(
    "text",
    [
        r"1^2+2^2+\cdots+n^2=\frac{n(n+1)(2n+2)}6",
        r"1+x+x^2+\cdots+x^n=\frac{1-x^n}{1-x}",
        r"1+2+\cdots+100=5051",
        r"1+2+\cdots+n=\frac{n(n+1)}2+[n=1],\quad n\ge1",
    ],
)
def test_refutes(outcome, text):
    assert outcome(text).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"1+2+4+\cdots+n=\frac{n(n+1)}2",
        r"1+3+\cdots+n=\frac{n(n+1)}2",
        r"1+1+2+2+3+\cdots+n=n^2",
        r"2+3+5+\cdots+97=1060",
        r"(1+x+x^2+\cdots)^2=\frac1{(1-x-x^3)^2}",
    ],
)
def test_dots_with_no_rule_accuse_no_one(outcome, text):
    assert outcome(text).verdict == "unchecked"
