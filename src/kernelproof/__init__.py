"""Rederive the equations of a lattice-path paper, and check them against its LaTeX."""
