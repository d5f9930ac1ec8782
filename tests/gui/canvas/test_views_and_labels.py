"""The ready views, the cards over the drawing, and labels that are dragged."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pipedesk
from pipedesk.drawing.appearance import READY_VIEWS
from pipedesk.model.edits.plan_and_notes import move_label
from pipedesk.model.edits.renaming import rename
from tests.support.user import LEFT, PLAIN, trigger


def rest(user):
    user.wait()
    user.qtbot.waitUntil(lambda: user.canvas.is_at_rest)


def label_of(user, key):
    rest(user)
    return next(each for each in user.canvas.keeper.picture.labels if each.owner and each.owner[1] == key)


@pytest.mark.parametrize("key", ["C", "AB"])
def test_a_dragged_label_stays_with_its_element_until_it_is_put_back(user, key, tmp_path):
    user.open("ring-main")
    before, elements = label_of(user, key), (user.network.nodes, user.network.links)
    start = user.canvas.view.to_world(*before.middle)
    user.drag(start, user.canvas.view.to_world(before.middle[0] + 30, before.middle[1] + 50))
    moved = label_of(user, key)
    assert moved.has_leader and np.subtract(moved.middle, before.middle) == pytest.approx((30, 50), abs=1.5)
    assert (user.network.nodes, user.network.links) == elements
    user.document.apply(rename(user.network, user.document.selected[0], "New"))
    user.canvas.zoom(-1)
    renamed = label_of(user, "New")
    assert np.subtract(renamed.middle, renamed.anchor) == pytest.approx(
        np.subtract(moved.middle, moved.anchor)
    )
    pipedesk.save(user.network, tmp_path / "moved.pipedesk")
    assert pipedesk.load(tmp_path / "moved.pipedesk") == user.network
    trigger(user.window, "Put Labels Back")
    assert not label_of(user, "New").has_leader


def test_a_deleted_elements_label_is_forgotten(user):
    user.open("ring-main")
    user.document.apply(move_label(user.network, user.network.links["AB"], (20, 20)))
    user.click("AB")
    trigger(user.window, "Delete")
    assert not user.network.settings.display.link_labels


@pytest.mark.parametrize("key", READY_VIEWS)
def test_a_ready_view_is_chosen_in_the_legend_and_named_there(user, key):
    user.open("hillside-estate")
    legend = user.window.views.legend
    user.choose("Pipes show", "Head loss", legend)
    rest(user)
    before = user.canvas.keeper.picture.pixmap.toImage()
    assert legend.views.currentIndex() == -1
    user.choose("View", READY_VIEWS[key].name, legend)
    rest(user)
    assert legend.views.currentText() == READY_VIEWS[key].name
    assert user.canvas.keeper.picture.pixmap.toImage() != before


def test_pass_or_fail_claims_no_pass_without_criteria(user):
    user.open("ring-main")
    trigger(user.window, "Pass or fail")
    rest(user)
    assert user.window.views.legend.verdict.text() == "No criteria are set."


def is_all_in_sight(user):
    canvas = user.canvas
    cards = [
        card.geometry() for card in (user.window.views.legend, user.window.views.time_bar) if card.isVisible()
    ]
    places = [user.place(key) for key in user.network.nodes]
    return all(canvas.rect().contains(at) and not any(card.contains(at) for card in cards) for at in places)


def test_the_drawing_is_fitted_again_when_a_panel_opens_unless_the_user_has_moved_it(user):
    user.open("pumped-town")
    rest(user)
    user.click("C")
    assert is_all_in_sight(user)
    height = user.canvas.height()
    user.press("Ctrl+T")
    user.qtbot.waitUntil(lambda: user.canvas.height() < height)
    assert is_all_in_sight(user)
    user.canvas.zoom(1)
    height, scale = user.canvas.height(), user.canvas.view.scale
    user.press("F11")
    user.qtbot.waitUntil(lambda: user.canvas.height() > height)
    assert user.canvas.view.scale == scale


def test_a_click_on_the_time_bar_goes_there(user):
    user.open("pumped-town")
    slider = user.window.views.time_bar.slider
    QTest.mouseClick(slider, LEFT, PLAIN, QPoint(slider.width() // 2, slider.height() // 2))
    assert user.live.time == 12 * 3600
    user.type("Time on show", "19:00", user.window.views.time_bar)
    assert user.live.time == 19 * 3600


def test_the_legend_makes_way_for_a_drawing_tool(user):
    user.open("ring-main")
    for tool, is_shown in ("Pipe", False), ("Select", True):
        trigger(user.window, tool)
        assert user.window.views.legend.isVisible() == is_shown


def test_the_zoom_buttons_keep_the_selection_where_it_is(user):
    user.open("ring-main")
    user.click("C")
    before = user.place("C")
    trigger(user.window, "Zoom In")
    assert user.place("C") == before


def test_a_click_on_a_tab_does_not_float_it_though_the_row_moves_from_under_the_mouse(user):
    user.open("ring-main")
    tabs = user.panels.lower.tabs
    at = QPointF(tabs.mapToGlobal(tabs.tabRect(0).center()))
    for kind, held in (
        (QEvent.Type.MouseButtonPress, LEFT),
        (QEvent.Type.MouseButtonRelease, Qt.MouseButton.NoButton),
    ):
        QApplication.sendEvent(tabs, QMouseEvent(kind, tabs.mapFromGlobal(at), at, LEFT, held, PLAIN))
        QTest.qWait(50)
    assert not tabs.rect().contains(tabs.mapFromGlobal(at).toPoint())
    assert user.panels.dock_of("tables") is user.panels.lower
