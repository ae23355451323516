"""report.html as text: it is whole, alone and harmless."""

import random
import re
from html.parser import HTMLParser

import pytest

from kernelproof.latex.statements import parse_formula
from kernelproof.output import mathml
from kernelproof.output.templates import Templates
from kernelproof.report.checking import check_paper
from kernelproof.report.html_report import html_report

HOSTILE = (
    r"\text{</math><script>alert(1)</script>}",
    r"\text{&#x3C;img src=x onerror=alert(1)&#x3E;}",
    r"\href{javascript:alert(1)}{x}",
    r"\style{position:fixed}{x}\class{changed}{y}\color{red}z",
    r"\unicode{x3C}script\unicode{x3E}",
    r'\hspace{1" onclick="alert(1)}',
    r"\def\a{\a\a}\a",
    "{" * 3000,
)


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))

    def values(self, key):
        return [attributes[key] for _, attributes in self.found if key in attributes]


def letters(markup):
    return re.sub(r"<[^>]*>", "", markup).replace("−", "-")


def assert_whole(page, report):
    tags = Tags(page)
    ids = tags.values("id")
    assert tags.values("data-verdict") == [claim.outcome.verdict for claim in report.claims]
    assert len(set(ids)) == len(ids)
    assert set(tags.values("href")) <= {f"#{name}" for name in ids}
    assert not tags.values("src")
    assert not re.search(r"url\(|@import", page)


@pytest.mark.slow
def test_our_paper_is_typeset_whole(sheet_report):
    page = html_report(sheet_report, Templates())
    assert_whole(page, sheet_report)
    assert page.count('class="derived"') == sum(bool(c.correction) for c in sheet_report.claims)
    # Only what cannot be meant as typed is shown as source.
    sources = re.findall(r'(?s)<article [^>]*class="claim (\w+)(.*?)</article>', page)
    assert {v for v, text in sources if re.search(r'"formula">.*<code>', text)} <= {"malformed"}


@pytest.mark.slow
def test_papers_with_no_spec_get_a_page(shared):
    for name in ("notation.tex", "papers/riordan/catalan.tex", "papers/uppsala/lecture7.tex"):
        report = check_paper(shared / "inputs" / name).report
        page = html_report(report, Templates())
        assert_whole(page, report)
        assert "No spec said" in page


def test_a_paper_with_no_formula_gets_a_page(desk):
    desk.write("alone/p.tex", "Just words.")
    assert desk.run("build", "alone/p.tex", "--out", "out", "--no-pdf").status == 0
    assert "No formula was found to check." in desk.read("out/report.html")


def test_missing_names_and_the_share_of_each_section_follow_the_faults(desk):
    desk.add(r"\[ \sum_{k=0}^n L_k^2 = L_nL_{n+1}+2 \]")
    report = check_paper(desk.folder / "paper.tex").report
    page = html_report(report, Templates())
    assert_whole(page, report)
    parts = [name for name in Tags(page).values("id") if name.isalpha()]
    assert parts[:5] == ["summary", "causes", "missing", "shares", "claims"]
    assert "=MEANING perhaps lucas" in letters(page)
    shares = letters(page[page.index('id="shares"') : page.index('id="claims"')])
    assert re.findall(r"\d of \d.*", shares) == ["2 of 2, 1 faulty", "2 of 4, 1 faulty"]
    assert "printed113514" in letters(page)


def test_the_difference_is_marked(desk):
    page = html_report(check_paper(desk.folder / "paper.tex").report, Templates())
    claims = page[page.index('id="claims"') :]
    assert re.findall(r'class="changed">(?:<mn>)?(\d+)<', claims) == ["3", "2", "2", "1"]


def test_typesetting_keeps_every_symbol_in_order():
    generator = random.Random(3)
    for _ in range(40):
        terms = [
            f"{generator.choice('+-')}{generator.randrange(2, 999)}z^{{{k}}}(a_{{{k}}}-b)"
            for k in range(generator.randrange(1, 30))
        ]
        latex = generator.choice(["f=1%s", "f=\\frac{1%s}{2}", "f=2(1%s)"]) % "".join(terms)
        (statement,) = parse_formula(latex)
        marked = generator.sample(list(statement.nodes[1].walk()), 2)
        shown = mathml.chain(statement.nodes, statement.relations, marked)
        assert letters(shown) == re.sub(r"\\frac|[{}^_]", "", latex)
        assert "changed" in shown


@pytest.mark.parametrize(("latex", "shown"), [("a:=b", "a≔b"), ("a=:b", "a≕b"), ("a\\le b", "a≤b")])
def test_a_relation_keeps_its_sign(latex, shown):
    (statement,) = parse_formula(latex)
    assert letters(mathml.chain(statement.nodes, statement.relations)) == shown


def test_an_unknown_command_is_shown_as_source():
    assert mathml.as_written(r"\mine{x}<1") == r"<code>\mine{x}&lt;1</code>"


@pytest.mark.parametrize("latex", HOSTILE, ids=range(len(HOSTILE)))
def test_a_formula_makes_nothing_but_mathematics(latex):
    for tag, attributes in Tags(mathml.as_written(latex)).found:
        assert tag == "code" or tag.startswith("m")
        assert not attributes.keys() & {"href", "style", "class", "onclick", "mathcolor"}


def test_the_papers_text_stays_text(desk):
    text = '"><script>alert(1)</script><img src=x>\x1b\u202e'
    displays = "".join(f"\\[ {latex} = 1 \\]\n" for latex in HOSTILE[:6])
    desk.write("paper.tex", f"\\title{{{text}}}\\section*{{{text}}}\n{displays}\\[ {text} \\]")
    page = html_report(check_paper(desk.folder / "paper.tex").report, Templates())
    names = [tag for tag, _ in Tags(page).found]
    assert (names.count("script"), names.count("img")) == (1, 0)
    assert "&lt;script&gt;alert(1)" in page
    assert not re.search("[\x1b\u202e]", page)


def test_a_cell_of_a_table_is_shown_with_what_it_counts(desk):
    says = '[[part.says]]\nform = "table"\nof = "[z^n]f_k"\nrows = "n"\ncolumns = "k"\n'
    desk.write("kernelproof.toml", desk.read("kernelproof.toml") + says)
    desk.add(r"\begin{tabular}{cccc} & 0 & 1 & 2 \\ 2 & 1 & 0 & 1 \\ 3 & 0 & 7 & 0 \end{tabular}")
    assert desk.run("build", "paper.tex", "--out", "out", "--no-pdf").err == ""
    page = letters(desk.read("out/report.html"))
    assert "[z3]f1=7" in page
    assert "[z3]f1=2" in page
    assert "Section 2, the table after display 3" in desk.read("out/referee-note.md")


@pytest.mark.parametrize(
    ("short", "long"),
    [
        (r"\binom21", r"\binom{2}{1}"),
        (r"\tbinom 42x+\dfrac{n}23", r"\tbinom{4}{2}x+\dfrac{n}{2}3"),
        (r"x^23a_12", r"x^{2}3a_{1}2"),
        (r"\sqrt[3]27\sqrt25", r"\sqrt[3]{2}7\sqrt{2}5"),
        (r"\binom{\frac12}3^{12}45", r"\binom{\frac{1}{2}}{3}^{12}{45}"),
    ],
)
def test_an_argument_without_braces_is_one_digit(short, long):
    assert mathml.as_written(short).startswith("<math")
    assert mathml.as_written(short) == mathml.as_written(long)
