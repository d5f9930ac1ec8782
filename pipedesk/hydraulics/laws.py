"""How each kind of link loses head. A law serves all the links of its kind at once, in SI.

The loss is the head at `from` less the head at `to`. Every law is defined for any flow, even one that
its link cannot carry, because the solver may pass through such flows on its way.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pipedesk.hydraulics.friction import friction_factor
from pipedesk.model.arrays import Floats
from pipedesk.model.settings import FrictionLaw

# Below this speed (m/s) a power law is taken as a straight line. The loss there is micrometres, and
# without it the slope would vanish at zero flow, where Newton's method would only creep.
CREEP_VELOCITY = 1e-4
# A constant-power pump that would need more head than this (m) has nowhere to send its flow.
STALL_HEAD = 1e4


class Law(Protocol):
    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        """The loss, and its slope with respect to the flow."""


@dataclass(frozen=True)
class PowerLaw:
    """h = r·Q^n + m·Q²: Hazen-Williams and Manning pipes, and open valves."""

    resistance: Floats
    exponent: float
    minor: Floats
    area: Floats

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        creep = CREEP_VELOCITY * self.area
        size = np.maximum(np.abs(flow), creep)
        friction, minor = self.resistance * size ** (self.exponent - 1), self.minor * size
        slope = np.where(size > creep, self.exponent * friction + 2 * minor, friction + minor)
        return (friction + minor) * flow, slope


@dataclass(frozen=True)
class DarcyWeisbach:
    """h = (f·r + m)·Q², with r = L/(2g·D·A²)."""

    friction: FrictionLaw
    resistance: Floats
    minor: Floats
    relative_roughness: Floats
    reynolds_per_flow: Floats

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        # f·Q is the same at every laminar flow, so Re = 1 stands in for anything less, zero included.
        size = np.maximum(np.abs(flow), 1 / self.reynolds_per_flow)
        f, elasticity = friction_factor(self.friction, size * self.reynolds_per_flow, self.relative_roughness)
        friction, minor = f * self.resistance * size, self.minor * np.abs(flow)
        # The bridge down to a very low fully rough f can fall so fast that the loss falls too.
        return (friction + minor) * flow, np.maximum(2 + elasticity, 0.25) * friction + 2 * minor


@dataclass(frozen=True)
class QuadraticGain:
    """A gain of a·Q² + b·Q + c. With a = b = 0 it is a fixed-head pump, or for c < 0 a turbine."""

    a: Floats
    b: Floats
    c: Floats

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        # Backwards the gain only ever rises, so that no false solution lies there.
        a = np.where(flow < 0, np.abs(self.a), self.a)
        b = np.where(flow < 0, -np.abs(self.b), self.b)
        return -((a * flow + b) * flow + self.c), -(2 * a * flow + b)


@dataclass(frozen=True)
class ConstantPower:
    """A gain of P/(ρg·Q), continued along its tangent past STALL_HEAD."""

    head_times_flow: Floats

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        on_curve = np.maximum(flow, self.head_times_flow / STALL_HEAD)
        slope = self.head_times_flow / on_curve**2
        return slope * (flow - 2 * on_curve), slope
