"""Writes results that are read together, as in a column, with the same decimals."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pipedesk.model.units import NO_VALUE, Quantity, ShownUnits, significant

_MOST_DECIMALS = 7
_TOO_LARGE = 1e12  # to write out in full
_NOISE = 1e-7  # of the largest value


def even_writer(values: ArrayLike, quantity: Quantity, system: ShownUnits) -> Callable[[float], str]:
    """For any of `values`, which are in SI. A flow too small for the decimals gets digits of its own."""
    size, decimals = quantity.size(system), quantity.decimals_in(system)
    if decimals is not None:
        return lambda value: fixed(value / size, decimals)
    sizes = np.abs(np.asarray(values, np.float64))
    sizes = sizes[np.isfinite(sizes)]
    least = max(_NOISE * float(sizes.max(initial=0.0)), quantity.noise)
    even = _decimals_to_suit(sizes[sizes >= least] / size)

    def write(value: float) -> str:
        shown = value / size
        if least <= abs(value) and abs(shown) <= 10.0**-even / 2:
            return significant(shown, 1)
        return fixed(shown, even)

    return write


def decimals_for(size: float, digits: int) -> int:
    """Those that show so many significant digits of `size`."""
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), _MOST_DECIMALS) if size else 0


def fixed(value: float, decimals: int, missing: str = NO_VALUE) -> str:
    if not math.isfinite(value):
        return missing
    return f"{value:z.{decimals}f}" if abs(value) < _TOO_LARGE else f"{value:.4g}"


def _decimals_to_suit(sizes: np.ndarray) -> int:
    """Four digits of the largest, or up to six if that gives the small ones two."""
    if not sizes.size:
        return 2
    largest = float(f"{sizes.max():.7g}")
    small = float(f"{np.partition(sizes, sizes.size // 10)[sizes.size // 10]:.7g}")
    for_the_small = min(decimals_for(small, 2), decimals_for(largest, 6))
    return max(decimals_for(largest, 4), for_the_small, 2 if largest < 1000 else 1)
