"""The fourteen outside papers, with no spec. A model labelled each accusation as a real slip,
by a computation with SymPy or, for a stray bracket, by counting."""

from pathlib import PurePath

import pytest
from papers import checked, counts

pytestmark = pytest.mark.slow

# For each paper: how many displayed claims it should decide at least, and its slips by file.
PAPERS = {
    "power-sums/SumsOfPowersACompleteFrameworkForClosedForms.tex": (
        100,
        {"06_": [69], "07_": [89, 129]},
    ),
    "odd-powers/HistoryAndOverviewOfPolynomialP.tex": (
        120,
        {"01_system": [40, 97, 117], "02_recurrence": [22, 30, 33, 34, 35], "addendum_3": [7]},
    ),
    "unfolding-recurrences/document.tex": (130, {}),
    "riordan-functions/article.tex": (80, {"introduction": [47], "case-study-cat": [16, 20, 31]}),
    "pattern-counts/expat.tex": (15, {}),
    "polynomial-classes/polyclass.tex": (7, {}),
    "fibonacci-catalan/main.tex": (10, {}),
    "permutation-thesis/thesis.tex": (6, {"thesis": [2495, 2495, 2692, 2693]}),
    "mesh-thesis/msc-tannock-2016.tex": (38, {"wilf": [976, 977]}),
    "telescoping/EasyCT.tex": (12, {}),
    "tree-height/mm2015.tex": (14, {}),
    "pattern-bonds/fixpat.tex": (11, {"fixpat": [547]}),
    "lucas-sequences/Research Paper 11-15-18.tex": (4, {}),
    "genocchi/Jan2026_Genocchi.tex": (6, {}),
}


@pytest.mark.parametrize("name", PAPERS, ids=lambda name: name.partition("/")[0])
def test_only_the_real_slips_are_accused(shared, name):
    decided, slips = PAPERS[name]
    report, accused = checked(shared / "inputs" / "papers" / name), {}
    for claim in report.faults:
        file = PurePath(claim.block.source.name).name
        short = next((start for start in slips if file.startswith(start)), file)
        accused.setdefault(short, []).append(claim.first_line)
    assert accused == slips
    assert counts(report)["decided"] >= decided
