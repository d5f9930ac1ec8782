"""The Studies panel, and each study's place in the Design menu. A page is made when it is first wanted."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from pipedesk.design.analyses import ANALYSES, BALANCE, SIZING, SPRINKLER_DEMAND, Analysis
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, with_role

if TYPE_CHECKING:
    from pipedesk.gui.analyses.studies.study_page import StudyPage


class StudiesPanel(QStackedWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._pages: dict[Analysis, StudyPage[Any]] = {}
        self.choice = with_role(Choice({each: each.name for each in ANALYSES}, "Study"), "flat")
        self.choice.chosen.connect(self.turn_to)

    def turn_to(self, analysis: Analysis) -> None:
        if analysis not in self._pages:
            self._pages[analysis] = _new_page(self._context, analysis)
            self.addWidget(self._pages[analysis])
        page, had_focus = self._pages[analysis], self.choice.hasFocus()
        if page.found is None and not page.task.is_running:
            page.form.suggest_scope()
        page.heading.removeWidget(self.choice)
        page.heading.insertWidget(0, self.choice, 1)
        self.choice.show_value(analysis)
        self.setCurrentWidget(page)
        page.refresh()
        if had_focus:
            self.choice.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._pages:
            network = self._context.document.network
            self.turn_to(next((x for x in (BALANCE, SPRINKLER_DEMAND) if x.applies(network)), ANALYSES[0]))

    def minimumSizeHint(self) -> QSize:
        return QSize(330, 160)  # a page rearranges itself to suit its width


def add_studies(context: Context) -> None:
    panel = StudiesPanel(context)

    def show(analysis: Analysis) -> None:
        panel.turn_to(analysis)
        context.panels.show("studies")

    context.panels.add_tab("studies", "Studies", panel)
    for each in ANALYSES:
        context.actions.add(Action(f"study.{each.key}", each.menu_text, partial(show, each)))


def _new_page(context: Context, analysis: Analysis) -> "StudyPage[Any]":
    """Imported only now, to keep the start quick."""
    if analysis is SIZING:
        from pipedesk.gui.analyses.studies.sizing_page import SizingPage

        return SizingPage(context)
    if analysis is SPRINKLER_DEMAND:
        from pipedesk.gui.analyses.studies.sprinkler_page import SprinklerPage

        return SprinklerPage(context)
    if analysis is BALANCE:
        from pipedesk.gui.analyses.studies.balance_page import BalancePage

        return BalancePage(context)
    from pipedesk.gui.analyses.studies.study_form import StudyForm
    from pipedesk.gui.analyses.studies.study_page import StudyPage

    return StudyPage(StudyForm(context, analysis))
