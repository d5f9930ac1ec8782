"""The inspector: shows a form for the selection, and keeps it showing the present values."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from pipedesk.gui.inspector.component_rows import ComponentRows
from pipedesk.gui.inspector.device_rows import PumpRows, ValveRows
from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.inspector.kept_forms import KeptForms
from pipedesk.gui.inspector.node_rows import JunctionRows, ReservoirRows, TankRows
from pipedesk.gui.inspector.pipe_rows import PipeRows
from pipedesk.gui.inspector.project_rows import ProjectRows, project_outline
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.form import Form
from pipedesk.model.elements import Component, Element, Junction, Pipe, Pump, Reservoir, Tank, Valve

_ROWS: dict[type[Element], type[ElementRows]] = {
    Junction: JunctionRows,
    Reservoir: ReservoirRows,
    Tank: TankRows,
    Pipe: PipeRows,
    Pump: PumpRows,
    Valve: ValveRows,
    Component: ComponentRows,
}

_NOT_THE_DRAWINGS = "These are of the network as it stands, not of the study or step on the drawing."


class Inspector(QScrollArea):
    left = Signal()  # the keyboard should go back to the canvas
    settled = Signal()  # a value was entered or chosen
    editor_wanted = Signal(str, object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        document, self._live, self._theme = context.document, context.live, context.theme
        self._document, self._banner, self._pacer = document, context.banner, context.pacer
        self._presenter = context.presenter
        self._revision, self._with_steps = document.revision, False
        self._selection, self._shows_rare = document.selection, False
        self._rows: dict[type[Element], ElementRows] = {}  # all the forms of a kind read through one
        self._selected_rows: list[ElementRows] = []
        self._is_held = False  # the rows stay as they are until a gesture ends
        self.setWidget(page := QWidget())
        self._forms = KeptForms(page, self._new_form)
        self._forms.show(self._present_outline())
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(290)
        document.replaced.connect(self._leave_form)
        document.history_changed.connect(self._end_hold)
        for signal in document.changed, document.selection_changed, context.theme.changed:
            signal.connect(self._follow)
        context.live.updated.connect(self._refresh_results)
        context.pacer.follow(self._tell_of_preview, context.presenter.changed)
        self._refresh()

    @property
    def form(self) -> Form:
        return self._forms.form

    def sizeHint(self) -> QSize:
        return QSize(320, 600)

    def focus_first_entry(self) -> None:
        self._refresh()
        if self.form.entries:
            self.form.entries[0].setFocus(Qt.FocusReason.TabFocusReason)

    def apply_typing(self) -> None:
        """Take what has been typed and not yet entered, as before saving."""
        for entry in self.form.entries:
            entry.apply()

    def _follow(self) -> None:
        """Behind the canvas, unless the user is at work here."""
        if self._focused() or self.underMouse():
            self._refresh()
        else:
            self._pacer.ask(self._refresh)

    def _refresh(self) -> None:
        document = self._document
        self._revision, self._with_steps = document.revision, self._live.wants_steps
        is_same, self._selection = self._selection == document.selection, document.selection
        if not is_same:
            self._leave_form()
        self._follow_selection()
        # A drag in progress must not take its own row away.
        self._is_held = is_same and document.network is not document.history.committed
        if self._is_held:
            self.form.refresh()
            return
        outline = self._present_outline()
        if is_same and not self._forms.is_showing(outline):
            self._change_rows(outline)
        else:
            self._forms.show(outline)
        if not is_same:
            self.verticalScrollBar().setValue(0)
        self._tell_of_preview()

    def _tell_of_preview(self) -> None:
        remark = _NOT_THE_DRAWINGS if self._presenter.preview else ""
        if remark != self.form.results_remark:
            self.form.results_remark = remark
            self._refresh_results()

    def _end_hold(self) -> None:
        if self._is_held and self._document.network is self._document.history.committed:
            self._follow()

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

    def _follow_selection(self) -> None:
        document = self._document
        selection = document.selection
        if len(selection.nodes) + len(selection.links) <= 1:  # quicker than counting each kind
            kinds = list(map(type, document.selected))
        else:
            kinds = list(document.network.selected_kinds(selection))
        for kind in kinds:
            if kind not in self._rows:
                self._rows[kind] = _ROWS.get(kind, ElementRows)(document, self._live, kind)
            self._rows[kind].follow_selection(len(kinds) == 1, self._shows_rare)
        self._selected_rows = [self._rows[kind] for kind in kinds]

    def _present_outline(self) -> object:
        settings = self._document.network.settings
        of_rows = [rows.outline() for rows in self._selected_rows] or project_outline(settings)
        return of_rows, settings.shown_units.as_named, self._theme.colours, self._shows_rare

    def _focused(self) -> QWidget | None:
        focused = self.window().focusWidget()
        return focused if focused and self.form.isAncestorOf(focused) else None

    def _leave_form(self) -> None:
        """What was half typed was meant for what the form has shown until now."""
        for entry in self.form.entries:
            if entry.refusal:  # it goes from view
                self._banner.say(f"{entry.accessibleName()} was not changed. {entry.refusal}")
        self.form.forget_attempts()
        if self._focused():
            self.left.emit()

    def _change_rows(self, outline: object) -> None:
        """Another form for the same selection, with the keyboard and the scroll bar where they were."""
        focused, place = self._focused(), self.verticalScrollBar().value()
        self._leave_form()
        self._forms.show(outline)
        self.verticalScrollBar().setValue(place)
        if focused:
            for successor in self.form.findChildren(type(focused)):
                if successor.accessibleName() == focused.accessibleName():
                    successor.setFocus(Qt.FocusReason.TabFocusReason)

    def _new_form(self) -> Form:
        form = Form(self._document, self._shows_rare, self.widget())
        for rows in self._selected_rows:
            rows.build(form, self._theme.colours)
        if not self._selected_rows:
            ProjectRows(form, self._live).build(self._theme.colours)
        form.left.connect(self.left)
        form.settled.connect(self.settled)
        form.tried.connect(self._refresh)
        form.more_toggled.connect(self._toggle_rare)
        form.editor_wanted.connect(self.editor_wanted)
        return form
