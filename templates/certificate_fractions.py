# Continued fractions whose last levels repeat.


def periodic_fraction(value, whole, levels, period, t=None):
    """The value is whole + top/(bottom + top/(bottom + ...)), where the last levels repeat.

    They are printed twice at least, though the last bottom may be None for dots. The fraction is
    a series in t, or else a number.
    """
    levels = [(value_of(top), None if b is None else value_of(b)) for top, b in levels]
    require(0 < 2 * period <= len(levels), "it does not repeat")
    for (top, bottom), earlier in zip(levels[-period:], levels[-2 * period :], strict=False):
        require(
            top == earlier[0] and (bottom is None or bottom == earlier[1]), "it does not repeat"
        )
    # The levels of one period take a tail x to (a·x + b)/(c·x + d), which is x again.
    a, b, c, d = ONE, ZERO, ZERO, ONE
    for top, bottom in levels[-2 * period : -period]:
        if t is None:
            require(top.fraction > 0 and bottom.fraction > 0, "it may not converge")
        else:
            orders = valuation(bottom, name_of(t)), valuation(top, name_of(t))
            require(orders[0] == 0 < orders[1], "it may not converge")
        a, b, c, d = b, a * top + b * bottom, d, c * top + d * bottom
    tails = [(a - d + sign * square_root((a - d) ** 2 + 4 * b * c)) / (2 * c) for sign in (1, -1)]
    (tail,) = tails[:1] if t is None else (x for x in tails if valuation(x, name_of(t)) > 0)
    for top, bottom in reversed(levels[:-period]):
        tail = top / (bottom + tail)
    require(value_of(value) == value_of(whole) + tail, "the sides differ")
