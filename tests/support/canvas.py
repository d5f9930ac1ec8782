"""A small network to make gestures on, and plans to put under it."""

from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipedesk.drawing.viewport import Viewport
from pipedesk.files.outcomes import Opened
from tests.support.build import junction, network, pipe, reservoir
from tests.support.user import LEFT, PLAIN, trigger

CTRL, ALT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier
RIGHT, NO_BUTTON = Qt.MouseButton.RightButton, Qt.MouseButton.NoButton


def street(**settings):
    """R – A – B – C along the x axis, with a branch up from A to D. Every length is as drawn."""
    nodes = [
        junction(key, 0.002, x, y)
        for key, x, y in (("A", -100, 0), ("B", 100, 0), ("C", 300, 0), ("D", -100, 150))
    ]
    pipes = [pipe(key, *key, length=None) for key in ("RA", "AB", "BC", "AD")]
    return network(reservoir("R", 50.0, -300), *nodes, *pipes, **settings)


def start_on(user, net=None):
    """At one pixel to the metre, so that a click lands on a whole number."""
    user.document.replace(Opened(net or street()))
    QApplication.processEvents()
    view = user.canvas.view
    user.canvas.set_view(
        Viewport(view.width, view.height, (view.width % 2 / 2, view.height % 2 / 2), 1, view.covered)
    )
    user.canvas.setFocus()


@contextmanager
def undoable(user):
    """What is done inside must be one step, which Undo takes back and Redo does again."""
    before = user.network
    yield
    after = user.network
    assert after != before
    user.canvas.setFocus()
    user.press("Ctrl+Z")
    assert (user.network, list(user.network.nodes), list(user.network.links)) == (
        before,
        list(before.nodes),
        list(before.links),
    )
    user.press("Ctrl+Y")
    assert user.network == after


def mouse(widget, kind, at, button=NO_BUTTON, held=NO_BUTTON, modifier=PLAIN):
    """QTest cannot move the mouse with a key held, nor without moving the real pointer."""
    event = QMouseEvent(kind, QPointF(at), QPointF(widget.mapToGlobal(at)), button, held, modifier)
    QApplication.sendEvent(widget, event)


def hover(user, where):
    mouse(user.canvas, QEvent.Type.MouseMove, user.place(where))


def drag_holding(user, modifier, start, end):
    mouse(user.canvas, QEvent.Type.MouseButtonPress, user.place(start), LEFT, LEFT)
    mouse(user.canvas, QEvent.Type.MouseMove, user.place(end), held=LEFT, modifier=modifier)
    mouse(user.canvas, QEvent.Type.MouseButtonRelease, user.place(end), LEFT, modifier=modifier)


def write(user, text):
    """Type into whatever has the keyboard, and press Enter."""
    target = QApplication.activePopupWidget() or user.window
    QTest.keyClicks(target.focusWidget(), text)
    QTest.keyClick(target.focusWidget(), Qt.Key.Key_Return)
    QApplication.processEvents()


def from_the_menu(user, where, text):
    QTest.mouseClick(user.canvas, RIGHT, PLAIN, user.place(where))
    menu = QApplication.activePopupWidget()
    action = next(each for each in menu.actions() if each.text().replace("&", "") == text)
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
    regain_focus(user)


def regain_focus(user):
    """With no window manager, nothing hands the keyboard back after a dialog."""
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    user.canvas.setFocus()


def answer(user, open_it, answers):
    """Fill in the dialog that `open_it` brings up and press Enter. Returns what it said would happen."""

    def respond(dialog):
        for name, value in answers.items():
            fields = (
                each for each in dialog.findChildren(object) if getattr(each, "accessibleName", str)() == name
            )
            field = next(fields)
            if hasattr(field, "findText"):
                user.choose(name, value, dialog)
            elif isinstance(value, bool):
                field.setChecked(value)
            elif isinstance(value, int):
                field.setValue(value)
            else:
                field.clear()
                QTest.keyClicks(field, value)
        said = dialog.outcome.text()
        QTest.keyClick(dialog, Qt.Key.Key_Return)
        return said

    said = user.on_dialog(respond)
    trigger(user.window, open_it) if isinstance(open_it, str) else open_it()
    regain_focus(user)
    return said[0]


def quartered_image(path):
    """400 by 200 pixels: red at the top left, and the rest white."""
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    for x in range(200):
        for y in range(100):
            image.setPixel(x, y, 0xFFFF0000)
    assert image.save(str(path))
    return path
