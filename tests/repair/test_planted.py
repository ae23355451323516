"""Errors planted in the true formulas of the paper in paper/, one at a time."""

import random
from collections import Counter

import planting
import pytest

SLIPS = ("sign", "digit", "exponent", "subscript", "bound")
# What is rightly not refuted, or is a known limit, with the verdict that it gets.
EXCUSED = {
    # No path is empty and ends with a blue step, so c_0 = 0.
    r"C(z,u)=\sum_{i\ge1}c_i(z)u^i": "proved",
    # A new name is free to be defined.
    "s_3=1/r_2": "definition",
    r"r_{1,1}=\frac{1+z^2\pm\sqrt{1-6z^2+5z^4}}{2z}": "unchecked",
}


def sweep(bed, seed, step):
    """For each true claim in turn, a trial with one of its signs or numbers changed."""
    claims = [c for chain in bed.chains for c in chain.claims if c.outcome.verdict == "proved"]
    for claim in claims[::step]:
        rng = random.Random(f"{seed} {claim.id}")
        found = bed.choices(claim.chain, (claim.index, claim.index + 1), rng)
        single = [
            (kind, edits) for kind, edits in found if kind in SLIPS and len(edits[0].text) == 1
        ]
        if single:
            kind, edits = rng.choice(single)
            yield claim, bed.plant(kind, claim.chain, edits)


@pytest.mark.parametrize("step", [12, pytest.param(1, marks=pytest.mark.slow)])
def test_each_planted_error_is_caught_and_spares_its_neighbours(bed, step):
    missed, spoilt, tried = [], [], 0
    for claim, trial in sweep(bed, 1, step):
        tried += 1
        planted = trial.chain.claims[claim.index]
        if planted.outcome.verdict not in ("refuted", "malformed", EXCUSED.get(planted.text)):
            missed.append((claim.first_line, planted.text, planted.outcome.reason))
        untouched = zip(claim.chain.claims, trial.chain.claims, strict=True)
        spoilt += [b.text for a, b in untouched if a.text == b.text and not b.outcome.holds]
        spoilt += [(trial.text, chain.claims[0].text) for chain in trial.disturbed]
    assert (missed, spoilt) == ([], [])
    assert tried >= 200 // step


@pytest.mark.parametrize("each", [2, pytest.param(15, marks=pytest.mark.slow)])
def test_nine_planted_errors_in_ten_are_undone(bed, each):
    trials = [trial for kind in planting.KINDS for trial in bed.sample(kind, each, seed=2)]
    grades = Counter(planting.mended(trial) for trial in trials if trial.caught)
    assert grades.total() >= 0.9 * len(trials) == 0.9 * each * len(planting.KINDS)
    assert grades["none"] == 0
    # A formula that is derived afresh is equal too, but does not count here.
    assert grades["same"] + grades["equal"] >= 0.9 * grades.total()
