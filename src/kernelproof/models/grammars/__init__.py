"""Classes by the symbolic method (Flajolet and Sedgewick, "Analytic combinatorics", I and II)."""
