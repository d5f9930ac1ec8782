"""Seeded closed circuits of every shape that balancing must handle."""

import math
import random

from msgspec.structs import replace

from pipedesk.model.elements import Component, Link
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Curve
from tests.support.build import junction, network, pipe, pump, reservoir, valve

PLANTS = (
    "one",
    "parallel",
    "directly parallel",
    "series",
    "parallel then series",
    "primary and secondary",
    "balanced primaries",
    "booster",
)
DUTIES = ("head", "curve", "segments", "quadratic")


def balancing(name, start, end, flow, most, **more):
    usual = {"kind": "BAL", "diameter": 0.02, "max_setting": most, "design_flow": flow}
    return valve(name, start, end, most, **usual | more)


def coil(name, start, end, flow, drop):
    return Component(id=name, from_node=start, to_node=end, rated_flow=flow, rated_pressure_drop=drop)


def circuit(*elements, vessel="R", **settings):
    """With a junction for every end that has no node, and a vessel at one of them."""
    links = [each for each in elements if isinstance(each, Link)]
    given = {each.id: each for each in elements if not isinstance(each, Link)}
    if vessel:
        given[vessel] = reservoir(vessel, 200.0, elevation=0.0)
    ends = dict.fromkeys(key for each in links for key in (each.from_node, each.to_node))
    nodes = [
        replace(given.get(key) or junction(key), x=40.0 * (place % 30), y=40.0 * (place // 30))
        for place, key in enumerate(ends)
    ]
    made = network(*nodes, *links, sketch=True)
    return Network(made.nodes, made.links, replace(made.settings, **settings))


class Seeded:
    """A plant room between S and R, and `groups` risers of `branches` coils each."""

    def __init__(
        self, seed, plant="one", duty="head", groups=2, branches=4, reverse=False, nested=False, bypass=False
    ):
        self.random, self.duty, self.reverse = random.Random(seed), duty, reverse
        self.links, self.curves = [], {}
        flows = [[self.random.uniform(5e-5, 4e-4) for _ in range(branches)] for _ in range(groups)]
        total = sum(map(sum, flows))
        for group, (start, end) in enumerate(self._ladder("M", "S", "R", [sum(each) for each in flows])):
            flow, name = sum(flows[group]), f"G{group}"
            if plant == "booster" and group == groups - 1:
                self._pump("Booster", start, start := f"{name} boosted", flow)
            if nested:
                self.links.append(balancing(f"Main{group}", f"{name} end", end, flow, self._kv(flow)))
                end = f"{name} end"
            for place, ends in enumerate(self._ladder(name, start, end, flows[group])):
                self._branch(f"{group}.{place}", *ends, flows[group][place])
        if bypass:
            self.links.append(coil("Unbalanced", "Ms0", "Mr0", total / 8, 4e4))
        self._plant(plant, total)
        self.network = circuit(*self.links, curves=self.curves)

    def _kv(self, flow):
        return flow / math.sqrt(self.random.uniform(0.02, 0.1))

    def _pipe(self, start, end, flow, length=None):
        bore = math.sqrt(4 * flow / math.pi / self.random.uniform(0.5, 1.1))
        length = length or self.random.uniform(2, 15)
        self.links.append(
            pipe(f"P{len(self.links)}", start, end, length=length, diameter=bore, roughness=5e-5)
        )

    def _ladder(self, name, start, end, flows):
        """A supply main and a return main. Gives the two ends of each rung."""
        ups, downs = ([f"{name}{side}{place}" for place in range(len(flows))] for side in "sr")
        for place in range(len(flows)):
            self._pipe([start, *ups][place], ups[place], sum(flows[place:]))
            if self.reverse:
                self._pipe(downs[place], [*downs, end][place + 1], sum(flows[: place + 1]))
            else:
                self._pipe(downs[place], [end, *downs][place], sum(flows[place:]))
        return list(zip(ups, downs, strict=True))

    def _branch(self, name, start, end, flow):
        self._pipe(start, f"a{name}", flow)
        self.links.append(
            coil(f"Coil{name}", f"a{name}", last := f"b{name}", flow, self.random.uniform(5e3, 4e4))
        )
        if self.random.random() < 0.5:
            control = {"kind": "CTL", "diameter": 0.02, "flow_coefficient": flow * 2}
            self.links.append(
                valve(f"C{name}", last, last := f"c{name}", self.random.uniform(0.8, 1), **control)
            )
        self.links.append(balancing(f"V{name}", last, end, flow, self._kv(flow)))

    def _pump(self, name, start, end, flow):
        flow, head = flow * self.random.uniform(1, 1.2), self.random.uniform(24, 28)
        if self.duty in ("curve", "segments"):
            shape = [(0, 1.3), (0.6, 1.2), (1, 1), (1.8, 0.3)] if self.duty == "segments" else [(1, 1)]
            self.curves[name] = Curve(kind="pump", points=tuple((x * flow, y * head) for x, y in shape))
        duty = {
            "head": {"head": head},
            "flow": {"flow": flow},
            "power": {"power": 1e4 * flow * head},
            "quadratic": {"quadratic": (-0.3 * head / flow**2, -0.05 * head / flow, 1.35 * head)},
        }.get(self.duty, {"curve": name})
        self.links.append(pump(name, start, end, **duty))

    def _leg(self, name, start, end, flow):
        self._pump(name, start, f"{name} out", flow)
        self._pipe(f"{name} out", end, flow)

    def _plant(self, plant, total):
        match plant:
            case "one" | "booster":
                self._leg("Pump", "R", "S", total)
            case "parallel" | "directly parallel":
                for name in "AB":
                    (self._leg if plant == "parallel" else self._pump)(name, "R", "S", total / 2)
            case "series" | "parallel then series":
                for name in (names := "A" if plant == "series" else "AB"):
                    self._leg(name, "R", "Between", total / len(names))
                self._leg("C", "Between", "S", total)
            case "primary and secondary":
                self._leg("Primary", "R", "Chiller in", 1.2 * total)
                self.links.append(coil("Chiller", "Chiller in", "Header", 1.2 * total, 2.4e5))
            case "balanced primaries":
                for name, flow in ("A", 0.5 * total), ("B", 0.6 * total):
                    self._leg(name, "R", f"{name} in", flow)
                    self.links.append(coil(f"Chiller{name}", f"{name} in", f"{name} on", flow, 5e4))
                    self.links.append(balancing(f"V{name}", f"{name} on", "Header", flow, self._kv(flow)))
        if "primar" in plant:
            self._pipe("Header", "R", total, length=1.0)
            self._leg("Secondary", "Header", "S", total)
