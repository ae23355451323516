"""`--name`. The sequences' terms come from their definitions here."""

import json
from math import comb

import pytest
from support import command, paper


def claims(tmp_path, text, *names):
    (tmp_path / "p.tex").write_text(text)
    flags = [word for name in names for word in ("--name", name)]
    done = command("check", "p.tex", "--format", "json", *flags, cwd=tmp_path)
    return json.loads(done.stdout)["claims"]


def verdicts(*arguments):
    return [claim["verdict"] for claim in claims(*arguments)]


def test_a_standard_sequence_decides_what_had_no_verdict(tmp_path):
    text = paper(*(rf"\sum_{{k=0}}^ng_k=g_{{n+2}}-{c}" for c in (1, 7)), "2u(4,2)=14")
    assert verdicts(tmp_path, text) == ["unchecked"] * 3
    true, false, called = claims(tmp_path, text, "g_n=Fibonacci", "u(n,k)=stirling-second")
    assert [c["verdict"] for c in (true, false, called)] == ["proved", "refuted", "proved"]
    assert "taking g_n as the Fibonacci numbers that start 0, 1" in true["reason"]


def test_the_terms_of_a_file_check_a_formula_and_never_prove_it(tmp_path):
    rows = (f"{n} {comb(2 * n, n) // (n + 1)}\r\n" for n in range(60))
    (tmp_path / "b.txt").write_text("\ufeff# Catalan\n" + "".join(rows), encoding="utf-8")
    text = paper(*(rf"a_n=\frac1{{n+{c}}}\binom{{2n}}n" for c in (1, 2)), "a_{70}=5")
    true, false, beyond = claims(tmp_path, text, "a_n=b.txt")
    assert [c["verdict"] for c in (true, false, beyond)] == ["checked", "refuted", "unchecked"]
    assert "b.txt has no term 70" in beyond["reason"]


def test_a_spec_may_hold_the_same_lines_and_init_drafts_them(tmp_path):
    (tmp_path / "b.txt").write_text("".join(f"{n} {n * n}\n" for n in range(40)))
    text = paper(r"\sum_{k=0}^ng_k=g_{n+2}-1", "2g_7=26", r"\sum_{k=0}^n6a_k=n(n+1)(2n+1)")
    assert verdicts(tmp_path, text) == ["unchecked"] * 3
    draft = command("init", "p.tex", "--out", "-", cwd=tmp_path).stdout
    assert draft.index('#? "g_k" = ""') < draft.index('#? "a_k" = ""')
    filled = draft.replace('#? "g_k" = ""', 'g_k = "fibonacci"').replace(
        '#? "a_k" = ""', 'a_k = "b.txt"'
    )
    (tmp_path / "kernelproof.toml").write_text(filled)
    assert verdicts(tmp_path, text) == ["proved", "proved", "checked"]


@pytest.mark.parametrize(
    ("line", "message"),
    [('g_n = "fibbonacci"', "it is no file, nor one of"), ('g_n = "../b.txt"', "must lie in")],
)
def test_a_bad_line_of_a_spec_is_named(tmp_path, line, message):
    (tmp_path / "p.tex").write_text(paper("2g_7=26"))
    (tmp_path / "kernelproof.toml").write_text(f"format = 1\n[[part]]\n[part.names]\n{line}\n")
    done = command("check", "p.tex", cwd=tmp_path)
    assert done.returncode == 2
    assert f"kernelproof.toml:4: part.names.g_n: {message}" in done.stderr


def test_build_takes_names_too(tmp_path):
    (tmp_path / "p.tex").write_text(paper("g_{n+2}=g_{n+1}+g_n", "g_{10}=56"))
    command("build", "p.tex", "--name", "g_n=fibonacci", "--out", "o", "--no-pdf", cwd=tmp_path)
    assert "g_{10}=55" in (tmp_path / "o" / "corrected.tex").read_text()


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("g_n", "write NAME=MEANING"),
        ("g_n=fibbonacci", "it is no file, nor one of fibonacci, lucas"),
        ("g=catalan", "it needs one index"),
        ("g_n=b.txt", "b.txt:2: expected an index and a term"),
    ],
)
def test_a_bad_flag_is_told(tmp_path, flag, message):
    (tmp_path / "p.tex").write_text(paper("1=1"))
    (tmp_path / "b.txt").write_text("0 1\n1, 1\n")
    done = command("check", "p.tex", "--name", flag, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
