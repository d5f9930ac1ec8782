"""Drawing a building's pipes in the isometric view. Places on the screen come from the 30° axes, by hand."""

import json
import math

import ezdxf
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.project_file import read_project, write_project
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.arrays.lengths import pipe_lengths
from pipedesk.model.checks.near_misses import near_misses
from pipedesk.model.elements import Selection, Valve
from tests.support.canvas import CTRL, RIGHT, answer, hover, start_on, undoable, write
from tests.support.user import PLAIN


def building(slope_lengths=True):
    """A main from R to the riser's foot F, 3 m up to A, and a branch of 4 m north to B."""
    places = {"F": (0, 0, 0), "A": (0, 0, 3), "B": (0, 4, 3)}
    nodes = [{"id": "R", "type": "reservoir", "x": -5, "y": 0, "head": 40}]
    nodes += [
        {"id": key, "type": "junction", "x": x, "y": y, "elevation": z, "demand": 0.0005 * (key == "B")}
        for key, (x, y, z) in places.items()
    ]
    links = [
        {"id": key, "type": "pipe", "from": key[0], "to": key[1], "diameter": 0.04, "roughness": 1e-5}
        for key in ("RF", "FA", "AB")
    ]
    links[1] |= {} if slope_lengths else {"length": 3}
    top = {"pipedesk": 2, "options": {"slope_lengths": slope_lengths}, "board": {"isometric": True}}
    return read_project(json.dumps(top | {"nodes": nodes, "links": links}))


@pytest.fixture
def user(user):
    start_on(user, building())
    user.canvas.set_view(type(user.canvas.view)(user.canvas.width(), user.canvas.height(), (0, 2), 30))
    return user


def at(user, x, y, z):
    seen = (x - y) * math.cos(math.radians(30)), (x + y) * math.sin(math.radians(30)) + z
    return QPoint(*map(round, user.canvas.view.point_to_screen(seen)))


def place(user, key):
    node = user.network.nodes[key]
    return pytest.approx((node.x, node.y, node.elevation))


def lengths(network):
    found = {key: network.length(link) for key, link in network.links.items() if link.noun == "pipe"}
    assert [x for x in pipe_lengths(network) if not math.isnan(x)] == pytest.approx(list(found.values()))
    return found


def five_storeys(user):
    user.document.select(Selection(links=frozenset(["AB"])))
    return answer(user, "Copy Storeys Upwards", {"Number of copies": "4"})


def test_the_key_switches_the_view_which_is_saved_and_has_no_contours(user):
    assert read_project(write_project(user.network)).settings.display.isometric
    assert user.canvas.presenter.scene.contoured is None
    with undoable(user):
        user.press("I")
    assert user.canvas.presenter.scene.geometry.point_of("B") == (0, 4)


def test_clicks_keep_to_the_axes_and_give_true_lengths_and_elevations(user):
    user.press("P")
    user.click(at(user, 0, 0, 3), at(user, 0, 0, 5) + QPoint(14, 1), at(user, 4, 0, 5) + QPoint(4, 7))
    assert (place(user, "J1"), place(user, "J2")) == ((0, 0, 5), (4, 0, 5))
    assert not any(user.network.nodes[key].is_assumed("elevation") for key in ("J1", "J2"))
    assert [lengths(user.network)[key] for key in ("P1", "P2")] == [2, 4]


def test_a_typed_length_goes_along_the_axis_or_the_way_that_is_named(user):
    user.press("P")
    user.click(at(user, 0, 4, 3))
    hover(user, at(user, 0, 4, 1))
    write(user, "3")
    write(user, "4 south")
    assert place(user, "J1") == (0, 4, 0)
    assert user.network.links["P2"].to_node == "F"


def test_a_node_that_is_only_seen_on_the_same_point_is_not_joined(user):
    user.press("P")
    user.click(at(user, 0, 0, 0))
    write(user, "3 east")
    write(user, "3 north")  # (3, 3, 0) is seen where A is
    assert place(user, "J2") == (3, 3, 0)


def test_a_riser_has_its_height_for_a_length_where_lengths_are_measured_in_plan(user):
    start_on(user, building(slope_lengths=False))
    user.canvas.fit()
    user.press("P")
    user.click(at(user, 0, 0, 3))
    write(user, "2.5 up")
    assert lengths(user.network)["P1"] == 2.5


def test_a_pipe_straight_up_from_a_reservoir_gives_it_an_elevation(user):
    user.press("P")
    user.click(at(user, -5, 0, 0))
    write(user, "2 up")
    assert (user.network.nodes["R"].elevation, lengths(user.network)["P1"]) == (0, 2)


@pytest.mark.parametrize("slope_lengths", [True, False])
def test_a_riser_is_split_where_it_is_clicked(user, slope_lengths):
    view = user.canvas.view
    start_on(user, building(slope_lengths))
    user.canvas.set_view(view)
    user.press("J")
    with undoable(user):
        user.click(at(user, 0, 0, 1))
    assert place(user, "J1") == (0, 0, 1)
    assert [lengths(user.network)[key] for key in ("FA", "P1")] == pytest.approx([1, 2])


def test_a_valve_stands_upright_in_a_riser_and_takes_none_of_its_length(user):
    user.press("L")
    with undoable(user):
        user.click(at(user, 0, 0, 1.2))
    (valve,) = (link for link in user.network.links.values() if isinstance(link, Valve))
    assert user.network.rise(valve) > 0 == user.network.drawn_length(valve)
    assert [lengths(user.network)[key] for key in ("FA", "P1")] == pytest.approx([1.2, 1.8])
    assert not list(near_misses(user.network))


@pytest.mark.parametrize("to", [(0, 4, 5), (2, 4, 3), (0, 6, 3), (2, 2, 3)])
def test_a_drag_goes_along_an_axis_or_else_in_the_level_plane(user, to):
    with undoable(user):
        user.drag(at(user, 0, 4, 3), at(user, *to))
    assert place(user, "B") == to


def test_a_node_dropped_on_a_riser_takes_its_level(user):
    user.press("J")
    user.click(at(user, 3, -3, 0))
    user.press("V")
    user.drag(at(user, 3, -3, 0), at(user, 0, 0, 2))
    assert place(user, "J1") == (0, 0, 2)
    assert lengths(user.network)["FA"] == 2


def test_a_bend_lies_on_the_level_of_its_pipe(user):
    user.press("P")
    user.click(at(user, 0, 0, 3))
    user.click(at(user, 3, 0, 3), modifier=CTRL)
    user.click(at(user, 3, -2, 3))
    assert (user.network.links["P1"].vertices, lengths(user.network)["P1"]) == (((3, 0),), 5)


def test_a_box_selects_one_storey_and_a_paste_keeps_its_level(user):
    user.drag(at(user, 0, 4, 4) - QPoint(30, 0), at(user, 0, 0, 2) + QPoint(30, 0))
    assert user.document.selection == Selection(frozenset("AB"), frozenset(["AB"]))
    user.press("Ctrl+C")
    hover(user, at(user, 5, -3, 3))
    user.press("Ctrl+V")
    copy = user.network.nodes["J1"]
    assert (copy.x, copy.y, copy.elevation) == pytest.approx((5, -5, 3), abs=0.05)


def test_five_storeys_are_one_step_and_carry_every_demand(user):
    with undoable(user):
        said = five_storeys(user)
    assert said == "Adds 8 nodes and 8 links, up to an elevation of 15.00 m."
    network, result = user.network, pipedesk.solve(user.network)
    assert place(user, "B-5") == (0, 4, 15)
    risers = ["FA", "Riser-2", "Riser-3", "Riser-4", "Riser-5"]
    assert [lengths(network)[key] for key in risers] == [3] * 5
    flows = [result.value(FLOW, key, 0) for key in risers]
    assert flows == pytest.approx([0.0025, 0.002, 0.0015, 0.001, 0.0005])
    assert not list(near_misses(network))


def test_in_plan_a_riser_moves_whole_and_each_storey_can_be_picked(user):
    five_storeys(user)
    user.press("I")
    view = user.canvas.view
    foot, aside = (QPoint(*map(round, view.point_to_screen(each))) for each in ((0, 0), (1, 0)))
    QTest.mouseClick(user.canvas, RIGHT, PLAIN, foot)
    menu = QApplication.activePopupWidget()
    stack = next(each.menu() for each in menu.actions() if each.text() == "Select on This Spot")
    next(each for each in stack.actions() if each.text().startswith("Junction A-3")).trigger()
    menu.close()
    user.drag(foot, aside)
    assert user.document.selection.nodes == {"A-3"}
    (x,) = {user.network.nodes[key].x for key in ("F", "A", "A-3", "A-5")}
    assert x == pytest.approx(1, abs=0.05)


def test_risers_reach_epanet_and_cad_with_their_heights(user, tmp_path):
    five_storeys(user)
    pipedesk.save(user.network, tmp_path / "a.pipedesk")
    pipedesk.save(user.network, tmp_path / "a.inp")
    assert lengths(pipedesk.load(tmp_path / "a.inp")) == pytest.approx(lengths(user.network))
    assert main(["picture", str(tmp_path / "a.pipedesk"), "-o", str(tmp_path / "a.dxf")]) == 0
    lines = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("POLYLINE")
    assert [(0, 0, 12), (0, 0, 15)] in [[tuple(point) for point in line.points()] for line in lines]
