"""The words that we read stand in the lexicon, and nowhere else."""

import ast
import re
from pathlib import Path

import pytest

import kernelproof
from kernelproof.lexicon import displays, environments, hypotheses, ranges, roles
from kernelproof.lexicon.phrases import phrase

PACKAGE = Path(kernelproof.__file__).parent
# These read a paper. The others match our own output, or that of TeX.
READERS = ("latex", "expr", "meaning", "evaluate", "prove", "judge", "repair")
# These read the keywords of TikZ and of plain input, and the messages of the TOML parser.
OTHER_LANGUAGES = ("tikz.py", "plain_input.py", "surroundings.py", "toml_tables.py")
COMMON_WORDS = set(
    re.findall(
        r"\w+",
        """all and any assume case define denote each even every except for hence if integer let
        lemma negative not now odd or otherwise positive proof same set since so suppose that the
        then theorem thus unless we when where with""",
    )
)


def english_in_patterns(code):
    """The common words in the strings that a module gives to `re`, also by way of a name."""
    nodes = list(ast.walk(ast.parse(code)))
    values = {ast.unparse(n.targets[0]): n.value for n in nodes if isinstance(n, ast.Assign)}
    found = set()
    for call in nodes:
        if isinstance(call, ast.Call) and ast.unparse(call.func).startswith("re.") and call.args:
            parts = list(ast.walk(call.args[0]))
            for name in [part.id for part in parts if isinstance(part, ast.Name)]:
                parts += ast.walk(values[name]) if name in values else ()
            for part in parts:
                if isinstance(part, ast.Constant) and isinstance(part.value, str):
                    # Neither a command of TeX nor an escape such as \b is a word.
                    bare = re.sub(r"\\\\(?:\(\?:[^()]*\)|[A-Za-z]+)|\\.", " ", part.value)
                    found |= COMMON_WORDS.intersection(re.findall("[a-z]+", bare))
    return found


def test_no_other_package_has_a_pattern_of_words():
    files = [path for name in READERS for path in (PACKAGE / name).rglob("*.py")]
    found = {
        str(path.relative_to(PACKAGE)): english_in_patterns(path.read_text(encoding="utf-8"))
        for path in files
        if path.name not in OTHER_LANGUAGES
    }
    assert len(found) > 50
    assert {name: words for name, words in found.items() if words} == {}


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (r"re.compile(r'\b(?:if|when)\b')", {"if", "when"}),
        (r"kind = 'odd|even'; re.search(rf'{kind} x', text)", {"odd", "even"}),
        (r"re.compile(r'\\let|\\(?:if|or)')", set()),
    ],
)
def test_a_stray_pattern_is_noticed(code, words):
    assert english_in_patterns(code) == words


def test_an_example_must_show_its_pattern():
    with pytest.raises(ValueError, match="finds nothing in its example 'odd'"):
        phrase("odd", "(?:even)*")


@pytest.mark.parametrize(
    ("words", "in_sentence", "nearby"),
    [
        ("§ is odd", True, True),
        ("§ is at least", True, True),
        ("§ is divisible by", True, False),
        ("§ is at most", False, True),
        ("§ is sufficiently large", False, True),
        ("§ is the length", False, False),
    ],
)
def test_which_words_restrict_from_where(words, in_sentence, nearby):
    assert bool(hypotheses.RESTRICTS_IN_SENTENCE.search(words)) == in_sentence
    assert bool(hypotheses.RESTRICTS_NEARBY.search(words)) == nearby


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (roles.INTRODUCES, "let us compute"),
        (ranges.POSITIVE, "for non-positive §"),
        (ranges.BEYOND_NATURAL_NUMBERS, "for non-negative §"),
        (ranges.SET_BEYOND_NATURAL_NUMBERS, r"\Reals_+"),
        (hypotheses.CEILING, "there is no ceiling"),
        (displays.UPSETS_CONDITIONS, "for"),
        (environments.EXAMPLE, "theorem"),
    ],
)
def test_words_that_only_look_alike_are_not_found(entry, words):
    assert entry.search(words) is None
