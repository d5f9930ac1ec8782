import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from pipedesk.model.edits import properties
from pipedesk.model.elements import Selection
from tests.support.user import PLAIN


@pytest.fixture
def drawer(user):
    """Has drawn a reservoir and two pipes, and still holds the Pipe tool."""
    user.canvas.setFocus()
    user.press("R")
    user.click((-200, 0))
    user.press("P")
    user.click("R1", (0, 0), (0, 100))
    user.press("Esc")
    return user


def select(user, *ids):
    elements = {**user.network.nodes, **user.network.links}
    user.document.select(Selection.of(*(elements[key] for key in ids)))


def notes(user):
    user.catch_up()
    return " ".join(x.text() for x in user.window.side.inspector.form.findChildren(QLabel) if x.isVisible())


def test_the_tool_shows_what_new_elements_get_and_that_can_be_changed(drawer):
    presets = drawer.window.side.presets
    drawer.catch_up()
    demand = drawer.widget("Demand", presets.form)
    assert (demand.isVisible(), demand.text(), demand.property("role")) == (True, "2", "assumed")
    drawer.type("Demand", "0.5", presets.form)
    drawer.choose("Material", "Copper", presets.form)
    drawer.choose("Size", "22 mm EN 1057", presets.form)
    drawer.click("J2", (150, 100))
    assert (drawer.network.nodes["J3"].demand, drawer.network.nodes["J3"].assumed) == (5e-4, ("elevation",))
    assert (drawer.network.links["P3"].diameter, drawer.network.links["P3"].assumed) == (0.0202, ())
    drawer.press("V")
    assert not presets.isVisible()


def test_a_valves_preset_setting_does_not_outlive_its_kind(drawer):
    presets = drawer.window.side.presets
    drawer.catch_up()
    drawer.press("L")
    drawer.type("Outlet pressure", "25", presets.form)
    drawer.choose("Type", "Flow control (FCV)", presets.form)
    drawer.click("P1")
    valve = drawer.network.links["V1"]
    assert (valve.kind, valve.setting, "setting" in valve.assumed) == ("FCV", 0.01, True)


def test_an_opened_model_gives_new_junctions_no_demand(user):
    user.open("ring-main")
    user.press("P")
    assert user.widget("Demand", user.window.side.presets.form).placeholderText() == "none"
    user.click("D", (-80, -80))
    assert user.network.nodes["J1"].demand == 0


def test_a_value_looks_assumed_until_it_is_typed_or_accepted(drawer):
    select(drawer, "J1")
    assert "Assumed, not typed: elevation and demand." in notes(drawer)
    assert drawer.type("Demand", "2").property("role") == ""
    assert drawer.widget("Elevation").property("role") == "assumed"
    drawer.push("Accept")
    assert (drawer.widget("Elevation").property("role"), "Assumed" in notes(drawer)) == ("", False)


def test_problems_mends_in_one_undo_step(drawer):
    drawer.wait()
    drawer.push("Set to zero", drawer.window.views.problems)
    assert [drawer.network.nodes[key].demand for key in ("J1", "J2")] == [0, 0]
    drawer.document.undo()
    assert [drawer.network.nodes[key].demand for key in ("J1", "J2")] == [0.002, 0.002]


def test_a_riser_is_typed(drawer):
    select(drawer, "J2")
    drawer.type("Elevation", "4")
    drawer.click("J2")
    for letter in "3 up":
        QTest.sendKeyEvent(QTest.KeyAction.Click, drawer.canvas, Qt.Key.Key_unknown, letter, PLAIN)
    drawer.press("Return")
    network = drawer.network
    assert (network.nodes["J3"].point, network.nodes["J3"].elevation) == (network.nodes["J2"].point, 7)
    assert network.length(network.links["P3"]) == 3


def test_the_inspector_lists_the_controls_that_act_on_a_pump(user):
    user.open("pumped-town")
    control = user.network.settings.controls[0]
    select(user, control.then.link)
    user.wait()
    assert "Controls override what is set above" in notes(user)
    assert f"when the level of {control.when.of}" in notes(user)


def test_an_offered_roughness_that_is_not_typed_over_stays_assumed(drawer):
    select(drawer)
    drawer.on_dialog(lambda dialog: dialog.accept())
    drawer.choose("Formula", "Hazen-Williams")
    assert "hazen_williams_c" in drawer.network.links["P1"].assumed


def test_a_pass_that_rests_on_assumed_values_says_so(drawer):
    light, document = drawer.window.design.light, drawer.document
    document.apply(properties.set_setting(drawer.network, "criteria.min_pressure_head", 1.0, "Criteria"))
    drawer.qtbot.waitUntil(lambda: light.text() == "Passes, as assumed")
    document.apply(
        properties.accept_assumed([*drawer.network.nodes.values(), *drawer.network.links.values()])
    )
    drawer.qtbot.waitUntil(lambda: light.text() == "Passes")
