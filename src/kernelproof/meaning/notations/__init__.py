"""The rules that lower each notation to a typed expression. `lowering.NOTATIONS` lists them."""
