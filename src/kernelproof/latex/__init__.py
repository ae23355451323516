"""From bytes to a document, and from a formula to a syntax tree with source spans."""
