"""Compilation of per-sample loops, put off until their first call."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


def jit(*, reorder: bool = False) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Compile a function with numba when it is first called, and keep the machine code on disk.

    `reorder` lets sums be taken in any order, which vector instructions need. A compiled function
    cannot call another one, does not check its indices, and divides by zero as numpy does.
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        compiled: Callable[_P, _R] | None = None

        @wraps(function)
        def call(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            nonlocal compiled
            if compiled is None:
                compiled = _compile(function, reorder)
            return compiled(*args, **kwargs)

        return call

    return decorate


def _compile(function: Callable[_P, _R], reorder: bool) -> Callable[_P, _R]:
    import numba

    settings: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"contract", "reassoc"} if reorder else {"contract"},
    }
    try:
        # Where the installation is read-only, numba turns to the user's cache folder.
        return numba.njit(cache=True, **settings)(function)
    except RuntimeError:
        # No folder at all can be written, so each process compiles for itself.
        return numba.njit(**settings)(function)
