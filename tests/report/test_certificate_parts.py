"""Each further part of the checker passes on what we certify, and fails on a forgery."""

import ast
import builtins
import re
import symtable
from collections import Counter
from functools import partial

import pytest
from certificates import assert_certified_claims_pass, run, with_evidence
from support import ROOT, check_text, paper

from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed, StandardSequence
from kernelproof.expr.shapes import integer
from kernelproof.models import standard
from kernelproof.output.templates import SHIPPED, Templates
from kernelproof.prove.identity import SameNormalForm
from kernelproof.report.certificate import certificate
from kernelproof.report.certificate_parts import PARTS
from kernelproof.report.json_report import report_data

STANDARD = (
    r" Let $H_n$ be the harmonic numbers, $C_n$ the Catalan numbers and $M_n$ the Motzkin numbers."
    r" Let $B_n$ be the Bell numbers. Let $p(n)$ be the number of partitions of $n$."
    r" Let $F_n$ be the Fibonacci numbers, with $F_0=0$ and $F_1=1$."
    r" Let $T_n(x)$ and $U_n(x)$ be the Chebyshev polynomials of the first and second kind."
)
PASCAL = r"\left(\frac1{1-x},\frac x{1-x}\right)"
# Each claim comes after what defines its names, and before the check that it gets. Then come
# pieces of that check's code, each with what a forger puts there.
CLAIMS = {
    "value": (
        [r"B_6+p(7)={5\brace2}+203"],
        "identity",
        [("203", "204"), ("(5, 2)", "(5, 3)")],
    ),
    "wrong sum": (
        [r"\sum_{k=1}^nH_k=(n+1)H_n-1,\quad n\ge1"],
        "counterexample",
        [("at={n: 2}", "at={n: 1}"), ("bounds=[-1 + n]", "bounds=[n - 3]")],
    ),
    "order bound": (
        [r"T_n(x)^2-(x^2-1)U_{n-1}(x)^2=1,\quad n\ge1"],
        "by_order_bound",
        [
            (", 1, corner", ", 1 + (n - 1)*(n - 2)*(n - 3)*(n - 4)*(n - 5), corner"),
            (", 1, corner", ", 1 + Iverson(n, '=', 90), corner"),
            ("corner={n: 1}", "corner={n: 2}"),
            ("(n - 1)", "(90 - n)"),
        ],
    ),
    "indefinite": (
        [r"\sum_{k=1}^nH_k^2=(n+1)H_n^2-(2n+1)H_n+2n"],
        "by_closure",
        [
            (" + 2*n,", " + 2*n + Binomial(n, 9),"),
            (" + 2*n,", " + 2*n + Iverson(n, '=', 12),"),
            ("Cell({n: 0}),", ""),
            ("Cell({n: 0})", "Cell({n: 0}, is_undefined=True)"),
        ],
    ),
    "definite": (
        [r"\sum_{k=1}^n\binom nk\frac{(-1)^{k-1}}k=H_n"],
        "by_closure",
        [
            ("k, 1, n)", "k, 1, n - 1)"),
            (", indices", " + Binomial(n, 9), indices"),
            (", indices", " + 1, indices"),
            ("Telescoper(n1, [", "Telescoper(n1, [1 + "),
            ("Telescoper(n1, [", "Telescoper(n1, [0, "),
            ("*Gamma", "*2*Gamma"),
            ("[Telescoper", "0*[Telescoper"),
        ],
    ),
    "algebraic sequences": (
        [r"C_{n+1}=\sum_{k=0}^n\binom nkM_k"],
        "by_closure",
        [("(n + 1), Sum", "(n + 2), Sum"), ("k, 0, n)", "k, 1, n)")],
    ),
    "double sum": (
        [r"\sum_{k=0}^n\binom nk^2\binom{n+k}k^2"
         r"=\sum_{k=0}^n\binom nk\binom{n+k}k\sum_{j=0}^k\binom kj^3"],
        "by_closure",
        [(", indices", " + 1, indices")],
    ),
    "strides": (
        [r"\sum_{i=1}^n\sum_{j=1}^n\min(i,j)+\sum_{k=1}^n\left\lfloor\frac k2\right\rfloor"
         r"=\frac{n(n+1)(2n+1)}6+\left\lfloor\frac{n^2}4\right\rfloor"],
        "by_closure",
        [('"min"', '"max"'), ("Floor(k/2)", "Floor(k/3)"), ("n**2/4", "(n**2 + 3)/4")],
    ),
    "triangle": (
        [r"{n\brace 2}=2^{n-1}-1,\quad n\ge1"],
        "by_closure",
        [("(n, 2)", "(n, 3)"), ("bounds=[-1 + n]", "bounds=[n]")],
    ),
    "q": (
        [r"\prod_{k=0}^{n-1}(1+xq^k)=\sum_{k=0}^nq^{\binom k2}\binom nk_qx^k"],
        "by_closure",
        [
            ("q**Binomial(k, 2)", "q**Binomial(k + 1, 2)"),
            ("1 + x*q**k", "1 - x*q**k"),
            (", indices", " + Product(1 - q**(n - j), j, 0, 8), indices"),
            ("*QProduct", "*q*QProduct"),
        ],
    ),
    "derivative": (
        [r"g_n(u)=\left(\frac{1+u}2\right)^n", r"g_n''(1)+g_n'(1)-g_n'(1)^2=\frac n4"],
        "by_closure",
        [("n/4", "n/2"), ("{u: 1}", "{u: 3}")],
    ),
    "elementary": (
        [r"\int_0^x\frac{dt}{\cos t}=\log(\sec x+\tan x)"],
        "same_series",
        [
            ('Of("log"', 'x**30 + Of("log"'),
            ('Of("log"', '1 + Of("log"'),
            ('Of("cos", t)', 'Of("cosh", t)'),
        ],
    ),
    "cube root": (
        [r"\sum_{n\ge0}\binom{-1/3}{n}z^n=\frac1{\sqrt[3]{1+z}}"],
        "same_series",
        [("n, 0, infinity", "n, 1, infinity"), ("(1 + z)", "(1 + z + z**25)")],
    ),
    "exponential": (
        [r"\sum_{n\ge0}B_n\frac{z^n}{n!}=e^{e^z-1}"],
        "same_series",
        [("(n)*", "(n + 1)*"), ("z**n", "(2*z)**n")],
    ),
    "trees": (
        [r"W(z)=\sum_{n\ge1}n^{n-1}\frac{z^n}{n!}", r"W(z)=z\exp(W(z))"],
        "same_series",
        [('z*Of("exp"', '(z + z**25)*Of("exp"')],
    ),
    "ratio": (
        [r"\frac12\sum_{n\ge1}\frac{(2z)^{2n}}{n^2\binom{2n}{n}}=(\arcsin z)^2"],
        "same_by_ratio",
        [
            # These two solve the differential equation as well.
            ('Of("arcsin"', '1 + Of("arcsin"'),
            ('Of("arcsin"', 'Of("arcsin", z) + Of("arcsin"'),
            ('Of("arcsin"', 'z**30 + Of("arcsin"'),
            ("n, 1, infinity", "n, 2, infinity"),
        ],
    ),
    "cubic": (
        [r"Y(z)=1+zY(z)^3", r"Y'(z)=\frac{Y(z)^3}{1-3zY(z)^2}"],
        "same_series",
        [("1 - 3*z", "1 + z**25 - 3*z")],
    ),
    "first terms": (
        [r"x\cot x=1-\frac{x^2}3-\frac{x^4}{45}+\cdots"],
        "series_terms",
        [("/45", "/44"), ("x, 4)", "x, 6)")],
    ),
    "wrong product": (
        [r"\sum_{n\ge0}\frac{q^{n^2}}{(q;q)_n^2}=\prod_{n\ge2}\frac1{1-q^n}"],
        "series_counterexample",
        [
            ("n, 2, infinity", "n, 1, infinity"),
            ("values=[1, 0]", "values=[2, 0]"),
            # Its terms get small at first, and then the sum diverges.
            ("q**(n**2)", "q**(n*n*(90 - n) - 88*n)"),
        ],
    ),
    "wrong fraction": (
        [r"\frac1{\sqrt{1-4z}}=\cfrac1{1-\cfrac{2z}{1-\cfrac{2z}{1-\cfrac{z}{1-\cdots}}}}"],
        "series_counterexample",
        [("values=[6, 8]", "values=[6, 7]"), ("2*z/(1 - z/", '2*z/(letter("#h") - z/')],
    ),
    "matrix": (
        [r"A=\begin{pmatrix}0&1\\1&1\end{pmatrix}",
         r"(I-zA)^{-1}=\frac1{1-z-z^2}\begin{pmatrix}1-z&z\\z&1\end{pmatrix}"],
        "same_entries",
        [("[z, 1]", "[z, 2]"), ("**(-1)", "**(-2)")],
    ),
    "wrong entry": (
        [r"\displaystyle\begin{pmatrix}1&0&0\\1&1&0\\1&2&1\end{pmatrix}^{-1}"
         r"=\begin{pmatrix}1&0&0\\-1&1&0\\1&-3&1\end{pmatrix}"],
        "wrong_entry",
        [("entry=(3, 2)", "entry=(2, 2)"), ("[1, -3, 1]", "[1, -2, 1]")],
    ),
    "determinant": (
        [r"\det(C_{i+j+2})_{i,j=0}^{3}=5"],
        "identity",
        [("j, 0, 3", "j, 0, 4")],
    ),
    "matrix powers": (
        [r"A^n=\begin{pmatrix}F_{n-1}&F_n\\F_n&F_{n+1}\end{pmatrix},\quad n\ge1"],
        "matrix_powers",
        [("(n + 1)]", "(n + 1) + Binomial(n, 9)]"), ("corner={n: 1}", "corner={n: 2}")],
    ),
    "riordan": (
        [" In the Riordan group", PASCAL + r"^{-1}=\left(\frac1{1+x},\frac x{1+x}\right)"],
        "same_pair",
        [("(x/(1 + x))", "(x/(1 + x + x**30))"), ("**(-1)", "**(-2)")],
    ),
    "periodic": (
        [r"\frac{1-\sqrt{1-4z}}{2z}=\cfrac1{1-\cfrac z{1-\cfrac z{1-\cdots}}}"],
        "periodic_fraction",
        [("1 - sqrt", "1 + sqrt"), ("(-z, 1)]", "(-2*z, 1)]"), ("], 1, t", "], 2, t")],
    ),
    "euler": (
        [r"\sum_{n\ge0}p(n)q^n=\prod_{k\ge1}\frac{1+q^k}{1-q^{2k}}"],
        "same_exponents",
        [("k, 1, infinity)", "k, 1, infinity)*(1 - q**50)"), ("1 + q**k", "1 + q**(k + 1)")],
    ),
    "induction": (
        [r" Let $a_0=1$ and $(n+1)a_n=(4n-2)a_{n-1}$ for $n\ge1$.",
         r"a_n=\frac{(2n)!}{n!\,(n+1)!}"],
        "by_induction",
        [(", corner", " + Binomial(n, 9), corner"), (", corner", "*2, corner")],
    ),
    "rules": (
        [r" Let $R(m,0)=R(0,n)=1$ and", r"R(m,n)=R(m-1,n)+R(m,n-1),\qquad m,n\ge1",
         r"R(m,n)=\binom{m+n}m"],
        "by_rules",
        [(", indices", " + Binomial(m, 9), indices"), (", indices", "*2, indices")],
    ),
    "exponential sums": (
        [r"n!\,[z^n](e^z-1)^k=\sum_{j=0}^k(-1)^j\binom kj(k-j)^n"],
        "same_exponential_sums",
        [
            ("(k - j)**n", "(k - j + 1)**n"),
            ("j, 0, k)", "j, 0, k - 1)"),
            ("bounds=[k, n]", "bounds=[k]"),
        ],
    ),
}  # fmt: skip
PARTS_OF_PAPER = [STANDARD, *(part for parts, *_ in CLAIMS.values() for part in parts)]
LINES = {name: PARTS_OF_PAPER.index(parts[-1]) + 1 for name, (parts, *_) in CLAIMS.items()}


@pytest.fixture(scope="module")
def report():
    return check_text(paper(*PARTS_OF_PAPER), mend=False)


@pytest.fixture(scope="module")
def script(report):
    return certificate(report, Templates())


def pieces_of(script):
    """What comes before the checks, each check under its line, and what comes after them."""
    head, checks, tail = re.split(r"(?ms)^CHECKS = \[\n(.*?)^\]$", script)
    entries = re.split(r'(?=\("line )', checks)[1:]
    return head, {int(entry.split()[1][:-1]): entry for entry in entries}, tail


def test_each_claim_gets_its_check(script):
    entries = pieces_of(script)[1]
    found = {name: re.search(r"lambda: (\w+)", entries.get(LINES[name], "")) for name in CLAIMS}
    assert {name: call and call[1] for name, call in found.items()} == {
        name: check for name, (_, check, _) in CLAIMS.items()
    }
    assert all((SHIPPED / part.file).read_text(encoding="utf-8") in script for part in PARTS)


def test_passes_and_says_what_it_takes_as_given(report, tmp_path):
    said = assert_certified_claims_pass(report, tmp_path)
    given = {label.split(" is ")[1] for label, word in said if word == "taken as given"}
    assert {"the harmonic numbers", "the Bell numbers"} < given


@pytest.mark.slow
def test_each_forgery_fails(script, tmp_path):
    head, entries, tail = pieces_of(script)
    forgeries = [(name, *pair) for name, (*_, pairs) in CLAIMS.items() for pair in pairs]
    assert [f for f in forgeries if f[1] not in entries[LINES[f[0]]]] == []
    forged = "".join(entries[LINES[name]].replace(old, new, 1) for name, old, new in forgeries)
    status, said = run(f"{head}CHECKS = [\n{forged}]{tail}", tmp_path)
    words = [word for label, word in said if label.startswith("line") and "left out" not in word]
    # A forgery must be found out, and not merely be bad Python.
    caught = ("FAILED (Unproved", "FAILED (ZeroDivisionError")
    pairs = zip(forgeries, words, strict=True)
    assert [(forgery, word) for forgery, word in pairs if not word.startswith(caught)] == []
    assert status == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "pattern", "new"),
    [
        ("algebraic sequences", r'(Algebraic\(NAME\["M"\], \d+, \[)', r"\g<1>1 + "),
        ("double sum", r"(InnerSum\(.*?Telescoper\(n1, \[)", r"\g<1>1 + "),
        ("double sum", r"(InnerSum\(k, Sum\()", r"\g<1>2*"),
        ("cubic", r"(Branch\(.*, z, \[)", r"\g<1>1 + "),
    ],
)
def test_a_forged_lemma_fails(script, tmp_path, name, pattern, new):
    head, entries, tail = pieces_of(script)
    head, count = re.subn(pattern, new, head)
    status, said = run(f"{head}CHECKS = [\n{entries[LINES[name]]}]{tail}", tmp_path)
    assert (count, status) == (1, 1)
    assert dict(said)[f"line {LINES[name]}, proved"].startswith("FAILED (Unproved")


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("periodic", ["fractions"]),
        ("elementary", ["values", "series", "elementary"]),
        ("riordan", ["values", "matrices", "riordan"]),
        ("q", ["values", "terms", "rules", "term_reader", "closure", "q_terms"]),
    ],
)
def test_a_script_has_just_the_parts_that_it_needs(name, parts, tmp_path):
    report = check_text(paper(*CLAIMS[name][0]), mend=False)
    script = certificate(report, Templates())
    texts = {part.name: (SHIPPED / part.file).read_text(encoding="utf-8") for part in PARTS}
    assert [name for name, text in texts.items() if text in script] == parts
    assert run(script, tmp_path)[0] == 0


def test_each_standard_definition_gives_the_terms_that_flint_has(report, tmp_path):
    claim, changed = next(c for c in report.claims if c.first_line == LINES["value"]), []
    (evidence,) = claim.outcome.evidence
    for row in standard.STANDARD:
        for meant in row.conventions:
            definition = StandardSequence(description=row.name, meant=meant)
            for place in [(1,), (6,), (7,)] if row.indices == 1 else [(0, 0), (5, 2), (4, 4)]:
                name = e.Named("a", "a", definition, tuple(map(integer, place)))
                known = Fixed(description="", compute=partial(meant.term, *place))
                relation = evidence.relation.between(name, e.Named("b", "b", known, ()))
                changed.append((claim, SameNormalForm(relation, known.value)))
    status, said = run(certificate(with_evidence(report, changed), Templates()), tmp_path)
    assert status == 0, [line for line in said if "FAILED" in line[1]]
    assert sum(word == "ok" for _, word in said) >= 100


def test_the_parts_are_short_and_fit_together(script):
    files = {path.name for path in SHIPPED.glob("certificate_*.py")} - {"certificate_checker.py"}
    assert files == {part.file for part in PARTS}
    assert all(len((SHIPPED / name).read_bytes().splitlines()) <= 350 for name in files)
    tree, table = ast.parse(script), symtable.symtable(script, "certificate.py", "exec")
    defined = Counter(x.name for x in tree.body if isinstance(x, ast.FunctionDef | ast.ClassDef))
    assert max(defined.values()) == 1
    known = {x.get_name() for x in table.get_symbols() if x.is_assigned() or x.is_imported()}
    used, pending = set(), [table]
    while pending:
        pending += (scope := pending.pop()).get_children()
        used |= {x.get_name() for x in scope.get_symbols() if x.is_global()}
    assert used - known - {*dir(builtins)} == set()
    assert used.isdisjoint({"eval", "exec", "compile", "open", "__import__"})


@pytest.mark.parametrize(
    "formula",
    [
        r"[x^my^n]\frac1{1-x-y}=\binom{m+n}m",
        r"\sum_{k=1}^n\binom nkk^{k-1}(n-k+1)^{n-k}=n(n+1)^{n-1}",
        r"\prod_{n\ge0}(1+x^{2^n})=\frac1{1+x}",
    ],
)
def test_what_is_beyond_the_parts_is_not_certified(formula):
    (claim,) = report_data(check_text(paper(formula), mend=False))["claims"]
    assert claim["verdict"] in ("proved", "refuted")
    assert not claim["certified"]


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_template_runs_the_new_checks(version, tmp_path):
    folder = ROOT / "tests" / "report" / "format_2"
    if version == 1:
        folder = next((ROOT / "tests" / "release").rglob("certificate.py.j2")).parent
    report = check_text(paper(STANDARD, *CLAIMS["indefinite"][0]), mend=False)
    script = certificate(report, Templates([folder]))
    status, said = run(script, tmp_path)
    assert (status, dict(said)["line 2, proved"]) == (0, "ok")
    assert version == 1 or dict(said)["H is the harmonic numbers"] == "taken as given"
    assert run(script.replace(" + 2*n,", " + 3*n,"), tmp_path)[0] == 1


def test_a_template_of_format_2_is_used_as_it_is_where_no_part_is_needed(tmp_path):
    report = check_text(paper(r"\binom{2n}{n}=\frac{(2n)!}{n!^2}"), mend=False)
    script = certificate(report, Templates([ROOT / "tests" / "report" / "format_2"]))
    assert "FORMAT = 2" in script and "FORMAT = 3" not in script
    assert run(script, tmp_path)[0] == 0
