"""Drives the window as a person does: with the mouse and the keys, reading what it shows."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from pipedesk.bundled import EXAMPLES
from pipedesk.model.isometric import seen_route

LEFT, PLAIN, SHIFT = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
)


def trigger(window, words):
    """Choose the command that the menus call so."""
    window.context.actions.catch_up()
    actions = window.context.actions.by_id.values()
    (action,) = (each for each in actions if words in (each.iconText(), each.text().replace("&", "")))
    action.trigger()


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        context = window.context
        self.canvas, self.document, self.live = context.canvas, context.document, context.live
        self.presenter, self.panels, self.pacer = context.presenter, context.panels, context.pacer
        self.theme, self.banner = context.theme, context.banner

    @property
    def network(self):
        return self.document.network

    def wait(self):
        """Until the results and the contours are those of the network as it is."""
        self.qtbot.waitUntil(
            lambda: self.live.is_complete and not self.presenter.is_tracing and self.pacer.is_idle,
            timeout=30_000,
        )
        QApplication.processEvents()

    def open(self, example):
        self.window.files.open(EXAMPLES / f"{example}.pipedesk")
        self.canvas.setFocus()
        self.wait()

    def place(self, where):
        """A point of the canvas: for a node's id, a link's id, a point of the world, or itself."""
        if isinstance(where, QPoint):
            return where
        if isinstance(where, str) and where in self.network.nodes:
            where = self.network.nodes[where].point
        elif isinstance(where, str):
            (x0, y0), (x1, y1) = seen_route(self.network, self.network.links[where])[:2]
            where = (x0 + x1) / 2, (y0 + y1) / 2
        return QPoint(*map(round, self.canvas.view.point_to_screen(where)))

    def click(self, *places, modifier=PLAIN):
        for where in places:
            self.canvas.setFocus()
            QTest.mouseClick(self.canvas, LEFT, modifier, self.place(where))
            QApplication.processEvents()

    def hold_and_move(self, start, end):
        start, end = self.place(start), self.place(end)
        QTest.mousePress(self.canvas, LEFT, PLAIN, start)
        for share in 0.3, 0.6, 1.0:
            QTest.mouseMove(self.canvas, start + (end - start) * share)
        self.qtbot.waitUntil(lambda: not self.canvas.has_step_in_hand)

    def let_go(self, where):
        QTest.mouseRelease(self.canvas, LEFT, PLAIN, self.place(where))

    def drag(self, start, end):
        self.hold_and_move(start, end)
        self.let_go(end)

    def press(self, keys):
        QTest.keySequence(QApplication.focusWidget() or self.canvas, QKeySequence(keys))
        QApplication.processEvents()

    def catch_up(self):
        """The panels follow the canvas by a frame, which is less than anyone takes to turn to them."""
        while not self.pacer.is_idle:
            QTest.qWait(1)
        QApplication.processEvents()

    def widget(self, name, within=None):
        self.catch_up()
        found = (within or self.window.side.inspector.form).findChildren(QWidget)
        named = [widget for widget in found if widget.accessibleName() == name]
        return next((widget for widget in named if widget.isVisible()), None) or next(iter(named))

    def type(self, name, text, within=None):
        entry = self.widget(name, within)
        QTest.mouseClick(entry, LEFT)
        entry.setFocus()
        entry.selectAll()
        for letter in text:
            QTest.sendKeyEvent(QTest.KeyAction.Click, entry, Qt.Key.Key_unknown, letter, PLAIN)
        QTest.keyClick(entry, Qt.Key.Key_Return)
        return entry

    def choose(self, name, text, within=None):
        box = self.widget(name, within)
        assert box.findText(text) >= 0, [box.itemText(i) for i in range(box.count())]
        box.setCurrentText(text)
        box.activated.emit(box.currentIndex())

    def read(self, name):
        """A result in the inspector."""
        self.wait()
        return float(self.widget(f"{name} result").text())

    def on_dialog(self, respond):
        """Have `respond(dialog)` called when the next modal dialog opens. Its outcome goes in the list."""
        outcomes = []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(5, self.window, look)
                return
            try:
                outcomes.append(respond(dialog))
            finally:
                if dialog.isVisible():
                    dialog.reject()

        QTimer.singleShot(0, self.window, look)
        return outcomes

    def push(self, name, within=None):
        QTest.mouseClick(self.widget(name, within), LEFT)
        QApplication.processEvents()
