import json

import pytest
from PySide6.QtCore import QEvent, QPoint, QSettings
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolBar

from pipedesk.gui.shell.panel import Place
from pipedesk.gui.window import MainWindow
from pipedesk.model.edits.properties import set_value
from tests.support.user import LEFT, PLAIN, trigger

WIDTH, HEIGHT = 1366, 740  # inside a maximised window on a small laptop


def settle():
    for _ in range(6):  # the lower panels' height follows the canvas's by a turn of the event loop
        QApplication.processEvents()


@pytest.fixture
def laptop(user):
    user.window.resize(WIDTH, HEIGHT)
    settle()
    return user


@pytest.fixture
def reopen(user):
    """Closes the window, and gives the next day's."""
    made = []

    def next_window(meanwhile=lambda: None):
        user.window.close()
        meanwhile()
        made.append(window := MainWindow())
        window.showNormal()
        settle()
        return window

    yield next_window
    for window in made:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def titles(dock):
    return [dock.tabs.tabText(index) for index in range(dock.tabs.count())]


def pull(user, key, to):
    tabs = user.panels.dock_of(key).tabs
    start = tabs.tabRect(tabs.panels.index(user.panels.all[key])).center()
    end = tabs.mapFromGlobal(to.mapToGlobal(to.rect().center()))
    QTest.mousePress(tabs, LEFT, PLAIN, start)
    QTest.mouseRelease(tabs, LEFT, PLAIN, end)
    settle()


@pytest.mark.parametrize(
    ("example", "note"), [("ring-main", ""), ("pumped-town", ""), ("ring-main", "Four pipes were added.")]
)
def test_the_drawing_keeps_its_share_of_a_small_window(laptop, example, note):
    laptop.open(example)
    laptop.banner.tell([note] if note else [])
    settle()
    plot = laptop.panels["convergence"]
    assert (laptop.window.width(), laptop.window.height()) == (WIDTH, HEIGHT)
    assert laptop.canvas.width() * laptop.canvas.height() >= 0.55 * WIDTH * HEIGHT
    assert plot.visibleRegion().boundingRect() == plot.rect()
    laptop.press("Ctrl+T")
    settle()
    assert laptop.canvas.height() >= HEIGHT / 2
    assert laptop.panels["tables"].height() >= 200


def test_the_tabs_follow_the_job_and_all_fit(laptop):
    laptop.open("pumped-town")
    laptop.panels.set_count("problems", 128, "error")
    settle()
    tabs = laptop.panels.lower.tabs
    assert ", ".join(titles(laptop.panels.lower)) == (
        "Tables, Problems (128), Profile, Over time, Energy, Studies, Pump, Scenarios, "
        "Convergence, Worksheet, Methods, Pipe"
    )
    assert all(tabs.rect().contains(tabs.tabRect(index)) for index in range(tabs.count()))


def test_the_strip_has_room_for_four_more_tools(laptop):
    strip = laptop.window.findChild(QToolBar, "Tools")
    strip.addActions([QAction("More", strip) for _ in range(4)])
    laptop.window.resize(WIDTH, HEIGHT - 1)
    settle()
    assert all(strip.widgetForAction(action).isVisible() for action in strip.actions())


def test_trouble_is_seen_while_the_list_of_problems_is_behind(user):
    user.open("ring-main")
    problems = user.panels.all["problems"]
    assert not problems.alarm
    user.document.apply(set_value([user.network.nodes["C"]], "elevation", 500.0, "Raise"))
    user.wait()
    assert not problems.widget.isVisible()
    assert problems.alarm
    assert f"Problems ({problems.count})" in titles(user.panels.lower)
    user.press("F8")
    assert problems.widget.isVisible()


def test_a_tab_is_pulled_off_to_float_or_to_the_side_and_closing_brings_it_home(user):
    panels = user.panels
    pull(user, "tables", user.canvas)
    pull(user, "problems", panels.side.titleBarWidget())
    assert panels["tables"].isVisible()
    assert panels["tables"].window() is not user.window
    assert panels.side.current.key == "problems"
    panels.dock_of("tables").close()
    trigger(user.window, "Tables")
    assert panels["tables"].isVisible()
    assert panels["tables"].window() is user.window


def test_every_panel_floats_and_reset_puts_all_back(laptop):
    laptop.open("pumped-town")
    panels = laptop.panels
    settle()
    before = titles(panels.lower), titles(panels.side), laptop.canvas.size()
    for key in panels.all:
        panels.move(key, Place.APART)
        assert panels[key].isVisible()
    assert not panels.lower.isVisible()
    trigger(laptop.window, "Reset Panels")
    settle()
    assert (titles(panels.lower), titles(panels.side), laptop.canvas.size()) == before
    assert [key for key in panels.all if panels[key].isVisible()] == ["inspector", "convergence"]


def test_a_floating_panel_is_on_show_only_while_it_applies(user):
    user.open("pumped-town")
    user.panels.move("pump", Place.APART)
    user.open("ring-main")
    assert not user.panels["pump"].isVisible()
    user.open("pumped-town")
    assert user.panels["pump"].isVisible()


def test_a_height_that_was_dragged_is_kept(laptop, reopen):
    window, lower = laptop.window, laptop.panels.lower
    laptop.panels.show("tables")
    settle()
    edge, height = lower.geometry().topLeft() + QPoint(200, -1), lower.height()
    QTest.mousePress(window, LEFT, PLAIN, edge)
    QTest.mouseMove(window, edge - QPoint(0, 60))
    laptop.qtbot.waitUntil(lambda: lower.height() == height + 60)
    QTest.mouseRelease(window, LEFT, PLAIN, edge - QPoint(0, 60))
    settle()
    for key in "convergence", "profile":
        laptop.panels.show(key)
        settle()
    assert lower.height() == height + 60
    assert reopen().context.panels.lower_height.chosen == {"panel": height + 60}


def test_the_arrangement_is_remembered_but_not_on_a_screen_that_has_gone(user, reopen):
    user.panels.move("problems", Place.SIDE)
    user.panels.move("tables", Place.APART)
    user.panels.dock_of("tables").move(9000, 9000)
    panels = reopen().context.panels
    assert panels.dock_of("problems") is panels.side
    assert panels.dock_of("tables").isFloating()
    assert panels["tables"].isVisible()
    assert QGuiApplication.primaryScreen().geometry().intersects(panels.dock_of("tables").geometry())


@pytest.mark.parametrize(
    "saved",
    ["", "[3]", json.dumps({"places": {"tables": "apart", "x": "side"}, "heights": {}, "docks": "AA=="})],
)
def test_an_arrangement_that_is_old_or_spoilt_does_no_harm(user, reopen, saved):
    def spoil():
        QSettings().setValue("window/panels", user.window.saveState())  # as the first release kept it
        QSettings().setValue("window/arrangement", saved)

    user.panels.side.hide()
    panels = reopen(spoil).context.panels
    assert [key for key in panels.all if panels[key].isVisible()] == ["inspector", "convergence"]
