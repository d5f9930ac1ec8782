"""Drawing and editing what a run needs, and looking through its times."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

import pipedesk
from pipedesk.files.outcomes import Opened
from pipedesk.gui.tables.rows import Rows
from pipedesk.hydraulics.extended_period.time_steps_and_events import Run
from pipedesk.hydraulics.results.variables import LEAKAGE, PRESSURE_HEAD
from pipedesk.model.elements import VALVE_NAMES, Junction
from tests.support.build import SAMPLES, junction, network, pipe, reservoir
from tests.support.user import trigger


def test_a_tank_fed_through_a_controlled_valve_is_built_in_the_window(user):
    user.type("Duration", "4")
    user.press("R")
    user.click((-200, 0))
    user.press("T")
    user.click((200, 0))
    user.type("Diameter", "6")
    user.press("P")
    user.click("R1", "T1")
    user.press("Esc")
    user.press("L")
    user.click((0, 0))
    user.choose("Type", "Flow control (FCV)")
    user.type("Flow setting", "10")

    trigger(user.window, "Controls")
    page = user.window.editors.dialog.pages["Controls"]
    user.push("New", page)
    user.type("Value", "4", page.editor.widget())
    assert page.pane.list.item(0).text() == "Close valve V1 when the level of T1 is above 4 m."
    user.window.editors.dialog.close()

    trigger(user.window, "Select")
    user.click("T1")
    user.wait()
    levels = []
    for _ in range(4):
        levels.append(user.read("Level"))
        trigger(user.window, "Later")
    assert levels == pytest.approx([2, 2 + 36 / 28.274, 4, 4], abs=0.01)


def test_every_kind_of_valve_solves_as_it_comes(user):
    user.open("pumped-town")
    user.click("PRV")
    for kind, name in VALVE_NAMES.items():
        user.choose("Type", f"{name} ({kind})")
        assert user.network.links["PRV"].kind == kind
        assert user.read("Flow") > 0


def test_a_pattern_is_made_from_the_inspector_and_pasted_into(user):
    user.open("ring-main")
    user.click("B")
    user.choose("Pattern", "New…")
    page = user.window.editors.dialog.pages["Patterns"]
    assert page.isVisible()
    page.table.selectAll()
    page.table.setCurrentCell(0, 0)
    QGuiApplication.clipboard().setText("1,5\t2\n")
    QTest.keyClick(page.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert user.read("Outflow") == 90
    user.push("Delete", page)
    assert page.pane.reason.text() == "It is still used by junction B."
    user.type("Id", "Homes", page)
    assert user.network.nodes["B"].pattern == "Homes"
    for _ in range(3):
        user.document.undo()
    assert not user.document.history.modified


def test_a_curve_takes_a_point_only_once_it_is_whole_and_sensible(user):
    user.open("pumped-town")
    user.window.editors.open_at("Curves", "Duty")
    page, before = user.window.editors.dialog.pages["Curves"], user.network.settings.curves["Duty"].points
    for column, text, complaint in (0, "30", "lacks a value"), (1, "90", "must fall"), (1, "80", ""):
        page.table.item(3, column).setText(text)
        assert complaint in page.reason.text()
    assert user.network.settings.curves["Duty"].points == (before[0], (0.03, 80), *before[1:])


def test_a_rule_is_built_a_part_at_a_time(user):
    user.open("pumped-town")
    user.window.editors.open_at("Rules")
    page = user.window.editors.dialog.pages["Rules"]
    user.push("New", page)
    user.choose("Watch", "time of day", page.editor.widget())
    user.choose("Relation", "is at least", page.editor.widget())
    user.type("Value", "10 pm", page.editor.widget())
    assert (
        user.type("Switched link", "Nowhere", page.editor.widget()).reason.text()
        == "There is no link Nowhere."
    )
    user.type("Switched link", "PRV", page.editor.widget())
    user.choose("Action", "is set to", page.editor.widget())
    user.type("Setting", "2 bar", page.editor.widget())
    user.wait()
    pressures = user.live.result.to_dict()["nodes"]["L"]["pressure_head"]
    assert (pressures[0], pressures[-2]) == pytest.approx((30, 2e5 / 998.2 / 9.80665))


def test_the_time_on_show_comes_before_the_rest_of_the_run(user, monkeypatch):
    user.open("pumped-town")
    live, gate, solve_at = user.live, threading.Event(), Run.solve_at

    def slow(self, time, guess):
        gate.wait(20 if time > 3600 else 0.05)
        return solve_at(self, time, guess)

    monkeypatch.setattr(Run, "solve_at", slow)
    user.type("Multiplier", "2")
    user.qtbot.waitUntil(lambda: live.is_current)
    user.qtbot.waitUntil(user.window.views.time_bar.progress.isVisible)
    assert (live.share < 1, live.stale) == (True, False)
    live.show_time(20 * 3600)
    assert live.stale
    assert user.widget("Demand met result").text() == "–"
    gate.set()
    assert user.read("Demand met") == pytest.approx(2 * 39 * 1.3)


def test_playing_runs_to_the_end(user):
    user.open("pumped-town")
    bar = user.window.views.time_bar
    bar.slider.setValue(bar.slider.maximum() - 2)
    user.press("K")
    user.qtbot.waitUntil(lambda: not bar.play.isChecked())
    assert bar.time.text() == "24:00"


def test_the_selection_is_plotted_over_time(user):
    user.open("pumped-town")
    panel = user.panels["over_time"]
    user.panels.show("over_time")
    user.click("L")
    assert panel.plots[True].view.listDataItems()[0].getData()[1] == pytest.approx([30] * 97)


@pytest.mark.parametrize("way", ["failure", "lowest pressure"])
def test_going_to_a_failure_between_reported_times_shows_that_very_instant(user, way):
    user.document.replace(Opened(pipedesk.load(SAMPLES / "faults" / "tank-empties-between-reports.pipedesk")))
    user.wait()
    live, problems = user.live, user.window.views.problems
    user.qtbot.waitUntil(lambda: problems.item(0).text().startswith("Low pressure at junction E"))
    if way == "failure":
        problems.itemClicked.emit(problems.item(0))
    else:
        trigger(user.window, "Select Lowest Pressure")
    user.wait()
    assert user.document.selection.nodes == {"E"}
    assert (live.time // 60, live.value(PRESSURE_HEAD, "E")) == (19 * 60 + 47, pytest.approx(10.5, abs=0.02))
    user.type("Demand", "3.1")
    user.wait()
    assert (live.time, len(live.result.times)) == (20 * 3600, 25)


def test_leakage_is_in_the_junction_table_and_can_be_plotted(user):
    leaky = pipe("P", "R", "J", leak_area=1e-8)
    net = network(reservoir("R", 50), junction("J", 0.01, x=100.0), leaky)
    assert "Leakage" in [column.label for column in Rows(Junction, net).columns]
    assert LEAKAGE in pipedesk.solve(net).variables_of(of_nodes=True)
