"""Differential equations and linear recurrences, and the terms that they give."""
