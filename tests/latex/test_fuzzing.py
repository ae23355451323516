"""Seeded formulas and documents, generated and mangled."""

import io
import posixpath
import random
import re
import tarfile
import time
import zipfile
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import comb

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import BARE_SPEC, SHEET, check_text

from kernelproof.errors import KernelproofError, LimitError
from kernelproof.latex import layout
from kernelproof.latex.expansion.expander import Expander
from kernelproof.latex.inclusion import MissingFileError
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.latex.printer import to_latex
from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.latex.statements import parse_formula, parse_statements
from kernelproof.latex.tabular import grid_of
from kernelproof.latex.tikz import read_pictures
from kernelproof.latex.tokens import spell, tokenize

words = str.split
POINT = {"z": Fraction(3, 7), "u": Fraction(-5, 2), "\\alpha": Fraction(11, 3)}
ATOMS = words(r"z u n k 1 2 10 0.5 \alpha f_0 a_{n+1} G_{j,k} \infty \dots \hat{h} W^+ \emptyset d")
FORMS = r"""
    @+@ | @-@ | -@ | @\pm @ | @@ | @@ | @\cdot @ | @/@ | \frac{@}{@} | {@\over @} | (@) | (@) | [@]
    | \left(@\right) | \{@\} | (@,@) | {@} | @^{@} | @_{@} | (@)^{@} | @' | @! | (@)!! | \sqrt{@}
    | \sqrt[3]{@} | \binom{@}{@} | {@\choose @} | \binom{n;1,3,1}{@} | [z^{@}]@ | [@\ge @] | \log @
    | \exp(@) | \sin^2 @ | \sum_{i=0}^{@}@ | \sum_{i>0}@ | \prod_{j=1}^{@}@ | \sum_{i,j\ge0}@
    | \sum_{@\in @}@ | \sum_{\substack{@\\ @}}@ | \lim_{z\to @}@ | \int_{@}^{@}@ | \oint @dv
    | \frac{d}{dz}@ | \frac{\partial^2 @}{\partial u^2} | \left|@\right| | \lfloor @\rfloor | O(@)
    | @\cup @ | @*@ | \{@:@<@\} | \left.@\right|_{z=@} | @^{\underline{@}} | @^{\overline{@}}
    | \overline{@} | \underbrace{@}_{@} | \operatorname{Res}@ | {@\atop @} | {@\brace @} | [@,@)
    | \langle @\rangle | \begin{pmatrix}@&@\\ @&@\end{pmatrix} | f^{(@)}(@) | {@}/@ | {@}^{@}
    | {@}@ | {@}\cdot @
"""
SHAPES = [shape.strip() for shape in re.split(r"\s\|\s", FORMS)]
NOISE = words(r"""
    { } { } ( ) [ ] ^ _ & \\ = = , . ; : | ! ' ? $ $$ # ~ % 0 1 7 x \left \right \left. \right|
    \over \frac \sqrt \binom \sum \text \text{if} \quad \begin{cases} \end{cases} \begin{array}
    \end{array} \begin{split} \end{split} \not \rm \mathbf \stackrel \genfrac \substack
    \underbrace \prime \pmod \hskip \boxed \le \dots \vdots \multicolumn ² ₁ − é ٣ 𝑥 \
""")
COMMANDS = words(r"""
    \def \let \newcommand \renewcommand \newenvironment \edef \global \newif \iffalse \iftrue \ifx
    \else \fi \ifnum \if \begin \end \input \section \item \[ \] \( \) #1 #2 \verb \label \tag
    \newtheorem \begin{figure} \end{figure} \begin{tikzpicture} \end{tikzpicture} \begin{tabular}
    \end{tabular} \begin{align} \end{align} \endinput \setcounter \tikzset \foreach \a \b
    \NewDocumentCommand
""")
FILE_COMMANDS = words(r"""
    \documentclass \usepackage \include \subfile \subimport \InputIfFileExists \includeonly
    \DeclareOption \ProcessOptions \usepackage{physics} \qty \dv
""")
ARGUMENTS = words(r"""
    { } { } {a} {a} {\a} {} [ ] [1] # #1 ## \a \b 1 0 = < - ( ) * , $ $ \[ \] \fi \else \relax / _ &
    \endcsname {document} {verbatim} {array} {som} {v} {b} {e{^}} {r()} \begin{a} \end{a} \numexpr `
""")
DOCUMENT = r"""\documentclass{article}\newtheorem{lemma}{Lemma}[section]
\newcommand{\a}[2][1]{\frac{#1}{#2}}\def\b#1.#2{(#1)^{#2}}\newenvironment{eq}{\[}{\]}\newif\ifdraft
\begin{document}\section{One $x$}\begin{lemma}\label{l} Let $C=1+zC^2$. Then
\begin{align} \a{1-z}&=1+z+\cdots \\ \b1+z.2&=1+2z+z^2,\quad\text{for $n\ge0$}\tag{a}\end{align}
\end{lemma}\ifdraft $1=2$\else
\begin{eq} a_n=\begin{cases}1&n=0\\2&\text{otherwise}\end{cases}\end{eq}\fi
\begin{tabular}{l|rr} $n$&0&1\\\hline 0&1&\multicolumn{1}{c}{2}\\ 1&3&4\end{tabular}
\begin{figure}\begin{tikzpicture}[scale=0.5]\foreach\x in{0,...,3}{\draw[red,->](\x,0)--++(1,1);}
\end{tikzpicture}\caption{A $k$}\end{figure}\end{document}"""


def _filled(parts):
    """The shapes, with one of these parts in each place."""

    def fill(shape):
        template = shape.replace("@", "%s")
        return st.tuples(*[parts] * shape.count("@")).map(lambda chosen: template % chosen)

    return st.one_of([fill(shape) for shape in SHAPES])


def formulas(depth):
    atoms = st.sampled_from([f"{atom} " for atom in ATOMS])
    if depth == 0:
        return atoms
    shaped = _filled(formulas(depth - 1))
    return st.integers(0, 4).flatmap(lambda k: shaped if k else atoms)


EQUATIONS = st.builds("{}={}".format, formulas(2), formulas(2))


def mangled(rng, text, noise):
    tokens = re.findall(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(tokens) + 1)
        new = rng.choice([[], [rng.choice(noise) + " "], tokens[at : at + 2] * 2])
        tokens[at : at + rng.randint(0, 2)] = new
    return "".join(tokens)


def arithmetic(rng, depth):
    """A factor in one of its many spellings, and its value at POINT."""
    if depth == 0:
        n = rng.randint(1, 12)
        return rng.choice([*((f"{x} ", v) for x, v in POINT.items()), (f"({n})", Fraction(n))])
    (a, x), (b, y) = arithmetic(rng, depth - 1), arithmetic(rng, depth - 1)
    left, right = rng.choice([("(", ")"), ("\\left(", "\\right)"), ("\\Bigl(\\,", "\\Bigr)")])
    choices = [
        (f"{left}{a}+{b}{right}", x + y),
        (f"{left}-{a}−{b}{right}", -x - y),
        (f"{left}{a}{rng.choice(['', '×', chr(92) + 'cdot ', chr(92) + ','])}{b}{right}", x * y),
        (f"{left}1-2({a}){rng.choice(['^2', '^{2}', '²'])}{b}{right}", 1 - 2 * x * x * y),
        (f"{left}\\frac12{a}+\\tbinom52{b}{right}", x / 2 + comb(5, 2) * y),
        (f"{left}{left}{a}{right}^3-3!{b}{right}", x**3 - 6 * y),
    ]
    if y:
        spellings = [f"\\dfrac{{{a}}}{{{b}}}", f"{{{a}\\over {b}}}", f"({a}/{b})"]
        choices += [(rng.choice(spellings), x / y), (f"\\left({a}\\over {b}\\right)", x / y)]
    return rng.choice(choices)


def value(node):
    parts = [value(child) for child in node.children]
    match node.kind:
        case "number":
            return Fraction(node.text)
        case "letter":
            return POINT[node.text]
        case "sum" | "group":
            return sum(parts)
        case "signed":
            return parts[0] if node.text == "+" else -parts[0]
        case "product":
            return parts[0] * value(node.with_children(node.children[1:])) if parts else 1
        case "fraction":
            return parts[0] / parts[1]
        case "power":
            return parts[0] ** parts[1]
        case "binomial":
            return comb(*map(int, parts))
        case "factorial":
            return {3: 6}[parts[0]]
    raise AssertionError(node)


def read_nodes(text):
    statements = parse_formula(text)
    nodes = [node for s in statements for part in (s, *s.conditions) for node in part.nodes]
    return [node for node in nodes if not node.find("unreadable", "malformed")]


def assert_reads_back(node, text):
    if node.kind != "sequence":
        printed = to_latex(node)
        again = parse_formula(f"y=\\left\\langle {printed}\\right\\rangle")[0].nodes[1]
        assert again.children == (node,), (text, printed)


@pytest.mark.parametrize("seed", range(4))
def test_each_spelling_has_its_value(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text, expected = arithmetic(rng, rng.randint(1, 3))
        assert value(parse_formula(text)[0].nodes[0]) == expected, text


@settings(max_examples=1500)
@given(formulas(3))
def test_what_is_printed_reads_back_and_no_letter_is_dropped(text):
    nodes = read_nodes(f"y=\\langle {text}\\rangle")[1:]
    assume(nodes)
    assert_reads_back(nodes[0].children[0], text)
    typed, printed = (
        Counter(re.findall(r"[a-zA-Z2-9]", re.sub(r"\\[A-Za-z]+", "", latex)))
        for latex in (text, to_latex(nodes[0]))
    )
    assert not typed - printed


@settings(max_examples=1000)
@given(EQUATIONS, st.randoms(use_true_random=False))
def test_mangled_formulas_never_crash(equation, rng):
    text = mangled(rng, equation, NOISE)
    for node in read_nodes(text):
        assert 0 <= node.span[0] <= node.span[1] <= len(text), text
        assert_reads_back(node, text)


@pytest.mark.parametrize("seed", range(4))
def test_mangled_documents_never_crash(seed):
    rng, blocks = random.Random(seed), 0
    for _ in range(80):
        text = mangled(rng, mangled(rng, DOCUMENT, COMMANDS), NOISE)
        for block in read_document(Source("paper.tex", text)).blocks:
            blocks += 1
            assert 0 <= block.start < block.end <= len(text), text
            assert len(block.before + block.after) < 2 * len(text)
            parse_statements(block.tokens, block.environment)
            grid_of(block.tokens)
            with suppress(KernelproofError):
                read_pictures(block.tokens)
    assert blocks > 200


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*NOISE, *COMMANDS, " ", "\n", "\r", "\\"]) | st.text(max_size=3)))
def test_tokens_lie_in_order_and_spell_themselves(pieces):
    text = "".join(pieces)
    tokens = tokenize(Source("", text))
    assert all(0 <= token.start < token.end <= len(text) for token in tokens)
    assert all(a.end <= b.start for a, b in pairwise(tokens))
    plain = [token for token in tokens if token.text.strip() and token.text not in ("\\par", "\\ ")]
    assert all(text[token.start : token.end] == token.text for token in plain)


def soup(rng, commands):
    pieces = (rng.choice(rng.choice([commands, ARGUMENTS, ARGUMENTS])) for _ in range(20))
    return "".join(piece + rng.choice(["", "", " ", "\n"]) for piece in pieces)


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_commands_is_read_or_refused_in_good_time(seed):
    rng, expander, blocks = random.Random(seed), Expander([]), 0
    known = {*expander.commands, *expander.built_in, *COMMANDS, *FILE_COMMANDS}
    commands = sorted(name for name in known if " " not in name)
    of_formulas = sorted({*layout.WRAPPERS, *layout.BOXES, *layout.DROPPED, *NOISE, "\\num"})

    def resolve(names):
        if posixpath.splitext(names[0])[0] != "a":
            raise MissingFileError("is missing")
        return Source(names[0], soup(rng, commands))

    for _ in range(150):
        text = f"\\[{soup(rng, of_formulas)}\\]{soup(rng, commands)}"
        start = time.process_time()
        with suppress(LimitError):
            for block in read_document(Source("paper.tex", text), resolve).blocks:
                blocks += 1
                assert 0 <= block.start < block.end <= len(block.source.text), text
                parse_statements(block.tokens, block.environment)
        assert time.process_time() - start < 20, text
    assert blocks > 100


@pytest.mark.parametrize(
    "text",
    [r"\ifcsname a\else", r"\ifnum\value{\else}", r"\def\a{\ifpdf\a\fi}\a", r"\loop\iftrue\repeat"],
)
def test_a_scan_or_a_loop_that_nothing_ends(text):
    assert spell(read_document(Source("paper.tex", f"$a${text}")).blocks[0].tokens) == "a"


@settings(max_examples=120)
@given(EQUATIONS, st.sampled_from([None, BARE_SPEC]))
def test_any_formula_gets_a_verdict(equation, spec):
    assert check_text(f"\\[{equation}\\]", spec, mend=False).claims


def test_every_formula_of_the_sheet_reads_back():
    for block in open_manuscript(SHEET).read().blocks:
        for statement in parse_statements(block.tokens, block.environment):
            for node in statement.nodes:
                if not node.find("unreadable", "malformed"):
                    assert_reads_back(node, block.text)


@pytest.mark.parametrize("mode", ["zip", "w", "w:gz"])
def test_a_damaged_archive_is_read_or_refused(mode, tmp_path):
    rng, packed, data = random.Random(1), io.BytesIO(), DOCUMENT.encode()
    if mode == "zip":
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(zipfile.ZipInfo("a/main.tex"), data, zipfile.ZIP_DEFLATED)
    else:
        with tarfile.open(fileobj=packed, mode=mode) as tar:
            member = tarfile.TarInfo("a/main.tex")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    refused = 0
    for _ in range(150):
        damaged = bytearray(packed.getvalue()[:1500])
        damaged[rng.randrange(len(damaged))] = rng.randrange(256)
        (tmp_path / "paper").write_bytes(damaged[: rng.choice([None, None, len(damaged) // 2])])
        try:
            open_manuscript(tmp_path / "paper").read()
        except KernelproofError:
            refused += 1
    assert refused > 10
