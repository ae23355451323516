"""The standard sequences, arrays and polynomials. One more is one row of `STANDARD`.

docs/standard-names.md lists them, and a test keeps that page in step.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, sqrt, variable
from kernelproof.models.conventions import ARGUMENT, Convention, Term

if TYPE_CHECKING:
    from kernelproof.algebra.series.tower import Tower


class Standard(NamedTuple):
    """`pattern` finds its name in English. Its customary `letters` are those that books use."""

    name: str
    pattern: str
    letters: str
    source: str
    conventions: tuple[Convention, ...]
    indices: int = 1
    is_polynomial: bool = False
    is_triangle: bool = False


def _series(function: Callable[[Algebraic], Algebraic], words: str = "") -> Convention:
    return Convention(words, generating=function)


def _triangle(rule: Callable[[int, int], Term], words: str = "", **more: Any) -> Convention:
    return Convention(words, lambda n, k: rule(n, k) if 0 <= k <= n else 0, **more)


def _cycles(n: int, k: int) -> fmpz:
    return abs(fmpz.stirling_s1(n, k))


def _eulerian(n: int, k: int) -> int:
    """The permutations of n things with k descents."""
    return sum((-1) ** j * math.comb(n + 1, j) * int((k + 1 - j) ** n) for j in range(k + 1))


def lah(n: int, k: int) -> int:
    return math.comb(n - 1, k - 1) * math.perm(n, n - k) if k else int(n == 0)


def _central_factorial(n: int, k: int) -> fmpq:
    """The k-th central difference of x^n at 0, over k!."""
    terms = ((-1) ** j * math.comb(k, j) * fmpq(k - 2 * j, 2) ** n for j in range(k + 1))
    return sum(terms, fmpq(0)) / math.factorial(k)


def _narayana(n: int, k: int) -> int:
    return math.comb(n, k) * math.comb(n, k - 1) // n if k else int(n == 0)


def _delannoy(m: int, n: int) -> int:
    return sum(math.comb(m, k) * math.comb(n, k) << k for k in range(min(m, n) + 1))


def _derangements(n: int) -> int:
    return sum((-1) ** k * math.perm(n, n - k) for k in range(n + 1))


@cache
def _zigzag(n: int) -> fmpq:
    if n % 2 == 0:
        return fmpq(abs(fmpz.euler_number(n)))
    return abs(fmpq.bernoulli(n + 1)) * fmpq(4 ** (n + 1) - 2 ** (n + 1), n + 1)


def _genocchi(n: int) -> fmpq:
    return fmpq.bernoulli(n) * (2 - (2 << n))


def _genocchi_median(n: int) -> int:
    """The middle of Seidel's triangle, by differences of the Genocchi numbers."""
    return abs(int(sum(math.comb(n, k) * _genocchi(n + 1 + k).p for k in range(n + 1))))


def _catalan(t: Algebraic) -> Algebraic:
    return (1 - sqrt(1 - 4 * t)) / (2 * t)


def _schroeder(t: Algebraic) -> Algebraic:
    return (1 - t - sqrt(1 - 6 * t + t * t)) / (2 * t)


def _quadratic(t: Algebraic) -> Algebraic:
    return 1 - 2 * variable(ARGUMENT) * t + t * t


def _secant(t: Algebraic, tower: "Tower", tangents: int = 0) -> Algebraic:
    sine, cosine = tower.sine_and_cosine(t)
    return (1 + tangents * sine) / cosine


# fmt: off
SUBSETS = _triangle(fmpz.stirling_s2, weights=lambda _, k: (k, 1),
    elementary=lambda t, f: f.exp(t) - 1)
CYCLES = _triangle(_cycles, "without signs", weights=lambda n, _: (n, 1),
    elementary=lambda t, f: -f.log(1 - t))
DESCENTS = _triangle(_eulerian, "by descents", weights=lambda n, k: (k + 1, n + 1 - k))
# fmt: on
_KIND = r"(?: numbers?| polynomials?)? of (?:the )?"
_FIRST = rf"{_KIND}first(?: and (?:the )?second)? kinds?"
_SECOND = rf"{_KIND}(?:first and (?:the )?)?second kinds?"
_SCHROEDER = r"Schr(?:\W{0,3}o\W?e?|ö)der"

# fmt: off
STANDARD = (
    Standard("Fibonacci numbers", "Fibonacci", "F f", "OEIS A000045", (
        _series(lambda t: t / (1 - t - t * t), "that start 0, 1"),
        _series(lambda t: 1 / (1 - t - t * t), "that start 1, 1"),
        _series(lambda t: (1 + t) / (1 - t - t * t), "that start 1, 2"))),
    Standard("Lucas numbers", "Lucas(?! sequence)", "L", "OEIS A000032", (
        _series(lambda t: (2 - t) / (1 - t - t * t)),)),
    Standard("Pell numbers", "Pell", "P", "OEIS A000129", (
        _series(lambda t: t / (1 - 2 * t - t * t), "that start 0, 1"),
        _series(lambda t: 1 / (1 - 2 * t - t * t), "that start 1, 2"))),
    Standard("Jacobsthal numbers", "Jacobsthal", "J", "OEIS A001045", (
        _series(lambda t: t / (1 - t - 2 * t * t), "that start 0, 1"),
        _series(lambda t: 1 / (1 - t - 2 * t * t), "that start 1, 1"))),
    Standard("Catalan numbers", "Catalan", "C c", "OEIS A000108", (
        _series(_catalan, "that start 1, 1, 2"),
        _series(lambda t: t * _catalan(t), "that start 0, 1, 1, 2"))),
    Standard("Motzkin numbers", "Motzkin", "M m", "OEIS A001006", (
        _series(lambda t: (1 - t - sqrt(1 - 2 * t - 3 * t * t)) / (2 * t * t)),)),
    Standard("large Schröder numbers", f"(?:(?:large|big) )?{_SCHROEDER}", "r R S",
        "OEIS A006318", (
        _series(_schroeder),)),
    Standard("little Schröder numbers", f"(?:(?:little|small) )?{_SCHROEDER}", "s",
        "OEIS A001003", (
        _series(lambda t: (1 + _schroeder(t)) / 2, "that start 1, 1, 3"),
        _series(lambda t: t * (1 + _schroeder(t)) / 2, "that start 0, 1, 1, 3"))),
    Standard("central Delannoy numbers", "(?:central )?Delannoy", "D d", "OEIS A001850", (
        _series(lambda t: 1 / sqrt(1 - 6 * t + t * t)),)),
    Standard("Delannoy numbers", "Delannoy", "D d", "OEIS A008288", (
        Convention(rule=_delannoy),), indices=2),
    Standard("Narayana numbers", "Narayana", "N", "OEIS A001263", (
        _triangle(_narayana, "from $k=1$"),
        _triangle(lambda n, k: _narayana(n, k + 1) if n else 1, "from $k=0$")),
        indices=2, is_triangle=True),
    Standard("harmonic numbers", "harmonic", "H", "OEIS A001008 and A002805", (
        Convention(rule=fmpq.harmonic, is_exponential=False, step=lambda n: (ONE, 1 / (n + 1), ONE),
            elementary=lambda t, f: f.log(1 - t) / (t - 1)),)),
    Standard("Stirling numbers of the first kind",
        f"(?:(?:un)?signed |signless )?Stirling(?:{_FIRST}| cycle)", "s c", "DLMF 26.8", (
        _triangle(fmpz.stirling_s1, "with signs", weights=lambda n, _: (-n, 1),
            elementary=lambda t, f: f.log(1 + t)), CYCLES),
        indices=2, is_triangle=True),
    Standard("Stirling numbers of the second kind",
        f"Stirling(?:{_SECOND}| subset| set)", "S", "DLMF 26.8", (
        SUBSETS,), indices=2, is_triangle=True),
    Standard("central factorial numbers", f"central factorial(?:{_SECOND}|(?= numbers))", "T",
        "OEIS A036969", (
        _triangle(_central_factorial, "of the second kind"),), indices=2, is_triangle=True),
    Standard("Lah numbers", "(?:(?:un)?signed )?Lah", "L", "OEIS A105278", (
        _triangle(lah, "without signs", weights=lambda n, k: (n + k, 1),
            elementary=lambda t, _: t / (1 - t)),
        _triangle(lambda n, k: (-1) ** n * lah(n, k), "with signs",
            weights=lambda n, k: (-n - k, -1), elementary=lambda t, _: -t / (1 + t))),
        indices=2, is_triangle=True),
    Standard("Bell numbers", "Bell", "B b", "OEIS A000110", (
        Convention(rule=fmpz.bell_number, elementary=lambda t, f: f.exp(f.exp(t) - 1)),)),
    Standard("Fubini numbers", "Fubini|ordered Bell", "f F", "OEIS A000670", (
        Convention(rule=lambda n: sum(math.factorial(k) * fmpz.stirling_s2(n, k)
            for k in range(n + 1)), elementary=lambda t, f: 1 / (2 - f.exp(t))),)),
    Standard("involution numbers", "involutions?|telephone", "I", "OEIS A000085", (
        Convention(rule=lambda n: sum(math.perm(n, 2 * k) // (math.factorial(k) << k)
            for k in range(n // 2 + 1)), elementary=lambda t, f: f.exp(t + t * t / 2)),)),
    Standard("Bernoulli numbers", "Bernoulli", "B", "DLMF 24.2", (
        Convention("with $B_1=-1/2$", fmpq.bernoulli, elementary=lambda t, f: t / (f.exp(t) - 1)),
        Convention("with $B_1=1/2$", lambda n: (-1) ** n * fmpq.bernoulli(n),
            elementary=lambda t, f: t / (1 - f.exp(-t))))),
    Standard("Euler numbers", "Euler(?: zigzag)?", "E", "DLMF 24.2, OEIS A000111", (
        Convention("of sech", fmpz.euler_number,
            elementary=lambda t, f: 2 / (f.exp(t) + f.exp(-t))),
        Convention("of sec + tan", _zigzag, elementary=lambda t, f: _secant(t, f, tangents=1)),
        Convention("of sec", lambda n: abs(fmpz.euler_number(n)), elementary=_secant))),
    Standard("Genocchi numbers", "Genocchi(?! median)", "G", "DLMF 24.15, OEIS A110501", (
        Convention("of 2t/(exp(t)+1)", _genocchi),
        Convention("that start 1, 1, 3, 17", lambda n: abs(_genocchi(2 * n)), first=1))),
    Standard("Genocchi medians", "Genocchi medians?|median Genocchi", "H", "OEIS A005439", (
        Convention(rule=_genocchi_median),)),
    Standard("Eulerian numbers", "Eulerian", "A E", "OEIS A173018 and A008292", (
        DESCENTS,
        _triangle(lambda n, k: _eulerian(n, k - 1) if n else 1, "by runs",
            weights=lambda n, k: (k, n + 2 - k))),
        indices=2, is_triangle=True),
    Standard("derangement numbers", "derangements?|subfactorial", "D d", "OEIS A000166", (
        Convention(rule=_derangements, step=lambda n: (n + 1, -ONE, -ONE),
            elementary=lambda t, f: f.exp(-t) / (1 - t)),)),
    Standard("partition numbers", "(?:integer |unrestricted )?partitions?", "p", "OEIS A000041", (
        Convention(rule=lambda n: fmpz(n).partitions_p(), first=-10**9, euler_exponent=-1),)),
    Standard("number of divisors", "(?:positive )?divisors?", r"d \tau", "DLMF 27.2", (
        Convention(rule=lambda n: fmpz(n).divisor_sigma(0), first=1),)),
    Standard("sum of the divisors", r"sum(?: of (?:all |the |positive )*|-of-)divisors", r"\sigma",
        "DLMF 27.2", (Convention(rule=lambda n: fmpz(n).divisor_sigma(1), first=1),)),
    Standard("totient function",
        "(?:Euler'?s? )?(?:totient|phi)|Euler's(?= function)", r"\varphi \phi",
        "DLMF 27.2", (Convention(rule=lambda n: fmpz(n).euler_phi(), first=1),)),
    Standard("Möbius function", r"M(?:\W{0,3}o\W?e?|ö)bius", r"\mu", "DLMF 27.2", (
        Convention(rule=lambda n: fmpz(n).moebius_mu(), first=1),)),
    Standard("Chebyshev polynomials of the first kind",
        f"Chebyshev(?:{_FIRST})?", "T", "DLMF 18.12", (
        Convention("", fmpz_poly.chebyshev_t,
            lambda t: (1 - variable(ARGUMENT) * t) / _quadratic(t)),), is_polynomial=True),
    Standard("Chebyshev polynomials of the second kind",
        f"Chebyshev(?:{_SECOND})?", "U", "DLMF 18.12", (
        Convention("", fmpz_poly.chebyshev_u, lambda t: 1 / _quadratic(t)),), is_polynomial=True),
    Standard("Legendre polynomials", "Legendre", "P", "DLMF 18.12", (
        Convention("", fmpq_poly.legendre_p, lambda t: 1 / sqrt(_quadratic(t))),),
        is_polynomial=True),
    Standard("Bernoulli polynomials", "Bernoulli", "B", "DLMF 24.2", (
        Convention(rule=fmpq_poly.bernoulli_poly, is_polynomial=True,
            elementary=lambda t, f, x: t * f.exp(x * t) / (f.exp(t) - 1)),),
        is_polynomial=True),
    Standard("Euler polynomials", "Euler", "E", "DLMF 24.2", (
        Convention(rule=fmpq_poly.euler_poly, is_polynomial=True,
            elementary=lambda t, f, x: 2 * f.exp(x * t) / (f.exp(t) + 1)),),
        is_polynomial=True),
)
# fmt: on
