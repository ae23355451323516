"""Algebraic functions in normal form, and linear algebra and polynomials over them."""
