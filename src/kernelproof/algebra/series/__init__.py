"""Series of algebraic functions, and all that needs them: substitution, roots, inversion."""
