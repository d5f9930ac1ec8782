"""Adding, scaling, moving and fading the background plan."""

import math
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QSlider

from pipedesk.drawing.background_plan import is_readable, notes_on
from pipedesk.drawing.plan_formats import PLAN_FORMATS, plan_format_of, read_plan
from pipedesk.files.errors import FileError
from pipedesk.gui.canvas.plan_and_pick_tools import MovePlanTool, ScaleTool
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.recent_files import recent_folder
from pipedesk.gui.widgets.question import Proposal, Question
from pipedesk.gui.widgets.standard_dialogs import file_filter, files_to_open, warn
from pipedesk.gui.widgets.wait_cursor import wait_cursor
from pipedesk.model import units
from pipedesk.model.edits.plan_and_notes import scale_plan, set_display, set_plan
from pipedesk.model.elements import Point
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.plan_and_legend import Plan


class Plans(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self._context, self._document, self._canvas = context, context.document, context.canvas
        self._traced = True  # whether what is drawn is likely to have been traced from the plan
        self._document.replaced.connect(self._on_opened)
        self._canvas.setAcceptDrops(True)
        self._canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A picture dropped on the canvas becomes the plan. Any other file is left for the window to open."""
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if not (paths and (found := plan_format_of(paths[0])) and found.is_picture):
            return False
        if event.type() == QEvent.Type.Drop:
            QTimer.singleShot(0, self, partial(self.add, paths[0]))
        event.acceptProposedAction()
        return True

    def choose(self) -> None:
        plans = file_filter("Plans", (suffix for each in PLAN_FORMATS for suffix in each.suffixes))
        for path in files_to_open(self._context.window, "Add a Plan", recent_folder(), plans):
            self.add(path)

    def add(self, path: Path) -> None:
        network = self._document.history.committed
        try:
            plan = self._read(path)
            self._document.apply(set_display(network, "Add Plan", plan=plan, isometric=False))
        except (FileError, BadValue) as error:
            warn(self._context.window, str(error))
            return
        self._traced = not network.nodes
        if notes := notes_on(plan):
            self._context.banner.tell_of_last_edit(self._document, notes)
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # so as to fit what room is left
        self._canvas.fit_plan()
        if plan.scaled:
            self._start_tracing(
                f"By its own units, the plan is {_size_text(plan, network.settings.shown_units)}."
            )
        else:
            self.scale()

    def scale(self) -> None:
        self._canvas.set_tool(ScaleTool(self._document, self._ask_distance))

    def move(self) -> None:
        self._canvas.set_tool(MovePlanTool(self._document))

    def toggle(self) -> None:
        network = self._document.history.committed
        hide = network.settings.display.shown_plan is not None
        self._document.apply(set_plan(network, "Hide Plan" if hide else "Show Plan", hidden=hide))

    def remove(self) -> None:
        self._document.apply(set_display(self._document.history.committed, "Remove Plan", plan=None))

    def fade(self) -> None:
        document, plan = self._document, self._document.network.settings.display.plan
        assert plan is not None
        question = Question(self._context.window, document, "Plan Opacity", "OK")
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setRange(5, 100)
        slider.setSingleStep(5)
        slider.setValue(round(100 * plan.opacity))
        slider.setAccessibleName("Opacity")
        question.row("Opacity", slider)

        def show(percent: int) -> None:
            document.preview(lambda net: set_plan(net, "Fade Plan", opacity=percent / 100, hidden=False))
            question.outcome.setText(f"{percent} %")

        slider.valueChanged.connect(show)
        slider.setFocus()
        question.ask(lambda: Proposal(f"{slider.value()} %", document.commit))
        document.cancel()

    def _read(self, path: Path) -> Plan:
        with wait_cursor():
            return read_plan(path, self._canvas.view.box())

    def _ask_distance(self, start: Point, end: Point) -> None:
        network = self._document.network
        system = network.settings.shown_units
        now = units.LENGTH.with_unit(math.dist(start, end), system)
        intro = f"How far apart are these two points on the ground? As drawn, they are {now} apart."
        question = Question(self._context.window, self._document, "Scale Plan", "Scale", intro)
        distance = question.number("Distance", units.LENGTH)
        drawn = network.nodes or network.settings.labels
        with_drawing = question.check("Scale the network with it", self._traced) if drawn else lambda: False

        def propose() -> Proposal:
            change = scale_plan(network, start, end, distance(), with_drawing())
            plan = (change.settings or network.settings).display.plan
            assert plan is not None
            return question.applying(change, f"The whole plan will be {_size_text(plan, system)}.")

        if question.ask(propose):
            self._canvas.fit_plan()
            self._start_tracing("The plan is to scale.")

    def _start_tracing(self, notice: str) -> None:
        if not self._document.network.nodes:
            self._context.actions.trigger("tool.reservoir")
            notice += " Click where the water comes from, then draw pipes (P)."
        self._canvas.say(notice)

    def _on_opened(self) -> None:
        self._traced, plan = True, self._document.network.settings.display.plan
        self._canvas.say("" if plan is None or is_readable(plan) else f"The plan, {plan.name}, is damaged.")


def _size_text(plan: Plan, system: units.ShownUnits) -> str:
    return " by ".join(units.LENGTH.with_unit(side, system) for side in (plan.width, plan.height))
