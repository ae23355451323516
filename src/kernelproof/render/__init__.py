"""Verdicts and derivations to files: templates, layout and running TeX."""
