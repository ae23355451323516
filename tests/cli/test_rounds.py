"""Faults across versions: `compare`, and accepted findings."""

import json
import random

import pytest


def fates(desk, new):
    desk.write("new.tex", new)
    faults = json.loads(desk.run("compare", "paper.tex", "new.tex", "--format", "json").out)[
        "faults"
    ]
    return sorted(
        (f["fate"], *(f[side] and f[side]["first_line"] for side in ("old", "new"))) for f in faults
    )


def test_compare_tells_fixed_remaining_and_new(desk):
    new = desk.faulty.replace("3z^4", "2z^4").replace("1 + z f_1", "1 - z f_1")
    assert fates(desk, new) == [("fixed", 9, 9), ("new", 7, 7), ("remains", 14, 14)]
    run = desk.run("compare", "paper.tex", "new.tex")
    assert run.status == 1
    assert run.out.endswith("Faulty claims: 1 fixed, 1 remaining, 1 new.\n")


def test_compare_passes_a_mended_paper_that_has_no_spec_of_its_own(desk):
    desk.write("second/paper.tex", desk.sound)
    run = desk.run("compare", "paper.tex", "second/paper.tex")
    assert (run.status, run.out.splitlines()[0]) == (0, "Fixed (2)")


def test_an_inserted_display_and_a_new_heading_confuse_nothing(desk):
    new = desk.faulty.replace("{Levels}", "{Heights}\n\\[ f_0 = 1+z^2+\\cdots \\]")
    assert fates(desk, new) == [("remains", 9, 10), ("remains", 14, 15)]


def test_a_wrong_correction_remains(desk):
    assert ("remains", 9, 9) in fates(desk, desk.faulty.replace("3z^4", "4z^4"))


def test_a_fault_that_is_hidden_or_dropped_is_not_called_fixed(desk):
    new = desk.faulty.replace("r_2 = 2", "r_2 = \\det M").split("\n")
    new[8] = ""
    assert fates(desk, "\n".join(new)) == [("removed", 9, None), ("unchecked", 14, 14)]


def test_compare_follows_random_revisions(desk):
    generator = random.Random(2)
    for _ in range(8):
        before, after = ({n: generator.random() < 0.5 for n in range(2, 9)} for _ in range(2))

        def paper(wrong, order):
            return "\n".join(f"\\[ ({n}+z)^2 = {n * n + wrong[n]}+{2 * n}z+z^2 \\]" for n in order)

        order = generator.sample(range(2, 9), 7)
        desk.write("paper.tex", paper(before, range(2, 9)))
        names = {(True, True): "remains", (True, False): "fixed", (False, True): "new"}
        assert fates(desk, paper(after, order)) == sorted(
            (names[before[n], after[n]], n - 1, order.index(n) + 1)
            for n in order
            if before[n] or after[n]
        )


def test_check_fails_on_new_findings_alone(desk):
    assert desk.run("accept", "paper.tex:9", "--reason", 'as "first" printed').status == 0
    run = desk.run("check", "paper.tex")
    assert run.status == 1
    assert 'paper.tex:9: accepted: as "first" printed' in run.out
    desk.write("paper.accepted.toml", desk.read("paper.accepted.toml") + "# a comment")
    assert "1 finding added" in desk.run("accept", "paper.tex", "--all", "--reason", "later").out
    assert "# a comment\n" in desk.read("paper.accepted.toml")
    assert desk.run("check", "paper.tex").status == 0
    assert desk.run("check", "paper.tex", "--strict").status == 1
    claims = json.loads(desk.run("check", "paper.tex", "--format", "json").out)["claims"]
    assert [c["accepted"] for c in claims if c["verdict"] == "refuted"] == [
        'as "first" printed',
        "later",
    ]


@pytest.mark.parametrize(
    ("old", "new", "status", "stale"),
    [
        ("{Levels}", "{Heights}\n\\[ f_0 = 1+z^2+\\cdots \\]", 0, False),
        ("r_1 r_2 = 2", "r_1r_2\n=2", 0, False),
        ("r_2 = 2", "r_2 = 3", 1, True),
        ("r_2 = 2", "r_2 = 1", 0, True),
        ("\\[ \\det", "\\[ r_1 r_2 = 2 \\] \\[ \\det", 1, False),
    ],
)
def test_an_entry_covers_one_unchanged_formula(desk, old, new, status, stale):
    desk.run("accept", "paper.tex", "--all", "--reason", "known")
    desk.write("paper.tex", desk.faulty.replace(old, new))
    run = desk.run("check", "paper.tex")
    assert (run.status, "is no longer found" in run.err) == (status, stale)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", ":1: format: this release reads format 1"),
        ('format = 1\n[[accepted]]\nid = "a"\nprinted = "b"', ":2: accepted.reason: is missing"),
        ('format = 1\n[[accepted]]\nid = "a"\nprinted = "b"\nreason = " "', ":5: accepted.reason"),
    ],
)
def test_a_bad_file_of_findings_is_named_and_kept(desk, text, message):
    desk.write("paper.accepted.toml", text)
    for command in (("check", "paper.tex"), ("accept", "paper.tex:9", "--reason", "x")):
        run = desk.run(*command)
        assert (run.status, desk.read("paper.accepted.toml")) == (2, text)
        assert "paper.accepted.toml" + message in run.err


@pytest.mark.parametrize(
    "arguments",
    [
        ("paper.tex:7", "--reason", "it is true"),
        ("paper.tex", "--reason", "no line"),
        ("paper.tex:9", "--reason", " "),
        ("paper.tex:9", "--reason", "x", "--accepted", "paper.tex"),
        ("paper.tex:9", "--reason", "x", "--accepted", "kernelproof.toml"),
    ],
)
def test_accept_writes_nothing_on_a_bad_request(desk, arguments):
    before = desk.files()
    assert desk.run("accept", *arguments).status == 2
    assert desk.files() == before
