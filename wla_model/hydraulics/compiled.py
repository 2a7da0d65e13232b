"""Compiles kernels. Modules that import this one are themselves imported when first needed."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def _fingerprint(function: FunctionType) -> str:
    """A digest of a function's code, and of the functions and constants that it uses."""
    code = function.__code__
    parts = [code.co_code, code.co_names, [item for item in code.co_consts if not isinstance(item, CodeType)]]
    for used in map(function.__globals__.get, code.co_names):
        if isinstance(plain := getattr(used, "py_func", used), FunctionType):
            parts.append(_fingerprint(plain))
        elif isinstance(used, int | float):
            parts.append(repr(used))
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def kernel(function: F) -> F:
    """Compile a function at its first call. It releases the GIL, and is cached beside its module or for the user."""
    # numba's cache sees only the function's own file change. By its name, it sees all that it calls change too.
    function.__qualname__ += "_" + _fingerprint(cast(FunctionType, function))
    if getattr(sys, "frozen", False):
        # A bundle's code has relative paths, by which each working folder would get a cache of its own. And a
        # cache holds for one executable, so that the window and the command line would overwrite each other's.
        function.__code__ = function.__code__.replace(co_filename=function.__globals__["__file__"])
        function.__qualname__ += "_" + Path(sys.executable).stem
    try:
        return cast(F, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
    except RuntimeError:
        return cast(F, numba.njit(nogil=True, error_model="numpy")(function))


def share(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions, which numpy code calls with arrays."""
    for function in functions:
        register_jitable(error_model="numpy")(function)
