"""Tables of numbers. The true values are the Motzkin triangle, A026300 in the OEIS, mirrored."""

import re

import pytest
from support import ROOT, check_text, verdicts

from kernelproof.edition.displays import Edition, PartView
from kernelproof.errors import InputError

SPEC = """format = 1
[model.m]
steps = ["U=1", "H=0", "D=-1"]
[[part]]
model = "m"
[part.names]
f_j = { is = "level" }
[[part.says]]
form = "table"
"""
TRIANGLE = 'of = "[z^n]f_k"\nrows = "n"\ncolumns = "k"\n'
TABLE = r"""\begin{tabular}[t]{c|rrr}\toprule
$n\backslash k$ & $k=0$ & 1 & 2\\ \cmidrule(l){2-4}
1 & 1 & 1 & \\[2pt]
\rowcolor{gray} 3 & $4$ & \textbf{5} & \multicolumn{1}{c}{3}\\
$\vdots$ & $\vdots$ \\
10 & 2,188 & 3\,610 & 3915 \\ \bottomrule
\end{tabular}"""


def cells(text, keys=TRIANGLE):
    return [(c.text, c.outcome.verdict) for c in check_text(text, SPEC + keys).claims]


def corrected(text, keys=TRIANGLE):
    report = check_text(text, SPEC + keys)
    return report.corrected(report.document.main)


def test_each_cell_is_a_claim():
    printed = ["1", "1", "4", "5", "3", "2,188", r"3\,610", "3915"]
    assert cells(TABLE) == [(text, "proved") for text in printed]


@pytest.mark.parametrize(("right", "wrong"), [("$4$", "$-4$"), ("{5}", "{6}"), ("3915", "3951")])
def test_a_wrong_cell_is_refuted_and_corrected(right, wrong):
    text = TABLE.replace(right, wrong)
    assert [cell for cell, verdict in cells(text) if verdict != "proved"] == [wrong.strip("${}")]
    assert corrected(text) == TABLE


def test_the_reason_and_the_id_name_the_cell():
    (fault,) = check_text(TABLE.replace("{5}", "{6}"), SPEC + TRIANGLE).faults
    assert fault.outcome.reason == "$[z^3]f_1$ is $5$, and the table has $6$"
    assert (fault.first_line, fault.correction) == (4, "5")
    assert fault.id.endswith("[z^3]f_1")


def test_a_blank_may_stand_for_zero():
    text = TABLE.replace("$4$", "")
    assert {verdict for _, verdict in cells(text)} == {"proved"}
    assert "3 &  4&" in corrected(text, TRIANGLE + 'blank = "zero"')


def test_a_matrix_without_headings_is_counted_up_to_its_dots():
    text = r"\[\begin{pmatrix}1&0\\2&2\\\vdots&\vdots\\2&2\end{pmatrix}\]"
    keys = 'of = "[z^n]f_k"\nrows = "n=0,2"\ncolumns = "k=0"\nheader_rows = 0\nheader_columns = 0'
    assert [verdict for _, verdict in cells(text, keys)] == ["proved"] * 4 + ["unchecked"] * 2


def test_each_row_may_have_its_own_formula():
    text = r"\[\begin{array}{l|lll}n&1&2&3\\\text{even}&2&9&50\\\text{twice}&2&4&8\end{array}\]"
    keys = 'of = ["[z^{2n}]f_0", "2[z^n]f_0"]\ncolumns = "n"'
    assert corrected(text, keys) == text.replace("50", "51")


def test_a_negative_index_keeps_its_sign():
    text = r"\begin{tabular}{lll}n&$-2$&3\\a&4&9\\b&$-4$&6\end{tabular}"
    assert {v for _, v in cells(text, 'of = ["n^2", "2n"]\ncolumns = "n"')} == {"proved"}


def test_a_formula_in_a_text_cell_gets_its_dollars():
    text = r"\begin{tabular}{lll}n&2&3\\a&1&1\end{tabular}"
    assert r"a&$\frac{1}{2}$&$\frac{1}{3}$" in corrected(text, 'of = "1/n"\ncolumns = "n"')


@pytest.mark.parametrize(
    "row", [r"total&7&7", r"2&\multicolumn{2}{c}{7}", r"2&7.0&$7^*$", r"\multicolumn{2}{c}{2}&7"]
)
def test_an_unclear_cell_is_unchecked(row):
    text = rf"\begin{{tabular}}{{lll}}n&0&1\\1&1&1\\{row}\end{{tabular}}"
    assert {verdict for _, verdict in cells(text)[2:]} == {"unchecked"}


def test_without_a_spec_a_table_is_listed_and_other_tabulars_are_not():
    (claim,) = check_text(TABLE + r"\begin{tabular}{ll}Ann&Bob\\1&two\end{tabular}").claims
    assert claim.outcome.verdict == "unchecked"
    assert 'form = "table"' in claim.outcome.reason


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("$z$", TRIANGLE, "has no such table"),
        (TABLE * 2, TRIANGLE, "has 2 tables; set nth"),
        (TABLE, TRIANGLE.replace("f_k", "g_k"), "nothing says what g_k means"),
        (TABLE, TRIANGLE.replace("f_k", "f_0"), "does not depend on k"),
        (TABLE, TRIANGLE.replace('"n"', '"z"'), "cannot be an index"),
        (TABLE, TRIANGLE.replace('"n"', '"n+1"'), "must be an index"),
        (TABLE, TRIANGLE + "header_rows = 0", "has no headings to read"),
        (TABLE, TRIANGLE + "header_rows = 9", "cells beside its headings"),
        (TABLE, 'of = "[z^n]f_0"\nrows = "n"', "one formula for each of the table's 3 columns"),
    ],
)
def test_a_spec_that_does_not_fit(text, keys, message):
    with pytest.raises(InputError, match=rf"toml:\d+: .*{message}"):
        check_text(text, SPEC + keys)


def test_a_template_regenerates_the_table():
    region = check_text(TABLE, SPEC + TRIANGLE).regions[-1]
    view = PartView(Edition(tagged=False), region.part, region.scope, dict(region.models))
    made = str(view.numbers("[z^n]f_k", n=range(5), k=range(3)))
    assert "4 & 9 & 12 & 9" in made
    assert [verdict for _, verdict in cells(made)] == ["proved"] * 15


def test_the_example_in_the_docs():
    spec, text = re.findall(
        r"```\w+\n(.*?)```", (ROOT / "docs" / "latex.md").read_text("utf-8"), re.DOTALL
    )
    assert verdicts(text, spec) == ["proved"] * 6
