"""Paths by their area: q-difference equations, continued fractions, and the total area."""
