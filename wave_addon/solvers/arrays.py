"""Names for the kinds of array that the solvers pass round."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Precision is left open: NumPy 1.26 and 2.x promote differently, and their stubs disagree.
Floats: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[np.bool_]


def single(values: Any) -> Floats:
    """`values` as an array in single precision."""
    return np.asarray(values, np.float32)
