"""What `check` and `explain` print, and how they treat the terminal."""

import random
import re
import shlex
import zipfile
from pathlib import Path

import pytest

from kernelproof.output.escape import plain
from kernelproof.report.terminal import Terminal
from kernelproof.report.underlining import changed

SPEC = "--spec", "kernelproof.toml"


def underlined(old, new):
    return "".join(char for char, mark in zip(old, changed(old, new), strict=True) if mark)


def test_a_finding_underlines_the_wrong_token(desk):
    run = desk.run("check", "paper.tex")
    lines = run.out.splitlines()
    assert (run.status, run.err, lines[0]) == (1, "", "paper.tex:9: refuted: f_0")
    assert lines[1].startswith("    printed  ")
    assert lines[2].strip() == "^"
    assert lines[1][lines[2].index("^") :].startswith("3z^4")
    assert "2z^4" in lines[3]
    assert "UUDD, UDUD" in run.out
    assert "Theorem 1 stands." in lines


def test_a_sound_paper_passes(desk):
    desk.write("paper.tex", desk.sound)
    run = desk.run("check", "paper.tex")
    assert run.status == 0
    assert "No fault was found. 1 of 5 claims could not be checked." in run.out


def test_a_finding_names_a_file_that_can_be_opened_from_here(desk):
    desk.write("sub/main.tex", "\\input{part/one}")
    desk.write("sub/part/one.tex", "\n\\[ 1+1=3 \\]")
    assert f"{Path('sub/part/one.tex')}:2: refuted" in desk.run("check", "sub/main.tex").out


@pytest.mark.parametrize("paper", ["sub", "sub.zip"])
def test_a_place_in_a_folder_or_archive_can_be_explained_and_accepted(desk, paper):
    main = desk.write("sub/main.tex", desk.faulty)
    with zipfile.ZipFile("sub.zip", "w") as archive:
        archive.write(main, "main.tex")
    place = f"{Path(paper, 'main.tex')}:9"
    assert desk.run("check", paper, *SPEC).out.startswith(f"{place}: refuted")
    for given in (place, f"{paper}:9"):
        assert desk.run("explain", given, *SPEC).out.startswith(f"{place}: refuted")
    desk.run("accept", paper, "--all", "--reason", "known", *SPEC)
    assert desk.run("check", paper, *SPEC).status == 0


@pytest.mark.parametrize(
    ("old", "new", "marked"),
    [
        ("a = 1 + 2z", "a=1-2z", "+"),
        (r"\frac{1}{2-z^2}", r"\frac{1}{2z^2(2-z^2)}", "2-z^2"),
        ("1,2,6,21", "1,2,7,29", "621"),
        ("x = y", "x=y", ""),
    ],
)
def test_just_what_changes_is_underlined(old, new, marked):
    assert underlined(old, new) == marked


def test_long_formulas_lose_nothing_and_keep_their_marks():
    generator = random.Random(1)
    for _ in range(100):
        terms = [f"{generator.randrange(999)}\\alpha^{{{k}}}" for k in range(40)]
        terms[generator.randrange(40)] = "Q"
        text, width = "+".join(terms), generator.randrange(50, 120)
        marks = [char == "Q" for char in text]
        lines = list(Terminal(width=width).formula("printed", text, marks))
        (k,) = [k for k, line in enumerate(lines) if line.strip() == "^"]
        assert lines[k - 1][lines.pop(k).index("^")] == "Q"
        assert "".join(line[13:] for line in lines) == text
        assert max(map(len, lines)) <= width


def test_a_slash_keeps_the_meaning_of_a_fraction():
    assert plain(r"$\frac{1}{2z}+\frac{1}{2}z-\frac{3}{14}$") == "1/(2z)+(1/2)z-3/14"


def test_many_unchecked_claims_are_summed_up(desk):
    desk.write("alone/p.tex", "\\[ \\det M = 1 \\]\n" * 30)
    short, full = (desk.run("check", "alone/p.tex", *flags).out for flags in ([], ["--all"]))
    assert "30 claims are unchecked" in short
    assert "Nothing could be verified." in short
    assert "No fault was found" not in short
    assert len(short.splitlines()) < 12
    assert full.count(": unchecked: ") == 30


def test_the_first_terms_stand_side_by_side(desk):
    table = (
        "    term     z^0  z^2  z^4  z^6  z^8\n"
        "    model      1    1    2    5   14\n"
        "    printed    1    1    3    5   14\n"
        "                       ^^^\n"
    )
    assert table in desk.run("check", "paper.tex").out
    assert table in desk.run("explain", "paper.tex:9").out


def test_a_long_report_leads_with_faults_then_queries_then_missing_names(desk):
    unknown = "".join(f"\\[ \\det M_{{n}} = {k} \\]\n" for k in range(20))
    query = r"\[ \sum_{n\ge1}\frac1{n^2}=\frac{\pi^3}{10^6} \]"
    desk.write("alone/p.tex", f"\\section{{A}}\n{unknown}\\section{{B}}\n{query}\n\\[ 1+1=3 \\]")
    out = desk.run("check", "alone/p.tex").out
    parts = ": refuted: ", ": query: ", "Names with no meaning", "20 claims are unchecked"
    places = [out.index(part) for part in parts]
    assert places == sorted(places)
    assert "Decided, by section: 0/20 in §1, 1/2 in §2" in out


@pytest.mark.parametrize("term", ["F_{{{}}}", "F({})", "\\mathbf{{a}}_{{{}}}"])
def test_the_flag_that_is_offered_supplies_the_name(desk, term):
    first, last = term.format("k+1"), term.format("n+3")
    desk.write("alone/p.tex", f"\\[ \\sum_{{k=0}}^n {first} = {last}-1 \\]")
    (flag,) = re.findall(r"--name \S+", desk.run("check", "alone/p.tex").out)
    given = shlex.split(flag.replace("MEANING", "fibonacci"))
    assert "1 proved" in desk.run("check", "alone/p.tex", *given).out


@pytest.mark.parametrize("formula", ["r_1+r_2=3r_1r_2", "F(z)^2+G(z)=2G(z)^3"])
def test_no_flag_is_offered_for_what_is_no_sequence(desk, formula):
    desk.write("alone/p.tex", f"\\[ {formula} \\]\n" * 13)
    out = desk.run("check", "alone/p.tex").out
    assert "needs a line in a spec" in out
    assert "--name" not in out


def test_explain_shows_the_reading_the_names_and_the_witness(desk):
    out = desk.run("explain", "paper.tex:7").out
    assert "read as  f_0 = 1 + z*f_1" in out
    assert re.search(r"names +f_0: the paths that end", out)
    assert "never go below level 0" in out
    out = desk.run("explain", "paper.tex:9").out
    assert "Section 1, equation (1)" in out
    assert "paths    UUDD, UDUD" in out


def test_explain_tells_a_call_from_a_product(desk):
    desk.add("\\[ F(0) = f_0 + z(u-r_1) - z(u-r_1) \\]")
    assert "F(0) = f_0 + z*(u - r_1) - z*(u - r_1)" in desk.run("explain", "paper.tex:16").out


def test_explain_names_the_lines_taken_as_given(desk):
    desk.write("alone/p.tex", "\\[ P := 1+z \\]\n\\[ P^2 = 1+2z+z^2 \\]")
    assert "given    line 1: " in desk.run("explain", "alone/p.tex:2").out


def test_explain_reaches_into_an_included_file(desk):
    desk.add("\\input{more}")
    desk.write("more.tex", "\\[ f_1 = z f_0^2 \\]")
    out = desk.run("explain", "more.tex:1", "--paper", "paper.tex").out
    assert out.startswith("more.tex:1: proved")


@pytest.mark.parametrize(
    ("place", "message"),
    [("paper.tex:2", "the nearest is at line 7"), ("paper.tex", "Give the line"), ("x:1", "read")],
)
def test_explain_refuses_a_place_with_no_claim(desk, place, message):
    run = desk.run("explain", place)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
