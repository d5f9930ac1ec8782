"""The extra flow that each junction can give before some junction falls below a minimum pressure."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipedesk.design.findings import InstantFindings, Map, Watcher, bores, with_variables
from pipedesk.hydraulics.results.variables import BORE, ResultVariable
from pipedesk.hydraulics.solver import HeldInstant, pressure_heads
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.elements import Junction
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.table import Column, Table

FIRE_FLOW = ResultVariable("fire_flow", "Fire flow", units.FLOW, (Junction,))
_HEAD_TOLERANCE = 1e-4  # m: the limiting junction is left at most this far above the minimum
_FLOW_TOLERANCE = 1e-7  # of the flow, where the pressure falls by a jump and so never meets the minimum
_LEAST_FLOW, _FIRST_FLOW, _ENDLESS_FLOW = 1e-9, 0.02, 1e3  # m³/s
_EXPONENT = 1.85  # pressures fall almost in a straight line against the flow to this power
_MOST_TRIES = 200


class Hydrant(NamedTuple):
    flow: float  # infinite if nothing limits it
    limited_by: str | None
    usual_pressure_head: float
    residual_pressure_head: float  # its own, while it gives that flow


@dataclass(frozen=True, eq=False)
class FireFlows(InstantFindings):
    key = "fire_flow"
    hydrants: Mapping[str, Hydrant]

    @property
    def title(self) -> str:
        return f"Fire flow down to {self.terms}"

    @property
    def summary(self) -> str:
        key = min(self.hydrants, key=lambda key: self.hydrants[key].flow)
        if not math.isfinite(least := self.hydrants[key].flow):
            return "Nothing limits the fire flow."
        flow = units.FLOW.with_unit(least, self.network.settings.shown_units)
        name = "least fire flow" if len(self.hydrants) > 1 else "fire flow"
        return f"The {name} is {flow}, at junction {key}."

    @property
    def paragraphs(self) -> list[str]:
        return [
            "The available flow is the extra that can be drawn at one junction, on top of every demand, "
            "before any junction falls below the pressure named. The weakest come first."
        ]

    def to_dict(self) -> dict[str, Any]:
        def by_id(name: str) -> dict[str, float | None]:
            values = {key: getattr(each, name) for key, each in self.hydrants.items()}
            return {key: value if math.isfinite(value) else None for key, value in values.items()}

        return {
            "available_flow": by_id("flow"),
            "limited_by": {key: each.limited_by for key, each in self.hydrants.items()},
            "residual_pressure_head": by_id("residual_pressure_head"),
            "left_out": list(self.left_out),
            "time": self.time,
        }

    def tables(self) -> list[Table]:
        """The weakest first."""
        settings = self.network.settings
        system, gauge = settings.shown_units, units.GAUGE_HEAD
        ids = sorted(self.hydrants, key=lambda key: self.hydrants[key].flow)
        rows = [self.hydrants[key] for key in ids]
        columns = [
            Column("Junction", ids),
            Column.of("Available flow", (each.flow for each in rows), units.FLOW, system),
            Column("Limited by", [each.limited_by or "no limit" for each in rows]),
            Column.of("Before", (each.usual_pressure_head for each in rows), gauge, system),
            Column.of("Residual", (each.residual_pressure_head for each in rows), gauge, system),
        ]
        return [Table(self.title, columns, self.notes)]

    def map(self, colouring: int) -> Map:
        flows = {key: each.flow for key, each in self.hydrants.items() if math.isfinite(each.flow)}
        result = with_variables(self.usual, {FIRE_FLOW: flows, BORE: bores(self.network)})
        return Map(result, self.title, FIRE_FLOW, BORE)


def fire_flows(
    network: Network,
    min_pressure_head: float,
    nodes: Iterable[str] | None = None,
    time: float = 0,
    watcher: Watcher = lambda share: None,
) -> FireFlows:
    """At `nodes`, or else at every junction, one at a time. Raises BadValue or NoSolution."""
    chosen = _junctions(network, nodes)
    hydrants: dict[str, Hydrant] = {}
    with np.errstate(all="ignore"):
        held = HeldInstant(network, time, watcher)
        search = _Search(held, min_pressure_head)
        for done, key in enumerate(chosen):
            watcher(done / len(chosen))
            hydrants[key] = search.at(held.model.drawn.node_number[key])
    left_out = held.node_ids(held.is_junction & ~search.watched)
    return FireFlows(network, min_pressure_head, held.as_result(), left_out, hydrants)


def _junctions(network: Network, nodes: Iterable[str] | None) -> list[str]:
    everywhere = (key for key, node in network.nodes.items() if isinstance(node, Junction))
    chosen = list(dict.fromkeys(everywhere if nodes is None else nodes))
    for key in chosen:
        if key not in network.nodes:
            raise BadValue(f"There is no node “{key}”.")
        if not isinstance(network.nodes[key], Junction):
            raise BadValue(f"Fire flow is found at junctions, and not at {network.nodes[key].name}.")
    if not chosen:
        raise BadValue("There is no junction to find the fire flow at.")
    return chosen


class _Try(NamedTuple):
    flow: float
    spare: Floats  # each node's pressure head above the minimum; NaN where there is no solution


class _Search:
    def __init__(self, held: HeldInstant, minimum: float) -> None:
        self._held, self._minimum = held, minimum
        self.watched = held.junctions_with(minimum)
        self._usual = pressure_heads(held.usual)
        self._first_flow = _FIRST_FLOW

    def at(self, node: int) -> Hydrant:
        ids, usual = self._held.model.topology.node_ids, float(self._usual[node])
        if not self.watched[node]:
            return Hydrant(0.0, ids[node], usual, usual)
        good, bad = self._bracket(node)
        if good.flow >= _ENDLESS_FLOW:
            return Hydrant(math.inf, None, usual, math.nan)
        if bad is None or self._at_minimum(good).any():
            spare = np.where(self._at_minimum(good), good.spare, np.inf)
        else:  # the pressure falls by a jump, so the limit is the junction that is lowest after it
            spare = np.where(self.watched, bad.spare, np.inf)
        limit = node if np.isnan(spare).any() else int(spare.argmin())
        self._first_flow = max(good.flow, _FIRST_FLOW / 10)  # the next junction is often a neighbour
        return Hydrant(good.flow, ids[limit], usual, float(good.spare[node] + self._minimum))

    def _bracket(self, node: int) -> tuple[_Try, _Try | None]:
        """The greatest flow that was found to pass, and the least that was found to fail."""
        good = last = _Try(0.0, self._usual - self._minimum)
        bad: _Try | None = None
        flow, near = self._first_flow, self._held.usual
        for tries in range(_MOST_TRIES):
            instant = self._held.drawing(node, flow, near)
            spare = pressure_heads(instant) - self._minimum
            before, last = last, _Try(flow, spare if instant.converged else np.full_like(spare, np.nan))
            near = instant if instant.converged else near
            good, bad = (last, bad) if (last.spare[self.watched] >= 0).all() else (good, last)
            pinched = bad is not None and bad.flow - good.flow < _FLOW_TOLERANCE * bad.flow + _LEAST_FLOW
            if pinched or self._at_minimum(good).any() or good.flow >= _ENDLESS_FLOW:
                break
            flow = self._secant(before, last)
            if bad is None:
                flow = min(flow, 10 * good.flow) if flow > good.flow and tries < 10 else 4 * good.flow
            elif not good.flow < flow < bad.flow or (tries > 6 and tries % 2):
                flow = (good.flow + bad.flow) / 2
        return good, bad

    def _at_minimum(self, good: _Try) -> Mask:
        """A junction that a valve holds at the minimum is no limit until its pressure begins to fall."""
        falling = good.spare < self._usual - self._minimum - _HEAD_TOLERANCE
        return self.watched & falling & (good.spare <= _HEAD_TOLERANCE)

    def _secant(self, one: _Try, other: _Try) -> float:
        """The least flow at which any junction's own line through two tries comes down to the minimum."""
        x0, x1 = one.flow**_EXPONENT, other.flow**_EXPONENT
        slope = (other.spare - one.spare) / (x1 - x0)
        roots = x1 - (other.spare - _HEAD_TOLERANCE / 2) / slope
        return float(max(roots[self.watched & (slope < 0)].min(initial=np.inf), 0.0) ** (1 / _EXPONENT))
