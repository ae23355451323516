"""From a path model to level recursions, and on to a kernel-method derivation."""
