"""The inspector: builds a form for the selection, and keeps it showing the present values."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from pipedesk.gui.inspector.device_rows import PumpRows, ValveRows
from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.inspector.node_rows import JunctionRows, ReservoirRows, TankRows
from pipedesk.gui.inspector.pipe_rows import PipeRows
from pipedesk.gui.inspector.project_rows import ProjectRows
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.layouts import NO_MARGINS, column
from pipedesk.model.arrays.columns import Columns
from pipedesk.model.elements import (
    Element,
    Junction,
    Node,
    Pipe,
    Pump,
    Reservoir,
    Selection,
    Tank,
    Valve,
)
from pipedesk.model.network import Network

_ROWS: dict[type[Element], type[ElementRows]] = {
    Junction: JunctionRows,
    Reservoir: ReservoirRows,
    Tank: TankRows,
    Pipe: PipeRows,
    Pump: PumpRows,
    Valve: ValveRows,
}


class Inspector(QScrollArea):
    left = Signal()  # the keyboard should go back to the canvas
    editor_wanted = Signal(str, object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        document, self._live, self._theme = context.document, context.live, context.theme
        self._document, self._banner = document, context.banner
        self._built_for: object = None
        self._project_form: Form | None = None
        self._project_built_for: object = None
        self._revision, self._with_steps = document.revision, False
        self._selection, self._shows_rare = document.selection, False
        # Forms come and go within this. To give one a new parent would restyle all its widgets.
        self.setWidget(page := QWidget())
        self._holder = column(on=page, margins=NO_MARGINS)
        self.form = Form(document, parent=page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(290)
        document.replaced.connect(self._forget)
        for signal in document.changed, document.selection_changed, context.theme.changed:
            signal.connect(self._refresh)
        context.live.updated.connect(self._refresh_results)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(320, 600)

    def focus_first_entry(self) -> None:
        if self.form.entries:
            self.form.entries[0].setFocus(Qt.FocusReason.TabFocusReason)

    def apply_typing(self) -> None:
        """Take what has been typed and not yet entered, as before saving."""
        for entry in self.form.entries:
            entry.apply()

    def _forget(self) -> None:
        self._built_for = self._project_built_for = None

    def _layout_key(self) -> object:
        """All that decides which rows there are. A drag in progress must not take its own row away."""
        network, selection = self._document.history.committed, self._document.selection
        settings, kinds = network.settings, network.selected_kinds(selection)
        return (
            (selection, {kind: _outline(network, selection, kind) for kind in kinds}),
            (settings.units, settings.sketch, settings.fluid.name, settings.catalogue),
            (settings.times.duration > 0, settings.options.headloss, settings.options.pressure_driven),
            (self._theme.colours, self._shows_rare, self._live.wants_steps),
        )

    def _refresh(self) -> None:
        self._revision, self._with_steps = self._document.revision, self._live.wants_steps
        if (key := self._layout_key()) != self._built_for:
            self._built_for = key
            self._rebuild()
        else:
            self.form.refresh()

    def _refresh_results(self) -> None:
        # Until the form has caught up with the document, its rows may be of elements that are gone.
        if self._revision != self._document.revision:
            return
        if self._live.wants_steps == self._with_steps:
            self.form.refresh_results()
        else:
            self._refresh()

    def _toggle_rare(self) -> None:
        self._shows_rare = not self._shows_rare
        self._refresh()

    def _rebuild(self) -> None:
        old, self.form = self.form, self._next_form()
        focused = self.window().focusWidget()
        had_focus = focused is not None and old.isAncestorOf(focused)
        same, self._selection = self._selection == self._document.selection, self._document.selection
        place = self.verticalScrollBar().value() if same else 0
        for entry in old.entries:
            if entry.refusal:  # it goes from view with its form
                self._banner.say(f"{entry.accessibleName()} was not changed. {entry.refusal}")
        old.forget_attempts()  # they were meant for the old selection
        if had_focus:
            self.left.emit()
        old.hide()
        if old is not self._project_form:
            old.deleteLater()  # one of its widgets may be what asked for this, so it must outlive the call
        self._holder.addWidget(self.form)
        self.form.show()
        self.verticalScrollBar().setValue(place)
        if focused and had_focus and same:
            for successor in self.form.findChildren(type(focused)):
                if successor.accessibleName() == focused.accessibleName():
                    successor.setFocus(Qt.FocusReason.TabFocusReason)

    def _next_form(self) -> Form:
        """The project's is kept, as it comes back after every deletion and takes two frames to build."""
        if self._document.selection:
            return self._new_form()
        if self._project_form and self._project_built_for == self._built_for:
            self._project_form.refresh()
            return self._project_form
        if self._project_form and self._project_form is not self.form:
            self._project_form.deleteLater()
        self._project_form, self._project_built_for = self._new_form(), self._built_for
        return self._project_form

    def _new_form(self) -> Form:
        form = Form(self._document, self._shows_rare, self.widget())
        kinds = self._document.network.selected_kinds(self._document.selection)
        for kind in kinds:
            _ROWS.get(kind, ElementRows)(form, self._live, kind, len(kinds) == 1).build(self._theme.colours)
        if not kinds:
            ProjectRows(form, self._live).build(self._theme.colours)
        form.refresh()
        form.left.connect(self.left)
        form.tried.connect(self._refresh)
        form.more_toggled.connect(self._toggle_rare)
        form.editor_wanted.connect(self.editor_wanted)
        return form


def _outline(network: Network, selection: Selection, kind: type[Element]) -> object:
    """What decides the rows of the selected elements of one kind."""
    columns: Columns[Any] = network.node_columns if issubclass(kind, Node) else network.link_columns
    keys = selection.nodes if issubclass(kind, Node) else selection.links
    values = partial(columns.distinct, keys, kind)
    if kind is Pipe:
        fittings = {tuple(each.name for each in some) for some in values("fittings")}
        return set(values("material")), set(values("size")), set(map(bool, values("width"))), fittings
    if kind is Junction:
        return set(map(len, values("more_demands"))), set(map(bool, values("emitter")))
    return {(each.fields, each.references) for each in columns.at(columns.chosen(keys, kind))}
