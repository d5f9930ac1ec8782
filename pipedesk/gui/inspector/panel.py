"""The inspector: builds a form for the selection, and keeps it showing the present values."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea

from pipedesk.gui.document import Document
from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.inspector.form import Form
from pipedesk.gui.inspector.project_rows import ProjectRows
from pipedesk.gui.live import LiveResults
from pipedesk.gui.theme import Theme
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Pump


class Inspector(QScrollArea):
    left = Signal()  # the keyboard should go back to the canvas

    def __init__(self, document: Document, live: LiveResults, theme: Theme) -> None:
        super().__init__()
        self._document, self._live, self._theme = document, live, theme
        self._built_for: object = None
        self._revision = document.revision
        self.form = Form(document)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(290)
        document.replaced.connect(self._forget)
        for signal in document.changed, document.selection_changed, theme.changed:
            signal.connect(self._refresh)
        live.updated.connect(self._refresh_results)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(310, 600)

    def focus_first_entry(self) -> None:
        if self.form.entries:
            self.form.entries[0].setFocus(Qt.FocusReason.TabFocusReason)

    def apply_typing(self) -> None:
        """Take what has been typed and not yet entered, as before saving."""
        for entry in self.form.entries:
            entry.apply()

    def _forget(self) -> None:
        self._built_for = None

    def _layout_key(self) -> object:
        """All that decides which rows there are."""
        network, selection = self._document.network, self._document.selection
        settings = network.settings
        kinds = {key: type(network.nodes[key]) for key in selection.nodes}
        duties = {link.duty for key in selection.links if isinstance(link := network.links[key], Pump)}
        return (
            selection,
            kinds,
            duties,
            settings.units,
            settings.sketch,
            settings.options.headloss,
            self._theme.colours,
        )

    def _refresh(self) -> None:
        self._revision = self._document.revision
        if (key := self._layout_key()) != self._built_for:
            self._built_for = key
            self._rebuild()
        else:
            self.form.refresh()

    def _refresh_results(self) -> None:
        # Until the form has caught up with the document, its rows may be of elements that are gone.
        if self._revision == self._document.revision:
            self.form.refresh_results()

    def _rebuild(self) -> None:
        old, self.form = self.form, Form(self._document)
        had_focus = old.isAncestorOf(self.window().focusWidget() or self)
        for entry in old.entries:
            entry.revert()  # half-typed text was meant for the old selection
        selected = self._document.selected
        for kind in (*LINK_TYPES, *NODE_TYPES):
            if elements := [each for each in selected if isinstance(each, kind)]:
                ElementRows(self.form, self._live, elements, len(elements) == len(selected)).build(
                    self._theme.colours
                )
        if not selected:
            ProjectRows(self.form, self._live).build(self._theme.colours)
        self.form.refresh()
        self.form.left.connect(self.left)
        self.form.tried.connect(self._refresh)
        if had_focus:
            self.left.emit()
        # One of the old form's widgets may be what asked for this, so it must outlive the call.
        self.takeWidget()
        old.setParent(self)
        old.hide()
        old.deleteLater()
        self.setWidget(self.form)
