"""Compiles kernels. Modules that import this one are themselves imported when first needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function at its first call. It releases the GIL, and is cached where a folder is writable."""
    try:
        return cast(F, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(F, numba.njit(nogil=True, error_model="numpy")(function))


def share(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions, which numpy code calls with arrays."""
    for function in functions:
        register_jitable(error_model="numpy")(function)
