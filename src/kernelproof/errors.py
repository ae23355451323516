"""The ways in which a job can fail."""


class KernelproofError(Exception):
    """The job could not be done. The message says why."""


class InputError(KernelproofError, ValueError):
    """A file, spec or model that cannot be used as given."""


class UnsupportedError(KernelproofError):
    """Sound input that lies outside what we can compute."""


class LimitError(UnsupportedError):
    """Input past one of the stated limits."""


class InternalError(KernelproofError):
    """Two of our own routes disagree, so no result can be trusted."""
