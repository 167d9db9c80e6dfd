"""The one place that decides how recursions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def kernel(function: FunctionT) -> FunctionT:
    """Compile on first use and keep the result on disk. Division by zero follows numpy."""
    return cast(FunctionT, numba.njit(cache=True, error_model="numpy")(function))


def vector_kernel(function: FunctionT) -> FunctionT:
    """A kernel whose sums may be reordered and fused, so that they run in vector registers."""
    compiler = numba.njit(cache=True, error_model="numpy", fastmath={"reassoc", "contract"})
    return cast(FunctionT, compiler(function))
