"""Which pumps balancing adjusts, and which of them rise and fall together."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from msgspec.structs import replace

from pipedesk.design.balancing.circuit import Circuit
from pipedesk.model.elements import Pump
from pipedesk.model.elements.pump import SPEED
from pipedesk.model.fields import HEAD_LIMIT

_FIRST_HEAD = 10.0  # m, to start from for a pump that is given by no head


def has_a_curve(pump: Pump) -> bool:
    return pump.duty in ("curve", "quadratic")


@dataclass(frozen=True)
class PumpSet:
    """Pumps in parallel or in series. One `level` scales all their heads, or the squares of their speeds."""

    stages: list[list[int]]  # the links' numbers. The pumps of a stage are in parallel
    pumps: dict[int, Pump]  # at level 1, each with a head or a curve

    @property
    def has_curves(self) -> bool:
        return any(map(has_a_curve, self.pumps.values()))

    @property
    def highest_level(self) -> float:
        limits = (
            HEAD_LIMIT / each.head if each.head else (SPEED.high / each.speed) ** 2
            for each in self.pumps.values()
        )
        return 0.9 * min(limits)

    def at(self, level: float) -> Iterator[Pump]:
        for pump in self.pumps.values():
            if pump.head is None:
                yield replace(pump, speed=pump.speed * math.sqrt(level))
            else:
                yield replace(pump, head=pump.head * level)


def pump_sets(circuit: Circuit) -> tuple[list[PumpSet], list[str]]:
    """Those to adjust, and the ids of the running pumps that are left as they are."""
    model = circuit.model
    running = {
        number: link
        for number, link in model.devices.items()
        if isinstance(link, Pump) and not circuit.system.closed[number]
    }
    free = [number for number, pump in running.items() if pump.pattern is None]
    groups = [
        each for each in _in_series(circuit, _in_parallel(circuit, free)) if _drives_valves(circuit, each)
    ]
    sets = [PumpSet(stages, _at_level_one(stages, running)) for stages in groups]
    adjusted = {number for each in sets for number in each.pumps}
    return sets, [pump.id for number, pump in running.items() if number not in adjusted]


def _in_parallel(circuit: Circuit, pumps: list[int]) -> list[list[int]]:
    """Pumps are in parallel if they draw from the same things, and deliver to the same."""
    graph, topology, model = circuit.graph, circuit.topology, circuit.model
    passive = ~circuit.is_valve & ~model.is_pump
    inlets = np.concatenate([circuit.inlets, topology.starts[model.is_pump], [graph.outside]])
    outlets = np.concatenate([circuit.outlets, topology.ends[model.is_pump], [graph.outside]])
    stages: defaultdict[tuple[bytes, bytes], list[int]] = defaultdict(list)
    for number in pumps:
        fed = graph.reached(topology.ends.item(number), passive)[inlets]
        feeding = graph.reversed().reached(topology.starts.item(number), passive)[outlets]
        stages[fed.tobytes(), feeding.tobytes()].append(number)
    return list(stages.values())


def _in_series(circuit: Circuit, stages: list[list[int]]) -> list[list[list[int]]]:
    """Two stages are in series if all that passes one must pass the other: together they cut the network."""

    def parts_without(*cut: list[int]) -> int:
        return int(circuit.graph.parts(~circuit.mask_of([each for stage in cut for each in stage])).max())

    whole, alone = parts_without(), [parts_without(stage) for stage in stages]
    first = list(range(len(stages)))  # of the stages with which each is in series
    for one, other in combinations(range(len(stages)), 2):
        is_new = first[one] == one and first[other] == other
        if is_new and parts_without(stages[one], stages[other]) > alone[one] + alone[other] - whole:
            first[other] = one
    return [[stage for stage, x in zip(stages, first, strict=True) if x == one] for one in sorted(set(first))]


def _drives_valves(circuit: Circuit, stages: list[list[int]]) -> bool:
    """Not so a primary pump whose own loop has no balancing valve: nothing says what flow it should give."""
    graph, topology, pump = circuit.graph, circuit.topology, stages[0][0]
    others = circuit.model.is_pump & ~circuit.mask_of([each for stage in stages for each in stage])

    def has_a_valve(links: set[int]) -> bool:
        return not links.isdisjoint(circuit.numbers.tolist())

    if has_a_valve(graph.on_a_loop_with(pump, ~others)):
        return True
    # It reaches valves only through other pumps, if at all. With a loop of its own, it is a primary.
    part = graph.parts(~others & ~circuit.mask_of(stages[0]))
    has_own_loop = part[topology.starts[pump]] == part[topology.ends[pump]]
    return not has_own_loop and has_a_valve(graph.on_a_loop_with(pump, circuit.is_open))


def _at_level_one(stages: list[list[int]], pumps: dict[int, Pump]) -> dict[int, Pump]:
    """Fixed heads in parallel are made equal, or the strongest would stop the rest."""
    found = {}
    for stage in stages:
        head = max((pumps[number].head or 0.0) * pumps[number].speed ** 2 for number in stage) or _FIRST_HEAD
        for number in stage:
            pump = pumps[number]
            as_a_head = replace(pump, head=head / pump.speed**2, flow=None, power=None)
            found[number] = pump if has_a_curve(pump) else as_a_head
    return found
