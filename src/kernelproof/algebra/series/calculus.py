"""Substitution and differentiation of algebraic functions."""

from functools import cache

from kernelproof.algebra.fields.algebraic import (
    ZERO,
    Algebraic,
    SeriesRoot,
    evaluate,
    generator,
    horner,
    number,
    radicand,
    sqrt,
    variable,
)
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import Field, Poly, Root, field_of
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError


@cached
def substitute(value: Algebraic, images: dict[str, Algebraic]) -> Algebraic:
    """Put the images in place of their variables, all at once.

    A removable singularity is removed. A pole raises ZeroDivisionError.

    >>> z = variable("z")
    >>> substitute((1 - sqrt(1 - 4 * z)) / (2 * z), {"z": ZERO})
    1
    """
    value = value.shrunk()
    images = {name: image for name, image in images.items() if name in value.field.variables}
    if not images:
        return value
    everything = dict(images)
    for root in value.field.roots:
        if root.branch is not None and any(map(root.depends_on, images)):
            if images == {root.main: ZERO}:
                return _at_origin(value, root.main)
            everything = {root.name: generator(_renamed(root, images)), **everything}
        elif any(map(root.depends_on, images)):
            inside = evaluate(radicand(root).num, root.below, everything)
            everything = {root.name: sqrt(inside), **everything}
    if denominator := evaluate(value.den, value.field, images):
        return (evaluate(value.num, value.field, everything) / denominator).shrunk()
    if len(images) > 1:
        raise UnsupportedError("a limit in several variables at once")
    ((name, image),) = images.items()
    return _at_origin(substitute(value, {name: image + variable("_near")}), "_near")


def _at_origin(value: Algebraic, name: str) -> Algebraic:
    series = expand(value, name)
    if any(series.terms(series.start, 0)):
        raise ZeroDivisionError("division by zero")
    return series[0].shrunk()


# For each renamed root, the root that it came from and what became of that one's variables.
_origins: dict[Root, tuple[Root, tuple[str, ...]]] = {}


def _renamed(root: Root, images: dict[str, Algebraic]) -> Root:
    """Change the letters of a root. Nothing else is sure to keep its polynomial irreducible."""
    origin, letters = _origins.get(root, (root, root.below.variables))
    moved = [images.get(letter, variable(letter)) for letter in letters]
    new = tuple(image.variables[0] for image in moved if image.variables)
    if len(set(new)) < len(letters) or moved != [variable(letter) for letter in new]:
        raise UnsupportedError(f"a function of degree {root.degree} takes only letters, or 0")
    return origin if new == origin.below.variables else _root_in(origin, new)


@cache
def _root_in(origin: Root, letters: tuple[str, ...]) -> Root:
    field, branch = field_of(letters), origin.branch
    assert isinstance(origin, SeriesRoot) and branch is not None
    names = dict(zip(origin.below.variables, letters, strict=True))

    def move(poly: Poly) -> Poly:
        return origin.below.project(poly).compose(*map(field.gen, letters), ctx=field.ring)

    lower, main = [move(c) for c in origin.lower], names[origin.main]
    root = origin.over(
        field, lower, branch=lambda n: move(branch(n)), main=main, express=origin.express
    )
    _origins[root] = origin, letters
    return root


@cached
def deflate(value: Algebraic, name: str, power: int, new: str) -> Algebraic | None:
    """Write a function of name^power as a function of `new`, if it is one."""
    value = value.shrunk()
    if name not in value.field.variables:
        return value

    def shrink(poly: Poly, field: Field) -> Algebraic | None:
        if name in field.variables:
            if any(exponents[field.position[name]] % power for exponents in poly.monoms()):
                return None
            poly = poly.deflate([power if n == name else 1 for n in field.position])
        return evaluate(poly, field, images)

    images = {name: variable(new)}
    for root in value.field.roots:
        if root.depends_on(name):
            if root.branch is not None or not (inside := shrink(-root.lower[0], root.below)):
                return None
            images = {root.name: sqrt(inside), **images}
    num, den = shrink(value.num, value.field), shrink(value.den, value.field)
    return None if num is None or den is None else (num / den).shrunk()


@cached
def derivative(value: Algebraic, name: str) -> Algebraic:
    if name not in value.field.variables:
        return ZERO
    field, den = value.field, value.denominator
    top = _derive(value.num, field, name)
    return (top - value * Algebraic(field, value.den.derivative(name))) / den


def _derive(poly: Poly, field: Field, name: str) -> Algebraic:
    if name not in field.variables:
        return ZERO
    found = Algebraic(field, poly.derivative(name))
    for root in field.roots:
        if root.depends_on(name) and (partial := Algebraic(field, poly.derivative(root.name))):
            found += partial * _derive_root(root, name)
    return found


@cache
def _derive_root(root: Root, name: str) -> Algebraic:
    theta = generator(root)
    slope = [Algebraic(root.below, c * k) for k, c in enumerate(root.lower)][1:]
    moved = horner((_derive(c, root.below, name) for c in root.lower), theta)
    return -moved / horner([*slope, number(root.degree)], theta)
