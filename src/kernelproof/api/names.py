"""The meanings that a caller gives the names of a paper: models, expressions and functions."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from math import factorial
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import sympy

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.calculus import substitute
from kernelproof.api.model import Model
from kernelproof.api.plain_printer import plain_expression
from kernelproof.api.tabulation import REACH, Table
from kernelproof.errors import BeforeStartError, InputError, UnsupportedError
from kernelproof.expr.definitions import (
    Computed,
    Definition,
    Fixed,
    StandardSequence,
    Triangle,
)
from kernelproof.latex.plain_functions import sequence_flags
from kernelproof.latex.plain_input import plain_to_latex
from kernelproof.lexicon.letters import SERIES_LETTERS
from kernelproof.meaning.definitions import defined
from kernelproof.meaning.given_names import GivenNames, given_names, with_name
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Key, Pattern, Scope, Supplied, pattern_of
from kernelproof.meaning.syntax import sole_expression
from kernelproof.models.classes import CombinatorialClass, exact
from kernelproof.models.conventions import Convention
from kernelproof.models.variables import LENGTH

Meaning: TypeAlias = Model | sympy.Expr | int | Callable[..., object] | str | PathLike[str]


def python_names(names: Mapping[str, Meaning]) -> GivenNames:
    if not isinstance(names, Mapping):
        raise InputError('names is a dict, such as {"a_n": lambda n: 2**n}')
    found = GivenNames()
    for name, meant in names.items():
        try:
            found = _with(found, name, meant)
        except (InputError, UnsupportedError) as error:
            kind = InputError if isinstance(error, InputError) else UnsupportedError
            raise kind(f"names[{name!r}]: {error}") from error
    return found


def _with(given: GivenNames, name: str, meant: Meaning) -> GivenNames:
    node = sole_expression(name) if isinstance(name, str) else None
    if node is None or (pattern := pattern_of(node)) is None:
        raise InputError("it is no name such as a_n, T(n,k) or F(z)")
    if isinstance(meant, str | PathLike):
        return with_name(given, name, str(meant), Path(meant))
    key, _, arguments = pattern
    # The n of a(n) is an index, and the z of F(z) is none.
    is_bracketed = bool(arguments) and not key.slots and SERIES_LETTERS.isdisjoint(arguments)
    if is_bracketed:
        pattern = Pattern(Key(key.letter, (None,) * len(arguments)), arguments, ())
    if isinstance(meant, Model):
        meaning = _of_model(name, pattern, meant._problem)
    elif isinstance(meant, sympy.Expr | int) and not isinstance(meant, sympy.Lambda):
        meaning = _of_expression(name, pattern, sympy.S.Zero + meant)
    elif callable(meant):
        meaning = _of_function(name, pattern, meant)
    else:
        raise InputError(f"expected a Model, a SymPy expression or a function, not {meant!r}")
    return given.with_meaning(pattern.key, meaning, is_bracketed=is_bracketed)


def _of_function(name: str, pattern: Pattern, function: Callable[..., object]) -> Computed:
    if pattern.arguments or len(pattern.indices) not in REACH:
        raise InputError(f"a function is for a name with 1 to {max(REACH)} indices, as a_n is")
    try:
        # Some built-in functions do not tell their arguments.
        with suppress(ValueError):
            inspect.signature(function).bind(*pattern.indices)
    except TypeError:
        raise InputError(f"the function must take {', '.join(pattern.indices)}") from None
    words = "the values of the given function"
    table = Table(name, function, len(pattern.indices))
    return Computed(description=words, convention=f"${name}$ as {words}", entry=table)


def _of_expression(name: str, pattern: Pattern, expression: sympy.Expr) -> Supplied:
    own = {letter.lstrip("\\") for letter in (*pattern.indices, *pattern.arguments)}
    if strays := sorted({*map(str, expression.free_symbols)} - own - SERIES_LETTERS):
        raise InputError(f"{strays[0]} is neither an index of the name nor a series variable")
    if expression.atoms(sympy.core.function.AppliedUndef):
        raise InputError("its expression has a function with no meaning")
    latex = plain_to_latex(plain_expression(expression))
    if (node := sole_expression(latex)) is None:
        raise UnsupportedError(f"we cannot read {expression}")
    scope = given_names(sequence_flags(latex)).added_to(Scope(variables=SERIES_LETTERS))
    abbreviation = defined(pattern, [node], scope, node, 0)
    formula = lowering(scope).formula(abbreviation)
    assert formula is not None
    words = f"${latex}$"
    return Supplied(
        description=words,
        calls=abbreviation.calls,
        convention=f"${name}$ as {words}",
        formula=formula,
    )


def _of_model(name: str, pattern: Pattern, objects: CombinatorialClass) -> Definition:
    """A name with an index counts the objects of that size. Any other is their function."""

    @cache
    def first(many: int) -> list[Algebraic]:
        return [exact(count) for count in objects.terms(many)]

    def count(size: int) -> Algebraic:
        if size < 0:
            raise BeforeStartError
        return first(1 << size.bit_length())[size]

    variables = (LENGTH, *objects.markers)
    if len(pattern.indices) == 1 and not pattern.arguments:
        return _counts(name, objects, count)
    if pattern.indices or len(pattern.arguments) > len(variables):
        raise InputError(f"a Model is for a name such as a_n or F({','.join(variables)})")
    if any(x in variables and x != y for x, y in zip(pattern.arguments, variables, strict=False)):
        raise InputError(f"its arguments come in the order {', '.join(variables)}")
    words = "the generating function of the given model"
    return Fixed(
        description=words,
        convention=f"${name}$ as {words}",
        calls={k: variables[:k] for k in range(1, len(variables) + 1)} if pattern.arguments else {},
        length_variable=LENGTH,
        compute=lambda: objects.function.value,
        kind="class",
        terms=lambda n: count(n) / factorial(n) if objects.is_labelled else count(n),
    )


def _counts(
    name: str, objects: CombinatorialClass, count: Callable[[int], Algebraic]
) -> Definition:
    words = "the counts of the given model"
    convention = f"${name}$ as {words}"
    # Claims for all n are proved from a generating function, which is expanded in t.
    if not objects.is_labelled and "t" not in objects.markers:
        with suppress(UnsupportedError):
            function = objects.function.value
            meant = Convention(generating=lambda t: substitute(function, {LENGTH: t}))
            return StandardSequence(description=words, convention=convention, meant=meant)
    return Triangle(description=words, convention=convention, entry=count)
