import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.outcomes import Opened
from pipedesk.hydraulics.results.variables import FLOW, PRESSURE_HEAD
from pipedesk.model.edits.properties import set_setting
from tests.support.user import LEFT, trigger


def verdict(user):
    design = user.window.design
    user.wait()
    user.qtbot.waitUntil(lambda: user.window.context.verdict.is_current, timeout=30_000)
    return design.light.text()


def new_scenario(user, name):
    def answer(dialog):
        user.widget("Name", dialog).setText(name)
        dialog.accept()
        return dialog.outcome.text()

    refusals = user.on_dialog(answer)
    trigger(user.window, "New Scenario")
    return refusals[0]


def switch_to(user, place):
    tabs = user.window.design.bar.tabs
    QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(place).center())
    user.wait()


def use_selection(panel, place):
    buttons = [each for each in panel.form.findChildren(QPushButton) if each.text() == "Use the Selection"]
    buttons[place].click()


def test_a_limit_is_typed_fails_is_marked_and_is_lifted_for_one_junction(user):
    user.open("ring-main")
    panel, problems = user.window.design.criteria, user.window.views.problems
    assert verdict(user) == "Criteria"
    user.click("B")  # the first limits are the project's, whatever is selected
    user.window.design.light.click()
    pressures = {key: user.live.value(PRESSURE_HEAD, key) for key in "BCDEF"}
    lowest, before = min(pressures, key=pressures.get), user.canvas.grab().toImage()
    user.type("Least pressure", f"{pressures[lowest] + 0.01:.3f}", panel.form)
    assert (verdict(user), problems.count()) == ("1 failure", 1)
    assert user.network.settings.criteria.min_pressure_head and not user.network.settings.criteria.nodes
    user.wait()
    assert user.canvas.grab().toImage() != before
    user.window.design.light.click()
    assert problems.isVisible()
    problems.itemClicked.emit(problems.item(0))
    assert user.document.selection.nodes == {lowest}
    user.widget("Exempt from all limits", panel.form).click()
    assert verdict(user) == "Passes"
    user.document.undo()
    assert verdict(user) == "1 failure"


def test_a_scenario_takes_the_edits_and_is_saved_with_the_base(user, tmp_path):
    user.open("ring-main")
    usual, bar = user.network.nodes["C"].demand, user.window.design.bar
    assert not bar.isVisible()
    assert new_scenario(user, "R&D") == ""
    assert "already" in new_scenario(user, "r&d")
    user.click("C")
    user.type("Demand", "55")
    assert "R&D" in bar.scope.text()
    user.document.path = tmp_path / "saved.pipedesk"
    user.window.files.save()
    saved = pipedesk.load(user.document.path)
    assert (saved.nodes["C"].demand, saved.settings.scenarios[0].nodes) == (usual, {"C": {"demand": 0.055}})
    switch_to(user, 0)
    assert user.network.nodes["C"].demand == usual and not user.document.history.modified


def test_scenarios_are_compared_in_a_table_and_on_the_map(user):
    user.open("ring-main")
    before, panel = user.live.value(PRESSURE_HEAD, "C"), user.window.design.scenarios
    new_scenario(user, "Quiet")
    user.type("Multiplier", "0.5")
    user.wait()
    rise = user.live.value(PRESSURE_HEAD, "C") - before
    trigger(user.window, "Compare Scenarios")
    user.qtbot.waitUntil(lambda: bool(panel.outcomes), timeout=30_000)
    assert "Quiet" in panel.view.toPlainText()
    user.choose("Map the difference from", "Base", panel)
    scene = user.presenter.scene
    assert scene.node_values[scene.geometry.topology.node_number["C"]] == pytest.approx(rise, abs=1e-4)
    panel.pages.chosen.emit(1)
    panel.changes.list.setCurrentRow(0)
    panel.changes.take_back.click()
    assert user.network.settings.options.demand_multiplier == 1
    trigger(user.window, "Delete Scenario")
    assert (user.document.scenario, user.presenter.preview) == (None, None)


def set_up_a_goal(user):
    user.open("ring-main")
    panel = user.window.design.seek
    user.click("AB")
    trigger(user.window, "Goal Seek")
    user.click("C")
    use_selection(panel, 1)
    user.type("Target", "15", panel.form)
    return panel


def test_a_goal_is_proposed_first_and_applied_as_one_step(user):
    panel = set_up_a_goal(user)
    before = user.network
    panel.go.click()
    user.qtbot.waitUntil(lambda: not panel.is_searching, timeout=30_000)
    assert user.network is before and "DN 300" in panel.offer.text()
    panel.take.click()
    user.wait()
    assert user.live.value(PRESSURE_HEAD, "C") == pytest.approx(15, abs=1e-3)
    user.document.undo()
    assert user.network == before


def test_a_goal_is_saved_for_the_window_and_the_command(user, tmp_path, capsys):
    panel = set_up_a_goal(user)
    path = tmp_path / "goal.pipedesk"
    pipedesk.save(user.document.project, path)
    user.document.undo()
    assert panel.rows.choices.target is None
    user.document.replace(Opened(pipedesk.load(path)))
    panel.go.click()
    user.qtbot.waitUntil(lambda: panel.answer is not None, timeout=30_000)
    user.document.apply(set_setting(user.network, "studies.sizing.effort", 4.0, "Sizing Settings"))
    assert panel.answer.reached == pytest.approx(15, abs=1e-3)
    assert main(["seek", str(path)]) == 0
    assert panel.answer.message in capsys.readouterr().out


def test_a_search_is_dropped_on_cancel_and_its_answer_on_an_edit(user):
    panel = set_up_a_goal(user)
    panel.go.click()
    panel.go.click()
    assert (panel.is_searching, panel.outcome.text()) == (False, "Cancelled.")
    panel.go.click()
    user.qtbot.waitUntil(lambda: panel.answer is not None, timeout=30_000)
    trigger(user.window, "Delete")
    assert panel.answer is None and not panel.take.isVisible()


def test_the_duty_point_follows_a_curve_that_is_pasted(user):
    user.open("four-reservoirs-booster")
    panel = user.window.design.pumps
    trigger(user.window, "Pump and System Curves")

    def paste(dialog):
        dialog.points.setPlainText("Q (m3/h)\tH (m)\n0\t60\n360\t57.5\n720\t50\n1440\t20")
        dialog.use.click()

    user.on_dialog(paste)
    panel.fit.click()
    user.wait()
    user.qtbot.waitUntil(lambda: panel.is_current, timeout=30_000)
    duty = panel.study.duty
    assert duty.flow == pytest.approx(user.live.value(FLOW, panel.pumps.currentText()), rel=1e-5)
    assert duty.head == pytest.approx(60 - 250 * duty.flow**2, abs=1e-3)
    assert np.interp(duty.flow, *panel.study.system_curve[:2]) == pytest.approx(duty.head, abs=1e-3)
    assert panel.plot.view.listDataItems()[-1].yData.tolist() == [60, 57.5, 50, 20]
    reopened = []
    user.on_dialog(lambda dialog: (reopened.append(dialog.points.toPlainText()), dialog.reject()))
    panel.fit.click()
    assert reopened == ["0\t60\n100\t57.5\n200\t50\n400\t20"]


@pytest.mark.parametrize("name", ["series-pump-head", "series-pump-power", "ring-booster"])
def test_every_plot_of_a_pump_marks_its_duty(user, name):
    user.open(name)
    panel = user.window.design.pumps
    trigger(user.window, "Pump and System Curves")
    user.qtbot.waitUntil(lambda: panel.is_current and panel.study is not None, timeout=30_000)
    flow = user.live.value(FLOW, panel.pumps.currentText()) / FLOW.quantity.size(
        user.network.settings.shown_units
    )
    for plot in "Head", "Efficiency", "Shaft power", "NPSH available":
        user.choose("Plot", plot, panel)
        panel.grab()
        marks = [each.xData[0] for each in panel.plot.view.listDataItems() if each.opts["symbol"]]
        assert marks[0] == pytest.approx(flow, rel=1e-5)


@pytest.mark.parametrize("button", ["take", "take_size"])
def test_a_goals_answer_stays_after_apply_until_it_no_longer_holds(user, button):
    panel = set_up_a_goal(user)
    panel.go.click()
    user.qtbot.waitUntil(lambda: panel.answer is not None, timeout=30_000)
    message = panel.answer.message
    getattr(panel, button).click()
    user.wait()
    assert message in panel.outcome.text() and "applied" in panel.offer.text().lower()
    assert not panel.take.isVisible()
    user.document.undo()
    assert (panel.outcome.text(), panel.offer.text()) == ("The network has changed: seek again.", "")
