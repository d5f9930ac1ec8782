"""All that a feature is given. It knows no feature."""

from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMainWindow

from pipedesk.gui.canvas.mouse_and_keys import Canvas
from pipedesk.gui.canvas.presenter import Presenter
from pipedesk.gui.shell.actions import Actions
from pipedesk.gui.shell.panels import Panels
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.state.live_verdict import LiveVerdict
from pipedesk.gui.state.pacer import Pacer
from pipedesk.gui.widgets.banner import Banner
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements import Selection
from pipedesk.model.units import clock_text


class Context(QObject):
    typing_wanted = Signal()  # apply whatever has been typed and not yet entered
    closing = Signal()

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.window = window  # as the parent of dialogs
        self.theme, self.document = Theme(self), Document(self)
        self.pacer = Pacer(self.document, self)
        self.live = LiveResults(self.document, self.pacer, self)
        self.verdict = LiveVerdict(self.live, self)
        self.presenter = Presenter(self.document, self.live, self)
        self.canvas, self.banner = Canvas(self.presenter, self.pacer, self.theme), Banner()
        self.actions = Actions(window, self.theme)
        self.panels = Panels(window, self.actions)
        self.findings: dict[str, Any] = {}  # each study's last, by its key. It may be of an older network
        self.panels.add_strip("canvas", self.canvas)
        self.panels.add_strip("banner", self.banner)
        document = self.document
        self.pacer.follow(self.panels.offer_what_applies, document.history_changed)
        for signal in (
            document.history_changed,
            document.selection_changed,
            self.live.method_changed,
            self.canvas.tool_changed,
        ):
            signal.connect(self._refresh_actions)

    def _refresh_actions(self) -> None:
        """Behind the canvas, since every button that changes is painted again."""
        self.actions.is_behind = True
        self.pacer.ask(self.actions.catch_up)

    def finish_typing(self) -> None:
        self.typing_wanted.emit()

    def go_to(self, selection: Selection, time: int | None = None) -> None:
        if time is not None:
            self.live.show_time(time)
        if selection:
            self.document.select(selection)
            self.canvas.reveal(selection)
        if time is not None and (result := self.live.result) and (result.trace.times == time).sum() > 1:
            self.canvas.say(
                f"The network has several states at {clock_text(time)}. The drawing may not show the worst."
            )

    def close(self) -> None:
        for task in self.window.findChildren(Task):
            task.stop()
        self.closing.emit()
