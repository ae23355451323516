"""The ways in which a job can fail."""

import os


class Reason(str):
    """A sentence that knows its `pattern`, so that like obstacles are counted together."""

    pattern: str


class Symptom(Reason):
    """An obstacle whose cause is a name with no meaning, if the formula has one."""


def because(pattern: str, *values: object) -> Reason:
    reason = Reason(pattern.format(*values))
    reason.pattern = pattern
    return reason


def symptom(pattern: str, *values: object) -> Symptom:
    reason = Symptom(pattern.format(*values))
    reason.pattern = pattern
    return reason


class KernelproofError(Exception):
    """The job could not be done. The message says why."""


class InputError(KernelproofError, ValueError):
    """A file, spec or model that cannot be used as given."""


class UnsupportedError(KernelproofError):
    """Sound input that lies outside what we can compute."""


class LimitError(UnsupportedError):
    """Input past one of the stated limits."""


class UndefinedError(ZeroDivisionError):
    """A part has no value, as a quotient by zero has none. The message says why."""


class BeforeStartError(UndefinedError):
    def __init__(self, what: str = "a sequence") -> None:
        super().__init__(f"{what} is used before its start")


def why_undefined(error: ZeroDivisionError) -> str:
    return str(error) if isinstance(error, UndefinedError) else "a side divides by zero"


class InternalError(KernelproofError):
    """Two of our own routes disagree, so no result can be trusted."""


def is_debugging() -> bool:
    return bool(os.environ.get("KERNELPROOF_DEBUG"))


def failure(error: Exception) -> str:
    """What to tell the user in place of a traceback."""
    if isinstance(error, KernelproofError):
        return str(error)
    if is_debugging():
        raise error
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename or 'the output'}: {error.strerror}"
    return f"this is a bug in kernelproof: {error!r}; KERNELPROOF_DEBUG=1 shows where"
