import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from pipedesk.gui.widgets.entry import ScrubLabel
from pipedesk.model.edits import properties
from tests.support.user import LEFT, PLAIN, SHIFT, trigger


@pytest.mark.parametrize(
    ("text", "reason"), [("-5", "greater than zero"), ("wide", "not a number"), ("5 psi", "not a unit")]
)
def test_a_bad_value_is_refused_in_place(user, text, reason):
    user.open("ring-main")
    user.click("AB")
    entry = user.type("Diameter", text)
    assert entry.reason.isVisible()
    assert reason in entry.reason.text()
    assert (entry.text(), user.network.links["AB"].diameter) == (text, 0.25)


def test_several_pipes_change_in_one_step(user):
    user.open("ring-main")
    user.click("AB", "CD", modifier=SHIFT)
    assert user.widget("Diameter").placeholderText() == "mixed"
    user.type("Diameter", "6 in")
    assert [user.network.links[key].diameter for key in ("AB", "CD")] == pytest.approx([0.1524] * 2)
    user.press("Ctrl+Z")
    assert [user.network.links[key].diameter for key in ("AB", "CD")] == [0.25, 0.1]


def test_switching_units_changes_what_is_shown_and_no_value(user):
    user.open("ring-main")
    user.click("AB")
    links, litres = user.network.links, user.read("Flow")
    trigger(user.window, "US Units")
    assert user.widget("Diameter").text() == "9.84252"
    assert user.read("Flow") == pytest.approx(litres * 15.8503, rel=1e-3)
    assert user.network.links == links


def test_dragging_a_fields_name_varies_it_as_one_step(user):
    user.open("ring-main")
    user.click("AB")
    handle = next(
        each for each in user.window.side.inspector.form.findChildren(ScrubLabel) if each.text() == "Diameter"
    )
    QTest.mousePress(handle, LEFT, PLAIN, QPoint(5, 5))
    for x in 20, 35:
        QTest.mouseMove(handle, QPoint(x, 5))
    QTest.mouseRelease(handle, LEFT, PLAIN, QPoint(35, 5))
    assert user.network.links["AB"].diameter == pytest.approx(0.3)
    user.press("Ctrl+Z")
    assert not user.document.history.modified


def test_a_new_formula_asks_for_its_roughness(user):
    user.open("ring-main")
    user.on_dialog(lambda dialog: user.type("Roughness C", "140", dialog))
    user.choose("Formula", "Hazen-Williams")
    assert {(link.hazen_williams_c, link.roughness) for link in user.network.links.values()} == {(140, 6e-5)}
    assert not any("hazen_williams_c" in link.assumed for link in user.network.links.values())


def test_the_project_form_comes_back_showing_what_changed_while_it_was_away(user):
    user.open("ring-main")
    user.type("Duration", "soon")
    user.click("AB")
    user.document.apply(properties.set_setting(user.network, "title", "Renamed", "Change Title"))
    user.press("Del")
    assert (user.widget("Title").text(), user.widget("Duration").refusal) == ("Renamed", "")
    assert user.widget("Title").isVisible()
