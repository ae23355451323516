"""What the parser cannot read comes back as data."""

import pickle

import pytest

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import UnknownSymbol


@pytest.mark.parametrize(
    ("latex", "caveat", "wording"),
    [
        (r"a=b\quad\text{at times}", Caveat(CaveatKind.WORDS, "at times"), "the words 'at times'"),
        (r"a=b\pmod 2", Caveat(CaveatKind.MODULUS), "a modulus"),
        (r"a=b\quad(1+z)", Caveat(CaveatKind.GAP), "a gap before its last factor"),
    ],
)
def test_a_caveat_has_a_kind_and_a_wording(latex, caveat, wording):
    assert parse_formula(latex)[0].caveat == caveat
    assert str(caveat) == wording


def test_an_unknown_symbol_is_kept_in_every_copy():
    flaw = parse_formula(r"x=\Reals")[0].nodes[1]
    for copy in (flaw, flaw.replaced({}), pickle.loads(pickle.dumps(flaw))):
        assert isinstance(copy, UnknownSymbol)
        assert (copy.kind, copy.symbol) == ("unreadable", r"\Reals")


@pytest.mark.parametrize(
    ("latex", "kind"), [("x=(a+b", "malformed"), (r"x=(a+b\close", "unreadable")]
)
def test_an_unknown_symbol_may_close_a_bracket(latex, kind):
    assert parse_formula(latex)[0].nodes[1].kind == kind
