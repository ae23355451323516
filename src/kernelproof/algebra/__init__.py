"""Exact algebraic functions, their series, recurrences and asymptotics."""
