"""Seeded documents of groups, definitions and conditionals, with pdflatex as the judge.

Each formula is a row of numbers, and there is no other text. TeX lists each page in its log.
"""

import random
import re
import subprocess

import pytest
from support import needs_tex

from kernelproof.latex.manuscript import open_manuscript
from kernelproof.latex.tokens import spell

MACROS = (r"\ma", r"\mb", r"\mc")
# These may or may not be defined.
SPARE = ("spare", "extra")
PREAMBLE = r"""\documentclass{article}
\usepackage{ifthen,etoolbox}
\def\ma{1}\newcommand\mb{2}\newcommand*\mc{1}\def\pick#1#2{#1}\def\void{}
\newif\ifone\newboolean{two}\newbool{three}\newtoggle{four}\newcounter{tally}\newcount\reg
\newenvironment{plainly}{}{}
\newenvironment{shifted}[1][7]{\def\ma{#1}}{\gdef\mc{3}}
\NewDocumentEnvironment{ended}{s m}{\IfBooleanT{#1}{\def\mb{#2}}}{$0.#2.\mb$}
\NewDocumentCommand\many{s O{4} m d()}{\IfBooleanTF{#1}{#2}{#3}\IfValueT{#4}{#4}}
\NewDocumentCommand\scripts{t+ e{^_}}{\IfBooleanF{#1}{5}\IfNoValueTF{#2}{6}{#2}\IfValueT{#3}{#3}}
\def\upto#1;#2.{#2#1}
\makeatletter
\def\starry{\@ifstar{8}{\@ifnextchar[\my@option9}}\def\my@option[#1]{#1#1}
\makeatother
"""
LISTING = r"""\showboxdepth=99 \showboxbreadth=9999 \tracingoutput=1 \pagestyle{empty}
\hbadness=10000 \vbadness=10000 \hfuzz=\maxdimen \vfuzz=\maxdimen
"""
GROUPS = (
    "{%s}",
    r"\begingroup %s\endgroup ",
    r"\bgroup %s\egroup ",
    r"\begin{plainly}%s\end{plainly}",
    r"\begin{shifted}%s\end{shifted}",
    r"\begin{shifted}[5]%s\end{shifted}",
    r"\begin{ended}*{6}%s\end{ended}",
    r"\begin{ended}{2}%s\end{ended}",
    r"\begin{small}%s\end{small}",
    r"\textbf{%s}",
    r"\mbox{%s}",
    r"{\small %s}",
    r"\noindent{%s}",
    r"\begin{tabular}{ll}%s&$0.\ma.\mb$\\$0.\mc$\end{tabular}",
    r"\pick{%s}{\def\ma{9}}",
)


class Writer:
    def __init__(self, seed):
        self.rng, self.count, self.files = random.Random(seed), 0, {}

    def filled(self, *shapes):
        """One of the shapes, with a macro for M, a spare name for S, a digit for D, and so on."""
        rng = self.rng
        parts = {
            "M": lambda: rng.choice(MACROS),
            "S": lambda: rng.choice(SPARE),
            "D": lambda: rng.choice("123"),
            "R": lambda: rng.choice("<=>"),
            "V": lambda: rng.choice(["true", "false"]),
            "G": lambda: rng.choice(["", "", r"\global"]),
            "N": lambda: self.filled("‹D›", "‹M›", r"\value{tally}", r"\reg", "-‹D›"),
            "A": self.atom,
        }
        return re.sub("‹(.)›", lambda found: parts[found[1]](), rng.choice(shapes))

    def assignment(self):
        return self.filled(
            *(r"‹G›\def‹M›{‹D›}", r"\gdef‹M›{‹D›}", r"\renewcommand{‹M›}{‹D›}", r"‹G›\let‹M›=‹M›"),
            *(r"\renewcommand*‹M›{‹D›}", r"‹G›\edef‹M›{‹M›}", r"\xdef‹M›{\ifnum‹N›>1 2\else3\fi}"),
            *(r"\providecommand{\‹S›}{‹D›}", r"‹G›\def\‹S›{}", r"‹G›\let\‹S›\undefined"),
            *(r"\let\‹S›\relax", r"\csdef{‹S›}{‹D›}", r"\csgdef{‹S›}{‹D›}", r"\csundef{‹S›}"),
            *(r"\expandafter\def\csname m\pick ab\endcsname{‹D›}", r"‹G›\one‹V›"),
            *(r"\setboolean{two}{‹V›}", r"‹G›\bool‹V›{three}", r"‹G›\toggle‹V›{four}"),
            *(r"\settoggle{four}{‹V›}", r"\stepcounter{tally}", r"\setcounter{tally}{‹D›}"),
            *(r"\addtocounter{tally}{-1}", r"‹G›\reg=‹N›\relax", r"‹G›\advance\reg by ‹D› "),
            r"\edef‹M›{\the\numexpr(‹M›+‹D›*3)/4\relax}",
            r"\expandafter\def\expandafter‹M›\expandafter{\number‹M›}",
            r"{\def‹M›{‹D›}\expandafter}\expandafter\def\expandafter‹M›\expandafter{\number‹M›}",
        )

    def atom(self):
        return self.filled(
            *(r"\boolean{two}", r"\boolean{one}", r"\equal{‹M›}{‹D›}", r"\isodd{\value{tally}}"),
            *("‹N›‹R›‹N› ", r"\isundefined{\‹S›}", r"\not\boolean{three}", r"\equal{\void}{}"),
            *(r"\(\boolean{two}\OR\isodd{‹M›}\)", r"\lengthtest{‹D›cm‹R›‹D›0mm}"),
        )

    def test(self):
        return self.filled(
            *(r"\iftrue ", r"\iffalse ", r"\ifone ", r"\iftwo ", r"\if‹M›‹M› ", r"\if ‹D›‹D›"),
            *("\\if 0\n", r"\ifx‹M›‹M› ", r"\ifx\‹S›\undefined ", r"\ifx \‹S› \relax "),
            *(r"\ifx\‹S›\empty ", r"\ifnum‹N›‹R›‹N›\relax ", r"\ifnum ‹D› ‹R› ‹D› ", r"\ifmmode "),
            *(r"\ifdefined\‹S› ", r"\ifdefined\frac ", r"\ifdefined\chapter ", r"\ifodd‹N›\relax "),
            *(r"\ifcsname ‹S›\endcsname ", r"\expandafter\ifx\csname ‹S›\endcsname\relax "),
            *(r"\unless\ifone ", r"\unless\ifnum‹M›=‹D› ", r"\ifdim‹D›pt‹R›2.0pt ", r"\ifcat a‹D›"),
            *(r"\if\relax\detokenize{}\relax ", r"\ifnum0\ifone1\fi\iftwo1\fi>0 "),
        )

    def braced_test(self):
        return self.filled(
            *(
                r"\ifthenelse{‹A›}",
                r"\ifthenelse{‹A›\and‹A›\OR‹A›}",
                r"\ifthenelse{‹A›\OR‹A›\AND‹A›}",
            ),
            *(r"\ifbool{three}", r"\notbool{one}", r"\iftoggle{four}", r"\nottoggle{four}"),
            *(r"\ifdef{\‹S›}", r"\ifundef{\‹S›}", r"\ifcsdef{‹S›}", r"\ifcsundef{‹S›}"),
            *(r"\ifdefempty{\‹S›}", r"\ifdefvoid{\‹S›}", r"\ifdefequal{‹M›}{‹M›}"),
            *(r"\ifdefstring{‹M›}{‹D›}", r"\ifstrequal{‹D›}{‹D›}", r"\ifstrequal{‹M›}{1}"),
            *(r"\ifblank{ }", r"\ifstrempty{ }", r"\ifnumcomp{‹N›+1}{‹R›}{‹N›}", r"\ifnumodd{‹N›}"),
            *(r"\ifnumless{‹N›}{‹D›}", r"\ifdefmacro{\‹S›}", r"\ifdefstrequal{‹M›}{‹M›}"),
            r"\ifboolexpr{togl{four} or not bool{two} and (test{\ifnumodd{‹M›}} or bool{one})}",
        )

    def formula(self):
        self.count += 1
        inside = self.filled(
            *("‹M›.‹M›", r"\ma.\mb.\mc", r"\arabic{tally}.\the\reg", r"{\def‹M›{4}‹M›}.‹M›"),
            *(
                r"\def‹M›{5}‹M›.‹M›",
                r"\many*{‹M›}.\many[5]{‹D›}(‹M›).\many*[‹M›]1",
                r"\upto‹M›;‹D›.",
            ),
            *(
                r"\scripts+_‹D›^{‹M›}.\scripts_‹D›",
                r"\starry*.\starry[‹M›].\starry",
                r"\csuse{‹S›}",
            ),
            *(r"\ifcase‹N› 4\or5\or6\else7\fi", r"\ifone1\else\ifmmode2\fi\fi", r"\thetally"),
        )
        return self.rng.choice(["$%s$", r"\(%s\)", r"\begin{math}%s\end{math}"]) % (
            f"{self.count}.{inside}"
        )

    def text(self, depth):
        return "".join(self.piece(depth) for _ in range(self.rng.randint(1, 4)))

    def piece(self, depth):
        kind = self.rng.choice("aaff" + "ggttbbci" * (depth > 0))
        if kind in "af":
            return (self.assignment() if kind == "a" else self.formula()) + "\n"
        first, second = self.text(depth - 1), self.text(depth - 1)
        if kind == "g":
            return self.rng.choice(GROUPS) % first
        if kind == "t":
            return self.test() + first + self.rng.choice(["", r"\else " + second]) + r"\fi "
        if kind == "c":
            return self.filled(r"\ifcase‹N›\relax ") + first + r"\or " + second + r"\fi "
        if kind == "b":
            return f"{self.braced_test()}{{{first}}}{{{second}}}"
        name = f"part{len(self.files)}"
        self.files[f"{name}.tex"] = first + self.rng.choice(["", "\\endinput\n$0.0$"])
        return f"\\input{{{name}}}" + self.rng.choice(["", f"{second}\\input {name} "])


def printed_by_tex(folder):
    line = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-draftmode", "main.tex"]
    done = subprocess.run(line, cwd=folder, capture_output=True, timeout=120, check=False)
    log = (folder / "main.log").read_text("latin-1")
    assert done.returncode == 0, log[log.find("\n!") :][:500]
    glyphs = r"^\.+\\O[TM][1LS]/\S+ (.+)$"
    formulas = log.split("\\mathoff")
    rows = ("".join(re.findall(glyphs, formula, re.MULTILINE)) for formula in formulas)
    # These are the places of the full stop and the minus sign in their fonts.
    return [row.replace(":", ".").replace("^^@", "-") for row in rows if row]


def read_by_us(folder):
    document = open_manuscript(folder / "main.tex").read()
    assert document.warnings == []
    assert [block.doubt for block in document.blocks if block.doubt] == []
    formulas = (block for block in document.blocks if block.kind == "inline")
    return [re.sub(r"[{} ]|\\relax", "", spell(block.tokens)) for block in formulas]


def assert_agrees(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    printed = printed_by_tex(folder)
    assert read_by_us(folder) == printed
    return printed


def generated(seed):
    writer = Writer(seed)
    body = "\n\n".join(writer.text(3) for _ in range(25))
    return {
        "main.tex": PREAMBLE + LISTING + "\\begin{document}\n" + body + "\n\\end{document}\n",
        **writer.files,
    }


@needs_tex
@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(k, marks=pytest.mark.slow) for k in range(2, 12))]
)
def test_we_read_the_formulas_that_tex_prints(seed, tmp_path):
    assert len(assert_agrees(tmp_path, generated(seed))) > 30


# Each has what follows \documentclass{article} unless it names a class, its body, and other files.
BY_HAND = {
    "a class with options": (
        r"\documentclass[long,odd]{mine}\usepackage[double]{tools}",
        r"$\size.\factor.\other$ \iflong$1$\else$2$\fi $\late$ \aside{$3$}",
        {
            "mine.cls": r"""\newif\iflong\def\my@size{1}\DeclareOption{short}{\def\my@size{2}}
                \DeclareOption{long}{\longtrue\def\my@size{3}}\ExecuteOptions{short}
                \DeclareOption*{\PassOptionsToClass{\CurrentOption}{base}}\ProcessOptions\relax
                \LoadClass{base}\newcommand\size{\my@size}\AtBeginDocument{\def\late{\factor}}
                \newcommand\aside[1]{\@bsphack\@esphack}\def\late{0}""",
            "base.cls": r"\def\other{4}\DeclareOption{odd}{\def\other{5}}\ProcessOptions"
            r"\LoadClass{article}",
            "tools.sty": r"\def\factor{1}\DeclareOption{double}{\def\factor{2}}\ProcessOptions",
        },
    ),
    "a package is read once": (
        r"\usepackage{a,b}\def\x{3}\usepackage{a}\makeatletter"
        r"\@ifpackageloaded{b}{\def\z{1}}{\def\z{2}}\@ifpackageloaded{xcolor}{\def\z{3}}{}",
        r"$\x.\y.\z$",
        {"a.sty": r"\def\x{1}", "b.sty": r"\RequirePackage{a}\edef\y{\x}"},
    ),
    "input and include": (
        r"\def\home{sub}\makeatletter\def\input@path{{more/}}\makeatother",
        "\\input\\home/a \\input \\home/a.tex\\relax\\input{\\home/b.txt}\\include{sub/a}\\input{c}"
        r"\InputIfFileExists{sub/a}{\def\n{7}}{$8$}\InputIfFileExists{none}{$9$}{$10$}"
        r"\IfFileExists{sub/b.txt}{$11$}{$12$}$13.\input{digits}$",
        {"sub/a.tex": r"\providecommand\n{1}$\n$", "sub/b.txt": "$2$", "more/c.tex": "$3$"}
        | {"digits.tex": "14"},
    ),
    "a name made from the job's": ("", r"\input{\jobname-more}", {"main-more.tex": "$1$"}),
    "the end of a file": (
        "",
        r"\input{a}\input{a}$4$",
        {
            "a.tex": "\\ifdefined\\seen\\expandafter\\endinput\\fi\n"
            "\\def\\seen{}$1$\\endinput$2$\n$3$"
        },
    ),
    "a file that the paper writes": (
        "\\begin{filecontents*}{made.tex}\n\\def\\x{2}$1$\n\\end{filecontents*}\n",
        r"\input{made}$\x$",
        {},
    ),
    "import": (
        r"\usepackage{import}",
        r"\import{one/}{a}\inputfrom{one/two}{b}\includefrom{one/}{c}\input{c}",
        {"one/a.tex": r"\subimport{two/}{b}\input{c}", "one/two/b.tex": r"$1$\input{c}"}
        | {"one/c.tex": "$2$", "c.tex": "$3$", "one/two/c.tex": r"$4$\subinputfrom{../}{c}"},
    ),
    "subfiles": (
        r"\usepackage{subfiles}\def\x{1}",
        r"\subfile{sub/a}$\x$\subfileinclude{sub/a}",
        {
            "sub/a.tex": "\\documentclass[../main]{subfiles}\\def\\x{2}\n\\begin{document}$\\x$"
            "\\def\\x{3}\\input{b}\n\\end{document}\n$4$",
            "sub/b.tex": r"$\x$",
        },
    ),
    "standalone": (
        r"\usepackage{standalone}\def\x{1}",
        r"\input{a}$\x$",
        {
            "a.tex": "\\documentclass{standalone}\\def\\x{2}\n"
            "\\begin{document}$\\x$\\def\\x{3}\\end{document}"
        },
    ),
    "comment": (
        r"\usepackage{comment}\excludecomment{old}\includecomment{new}\def\x{1}"
        r"\specialcomment{note}{\begingroup\def\x{5}}{\endgroup}",
        "\\begin{old}\n$2$ { % \\fi\n\\end{old}\n\\begin{new}\n"
        "\\def\\x{3}$\\x$\n\\end{new}\n$\\x$\n"
        "\\begin{note}\n$\\x$\n\\end{note}\n\\includecomment{old}\n"
        "\\begin{old}\n$\\x$\n\\end{old}\n"
        "\\begin{comment}\n$6$\n\\end{comment}\n",
        {},
    ),
    "environments that hide their content": (
        r"\usepackage{verbatim,environ,version}\newenvironment{off}{\comment}{\endcomment}"
        r"\NewEnviron{gone}{}\NewEnviron{twice}[1]{$#1$\BODY\BODY}\excludeversion{long}"
        r"\NewDocumentEnvironment{maybe}{m +b}{\ifnum#1>0 #2\fi}{}",
        "\\begin{off}\n$1$\n\\end{off}\n\\begin{gone}$2$\\end{gone}\\begin{twice}{3}$4$\\end{twice}"
        r"\begin{long}$5$\end{long}\begin{maybe}{0}$6$\end{maybe}\begin{maybe}{1}$7$\end{maybe}",
        {},
    ),
    "changes": (
        r"\usepackage[final]{changes}\definechangesauthor{A}",
        r"\added[id=A]{$1$}\deleted[id=A]{$2$}\replaced[id=A]{$3$}{$4$}\comment{$5$}"
        r"\highlight{$6$}$7\deleted{8}\replaced{9}{0}$",
        {},
    ),
    "loops": (
        r"\usepackage{ifthen}\newcount\k\newcounter{j}",
        r"\loop\advance\k1 $\the\k$\ifnum\k<3\repeat"
        r"\whiledo{\value{j}<2}{\stepcounter{j}$\thej.\the\numexpr-7/2*\value{j}\relax$}",
        {},
    ),
    "arguments": (
        r"\NewDocumentCommand\pair{>{\SplitArgument{1}{,}}m}{\both#1}"
        r"\def\both#1#2{#2\IfValueT{#1}{.#1}}"
        r"\NewDocumentCommand\same{m O{#1}}{#1.#2}"
        r"\NewDocumentCommand\angled{R<>{0} !o}{#1\IfValueT{#2}{#2}}"
        r"\NewDocumentCommand\each{>{\SplitList{;}}m}{\ProcessList{#1}{\dotted}}\def\dotted#1{#1.}"
        r"\def\maker#1{\def\made##1{#1.##1}}\newcommand\deep[1][1]{#1}",
        r"$\pair{1, 2}$ $\same3.\same3[4]$ $\angled<5>[6]$ "
        r"$\each{1;2;3}$ \maker7$\made8$ $\deep[{2}]$",
        {},
    ),
    "hooks": (
        r"\usepackage{etoolbox}\def\x{1}\AtBeginDocument{\def\x{2}}\def\x{3}\def\y{4}\appto\y{5}"
        r"\preto\y{6}\AtBeginEnvironment{small}{\def\x{7}}\AtEndDocument{$\x.9$}",
        r"$\x.\y$\begin{small}$\x$\end{small}$\x$ {\aftergroup\x\def\x{}\gdef\x{$8$}}\def\x{2}",
        {},
    ),
}


@needs_tex
@pytest.mark.parametrize("kind", BY_HAND)
def test_each_kind_of_manuscript(kind, tmp_path):
    preamble, body, files = BY_HAND[kind]
    for names in re.findall(r"\\usepackage(?:\[\w*\])?\{(.*?)\}", preamble):
        for style in (f"{name}.sty" for name in names.split(",")):
            found = subprocess.run(["kpsewhich", style], capture_output=True, check=False).stdout
            if not found and style not in files:
                pytest.skip(f"needs {style}")
    start = "" if preamble.startswith("\\documentclass") else "\\documentclass{article}"
    main = f"{start}{preamble}\n{LISTING}\\begin{{document}}\n{body}\n\\end{{document}}\n"
    assert assert_agrees(tmp_path, {"main.tex": main, **files})
