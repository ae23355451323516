"""The value of an expression: one fold, over interchangeable domains."""
