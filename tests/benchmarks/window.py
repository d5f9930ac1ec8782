"""The window on towns of three sizes, through real events. Times are on the clock, in ms.

Run it on a real display, or under `xvfb-run`. Give a size as the argument to run only that.
"""

import gc
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.files.opened import Opened
from pipedesk.gui.app import GarbageCollector, configure
from pipedesk.gui.window import MainWindow
from pipedesk.model import edits
from pipedesk.model.elements import Selection
from tests.benchmarks.towns import town
from tests.support.user import LEFT, PLAIN, User

LAUNCH = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from pipedesk.cli.main import main
start = QApplication.exec
QApplication.exec = lambda app: (QTimer.singleShot(0, lambda: __import__("os")._exit(0)), start())[1]
main([])
"""


class Bench:
    def __init__(self, size):
        self.window = window = MainWindow()
        self.user, self.canvas = User(window, None), window.canvas
        window.showNormal()
        window.resize(1400, 900)
        window.document.replace(Opened(town(size)))
        self.settle()
        QTest.qWait(200)
        self.repeats = 30 if size <= 10_000 else 8

    def settle(self, act=lambda: None):
        """The seconds from `act` to the painted result with its contours, and the longest stall meanwhile."""
        window, loop, beats = self.window, QEventLoop(), [time.perf_counter()]

        def beat():
            beats.append(time.perf_counter())
            if window.live.is_complete and not window.presenter.is_tracing:
                loop.quit()

        timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=beat)
        act()
        timer.start()
        loop.exec()
        timer.stop()
        QApplication.processEvents()  # any paint that is still due
        beats.append(time.perf_counter())
        return beats[-1] - beats[0], max(np.diff(beats))

    def measure(self, name, *acts):
        times = np.array([self.settle(acts[turn % len(acts)]) for turn in range(self.repeats)]) * 1000
        (median, _), (slow, _) = np.percentile(times, [50, 95], axis=0)
        print(f"  {name:34} {median:8.0f} {slow:8.0f} {np.median(times[:, 1]):8.0f}", flush=True)

    def select(self, selection):
        self.settle(lambda: self.window.document.select(selection))

    def step_diameter(self, key):
        return lambda: QTest.keyClick(self.user.widget("Diameter"), key)

    def frame(self, name, act):
        def painted(turn):
            started = time.perf_counter()
            act(turn)
            self.canvas.repaint()
            return 1000 * (time.perf_counter() - started)

        median, slow = np.percentile([painted(turn) for turn in range(self.repeats)], [50, 95])
        print(f"  {name:34} {median:8.0f} {slow:8.0f}", flush=True)
        self.settle()
        QTest.qWait(200)  # until the view counts as being at rest

    def run(self):
        window, canvas, network = self.window, self.canvas, self.window.document.network
        up_and_down = self.step_diameter(Qt.Key.Key_Up), self.step_diameter(Qt.Key.Key_Down)
        pipe = list(network.links)[len(network.links) // 2]
        self.select(Selection(links=frozenset([pipe])))
        self.measure("a diameter", *up_and_down)
        with self.tables_open():
            self.measure("a diameter, with the tables open", *up_and_down)
        print(f"  peak memory so far: {peak_megabytes():.0f} MB", flush=True)
        self.measure("deleting and adding a pipe", self.delete(pipe), window.commands.actions["Undo"].trigger)
        self.select(Selection(frozenset(network.nodes), frozenset(network.links)))
        self.measure("everything selected", *(lambda x=x: self.user.type("Minor loss K", x) for x in "12"))
        self.select(Selection())
        middle, right = canvas.rect().center(), Qt.MouseButton.RightButton
        QTest.mousePress(canvas, right, PLAIN, middle)
        self.frame("a frame of a pan", lambda turn: QTest.mouseMove(canvas, middle + QPoint(6 + 3 * turn, 0)))
        QTest.mouseRelease(canvas, right, PLAIN, middle + QPoint(99, 0))
        self.frame("a frame of a zoom", lambda turn: canvas.zoom(0.3 if turn % 2 else -0.3))
        self.frame("plain: a full repaint", lambda turn: canvas.repaint_scene())
        started = time.perf_counter()
        pipedesk.solve(network)
        print(f"  {'plain: a fresh solve':34} {1000 * (time.perf_counter() - started):8.0f}")
        print(f"  peak memory so far: {peak_megabytes():.0f} MB", flush=True)

    def delete(self, pipe):
        def act():
            self.window.document.select(Selection(links=frozenset([pipe])))
            self.window.commands.trigger("Delete")

        return act

    @contextmanager
    def tables_open(self):
        tabs = self.window.tabs
        self.settle(lambda: QTest.mouseClick(tabs.tabBar(), LEFT, PLAIN, tabs.tabBar().tabRect(1).center()))
        yield
        self.settle(lambda: tabs.setCurrentIndex(0))

    def many_edits(self, count):
        document, marks = self.window.document, []
        for turn in range(count):
            link = document.network.links["P7"]
            document.apply(edits.set_value([link], "diameter", 0.1 + turn % 50 / 1000, "Resize"))
            if turn % 10 == 0:  # edits come faster than frames, as in a drag
                QApplication.processEvents()
            if turn in (count // 10, count - 1):
                self.settle()
                marks.append(peak_megabytes())
        print(f"  peak after {count // 10:,} and {count:,} edits: {marks[0]:.0f} and {marks[1]:.0f} MB")

    def close(self):
        self.window.filing.may_discard = lambda: True
        self.window.close()
        self.window.deleteLater()
        gc.collect()


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def start_up(name, arguments, folder):
    def once():
        started = time.perf_counter()
        places = os.environ | {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL, env=places)
        return time.perf_counter() - started

    print(f"{name}: {min(once() for _ in range(3)):.2f} s", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        start_up("From launch to the window", ["-c", LAUNCH], folder)
        start_up("pipedesk solve", ["-m", "pipedesk", "solve", str(EXAMPLES / "ring-main.pipedesk")], folder)
    for size in 1000, 10_000, 100_000:  # each in a process of its own, for its peak memory
        subprocess.run([sys.executable, "-m", "tests.benchmarks.window", str(size)], check=True)


def measure_size(size):
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        app = QApplication([])
        configure(app)
        GarbageCollector(app)
        print(f"{f'{size:,} junctions':36} {'median':>8} {'95th':>8} {'stall':>8}")
        bench = Bench(size)
        bench.run()
        if size == 1000:
            bench.many_edits(10_000)
        bench.close()


if __name__ == "__main__":
    measure_size(int(sys.argv[1])) if sys.argv[1:] else main()
