"""Derivations to LaTeX and PDF: the regenerated paper, and its difference from the source."""
