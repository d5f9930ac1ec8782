"""Makes the manual's pictures from the real window, by following the tutorial with the mouse and keys.

Run it with the Python that `packaging/dev.py` sets up, on a display or under `xvfb-run`.
"""

import gc
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from pipedesk.bundled import examples
from pipedesk.gui.app import configure
from pipedesk.gui.window import MainWindow
from pipedesk.model.elements import Point

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


class Sitter:
    def __init__(self) -> None:
        self.window = MainWindow()
        self.window.context.theme.set_mode("Light")
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.wait()

    def wait(self) -> None:
        for _ in range(200):
            loop = QEventLoop()
            QTimer.singleShot(300, loop.quit)
            loop.exec()
            if self.window.context.live.is_complete and not self.window.context.presenter.is_tracing:
                return

    def click(self, tool: str, *points: Point) -> None:
        canvas = self.window.context.canvas
        self.window.context.actions.trigger(f"tool.{tool.lower()}")
        for point in points:
            x, y = canvas.view.point_to_screen(point)
            QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=QPoint(round(x), round(y)))

    def fill(self, name: str, text: str) -> None:
        entry = next(
            x for x in self.window.side.inspector.form.findChildren(QLineEdit) if x.accessibleName() == name
        )
        entry.selectAll()
        QTest.keyClicks(entry, text)
        QTest.keyClick(entry, Qt.Key.Key_Return)

    def open(self, name: str) -> None:
        self.window.context.document.history.mark_saved()
        self.window.file_menu.open_example(next(each for each in examples() if each.name == name))
        self.wait()

    def shoot(self, name: str) -> None:
        self.wait()
        self.window.grab().save(str(IMAGES / f"{name}.png"))


def tutorial(sitter: Sitter) -> None:
    source, corners = (-330.0, 90.0), [(-150.0, 90.0), (250.0, 90.0), (250.0, -110.0), (-150.0, -110.0)]
    sitter.click("Reservoir", source)
    sitter.click("Pipe", source, *corners, corners[0])
    sitter.click("Select", corners[2])
    sitter.shoot("first-loop")
    sitter.fill("Demand", "40")
    sitter.fill("Elevation", "46")
    sitter.shoot("first-problem")


def main() -> None:
    with tempfile.TemporaryDirectory() as preferences:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, preferences)
        app = QApplication([])
        configure(app)
        gc.disable()
        sitter = Sitter()
        tutorial(sitter)
        sitter.open("hillside-estate")
        sitter.click("Select", sitter.window.context.document.network.nodes["N"].point)
        sitter.shoot("window")
        sitter.open("ring-valve")
        sitter.shoot("worksheet")
        sitter.window.close()


if __name__ == "__main__":
    main()
