"""Clean a formula's tokens: drop what only affects its looks, and give each symbol one spelling."""

import re
from collections.abc import Callable
from itertools import accumulate

from kernelproof.latex import braces, layout
from kernelproof.latex.rows import depths
from kernelproof.latex.symbols import (
    ACCENTS,
    FONTS,
    FOREIGN,
    FUNCTIONS,
    INFIXES,
    LABELS,
    RELATIONS,
    RESTRICTIONS,
    SIGNS,
    commands,
    for_commands,
    is_letter,
    spelling,
)
from kernelproof.latex.tokens import NESTING, SPACE, Stream, Token, placed, spell
from kernelproof.lexicon.displays import DEFINING_LABELS, NO_OPERATOR

_TEXTS = "text mbox hbox textrm textit textnormal textup textbf textsf textsc texttt emph"
_SIZE = re.compile(r"\\(?:middle|[bB]igg?[lrm]?)")
_SPACES = frozenset(("~", "\\ ", "\\;", "\\:", "\\>", "\\enspace"))
_IGNORED = {SPACE, "\u200b", "\ufeff", "\u2061", "\u2062"} | commands(
    ", ! / allowbreak relax displaystyle textstyle scriptstyle scriptscriptstyle nonumber notag "
    "limits nolimits qedhere qed thinspace negthinspace mathstrut strut hfill nobreak xspace "
    "mathopen mathclose protect mit small footnotesize scriptsize tiny normalsize large Large "
    "smallskip medskip bigskip footnotemark hline toprule midrule bottomrule LARGE huge Huge hfil "
    "negmedspace negthickspace medspace thickspace boldmath unboldmath selectfont normalcolor hss "
    "adjustlimits delimsize displaylimits centering normalfont nonscript begin{math} end{math}"
)
_UNPRINTED = _IGNORED - {SPACE} | {"\\it"}
_JOINS = frozenset((*SIGNS, "\\cdot", "/", ","))
# Their content is part of what stands round them.
_SPLICED = commands("lefteqn shoveleft shoveright mathop smashoperator hiderel Aboxed")
_SWITCHES = {"\\rm": "\\mathrm", "\\bf": "\\mathbf", "\\cal": "\\mathcal", "\\sf": "\\mathsf"}
_NEGATIONS = {"=": "\\ne", "\\in": "\\notin", "\\mid": "\\nmid", "|": "\\nmid"}
_LENGTH = re.compile(r"[-+\d., ]*(?:pt|ex|em|mm|cm|in|mu|\\[a-z]+) ?")
_NARROW = re.compile(r"-.*|[0-5](?:\.\d*)?pt|0?\.[0-4]\d*em|[01](?:\.\d*)?mm|0?\.[01]\d*cm")
_SCRIPTS = {
    **{char: ("^", plain) for char, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱ", "0123456789+-ni", strict=True)},
    **{c: ("_", plain) for c, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖ", "0123456789+-nijk", strict=True)},
}
_PLAIN = frozenset(map(chr, range(33, 127))) - set("\\~:=.^_")
_DISPLAYS = [
    f"\\begin{{{name}{star}}}" for name in ("align", "gather", "equation") for star in ("", "*")
]
# Mathematica puts these in \text.
_SPELT_OUT = {"==": ["="], ":=": [":="], "!!": ["!", "!"], "lim": ["\\lim"]}
_MAX_DEPTH = 20
# Stands for what is nested too deeply to clean, and makes its formula unreadable.
_TOO_DEEP = "\\accent nested too deeply"


def clean(tokens: list[Token]) -> list[Token]:
    """Drop what only affects a formula's looks, and give each symbol one spelling.

    >>> from kernelproof.latex.tokens import Source, tokenize
    >>> spell(clean(tokenize(Source("", r"\\left( z² \\, \\right) \\leq 1"))))
    '(z^{2})\\\\le1'
    """
    return _Cleaner(tokens, 0).run()


class _Cleaner:
    def __init__(self, tokens: list[Token], depth: int) -> None:
        self.stream, self.depth = Stream(tokens), depth
        self.found: list[Token] = []
        # Where each \left that is still open stands in `found`.
        self.lefts: list[int] = []

    def run(self) -> list[Token]:
        stream, found = self.stream, self.found
        while (first := stream.raw()) is not None:
            if first.text in _PLAIN:
                found.append(first)
            elif first.text not in _IGNORED and (text := spelling(first.text)) not in _IGNORED:
                handler = _HANDLERS.get(text, _Cleaner.other)
                if made := handler(
                    self, first if text == first.text else first._replace(text=text)
                ):
                    end = max(first.end, (stream.last or first).end)
                    found.append(Token(made, first.start, end, first.source))
        for i in self.lefts:
            found[i] = found[i]._replace(text=found[i].text.replace("\\left.", ""))
        found = [token for token in found if token.text]
        texts = {token.text for token in found}
        if "{" not in texts:
            return found
        if "," in texts and not self.depth:
            found = layout.without_thousands_commas(found)
        return braces.without_idle_braces(found)

    def inner(self, tokens: list[Token]) -> list[Token]:
        if self.depth >= _MAX_DEPTH:
            return [token._replace(text=_TOO_DEEP) for token in tokens[:1]]
        return _Cleaner(tokens, self.depth + 1).run()

    def push(self, like: Token, *parts: str | list[Token]) -> str:
        """Read on with these, as if they stood in the source. New tokens cover the command."""
        like = like._replace(end=max(like.end, (self.stream.last or like).end))
        self.stream.push(placed(like, *parts))
        return ""

    def other(self, first: Token) -> str:
        text = first.text
        if _SIZE.fullmatch(text):
            return self.delimiter()
        if text in _SCRIPTS:
            return self.unicode_script(first)
        if text.isascii() or len(text) > 1:
            return "" if layout.skip_assignment(self.stream, text) else text
        return "" if text.isspace() else text

    def delimiter(self) -> str:
        self.stream.skip_spaces()
        token = self.stream.raw()
        return "" if token is None or token.text == "." else spelling(token.text)

    def left(self, _: Token) -> str:
        self.lefts.append(len(self.found))
        return self.delimiter() or "\\left."

    def right(self, first: Token) -> str:
        text, found = self.delimiter(), self.found
        if not self.lefts:
            return text
        at = self.lefts.pop()
        opening, bar = found[at].text, text in ("|", "\\rvert")
        if _has_infix(found[at + 1 :]):
            found.insert(at + 1, found[at]._replace(text="{"))
            found.append(first._replace(text="}"))
        self.stream.skip_spaces()
        if opening == "\\left.":
            substitutes = bar and self.stream.peek() in ("_", "^")
            found[at] = found[at]._replace(text=opening if substitutes else "")
            return "\\right|" if substitutes else text
        if opening in ("|", "\\lvert") and bar:
            found[at] = found[at]._replace(text="\\lvert")
            return "\\rvert"
        if opening == "\\{" and not text and found[-1].text.startswith("\\end{"):
            name = found[-1].text[4:]
            if found[at + 1].text == f"\\begin{name}":
                found[at : at + 2] = [found[at]._replace(text="\\begin{cases}")]
                found[-1] = found[-1]._replace(text="\\end{cases}")
        return text

    def pair(self, first: Token) -> str:
        """:= and =: and ... are one symbol each."""
        second = {":": "=", "=": ":", ".": "."}[first.text]
        if not self.stream.accept(second):
            return first.text
        if second == ".":
            self.stream.accept(".")
            return "\\dots"
        return first.text + second

    def superscript(self, first: Token) -> str:
        if len(self.found) > 2 and self.found[-2].text == "{" and self.has_empty_base():
            del self.found[-2:]
        if self.has_bare_label():
            return self.script_label(first)
        ahead = self.stream.ahead(2)
        if "\\prime" not in ahead and ahead != ["{", "'"] and ahead[:1] != ["'"]:
            return "^"
        inside = [token for token in self.stream.argument() if token.text != SPACE]
        if all(token.text in ("\\prime", "'") for token in inside):
            return self.push(first, *"'" * len(inside))
        self.found.append(first)
        return self.push(first, "{", inside, "}")

    def subscript(self, first: Token) -> str:
        return self.script_label(first) if self.has_bare_label() else "_"

    def has_bare_label(self) -> bool:
        """Whether a sign is the whole script. In z^-1, more was meant to be raised."""
        sign, following, *_ = *self.stream.ahead(2), "", ""
        return spelling(sign) in LABELS and not (sign in SIGNS and following.isalnum())

    def script_label(self, first: Token) -> str:
        """In braces, the sign is not taken for an operation that waits for its operand."""
        self.found.append(first)
        (sign,) = self.stream.argument()
        return self.push(sign, "{", [sign], "}")

    def has_empty_base(self) -> bool:
        """Mathematica writes a_n{}^2 and (a_n){}^2 for squares. In {}^nC_k the script leads."""
        base, opening, closing = self.found[-3:]
        if closing.text != "}" or base.end != opening.start:
            return False
        ahead = self.stream.ahead(12)
        after = ahead[ahead.index("}") + 1 :] if ahead[:1] == ["{"] and "}" in ahead else ahead[1:]
        start = braces.start_of_last(self.found, len(self.found) - 2)
        is_base = base.text == ")" or (start > 0 and self.found[start - 1].text == "_")
        return is_base and not "".join(after[:1])[-1:].isupper()

    def space(self, _: Token) -> str:
        """A run of spaces is a gap, and so is one space before a side condition."""
        count = 1
        while (text := self.stream.peek()) in _SPACES or text == SPACE:
            count += text != SPACE
            self.stream.raw()
        ahead = [spelling(t) for t in self.stream.ahead(3) if t != "("] + ["", ""]
        condition = is_letter(ahead[0]) and ahead[1] in RESTRICTIONS
        return "\\quad" if count > 1 or condition else ""

    def dropped(self, first: Token) -> str:
        layout.skip_arguments(self.stream, layout.DROPPED[first.text])
        if first.text == "\\color" and self.found and self.found[-1].text == "{":
            brace = self.found.pop()
            if not self.is_argument():
                return self.wrapped(brace, self.stream.until(("}",)))
            self.found.append(brace)
        return ""

    def horizontal_space(self, _: Token) -> str:
        self.stream.accept("*")
        length = spell(self.stream.argument()).replace(" ", "")
        return "" if _NARROW.fullmatch(length) else "\\quad"

    def rule(self, first: Token) -> str:
        """A rule with no width or no height is a strut."""
        self.stream.optional()
        sizes = [spell(self.stream.argument()).strip() for _ in range(2)]
        return "" if any(re.fullmatch(r"0+\.?0* ?[a-z]{2}", size) for size in sizes) else first.text

    def skip(self, first: Token) -> str:
        """Drop a length that stands bare after its command."""
        if not layout.skip_glue(self.stream):
            return first.text
        return "\\quad" if first.text == "\\hskip" else ""

    def number(self, first: Token) -> str:
        digits = layout.grouped_number(self.stream, first)
        if digits is None:
            return first.text
        return (
            self.push(first, "{", digits, "}") if self.is_argument() else self.push(first, digits)
        )

    def condition(self, first: Token) -> str:
        """breqn sets it after a comma and a gap. With a star it is mathematics, and else text."""
        words = [] if self.stream.accept("*") else ["\\text", "{"]
        self.stream.optional()
        inside = self.stream.argument()
        return self.push(first, ",", "\\quad", *words, inside, *["}"] * bool(words))

    def dots_within(self, first: Token) -> str:
        """Dots that are centred on a sign. The short form is a row by itself."""
        layout.skip_arguments(self.stream, "sm")
        return self.push(first, "\\vdots", *["\\\\"] * ("short" in first.text))

    def split_fraction(self, first: Token) -> str:
        """Two lines of one numerator."""
        above, below = self.stream.argument(), self.stream.argument()
        return self.push(first, "{", above, below, "}")

    def row_end(self, first: Token) -> str:
        stream = self.stream
        if stream.peek() == "*":
            stream.raw()
        option = "".join(stream.ahead(20)[1:]).partition("]")[0]
        if stream.peek() == "[" and _LENGTH.fullmatch(option):
            stream.optional()
        return first.text

    def equation_number(self, _: Token) -> str:
        """Plain TeX's equation number runs to the end of the display."""
        self.stream.rest()
        return ""

    def environment(self, first: Token) -> str:
        """Drop the arguments that only say how columns are set."""
        ahead = "".join(self.stream.ahead(3))
        if re.fullmatch(r"\[[tbclr]\]", ahead):
            self.stream.optional()
        if first.text == "\\begin{multlined}":
            layout.skip_width(self.stream)
        if first.text.endswith(("array}", "alignedat}", "tabular}")):
            self.stream.argument()
        return first.text

    def wrapper(self, first: Token) -> str:
        layout.skip_arguments(self.stream, layout.WRAPPERS[first.text])
        return self.wrapped(first, self.stream.argument())

    def wrapped(self, first: Token, inside: list[Token]) -> str:
        """Read on with a wrapper's content, in braces unless it is plainly no term by itself."""
        shown = [spelling(t.text) for t in inside if t.text not in _IGNORED]
        # An empty group before a sign is there just for the spacing.
        shown = shown[2:] if shown[:2] == ["{", "}"] and shown[2:3] in (["+"], ["-"]) else shown
        opens = first.text in _SPLICED or len(shown) == 1 or _has_relation(inside)
        if shown and self.stream.ahead(1) not in (["^"], ["!"]):
            is_joined = shown[0] in _JOINS | braces.LARGE_OPERATORS or shown[-1] in _JOINS
            opens = opens or (is_joined and first.text not in layout.FRAMES)
            opens = opens or "".join(shown).isdigit()
        if opens and not _has_infix(inside) and not self.is_argument():
            return self.push(first, inside)
        return self.push(first, "{", inside, "}")

    def box(self, first: Token) -> str:
        layout.skip_arguments(self.stream, layout.BOXES[first.text])
        closer = first.text.replace("\\begin{", "\\end{")
        inside = self.stream.argument() if closer == first.text else self.stream.until((closer,))
        shown = [token for token in inside if token.text not in _IGNORED]
        texts = [token.text for token in shown]
        ends = texts[:1] + texts[1:][-1:]
        if ends in (["\\(", "\\)"], ["\\[", "\\]"]) and texts.count(texts[0]) == 1:
            return self.wrapped(first, _between(inside, shown[0], shown[-1]))
        if ends == ["$", "$"] and _outer_dollars(texts) == 2:
            return self.wrapped(first, _between(inside, shown[0], shown[-1]))
        if texts and texts[0] in (*layout.BOXES, "\\ensuremath", "\\mbox", "\\hbox", *_DISPLAYS):
            return (
                self.wrapped(first, inside)
                if first.text in layout.FRAMES
                else self.push(first, inside)
            )
        return self.push(first, "\\text", "{", inside, "}")

    def is_argument(self) -> bool:
        """Tell whether what comes next may be the argument of a command."""
        return braces.is_argument(self.found, len(self.found))

    def negation(self, first: Token) -> str:
        text = "".join(spelling(t) for t in self.stream.ahead(1))
        if text not in _NEGATIONS and text != "\\equiv":
            return first.text
        self.stream.argument()
        return _NEGATIONS.get(text, "\\not\\equiv")

    def font(self, first: Token) -> str:
        written = self.stream.argument()
        if first.text == "\\boldsymbol" and _has_relation(written):
            return self.wrapped(first, written)
        inside = self.inner(written)
        if len(inside) == 1 and is_letter(inside[0].text):
            return f"{first.text}{{{inside[0].text}}}"
        if first.text in FONTS and re.fullmatch(r"[A-Za-z]+", word := spell(inside)):
            return f"\\operatorname{{{word}}}"
        last = self.stream.last or first
        self.found += [first, first._replace(text="{"), *inside, last._replace(text="}")]
        return ""

    def foreign(self, first: Token) -> str:
        """We print a name that is no letter in this font, and must read it back."""
        inside = self.stream.argument()
        name = f"{FOREIGN}{{{spell(inside)}}}"
        return name if len(inside) > 1 and is_letter(name) else self.wrapped(first, inside)

    def upright(self, first: Token) -> str:
        self.stream.accept("*")
        inside = self.stream.argument()
        word = spell(t._replace(text=SPACE) if t.text in _SPACES else t for t in inside).strip()
        if is_letter(word) and first.text != "\\operatorname":
            return word
        if f"\\{word}" in FUNCTIONS:
            return f"\\{word}"
        if NO_OPERATOR.fullmatch(word):
            return self.push(first, "\\text", "{", inside, "}")
        return f"\\operatorname{{{word}}}"

    def switch(self, first: Token) -> str:
        """{\\rm x} sets the rest of its group."""
        if not self.found or self.found[-1].text != "{":
            return _SWITCHES[first.text] + " without a group"
        brace, inside = self.found.pop(), self.stream.until(("}",))
        if inside and inside[0].text == SPACE:
            del inside[0]
        return self.push(brace, _SWITCHES[first.text], "{", inside, "}")

    def italic(self, first: Token) -> str:
        """Maple sets a name of several letters as {\\it name}."""
        name, brace, _ = "".join(self.stream.ahead(20)).partition("}")
        is_name = brace and len(name) > 1 and name.isascii() and name.isalpha()
        if is_name and self.found and self.found[-1].text == "{":
            return self.push(self.found.pop(), "\\mathit", "{")
        return ""

    def text(self, first: Token) -> str:
        """Words become one token. Mathematics among them, as in \\text{for $n>0$}, stays so."""
        if first.text == "\\hbox" and layout.skip_matching(self.stream, "to|spread"):
            layout.skip_glue(self.stream)
        inside = self.stream.argument()
        if (symbol := _SPELT_OUT.get(spell(inside).strip())) is not None:
            return self.push(first, *symbol)
        texts = [{"\\(": "$", "\\)": "$"}.get(token.text, token.text) for token in inside]
        before = texts[: texts.index("$")] if "$" in texts else []
        # What is inside a command, such as \reflectbox, is not the formula that it looks like.
        if texts.count("$") > 1 and before.count("{") == before.count("}"):
            opening = texts.index("$")
            closing = texts.index("$", opening + 1)
            formula, rest = inside[opening + 1 : closing], inside[closing + 1 :]
            if len(formula) == len(inside) - 2 and self.is_argument():
                return self.push(first, "{", formula, "}")
            self.push(inside[closing], formula, "\\text", "{", rest, "}")
            inside = inside[:opening]
            self.stream.last = inside[-1] if inside else first
        kept = (t._replace(text=SPACE) if t.text in _SPACES | {"\\quad"} else t for t in inside)
        words = " ".join(spell(t for t in kept if t.text not in _UNPRINTED).split())
        return words if words in ("", ",", ".", ";") else f"\\text{{{words}}}"

    def intertext(self, first: Token) -> str:
        """A relation in an \\intertext may restrict the next row. Other formulas are words."""
        inside = self.stream.argument()
        related = _has_relation(inside)
        words = [t for t in inside if t.text not in ("$", "\\(", "\\)")]
        ahead = self.stream.ahead(5)
        shown = (t for t in ahead if t not in ("&", "{", "}", "\\quad", "\\qquad", *_SPACES))
        opener = next(shown, "")
        if ahead[:1] == ["&"] and spelling(opener) in ("+", "-", "\\cdot"):
            # One side goes on after the words.
            return self.push(first, "\\\\", *["+", "\\condition inside a side"] * related)
        if opener != "=":
            # After "then", a "for" among these words makes no side condition of the next row.
            kept = inside if related else words
            return self.push(first, "\\text", "{", kept, "}", "\\text{then}")
        if related:
            # No condition can govern half a chain, so the words stay in it, and leave it unread.
            return self.push(first, "\\text", "{", words, "}")
        # Within a chain it reads as a remark in the margin of the row above.
        if self.found and self.found[-1].text == "\\\\":
            self.found.pop()
        return self.push(first, "\\quad", "\\text", "{", words, "}", "\\\\")

    def stacked(self, first: Token) -> str:
        """A label on a relation becomes its script, unless it only cites or defines."""
        label, base = self.stream.argument(), self.stream.argument()
        if spell(base).strip() == "=":
            text = re.sub(r"\\(?:text\w*|math\w+|rm|mbox|tiny)|[{} .]", "", spell(label))
            if text.lower() in DEFINING_LABELS:
                return ":="
            if re.fullmatch(r"\(\d+\)|\(?\\(?:eq|c|C)?ref.*", text):
                return "="
        mark = "^" if first.text == "\\stackrel" else "_"
        if any(t.text == mark and not depth for t, depth in zip(base, depths(base), strict=False)):
            # TeX sets this, though it would stop at a second script.
            return f"{first.text} on a script"
        return self.push(first, base, mark, "{", label, "}")

    def arrow(self, first: Token) -> str:
        below, above = self.stream.optional(), self.stream.argument()
        parts: list[str | list[Token]] = ["\\to"]
        for mark, label in (("_", below), ("^", above)):
            if label:
                parts += [mark, "{", label, "}"]
        return self.push(first, *parts)

    def general_fraction(self, first: Token) -> str:
        left, right, rule, _, top, bottom = (self.stream.argument() for _ in range(6))
        left, right = ([t for t in side if t.text != "."] for side in (left, right))
        ruled = not re.fullmatch(r"0*\.?0+ ?[a-z]{2}|\\z@", spell(rule).strip())
        if spell(left) == "(" and not ruled:
            return self.push(first, "\\binom", "{", top, "}", "{", bottom, "}")
        if ruled and (left or right):
            return first.text
        return self.push(first, left, "{", top, "\\over" if ruled else "\\atop", bottom, "}", right)

    def unicode_script(self, first: Token) -> str:
        mark, run, stream = _SCRIPTS[first.text][0], [first], self.stream
        while _SCRIPTS.get(stream.peek(), ("",))[0] == mark and (token := stream.raw()):
            run.append(token)
        inside = [token._replace(text=_SCRIPTS[token.text][1]) for token in run]
        return self.push(first, mark, "{", inside, "}")


def _between(tokens: list[Token], first: Token, last: Token) -> list[Token]:
    places = [at for at, token in enumerate(tokens) if token is first or token is last]
    return tokens[places[0] + 1 : places[-1]]


def _outer_dollars(texts: list[str]) -> int:
    depths = accumulate(NESTING.get(text, 0) for text in texts)
    return sum(text == "$" and not depth for text, depth in zip(texts, depths, strict=True))


def _has_relation(tokens: list[Token]) -> bool:
    return any(spelling(token.text) in RELATIONS for token in tokens)


def _has_infix(tokens: list[Token]) -> bool:
    depth = 0
    for token in tokens:
        if depth == 0 and token.text in INFIXES:
            return True
        depth += NESTING.get(token.text, 0)
    return False


_HANDLERS: dict[str, Callable[[_Cleaner, Token], str]] = {
    **dict.fromkeys(":=.", _Cleaner.pair),
    **dict.fromkeys(_SPACES, _Cleaner.space),
    **dict.fromkeys(FONTS | ACCENTS, _Cleaner.font),
    **dict.fromkeys(_SWITCHES, _Cleaner.switch),
    **for_commands(_TEXTS, _Cleaner.text),
    **for_commands("intertext shortintertext footnote", _Cleaner.intertext),
    **dict.fromkeys(layout.DROPPED, _Cleaner.dropped),
    **dict.fromkeys(layout.WRAPPERS, _Cleaner.wrapper),
    **dict.fromkeys(layout.BOXES, _Cleaner.box),
    **for_commands("num numprint tablenum", _Cleaner.number),
    **for_commands("splitfrac splitdfrac", _Cleaner.split_fraction),
    **for_commands("mathrm mathit operatorname", _Cleaner.upright),
    **for_commands("stackrel underset", _Cleaner.stacked),
    **for_commands("hskip kern mkern mskip vskip", _Cleaner.skip),
    **for_commands(
        "begin{array} begin{subarray} begin{tabular} begin{aligned} begin{alignedat} "
        "begin{gathered} begin{lgathered} begin{rgathered} begin{multlined}",
        _Cleaner.environment,
    ),
    FOREIGN: _Cleaner.foreign,
    "^": _Cleaner.superscript,
    "_": _Cleaner.subscript,
    "\\\\": _Cleaner.row_end,
    "\\hspace": _Cleaner.horizontal_space,
    **for_commands("vdotswithin shortvdotswithin", _Cleaner.dots_within),
    "\\rule": _Cleaner.rule,
    "\\it": _Cleaner.italic,
    "\\condition": _Cleaner.condition,
    **for_commands("eqno leqno", _Cleaner.equation_number),
    "\\left": _Cleaner.left,
    "\\right": _Cleaner.right,
    "\\not": _Cleaner.negation,
    "\\xrightarrow": _Cleaner.arrow,
    "\\genfrac": _Cleaner.general_fraction,
}
