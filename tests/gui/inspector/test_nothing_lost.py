import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.gui.app import guard
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.saved_geometry import remember_placement, restore_placement
from tests.support.build import ROOT, example
from tests.support.user import LEFT, PLAIN, trigger

# Edits a file, starts a drag, and says when the copy is on disk.
VICTIM = """
import sys
from pathlib import Path
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication
from pipedesk.gui import app, window
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.elements import Selection

folder = Path(sys.argv[1])
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
application = QApplication()
main = window.MainWindow()
app.guard(main, folder)
main.files.open(folder / "ring.pipedesk")
document = main.context.document
document.apply(properties.set_value([document.network.links["AB"]], "diameter", 0.333, "Resize"))
document.preview(lambda net: add_move_delete.move(net, Selection(nodes=frozenset("B")), 5, 5))
timer = QTimer(interval=20)
timer.timeout.connect(lambda: list(folder.glob("recovery/*.pipedesk")) and print("copied", flush=True))
timer.start()
QTimer.singleShot(60_000, application.quit)
application.exec()
"""


def press(box, text):
    next(button for button in box.buttons() if button.text() == text).click()


@pytest.fixture
def ring(tmp_path):
    pipedesk.save(example("ring-main"), tmp_path / "ring.pipedesk")
    return tmp_path / "ring.pipedesk"


def test_work_comes_back_after_the_program_is_killed(user, ring, tmp_path):
    recovery, _ = guard(user.window, tmp_path)
    with subprocess.Popen(
        [sys.executable, "-c", VICTIM, tmp_path], cwd=ROOT, stdout=subprocess.PIPE
    ) as victim:
        assert victim.stdout.readline().strip() == b"copied"
        assert not recovery.offer()  # while it lives, its copy is its own
        victim.kill()
    user.on_dialog(lambda box: press(box, "Recover"))
    assert recovery.offer()
    assert (user.network.links["AB"].diameter, user.window.isWindowModified()) == (0.333, True)
    trigger(user.window, "Save")
    assert pipedesk.load(ring).links["AB"].diameter == 0.333
    user.qtbot.waitUntil(lambda: not list(tmp_path.glob("recovery/*.pipedesk")))


def test_a_fault_shows_a_dialog_writes_a_log_and_leaves_the_work_open(user, tmp_path):
    user.open("ring-main")
    _, faults = guard(user.window, tmp_path)
    user.window.context.actions.add(Action("edit.fail", "Fail", lambda: 1 / 0))
    action = user.window.context.actions["edit.fail"]
    action.trigger()
    user.qtbot.waitUntil(lambda: faults.box is not None and faults.box.isVisible())
    faults.box.accept()
    assert "ZeroDivisionError" in (tmp_path / "pipedesk.log").read_text(encoding="utf-8")
    assert len(user.network.links) == 7


@pytest.mark.parametrize(("answer", "links_on_disk"), [("Cancel", 22), ("Yes", 7)])
def test_a_file_that_changed_on_disk_is_not_overwritten_unasked(user, ring, answer, links_on_disk):
    user.window.files.open(ring)
    pipedesk.save(example("seven-loops"), ring)
    os.utime(ring, (1e9, 1e9))
    user.on_dialog(lambda box: box.button(QMessageBox.StandardButton[answer]).click())
    user.press("Ctrl+S")
    assert len(pipedesk.load(ring).links) == links_on_disk


@pytest.mark.filterwarnings("ignore:Function.*QDragEnterEvent")  # the constructor that older Qts have
def test_a_dropped_file_is_opened(user):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(EXAMPLES / "ring-main.pipedesk")])
    how = Qt.DropAction.CopyAction, data, LEFT, PLAIN
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(300, 300), *how))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(300, 300), *how))
    user.qtbot.waitUntil(lambda: len(user.network.links) == 7)


@pytest.mark.parametrize("corner", [QPoint(40, 60), QPoint(9000, -4000)])
def test_a_window_reopens_where_it_was_but_never_off_screen(user, corner):
    first, second = QMainWindow(), QMainWindow()
    first.setGeometry(corner.x(), corner.y(), 500, 400)
    remember_placement(first)
    restore_placement(second)
    screen = QGuiApplication.primaryScreen().geometry()
    assert screen.contains(second.geometry().center())
    assert (second.geometry() == first.geometry()) == screen.contains(corner)


def test_the_units_that_were_chosen_are_those_of_new_projects(user):
    trigger(user.window, "US Units")
    user.open("ring-main")
    user.press("Ctrl+N")
    assert (user.network.settings.units, QSettings().value("units")) == ("US", "US")


def test_a_refused_value_that_goes_from_view_is_still_told_of(user):
    user.open("ring-main")
    user.click("AB")
    user.type("Diameter", "200 mmm")
    user.click("B")
    assert user.banner.message.text().startswith("Diameter was not changed.")
