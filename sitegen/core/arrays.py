"""The array types that the package passes around."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def frozen(values: ArrayLike) -> Array:
    """A read-only copy, so that a frozen record cannot change through its arrays."""
    array = np.array(values, dtype=np.float64)
    array.setflags(write=False)
    return array
