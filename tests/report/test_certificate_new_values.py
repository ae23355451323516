"""The certificate checks a verdict or leaves it out, whatever gave its sides their values."""

from certificates import assert_certified_claims_pass
from support import check_text, paper


def test_no_check_fails(tmp_path):
    text = paper(
        " Let",
        r"M=\begin{bmatrix}1&0&0\\2&1&0\\5&3&1\end{bmatrix}",
        " and",
        r"S=\sum_{k=0}^n k",
        " Let $F_n$ be the Fibonacci numbers. Then",
        r"\sqrt{M}\sqrt{M}=M",
        r"2M^0=2I_3",
        r"2S=n(n+1)",
        r"F_{-1}+F_0=F_1",
        r"6765F_{n-19}+4181F_{n-20}=F_n",
        r"\oint\sin(\phi)^2d\phi=\pi",
        r"\sqrt[3]{8}=2",
        r"\sum_{j=t+1}^{t+3}j=3t+6",
        r"\sum_{j=1/2}^{5/2}j=9/2",
        r"\left.2^{\alpha}\right|_{\alpha=3}=8",
    )
    report = check_text(text, mend=False)
    assert [claim.outcome.verdict for claim in report.claims].count("proved") == 10
    assert_certified_claims_pass(report, tmp_path)
