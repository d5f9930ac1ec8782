"""The last few forms that a panel showed, since building one takes longer than a frame."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.layouts import NO_MARGINS, column

_MOST_KEPT = 8


class KeptForms:
    """Each is known by its outline: all that decides which rows it has. One is on show."""

    def __init__(self, page: QWidget, build: Callable[[], Form]) -> None:
        """`build` makes the form as a child of `page`: to give it a new parent would restyle it all."""
        self._build, self._column = build, column(on=page, margins=NO_MARGINS)
        self._kept: list[tuple[object, Form]] = []  # the one on show is last

    @property
    def form(self) -> Form:
        return self._kept[-1][1]

    def is_showing(self, outline: object) -> bool:
        return bool(self._kept) and self._kept[-1][0] == outline

    def show(self, outline: object) -> None:
        """Put the form with this outline on show, with the present values."""
        if self.is_showing(outline):
            self.form.refresh()
            return
        if self._kept:
            self.form.forget_attempts()
            self.form.hide()
        place = next((i for i, (known, _) in enumerate(self._kept) if known == outline), None)
        self._kept.append((outline, self._new_form()) if place is None else self._kept.pop(place))
        self.form.refresh()
        self.form.show()
        if len(self._kept) > _MOST_KEPT:
            self._kept.pop(0)[1].deleteLater()

    def _new_form(self) -> Form:
        form = self._build()
        form.hide()
        self._column.addWidget(form)
        return form
