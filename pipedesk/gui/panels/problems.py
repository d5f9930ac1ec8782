"""The list of problems. A click on one goes to the spot, and some can be mended from here."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidgetItem, QWidget

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import link_button, with_role
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import column
from pipedesk.gui.widgets.wrapping_list import WrappingList
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue

_NUMBER = Qt.ItemDataRole.UserRole  # of the problem that a row tells


class ProblemsPanel(WrappingList):
    counted = Signal(int)

    def __init__(self, context: Context) -> None:
        super().__init__("Problems")
        self._context, self._document, self._live = context, context.document, context.live
        self.problems: list[Problem] = []
        self._shown: object = None
        self.itemClicked.connect(self._go_to)
        self.itemActivated.connect(self._go_to)
        context.live.updated.connect(self._refresh)
        context.theme.changed.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(380, 128)

    def _refresh(self) -> None:
        live, colours = self._live, self._context.theme.colours
        with_role(self, "stale" if live.stale else "")
        self.problems = list(live.result.problems) if live.result else []
        self.problems += [Problem("warning", caution) for caution in self._document.cautions]
        if live.refusal:
            self.problems.insert(0, Problem("error", live.refusal))
        if live.failure:
            message = f"The network is not solved, and your work is untouched. {live.failure}"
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
        for number, problem in enumerate(self.problems):
            name, colour = looks[problem.severity]
            item = QListWidgetItem(icon(name, colours, colour), problem.message)
            item.setData(_NUMBER, number)
            self.addItem(item)
            if problem.mends:
                self._offer_mends(number)
        if all_clear and not self.problems:
            self.addItem(QListWidgetItem(icon("check-circle-fill", colours, colours.good), "No problems."))
        self.counted.emit(len(self.problems))

    def _offer_mends(self, number: int) -> None:
        """Under the problem, one to a line, since the list is often narrow."""
        layout = column(on=(buttons := QWidget()), margins=(self.iconSize().width() + 8, 0, 0, 0), spacing=0)
        for place, mend in enumerate(self.problems[number].mends):
            button = link_button(mend.label.replace("&", "&&"))
            button.clicked.connect(lambda _=False, place=place: self._mend(number, place))
            layout.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)
        item = QListWidgetItem()
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        item.setSizeHint(QSize(0, layout.count() * (buttons.fontMetrics().height() + 4) + 8))
        self.addItem(item)
        self.setItemWidget(item, buttons)

    def _mend(self, number: int, place: int) -> None:
        result = self._live.result
        if result is None or result.network is not self._document.network:
            self._context.banner.say("The network is still being solved. Try again in a moment.")
            return
        try:
            self._document.apply(self.problems[number].mends[place].edit(result.network))
        except BadValue as refusal:
            self._context.banner.say(str(refusal))

    def _go_to(self, item: QListWidgetItem) -> None:
        if (number := item.data(_NUMBER)) is not None:
            problem, network = self.problems[number], self._document.network
            nodes, links = frozenset(problem.nodes), frozenset(problem.links)
            selection = Selection(nodes.intersection(network.nodes), links.intersection(network.links))
            self._context.go_to(selection, problem.time)
