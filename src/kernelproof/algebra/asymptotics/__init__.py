"""How coefficients and factorials grow."""
