"""Exact values and derivation steps, written as a combinatorialist would write them."""
