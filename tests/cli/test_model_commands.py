import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from collections import Counter
from math import comb

import pytest
import sympy
from models.brute import has_series, n, recurrence_holds, solves, z
from support import needs_tex

from kernelproof.cli import run
from kernelproof.output import tex

DYCK = "--step U=1 --step D=-1"
SKEW = f"{DYCK} --step R=-1:w --forbid UR --forbid RU --start-after U"
SLOW = f"{DYCK} --step R=-1 --mark UDRR:w --mark RRRU:t --end any"
RULES = r"--recursion 'f_0=1, f_{i+1}=zf_i+zg_i, i\ge0' --recursion 'g_i=z*(f_{i+1}+g_{i+1}), i>=0'"


@pytest.fixture
def command(capsys):
    def call(line, status=0):
        found = run(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        assert not (err if status == 0 else out)
        return err if status else out

    return call


@pytest.mark.parametrize(
    ("flags", "named"), [("--floor 1 --end 1", "--floor"), ("--end=-1", "--end")]
)
def test_bounds_that_leave_no_path_get_a_warning(capsys, flags, named):
    assert run(shlex.split(f"count {DYCK} {flags} --terms 2")) == 0
    out, err = capsys.readouterr()
    assert (out.split(), f"warning: {named}:" in err) == (["0", "0", "1", "0"], True)


def flattened(terms, row):
    chosen = terms[int(row["first_length"]) :: int(row["length_step"])]
    if "--mark" not in row["model"]:
        return chosen
    return [c for term in chosen for c in sympy.Poly(term, sympy.Symbol("w")).coeffs()[::-1]]


@pytest.mark.slow
def test_every_row_of_the_oeis_table(command, shared):
    with (shared / "inputs" / "oeis.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) > 10
    for row in rows:
        published = [int(term) for term in row["terms"].split(",")]
        count = 26 if "--mark" in row["model"] else 4 + int(row["length_step"]) * len(published)
        counted = json.loads(command(f"count {row['model']} --terms {count} --format json"))
        terms = [sympy.sympify(term) for term in counted["terms"]]
        # The table cuts its last number short where a row of a triangle is too long.
        known = published[: -1 if "--mark" in row["model"] else None]
        assert flattened(terms, row)[: len(known)] == known, row["entry"]
        solved = json.loads(command(f"solve {row['model']} --format json"))
        assert solves(sympy.sympify(solved["equation"]), terms[:14]), row["entry"]
        coefficients = [sympy.sympify(p) for p in solved["recurrence"]["coefficients"]]
        assert recurrence_holds(coefficients, solved["recurrence"]["start"], terms), row["entry"]
        assert not solved["closed_form"] or has_series(
            sympy.sympify(solved["closed_form"]), terms[:12]
        )
        assert solved["asymptotics"], row["entry"]


def test_count_in_each_format(command):
    assert json.loads(command(f"count {SKEW} --terms 5 --format json"))["terms"] == [
        "1",
        "0",
        "1",
        "0",
        "w + 2",
    ]
    assert command(f"count {SKEW} --terms 3") == "0 1\n1 0\n2 1\n"
    assert command(f"count {SKEW} --terms 5 --format latex") == "1+z^2+(2+w)z^4+O(z^5)\n"
    assert json.loads(command(f"count {DYCK} --terms 0 --format json"))["terms"] == []


def test_many_terms_come_from_the_recurrence(command):
    last = command(f"count {DYCK} --terms 6001").splitlines()[-1]
    assert last == f"6000 {comb(6000, 3000) // 3001}"


def test_json_expressions_are_read_by_sympy(command):
    found = json.loads(command(f"solve {DYCK} --mark UD:u --end 1 --format json"))
    (odd,) = found["asymptotics"]["classes"]
    assert odd["residue"] == 1
    assert sympy.simplify(sympy.sympify(odd["constant"]) - 2 * sympy.sqrt(8 / sympy.pi)) == 0
    assert sympy.sympify(found["asymptotics"]["growth"]) == 2
    assert sympy.sympify(found["moments"]["u"][0]["mean"]).coeff(n) == sympy.Rational(1, 4)
    conic = {key: sympy.sympify(found["parametrisation"][key]) for key in "xy"}
    on_curve = sympy.sympify(found["equation"]).subs("y", conic["y"])
    assert (
        sympy.cancel(
            sympy.expand(on_curve / z).subs(z, sympy.sqrt(conic["x"])) * sympy.sqrt(conic["x"])
        )
        == 0
    )


def test_recursions_as_a_model(command):
    assert command(f"count {RULES} --terms 7").split()[1::2] == ["1", "0", "1", "0", "2", "0", "5"]
    assert command(f"count {RULES} --layer g --end 0,1 --terms 4").split()[1::2] == [
        "0",
        "0",
        "1",
        "1",
    ]
    assert "y = (1 - sqrt(1 - 4*z**2))/(2*z**2)" in command(f"solve {RULES}")
    two_sided = "--recursion 'f_i=[i=0]+tf_{i-1}+tf_{i+1}'"
    assert (
        json.loads(command(f"solve {two_sided} --format json"))["equation"]
        == "(1 - 4*z**2)*y**2 - 1"
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--step: a model needs at least one step"),
        ("--step U", "--step: 'U' is not NAME="),
        ("--step U=0,1", "--step: 'U=0,1' has length 0"),
        ("--step U=1 --step U=2", "--step: two steps are named U"),
        ("--step U=1:z", "--step: 'z' cannot be a marker"),
        ("--step U=1.. --end any", "--step: this family allows infinitely many"),
        (f"{DYCK} --forbid UX", "--forbid: 'UX' has 'X'"),
        (f"{DYCK} --forbid ''", "--forbid: the word is empty"),
        (f"{DYCK} --mark UD", "--mark: 'UD' is not WORD:MARKER"),
        (f"{DYCK} --start-after Q", "--start-after: 'Q' has 'Q'"),
        (f"{DYCK} --floor 3 --ceiling 2", "--floor: 3 lies above the --ceiling 2"),
        (f"{DYCK} --end 1,x", "--end: 'x' is neither"),
        (f"{DYCK} --last X", "--last: 'X' has 'X'"),
        (f"{DYCK} --layer f", "--layer: it goes with --recursion"),
        (f"{RULES} --floor 0", "--floor: it goes with steps"),
        (f"{RULES} --layer h", "--layer: 'h' is none of the layers"),
        ("--recursion 'f_i=zf_{i-1}, i>=0'", "--recursion: f[-1] is used, but has no rule"),
        ("--recursion 'f_i=f_{i-1}^2'", "not linear"),
        ("--recursion 'f_i=1+zf_{i-1}'", "a constant term needs its level"),
        ("--recursion 'f_i=zf_{2i}'", "needs i plus a whole number"),
        ("--recursion 'f_0=1/(1-z)'", "not a polynomial"),
        ("--recursion 'f_0=1/0'", "division by zero"),
        ("--recursion 'f_0=(1'", "--recursion: in 'f_0=(1'"),
        ("--recursion 'f_0=1+nzf_0'", "'n' cannot be a marker"),
    ],
)
def test_a_senseless_model_names_its_flag(command, flags, message):
    assert message in command(f"count {flags} --terms 3", 2)
    assert message in command(f"solve {flags}", 2)


@pytest.mark.parametrize(
    "flags",
    [
        "--step U=7 --step D=-5",
        "--step U=1000 --step D=-999",
        f"{DYCK} --ceiling 5000",
        f"{DYCK} --end 100000",
        f"{DYCK} --floor=-999999999",
        f"{DYCK} --forbid {'UD' * 50}U",
    ],
)
def test_past_a_limit_solve_refuses_at_once_and_count_answers(command, flags):
    start = sum(os.times()[:4])
    assert "`count` still gives the terms" in command(f"solve {flags}", 2)
    assert sum(os.times()[:4]) - start < 2
    assert len(command(f"count {flags} --terms 12").splitlines()) == 12


def test_a_recurrence_past_the_limit_can_be_left_out(command):
    flags = "--step U=1 --step H=0:t --step D=-1 --ceiling 2"
    found = json.loads(command(f"solve {flags} --no-recurrence --format json"))
    assert found["recurrence"] is None
    assert has_series(sympy.sympify(found["closed_form"]), [1, sympy.Symbol("t")])
    assert "Recurrence" not in command(f"solve {flags} --no-recurrence")


def test_a_huge_recurrence_is_refused(command):
    flags = f"{DYCK} --step R=-1 --forbid UUDU --mark DR:w --mark DDR:t --floor none"
    assert "--no-recurrence gives the other results" in command(f"solve {flags}", 2)


def test_count_does_not_wait_for_a_hard_solution(command):
    assert len(command(f"count {SLOW} --terms 30").splitlines()) == 30


@pytest.mark.slow
def test_the_time_limit(command):
    assert "--time-limit: not solved in 1 s" in command(f"solve {SLOW} --time-limit 1", 2)


@pytest.mark.slow
def test_ctrl_c_stops_solve_at_once():
    line = [sys.executable, "-m", "kernelproof", "solve", *SLOW.split()]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        # The pipes close only when the worker has gone too.
        out, err = process.communicate(timeout=5)
    assert (process.returncode, out, err.strip()) == (130, "", "kernelproof: error: interrupted")


def test_a_note_replaces_only_a_note(command, tmp_path):
    note, paper = tmp_path / "note.tex", tmp_path / "paper.tex"
    paper.write_text("\\documentclass{article}")
    for _ in range(2):
        command(f"solve {DYCK} --note {note}")
    assert "K=z-u+zu^2" in note.read_text()
    assert "would be overwritten" in command(f"solve {DYCK} --note {paper}", 2)
    assert paper.read_text() == "\\documentclass{article}"
    assert "must end in .tex or .pdf" in command(f"solve {DYCK} --note {tmp_path}/note.txt", 2)


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize(
    "flags",
    [
        SKEW,
        RULES,
        "--step U=2 --step D=-3",
        "--step U=1 --step D=-1.. --end any",
        f"{DYCK} --floor none --mark UDU:w",
        f"{DYCK} --ceiling 5",
    ],
)
def test_notes_theorems_and_drawings_compile(command, tmp_path, flags):
    theorem = command(f"solve {flags} --format latex --note {tmp_path}/note.pdf")
    assert (tmp_path / "note.pdf").read_bytes().startswith(b"%PDF")
    body = theorem + command(f"diagram {flags} --format tikz")
    body += command(f"paths {flags} --length 6 --format tikz") if flags != RULES else ""
    source = r"\documentclass{article}\usepackage{amsmath,tikz}\begin{document}"
    source += body + r"\end{document}"
    assert tex.typeset("a.tex", {"a.tex": source.encode()}).pdf.startswith(b"%PDF")


def test_paths_are_listed_and_drawn(command):
    assert command(f"paths {SKEW} --length 4").split() == ["UUDD", "UUDR", "UDUD"]
    assert command("paths --step U=1 --step D=-1.. --length 4").split() == [
        "UUUD3",
        "UUD1D1",
        "UD1UD1",
    ]
    picture = ET.fromstring(command(f"paths {SKEW} --length 4 --format svg"))
    strokes = Counter(shape.get("stroke") for shape in picture if shape.tag.endswith("path"))
    assert sorted(strokes.values()) == [1, 11]
    assert "take a --sample" in command(f"paths {DYCK} --length 60", 2)
    assert "no path of length 3" in command(f"paths {DYCK} --length 3 --sample 1", 2)


def test_samples_are_uniform_and_repeatable(command):
    line = f"paths {DYCK} --length 6 --sample 5000 --seed 3"
    seen = Counter(command(line).split())
    assert len(seen) == 5
    assert all(880 < times < 1120 for times in seen.values())
    assert Counter(command(line).split()) == seen


def test_the_diagram_has_an_arrow_for_each_move(command):
    assert command(f"diagram {DYCK} --levels 4 --format tikz").count("-latex") == 6
    assert command("diagram --step U=1 --step D=-1.. --levels 4 --format tikz").count("-latex") == 9
    assert ET.fromstring(command(f"diagram {RULES}")).tag.endswith("svg")


@pytest.mark.parametrize("name", ["count", "solve", "paths", "diagram"])
def test_the_example_in_each_help_runs(command, name, tmp_path):
    (example,) = [
        line
        for line in command(f"{name} --help").splitlines()
        if line.strip().startswith("kernelproof")
    ]
    line = example.partition(">")[0].replace("motzkin.pdf", f"{tmp_path}/motzkin.tex")
    assert command(line.replace("kernelproof", ""))


def test_count_imports_no_heavy_library():
    script = (
        f"import sys, kernelproof.cli; kernelproof.cli.run('count {SKEW} --terms 5'.split());"
        "assert not {'sympy', 'jinja2', 'pylatexenc', 'kernelproof.judge'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_answers_beyond_algebraic_functions_are_read_by_sympy(command):
    q, h, y = sympy.symbols("q h y")
    area = json.loads(command(f"solve {DYCK} --area q --format json"))
    at = sympy.Function("y")
    assert sympy.sympify(area["equation"]) == at(z) - 1 / (1 - q * z**2 * at(q * z))
    assert area["continued_fraction"]["terms"][1] == {"numerator": "-q*z**2", "denominator": "1"}
    assert has_series(sympy.sympify(area["total_area"]["closed_form"]), [0, 0, 1, 0, 6, 0, 29])
    assert area["recurrence"] is None and "recurrence" in area["not_derived"]

    strip = json.loads(command(f"solve {DYCK} --end any --ceiling h --format json"))
    assert has_series(sympy.sympify(strip["closed_form"]).subs(h, 2), [1, 1, 2, 2, 4, 4, 8, 8])
    assert sympy.sympify(strip["average_height"]) == sympy.log(2) * sympy.sqrt(2 * sympy.pi * n)

    trees = json.loads(command("solve --grammar T=Z*Set(T) --labelled --format json"))
    assert sympy.sympify(trees["equation"]) == y - z * sympy.exp(y)
    system = json.loads(command("solve --grammar S=MSet(E) --grammar E=Z*S --format json"))
    assert all(sympy.sympify(equation).has(z) for equation in system["functional_equations"])


def test_count_prints_areas_below_the_axis_and_labelled_series(command):
    assert command(f"count {DYCK} --floor none --area q --terms 3").endswith("2 (q**2 + 1)/q\n")
    line = command("count --grammar T=Z*Set(T) --labelled --terms 4 --format latex")
    assert line == "z+2\\frac{z^2}{2!}+9\\frac{z^3}{3!}+O(z^4)\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("count --grammar T=Z+T --terms 3", "--grammar: the rule for T is not well founded"),
        (f"count {DYCK} --grammar T=Z --terms 3", "--step: it goes with paths"),
        (f"count {DYCK} --labelled --terms 3", "--labelled: it goes with --grammar"),
        (f"count {DYCK} --ceiling h --terms 3", "only `solve` takes the symbol h"),
        (f"solve {DYCK} --ceiling h --area q", "--area: it needs a number as the ceiling"),
        ("paths --grammar T=Z --length 1", "--grammar: only paths"),
    ],
)
def test_flags_that_do_not_go_together(command, line, words):
    assert words in command(line, 2)


@needs_tex
@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        f"{DYCK} --step C=to0 --forbid UD@level%2=1 --mark D@level=1:w",
        f"{SKEW} --area q",
        f"{SKEW} --ceiling h",
        "--grammar T=Z*PSet(T)+w*Cyc(T,min=3)",
        "--grammar T=Z+Set(T,min=2,max=3) --labelled",
    ],
)
def test_each_kind_of_model_has_a_note(command, tmp_path, flags):
    command(f"solve {flags} --note {tmp_path / 'note.pdf'}")
    assert (tmp_path / "note.pdf").read_bytes().startswith(b"%PDF")
