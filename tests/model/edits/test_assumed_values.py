import json

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.catalogue.sizes import resized, sizes_of
from pipedesk.model import fields
from pipedesk.model.defaults import new_project
from pipedesk.model.edits import add_move_delete, elevations_and_demands, properties
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.edits.assumed_values import assumed_fields
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.elements import (
    LINK_TYPES,
    NODE_TYPES,
    PUMP_DUTIES,
    VALVE_NAMES,
    Junction,
    Pipe,
    Reservoir,
    Tank,
)
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.tool_presets import with_preset_values
from tests.support.build import junction, network, pipe, pump, reservoir, valve


def edited(net, change):
    return apply(net, change)[0]


def drawn(net, start, end, kind=Pipe):
    """From a node's id or a spot, to a point. Gives the network, the link and the node at its end."""
    start = Spot(net.nodes[start].point, node=start) if isinstance(start, str) else start
    change, link = add_move_delete.add_link(net, kind, start, Spot(end))
    net = edited(net, change)
    return net, link, net.nodes[link.to_node]


def with_presets(net, noun, **values):
    return edited(net, Change("", settings=with_preset_values(net.settings, noun, values)))


def assumptions(net):
    return [each for each in pipedesk.solve(net).problems if "assumed" in each.message.lower()]


@pytest.fixture
def first_pipe():
    net = new_project("SI")
    net = edited(net, add_move_delete.add_node(net, Reservoir, Spot((0, 0)))[0])
    return drawn(net, "R1", (100, 0))[0]


@pytest.fixture
def town():
    """The trunk main comes last, and a low junction lies nearer to the east than the one that is joined."""
    net = network(
        reservoir("R", 120, x=-500),
        junction("A", 0.004, elevation=60, pattern="Day"),
        junction("B", 0.0, x=200, elevation=62),
        junction("Low", 0.001, x=320, y=20, elevation=15, pattern="Day"),
        pipe("Main", "A", "B", diameter=0.35, material="Iron", roughness=2e-3),
        pipe("Trunk", "R", "A", diameter=0.75),
    )
    return Network(net.nodes, net.links, replace(net.settings, patterns={"Day": Pattern(multipliers=(1.0,))}))


def test_the_first_pipe_flows_and_says_what_was_assumed(first_pipe):
    assert pipedesk.solve(first_pipe).to_dict()["links"]["P1"]["flow"] == pytest.approx([0.002])
    demands, others = assumptions(first_pipe)
    assert demands.message == "Assumed demand at junction J1: 2 L/s in all, which nobody has typed."
    assert others.message == (
        "4 assumed values in reservoir R1, junction J1 and pipe P1: "
        "the head of 1 reservoir; the elevation of 1 junction; "
        "the diameter and roughness of 1 pipe."
    )


def test_each_mend_clears_its_own_problem(first_pipe):
    demands, others = assumptions(first_pipe)
    accept, zero = (edited(first_pipe, mend.edit(first_pipe)) for mend in demands.mends)
    assert (accept.nodes["J1"].demand, zero.nodes["J1"].demand) == (0.002, 0)
    assert assumptions(accept) == assumptions(zero) == [others]
    assert assumptions(edited(first_pipe, others.mends[0].edit(first_pipe))) == [demands]


def test_typing_the_same_value_confirms_it_and_undo_takes_that_back(first_pipe):
    change = properties.set_field(first_pipe, [first_pipe.nodes["J1"]], fields.DEMAND, 0.002)
    typed, undo = apply(first_pipe, change)
    assert typed.nodes["J1"].assumed == ("elevation",)
    assert edited(typed, undo) == first_pipe


@pytest.mark.parametrize("kind", [*NODE_TYPES, *LINK_TYPES])
@pytest.mark.parametrize("sketch", [False, True])
def test_every_number_that_a_tool_makes_up_is_marked(kind, sketch):
    net = edited(net := new_project("US"), properties.set_sketch(net, sketch))
    if kind in NODE_TYPES:
        _, element = add_move_delete.add_node(net, kind, Spot((0, 0)))
    else:
        _, element, _ = drawn(net, Spot((0, 0)), (100, 0), kind)
    neutral = (None, 0) + ((1,) if kind.__name__ in ("Pump", "Outlet") else ())  # full speed; an ideal jet
    neutral += (2,) if kind.__name__ == "Component" else ()  # the square law, as in a file with no exponent
    made_up = {field for field in element.fields if field.read(element) not in neutral}
    assert made_up <= set(assumed_fields(element, net.settings))
    assert element.assumed


def test_a_branch_takes_after_what_it_joins(town):
    _, branch, end = drawn(town, "B", (300, 0))
    assert (branch.diameter, branch.material, branch.roughness) == (0.35, "Iron", 2e-3)
    assert (end.elevation, end.demand, end.pattern, end.assumed) == (62, 0, "Day", ("elevation",))
    _, branch, end = drawn(town, Spot((50, 0), pipe="Main"), (50, 300))
    assert (branch.diameter, end.elevation) == (0.35, 60.5)


def test_a_branch_that_is_drawn_towards_the_network_takes_after_it_too(town):
    change, branch = add_move_delete.add_link(town, Pipe, Spot((310, 0)), Spot((100, 0), pipe="Main"))
    assert (branch.diameter, change.nodes[branch.from_node].elevation) == (0.35, 61)


def test_presets_count_as_typed_and_are_saved(town, tmp_path):
    town = with_presets(with_presets(town, "pipe", diameter=0.1), "junction", demand=5e-4, elevation=7.0)
    pipedesk.save(town, tmp_path / "town.pipedesk")
    _, branch, end = drawn(pipedesk.load(tmp_path / "town.pipedesk"), "B", (300, 0))
    assert (branch.diameter, "diameter" in branch.assumed) == (0.1, False)
    assert (end.demand, end.elevation, end.assumed) == (5e-4, 7, ())


@pytest.mark.parametrize(
    ("presets", "message"),
    [
        ({"pipe": {"values": {"diameter": -1}}}, "new pipe: diameter must be greater than zero"),
        ({"pipe": {"values": {"id": "P"}}}, '"id" cannot be preset'),
        ({"pipe": {"values": {"bore": 1}}}, 'unknown field "bore"'),
        ({"hose": {"values": {}}}, "no such type"),
    ],
)
def test_a_bad_preset_is_refused_by_name(presets, message, tmp_path):
    (path := tmp_path / "bad.pipedesk").write_text(json.dumps({"pipedesk": 2, "presets": presets}))
    with pytest.raises(pipedesk.FileError, match=message):
        pipedesk.load(path)


def test_filled_elevations_rest_on_typed_ones_and_stay_assumed(first_pipe):
    net = drawn(drawn(drawn(first_pipe, "J1", (200, 0))[0], "J2", (400, 0))[0], "J3", (500, 0))[0]
    for key, level in ("J1", 10.0), ("J3", 40.0):
        net = edited(net, properties.set_field(net, [net.nodes[key]], fields.ELEVATION, level))
    filled = elevations_and_demands.fill_elevations(net, {"J2"}, along_pipes=True).nodes["J2"]
    assert (filled.elevation, "elevation" in filled.assumed) == (20, True)


def test_a_shared_demand_replaces_an_assumed_one_even_when_adding(first_pipe):
    shared = elevations_and_demands.share_demand(
        first_pipe, [first_pipe.nodes["J1"]], 0.01, False, adding=True
    ).nodes["J1"]
    assert (shared.demand, shared.assumed) == (0.01, ("elevation",))


def test_another_size_keeps_a_typed_roughness_and_replaces_the_catalogues():
    settings = network(headloss="hazen-williams").settings
    iron, plastic = (list(sizes_of(name, settings).values()) for name in ("Ductile iron", "PE"))
    (usual,) = resized([pipe("P", "A", "B", hazen_williams_c=None)], iron[3:4], settings)
    typed = fields.with_value(usual, "hazen_williams_c", 120.0)
    assert [each.hazen_williams_c for each in resized([usual, typed], iron[5:6], settings)] == [140, 120]
    assert [each.hazen_williams_c for each in resized([usual, typed], plastic, settings)] == [150, 120]


ENDS = junction("A"), junction("B", x=10)


@pytest.mark.parametrize("kind", [kind for kind in VALVE_NAMES if kind != "PRV"])
def test_a_valve_gets_its_setting_back(kind):
    net = before = network(*ENDS, valve("V", "A", "B", 42.0, kind="PRV"))
    for each in kind, "PRV":
        net = edited(net, properties.set_valve_kind(net, [net.links["V"]], each))
    assert replace(net.links["V"], set_aside=None) == before.links["V"]


@pytest.mark.parametrize("duty", [duty for duty in PUMP_DUTIES if duty != "quadratic"])
def test_a_pump_gets_its_duty_back(duty):
    net = before = network(*ENDS, pump("U", "A", "B", quadratic=(-900.0, 0.0, 33.0)))
    net = edited(net, properties.set_pump_duty(net, [net.links["U"]], duty, {}))
    assert assumptions(net)
    net = edited(net, properties.set_pump_duty(net, [net.links["U"]], "quadratic", {}))
    assert replace(net.links["U"], set_aside=None) == before.links["U"]


def test_a_duct_gets_its_sides_back():
    duct = pipe("P", "A", "B", diameter=None, width=0.4, height=0.2)
    there = properties.set_section([duct], rectangular=False).links["P"]
    assert properties.set_section([there], rectangular=True).links["P"] == duct


def test_a_node_gets_its_values_back():
    net = before = network(junction("J", 0.003, elevation=12, tag="school"))
    for kind in Tank, Junction:
        net = edited(net, add_move_delete.add_node(net, kind, Spot((0, 0), node="J"))[0])
    assert replace(net.nodes["J"], set_aside=None) == before.nodes["J"]


def test_a_reservoir_given_as_a_pressure_stands_on_the_ground(town):
    net = edited(town, properties.set_boundary(town, [town.nodes["R"]], by_pressure=True))
    assert (net.nodes["R"].elevation, net.nodes["R"].assumed) == (60, ("elevation",))
    back = properties.set_boundary(net, [net.nodes["R"]], by_pressure=False).nodes["R"]
    assert (back.head, back.elevation, back.assumed) == (pytest.approx(120), None, ())
