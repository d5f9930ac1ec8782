"""What the drawing shows besides the network: the background plan, the legend's ranges, and moved labels."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import Literal

import msgspec

from pipedesk.model.record import Sparse

MOST_LIMITS = 15
_FURTHEST = 1e10  # m
_FURTHEST_LABEL = 1e5  # pixels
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

    def faults(self) -> Iterator[str]:
        if not (self.width >= 1e-6 and self.height >= 1e-6):
            yield "the plan must have a width and a height"
        if not all(abs(edge) <= _FURTHEST for edge in self.box):
            yield "the plan reaches too far from the origin"
        if not 0 <= self.opacity <= 1:
            yield "the plan’s opacity must be from 0 to 1"


class Display(Sparse, frozen=True, kw_only=True):
    """The ranges and intervals are in SI, by the key of the result variable that they are for."""

    ranges: dict[str, tuple[float, ...]] = msgspec.field(default_factory=dict)
    contour_intervals: dict[str, float] = msgspec.field(default_factory=dict)
    plan: Plan | None = None
    isometric: bool = False  # the view, which has neither the plan nor contours
    # Of the labels that have been dragged, by id: from the element to the label, in pixels right and down.
    node_labels: dict[str, tuple[float, float]] = msgspec.field(default_factory=dict)
    link_labels: dict[str, tuple[float, float]] = msgspec.field(default_factory=dict)

    @property
    def shown_plan(self) -> Plan | None:
        return None if self.plan is None or self.plan.hidden or self.isometric else self.plan

    def renamed(self, nodes: Mapping[str, str], links: Mapping[str, str]) -> "Display":
        return msgspec.structs.replace(
            self,
            node_labels={nodes.get(key, key): offset for key, offset in self.node_labels.items()},
            link_labels={links.get(key, key): offset for key, offset in self.link_labels.items()},
        )

    def without(self, nodes: Collection[str], links: Collection[str]) -> "Display":
        """With the labels of these elements put back."""
        return msgspec.structs.replace(
            self,
            node_labels={key: offset for key, offset in self.node_labels.items() if key not in nodes},
            link_labels={key: offset for key, offset in self.link_labels.items() if key not in links},
        )

    def faults(self) -> Iterator[str]:
        yield from self.plan.faults() if self.plan else ()
        for key, offset in (*self.node_labels.items(), *self.link_labels.items()):
            if not all(abs(part) <= _FURTHEST_LABEL for part in offset):
                yield f"the label of {key} is too far from it"
        for key, limits in self.ranges.items():
            if not 0 < len(limits) <= MOST_LIMITS:
                yield f"the legend for {key} needs from 1 to {MOST_LIMITS} limits"
            if not all(low < high for low, high in pairwise((-_LARGEST, *limits, _LARGEST))):
                yield f"the legend’s limits for {key} must be of an ordinary size, each above the last"
        for key, interval in self.contour_intervals.items():
            if not 1e-6 <= interval < _LARGEST:
                yield f"the contour interval for {key} must be greater than zero, and of an ordinary size"
