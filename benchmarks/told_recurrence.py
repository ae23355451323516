"""Print skew Dyck numbers from the recurrence that the OEIS gives for A002212."""

import sys

from flint import fmpz

before, now = fmpz(1), fmpz(1)
print(before)
for n in range(2, int(sys.argv[1]) + 1):
    print(now)
    before, now = now, (3 * (2 * n - 1) * now - 5 * (n - 2) * before) // (n + 1)
