"""Which nodes water can reach, and which parts of the network have equations that can be solved."""

from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.steady.connectivity import circuits, components, reached
from pipedesk.hydraulics.steady.system import System
from pipedesk.model.arrays.caches import lazy
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, all_of, numbers_of

# Inflows and outflows that agree to this share are equal: typed values are rounded.
_BALANCE = 1e-6


def wet_nodes(system: System, forwards: Mask, backwards: Mask) -> Mask:
    """The nodes that have water, given the directions in which each link can carry it."""
    model = system.model
    forwards, backwards = forwards & model.is_drawn_link, backwards & model.is_drawn_link
    wet = _fed_nodes(system, forwards, backwards, model.is_fixed | model.is_source | (system.demand < 0))
    if all_of(wet):
        return wet
    return wet | _standing_water(system, wet, (forwards | backwards) & (system.lowest_flow <= 0))


def reach(system: System, sources: Mask, forwards: Mask, backwards: Mask) -> Mask:
    """As `reached`. Pumps are what changes most through a run, so first see if they matter at all."""
    no_pump = ~system.model.is_pump
    found = reached(system.topology, sources, forwards & no_pump, backwards & no_pump)
    return found if all_of(found) else reached(system.topology, sources, forwards, backwards)


def _fed_nodes(system: System, forwards: Mask, backwards: Mask, sources: Mask) -> Mask:
    topology, wet = system.topology, reach(system, sources, forwards, backwards)
    if all_of(wet) or not (dry_pumps := system.model.is_pump & forwards & ~wet[topology.starts]).any():
        return wet
    # A sealed circuit with a pump in it, such as a heating loop, is taken to be full.
    circuit, wet = circuits(topology, forwards, backwards), wet.copy()
    wet[topology.starts[dry_pumps & (circuit[topology.starts] == circuit[topology.ends])]] = True
    return reached(topology, wet, forwards, backwards)


def _standing_water(system: System, wet: Mask, passable: Mask) -> Mask:
    """A part that is not fed but draws nothing stays full, up to the link that leads out of it."""
    topology = system.topology
    starts, ends = topology.starts, topology.ends
    if not (border := passable & (wet[starts] != wet[ends])).any():
        return wet
    label = components(topology, passable & ~wet[starts] & ~wet[ends])
    drawing = np.append(np.flatnonzero(system.wanted), starts[~system.model.is_drawn_link])
    attached = np.isin(label, np.append(label[starts[border]], label[ends[border]]))
    return attached & ~np.isin(label, label[drawing])


@dataclass(frozen=True)
class Parts:
    """The network cut at every link whose flow is known. Each array has a value for each node."""

    label: Ints  # of its part; parts are not told apart if all are anchored
    anchored: Mask  # its part has a fixed head
    shortfall: Floats  # its part's demand less its supply; zero if anchored or balanced

    @classmethod
    def of(cls, system: System, free: Mask, known_flows: Floats) -> "Parts":
        if all_of(anchored := reach(system, system.is_fixed, free, free)):
            return cls(np.zeros(len(anchored), np.intp), anchored, np.zeros(len(anchored)))
        label = components(system.topology, free)
        need = system.demand - system.topology.net_inflow(known_flows) if known_flows.any() else system.demand
        adrift, shortfall = numbers_of(~anchored), np.zeros(len(label))
        part, need = label[adrift], need[adrift]
        lack, turnover = np.bincount(part, need)[part], np.bincount(part, np.abs(need))[part]
        shortfall[adrift] = np.where(np.abs(lack) > _BALANCE * turnover + 1e-15, lack, 0.0)
        return cls(label, anchored, shortfall)

    @lazy
    def adrift(self) -> Ints:
        """The nodes that are not anchored. Usually there are none."""
        return numbers_of(~self.anchored)

    @lazy
    def unbalanced(self) -> Mask:
        return np.not_equal(self.shortfall, 0)

    @lazy
    def floating(self) -> Mask:
        """It can be solved, but with no reservoir its heads are only relative."""
        return ~self.anchored & ~self.unbalanced

    @lazy
    def datum(self) -> Mask:
        """The first node of each floating part."""
        first = np.zeros(len(self.label), bool)
        if (floating := numbers_of(self.floating)).size:
            first[floating[np.unique(self.label[floating], return_index=True)[1]]] = True
        return first
