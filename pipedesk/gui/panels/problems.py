"""The list of problems. A click on one goes to the spot."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from pipedesk.gui.document import Document
from pipedesk.gui.icons import icon
from pipedesk.gui.live import LiveResults
from pipedesk.gui.theme import Theme
from pipedesk.gui.widgets import with_role
from pipedesk.hydraulics.result import Problem
from pipedesk.model.elements import Selection


class ProblemsPanel(QListWidget):
    chosen = Signal(object, object)  # the Selection that a problem names, and its time if it has one
    counted = Signal(int)

    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._document, self._live, self._theme = document, live, theme
        self.problems: list[Problem] = []
        self._shown: object = None
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(18, 18))
        self.itemClicked.connect(self._go_to)
        self.itemActivated.connect(self._go_to)
        live.updated.connect(self._refresh)
        theme.changed.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(380, 128)

    def _refresh(self) -> None:
        live, colours = self._live, self._theme.colours
        with_role(self, "stale" if live.stale else "")
        self.problems = list(live.result.problems) if live.result else []
        self.problems += [Problem("warning", caution) for caution in self._document.cautions]
        if live.refusal:
            self.problems.insert(0, Problem("error", live.refusal))
        if live.failure:
            message = (
                f"The solver stopped on a fault of PipeDesk’s own. Your work is untouched. ({live.failure})"
            )
            self.problems.insert(0, Problem("error", message))
        all_clear = live.result is not None and live.share == 1 and bool(live.result.network.nodes)
        if (shown := (self.problems, all_clear, colours)) == self._shown:
            return
        self._shown = shown
        self.clear()
        looks = {
            "error": ("x-circle-fill", colours.error),
            "warning": ("warning-fill", colours.warning),
            "note": ("info-fill", colours.accent),
        }
        for problem in self.problems:
            name, colour = looks[problem.severity]
            self.addItem(QListWidgetItem(icon(name, colours, colour), problem.message))
        if all_clear and not self.problems:
            self.addItem(QListWidgetItem(icon("check-circle-fill", colours, colours.good), "No problems."))
        self.counted.emit(len(self.problems))

    def _go_to(self, item: QListWidgetItem) -> None:
        if self.problems:
            problem, network = self.problems[self.row(item)], self._document.network
            nodes, links = frozenset(problem.nodes), frozenset(problem.links)
            selection = Selection(nodes.intersection(network.nodes), links.intersection(network.links))
            self.chosen.emit(selection, problem.time)
