"""The variables of a path model's generating function F(z, u)."""

LENGTH = "z"
"""The variable whose exponent is the number of steps of a path."""

HEIGHT = "h"
"""The symbol for a ceiling at any height."""

LEVEL = "u"
"""The variable whose exponent is the level at which a path ends."""
