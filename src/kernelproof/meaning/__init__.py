"""Give each name its definition, and lower syntax to typed expressions."""
