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
    return user.panels["studies"].currentWidget()


def press(page, text):
    QApplication.processEvents()
    QTest.mouseClick(
        next(b for b in page.findChildren(QPushButton) if b.text() == text and b.isVisible()), LEFT
    )


def run(user, page):
    press(page, "Start")
    user.qtbot.waitUntil(lambda: not page.task.is_running, timeout=60_000)


def edit_a_pipe(user):
    user.document.apply(set_value([user.network.links["1"]], "length", 900.0, "Change Length"))


def test_sizing_proposes_first_and_applies_as_one_undo_step(user):
    open_main(user)
    page = opened(user, "Least-Cost Sizing")
    run(user, page)
    assert "no criteria" in page.summary.text()
    user.type("Least pressure", "20", page)
    press(page, "Quick")
    before = user.network
    assert before.settings.studies.sizing.effort == 0.25
    run(user, page)
    # Pipe 1 loses 8.1 m at 200 mm and 33 at 150; pipe 2 loses 4.3 at 150 and 31 at 100.
    assert page.summary.text().startswith("Cost 46,000")
    assert user.network is before
    assert user.presenter.scene.link_values.tolist() == [0.2, 0.15]
    assert (
        page.plot.view.listDataItems()[0].yData[-1] == user.window.context.findings["sizing"].cost == 46_000
    )
    press(page, "Apply")
    assert [link.diameter for link in user.network.links.values()] == [0.2, 0.15]
    assert (user.presenter.preview, page.summary.text()[:7]) == (None, "Applied")
    user.document.undo()
    assert user.network == before


def test_a_proposal_that_fails_or_is_out_of_date_cannot_be_applied(user):
    open_main(user, criteria=Criteria(min_pressure_head=41.5))
    page = opened(user, "Least-Cost Sizing")
    press(page, "Quick")
    run(user, page)
    assert "too little pressure at B" in page.summary.text()
    assert user.presenter.preview.focus == Selection(frozenset("B"))
    page.rows.selectRow(0)
    assert user.document.selection == Selection(frozenset("B"))
    assert not page.apply.isVisible()
    user.type("Least pressure", "20", page)
    run(user, page)
    assert page.apply.isVisible()
    edit_a_pipe(user)
    assert not page.apply.isVisible()


def test_cancel_leaves_nothing_behind_and_closing_the_window_stops_a_search(user):
    open_main(user, criteria=Criteria(min_pressure_head=20.0))
    page = opened(user, "Least-Cost Sizing")
    press(page, "Thorough")
    before = user.network
    press(page, "Start")
    user.qtbot.waitUntil(page.settle.isEnabled, timeout=60_000)
    press(page, "Cancel")
    assert (user.network, user.window.context.findings["sizing"], page.bar.isVisible()) == (
        before,
        None,
        False,
    )
    press(page, "Start")
    assert page.task.is_running  # the fixture checks that no thread is left


def test_fire_flow_is_mapped_for_the_time_on_show_until_the_network_changes(user):
    open_main(user, times=Times(duration=3600))
    presenter, page = user.presenter, opened(user, "Fire Flow")
    user.live.show_time(3600)
    run(user, page)
    assert presenter.preview.caption == "Fire flow down to 14 m at 1:00"
    assert presenter.scene.node_values[1] < MOST - 0.05  # B, beyond it, is the limit
    assert user.window.context.findings.get("fire_flow").hydrants["A"].limited_by == "B"
    page.rows.selectRow(0)
    assert user.document.selection == Selection(frozenset("B"))
    user.document.apply(set_setting(user.network, "units", "US", "Change Units"))
    assert presenter.preview
    assert page.rows.table.columns[1].unit == "gpm"
    edit_a_pipe(user)
    assert presenter.preview is None
    assert "has changed" in page.summary.text()
    user.document.undo()
    assert presenter.preview
    user.panels.show("tables")
    assert presenter.preview is None
    user.panels.show("studies")
    assert presenter.preview


def test_starting_with_the_defaults_is_no_edit_and_yet_they_are_kept(user):
    open_main(user, times=Times(duration=3600))
    page = opened(user, "Fire Flow")
    assert page.window() is user.window
    run(user, page)
    assert page.current
    assert (user.window.isWindowModified(), user.document.history.undo_label) == (False, None)
    assert user.document.project.settings.studies.fire_flow == InstantStudy(min_pressure_head=14, time=0)
    user.type("Least pressure", "10", page)
    assert user.window.isWindowModified()


def test_a_study_goes_on_behind_another_tab(user):
    open_main(user)
    page = opened(user, "Fire Flow")
    press(page, "Start")
    user.panels.show("tables")
    user.qtbot.waitUntil(lambda: page.current is not None, timeout=60_000)
    assert user.presenter.preview is None


def test_only_the_selected_junctions_are_studied(user):
    open_main(user)
    page = opened(user, "Fire Flow")
    press(page, "Selected")
    run(user, page)
    assert page.summary.text() == "No junction is selected on the drawing."
    user.document.select(Selection(frozenset("RA")))
    run(user, page)
    assert page.rows.table.columns[0].cells == ["A"]


def test_a_studys_settings_are_saved_undone_and_shown_again(user):
    open_main(user, times=Times(duration=3600), criteria=Criteria(min_pressure_head=30.0))
    page = opened(user, "Fire Flow")
    user.type("Time", "0:30", page)
    user.document.select(Selection(frozenset("A")))
    press(page, "Selected")
    run(user, page)
    saved = user.document.project
    assert saved.settings.studies.fire_flow == InstantStudy(ids=("A",), min_pressure_head=14, time=1800)
    user.type("Least pressure", "10", opened(user, "Pipe Outages"))
    assert page.current
    user.document.undo()
    user.document.undo()
    assert user.network.settings.studies == Studies(fire_flow=InstantStudy(time=1800))
    user.document.replace(Opened(saved))
    run(user, opened(user, "Fire Flow"))
    assert "junction A" in page.form.saved_scope.text()
    assert (page.current.terms, list(page.current.hydrants)) == ("14 m at 0:30", ["A"])


def test_outages_map_the_demand_lost_and_one_map_gives_way_to_the_next(user):
    open_main(user)
    fire = opened(user, "Fire Flow")
    run(user, fire)
    outages = opened(user, "Pipe Outages")
    run(user, outages)
    assert user.presenter.scene.link_values == pytest.approx([0.03, 0.01])
    user.choose("Pipes show", "Velocity", user.window.views.legend)
    assert user.presenter.preview is None
    open_main(user)
    assert (user.window.context.findings["outages"], user.window.context.findings.get("fire_flow")) == (
        None,
        None,
    )
