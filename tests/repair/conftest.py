import pytest
from planting import Bed
from support import SHEET, SPEC, check_text

from kernelproof.meaning.spec import load_spec

MOTZKIN = """
format = 1
[model.paths]
steps = ["U=1", "D=-1", "H=0"]
[[part]]
model = "paths"
[part.names]
"M(z)" = { is = "level", level = 0 }
m_j = { is = "level" }
a_j = { is = "level", last = "U" }
b_j = { is = "level", last = "D" }
"F(u)" = { is = "levels" }
r_1 = { is = "root", size = "large" }
r_2 = { is = "root", size = "small" }
"""
DYCK = """
format = 1
[model.paths]
steps = ["U=1", "D=-1"]
[[part]]
model = "paths"
[part.names]
C = { is = "level", level = 0 }
d_j = { is = "level" }
"F(u)" = { is = "levels" }
W = { is = "radical" }
x = { is = "length", power = 2 }
v = { is = "parameter" }
r_1 = { is = "root", size = "large" }
r_2 = { is = "root", size = "small" }
"""


@pytest.fixture(scope="session")
def specs():
    return {"motzkin": MOTZKIN, "dyck": DYCK, None: None}


@pytest.fixture(scope="session")
def check(specs):
    """The report on a paper with one of these formulas on each line."""
    return lambda model, *formulas: check_text(
        "".join(f"\\[{formula}\\]\n" for formula in formulas), specs[model]
    )


@pytest.fixture(scope="session")
def corrected(specs):
    """The corrected source of a faulty paper, which must then be free of faults."""

    def correct(model, text):
        report = check_text(text, specs[model])
        assert report.faults
        assert all(claim.correction for claim in report.faults)
        new = report.corrected(report.document.main)
        again = check_text(new, specs[model], mend=False)
        assert [claim.text for claim in again.claims if not claim.outcome.holds] == []
        return new

    return correct


@pytest.fixture(scope="session")
def bed():
    return Bed(SHEET.read_text("utf-8"), load_spec(SPEC))
