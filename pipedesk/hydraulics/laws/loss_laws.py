"""How each kind of link loses head. A law serves all the links of its kind at once, in SI.

The loss is the head at `from` less the head at `to`. Every law is defined for any flow, even one that
its link cannot carry, because the solver may pass through such flows on its way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pipedesk.hydraulics.laws.kept_powers import KeptPowers
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Ints, any_of, numbers_of, power
from pipedesk.model.elements import Point
from pipedesk.model.friction_factor import friction_factor
from pipedesk.model.settings.project import FrictionLaw

# Below both this speed (m/s) and this loss (m), a power law is taken as a straight line. Otherwise its
# slope would vanish at zero flow, where Newton's method would only creep.
_CREEP_VELOCITY, _CREEP_LOSS = 1e-4, 1e-7
_CREEP_SHARE = 1e-6  # the same for a law with no area, as a share of its own flow
# A constant-power pump that would need more head than this (m) has nowhere to send its flow.
STALL_HEAD = 1e4

_CREEP_FLOWS = KeptPowers(power)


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
        if self._is_lossless:
            return 0.0 * flow, np.zeros(len(flow))
        size = np.abs(flow)
        creeping = numbers_of(size < self._creep)
        size[creeping] = self._creep[creeping]
        secant = self.resistance * power(size, self.exponent - 1)
        slope = self.exponent * secant
        if self._has_minor:
            minor = self.minor * size
            secant, slope = secant + minor, slope + 2 * minor
        slope[creeping] = secant[creeping]
        return secant * flow, slope

    @lazy
    def _has_minor(self) -> bool:
        return any_of(self.minor != 0)

    @lazy
    def _is_lossless(self) -> bool:
        """As open valves usually are."""
        return not (self._has_minor or any_of(self.resistance != 0))

    @lazy
    def _creep(self) -> Floats:
        """The flow below which the law is a straight line."""
        with np.errstate(divide="ignore"):
            by_friction = _CREEP_FLOWS.of(_CREEP_LOSS / self.resistance, 1 / self.exponent)
            by_minor = np.sqrt(_CREEP_LOSS / self.minor)
        return np.minimum(_CREEP_VELOCITY * self.area, np.minimum(by_friction, by_minor))


@dataclass(frozen=True)
class DarcyWeisbach:
    """h = (f·r + m)·Q², with r = L/(2g·D·A²)."""

    friction: FrictionLaw
    resistance: Floats
    minor: Floats
    relative_roughness: Floats
    reynolds_per_flow: Floats
    laminar_constant: Floats

    def factor(self, reynolds: Floats) -> tuple[Floats, Floats]:
        return friction_factor(self.friction, reynolds, self.relative_roughness, self.laminar_constant)

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        # f·Q is the same at every laminar flow, so Re = 1 stands in for anything less, zero included.
        size = np.abs(flow)
        reynolds = np.maximum(size * self.reynolds_per_flow, 1.0)
        f, elasticity = self.factor(reynolds)
        secant = f * self.resistance * (reynolds / self.reynolds_per_flow)
        # The bridge down to a very low fully rough f can fall so fast that the loss falls too.
        slope = np.maximum(2.0 + elasticity, 0.25) * secant
        if self._has_minor:
            minor = self.minor * size
            secant, slope = secant + minor, slope + 2 * minor
        return secant * flow, slope

    @lazy
    def _has_minor(self) -> bool:
        return any_of(self.minor != 0)


@dataclass(frozen=True)
class Several:
    """Laws that each serve some of the links, given by their places."""

    parts: Sequence[tuple[Ints, Law]]

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        loss, slope = np.empty((2, len(flow)))
        for places, law in self.parts:
            loss[places], slope[places] = law.evaluate(flow[places])
        return loss, slope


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


@dataclass(frozen=True)
class Monomial:
    """h = offset + head·(Q/flow)^exponent, with the sign of Q: discharges, and smooth pump curves."""

    offset: Floats | float
    head: Floats | float
    flow: Floats
    exponent: Floats | float

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        share = np.maximum(np.abs(flow) / self.flow, _CREEP_SHARE)
        secant = self.head * share**self._secant_exponent / self.flow
        return self.offset + secant * flow, np.where(share > _CREEP_SHARE, self.exponent * secant, secant)

    @lazy
    def _secant_exponent(self) -> Floats | float:
        return self.exponent - 1


@dataclass(frozen=True)
class Segments:
    """Straight lines between points, carried on past both ends. A row for each link, padded to one length."""

    corners: Floats
    intercepts: Floats
    slopes: Floats

    @classmethod
    def through(cls, lines: Sequence[Sequence[Point]]) -> "Segments":
        shape = len(lines), max(map(len, lines), default=2) - 1
        corners, intercepts, slopes = np.full(shape, np.inf), np.zeros(shape), np.zeros(shape)
        for row, points in enumerate(lines):
            (x, y), count = np.transpose(points), len(points) - 1
            # An upright part, as of a tank's level against its volume, gives the value at its foot.
            np.divide(np.diff(y), np.diff(x), out=slopes[row, :count], where=np.diff(x) > 0)
            intercepts[row, :count] = y[:-1] - slopes[row, :count] * x[:-1]
            corners[row, : count - 1] = x[1:-1]
        return cls(corners, intercepts, slopes)

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        if self.slopes.shape[1] == 1:
            return self.intercepts[:, 0] + self.slopes[:, 0] * flow, self.slopes[:, 0].copy()
        at = np.arange(len(flow)), (flow[:, np.newaxis] > self.corners).sum(axis=1)
        return self.intercepts[at] + self.slopes[at] * flow, self.slopes[at]


@dataclass(frozen=True)
class AtLeast:
    """Another law's loss, or `least` if that is more: a pressure breaker."""

    law: Law
    least: Floats

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        loss, slope = self.law.evaluate(flow)
        return np.maximum(loss, self.least), np.where(loss > self.least, slope, 0.0)
