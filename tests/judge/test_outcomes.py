import ast

from support import ROOT, check_text

from kernelproof.judge.outcomes import Outcome, Premises


def sentences(premises):
    outcome = Outcome("refuted", "it is 1", premises=premises)
    return outcome.reason, outcome.sentence(with_lines=False)


def test_premises_are_told_with_their_lines_or_without():
    assert sentences(Premises(((None, (3, 4, 5, 9)),), ("it to hold",), False)) == (
        "it is 1, given lines 3–5, 9 and taking it to hold",
        "it is 1, taking it to hold",
    )
    assert sentences(Premises(((None, (3,)),), (), True)) == (
        "it is 1, given line 3, where the slip may lie instead",
        "it is 1, though the slip may lie in a formula that it rests on",
    )
    assert set(sentences(Premises((("b.tex", (3,)),), (), False))) == {
        "it is 1, given line 3 of b.tex"
    }


def test_like_obstacles_are_one_whatever_names_they_quote():
    text = r"\[ \foo{a}=1 \] \[ \baz{a}=1 \] \[ 2a_n=b_n \] \[ 2c_n=d_n \] \[ \int z\,dz=1 \]"
    outcomes = [claim.outcome for claim in check_text(text).claims if not claim.outcome.holds]
    assert len({outcome.reason for outcome in outcomes}) == 5
    assert len({outcome.obstacle for outcome in outcomes}) == 3


def test_each_proof_and_refutation_of_the_sheet_has_its_evidence(sheet_report):
    decided = [c for c in sheet_report.claims if c.outcome.verdict in ("proved", "refuted")]
    assert len(decided) > 200
    assert [claim.id for claim in decided if not claim.outcome.evidence] == []


def test_only_the_judge_makes_verdicts():
    makers = set()
    for path in (ROOT / "src" / "kernelproof").rglob("*.py"):
        calls = (n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call))
        for call in calls:
            if ast.unparse(call.func) == "Outcome" or any(
                k.arg == "verdict" for k in call.keywords
            ):
                makers.add(path.parent.name)
    assert makers == {"judge"}
