import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from pipedesk.files.outcomes import Opened
from pipedesk.model.edits.properties import set_setting, set_value
from pipedesk.model.elements import Selection
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Times
from pipedesk.model.settings.studies import InstantStudy, Studies
from tests.support.build import junction, network, pipe, reservoir
from tests.support.sizing_cases import catalogue, with_settings
from tests.support.user import LEFT, trigger

# By the Hazen-Williams formula, pipe 1 carries this (m³/s) with 14 m left at A.
MOST = 100 * (36 * 0.2**4.871 / 10_666.72) ** (1 / 1.852)


def open_main(user, **settings):
    nodes = reservoir("R", 50.0), junction("A", 0.02, x=1000.0, pattern="day"), junction("B", 0.01, x=2000.0)
    net = network(*nodes, pipe("1", "R", "A"), pipe("2", "A", "B"), headloss="hazen-williams")
    sizes = tuple(catalogue({100: 10.0, 150: 18.0, 200: 28.0}))
    net = with_settings(net, catalogue=sizes, patterns={"day": Pattern(multipliers=(1.0, 2.0))}, **settings)
    user.document.replace(Opened(net))
    user.wait()


def opened(user, command):
    trigger(user.window, command)
    QApplication.processEvents()
    return next(
        each for each in QApplication.topLevelWidgets() if each.isVisible() and each.windowTitle() == command
    )


def press(dialog, text):
    QApplication.processEvents()
    QTest.mouseClick(
        next(b for b in dialog.findChildren(QPushButton) if b.text() == text and b.isVisible()), LEFT
    )


def run(user, dialog):
    press(dialog, "Start")
    user.qtbot.waitUntil(lambda: not dialog.task.is_running, timeout=60_000)


def edit_a_pipe(user):
    user.document.apply(set_value([user.network.links["1"]], "length", 900.0, "Change Length"))


def test_sizing_proposes_first_and_applies_as_one_undo_step(user):
    open_main(user)
    dialog = opened(user, "Least-Cost Sizing")
    run(user, dialog)
    assert "no criteria" in dialog.summary.text()
    user.type("Least pressure", "20", dialog)
    press(dialog, "Quick")
    before = user.network
    assert before.settings.studies.sizing.effort == 0.25
    run(user, dialog)
    # Pipe 1 loses 8.1 m at 200 mm and 33 at 150; pipe 2 loses 4.3 at 150 and 31 at 100.
    assert dialog.summary.text().startswith("Cost 46,000")
    assert user.network is before
    assert user.presenter.scene.link_values.tolist() == [0.2, 0.15]
    assert (
        dialog.plot.view.listDataItems()[0].yData[-1] == user.window.context.findings["sizing"].cost == 46_000
    )
    press(dialog, "Apply")
    assert [link.diameter for link in user.network.links.values()] == [0.2, 0.15]
    assert (user.presenter.preview, dialog.summary.text()[:7]) == (None, "Applied")
    user.document.undo()
    assert user.network == before


def test_a_proposal_that_fails_or_is_out_of_date_cannot_be_applied(user):
    open_main(user, criteria=Criteria(min_pressure_head=41.5))
    dialog = opened(user, "Least-Cost Sizing")
    press(dialog, "Quick")
    run(user, dialog)
    assert "too little pressure at B" in dialog.summary.text()
    assert user.presenter.preview.focus == Selection(frozenset("B"))
    dialog.rows.selectRow(0)
    assert user.document.selection == Selection(frozenset("B"))
    assert not dialog.apply.isVisible()
    user.type("Least pressure", "20", dialog)
    run(user, dialog)
    assert dialog.apply.isVisible()
    edit_a_pipe(user)
    assert not dialog.apply.isVisible()


def test_cancel_leaves_nothing_behind_and_closing_the_window_stops_a_search(user):
    open_main(user, criteria=Criteria(min_pressure_head=20.0))
    dialog = opened(user, "Least-Cost Sizing")
    press(dialog, "Thorough")
    before = user.network
    press(dialog, "Start")
    user.qtbot.waitUntil(dialog.settle.isEnabled, timeout=60_000)
    press(dialog, "Cancel")
    assert (user.network, user.window.context.findings["sizing"], dialog.bar.isVisible()) == (
        before,
        None,
        False,
    )
    press(dialog, "Start")
    assert dialog.task.is_running  # the fixture checks that no thread is left


def test_fire_flow_is_mapped_for_the_time_on_show_until_the_network_changes(user):
    open_main(user, times=Times(duration=3600))
    presenter, dialog = user.presenter, opened(user, "Fire Flow")
    user.live.show_time(3600)
    run(user, dialog)
    assert presenter.preview.caption == "Fire flow down to 14 m at 1:00"
    assert presenter.scene.node_values[1] < MOST - 0.05  # B, beyond it, is the limit
    assert user.window.context.findings.get("fire_flow").hydrants["A"].limited_by == "B"
    dialog.rows.selectRow(0)
    assert user.document.selection == Selection(frozenset("B"))
    user.document.apply(set_setting(user.network, "units", "US", "Change Units"))
    assert presenter.preview
    assert dialog.rows.table.columns[1].unit == "gpm"
    edit_a_pipe(user)
    assert presenter.preview is None
    assert "has changed" in dialog.summary.text()
    user.document.undo()
    assert presenter.preview
    dialog.close()
    assert presenter.preview is None


def test_only_the_selected_junctions_are_studied(user):
    open_main(user)
    dialog = opened(user, "Fire Flow")
    press(dialog, "Selected")
    run(user, dialog)
    assert dialog.summary.text() == "No junction is selected on the drawing."
    user.document.select(Selection(frozenset("RA")))
    run(user, dialog)
    assert dialog.rows.table.columns[0].cells == ["A"]


def test_a_studys_settings_are_saved_undone_and_shown_again(user):
    open_main(user, times=Times(duration=3600), criteria=Criteria(min_pressure_head=30.0))
    dialog = opened(user, "Fire Flow")
    user.type("Time", "0:30", dialog)
    user.document.select(Selection(frozenset("A")))
    press(dialog, "Selected")
    run(user, dialog)
    saved = user.document.project
    assert saved.settings.studies.fire_flow == InstantStudy(ids=("A",), min_pressure_head=14, time=1800)
    user.type("Least pressure", "10", opened(user, "Pipe Outages"))
    assert dialog.current
    user.document.undo()
    user.document.undo()
    assert user.network.settings.studies == Studies(fire_flow=InstantStudy(time=1800))
    dialog.close()
    user.document.replace(Opened(saved))
    run(user, opened(user, "Fire Flow"))
    assert "junction A" in dialog.saved_scope.text()
    assert (dialog.current.terms, list(dialog.current.hydrants)) == ("14 m at 0:30", ["A"])


def test_outages_map_the_demand_lost_and_one_map_gives_way_to_the_next(user):
    open_main(user)
    fire = opened(user, "Fire Flow")
    run(user, fire)
    outages = opened(user, "Pipe Outages")
    run(user, outages)
    assert user.presenter.scene.link_values == pytest.approx([0.03, 0.01])
    assert not fire.on_map.isChecked()
    user.choose("Pipes show", "Velocity", user.window.views.legend)
    assert user.presenter.preview is None
    open_main(user)
    assert (user.window.context.findings["outages"], user.window.context.findings.get("fire_flow")) == (
        None,
        None,
    )
