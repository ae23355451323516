"""Each prover is asked by itself, so that the first cases cannot cover for it."""

import pytest
from prove.random_sums import BASIC, GENERIC, HOLONOMIC, NAMES, claim, differs
from support import check_text, paper

from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.prove import order
from kernelproof.prove.evidence import Counterexample, Proof

FIBONACCI = r" Let $F_n$ be the Fibonacci numbers."
SHEAR = r"M_k=\begin{pmatrix}1&k\\0&1\end{pmatrix}"
FALSE = [
    ("q_hypergeometric", r"\prod_{k=1}^n(1-q^k)^{-1}=(1-q)^{-n}"),
    ("q_hypergeometric", r"\prod_{k=1}^n\left(1+\frac{q}{1-q^k}\right)=\frac1{(1-q)^n}"),
    ("q_hypergeometric", r"f_n(q)=\sum_{k=0}^nq^k", r"f_n(2)=\frac{1-q^{n+1}}{1-q}"),
    ("q_hypergeometric", r"\sum_{k=0}^n\frac{(-1)^kq^{\binom k2}}{k+1}\binom nk_q=0,\quad n\ge1"),
    ("euler_products", r"\prod_{n\ge0}q^n(1+q^{n+1})=\prod_{n\ge1}\frac1{1-q^{2n-1}}"),
    ("euler_products", r"\prod_{n\ge1}(1+q^n+q^{4n})=1"),
    ("c_finite", FIBONACCI, r"\sum_{k=1}^n\sum_{j=40}^{k}F_j=0"),
    ("entrywise", SHEAR, r"M_2^n=\begin{pmatrix}1&nk\\0&1\end{pmatrix}"),
    ("elementary", r"b_n(x)=a_ne^x", r"b_1(x)=b_2(x)"),
    ("differentiation", r"b_n(x)=f(n)e^x", r"b_1'(x)=b_2'(x)"),
    ("exponential_sums", r"n!\,[z^n]((2e^z-1)^2)^{1/2}=(k-k)^n-2"),
    ("elementary", r"\int_0^x(x-t)e^t\,dt=0"),
    ("elementary", r"\int_0^xe^{xt}\,dt=\int_0^xe^{t^2}\,dt"),
    ("elementary", r"\frac{e^{x+y}-e^xe^y}{e^ye^{-y}-1+e^{x+2y}-e^{x+y}e^y}=0"),
    ("elementary", r"\sum_{n\ge k+1}{n\brace k}\frac{x^n}{n!}=\frac{(e^x-1)^k}{k!}"),
    ("elementary", r"\sum_{n\ge k}{n\brace k}\frac{x^n}{n!}=\frac{(e^x-1+x^{30})^k}{k!}"),
    ("elementary", r"W(z)=\sqrt{1-2z+z^2}", r"W(2+z)e^z=(1+z)e^z"),
    ("unfolding", r"\sum_{j=1}^m{m\brack j}\binom jr={m+1\brack r+1}"),
    ("unfolding", r"\sum_{j=0}^m{m\brack j}\binom jr={m+1\brack r}"),
]
TRUE = [
    ("q_hypergeometric", r"\sum_{j=0}^k\binom m{k-j}_q\binom nj_qq^{j(m-k+j)}=\binom{m+n}k_q"),
    ("q_hypergeometric", r"\prod_{k=1}^n(1-q^k)^{-1}=\frac1{(q;q)_n}"),
    ("q_hypergeometric", r"\sum_{k=1}^nkq^k(q;q)_{k-1}=\sum_{k=0}^{n-1}(q;q)_k-n(q;q)_n"),
    ("elementary", r"W(z)=\sqrt{1-2z}", r"W(1-e^{-z})^2=2e^{-z}-1"),
    ("entrywise", SHEAR, r"M_2^n=\begin{pmatrix}1&2n\\0&1\end{pmatrix}"),
    ("c_finite", FIBONACCI, r"\sum_{k=1}^n\sum_{j=1}^{k}F_j=F_{n+4}-n-3"),
    ("holonomic", r" Let $P_n(x)$ be the Legendre polynomials.", r"P_n(-1/x)=(-1)^nP_n(1/x)"),
    (
        "holonomic",
        r"\sum_{i=0}^n\sum_{j=0}^n\sum_{k=0}^j|i-3|=\binom{n+2}2(6+\binom{n-2}2),\quad n\ge3",
    ),
]


@pytest.fixture
def ask(monkeypatch):
    def answer(name, *parts):
        with monkeypatch.context() as patch:
            patch.setattr(order, "_steps", lambda _: ())
            relation = check_text(paper(*parts), mend=False).claims[-1].assertion.relation
        order.decide.cache_clear()
        try:
            return order._prover(f"{name}.prove")(relation, order.decide)
        except InternalError:
            raise
        except (UnsupportedError, ZeroDivisionError):
            return None

    return answer


@pytest.mark.parametrize("case", FALSE, ids=lambda case: case[-1])
def test_a_false_formula_gets_no_proof(ask, case):
    assert not isinstance(ask(*case), Proof)


@pytest.mark.parametrize("case", TRUE, ids=lambda case: case[-1])
def test_its_true_neighbour_gets_one(ask, case):
    assert isinstance(ask(*case), Proof)


@pytest.mark.parametrize(
    ("name", "factors", "seeds"),
    [("holonomic", HOLONOMIC, range(24)), ("q_hypergeometric", BASIC, range(24))],
    ids=["holonomic", "q"],
)
def test_random_sums_get_the_verdict_of_their_values(ask, name, factors, seeds):
    proved = refuted = 0
    for seed in seeds:
        left, right, first = claim(seed, factors)
        found = ask(name, NAMES, rf"{left.tex}={right.tex},\quad n\ge{first}")
        if isinstance(found, Counterexample):
            refuted += 1
            assert differs(left, right, {"m": GENERIC, **found.witness.indices}), seed
        elif isinstance(found, Proof):
            proved += 1
            others = range(4) if "m" in found.relation.indices else [GENERIC]
            points = ({"n": n, "m": m} for n in range(first, 11) for m in others)
            assert not any(differs(left, right, point) for point in points), seed
    assert min(proved, refuted) >= 4
