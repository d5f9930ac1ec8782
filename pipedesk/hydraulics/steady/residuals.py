"""How far an iteration is from the answer."""

from typing import NamedTuple

from pipedesk.model import units

RESIDUAL_NAMES = (("Head error", units.HEAD), ("Flow imbalance", units.FLOW))  # in the order of `Residuals`


class Residuals(NamedTuple):
    """The worst of each after one iteration, in m and m³/s."""

    head_error: float
    imbalance: float
