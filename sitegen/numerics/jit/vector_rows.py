"""Rows of 16 numbers as single values in compiled code, which keeps them in vector registers.

A state has about 14 elements, and a loop so short is not vectorized. So arrays are padded with
zeros along their last axis, and kernels work a row at a time. Rows add, subtract and multiply,
with each other or with a float, and can be indexed. LLVM maps them to whatever registers the
processor has. The operations exist only in compiled code.
"""

import ctypes
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import instruction, kernel

WIDTH = 16
_CACHE_LINE = 64

Row = Array
Index = tuple[Any, ...]

# An index names a whole last axis, or the element at which the row starts. None is checked.
load: Callable[[Array, Index], Row] = instruction("load")
store: Callable[[Array, Index, Row | float], None] = instruction("store")
unit: Callable[[int], Row] = instruction("unit")
at_least: Callable[[Row, float], Row] = instruction("at_least")
# The row without its first number, and with this one as its last.
shifted: Callable[[Row, float], Row] = instruction("shifted")
total: Callable[[Row], float] = instruction("total")
product: Callable[[Row], float] = instruction("product")


def zero_rows(*shape: int) -> Array:
    rows = empty_rows(*shape)
    rows.fill(0.0)
    return rows


def empty_rows(*shape: int) -> Array:
    """An array of [*shape, WIDTH] in which no row straddles more cache lines than it must."""
    size = math.prod(shape) * WIDTH
    block = np.empty(size + _CACHE_LINE // 8)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(block.data)) % _CACHE_LINE // 8
    return block[skip : skip + size].reshape(*shape, WIDTH)


@kernel
def zero_table(count: int, width: int) -> Array:
    """At least `width` columns of zeros, in whole rows."""
    return np.zeros((count, (width + WIDTH - 1) // WIDTH * WIDTH))


def padded(columns: Array) -> Array:
    table = zero_table(*columns.shape)
    table[:, : columns.shape[1]] = columns
    return table
