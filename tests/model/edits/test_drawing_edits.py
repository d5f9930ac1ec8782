"""Edits to the drawing, and searches, without a window."""

import numpy as np
import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.drawing.appearance import Appearance
from pipedesk.drawing.geometry import WEIGHTS, Geometry
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.value_classes import MOST_CONTOURS, stepped_scale
from pipedesk.drawing.viewport import Viewport
from pipedesk.files.project_file import read_project, write_project
from pipedesk.gui.canvas.flow_marks import FlowMarks
from pipedesk.gui.editing.conditions import Finder
from pipedesk.hydraulics.results.variables import HEAD
from pipedesk.model.edits import bends_and_ends, copy_paste, elevations_and_demands
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.renaming import rename_many
from pipedesk.model.edits.renumbering import new_numbers
from pipedesk.model.elements import KINDS, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.reach import cut_off
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.units import SI, US
from tests.support.build import example, junction, network, pipe, reservoir
from tests.support.canvas import street


def changed(net, *elements, **settings):
    return apply(net, Change.putting("", *elements, settings=replace(net.settings, **settings)))[0]


def everything(net):
    return Selection(frozenset(net.nodes), frozenset(net.links))


@pytest.mark.parametrize(
    ("condition", "ids"),
    [
        ("velocity > 0.2 m/s", "RA"),  # 8 L/s in 200 mm is 0.255 m/s
        ("VELOCITY>=0,4 ft/s", "RA AB"),
        ("flow = 2", "BC AD"),
        ("flow < 3 and length < 160 or id is r", "AD R"),
        ("pressure < 50 m", "A B C D"),
        ("pressure < 50 kPa", ""),
        ("diameter > 200", ""),
        ("diameter <= 0.2 m and id contains b", "AB BC"),
        ("type != pipe and elevation = 0", "A B C D"),
    ],
)
def test_conditions(condition, ids):
    found = Finder(street(), pipedesk.solve(street())).find(condition).selection
    assert found.nodes | found.links == set(ids.split())


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("velocty > 2", "Is it “velocity”"),
        ("velocity", "a sign"),
        ("length > 2 kg", "not a unit"),
        ("material > 2", "is text"),
        ("velocity > 2", "until the network is solved"),
    ],
)
def test_a_bad_condition_is_explained(condition, cause):
    with pytest.raises(BadValue, match=cause):
        Finder(street(), None).find(condition)


def test_what_is_cut_off_allows_for_loops_closures_and_check_valves():
    for more, dry in ({}, ""), ({"status": "closed"}, "BC"), ({"check_valve": True}, "BC"):
        net = changed(street(), pipe("CD", "C", "D", **more))
        assert cut_off(net, frozenset(["AB"])).nodes == set(dry)
    shut = changed(street(), replace(street().links["BC"], status="closed"))
    assert cut_off(shut, frozenset()).nodes == cut_off(shut, frozenset(["BC"])).nodes == {"C"}


def test_a_pasted_town_solves_as_the_original_does_beside_patterns_of_the_same_names():
    town = example("pumped-town")
    piece = read_project(write_project(copy_paste.piece_of(town, everything(town))))
    host = Network(
        settings=replace(
            town.settings,
            patterns=dict.fromkeys(town.settings.patterns, Pattern(multipliers=(9.0,))),
            curves={},
        )
    )
    pasted = apply(host, copy_paste.paste(host, piece, 5e5, 4e6)[0])[0]
    assert pipedesk.solve(pasted).variables[HEAD] == pytest.approx(
        pipedesk.solve(town).variables[HEAD], abs=1e-3
    )
    twice = apply(town, copy_paste.paste(town, piece, 0, 900)[0])[0]
    assert (len(twice.links), twice.settings.patterns) == (2 * len(town.links), town.settings.patterns)


def test_joining_keeps_every_demand_with_its_pattern_and_keeps_a_source():
    net = changed(
        street(), junction("C", 0.005, 300, pattern="day"), patterns={"day": Pattern(multipliers=(2.0,))}
    )
    joined = apply(net, bends_and_ends.drop_node(net, "C", Spot((100, 0), node="B"))[0])[0]
    assert [(each.demand, each.pattern) for each in joined.nodes["B"].demands] == [
        (0.002, None),
        (0.005, "day"),
    ]
    assert "BC" not in joined.links
    moved = apply(net, bends_and_ends.drop_node(net, "R", Spot((300, 0), node="C"))[0])[0]
    assert (moved.nodes["R"].point, moved.links["BC"].to_node) == ((300, 0), "R")


def test_renumbering_may_exchange_ids_and_changes_no_result():
    net = example("hillside-estate")
    for order in "across", "outward":
        nodes, links = new_numbers(
            net, everything(net), {kind: kind.info.prefix for kind in KINDS.values()}, 1, order
        )
        renamed, undo = apply(net, rename_many(net, nodes, links))
        assert pipedesk.solve(renamed).variables[HEAD] == pytest.approx(pipedesk.solve(net).variables[HEAD])
        assert list(apply(renamed, undo)[0].nodes.items()) == list(net.nodes.items())
        net = renamed


def test_a_surface_through_points_of_a_plane_is_that_plane():
    def ground(x, y):
        return 40 + 0.02 * x - 0.05 * y

    known = [
        junction(f"K{x}{y}", x=5e5 + x, y=4e6 + y, elevation=ground(x, y)) for x in (0, 300) for y in (0, 200)
    ]
    net = network(*known, junction("in", x=5e5 + 70, y=4e6 + 30), junction("out", x=5e5 + 400, y=4e6))
    filled = elevations_and_demands.fill_elevations(net, {"in", "out"}, along_pipes=False).nodes
    assert [filled[key].elevation for key in ("in", "out")] == pytest.approx([ground(70, 30), ground(400, 0)])
    with pytest.raises(BadValue, match="not in one line"):
        elevations_and_demands.fill_elevations(street(), {"D"}, along_pipes=False)
    with pytest.raises(BadValue, match="No pipes join"):
        elevations_and_demands.fill_elevations(net, {"in"}, along_pipes=True)


def test_slopes_along_pipes_go_by_length_and_take_no_notice_of_a_reservoir():
    nodes = reservoir("R", 90), junction("A", elevation=10), junction("B"), junction("C", elevation=30)
    net = network(
        *nodes, pipe("1", "A", "B", length=100), pipe("2", "B", "C", length=300), pipe("3", "R", "B")
    )
    assert elevations_and_demands.fill_elevations(net, {"B"}, along_pipes=True).nodes["B"].elevation == 15


def test_a_contour_interval_is_kept_unless_it_would_flood_the_drawing():
    heads = np.array([10, 11, np.nan, 19])
    assert stepped_scale(HEAD, heads, SI, 2.5).limits == (12.5, 15, 17.5)
    assert stepped_scale(HEAD, heads, US, 3.048).limits == (40, 50, 60)
    assert MOST_CONTOURS / 3 < len(stepped_scale(HEAD, heads, SI, 1e-5).limits) <= MOST_CONTOURS


def test_flow_marks_go_with_the_water_and_wider_pipes_are_drawn_wider():
    ends = reservoir("R", 50), junction("J", 0.01, x=200), junction("K", x=200, y=100)
    net = network(*ends, pipe("backwards", "J", "R", diameter=0.3), pipe("still", "J", "K", diameter=0.1))
    scene = Scene(Geometry(net), pipedesk.solve(net), Appearance())
    marks = FlowMarks(scene, Projection(scene.geometry, Viewport(600, 400)))
    moved = marks.at(0.02) - marks.at(0.01)
    assert len(moved) > 5
    assert (moved[:, 0] > 0).all()
    assert (marks.at(0.01)[:, 1] == 200).all()
    assert WEIGHTS[scene.geometry.weight_classes[0]] > 2 * WEIGHTS[scene.geometry.weight_classes[1]]
