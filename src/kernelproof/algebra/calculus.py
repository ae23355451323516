"""Substitution and differentiation of algebraic functions."""

from __future__ import annotations

from functools import cache

from kernelproof.algebra.algebraic import (
    ZERO,
    Algebraic,
    evaluate,
    generator,
    horner,
    radicand,
    sqrt,
    variable,
)
from kernelproof.algebra.field import Field, Poly, Root
from kernelproof.algebra.series import expand
from kernelproof.errors import UnsupportedError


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
        if any(root.depends_on(name) for name in images):
            inside = evaluate(radicand(root).num, root.below, everything)
            everything = {root.name: sqrt(inside), **everything}
    if denominator := evaluate(value.den, value.field, images):
        return (evaluate(value.num, value.field, everything) / denominator).shrunk()
    if len(images) > 1:
        raise UnsupportedError("a limit in several variables at once")
    ((name, image),) = images.items()
    nearby = expand(substitute(value, {name: image + variable("_near")}), "_near")
    if any(nearby.terms(nearby.start, 0)):
        raise ZeroDivisionError("division by zero")
    return nearby[0].shrunk()


def deflate(value: Algebraic, name: str, power: int, new: str) -> Algebraic | None:
    """Write a function of name^power as a function of `new`, if it is one."""
    value = value.shrunk()
    if name not in value.field.variables:
        return value

    def shrink(poly: Poly, field: Field) -> Algebraic | None:
        parts = Algebraic(field, poly)
        if name in field.variables:
            if any(exponents[field.position[name]] % power for exponents in poly.monoms()):
                return None
            steps = [power if n == name else 1 for n in field.position]
            parts = Algebraic(field, poly.deflate(steps))
        return evaluate(parts.num, field, images)

    images = {name: variable(new)}
    for root in value.field.roots:
        if root.depends_on(name):
            if root.branch is not None or not (inside := shrink(-root.lower[0], root.below)):
                return None
            images = {root.name: sqrt(inside), **images}
    num, den = shrink(value.num, value.field), shrink(value.den, value.field)
    return None if num is None or den is None else (num / den).shrunk()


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
    return -moved / horner([*slope, ZERO + root.degree], theta)
