"""Work out each thing about a function once, however often a paper writes that function anew."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.field import Field

_P = ParamSpec("_P")
_T = TypeVar("_T")

# A larger function seldom comes twice, and its results go when it does.
_SHARED_TERMS = 150
_SHARED_TEXT = 5000
_RESULTS = 256


class _Memo:
    __slots__ = ("results",)

    def __init__(self) -> None:
        self.results: dict[object, Any] = {}


@lru_cache(maxsize=2048)
def _shared(_field: Field, _normal_form: str) -> _Memo:
    return _Memo()


def forget() -> None:
    """Drop all shared results, so that one paper leaves no long series to the next."""
    _shared.cache_clear()


def _memo(value: Algebraic) -> _Memo:
    """Return the memo that all small functions with this normal form and field share."""
    if value.memo is None:
        text = repr(value) if value.size <= _SHARED_TERMS else ""
        value.memo = _shared(value.field, text) if 0 < len(text) <= _SHARED_TEXT else _Memo()
    return value.memo  # type: ignore[no-any-return]


def _key(argument: object) -> object:
    if isinstance(argument, Algebraic):
        return _memo(argument)
    if isinstance(argument, dict):
        return tuple([(name, _key(part)) for name, part in argument.items()])
    return argument


def cached(
    function: Callable[Concatenate[Algebraic, _P], _T],
) -> Callable[Concatenate[Algebraic, _P], _T]:
    """Keep a result with the function that it is about. No caller may change that result.

    >>> from kernelproof.algebra.fields.algebraic import variable
    >>> square, z = cached(lambda value: value * value), variable("z")
    >>> square(1 + z) is square(z + 1), square(1 + z) == square(1 - z)
    (True, False)
    """

    @wraps(function)
    def recall(value: Algebraic, /, *arguments: _P.args, **named: _P.kwargs) -> _T:
        results, key = _memo(value).results, (function, *map(_key, arguments), _key(named))
        if key not in results:
            found = function(value, *arguments, **named)
            if len(results) >= _RESULTS:
                results.clear()
            results[key] = found
        return results[key]  # type: ignore[no-any-return]

    return recall
