"""Repairs by solving: for each part of a formula, the value that would make the whole right."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from kernelproof.algebra.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.notation.functions import Style, write
from kernelproof.notation.polynomials import multiplied, raised, width
from kernelproof.verify.claims import Edit
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.repair.draft import Candidate, Draft
from kernelproof.verify.repair.tokens import flip, known_names, without
from kernelproof.verify.scope import is_name


@dataclass
class Solver:
    """`required` gives each part its wanted value, and `candidates` spells that as an edit.

    `skip` has parts that another candidate edits already.
    """

    draft: Draft
    evaluate: Evaluator
    style: Style
    skip: frozenset[tuple[int, int]] = frozenset()

    def value(self, node: Node) -> Algebraic | None:
        if node.kind in ("letter", "subscript") and self.evaluate.scope.unknown(
            node, frozenset(self.evaluate.bound)
        ):
            return None
        if node.kind in ("sum", "signed", "product", "fraction", "group") and self._is_flawed(node):
            return None
        try:
            return self.evaluate.function(node)
        except (UnsupportedError, ZeroDivisionError, CaseSplit):
            return None

    def _is_flawed(self, node: Node) -> bool:
        return any(
            node.span[0] <= flaw.span[0] and flaw.span[1] <= node.span[1] for flaw in self._flaws
        )

    @cached_property
    def _flaws(self) -> list[Node]:
        scope, node = self.evaluate.scope, self.draft.node
        if not scope.declared:
            return []
        return scope.unknown(node, frozenset(self.evaluate.bound))

    def required(self, node: Node, wanted: Algebraic) -> Iterator[tuple[Node, Algebraic]]:
        yield node, wanted
        children = [c for c in node.children if c.unsigned.kind not in ("dots", "order")]
        if node.kind not in ("sum", "signed", "group", "product", "fraction", "root"):
            return
        values = [self.value(child) for child in children]
        missing = [i for i, value in enumerate(values) if value is None]
        if len(missing) > 1:
            return
        known = [value for value in values if value is not None]
        whole = sum(known, ZERO) if node.kind == "sum" else ONE
        for i in missing or range(len(children)):
            rest = [value for j, value in enumerate(values) if j != i and value is not None]
            if node.kind == "sum":
                inner = wanted - whole + (values[i] or ZERO)
            elif node.kind == "product" and all(rest):
                inner = wanted / _product(rest)
            elif node.kind == "fraction" and (wanted or i == 0):
                inner = wanted * rest[0] if i == 0 else rest[0] / wanted
            elif (
                len(children) == 1 and node.kind != "product" and node.text not in ("\\pm", "\\mp")
            ):
                inner = (
                    wanted**2 if node.kind == "root" else -wanted if node.text == "-" else wanted
                )
            else:
                continue
            yield from self.required(children[i], inner)

    @cached_property
    def _names(self) -> list[tuple[str, Algebraic]]:
        named = ((to_latex(name), self.value(name)) for name in known_names(self.draft))
        return [(text, value) for text, value in named if value]

    def candidates(self, root: Node, wanted: Algebraic) -> Iterator[Candidate]:
        for node, value in self.required(root, wanted):
            for candidate in self._spell(node, value, self.value(node), root):
                spans = [edit.span for edit in candidate.edits]
                if not any(
                    (a < y and x < b) or (x <= a and b <= y and a < b)
                    for a, b in spans
                    for x, y in self.skip
                ):
                    yield candidate

    def _spell(
        self, node: Node, wanted: Algebraic, now: Algebraic | None, root: Node
    ) -> Iterator[Candidate]:
        draft, parent = self.draft, self.draft.parents.get(id(node))
        whole_term = parent is None or parent.kind != "product"
        if parent is not None and parent.kind == "sum" and not wanted:
            yield without(draft, node)
        if not wanted:
            return
        if (
            now
            and wanted == -now
            and whole_term
            and node.kind != "sum"
            and (parent is None or parent.kind != "signed")
        ):
            yield flip(draft, node)
        if now is None or is_name(node) or node.kind == "call":
            yield from (draft.replace(node, text) for text, value in self._names if value == wanted)
        if node.kind == "power" and (base := self.value(node.children[0])) and base.size < 12:
            yield from self._exponents(node, base, wanted)
        if node.kind == "signed":
            return
        if now and whole_term and node.kind != "fraction":
            yield from self._scaled(node, wanted / now)
        if now is not None and (
            parent is None or (parent.kind in ("fraction", "group", "root") and parent.text != "/")
        ):
            yield from self._added(node, wanted - now)
        if not wanted.roots and wanted.den.is_one() and wanted.size < 12 and node is not root:
            text = write(wanted, self.style)
            alone = parent is not None and (
                parent.kind in ("group", "root") or parent.text == "\\frac"
            )
            single = len(wanted.num) == 1 and not text.startswith("-") and "\\frac" not in text
            if (alone or single) and width(text) <= width(draft.text(node)) + 6:
                yield draft.replace(node, text, 0.25)

    def _exponents(self, node: Node, base: Algebraic, wanted: Algebraic) -> Iterator[Candidate]:
        if base.roots or wanted.roots or not base.variables:
            return
        degrees = [int(v.num.total_degree() - v.den.total_degree()) for v in (wanted, base)]
        if (
            degrees[1]
            and degrees[0] % degrees[1] == 0
            and base ** (k := degrees[0] // degrees[1]) == wanted
        ):
            first, exponent = node.children
            yield (
                self.draft.replace(node, self.draft.text(first))
                if k == 1
                else self.draft.replace(exponent, str(k))
            )

    def _added(self, node: Node, gap: Algebraic) -> Iterator[Candidate]:
        """A missing term goes in by its power, or else at the end."""
        options = [(gap, [])] + [
            (gap / value, [text]) for text, value in self._names if gap.roots and value.roots
        ]
        for rest, names in options:
            if rest and not rest.roots and rest.size == 2 and rest.den.is_one():
                text = write(rest, self.style, above=names)
                terms = [t for t in node.terms if t.unsigned.kind not in ("dots", "order")]
                lower = [
                    t
                    for t in terms
                    if (v := self.value(t)) and v.num.total_degree() <= rest.num.total_degree()
                ]
                after = lower[-1] if lower and not names else terms[-1]
                target = after if node.kind == "sum" else node
                signed = text if text.startswith("-") else f"+{text}"
                yield self.draft.replace(target, self.draft.text(target) + signed, 0.25)

    def _scaled(self, node: Node, ratio: Algebraic) -> Iterator[Candidate]:
        """Fold a monomial into a term's own number and powers."""
        if ratio.roots or ratio.size != 2:
            return
        ratio, draft = self.style.shorten(ratio), self.draft
        number = ratio.num.leading_coefficient()
        powers = {
            name: len(ratio.numerator.coefficients(name))
            - len(ratio.denominator.coefficients(name))
            for name in ratio.variables
        }
        kept = [f"({draft.text(node)})"] if node.kind in ("sum", "signed") else []
        for factor in () if kept else node.factors:
            base, *exponent = factor.children if factor.kind == "power" else (factor,)
            if factor.kind == "number" and factor.text.isdigit():
                number *= int(factor.text)
            elif (
                base.kind == "letter"
                and base.text in powers
                and all(e.text.isdigit() for e in exponent)
            ):
                k = powers.pop(base.text) + (int(exponent[0].text) if exponent else 1)
                if k < 0:
                    return
                kept += [raised(base.text, str(k))] * (k > 0)
            else:
                kept.append(draft.text(factor))
        if number > 0 and number.q == 1 and min(powers.values(), default=1) > 0:
            new = write(_product([variable(n) ** k for n, k in powers.items()]))
            parts = [str(number)] * (number != 1) + [new] * bool(powers) + kept
            found = draft.replace(node, multiplied(parts) or "1", 0.05)
            if node.kind in ("sum", "signed") and len(parts) > 1:
                start, end = node.span
                edits = Edit((start, start), f"{multiplied(parts[:-1])}("), Edit((end, end), ")")
                found = Candidate(found.cost, edits)
            yield found


def _product(values: list[Algebraic]) -> Algebraic:
    found = ONE
    for value in values:
        found *= value
    return found
