"""Sums over an index: geometric series, formal residues and creative telescoping."""
