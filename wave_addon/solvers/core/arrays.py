"""Type names for the arrays that solvers pass round, and small helpers for arrays."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Precision is left open: NumPy 1.26 and 2.x promote differently, and their stubs disagree.
Floats: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[np.bool_]


def as_float32(values: Any) -> Floats:
    """`values` as an array in single precision."""
    return np.asarray(values, np.float32)


def expand_ranges(first: Ints | int, stop: Ints) -> tuple[Ints, Ints]:
    """List the integers of many ranges [first, stop) at once.

    Returns two arrays of one length: the index of the range that each integer is from, and the
    integer.
    """
    counts = np.maximum(stop - first, 0)
    source = np.repeat(np.arange(counts.size), counts)
    return source, np.arange(source.size) + (first - np.cumsum(counts) + counts)[source]


def fast_length(minimum: float) -> int:
    """An even length of at least `minimum` at which the FFT is quick.

    The lengths to choose from are at most 20% apart.
    """
    unit = 2 ** max(math.floor(math.log2(max(minimum, 1))) - 3, 1)
    return next(unit * count for count in (8, 9, 10, 12, 14, 15, 16) if unit * count >= minimum)


def wrap_angle(phase: Floats) -> Floats:
    """The same angle (rad) between −π and π, so that single precision stays accurate."""
    return phase - math.tau * np.rint(phase / math.tau)


def busy_columns(values: Floats, threshold: float, margin: int = 0) -> slice | None:
    """The columns of a map from the first to the last with a magnitude over `threshold`, if any.

    They are widened by `margin` each way, as far as the map goes.
    """
    used = np.flatnonzero((values.max(axis=0) > threshold) | (values.min(axis=0) < -threshold))
    if not len(used):
        return None
    return slice(max(int(used[0]) - margin, 0), min(int(used[-1]) + 1 + margin, values.shape[1]))
