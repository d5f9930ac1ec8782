"""The window on towns of three sizes, through real events. Times are on the clock, in ms.

Run it on a real display, or under `xvfb-run`. Give a size as the argument to run only that.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pipedesk
from pipedesk.gui.app import GarbageCollector, configure, guard
from pipedesk.gui.window import MainWindow
from pipedesk.model.edits import properties
from pipedesk.model.elements import Selection
from pipedesk.model.network import Network
from tests.support.user import LEFT, PLAIN, User, trigger

Key, ALT = Qt.Key, Qt.KeyboardModifier.AltModifier


class Bench:
    """Each kind of edit is a generator, which gets ready and then yields the act that is to be timed."""

    def __init__(self, size, folder):
        path = folder / "town.pipedesk"  # made elsewhere, so that making it is not in the peak memory
        subprocess.run([sys.executable, "-m", "tests.benchmarks.towns", str(size), path], check=True)
        self.window = window = MainWindow()
        guard(window, folder)
        self.user, self.canvas, self.document = (
            User(window, None),
            window.context.canvas,
            window.context.document,
        )
        window.showNormal()
        window.resize(1400, 900)
        window.files.open(path)
        self.settle()
        QTest.qWait(200)
        self.turns = range(30 if size <= 10_000 else 10)
        links = list(self.document.network.links.values())
        self.pipe = links[len(links) // 2]

    def settle(self, act=lambda: None):
        """The seconds from `act` to the painted result with its contours, and the longest stall meanwhile."""
        window, loop, beats = self.window, QEventLoop(), [time.perf_counter()]

        def beat():
            beats.append(time.perf_counter())
            if window.context.live.is_complete and not window.context.presenter.is_tracing:
                loop.quit()

        timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=beat)
        act()
        timer.start()
        loop.exec()
        timer.stop()
        QApplication.processEvents()  # any paint that is still due
        beats.append(time.perf_counter())
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the program's own loop would
        return beats[-1] - beats[0], max(np.diff(beats))

    def measure(self, name, acts):
        times = []
        for act in acts:
            self.settle()
            before = self.document.network
            times.append(self.settle(act))
            after = self.document.network
            assert (after.nodes, after.links) != (before.nodes, before.links), f"{name}: nothing was edited"
            del before, after  # or they would count in the peak memory
        report(name, *np.transpose(times))

    def select(self, selection):
        self.settle(lambda: self.document.select(selection))

    def a_diameter(self):
        self.select(Selection.of(self.pipe))
        entry = self.user.widget("Diameter")
        for turn in self.turns:
            yield lambda turn=turn: QTest.keyClick(entry, Key.Key_Down if turn % 2 else Key.Key_Up)

    def with_the_tables_open(self):
        tabs = self.window.context.panels.tabs
        self.settle(lambda: QTest.mouseClick(tabs.tabBar(), LEFT, PLAIN, tabs.tabBar().tabRect(1).center()))
        yield from self.a_diameter()
        self.settle(lambda: tabs.setCurrentIndex(0))

    def dragging_a_node(self):
        self.select(Selection())
        start = self.user.place(self.pipe.from_node)
        QTest.mousePress(self.canvas, LEFT, PLAIN, start)
        for turn in self.turns:
            # With Alt, or the node would snap to a neighbour and stay there for several steps.
            at = start + QPoint(12 + turn, 7)
            event = QMouseEvent(QEvent.Type.MouseMove, at, at, Qt.MouseButton.NoButton, LEFT, ALT)
            yield lambda event=event: QApplication.sendEvent(self.canvas, event)
        QTest.keyClick(self.canvas, Key.Key_Escape)
        QTest.mouseRelease(self.canvas, LEFT, PLAIN, start)

    def adding_a_pipe(self):
        start = self.user.place(self.pipe.from_node)
        trigger(self.window, "Pipe")
        for _ in self.turns:
            QTest.mouseClick(self.canvas, LEFT, PLAIN, start)
            yield lambda: QTest.mouseClick(self.canvas, LEFT, PLAIN, start + QPoint(23, 17))
            self.settle(self.document.undo)
        trigger(self.window, "Select")

    def deleting_a_pipe(self):
        for _ in self.turns:
            self.select(Selection.of(self.pipe))
            yield lambda: trigger(self.window, "Delete")
            self.settle(self.document.undo)

    def everything_selected(self):
        self.settle(lambda: trigger(self.window, "Select All"))
        entry = self.user.widget("Minor loss K")
        for turn in self.turns:
            entry.selectAll()
            QTest.keyClicks(entry, "12"[turn % 2])
            yield lambda: QTest.keyClick(entry, Key.Key_Return)
        self.select(Selection())

    def frame(self, name, act):
        def painted(turn):
            started = time.perf_counter()
            act(turn)
            self.canvas.repaint()
            return time.perf_counter() - started

        report(name, [painted(turn) for turn in self.turns])
        self.settle()
        QTest.qWait(200)  # until the view counts as being at rest

    def run(self):
        for kind in (
            *(self.a_diameter, self.with_the_tables_open, self.dragging_a_node),
            *(self.adding_a_pipe, self.deleting_a_pipe, self.everything_selected),
        ):
            self.measure(kind.__name__.replace("_", " "), kind())
        canvas, middle, right = self.canvas, self.canvas.rect().center(), Qt.MouseButton.RightButton
        QTest.mousePress(canvas, right, PLAIN, middle)
        self.frame("a frame of a pan", lambda turn: QTest.mouseMove(canvas, middle + QPoint(6 + 3 * turn, 0)))
        QTest.mouseRelease(canvas, right, PLAIN, middle + QPoint(99, 0))
        self.frame("a frame of a zoom", lambda turn: canvas.zoom(0.3 if turn % 2 else -0.3))
        self.frame("plain: a full repaint", lambda turn: canvas.repaint_scene())
        print(f"  peak memory: {peak_megabytes():.0f} MB", flush=True)
        report("plain: a fresh solve", [fresh_solve(self.document.network) for _ in range(5)])

    def many_edits(self, count):
        marks = []
        for turn in range(count):
            link = self.document.network.links["P7"]
            self.document.apply(properties.set_value([link], "diameter", 0.1 + turn % 50 / 1000, "Resize"))
            if turn % 10 == 0:  # edits come faster than frames, as in a drag
                QApplication.processEvents()
            if turn in (count // 10, count - 1):
                self.settle()
                marks.append(peak_megabytes())
        print(f"  peak after {count // 10:,} and {count:,} edits: {marks[0]:.1f} and {marks[1]:.1f} MB")

    def close(self):
        self.window.files.may_discard = lambda: True
        self.window.close()


def fresh_solve(network):
    network, started = Network(network.nodes, network.links, network.settings), time.perf_counter()
    pipedesk.solve(network)
    return time.perf_counter() - started


def report(name, *series):
    variables = (1000 * variable for each in series for variable in np.percentile(each, [50, 95]))
    print(f"  {name:28}", *(f"{variable:7.0f}" for variable in variables), flush=True)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def application(folder):
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    app = QApplication([])
    configure(app)
    GarbageCollector(app)
    return app


def measure_size(size):
    with tempfile.TemporaryDirectory() as folder:
        application(folder)
        print(f"{f'{size:,} junctions':30}", *(f"{name:>7}" for name in ("median", "95th", "stall", "95th")))
        bench = Bench(size, Path(folder))
        bench.run()
        if size == 1000:
            bench.many_edits(10_000)
        bench.close()


def main():
    for size in 1000, 10_000, 100_000:  # each in a process of its own, for its peak memory
        subprocess.run([sys.executable, "-m", "tests.benchmarks.window", str(size)], check=True)


if __name__ == "__main__":
    measure_size(int(sys.argv[1])) if sys.argv[1:] else main()
