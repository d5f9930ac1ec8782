"""Seeded random networks, and a check of their results that shares no code with the solver."""

import math
import random

import fluids
import pytest
from msgspec.structs import replace

from pipedesk.model.elements import Junction, Pipe, Pump, Turbine, Valve
from tests.support.build import junction, network, pipe, pump, reservoir, turbine, valve

FORMULAS = ("darcy-weisbach", "hazen-williams", "chezy-manning")


def random_network(seed, *, devices=0.0, pressure_valves=0.0, size=25):
    """A connected, looped network. The keywords give the shares of links that are not plain pipes."""
    rng = random.Random(seed)
    count = rng.randint(3, size)
    sources = rng.randint(1, min(3, count - 1))
    nodes = [reservoir(f"N{i}", rng.uniform(30, 90)) for i in range(sources)]
    for i in range(sources, count):
        demand = rng.choice([0.0, rng.uniform(0, 0.02), rng.uniform(-0.002, 0.005)])
        nodes.append(junction(f"N{i}", demand, elevation=rng.uniform(0, 20)))
    ends = [(rng.randrange(i), i) for i in range(1, count)]
    ends += [rng.sample(range(count), 2) for _ in range(rng.randint(0, count))]
    links = [_random_link(rng, f"L{i}", f"N{a}", f"N{b}", devices) for i, (a, b) in enumerate(ends)]
    for place, link in enumerate(links if pressure_valves else ()):
        if rng.random() < pressure_valves:
            more = {"kind": rng.choice(["PRV", "PRV", "PSV"]), "minor_loss": rng.choice([0, 3])}
            links[place] = valve(link.id, link.from_node, link.to_node, rng.uniform(10, 70), **more)
    nodes = [replace(node, x=rng.uniform(0, 1000), y=rng.uniform(0, 1000)) for node in nodes]
    return network(*nodes, *links, headloss=rng.choice(FORMULAS))


def _random_link(rng, name, start, end, devices):
    def any_pipe(**more):
        size = {"length": 10 ** rng.uniform(0, 3.5), "diameter": 10 ** rng.uniform(-1.6, 0)}
        return pipe(name, start, end, minor_loss=rng.choice([0, rng.uniform(0, 10)]), **size, **more)

    if rng.random() >= devices:
        return any_pipe()
    return rng.choice(
        [
            any_pipe(check_valve=True),
            any_pipe(status="closed"),
            pump(name, start, end, head=rng.uniform(5, 40)),
            pump(name, start, end, flow=rng.uniform(0.001, 0.03)),
            pump(name, start, end, power=rng.uniform(500, 20_000)),
            pump(
                name, start, end, quadratic=(-rng.uniform(1e3, 1e5), -rng.uniform(0, 50), rng.uniform(10, 60))
            ),
            turbine(name, start, end, rng.uniform(1, 20)),
            valve(name, start, end, rng.uniform(0.001, 0.05), minor_loss=rng.choice([0, 3])),
        ]
    )


def assert_physical(net, solved):
    """Every number that the result shows obeys continuity and its link's law."""
    inflow = dict.fromkeys(net.nodes, 0.0)
    for link in net.links.values():
        flow = solved.link(link.id)
        inflow[link.from_node] -= math.nan if flow is None else flow
        inflow[link.to_node] += math.nan if flow is None else flow
        start, end = solved.node(link.from_node), solved.node(link.to_node)
        if flow is not None and solved.link(link.id, "headloss") is not None:
            assert solved.link(link.id, "headloss") == pytest.approx(start - end)
            _assert_link_law(net, link, flow, start - end, solved)
    for node in net.nodes.values():
        if isinstance(node, Junction) and solved.node(node.id) is not None:
            assert inflow[node.id] == pytest.approx(node.demand, abs=1e-7), node


def _assert_link_law(net, link, flow, drop, solved):
    stopped = any(link.id in each["ids"] and "stopped" in each["message"] for each in solved.data["problems"])
    if link.status == "closed" or (stopped and isinstance(link, Pump)):
        assert flow == 0
    elif isinstance(link, Pump) and link.flow is not None:
        assert flow == link.flow
    elif isinstance(link, Valve) and link.kind != "FCV":
        _assert_pressure_valve(net, link, flow, drop, solved)
    elif (loss := _loss(net, link, flow)) is not None:
        one_way = isinstance(link, Pump | Turbine) or (isinstance(link, Pipe) and link.check_valve)
        assert not one_way or flow >= 0
        assert not isinstance(link, Valve) or flow <= link.setting
        if one_way and flow == 0:
            assert drop <= loss + 1e-5, link
        elif isinstance(link, Valve) and flow == link.setting:
            assert drop >= loss - 1e-5, link
        else:
            assert drop == pytest.approx(loss, rel=1e-6, abs=1e-5), link


def _assert_pressure_valve(net, link, flow, drop, solved):
    node = net.nodes[link.to_node if link.kind == "PRV" else link.from_node]
    pressure, spare_head = solved.node(node.id, "pressure_head"), drop - _loss(net, link, flow)
    excess = -math.inf if pressure is None else (pressure - link.setting) * (1 if link.kind == "PRV" else -1)
    confessed = any(
        link.id in each["ids"] and "cannot hold" in each["message"] for each in solved.problems("warning")
    )
    assert flow >= 0
    if flow == 0:
        assert spare_head <= 1e-5 or excess >= -1e-5, link
    else:
        assert spare_head >= -1e-5, link
        assert excess <= 1e-5 or confessed, link
        assert spare_head <= 1e-5 or abs(excess) <= 1e-5, link


def _loss(net, link, flow):
    g = net.settings.options.gravity
    if isinstance(link, Turbine):
        return link.head
    if isinstance(link, Pump):
        if link.power is not None:
            return -link.power / (net.settings.fluid.density * g * flow)
        a, b, c = link.quadratic or (0, 0, link.head)
        return -(a * flow**2 + b * flow + c)
    speed = abs(flow) / (math.pi / 4 * link.diameter**2)
    friction = _friction_loss(net, link, abs(flow), speed) if isinstance(link, Pipe) and flow else 0
    return None if friction is None else math.copysign(friction + link.minor_loss * speed**2 / (2 * g), flow)


def _friction_loss(net, link, flow, speed):
    options = net.settings.options
    if options.headloss == "hazen-williams":
        return 10.66672 * link.length * (flow / link.hazen_williams_c) ** 1.852 / link.diameter**4.871
    if options.headloss == "chezy-manning":
        return link.length * (link.manning_n * speed) ** 2 / (link.diameter / 4) ** (4 / 3)
    reynolds = speed * link.diameter / net.settings.fluid.kinematic_viscosity
    if 2000 < reynolds < 4000:
        return None  # no outside formula; the bridge has tests of its own
    f = (
        64 / reynolds
        if reynolds <= 2000
        else fluids.friction.Clamond(reynolds, link.roughness / link.diameter)
    )
    return f * link.length / link.diameter * speed**2 / (2 * options.gravity)
