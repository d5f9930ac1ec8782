import json

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from pipedesk.gui.inspector.panel import Inspector
from pipedesk.gui.inspector.preset_panel import PresetPanel
from pipedesk.model.elements import Pump
from tests.support.build import SAMPLES
from tests.support.user import PLAIN, SHIFT, trigger

RING = json.loads((SAMPLES / "textbook-answers.json").read_text())["ring-main"]


def draw_the_ring_main(user):
    """At one pixel to the metre, as a new window has it. Returns each pipe's id by its name in the book."""
    points = {"A": (-500, 100), "B": (0, 100), "C": (500, 100), "D": (500, -100), "E": (0, -100)}
    points["F"] = (-500, -100)
    user.type("Viscosity", "1,13")
    user.press("Esc")
    user.press("R")
    user.click(points["A"])
    user.press("P")
    for run in "ABCD", "AFED", "BE":
        user.click(*(points[name] for name in run))
        user.press("Esc")
    user.press("V")
    pipes = dict(zip(["AB", "BC", "CD", "AF", "FE", "ED", "BE"], user.network.links, strict=True))
    user.click(points["A"])
    user.type("Head", "70")
    for name, demand in zip("BCDEF", ["60", "40", "30", "50", "40"], strict=True):
        user.click(points[name])
        user.type("Demand", demand)
    user.drag((-515, 200), (515, -200))
    user.type("Roughness", "0,06")
    for names, diameter in (["AB"], "250"), (["AF"], "0.2 m"), (["CD", "BE"], "100"):
        user.click((0, 200))
        user.click(*(pipes[name] for name in names), modifier=SHIFT)
        user.type("Diameter", diameter)
    user.click((0, 200))
    user.click(*(pipes[name] for name in ("AB", "BC", "FE", "ED")), modifier=SHIFT)
    user.type("Length", "600")
    return pipes, points


def flows_shown(user, pipes):
    flows = {}
    for name, key in pipes.items():
        user.click((0, 200), key)
        flows[name] = user.read("Flow") / 1000
    return flows


def test_the_ring_main_is_drawn_dragged_and_undone(user):
    pipes, points = draw_the_ring_main(user)
    drawn = flows_shown(user, pipes)
    assert drawn == pytest.approx(RING["flow"], abs=RING["flow_tolerance"])

    user.click(pipes["AF"])
    user.hold_and_move(points["F"], (-500, -250))
    user.wait()
    assert user.live.result.network.length(user.network.links[pipes["AF"]]) == 350  # before letting go
    user.let_go((-500, -250))
    assert flows_shown(user, pipes)["AF"] < drawn["AF"] - 0.001

    user.press("Ctrl+Z")
    assert flows_shown(user, pipes) == drawn


def test_the_first_reservoir_and_pipe_give_a_result(user):
    assert user.window.views.welcome.isVisible()
    user.press("R")
    user.click((0, 0))
    user.press("P")
    user.click((0, 0), (200, 0))
    assert user.read("Flow") == 2
    assert user.window.views.status.outcome.text().startswith("Solved in")
    assert not user.window.views.welcome.isVisible()


def test_a_pump_is_drawn_by_dragging(user):
    user.press("U")
    user.drag((0, 0), (100, 0))
    assert [type(link) for link in user.network.links.values()] == [Pump]


def test_dragging_a_pipe_takes_its_ends_and_esc_puts_it_back(user):
    user.open("ring-main")
    before = user.network
    user.hold_and_move("CD", (1000, -100))
    assert [user.network.nodes[key].x for key in "CD"] == pytest.approx([1000, 1000], abs=3)
    user.press("Esc")
    assert (user.network, user.document.history.modified) == (before, False)


def test_deleting_a_node_takes_its_pipes(user):
    user.open("ring-main")
    user.click("E")
    user.press("Del")
    assert list(user.network.links) == ["AB", "BC", "CD", "AF"]


def test_zooming_keeps_the_point_under_the_cursor(user):
    user.open("ring-main")
    at, scale = user.place("C"), user.canvas.view.scale
    turn = QWheelEvent(
        *(QPointF(at), QPointF(at), QPoint(), QPoint(0, 240)),
        *(Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False),
    )
    QApplication.sendEvent(user.canvas, turn)
    assert user.canvas.view.scale > scale
    assert (user.place("C") - at).manhattanLength() <= 1
    user.press("F")
    assert user.canvas.view.scale == scale


def test_a_run_of_pipes_goes_on_when_a_preset_is_changed_in_the_middle_of_it(user):
    trigger(user.window, "Pipe")
    user.click((0, 0), (100, 0))
    user.type("Diameter", "25", user.window.findChild(PresetPanel))
    assert user.canvas.tool.busy and user.window.focusWidget() is user.canvas
    user.click((200, 0))
    first, second = user.network.links.values()
    assert (second.from_node, second.diameter) == (first.to_node, 0.025)


def test_a_run_ends_when_it_comes_round_to_its_start(user):
    trigger(user.window, "Pipe")
    user.click((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), (100, 0), (0, 100))
    ends = [(pipe.from_node, pipe.to_node) for pipe in user.network.links.values()]
    assert ends == [("J1", "J2"), ("J2", "J3"), ("J3", "J4"), ("J4", "J1"), ("J2", "J4")]


def test_a_number_typed_after_placing_a_node_goes_into_its_first_field(user):
    trigger(user.window, "Reservoir")
    user.click((0, 0))
    user.qtbot.keyClicks(user.canvas, "7")
    user.qtbot.keyClicks(user.window.focusWidget(), "2\r")
    assert user.network.nodes["R1"].head == 72


def test_a_run_of_pipes_goes_on_when_its_last_pipe_is_edited(user):
    trigger(user.window, "Pipe")
    user.click((0, 0), (100, 0))
    user.type("Diameter", "25", user.window.findChild(Inspector))
    assert user.window.focusWidget() is user.canvas
    user.click((200, 0))
    first, second = user.network.links.values()
    assert (first.diameter, second.from_node) == (0.025, first.to_node)
