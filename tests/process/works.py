"""Work for child processes. A spawned child must be able to import it."""

import os
import time

import flint

from kernelproof.errors import InputError, LimitError
from kernelproof.process import limits


def stay_in_flint():
    flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()


def three_claims(work):
    """What becomes of three claims, of which the second does this work."""
    limits.CLAIM_SECONDS = limits.GRACE_SECONDS = 0.2
    fates = []
    for claim in (os.getpid, work, os.getpid):
        try:
            with limits.limited():
                claim()
            fates.append("done")
        except LimitError as error:
            fates.append(str(error))
    return fates


def refuse():
    raise InputError("no such model")


def square_unless_two(n):
    return os._exit(9) if n == 2 else n * n


def meet(folder, n):
    """Wait for job 2, which comes only if the jobs run at once."""
    (folder / str(n)).touch()
    deadline = time.monotonic() + 20
    while not (folder / "2").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return n, (folder / "2").exists()
