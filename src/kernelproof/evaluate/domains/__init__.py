"""The kinds of value that an expression can be given. Each is a `Domain` of the fold."""
