"""Puts each analysis in the Design menu. Dialogs are imported when first wanted, to keep the start quick."""

from collections.abc import Callable
from functools import cache, partial

from pipedesk.design.analyses import ANALYSES, SIZING, Analysis
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context


def add_studies(context: Context) -> None:
    @cache
    def opener(analysis: Analysis) -> Callable[[], None]:
        if analysis is SIZING:
            from pipedesk.gui.analyses.studies.sizing_dialog import SizingDialog

            return SizingDialog(context).open_beside
        from pipedesk.gui.analyses.studies.study_dialog import StudyDialog

        return StudyDialog(context, analysis).open_beside

    def show(analysis: Analysis) -> None:
        opener(analysis)()

    for each in ANALYSES:
        context.actions.add(Action(f"study.{each.key}", f"{each.menu_text}…", partial(show, each)))
