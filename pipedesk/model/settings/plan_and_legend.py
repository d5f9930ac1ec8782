"""What the drawing shows besides the network: the background plan, and the legend's own ranges."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

import msgspec

from pipedesk.model.record import Sparse

MOST_LIMITS = 15
_FURTHEST = 1e10  # m
_LARGEST = 1e15


class Plan(Sparse, frozen=True, kw_only=True):
    """A picture under the network. It is held whole, so that it travels with the project."""

    name: str
    kind: Literal["image", "svg", "linework"]
    x: float  # of the bottom left corner
    y: float
    width: float
    height: float
    scaled: bool = False  # until it is, its size is a guess, and so is every length that is traced from it
    opacity: float = 0.6
    hidden: bool = False
    data: bytes

    @property
    def box(self) -> tuple[float, float, float, float]:
        return self.x, self.y, self.x + self.width, self.y + self.height


class Display(Sparse, frozen=True, kw_only=True):
    """The ranges and intervals are in SI, by the key of the result variable that they are for."""

    ranges: dict[str, tuple[float, ...]] = msgspec.field(default_factory=dict)
    contour_intervals: dict[str, float] = msgspec.field(default_factory=dict)
    plan: Plan | None = None

    @property
    def shown_plan(self) -> Plan | None:
        return None if self.plan is None or self.plan.hidden else self.plan

    def faults(self) -> Iterator[str]:
        if plan := self.plan:
            if not (plan.width >= 1e-6 and plan.height >= 1e-6):
                yield "the plan must have a width and a height"
            if not all(abs(edge) <= _FURTHEST for edge in plan.box):
                yield "the plan reaches too far from the origin"
            if not 0 <= plan.opacity <= 1:
                yield "the plan’s opacity must be from 0 to 1"
        for key, limits in self.ranges.items():
            if not 0 < len(limits) <= MOST_LIMITS:
                yield f"the legend for {key} needs from 1 to {MOST_LIMITS} limits"
            if not all(low < high for low, high in pairwise((-_LARGEST, *limits, _LARGEST))):
                yield f"the legend’s limits for {key} must be of an ordinary size, each above the last"
        for key, interval in self.contour_intervals.items():
            if not 1e-6 <= interval < _LARGEST:
                yield f"the contour interval for {key} must be greater than zero, and of an ordinary size"
