"""The window on towns of several sizes and on the pumped town, through real events.

Run it on a real display, or under `xvfb-run`. Give sizes, or `day`, as arguments to run only those.
Times are on the clock, in ms and in plain paints. That yardstick is in ../shared; a clone has only ms.
"""

import math
import resource
import runpy
import subprocess
import sys
import tempfile
import time
import timeit
from contextlib import contextmanager
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QSettings, Qt, QTimer
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pipedesk.bundled import EXAMPLES
from pipedesk.drawing.plan_formats import read_plan
from pipedesk.gui.app import GarbageCollector, configure, guard
from pipedesk.gui.window import MainWindow
from pipedesk.model.edits import properties
from pipedesk.model.edits.plan_and_notes import set_display
from pipedesk.model.elements import Pipe, Selection
from pipedesk.model.settings.criteria import Criteria
from tests.support.build import ROOT
from tests.support.user import LEFT, PLAIN, User, trigger

Key, ALT = Qt.Key, Qt.KeyboardModifier.AltModifier
SIZES = 30, 300, 1000, 10_000, 100_000
STEP = 4  # pixels in a step of a drag


class Timing(NamedTuple):
    shown: float  # from the event to the painted result, with its contours and labels
    whole: float  # the same, for the whole of a run
    stall: float  # the longest time for which the UI thread took no event, until the panels had caught up
    work: float  # of every thread, until then
    paints: int
    unit: float = math.nan  # a plain paint


class Bench(QObject):
    """Each kind of edit is a generator, which gets ready and then yields the act that is to be timed."""

    def __init__(self, path, folder):
        super().__init__()
        self.window = window = MainWindow()
        guard(window, folder)
        self.user = user = User(window, None)
        self.canvas, self.document = user.canvas, user.document
        self.frames, self.paints = [], 0
        self._watch_frames()
        window.showNormal()
        window.resize(1400, 900)
        window.files.open(path)
        self.settle()
        QTest.qWait(200)
        self.turns = range(30 if len(user.network.nodes) < 50_000 else 10)
        pipes = [link for link in user.network.links.values() if isinstance(link, Pipe)]
        self.pipe = pipes[len(pipes) // 2]

    def _watch_frames(self):
        """Notes when each new result has reached the screen, which is just after its paint event."""
        frame_shown, seen = self.user.pacer.frame_shown, [None]

        def watched(is_whole):
            if seen[0] is not self.user.live.result:
                seen[0] = self.user.live.result
                QTimer.singleShot(0, self, lambda: self.frames.append(time.perf_counter()))
            frame_shown(is_whole)

        self.user.pacer.frame_shown = watched
        self.canvas.installEventFilter(self)

    def eventFilter(self, watched, event):
        self.paints += event.type() == QEvent.Type.Paint
        return False

    def settle(self, act=lambda: None, beat=1):
        """`beat` is how often, in ms, it looks whether the UI thread is free."""
        loop, beats, work = QEventLoop(), [time.perf_counter()], time.process_time()
        self.frames, self.paints = [], 0

        def look():
            beats.append(time.perf_counter())
            if self.canvas.is_at_rest and self.user.pacer.is_idle:
                loop.quit()

        timer = QTimer(interval=beat, timerType=Qt.TimerType.PreciseTimer, timeout=look)
        act()
        beats.append(time.perf_counter())
        timer.start()
        loop.exec()
        timer.stop()
        QApplication.processEvents()  # any paint that is still due
        beats.append(time.perf_counter())
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the program's own loop would
        first, last = (each - beats[0] for each in (self.frames[:1] + self.frames[-1:] or [math.nan] * 2))
        return Timing(first, last, max(np.diff(beats)), time.process_time() - work, self.paints)

    def timings(self, acts, beat=1):
        found = []
        for act in acts:
            self.settle()
            before, unit = self.document.network, plain_paint()
            found.append(self.settle(act, beat)._replace(unit=unit))
            after = self.document.network
            assert (after.nodes, after.links) != (before.nodes, before.links), "nothing was edited"
            del before, after  # or they would count in the peak memory
        return Timing(*np.transpose(found))

    def measure(self, kind, with_work=False):
        """The work is measured apart, since to look for stalls is work too."""
        found, apart = self.timings(kind()), with_work and self.timings(kind(), beat=25)
        unit, work = found.unit, f"work {stated(apart.work, apart.unit)}" if apart else ""
        times = f"{stated(found.shown, unit)}  95th {1000 * np.percentile(found.shown, 95):4.0f}"
        name = kind.__name__.replace("_", " ")
        print(
            f"  {name:22}{times}  stall {stated(found.stall, unit)}  paints {found.paints.mean():.1f}  {work}"
        )

    def select(self, selection):
        self.settle(lambda: self.document.select(selection))

    def a_diameter(self):
        self.select(Selection.of(self.pipe))
        entry = self.user.widget("Diameter")
        for turn in self.turns:
            yield lambda turn=turn: QTest.keyClick(entry, Key.Key_Down if turn % 2 else Key.Key_Up)

    def drag_event(self, start, step):
        """To and fro. With Alt, or the node would snap to a neighbour and stay there for several steps."""
        at = start + QPoint(12 + STEP * abs((step + 20) % 40 - 20), 7)
        return QMouseEvent(QEvent.Type.MouseMove, at, at, Qt.MouseButton.NoButton, LEFT, ALT)

    @contextmanager
    def holding_a_node(self):
        self.select(Selection())
        QTest.mousePress(self.canvas, LEFT, PLAIN, start := self.user.place(self.pipe.from_node))
        yield start
        QTest.keyClick(self.canvas, Key.Key_Escape)
        QTest.mouseRelease(self.canvas, LEFT, PLAIN, start)

    def dragging_a_node(self):
        with self.holding_a_node() as start:
            for turn in self.turns:
                yield partial(QApplication.sendEvent, self.canvas, self.drag_event(start, turn))

    def a_continuous_drag(self, seconds=2):
        """The mouse reports 250 times a second."""
        with self.holding_a_node() as start:
            self.settle()
            steps, loop = count(), QEventLoop()
            mouse = QTimer(interval=4, timerType=Qt.TimerType.PreciseTimer)
            mouse.timeout.connect(
                lambda: QApplication.sendEvent(self.canvas, self.drag_event(start, next(steps) // 2))
            )
            mouse.start()
            QTimer.singleShot(1000 * seconds, loop.quit)
            loop.exec()
            mouse.stop()
            rate, unit = len(self.frames) / seconds, 1000 * plain_paint()
            print(f"  a continuous drag      {rate:.0f} fresh frames a second; a plain paint {unit:.1f} ms")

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
            QTest.qWait(10)  # for the contours of the last frame to come
            unit, started = plain_paint(), time.perf_counter()
            act(turn)
            self.canvas.repaint()
            return time.perf_counter() - started, unit

        print(f"  {name:22}{stated(*np.transpose([painted(turn) for turn in self.turns]))}")
        self.settle()

    def edits(self, with_work=False):
        for kind in self.a_diameter, self.dragging_a_node:
            self.measure(kind, with_work)
        for kind in self.adding_a_pipe, self.deleting_a_pipe:
            self.measure(kind)
        self.a_continuous_drag()
        canvas, middle, right = self.canvas, self.canvas.rect().center(), Qt.MouseButton.RightButton
        self.settle()
        QTest.mousePress(canvas, right, PLAIN, middle)
        self.frame("a frame of a pan", lambda turn: QTest.mouseMove(canvas, middle + QPoint(6 + 3 * turn, 0)))
        QTest.mouseRelease(canvas, right, PLAIN, middle + QPoint(99, 0))
        self.frame("a frame of a zoom", lambda turn: canvas.zoom(0.3 if turn % 2 else -0.3))
        self.settle(canvas.fit)

    def add_plan_criteria_and_tables(self, folder):
        noise = np.random.default_rng(0).integers(200, 256, (2000, 3000), np.uint8)
        QImage(noise.data, 3000, 2000, QImage.Format.Format_Grayscale8).save(str(path := folder / "plan.png"))
        plan = replace(read_plan(path, self.canvas.view.box()), scaled=True)
        self.document.apply(set_display(self.document.network, "Add Plan", plan=plan))
        criteria = Criteria(min_pressure_head=20.0, max_velocity=1.0)
        self.document.apply(properties.set_setting(self.document.network, "criteria", criteria, "Criteria"))
        self.user.panels.show("tables")
        QTest.qWait(200)
        self.settle(self.canvas.fit)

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


@cache
def yardstick():
    """The script's own paint, with the arguments that it gives it."""
    if not (script := ROOT.parent / "shared" / "plain_paint.py").exists():
        return None
    measure = runpy.run_path(str(script))["median_seconds"]
    paint, calls = measure.__globals__["paint"], []
    measure.__globals__["paint"] = lambda *arguments: calls.append(arguments)
    measure()
    return partial(paint, *calls[len(calls) // 2])


def plain_paint():
    """In seconds, or NaN. It is taken beside each try, as a shared machine's speed is never steady."""
    paint = yardstick()
    return float(np.median(timeit.repeat(paint, number=1, repeat=5))) if paint else math.nan


def stated(seconds, units):
    return f"{1000 * np.median(seconds):6.1f} ms ={np.median(np.divide(seconds, units)):5.1f}"


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def application(folder):
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    app = QApplication([])
    configure(app)
    GarbageCollector(app)
    return app


def measure_town(size, folder):
    path = folder / "town.pipedesk"  # made elsewhere, so that making it is not in the peak memory
    subprocess.run([sys.executable, "-m", "tests.benchmarks.towns", str(size), path], check=True)
    bench = Bench(path, folder)
    if size < 600:  # or so small a town would lose too little head to have any contours
        network = bench.document.network
        bench.document.apply(properties.set_setting(network, "options.demand_multiplier", 600 / size, "Load"))
    print(f"{size:,} junctions; a plain paint takes {1000 * plain_paint():.1f} ms")
    bench.edits(with_work=True)
    bench.measure(bench.everything_selected)
    print(f"  peak memory: {peak_megabytes():.0f} MB")
    print(" over a plan, with criteria, and with the tables open")
    bench.add_plan_criteria_and_tables(folder)
    bench.edits()
    if size == 1000:
        bench.many_edits(10_000)
    bench.close()


def measure_day(folder):
    bench = Bench(EXAMPLES / "pumped-town.pipedesk", folder)
    print("The pumped town, after a change of diameter")
    for hour in 0, 7, 18:
        bench.user.live.show_time(3600 * hour)
        found = bench.timings(bench.a_diameter(), beat=5)
        instant, day = stated(found.shown, found.unit), stated(found.whole, found.unit)
        print(f"  showing {hour:2}:00  that instant {instant}  the day {day}")
    bench.close()


def main(cases=("day", *SIZES)):
    for case in cases:  # each in a process of its own, for its peak memory
        subprocess.run([sys.executable, "-u", "-m", "tests.benchmarks.window", str(case)], check=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        main(*([sys.argv[1:]] if sys.argv[1:] else []))
    else:
        with tempfile.TemporaryDirectory() as name:
            application(name)
            measure_day(Path(name)) if sys.argv[1] == "day" else measure_town(int(sys.argv[1]), Path(name))
