"""A verified copy can itself be checked, and has no fault."""

import pytest
from support import ROOT, SHEET, check_text, verdicts

from kernelproof.edition.body import folders_of
from kernelproof.edition.papers import Papers
from kernelproof.output.templates import Templates
from kernelproof.report.checking import check_paper


def verified(report):
    return Papers(report, Templates(folders_of(report.spec, []))).verified()


def read_back(text, spec=None):
    """The verdicts on the displays of a verified copy."""
    report = check_text(text, spec, mend=False)
    assert report.document.warnings == []
    assert [fault.text for fault in report.faults] == []
    return [c.outcome.verdict for c in report.claims if c.block.kind == "display"]


@pytest.mark.slow
def test_the_edition_of_our_paper_is_read_and_mostly_proved_again():
    found = read_back(verified(check_paper(SHEET).report))
    assert found.count("proved") > 100
    assert found.count("unchecked") < len(found) / 5


@pytest.mark.parametrize("name", ["motzkin", "recurrences", "trees", "levels", "strip"])
def test_the_copies_of_the_examples_have_no_fault(name):
    assert "proved" in read_back(verified(check_paper(ROOT / f"examples/{name}.tex").report))


def test_a_copy_is_checked_under_the_papers_spec_and_a_slip_in_it_is_found(desk):
    spec = desk.read("kernelproof.toml").replace('id = "dyck"', 'id = "dyck"\nsection = "Levels"')
    text = verified(check_text(desk.faulty, spec))
    assert read_back(text, spec)[:5] == ["proved"] * 4 + ["unchecked"]
    before, _, after = text.partition("solved anew")[0].rpartition("14z^8")
    assert "refuted" in verdicts(f"{before}15z^8{after}", spec)


def test_the_paper_comes_after_the_summary_and_before_the_errata(desk):
    text = verified(check_text(desk.faulty, desk.read("kernelproof.toml")))
    parts = "The errata follow", "UUDD, UDUD", "\\section{Levels}", "solved anew", "{Errata}"
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert "\\clearpage" not in text[: places[2]]


def test_what_needs_its_words_or_has_no_correction_is_not_asserted():
    text = r"Let $n=24$. Then \[ \sum_{k=1}^{n}k^2=4900 \] and \[ \pi<3 \] and \[ 1+1=2 \]"
    report = check_text(text)
    assert [fault.correction for fault in report.faults] == [None]
    assert read_back(verified(report)) == ["unchecked", "proved"]


def test_a_boundary_value_that_is_not_known_yet_is_no_marker():
    text = r"""\[ F(u)=\sum_{i\ge0}f_iu^i,\qquad G(u)=\sum_{i\ge0}g_iu^i \]
        \[ F(u)=zu(F(u)+G(u))+f_0,\qquad G(u)=\frac{z}{u}(F(u)+G(u)-f_0-g_0) \] \[ f_0=1 \]"""
    assert "refuted" not in verdicts(text)
