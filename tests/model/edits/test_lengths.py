import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.model.arrays.lengths import pipe_lengths
from pipedesk.model.edits import add_move_delete, bends_and_ends, properties
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.elements import Junction, Pipe, Pump, Reservoir, Selection, Turbine, Valve
from tests.support.build import SAMPLES, Solved, junction, network, pipe, reservoir


def edited(net, change):
    return apply(net, change)[0]


def pipes_of(net):
    return [link for link in net.links.values() if isinstance(link, Pipe)]


def total_length(net):
    lengths = [net.length(each) for each in pipes_of(net)]
    assert np.nansum(pipe_lengths(net)) == pytest.approx(sum(lengths), rel=1e-12)  # as the solver has it
    return sum(lengths)


def test_a_drawn_length_includes_the_rise():
    ends = junction("A"), junction("B", x=3, elevation=4), junction("C", x=3, elevation=10)
    net = network(
        *ends, pipe("Slope", "A", "B", length=None), pipe("Up", "B", "C", length=None), slope_lengths=True
    )
    assert [net.length(each) for each in pipes_of(net)] == [5, 6]
    assert total_length(net) == 11


def test_a_water_surface_is_not_the_level_of_its_pipe():
    elements = reservoir("R", 90), junction("J", x=30, elevation=40), pipe("P", "R", "J", length=None)
    net = network(*elements, slope_lengths=True)
    assert total_length(net) == 30
    gauge = Reservoir(id="R", x=0, y=0, pressure=5e5)  # at elevation zero
    assert total_length(edited(net, Change.putting("", gauge))) == 50


def test_a_riser_of_version_1_keeps_its_length_and_is_pointed_out():
    net = pipedesk.load(SAMPLES / "faults" / "riser.pipedesk")
    assert net.length(net.links["Riser"]) == 0.5
    (problem,) = pipedesk.solve(net).problems
    assert (problem.severity, problem.ids) == ("warning", ("Riser",))
    assert "climbs 14.00 m in a length of 0.50 m" in problem.message
    net = edited(net, problem.mends[0].edit(net))
    assert net.length(net.links["Riser"]) == pytest.approx(math.hypot(0.5, 14))
    assert not pipedesk.solve(net).problems


def test_a_typed_length_shorter_than_the_rise_is_pointed_out():
    nodes = reservoir("R", 50), junction("A", x=100), junction("B", x=200, elevation=14)
    (problem,) = Solved(network(*nodes, pipe("P", "R", "A"), pipe("Q", "A", "B", length=2.0))).problems(
        "warning"
    )
    assert problem["ids"] == ["Q"]


def point_on(rng, net, link):
    route = net.route(link)
    leg, share = rng.randrange(len(route) - 1), rng.choice([rng.uniform(0.02, 0.98)] * 4 + [1.0])
    if leg == len(route) - 2:
        share = min(share, 0.98)  # otherwise it may be on a bend
    return tuple(a + share * (b - a) for a, b in zip(route[leg], route[leg + 1], strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_splitting_a_pipe_or_putting_a_device_in_it_keeps_the_total_length(seed):
    rng = random.Random(seed)
    place = lambda: {"x": rng.uniform(-200, 200), "y": rng.uniform(-200, 200)}  # noqa: E731
    start = rng.choice(
        [reservoir("A", 90, **place()), junction("A", elevation=rng.uniform(0, 90), **place())]
    )
    bends = tuple(tuple(place().values()) for _ in range(rng.randrange(3)))
    net = network(
        start,
        junction("B", elevation=rng.uniform(0, 90), **place()),
        pipe("P", "A", "B", length=rng.choice([None, None, 199.0]), vertices=bends),
        slope_lengths=rng.random() < 0.7,
    )
    before = total_length(net)
    for _ in range(6):
        chosen = rng.choice(pipes_of(net))
        spot = Spot(point_on(rng, net, chosen), pipe=chosen.id)
        kind = rng.choice([Junction, Junction, Valve, Pump, Turbine, None])
        if kind is None:
            net = edited(net, add_move_delete.reverse(net, Selection.of(chosen)))
        elif kind is Junction:
            net = edited(net, add_move_delete.add_node(net, kind, spot)[0])
        else:
            net = edited(net, add_move_delete.insert_link(net, kind, spot, rng.uniform(1, 60))[0])
        assert total_length(net) == pytest.approx(before, rel=1e-9)


@pytest.fixture
def with_valve():
    net = network(junction("A"), junction("B", x=199), pipe("P", "A", "B", length=None))
    return edited(net, add_move_delete.insert_link(net, Valve, Spot((100, 0), pipe="P"), 22.5)[0])


def test_the_pipes_beside_a_valve_still_follow_the_drawing(with_valve):
    assert [with_valve.length(each) for each in pipes_of(with_valve)] == [100, 99]
    for node in "B", with_valve.links["V1"].to_node:
        moved = edited(
            with_valve, add_move_delete.move(with_valve, Selection(nodes=frozenset([node])), 10, 0)
        )
        assert total_length(moved) == (209 if node == "B" else 199)


def test_a_bypass_does_not_count_the_length_under_the_valve(with_valve):
    valve = with_valve.links["V1"]
    inlet, outlet = (Spot(with_valve.nodes[key].point, node=key) for key in (valve.from_node, valve.to_node))
    change, bypass = add_move_delete.add_link(
        with_valve, Pipe, inlet, outlet, bends=[(77.5, 10), (122.5, 10)]
    )
    net = edited(with_valve, change)
    assert (net.length(bypass), total_length(net)) == (65, 199 + 65)


def test_taking_a_valve_out_gives_the_pipe_its_length_once(with_valve):
    valve = with_valve.links["V1"]
    outlet = with_valve.nodes[valve.to_node]
    change, _ = bends_and_ends.drop_node(with_valve, valve.from_node, Spot(outlet.point, node=outlet.id))
    assert total_length(edited(with_valve, change)) == 199


def test_a_typed_length_comes_back():
    net = network(junction("A"), junction("B", x=30), pipe("P", "A", "B", length=45.0))
    net = edited(net, properties.fix_lengths(net, pipes_of(net), False))
    assert total_length(net) == 30
    net = edited(net, properties.fix_lengths(net, pipes_of(net), True))
    assert net.links["P"] == replace(pipe("P", "A", "B"), length=45.0)


def test_a_second_pipe_between_two_nodes_is_bowed_but_no_longer():
    net = network(reservoir("R", 50), junction("J", x=300, y=400, elevation=0), pipe("P", "R", "J"))
    change, twin = add_move_delete.add_link(net, Pipe, Spot((0, 0), node="R"), Spot((300, 400), node="J"))
    assert twin.vertices and "length" in twin.assumed
    assert edited(net, change).length(twin) == pytest.approx(500)
