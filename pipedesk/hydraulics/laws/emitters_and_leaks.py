"""Outflows that depend on the pressure: emitters, leaks, jets and pressure-driven demands.

To the solver each is a link from its node to a fixed head of its own, outside the network. So it needs
no special case, in any method. A supply that is given by a hydrant test is one too, which runs backwards.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipedesk.hydraulics.laws import loss_laws
from pipedesk.hydraulics.laws.group import Group
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Ints, Topology
from pipedesk.model.elements import Junction, Outlet
from pipedesk.model.elements.reservoir import HYDRANT_EXPONENT, Reservoir
from pipedesk.model.network import Network

Kind = Literal["emitter", "leak", "jet", "demand", "supply"]

_TYPICAL_PRESSURE_HEAD = 30.0  # m
_CRACK_COEFFICIENT = 0.6


@dataclass(frozen=True)
class Discharges:
    """Each passes coefficient · (pressure head − threshold)^exponent."""

    kind: Kind
    nodes: Ints
    coefficient: Floats  # not for demands, whose coefficient changes with time
    exponent: float
    threshold: Floats | float = 0.0
    two_way: bool = False

    @lazy
    def group(self) -> Group:
        flow = self.coefficient * _TYPICAL_PRESSURE_HEAD**self.exponent
        law = loss_laws.Monomial(0.0, _TYPICAL_PRESSURE_HEAD, flow, 1 / self.exponent)
        return Group(law, flow, -np.inf if self.two_way else 0.0, exponent=1 / self.exponent)

    def demand_group(self, wanted: Floats, span: float) -> Group:
        """`span` is the rise in pressure head from getting nothing to getting all."""
        scale = np.where(wanted > 0, wanted, 1.0)
        law = loss_laws.Monomial(0.0, span, scale, 1 / self.exponent)
        return Group(law, scale, 0.0, np.maximum(wanted, 0.0), exponent=1 / self.exponent)


def discharges_of(network: Network, topology: Topology) -> Iterator[Discharges]:
    options, nodes = network.settings.options, network.node_columns
    root_2g = math.sqrt(2 * options.gravity)

    def made(
        kind: Kind, by_id: dict[str, float], exponent: float, threshold: float = 0.0, two_way: bool = False
    ) -> Iterator[Discharges]:
        if by_id := {key: value for key, value in by_id.items() if value > 0}:
            numbers = np.array([topology.node_number[key] for key in by_id], np.intp)
            yield Discharges(kind, numbers, np.array(list(by_id.values())), exponent, threshold, two_way)

    emitters = {node.id: node.emitter for node in nodes.where(nodes.values("emitter") > 0).values()}
    yield from made("emitter", emitters, options.emitter_exponent, two_way=options.emitter_backflow)
    fixed, growing = _crack_areas(network)
    for areas, exponent in (fixed, 0.5), (growing, 1.5):
        yield from made("leak", {key: _CRACK_COEFFICIENT * root_2g * a for key, a in areas.items()}, exponent)
    outlets = nodes.where(nodes.are(Outlet)).values()
    jets = {each.id: each.velocity_coefficient * network.jet_area(each) * root_2g for each in outlets}
    yield from made("jet", jets, 0.5)
    if options.pressure_driven:
        junctions = nodes.where(nodes.has("demand") | nodes.has("more_demands")).values()
        drawing = {each.id: 1.0 for each in junctions}
        yield from made("demand", drawing, options.pressure_exponent, options.least_pressure_head)
    if supplies := nodes.where(nodes.has("test_flow")):
        yield _mains(supplies, network.settings.specific_weight)


def _mains(supplies: dict[int, Reservoir], weight: float) -> Discharges:
    """Each joins its node to the static head, through the loss that its test found."""
    exponent = 1 / HYDRANT_EXPONENT
    coefficients = np.array([(weight / each.pressure_fall(1.0)) ** exponent for each in supplies.values()])
    static = np.array([each.pressure for each in supplies.values()], np.float64) / weight
    return Discharges("supply", np.array(list(supplies), np.intp), coefficients, exponent, static, True)


def _crack_areas(network: Network) -> tuple[dict[str, float], dict[str, float]]:
    """Each pipe's cracks, shared between those of its ends that are junctions."""
    fixed: defaultdict[str, float] = defaultdict(float)
    growing: defaultdict[str, float] = defaultdict(float)
    links = network.link_columns
    for pipe in links.where((links.values("leak_area") > 0) | (links.values("leak_expansion") > 0)).values():
        ends = [key for key in (pipe.from_node, pipe.to_node) if isinstance(network.nodes[key], Junction)]
        for key in ends:
            fixed[key] += pipe.leak_area * network.length(pipe) / len(ends)
            growing[key] += pipe.leak_expansion * network.length(pipe) / len(ends)
    return fixed, growing
