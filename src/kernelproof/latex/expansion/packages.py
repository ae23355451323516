"""What the commands of LaTeX and of some packages print, said in a few definitions of our own."""

# These hold in any paper that does not define the names itself.
BUILT_IN = r"""
\def\empty{}\def\@empty{}\def\space{ }\def\@nnil{\@nil}\def\makeatletter{}\def\makeatother{}
\long\def\@firstofone#1{#1}\long\def\@iden#1{#1}\long\def\@gobble#1{}\long\def\@gobbletwo#1#2{}
\long\def\@firstoftwo#1#2{#1}\long\def\@secondoftwo#1#2{#2}\long\def\@gobblefour#1#2#3#4{}
\def\@bsphack{}\def\@esphack{}\def\ignorespaces{}\def\ignorespacesafterend{}\let\@xp\expandafter
\chardef\z@0 \chardef\@ne1 \chardef\tw@2 \chardef\thr@@3 \chardef\m@ne-1 \chardef\active13
\let\if@compatibility\iffalse
\def\@namedef#1{\expandafter\def\csname#1\endcsname}\def\@nameuse#1{\csname#1\endcsname}
\def\@testopt#1#2{\@ifnextchar[{#1}{#1[{#2}]}}
\def\loop#1\repeat{\def\loop@body{#1\relax\expandafter\loop@body\fi}\loop@body}\let\repeat\fi
\def\whiledo#1#2{\ifthenelse{#1}{#2\whiledo{#1}{#2}}{}}
\def\arabic#1{\number\value{#1}}\def\inteval#1{\the\numexpr#1\relax}
\def\texorpdfstring#1#2{#1}\def\AtEndOfPackage#1{#1}\def\AtEndOfClass#1{#1}
\def\typeout#1{}\def\message#1{}\def\wlog#1{}\def\hypersetup#1{}\def\pdfstringdefDisableCommands#1{}
\def\PackageWarning#1#2{}\def\ClassWarning#1#2{}\def\PackageInfo#1#2{}\def\ClassInfo#1#2{}
\def\PackageError#1#2#3{}\def\ClassError#1#2#3{}\def\lstset#1{}\def\lstdefinestyle#1#2{}
\NewDocumentCommand\lstdefinelanguage{o m o m}{}
\def\ProcessList#1#2{\process@list{#2}#1\@nil}
\def\process@list#1#2{\ifstrequal{#2}{\@nil}{}{#1{#2}\process@list{#1}}}

\def\csdef#1{\expandafter\def\csname#1\endcsname}\def\csgdef#1{\expandafter\gdef\csname#1\endcsname}
\def\csedef#1{\expandafter\edef\csname#1\endcsname}
\def\csxdef#1{\expandafter\xdef\csname#1\endcsname}
\def\cslet#1#2{\expandafter\let\csname#1\endcsname#2}
\def\letcs#1#2{\expandafter\let\expandafter#1\csname#2\endcsname}
\def\csletcs#1#2{\expandafter\letcs\csname#1\endcsname{#2}}
\def\csuse#1{\ifcsundef{#1}{}{\csname#1\endcsname}}
\def\csappto#1{\expandafter\appto\csname#1\endcsname}
\def\undef#1{\let#1\@undefined}\def\gundef#1{\global\let#1\@undefined}
\def\csundef#1{\cslet{#1}\@undefined}\def\expandonce#1{\unexpanded\expandafter{#1}}
\def\numdef#1#2{\edef#1{\the\numexpr#2\relax}}\def\numgdef#1#2{\xdef#1{\the\numexpr#2\relax}}

\newcommand\added[2][]{#2}\newcommand\deleted[2][]{}\newcommand\replaced[3][]{#2}
\let\chadded\added\let\chdeleted\deleted\let\chreplaced\replaced
\def\sout#1{}\def\xout#1{}
\def\DIFadd#1{#1}\def\DIFaddFL#1{#1}\def\DIFdel#1{}\def\DIFdelFL#1{}
\def\moverset{\overset}\def\munderset{\underset}\def\mathchoice#1#2#3#4{#1}
"""

_CHANGES = r"""
\newcommand\highlight[2][]{#2}\let\chhighlight\highlight\newcommand\chcomment[2][]{}
\newcommand\comment[2][]{}
"""
# The sizes in "\qty\Big(x)" and "\abs\big{x}" change nothing but the looks.
_PHYSICS = r"""
\NewDocumentCommand\quantity{t\big t\Big t\bigg t\Bigg}{\@ifnextchar\bgroup\Bqty{%
  \@ifnextchar(\physics@round{\@ifnextchar[\physics@square\physics@bars}}}\let\qty\quantity
\NewDocumentCommand\physics@round{r()}{\left(#1\right)}
\NewDocumentCommand\physics@square{r[]}{\left[#1\right]}
\NewDocumentCommand\physics@bars{r||}{\left|#1\right|}
\NewDocumentCommand\pqty{l m}{\left(#2\right)}\NewDocumentCommand\bqty{l m}{\left[#2\right]}
\NewDocumentCommand\Bqty{l m}{\left\{#2\right\}}\NewDocumentCommand\vqty{l m}{\left|#2\right|}
\let\absolutevalue\vqty\let\abs\vqty\NewDocumentCommand\norm{l m}{\left\|#2\right\|}
\NewDocumentCommand\order{l m}{\mathcal{O}\left(#2\right)}
\NewDocumentCommand\evaluated{s g d[| d(|}{\left.\IfValueTF{#2}{#2}{\IfValueTF{#3}{#3}{#4}}\right|}
\let\eval\evaluated\def\flatfrac#1#2{#1/#2}
\NewDocumentCommand\differential{o g}{d\IfValueT{#1}{^{#1}}\IfValueT{#2}{#2}}\let\dd\differential
\def\physics@derivative#1#2#3#4{\IfValueTF{#4}%
  {\frac{#1\IfValueT{#2}{^{#2}}}{#1#4\IfValueT{#2}{^{#2}}}\physics@operand{#3}}%
  {\frac{#1\IfValueT{#2}{^{#2}}}{#1#3\IfValueT{#2}{^{#2}}}}}
\def\physics@operand#1{\ifblank{#1}{}{{#1}}}
\NewDocumentCommand\derivative{s o m g}{\physics@derivative d{#2}{#3}{#4}}\let\dv\derivative
\NewDocumentCommand\partialderivative{s o m g g}{\IfValueTF{#5}%
  {\frac{\partial}{\partial#4}{\frac{\partial}{\partial#5}\physics@operand{#3}}}%
  {\physics@derivative\partial{#2}{#3}{#4}}}
\let\pdv\partialderivative\let\pderivative\partialderivative
\def\pmqty#1{\begin{pmatrix}#1\end{pmatrix}}\def\bmqty#1{\begin{bmatrix}#1\end{bmatrix}}
\def\vmqty#1{\begin{vmatrix}#1\end{vmatrix}}\let\mdet\vmqty\let\matrixdeterminant\vmqty
\NewDocumentCommand\matrixquantity{s}{\@ifnextchar\bgroup\physics@matrix{%
  \@ifnextchar(\physics@pmatrix{\@ifnextchar[\physics@bmatrix\physics@vmatrix}}}
\def\physics@matrix#1{\begin{matrix}#1\end{matrix}}
\NewDocumentCommand\physics@pmatrix{r()}{\pmqty{#1}}
\NewDocumentCommand\physics@bmatrix{r[]}{\bmqty{#1}}
\NewDocumentCommand\physics@vmatrix{r||}{\vmqty{#1}}
\let\mqty\matrixquantity\let\smqty\mqty\let\smdet\mdet
\def\tr{\operatorname{tr}}\def\Tr{\operatorname{Tr}}\def\sech{\operatorname{sech}}
\def\rank{\operatorname{rank}}\def\Res{\operatorname{Res}}\def\div{\nabla\cdot}
\NewDocumentCommand\qqtext{s m}{\quad\text{#2}\quad}\let\qq\qqtext\def\qcomma{,\quad}\let\qc\qcomma
\def\physics@word#1{\csdef{q#1}{\@ifstar{\qq{#1}}{\qq{#1}}}}
\ProcessList{{if}{then}{else}{otherwise}{unless}{given}{using}{assume}{since}{let}{for}{all}{even}%
  {odd}{integer}{and}{or}{as}{in}}\physics@word
\NewDocumentCommand\physics@power{m o d()}{\IfValueTF{#3}%
  {#1\IfValueT{#2}{^{#2}}\left(#3\right)}{#1\IfValueT{#2}{[#2]}}}
\def\physics@function#1{\csletcs{physics@#1}{#1}%
  \csedef{#1}{\noexpand\physics@power\expandafter\noexpand\csname physics@#1\endcsname}}
\ProcessList{{sin}{cos}{tan}{cot}{sec}{csc}{sinh}{cosh}{tanh}{log}{ln}}\physics@function
"""
_COMMATH = r"""
\newcommand\del[2][]{\left(#2\right)}\newcommand\sbr[2][]{\left[#2\right]}
\newcommand\cbr[2][]{\left\{#2\right\}}\newcommand\abs[2][]{\left|#2\right|}\def\dif{d}
\newcommand\od[3][]{\frac{d\ifblank{#1}{}{^{#1}}#2}{d#3\ifblank{#1}{}{^{#1}}}}
\newcommand\pd[3][]{\frac{\partial\ifblank{#1}{}{^{#1}}#2}{\partial#3\ifblank{#1}{}{^{#1}}}}
\let\dod\od\let\tod\od\let\dpd\pd\let\tpd\pd
"""

# These hold once the paper loads the package.
PACKAGES = {
    "changes.sty": _CHANGES,
    "comment.sty": r"\excludecomment{comment}",
    "commath.sty": _COMMATH,
    "physics.sty": _PHYSICS,
    "soul.sty": r"\def\st#1{}",
}

# We know better what these packages do than we would from their code, so a copy beside the paper
# is not read. A command that each defines tells it from a file of the author's with the same name.
KNOWN = {
    "amsmath.sty": "\\genfrac",
    "breqn.sty": "dmath",
    "changes.sty": "\\listofchanges",
    "commath.sty": "\\sbr",
    "comment.sty": "\\excludecomment",
    "environ.sty": "\\NewEnviron",
    "etoolbox.sty": "\\iftoggle",
    "fancyvrb.sty": "\\DefineVerbatimEnvironment",
    "ifthen.sty": "\\ifthenelse",
    "import.sty": "\\subimport",
    "listings.sty": "\\lstinline",
    "mathtools.sty": "\\DeclarePairedDelimiter",
    "minted.sty": "\\mintinline",
    "physics.sty": "\\matrixquantity",
    "siunitx.sty": "\\sisetup",
    "soul.sty": "\\sodef",
    "subfiles.sty": "\\subfile",
    "ulem.sty": "\\sout",
    "verbatim.sty": "\\verbatiminput",
    "version.sty": "\\excludeversion",
    "versions.sty": "\\excludeversion",
    "xifthen.sty": "\\isempty",
    "xparse.sty": "\\ProvidesExplPackage",
}
