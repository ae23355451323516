"""Two notations that SymPy lacks. Each is worked out as soon as its indices are numbers."""

from __future__ import annotations

import sympy

from kernelproof.algebra.series.laurent import expand
from kernelproof.api.convert import expression
from kernelproof.api.equality import Values
from kernelproof.errors import UnsupportedError


class Coefficient(sympy.Function):  # type: ignore[misc]
    """Coefficient(f, z, n) is [z^n]f. It is worked out once n is a number and f algebraic."""

    @classmethod
    def eval(cls, function: sympy.Expr, name: sympy.Symbol, index: sympy.Expr) -> sympy.Expr | None:
        if not index.is_Integer:
            return None
        values = Values()
        try:
            found = expand(values(function), values.name(name))[int(index)]
            return expression(found, values.symbols)
        except UnsupportedError:
            return None

    def _latex(self, printer: sympy.printing.latex.LatexPrinter, exp: str | None = None) -> str:
        function, name, index = map(printer._print, self.args)
        text = f"[{name}^{{{index}}}]\\left({function}\\right)"
        return text if exp is None else f"\\left({text}\\right)^{{{exp}}}"


class Trinomial(sympy.Function):  # type: ignore[misc]
    """Trinomial(n, k, c0, c1, ...) is [v^k](c0 + c1·v + ...)^n. `rewrite(Sum)` gives binomials."""

    @classmethod
    def eval(cls, top: sympy.Expr, k: sympy.Expr, *weights: sympy.Expr) -> sympy.Expr | None:
        if not (top.is_Integer and k.is_Integer) or weights[0] == 0:
            return None
        # J. C. P. Miller's recurrence for a power.
        terms = [weights[0] ** top]
        for m in range(1, k + 1):
            steps = enumerate(weights[1 : m + 1], 1)
            parts = (((top + 1) * i - m) * c * terms[m - i] for i, c in steps)
            terms.append(sympy.expand(sympy.Add(*parts) / (m * weights[0])))
        return terms[k] if k >= 0 else sympy.S.Zero

    def _eval_rewrite_as_Sum(
        self, top: sympy.Expr, k: sympy.Expr, *weights: sympy.Expr, **_: object
    ) -> sympy.Expr:
        first, *rest = weights
        if not (gap := next((i for i, weight in enumerate(rest, 1) if weight != 0), 0)):
            return sympy.KroneckerDelta(k, 0) * first**top
        m, inner = sympy.Dummy("m", integer=True), rest[gap - 1 :]
        left = k - gap * m
        if len(inner) == 2:
            part = sympy.binomial(m, left) * inner[0] ** (m - left) * inner[1] ** left
        else:
            part = self._eval_rewrite_as_Sum(m, left, *inner)
        last = sympy.floor(sympy.Max(k, -1) / gap) if gap > 1 else sympy.Max(k, -1)
        return sympy.Sum(sympy.binomial(top, m) * first ** (top - m) * part, (m, 0, last))

    def _latex(self, printer: sympy.printing.latex.LatexPrinter, exp: str | None = None) -> str:
        top, k, *weights = map(printer._print, self.args)
        return f"\\binom{{{top};{','.join(weights)}}}{{{k}}}" + f"^{{{exp}}}" * (exp is not None)
