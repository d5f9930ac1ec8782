"""A network in which every balancing valve passes its design flow, however it is set at present."""

from collections.abc import Collection

import numpy as np
from msgspec.structs import replace

from pipedesk.design.balancing.valves import valves_with_design_flows
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.elements import Link, Pump, Reservoir, Tank, Valve
from pipedesk.model.graph.branches import Branches
from pipedesk.model.network import Network
from pipedesk.model.settings.controls import Control, Rule

_ANY_HEAD = 10.0  # m, for a pump whose flow the valves decide


def at_design_flows(present: Result) -> Network:
    """Each such valve becomes a fixed flow, in the direction that it has in `present`.

    Only the flows of this network mean anything: whether the pumps can give them is for balancing to say.
    """
    network, least, most = present.network, present.extremes.least[FLOW], present.extremes.greatest[FLOW]
    valves, branches = valves_with_design_flows(network), Branches(network)
    in_series = [link for valve in valves for link in branches.through(valve)]
    opened = {
        x.id: replace(x, wide_open=True) for x in in_series if isinstance(x, Valve) and x.is_given_by_kv
    }
    links: dict[str, Link] = {**network.links, **opened}
    pumps = [x for x in links.values() if isinstance(x, Pump) and x.flow and x.status == "open"]
    widest_first = sorted(valves, key=lambda valve: -(valve.design_flow or 0.0))
    following = _set_by_the_rest(network, [*pumps, *widest_first])
    links |= {x.id: replace(x, flow=None, head=_ANY_HEAD) for x in pumps if x.id in following}
    for valve in (valve for valve in valves if valve.id not in following):
        number, ends = present.topology.link_number[valve.id], (valve.from_node, valve.to_node)
        start, end = ends[::-1] if np.nansum([least.values[number], most.values[number]]) < 0 else ends
        links[valve.id] = Pump(id=valve.id, from_node=start, to_node=end, flow=valve.design_flow)
    controls = tuple(each for each in network.settings.controls if not _touches(each, opened))
    rules = tuple(each for each in network.settings.rules if not _touches(each, opened))
    return Network(network.nodes, links, replace(network.settings, controls=controls, rules=rules))


def _set_by_the_rest(network: Network, fixing: list[Link]) -> set[str]:
    """Those whose flow follows from that of later ones, as a riser's does from its branches'.

    To fix them too would say one thing twice. They are the ones that join parts which nothing else does.
    """
    from scipy.cluster.hierarchy import DisjointSet

    parts, keys = DisjointSet(network.nodes), {link.id for link in fixing}
    sources = [key for key, node in network.nodes.items() if isinstance(node, Reservoir | Tank)]
    for key in sources:
        parts.merge(key, sources[0])
    for link in network.links.values():
        if link.status == "open" and link.id not in keys:
            parts.merge(link.from_node, link.to_node)
    return {link.id for link in fixing if parts.merge(link.from_node, link.to_node)}


def _touches(logic: Control | Rule, links: Collection[str]) -> bool:
    return any(action.link in links for action in logic.actions)
