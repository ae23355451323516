"""The meanings that a spec can give a name, each derived from a path model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, generator, variable
from kernelproof.algebra.fields.univariate import degree, roots_of
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.conic import parametrise
from kernelproof.algebra.series.laurent import valuation
from kernelproof.errors import UnsupportedError
from kernelproof.expr.definitions import Definition, Fixed, Length, Levels, Parameter, Solved
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH, LEVEL

if TYPE_CHECKING:
    from kernelproof.models.grammars.grammar import Grammar

_KEYS = {
    "level": ("last", "level", "mirror", "unmarked"),
    "levels": ("last", "side", "unmarked"),
    "root": ("size", "side"),
    "radical": (),
    "length": ("power",),
    "parameter": (),
    "marks": ("marker", "last", "level"),
    "class": ("rule", "unmarked"),
}


def from_spec(
    table: Table,
    models: Mapping[str, Solved],
    model: str | None,
    indices: int,
    letters: Sequence[str],
    grammars: Mapping[str | None, Grammar] | None = None,
) -> Definition:
    """Read one entry of `names`. The name has `indices` free indices, and these arguments.

    `grammars` has those of the spec by their names, and that of the name's part under None.
    """
    kind = table.choice("is", _KEYS)
    table.allow("is", "model", *_KEYS[kind])
    if indices != (kind == "level" and "level" not in table.data):
        wanted = "one index, as in f_j, or else a `level`" if not indices else "no free index"
        raise table.error("is", f"a name that is {kind!r} needs {wanted}")
    if kind == "length":
        if (power := table.require("power", int)) < 1 or power > 1000:
            raise table.error("power", "must lie between 1 and 1000")
        return length_power(LENGTH, power)
    if kind == "class":
        from kernelproof.meaning.further_model_names import of_class

        if (grammar := (grammars or {}).get(table.get("model", str))) is None:
            raise table.error("is", "needs a model that has a grammar")
        calls = _calls(table, (LENGTH, *grammar.markers), letters)
        return replace(of_class(table, grammar), calls=calls, length_variable=LENGTH)
    if model is None and "model" not in table.data:
        kinds = " of paths" if grammars and None in grammars else ""
        raise table.error("is", f"needs a model{kinds}, and its part names none")
    solved = models[table.choice("model", models, model)]
    last = table.get("last", str)
    if last is not None and (not last or not set(last) <= set(solved.steps)):
        raise table.error("last", f"{last!r} is not made of the model's steps")
    variables: tuple[str, ...] = (LENGTH, LEVEL) if kind == "levels" else (LENGTH,)
    calls = _calls(table, (*variables, *solved.markers), letters)
    meaning = _meaning(table, kind, solved, last)
    return replace(meaning, calls=calls, length_variable=LENGTH, level_variable=LEVEL)


def _calls(
    table: Table, variables: tuple[str, ...], letters: Sequence[str]
) -> dict[int, tuple[str, ...]]:
    calls = {k: variables[:k] for k in range(1, len(variables) + 1)} if letters else {}
    if LEVEL in variables:
        calls |= {k: variables[:k] for k in range(2, len(variables) + 1)} | {1: (LEVEL,)}
    if unknown := [letter for letter in letters if letter not in variables]:
        raise table.error(None, f"{unknown[0]} is none of its variables, {', '.join(variables)}")
    return calls | ({len(letters): tuple(letters)} if letters else {})


def _meaning(table: Table, kind: str, solved: Solved, last: str | None) -> Definition:
    if not isinstance(solved, SolvedModel) or not (solved.model.area or solved.model.is_strip_in_h):
        return _BUILDERS[kind](table, solved, last)
    from kernelproof.meaning.further_model_names import in_strip, with_area

    if solved.model.is_strip_in_h:
        return in_strip(table, _BUILDERS[kind](table, solved, last), solved)
    is_other_marker = (
        kind == "marks" and table.choice("marker", solved.markers) != solved.model.area
    )
    if is_other_marker or table.get("unmarked", bool):
        return _BUILDERS[kind](table, solved.without_area, last)
    return with_area(_BUILDERS[kind](table, solved, last), solved)


def length_power(base: str, power: int, given: tuple[int, ...] = ()) -> Length:
    return Length(
        description=f"{base}^{power}",
        given=given,
        compute=lambda: variable(base) ** power,
        kind="length",
        power=power,
        base=base,
        length_variable=base,
    )


def _paths(last: str | None) -> str:
    return "the paths" + (f" with last step {' or '.join(last)}" if last else "")


def _end(table: Table) -> int | None:
    return None if table.data.get("level") == "any" else table.get("level", int) or 0


def _finish(table: Table, solved: Solved) -> Callable[[Algebraic], Algebraic]:
    ones = dict.fromkeys(solved.markers if table.get("unmarked", bool) else (), ONE)
    return lambda value: substitute(value, ones)


def _level(table: Table, solved: Solved, last: str | None) -> Definition:
    finish = _finish(table, solved)
    if "level" in table.data:
        end = _end(table)
        where = "anywhere" if end is None else f"at level {end}"
        return Fixed(
            description=f"{_paths(last)} that end {where}",
            compute=lambda: finish(solved.function(end, last)),
            kind="level",
            solved=solved,
            last=last,
            level=end,
        )
    direction = -1 if table.get("mirror", bool) else 1
    where = "minus its index" if direction < 0 else "its index"
    description = f"{_paths(last)} that end at the level of {where}"
    return Levels(
        description=description,
        one=lambda level: finish(solved.function(level, last)),
        half=cache(lambda side: finish(level_sum(solved, last, side))),
        solved=solved,
        last=last,
        direction=direction,
    )


def _side(table: Table) -> int:
    return {"all": 0, "above": 1, "below": -1}[
        table.choice("side", ("all", "above", "below"), "all")
    ]


def level_sum(solved: Solved, last: str | None, direction: int) -> Algebraic:
    """The sum of f(i)·u^i over all levels, or over those from 0 on in one direction."""
    for level in (0, direction or 1):
        solved.function(level, last)
    derivation, layers = solved.derivation, solved.layers(last)
    if direction:
        return derivation.half(layers, direction)
    up, down = derivation.sides(layers)
    return up + down


def _levels(table: Table, solved: Solved, last: str | None) -> Definition:
    direction, finish = _side(table), _finish(table, solved)
    marks = (
        "their last level",
        "a last level of 0 or more",
        "the depth of a last level of 0 or less",
    )
    return Fixed(
        description=f"{_paths(last)}, with u marking {marks[direction]}",
        compute=lambda: finish(level_sum(solved, last, direction)),
        kind="levels",
        solved=solved,
        last=last,
        direction=direction,
    )


def kernel_root(solved: Solved, small: bool, direction: int) -> Algebraic:
    """The one small or large root. Seen from below, the kernel has the inverse roots."""
    derivation = solved.derivation
    if derivation.is_strip or degree(derivation.equations.moving_kernel, LEVEL) > 2:
        raise UnsupportedError("the model's kernel is not quadratic, so its roots have no names")
    roots = roots_of(derivation.equations.moving_kernel, LEVEL)
    if (direction < 0) != derivation.is_mirrored:
        roots = [1 / root for root in roots]
    chosen = [root for root in roots if (valuation(root, LENGTH) > 0) == small]
    if len(chosen) != 1:
        raise UnsupportedError(
            f"the kernel has {len(chosen)} {'small' if small else 'large'} roots"
        )
    return chosen[0].shrunk()


def _root(table: Table, solved: Solved, _: str | None) -> Definition:
    size, direction = table.choice("size", ("small", "large")), _side(table)
    return Fixed(
        description=f"the {size} root of the kernel" + " of the levels below 0" * (direction < 0),
        compute=lambda: kernel_root(solved, size == "small", direction),
        kind="root",
        solved=solved,
        direction=direction,
        small=size == "small",
    )


def radical_of(solved: Solved) -> Algebraic:
    roots = () if solved.derivation.is_strip else solved.derivation.bad_factor.roots
    if len(roots) != 1 or roots[0].degree != 2:
        raise UnsupportedError("the model's solution does not have one square root")
    return generator(roots[0])


def _radical(_: Table, solved: Solved, __: str | None) -> Definition:
    description = "the square root of the kernel's discriminant"
    return Fixed(description=description, compute=lambda: radical_of(solved), kind="radical")


def _parameter(_: Table, solved: Solved, __: str | None) -> Definition:
    conic = cache(lambda: parametrise(radical_of(solved)))
    description = "the parameter that makes the square root rational"
    return Parameter(description=description, compute=lambda: conic().parameter, conic=conic)


def _marks(table: Table, solved: Solved, last: str | None) -> Definition:
    marker, end = table.choice("marker", solved.markers), _end(table)
    ones = dict.fromkeys(solved.markers, ONE)
    return Fixed(
        description=f"the total of the marks {marker} on {_paths(last)}",
        compute=lambda: substitute(derivative(solved.function(end, last), marker), ones),
        kind="marks",
        solved=solved,
        last=last,
        level=end,
        marker=marker,
    )


_BUILDERS = {
    "level": _level,
    "levels": _levels,
    "root": _root,
    "radical": _radical,
    "parameter": _parameter,
    "marks": _marks,
}
