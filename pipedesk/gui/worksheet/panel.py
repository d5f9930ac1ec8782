"""The worksheet: each correction's table, with the canvas showing the flows that it leaves."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QPushButton, QSizePolicy, QToolButton

from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible, label
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.table_view import TableView, copy_tables
from pipedesk.gui.worksheet.loop_list import LoopList
from pipedesk.gui.worksheet.starting_flows import StartingFlows
from pipedesk.hydraulics.hand_methods.page_result import page_result
from pipedesk.hydraulics.methods import MOST_LINKS_WITH_STEPS
from pipedesk.hydraulics.results.result import Result
from pipedesk.model.elements.base import Selection

if TYPE_CHECKING:  # these bring in the solver, which is loaded off the UI thread
    from pipedesk.hydraulics.hand_methods.steps import Page, Step

_END = 10**9


class WorksheetPanel(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        document, live, theme = context.document, context.live, context.theme
        self._document, self._live, self._presenter, self._theme = document, live, context.presenter, theme
        self.iteration = self.page = 0
        self._made: tuple[Step, list[Page]] | None = None
        self.view, self.loops = TableView(theme, "Worksheet"), LoopList(document)
        self.place = label()
        self.place.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.on_canvas = QCheckBox("On the drawing")
        self.on_canvas.setChecked(True)
        self.on_canvas.setToolTip("Show this iteration’s flows on the drawing, in place of the solution.")
        self.on_canvas.toggled.connect(self.refresh)
        self.buttons: dict[str, QToolButton] = {}
        self.starting = StartingFlows(context)
        self._export = partial(context.actions.trigger, "worksheet.export")
        self.loops.hide()
        self.starting.hide()
        body = Stretched(self.starting), Stretched(self.view)
        column(self._bar(), self.loops, *body, on=self, margins=(0, 2, 0, 0), spacing=2)
        document.replaced.connect(partial(self._set_place, 0, 0))
        self.follow(live.updated, theme.changed)

    def go(self, pages: int) -> None:
        """One correction forward or back."""
        steps, page = self._steps(), self.page + pages
        if page < 0 < self.iteration:
            self._go_to(self.iteration - 1, _END)
        elif steps and page >= len(self._pages(steps[self.iteration])) and self.iteration + 1 < len(steps):
            self._go_to(self.iteration + 1, 0)
        else:
            self._go_to(self.iteration, max(page, 0))

    def copy(self) -> None:
        if steps := self._steps():
            copy_tables([table for page in self._pages(steps[self.iteration]) for table in page.tables])

    def showEvent(self, event: QShowEvent) -> None:
        self._live.want_steps(True)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._live.want_steps(False)
            self._presenter.name_links(False)
            self._presenter.show_preview(None)

    def refresh(self) -> None:
        result, steps = self._live.result, self._steps()
        for button in self.buttons.values():
            button.setIcon(icon(button.property("picture"), self._theme.colours))
            button.setEnabled(bool(steps))
        self.view.setEnabled(not self._live.stale)
        self._presenter.name_links(bool(steps))  # the tables know the pipes only by their ids
        if self.own_flows.isChecked():
            self._show_start(result)
        elif result and steps:
            self._show(result, steps)
        else:
            self.place.setText("")
            self.view.show_tables([], [self._why_blank()])
            self._presenter.show_preview(None)

    def _bar(self) -> QBoxLayout:
        for name, picture, act in (
            ("First", "skip-back", partial(self._go_to, 0, 0)),
            ("Back", "caret-left", partial(self.go, -1)),
            ("Forward", "caret-right", partial(self.go, 1)),
            ("Next iteration", "caret-double-right", lambda: self._go_to(self.iteration + 1, 0)),
            ("Last", "skip-forward", partial(self._go_to, _END, _END)),
        ):
            self.buttons[name] = button = accessible(QToolButton(), name)
            button.setAutoRepeat(True)
            button.setToolTip(name)
            button.setProperty("picture", picture)
            button.clicked.connect(lambda _=False, act=act, name=name: self._press(name, act))
        own, copy, export = QPushButton("My loops"), QPushButton("Copy"), QPushButton("Export…")
        self.own_flows = QPushButton("Starting flows")
        self.own_flows.setCheckable(True)
        self.own_flows.setToolTip("Type the flows to start from, and choose their directions.")
        self.own_flows.toggled.connect(self._show_own_flows)
        export.setToolTip("Save the whole working as PDF, Word, Excel or CSV.")
        export.clicked.connect(lambda: self._export())
        own.setCheckable(True)
        own.setToolTip("Choose the loops yourself.")
        copy.setToolTip("Copy this iteration’s tables, for a spreadsheet.")
        own.toggled.connect(self.loops.setVisible)
        copy.clicked.connect(self.copy)
        others = self.own_flows, own, copy, export
        for each in others:
            each.setAccessibleName(each.text())
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        steps = self.buttons.values()
        return row(*steps, Stretched(self.place), self.on_canvas, *others, margins=(6, 0, 8, 0))

    def _press(self, name: str, act: Callable[[], None]) -> None:
        """From the starting flows, any step but the last leads to the first correction."""
        was_at_the_start = self.own_flows.isChecked()
        self.own_flows.setChecked(False)
        if not was_at_the_start or name == "Last":
            act()

    def _show_own_flows(self, shown: bool) -> None:
        """The table takes the place of the working, which then starts again from its first step."""
        self.view.setVisible(not shown)
        self.starting.setVisible(shown)
        self.on_canvas.setEnabled(not shown)
        self._set_place(0, 0)
        self.refresh()
        if shown and self.starting.entries:
            next(iter(self.starting.entries.values())).setFocus(Qt.FocusReason.TabFocusReason)

    def _show_start(self, result: Result | None) -> None:
        """The drawing is left bare, so that its only arrows and flows are those that were typed."""
        self.place.setText("Starting flows. Step forward to see the working.")
        bare = replace(
            self._presenter.appearance,
            arrows=False,
            values=False,
            contours=None,
            coloured=frozenset(),
            demands=True,
        )
        caption = "Starting flows: click an arrow to flip it"
        self._presenter.show_preview(Preview(result, Selection(), caption, bare) if result else None)

    def _steps(self) -> "tuple[Step, ...]":
        return self._live.result.steps or () if self._live.result else ()

    def _pages(self, step: "Step") -> "list[Page]":
        if self._made is None or self._made[0] is not step:
            self._made = step, step.pages()
        return self._made[1]

    def _set_place(self, iteration: int, page: int) -> None:
        self.iteration, self.page = iteration, page

    def _go_to(self, iteration: int, page: int) -> None:
        self._set_place(iteration, page)
        self.refresh()

    def _show(self, result: Result, steps: "tuple[Step, ...]") -> None:
        self.iteration = min(self.iteration, len(steps) - 1)
        step = steps[self.iteration]
        pages = self._pages(step)
        self.page = min(self.page, len(pages) - 1)
        page, where = pages[self.page], f"Iteration {self.iteration + 1} of {len(steps)}"
        where += f", step {self.page + 1} of {len(pages)}" if len(pages) > 1 else ""
        self.place.setText(where + (", at 0:00" if result.times[-1] > 0 else ""))
        self.view.show_tables(page.tables, step.notes if self.page == 0 else ())
        is_last = (self.iteration, self.page) == (len(steps) - 1, len(pages) - 1)
        caption = where if is_last and result.converged else f"{where}: not yet the solution"
        preview = Preview(page_result(step, page, result), page.focus, caption)
        self._presenter.show_preview(preview if self.on_canvas.isChecked() else None)

    def _why_blank(self) -> str:
        live = self._live
        if len(self._document.network.links) > MOST_LINKS_WITH_STEPS:
            return f"The worksheet is for networks of up to {MOST_LINKS_WITH_STEPS:,} links."
        return live.refusal or ("There is nothing to work out yet." if live.is_complete else "Solving…")
