"""Algebraic numbers, exact and as certified complex balls."""
