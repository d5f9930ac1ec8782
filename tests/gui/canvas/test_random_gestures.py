"""Thousands of gestures in no sensible order. pytest-qt fails the test on any exception in a handler."""

import random

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QMenu

from pipedesk.files.project_file import read_project, write_project
from pipedesk.gui.canvas.handles import handles_of
from pipedesk.model.checks.validation import network_faults
from pipedesk.model.elements import Selection
from tests.support.canvas import ALT, CTRL, RIGHT, mouse, quartered_image, start_on
from tests.support.user import LEFT, PLAIN, SHIFT, trigger

GESTURES = 2000
WITH_THE_WHOLE_WINDOW = 100  # of them; the solver and the inspector make each ten times slower
KEYS = [
    *"VVVVVVVVPPPRTJOULBNHXDGF",
    "Esc",
    "Esc",
    "Return",
    "Del",
    "Backspace",
    "Left",
    "Up",
    "Shift+Down",
    "Alt+Right",
]
KEYS += ["Ctrl+Z", "Ctrl+Y", "Ctrl+C", "Ctrl+X", "Ctrl+V", "Ctrl+D", "+", "-"]
COMMANDS = [
    "Straighten",
    "Select Path",
    "Select What Is Cut Off",
    "Scale Plan",
    "Move Plan",
    "Show Plan",
    "Snap to Nodes",
]
COMMANDS += [
    "Rename",
    "Renumber",
    "Fill Elevations",
    "Share Demand",
    "Legend Ranges",
    "Select by Condition",
    "Pipe Width by Diameter",
]
TEXTS = ["40", "25<90", "3 ft", "0", "1e999", "7,5", "-2", "x", "", "J1", "velocity > 0.1"]
Press, Move, Release = QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease


class Monkey:
    def __init__(self, user, seed):
        self.user, self.canvas, self.rng = user, user.canvas, random.Random(seed)
        self.timer = QTimer(user.window, interval=0, timeout=self.answer_any_dialog)
        self.timer.start()

    def act(self):
        acts = [self.click, self.drag, self.key, self.double_click, self.type, self.menu, self.command]
        acts.append(self.note)
        self.rng.choices(acts, [30, 26, 30, 3, 5, 3, 3, 0.5])[0]()

    def somewhere(self):
        """Mostly on something, since that is where the cases are."""
        network, view, rng = self.user.network, self.canvas.view, self.rng
        points = [(rng.uniform(-20, view.width + 20), rng.uniform(-20, view.height + 20))]
        if network.nodes:
            node = rng.choice(list(network.nodes))
            points.append(view.point_to_screen(self.canvas.presenter.scene.geometry.point_of(node)))
        if network.links:
            points.append(self.user.place(rng.choice(list(network.links))).toTuple())
        points += [handle.screen for handle in handles_of(network, self.user.document.selection, view)[:3]]
        points += [view.point_to_screen((note.x, note.y)) for note in network.settings.labels[:1]]
        return QPoint(*(round(max(-9999, min(9999, value))) for value in rng.choice(points)))

    def modifier(self):
        return self.rng.choice([PLAIN] * 7 + [SHIFT, CTRL, ALT])

    def click(self, button=LEFT, press=Press):
        at, modifier = self.somewhere(), self.modifier()
        mouse(self.canvas, press, at, button, button, modifier)
        mouse(self.canvas, Release, at, button, modifier=modifier)

    def double_click(self):
        self.click(press=QEvent.Type.MouseButtonDblClick)

    def drag(self):
        end, modifier = self.somewhere(), self.modifier()
        mouse(self.canvas, Press, self.somewhere(), LEFT, LEFT)
        mouse(self.canvas, Move, self.somewhere(), held=LEFT, modifier=modifier)
        self.canvas._drag_on()  # or whether this step is merged with the next would depend on the clock
        if self.rng.random() < 0.15:
            self.key()  # in the middle of it
        mouse(self.canvas, Move, end, held=LEFT, modifier=modifier)
        if self.rng.random() < 0.1:
            self.canvas.grab()
        mouse(self.canvas, Release, end, LEFT, modifier=modifier)

    def key(self):
        self.canvas.setFocus()
        QTest.keySequence(self.canvas, QKeySequence(self.rng.choice(KEYS)))

    def type(self):
        notes = self.user.window.draw_menu.notes
        target = notes if notes.isVisible() else self.canvas
        QTest.keyClicks(target, self.rng.choice(TEXTS if target is notes else TEXTS[:6]))
        QTest.keyClick(target, Qt.Key.Key_Return)

    def note(self):
        trigger(self.user.window, "Note")
        self.click()
        self.type()
        trigger(self.user.window, "Select")

    def menu(self):
        self.click(RIGHT)
        if isinstance(menu := QApplication.activePopupWidget(), QMenu):
            action = self.rng.choice(menu.actions())
            menu.close()
            action.trigger()
        if picker := QApplication.activePopupWidget():
            QTest.keyClick(picker.entry, Qt.Key.Key_Return)

    def command(self):
        trigger(self.user.window, self.rng.choice(COMMANDS))

    def answer_any_dialog(self):
        if (dialog := QApplication.activeModalWidget()) and dialog.isVisible():
            for box in dialog.findChildren(QComboBox):
                box.setCurrentIndex(self.rng.randrange(box.count()))
            for entry in dialog.findChildren(QLineEdit):
                if not entry.text() or self.rng.random() < 0.3:
                    entry.setText(self.rng.choice(TEXTS))
            QTest.keyClick(dialog, Qt.Key.Key_Return)
            if dialog.isVisible():
                dialog.reject()


def leave_only_the_canvas(window):
    window.context.live.task.stop()
    window.setUpdatesEnabled(False)
    for dock in window.context.panels.docks:
        dock.hide()
    window.context.document.select(Selection())
    for sender in window.context.document, window.context.live:
        sender.disconnect(window.side.inspector)


def test_random_gestures_in_the_isometric_view_leave_a_valid_network(user):
    start_on(user)
    user.press("I")
    leave_only_the_canvas(user.window)
    monkey = Monkey(user, seed=1)
    for count in range(GESTURES // 3):
        if not user.network.settings.display.isometric:  # it has been undone
            trigger(user.window, "Isometric View")
        monkey.act()
        assert not list(network_faults(user.network))
        if count % 25 == 0 or not user.window.isActiveWindow():
            user.window.activateWindow()
            QApplication.processEvents()
    monkey.timer.stop()
    assert read_project(write_project(user.network)) == user.network


def test_random_gestures_leave_a_valid_network_and_all_undo(user, tmp_path):
    start_on(user)
    first, history = user.network, user.document.history
    user.window.draw_menu.plans.add(quartered_image(tmp_path / "site.png"))
    monkey, done = Monkey(user, seed=5), set()
    for count in range(GESTURES):
        if count == WITH_THE_WHOLE_WINDOW:
            leave_only_the_canvas(user.window)
        if len(user.network.nodes) > 40:
            trigger(user.window, "Select All")
            trigger(user.window, "Delete")
        monkey.act()
        done.add(history.undo_label)
        assert not list(network_faults(user.network))
        if count % 25 == 0 or not user.window.isActiveWindow():
            user.window.activateWindow()
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            assert read_project(write_project(user.network)) == user.network
    monkey.timer.stop()
    assert done >= {
        "Add Pipe",
        "Add Valve",
        "Move",
        "Join Nodes",
        "Split Pipe",
        "Reconnect",
        "Add Bend",
        "Paste",
        "Add Note",
    }
    while history.undo_label:
        history.undo()
    assert history.network == first
    user.document.undo()
