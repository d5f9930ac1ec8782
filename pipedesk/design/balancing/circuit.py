"""The network as balancing sees it: valves whose flows are given, and the zones that lie between them."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from pipedesk.design.balancing.flow_graph import FlowGraph
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.solver import TrialSolver
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.elements import Valve
from pipedesk.model.elements.valve import KV_PRESSURE_PER_DENSITY
from pipedesk.model.english import capitalised, named
from pipedesk.model.errors import Refusal
from pipedesk.model.network import Network

TOLERANCE = 0.005  # of a design flow: a fresh solve must give each one at least so closely
_MOST_SHARED = 0.9 * TOLERANCE  # by which nested design flows may disagree, as rounded ones do
_MOST_TOLD = 3


class CannotBalance(Refusal):
    def __init__(self, reason: str, valves: list[str]) -> None:
        super().__init__(reason)
        self.valves = tuple(valves)


class Circuit:
    """At the first instant. Its directions of flow are those with the balancing valves fully open."""

    def __init__(self, network: Network, valves: list[Valve], follow_flow: bool = False) -> None:
        """Each design flow runs the way its valve is drawn, unless told to `follow_flow`."""
        self.network, self.valves = network, valves
        opened = {each.id: replace(each, wide_open=True) for each in valves}
        self.model = model = HydraulicModel(
            Network(network.nodes, {**network.links, **opened}, network.settings)
        )
        self.topology = topology = model.topology
        instant = next(TrialSolver(topology).run(model, 0))
        self.system, flows = instant.system, instant.state.flows

        self.numbers: Ints = np.array([topology.link_number[each.id] for each in valves], np.intp)
        self.is_valve = self.mask_of(self.numbers)
        self.is_reversed: Mask = (flows[self.numbers] < 0) & follow_flow
        starts, ends = topology.starts[self.numbers], topology.ends[self.numbers]
        self.inlets: Ints = np.where(self.is_reversed, ends, starts)
        self.outlets: Ints = np.where(self.is_reversed, starts, ends)
        self.design_flows: Floats = np.array([each.design_flow for each in valves], np.float64)

        forwards = (self.system.highest_flow > 0) & (model.is_pump | ~(flows < 0))
        backwards = (self.system.lowest_flow < 0) & ~(flows > 0)
        forwards[self.numbers], backwards[self.numbers] = ~self.is_reversed, self.is_reversed
        self.is_open: Mask = forwards | backwards
        self.graph = FlowGraph.of(topology, forwards, backwards, model.is_fixed)

    def mask_of(self, links: Ints | list[int]) -> Mask:
        mask = np.zeros(len(self.topology.link_ids), bool)
        mask[links] = True
        return mask

    def ids(self, valves: Mask) -> list[str]:
        return [self.valves[place].id for place in np.flatnonzero(valves)]

    def open_losses(self, flows: Floats) -> Floats:
        """What each valve loses fully open."""
        most = np.array([each.max_setting for each in self.valves], np.float64)
        return KV_PRESSURE_PER_DENSITY / self.network.settings.options.gravity * (flows / most) ** 2

    def say(self, quantity: units.Quantity, value: float) -> str:
        return quantity.with_unit(value, self.network.settings.shown_units)


class Zones:
    """The parts that are left when every link of known flow is cut.

    Within one, the flows and the differences of head follow from the design flows and the pumps. Zone 0 has
    the fixed heads. Any other can lie higher or lower as a whole, by the throttling of the valves round it.
    """

    def __init__(self, circuit: Circuit, adjusted_pumps: Mask) -> None:
        self._circuit, system, graph = circuit, circuit.system, circuit.graph
        is_set = (system.lowest_flow == system.highest_flow) & ~adjusted_pumps & ~circuit.is_valve
        label = graph.parts(~circuit.is_valve & ~is_set)
        label = np.where(label == label[graph.outside], -1, label)
        self.of_node: Ints = np.unique(label, return_inverse=True)[1][:-1]
        self.count = int(self.of_node.max()) + 1
        self.before, self.after = self.of_node[circuit.inlets], self.of_node[circuit.outlets]
        taken = system.demand - circuit.topology.net_inflow(np.where(is_set, system.lowest_flow, 0.0))
        self._taken = np.bincount(self.of_node, taken, self.count)

    @property
    def crossings(self) -> "csr_array[np.float64, tuple[int, int]]":
        """A row for each valve: +1 for the zone that it feeds, and −1 for the one that feeds it."""
        count = len(self.before)
        places = np.tile(np.arange(count), 2), np.concatenate([self.after, self.before])
        return csr_array((np.repeat([1.0, -1.0], count), places), shape=(count, self.count))

    def agreed_flows(self) -> Floats:
        """The design flows, with what rounding has left over in any zone shared out. Raises CannotBalance."""
        design = self._circuit.design_flows
        if self.count == 1:
            return design
        into = self.crossings.T.tocsr()[1:]
        surplus, turnover = into @ design - self._taken[1:], np.asarray(abs(into) @ design)
        scale = np.divide(1, turnover, out=np.zeros(len(turnover)), where=turnover > 0)
        # Shares weighted so that the valves on one side of a zone all give way by the same proportion.
        weighted = csr_array(into.multiply(scale[:, np.newaxis]).multiply(np.sqrt(design)))
        shares = lsqr(weighted, -surplus * scale, atol=1e-14, btol=1e-14, iter_lim=20 * self.count + 100)[0]
        flows: Floats = design + shares * np.sqrt(design)
        left_over = np.abs(into @ flows - self._taken[1:]) * scale
        if (np.abs(flows / design - 1) > _MOST_SHARED).any() or (left_over > 1e-6).any():
            worst_first = np.argsort(-np.abs(surplus * scale), kind="stable")
            misses = np.abs(surplus * scale)[worst_first]
            self._refuse(worst_first[misses >= min(misses[0], _MOST_SHARED)] + 1)
        return flows

    def _refuse(self, zones: Ints) -> None:
        # With no vessel, the two zones on either side of the same valves tell of one fault.
        faults = {tuple(ids): text for ids, text in map(self._disagreement, zones.tolist())}
        told = list(faults.values())[:_MOST_TOLD]
        if more := len(faults) - len(told):
            told.append(f"The same holds in {more:,} more place{'s' if more > 1 else ''}.")
        raise CannotBalance(" ".join(told), list(dict.fromkeys(key for ids in faults for key in ids)))

    def _disagreement(self, zone: int) -> tuple[list[str], str]:
        circuit, crosses = self._circuit, self.before != self.after
        feeding, fed = crosses & (self.after == zone), crosses & (self.before == zone)
        ids, taken = circuit.ids(feeding | fed), self._taken[zone]
        if not taken and not (feeding.any() and fed.any()):
            lack = "has no way on from" if feeding.any() else "cannot reach"
            advice = "Look for a closed link, a loose end, or a valve that points the wrong way."
            return ids, f"Water {lack} {named(ids, 'valve')}. {advice}"
        sides = [" and ".join(self._terms(*side)) for side in ((feeding, -taken), (fed, taken))]
        text = (
            f"the design flows do not add up: {sides[0] or 'nothing'} must leave as {sides[1] or 'nothing'}."
        )
        return ids, f"{capitalised(text)} Make them agree, or clear the design flow of the main valve."

    def _terms(self, valves: Mask, besides: float) -> Iterator[str]:
        circuit = self._circuit
        if valves.any():
            flow = circuit.say(units.FLOW, circuit.design_flows[valves].sum())
            yield f"{flow} through {named(circuit.ids(valves), 'valve')}"
        if besides > 0:
            yield f"{circuit.say(units.FLOW, besides)} of demands and fixed flows"
