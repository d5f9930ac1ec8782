"""A panel whose form is built anew whenever its rows must change."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.layouts import NO_MARGINS, Stretched, column
from pipedesk.gui.widgets.lazy_panel import LazyPanel


class FormPanel(LazyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.form = document, Form(document)
        self._built_for: object = None
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.area.setWidget(self.form)
        self.column = column(Stretched(self.area), on=self, margins=NO_MARGINS, spacing=0)
        self.follow(document.changed, document.selection_changed)

    def layout_key(self) -> object:
        """All that decides which rows there are."""
        raise NotImplementedError

    def build(self, form: Form) -> None:
        raise NotImplementedError

    def apply_typing(self) -> bool:
        """False if something that was typed is refused."""
        return all([entry.apply() for entry in self.form.entries])  # noqa: C419  (each must be applied)

    def refresh(self) -> None:
        if (
            key := (self.layout_key(), self.document.network.settings.shown_units.as_named)
        ) != self._built_for:
            self._built_for, old, self.form = key, self.form, Form(self.document)
            for entry in old.entries:
                entry.revert()  # half-typed text was meant for the old rows
            self.build(self.form)
            self.form.tried.connect(self.refresh)
            self.area.takeWidget()
            old.setParent(self)  # one of its widgets may be what asked for this, so it must outlive the call
            old.hide()
            old.deleteLater()
            self.area.setWidget(self.form)
        self.form.refresh()
