"""Let a paper be its own model: find what defines its names, and check the rest against that."""
