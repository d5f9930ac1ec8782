"""Puts what a study found on the drawing, for as long as nothing else is wanted there."""

import dataclasses
from typing import Any

from PySide6.QtCore import QObject, Signal

from pipedesk.design.findings import Findings
from pipedesk.drawing.appearance import Appearance
from pipedesk.gui.canvas.presenter import Presenter, Preview
from pipedesk.hydraulics.results.variables import HEAD


class StudyMap(QObject):
    displaced = Signal()  # by another map, or by a variable that was picked in the legend

    def __init__(self, presenter: Presenter, parent: QObject) -> None:
        super().__init__(parent)
        self._presenter = presenter
        self._found: Findings | None = None
        self._colouring = 0
        self._on_canvas: tuple[Preview, Appearance] | None = None
        presenter.changed.connect(self._yield_the_canvas)

    def show(self, found: Findings | None, colouring: int = 0) -> None:
        self._found, self._colouring = found, colouring
        presenter, was_on_canvas, self._on_canvas = self._presenter, self._on_canvas, None
        if found:
            shown, look = found.map(self._colouring), presenter.appearance
            off: dict[str, Any] = dict.fromkeys(shown.hidden, False)
            own = dataclasses.replace(
                look, nodes=shown.nodes, links=shown.links, coloured=Appearance.coloured, contours=None, **off
            )
            self._on_canvas = Preview(shown.result, shown.marked, shown.caption, own), look
            presenter.show_preview(self._on_canvas[0])
        elif was_on_canvas and presenter.preview is was_on_canvas[0]:
            presenter.show_preview(None)

    def _yield_the_canvas(self) -> None:
        presenter = self._presenter
        if self._on_canvas is None:
            return
        (preview, then), now = self._on_canvas, presenter.appearance
        if presenter.preview is not preview or _variables(now) != _variables(then):
            self.show(None)
            self.displaced.emit()
        elif now is not then:
            self.show(self._found, self._colouring)


def _variables(look: Appearance) -> object:
    """A change of units swaps pressure and pressure head, which must not take the map down."""
    return look.links, look.coloured, look.contours, look.nodes is HEAD
