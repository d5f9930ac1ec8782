"""How far an iteration is from the answer."""

from typing import NamedTuple


class Residuals(NamedTuple):
    """The worst of each after one iteration, in m and m³/s."""

    head_error: float
    imbalance: float
