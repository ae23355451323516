"""Give names their meaning, cut formulas into claims, prove, refute and repair."""
