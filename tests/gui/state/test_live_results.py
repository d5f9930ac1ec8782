import threading

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from pipedesk.gui.canvas.readouts_and_tooltips import tooltip
from pipedesk.hydraulics.solver import Solver
from pipedesk.model.elements import Selection
from tests.support.build import junction, network
from tests.support.user import LEFT, PLAIN, trigger


def test_a_slow_solve_looks_out_of_date_and_the_newest_edit_wins(user, monkeypatch):
    user.open("ring-main")
    user.click("AB")
    gate, solved, solve = threading.Event(), [], Solver.solve

    def slow(self, net, *more, **options):
        gate.wait(20)
        solved.append(net.links["AB"].diameter)
        return solve(self, net, *more, **options)

    monkeypatch.setattr(Solver, "solve", slow)
    for diameter in "260", "270", "280", "290":
        user.type("Diameter", diameter)
    user.qtbot.waitUntil(lambda: user.live.stale)
    assert user.window.views.status.outcome.text() == "Solving…"
    assert user.widget("Flow result").property("role") == "stale"
    gate.set()
    user.wait()
    assert solved[-1] == 0.29
    assert len(solved) <= 2
    assert user.widget("Flow result").property("role") == "result"


def test_a_fault_in_the_solver_shows_no_result(user, monkeypatch):
    user.open("ring-main")
    user.click("AB")
    monkeypatch.setattr(Solver, "solve", lambda *_, **__: 1 / 0)
    user.type("Diameter", "300")
    user.wait()
    assert user.widget("Flow result").text() == "–"
    assert "ZeroDivisionError" in user.window.views.problems.item(0).text()


def test_a_click_on_a_problem_goes_to_the_spot(user):
    user.open("ring-main")
    user.press("J")
    user.click((300, -100), (900, 60))
    user.wait()
    user.canvas.zoom(12, QPointF(user.place("D")))
    problems = user.window.views.problems
    assert problems.item(0).text().startswith("No water reaches junction J1")
    QTest.mouseClick(problems.viewport(), LEFT, PLAIN, problems.visualItemRect(problems.item(0)).center())
    assert user.document.selection == Selection(nodes=frozenset(["J1"]))
    assert user.canvas.rect().contains(user.place("J1"))


def test_the_plot_shows_each_iterations_error(user):
    user.open("seven-loops")
    errors = [each.head_error for each in user.live.history]
    assert user.panels["convergence"].powers[:, 0] == pytest.approx(np.log10(np.maximum(errors, 1e-12)))


@pytest.mark.parametrize(("mode", "dark"), [("Dark", True), ("Light", False)])
def test_the_canvas_takes_the_theme(user, mode, dark):
    trigger(user.window, mode)
    assert (user.canvas.grab().toImage().pixelColor(3, 3).lightness() < 128) == dark


def test_an_id_stays_text_in_a_tooltip():
    node = junction("<i>J</i>")
    assert "&lt;i&gt;J&lt;/i&gt;" in tooltip(network(node), node, None)
