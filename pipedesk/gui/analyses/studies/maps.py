"""The studies' results, as result variables that the canvas can colour by."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pipedesk.design.fire_flow import FireFlows
from pipedesk.design.outages import Outages
from pipedesk.design.sizing.proposal import Proposal
from pipedesk.drawing.scene import Appearance
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE, ResultVariable, usual_pressure
from pipedesk.model import units
from pipedesk.model.elements import Junction, Pipe, Selection

FIRE_FLOW = ResultVariable("fire_flow", "Fire flow", units.FLOW, (Junction,))
DEMAND_LOST = ResultVariable("demand_lost", "Demand lost", units.FLOW, (Pipe,))
SHORTFALL_HEAD = ResultVariable("shortfall_head", "Shortfall", units.HEAD, (Junction,))
SHORTFALL_PRESSURE = ResultVariable("shortfall_pressure", "Shortfall", units.PRESSURE, (Junction,))
SHORTFALL_CAUSED_HEAD = ResultVariable("shortfall_caused_head", "Shortfall caused", units.HEAD, (Pipe,))
SHORTFALL_CAUSED_PRESSURE = ResultVariable(
    "shortfall_caused_pressure", "Shortfall caused", units.PRESSURE, (Pipe,)
)
DIAMETER = ResultVariable("diameter", "Diameter", units.DIAMETER, (Pipe,))


def fire_flow_map(found: FireFlows, look: Appearance) -> Preview:
    flows = {key: each.flow for key, each in found.hydrants.items() if math.isfinite(each.flow)}
    bores = {
        key: link.hydraulic_diameter for key, link in found.network.links.items() if isinstance(link, Pipe)
    }
    result = _with(found.usual, {FIRE_FLOW: flows, DIAMETER: bores})
    return Preview(
        result, Selection(), found.title, replace(look, nodes=FIRE_FLOW, links=DIAMETER, contours=None)
    )


def outage_map(found: Outages, look: Appearance, by_shortfall: bool) -> Preview:
    """Pipes show what closing them does, and junctions the worst that any outage does to them."""
    settings = found.network.settings
    at_nodes, caused, scale = SHORTFALL_HEAD, SHORTFALL_CAUSED_HEAD, 1.0
    if usual_pressure(settings.units) is PRESSURE:
        at_nodes, caused, scale = SHORTFALL_PRESSURE, SHORTFALL_CAUSED_PRESSURE, settings.specific_weight
    variables = {
        DEMAND_LOST: {key: each.demand_lost for key, each in found.pipes.items()},
        caused: {key: scale * each.pressure_shortfall for key, each in found.pipes.items()},
        at_nodes: {key: scale * value for key, value in found.worst_shortfall.items()},
    }
    unsolved = Selection(links=frozenset(key for key, each in found.pipes.items() if not each.solved))
    look = replace(
        look, nodes=at_nodes, links=caused if by_shortfall else DEMAND_LOST, contours=None, arrows=False
    )
    return Preview(_with(found.usual, variables), unsolved, found.title, look)


def proposal_map(proposal: Proposal, look: Appearance) -> Preview:
    """At the time when the pressure is least."""
    instant, network = proposal.hardest, proposal.result.network
    bores = {key: link.hydraulic_diameter for key, link in network.links.items() if isinstance(link, Pipe)}
    when = f", at {units.clock_text(instant.times[0])}" if network.settings.times.duration else ""
    caption = f"{'Proposed sizes' if proposal.feasible else 'The nearest design'}, not applied{when}"
    nodes = usual_pressure(network.settings.units)
    look = replace(look, links=DIAMETER, nodes=nodes, contours=None, diameters=False, widths=False)
    return Preview(
        _with(instant, {DIAMETER: bores}), Selection(*map(frozenset, proposal.failing)), caption, look
    )


def _with(result: Result, more: Mapping[ResultVariable, Mapping[str, float]]) -> Result:
    variables = dict(result.variables)
    for variable, values in more.items():
        ids = result.topology.node_ids if variable.of_nodes else result.topology.link_ids
        variables[variable] = np.array([[values.get(key, math.nan) for key in ids]])
    return replace(result, variables=variables)
