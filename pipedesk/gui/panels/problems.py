"""The one list of all that is wrong. A click on one goes to the spot, and some can be mended from here."""

from typing import NamedTuple

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QListWidgetItem, QWidget

from pipedesk.gui.panels import all_problems
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import link_button, with_role
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import NO_MARGINS, row
from pipedesk.gui.widgets.wrapping_list import LEAD, WrappingList
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue

_LOOKS = {  # an icon, and the name of one of the theme's colours
    "error": ("x-circle-fill", "error"),
    "warning": ("warning-fill", "warning"),
    "note": ("info-fill", "accent"),
}


class _Row(NamedTuple):
    text: str
    picture: str
    tone: str
    lead: str = ""
    mends: tuple[str, ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> "_Row":
        mends = tuple(mend.label for mend in problem.mends)
        return cls(problem.message, *_LOOKS[problem.severity], problem.lead, mends)


class ProblemsPanel(WrappingList):
    counted = Signal(int)

    def __init__(self, context: Context) -> None:
        super().__init__("Problems")
        self._context, self._document, self._live = context, context.document, context.live
        self.problems: list[Problem] = []
        self._failures: list[Problem] = []
        self._shown: object = None
        self.itemClicked.connect(self._go_to)
        self.itemActivated.connect(self._go_to)
        context.document.replaced.connect(self._failures.clear)
        context.verdict.changed.connect(self._refresh)  # which follows each result, too
        context.theme.changed.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(380, 128)

    def _refresh(self) -> None:
        context = self._context
        is_pending = context.verdict.is_pending
        with_role(self, "stale" if is_pending else "")
        if not is_pending:  # until then the last ones stand, greyed, so that the list does not jump
            self._failures[:] = all_problems.failures(context)
        faults = all_problems.faults(context)
        errors = sum(each.severity == "error" for each in faults)
        self.problems = [*faults[:errors], *self._failures, *faults[errors:]]
        rows = [_Row.of(each) for each in self.problems] or self._with_none_found()
        if (shown := (rows, context.theme.colours)) != self._shown:
            self._shown = shown
            self._show(rows)
            self.counted.emit(len(self.problems))

    def _with_none_found(self) -> list[_Row]:
        verdict = self._context.verdict
        if not self._document.network.nodes:
            return []
        if verdict.is_pending or self._live.result is None or verdict.look.tone == "error":
            return [_Row("Checking…", "circle-dashed", "muted")]
        return [_Row(f"No problems. {verdict.look.sentence}", "check-circle-fill", "good", "No problems.")]

    def _show(self, rows: list[_Row]) -> None:
        """In the items that are there, so that the list stays where it was scrolled to."""
        colours = self._context.theme.colours
        while self.count() > len(rows):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(rows) - self.count()))
        for number, shown in enumerate(rows):
            item = self.item(number)
            if item.data(LEAD) != shown.lead:
                item.setSelected(False)
            item.setText(shown.text)
            item.setData(LEAD, shown.lead)
            item.setIcon(icon(shown.picture, colours, getattr(colours, shown.tone)))
            if shown.mends:
                self.setItemWidget(item, self._buttons(number, shown.mends))
            else:
                self.removeItemWidget(item)
        self.scheduleDelayedItemsLayout()

    def _buttons(self, number: int, mends: tuple[str, ...]) -> QWidget:
        layout = row(on=(buttons := QWidget()), margins=NO_MARGINS, spacing=12)
        for place, name in enumerate(mends):
            button = link_button(name.replace("&", "&&"))
            button.clicked.connect(lambda _=False, place=place: self._mend(number, place))
            layout.addWidget(button)
        return buttons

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
        if (number := self.row(item)) < len(self.problems):
            problem, network = self.problems[number], self._document.network
            nodes, links = frozenset(problem.nodes), frozenset(problem.links)
            selection = Selection(nodes.intersection(network.nodes), links.intersection(network.links))
            self._context.go_to(selection, problem.time)
