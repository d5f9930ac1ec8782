"""How far an iteration is from the answer, and how near it must come."""

from typing import NamedTuple

from pipedesk.model import units

HEAD_TOLERANCE = 1e-6  # m
FLOW_TOLERANCE = 1e-6  # of a link's own flow
BALANCE_TOLERANCE = 1e-9  # of the flow through a node


RESIDUAL_NAMES = (("Head error", units.HEAD), ("Flow imbalance", units.FLOW))  # in the order of `Residuals`


class Residuals(NamedTuple):
    """The worst of each after one iteration, in m and m³/s."""

    head_error: float
    imbalance: float
