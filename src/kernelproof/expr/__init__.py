"""Typed, immutable expressions. They say what a formula means, not how it is written."""
