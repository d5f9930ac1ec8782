import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings

from pipedesk.gui.app import configure
from pipedesk.gui.window import MainWindow
from tests.support.user import User


@pytest.fixture(scope="session")
def app(qapp):
    configure(qapp)
    return qapp


@pytest.fixture
def user(app, qtbot, tmp_path):
    """Someone at a new window, with preferences of their own."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "preferences"))
    gc.disable()  # as in the application: a worker thread must never be the one to destroy a widget
    window = MainWindow()
    window.showNormal()
    window.resize(1440, 900)
    with qtbot.waitActive(window):
        window.activateWindow()
    yield User(window, qtbot)
    window.files.may_discard = lambda: True  # a question would wait for ever
    window.close()
    window.deleteLater()
    app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("pipedesk")]
