"""The drawing board's dialogs and lists, and the plan."""

from collections import Counter

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QColor, QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QPushButton,
)

import pipedesk
from pipedesk.model.elements import Selection
from tests.support.canvas import (
    answer,
    from_the_menu,
    quartered_image,
    regain_focus,
    start_on,
    undoable,
    write,
)
from tests.support.user import LEFT, PLAIN, SHIFT, trigger


@pytest.fixture(autouse=True)
def on_the_street(user):
    start_on(user)


def chosen(nodes="", links=""):
    return Selection(frozenset(nodes.split()), frozenset(links.split()))


def test_a_plan_is_added_scaled_moved_faded_saved_and_removed(user, tmp_path, monkeypatch):
    def plan():
        return user.network.settings.display.plan

    def colour_at(across, up):
        user.wait()
        at = user.place((plan().x + across * plan().width, plan().y + up * plan().height))
        return user.canvas.grab().toImage().pixelColor(at)

    user.window.files.new()
    path = quartered_image(tmp_path / "site.png")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *args: (str(path), ""))
    with undoable(user):
        next(
            each for each in user.window.views.welcome.findChildren(QPushButton) if "plan" in each.text()
        ).click()
    path.unlink()
    assert not user.window.views.welcome.isVisible()
    assert not plan().scaled

    y = plan().y + plan().height / 2
    user.click((plan().x + plan().width / 4, y))
    with undoable(user):
        answer(user, lambda: user.click((plan().x + 3 * plan().width / 4, y)), {"Distance": "0,25 km"})
    assert (plan().width, plan().height) == pytest.approx((500, 250), rel=0.003)
    assert user.window.context.actions["tool.reservoir"].isChecked()

    trigger(user.window, "Move Plan")
    x = plan().x
    with undoable(user):
        user.drag((x + 100, y), (x + 140, y))
    assert plan().x == pytest.approx(x + 40, abs=1)
    with undoable(user):
        answer(user, "Plan Opacity", {"Opacity": 100})
    assert colour_at(0.26, 0.74) == QColor("red")
    with undoable(user):
        trigger(user.window, "Show Plan")
    assert colour_at(0.26, 0.74) != QColor("red")

    pipedesk.save(user.network, tmp_path / "site.pipedesk")
    assert pipedesk.load(tmp_path / "site.pipedesk").settings.display.plan == plan()
    with undoable(user):
        trigger(user.window, "Remove Plan")
    assert plan() is None


def test_a_dropped_picture_becomes_the_plan(user, tmp_path):
    contents = QMimeData()
    contents.setUrls([QUrl.fromLocalFile(quartered_image(tmp_path / "site.png"))])
    with undoable(user):
        for kind in QDragEnterEvent, QDropEvent:
            QApplication.sendEvent(
                user.canvas, kind(QPoint(9, 9), Qt.DropAction.CopyAction, contents, LEFT, PLAIN)
            )
        QApplication.processEvents()
    assert user.network.settings.display.plan.name == "site.png"


def test_a_file_that_is_no_plan_is_refused(user, tmp_path):
    (tmp_path / "site.png").write_text("words")
    said = user.on_dialog(lambda box: box.text())
    user.window.draw_menu.plans.add(tmp_path / "site.png")
    assert "site.png: it is not a PNG" in said[0]
    assert not user.document.history.modified


def test_elements_are_found_by_id_condition_path_and_closure(user):
    user.press("Ctrl+F")
    write(user, "b")
    assert user.document.selection == chosen("B")
    regain_focus(user)
    user.wait()
    said = answer(user, lambda: user.press("Ctrl+Shift+F"), {"Condition": "flow > 3"})
    assert (said, user.document.selection) == ("2 pipes with flow > 3 L/s.", chosen(links="RA AB"))
    from_the_menu(user, (0, -100), "Select Lowest Pressure")
    assert user.document.selection == chosen("C")
    from_the_menu(user, "D", "Select Path")
    user.click("C")
    assert user.document.selection == chosen("D A B C", "AD AB BC")
    assert "550.00 m" in user.canvas.notice
    user.press("Esc")
    from_the_menu(user, "AB", "Select What Is Cut Off")
    assert user.document.selection == chosen("B C", "BC")


def test_renaming_and_renumbering(user):
    user.click("D")
    assert "already a junction A" in answer(user, lambda: user.press("F2"), {"Id": "A"})
    with undoable(user):
        answer(user, lambda: user.press("F2"), {"Id": "School"})
    assert user.network.links["AD"].to_node == "School"
    user.click("C", "B", "BC", modifier=SHIFT)
    with undoable(user):
        answer(user, "Renumber", {"Junctions": "N", "First number": "10", "Order": "Left to right"})
    assert (list(user.network.nodes), user.network.links["P10"].to_node) == (
        ["R", "A", "N10", "N11", "School"],
        "N11",
    )


def test_elevations_are_filled_and_a_demand_is_shared(user):
    assert "No elevation is known" in answer(user, "Fill Elevations", {})
    for key, level in ("A", "10"), ("C", "20"):
        user.click(key)
        user.type("Elevation", level)
    with undoable(user):
        answer(user, "Fill Elevations", {})
    assert [user.network.nodes[key].elevation for key in "ABCD"] == [10, 15, 20, 10]
    with undoable(user):
        answer(user, "Share Demand", {"Total demand": "11", "Shares": "By the length of pipe at each"})
    assert [1000 * user.network.nodes[key].demand for key in "ABCD"] == pytest.approx([3.5, 4, 2, 1.5])
    with undoable(user):
        answers = {
            "Given as": "Dwellings",
            "Number of dwellings": "200",
            "Use per dwelling": "432",
            "Peak factor": "2,5",
        }
        assert answer(user, "Share Demand", answers).startswith("2.500 L/s in all")
    assert user.network.nodes["B"].demand == pytest.approx(0.000625)


def test_the_legend_takes_ranges_and_an_interval(user):
    user.wait()
    with undoable(user):
        answers = {"Flow": "5, 2,5; 7", "Contour interval": "0.02"}
        answer(user, lambda: QTest.mouseClick(user.window.views.legend.bars["links"], LEFT), answers)
    user.wait()
    scene = user.presenter.scene
    assert scene.link_scale.limits == (2.5, 5, 7)
    assert scene.link_scale.classes(scene.link_values).tolist() == [3, 1, 0, 0]  # 8, 4, 2 and 2 L/s
    assert user.presenter.contours.scale.limits[-2:] == (49.96, 49.98)


def test_commands_are_searched_and_each_way_of_seeing_shows(user):
    user.click("RA")
    user.type("Diameter", "400")
    for command in "width diam", "diameters", "lengths", "labels elev", "demands", "flow marks":
        regain_focus(user)
        user.wait()
        before = user.canvas.grab().toImage()
        user.press("Ctrl+K")
        write(user, command)
        user.wait()
        assert user.canvas.grab().toImage() != before, command
    assert not user.presenter.appearance.widths


def test_a_switch_is_turned_from_the_keyboard(user):
    user.click("AB")
    with undoable(user):
        QTest.keyClick(user.widget("Status"), Qt.Key.Key_Space)
    assert user.network.links["AB"].status == "closed"


def test_no_two_commands_share_a_key_and_every_control_has_a_name(user):
    everywhere = [
        each
        for each in user.window.findChildren(QAction)
        if each.shortcutContext() != Qt.ShortcutContext.WidgetShortcut
    ]
    keys = Counter(
        key.toString() for each in (*everywhere, *user.canvas.actions()) for key in each.shortcuts()
    )
    assert [key for key, count in keys.items() if count > 1] == []
    for where in "A", "AB", "R", (0, -100):
        user.click(where)
        for kind in QAbstractButton, QAbstractSlider, QComboBox, QLineEdit:
            for control in user.window.findChildren(kind):
                if control.isVisible() and control.focusPolicy() != Qt.FocusPolicy.NoFocus:
                    assert control.accessibleName() or (kind is QAbstractButton and control.text()), control
