"""After an edit the canvas comes first, and is painted once. The panels catch up behind it."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance

from pipedesk.gui.state.document import Document

_LONGEST_HOLD = 100  # ms for which everything waits for an edit's result and contours
_BETWEEN_CATCH_UPS = 200  # ms, during a gesture
_TURN = 0.002  # s for which the panels are refreshed before events are taken again
_FOR_THE_REST = 100  # ms for which the panels wait for the rest of a run


class Pacer(QObject):
    freed = Signal()  # the edit is on the canvas, or has taken too long to wait for

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._caught_up_at = document, 0.0
        self._waiting: dict[Callable[[], object], None] = {}
        self._hold = QTimer(self, singleShot=True, interval=_LONGEST_HOLD)
        self._hold.timeout.connect(self._free)
        self._catch_up = QTimer(self, singleShot=True)
        self._catch_up.timeout.connect(self._refresh_panels)
        document.edited.connect(self._on_edit)

    @property
    def is_holding(self) -> bool:
        return self._hold.isActive()

    @property
    def is_idle(self) -> bool:
        return not (self.is_holding or self._waiting)

    def follow(self, refresh: Callable[[], object], *signals: SignalInstance) -> None:
        """Call `refresh` on these signals: at once, unless the canvas has an edit to show first."""
        for signal in signals:
            signal.connect(partial(self.ask, refresh))

    def frame_shown(self, is_whole: bool) -> None:
        """The canvas has painted the edit's result. `is_whole` says that no more of the run is to come."""
        if self.is_holding or (is_whole and self._waiting):
            self._hold.stop()
            self._free(0 if is_whole else _FOR_THE_REST)

    def _on_edit(self) -> None:
        if not self.is_holding:
            self._hold.start()

    def ask(self, refresh: Callable[[], object]) -> None:
        if self.is_holding or self._catch_up.isActive():
            self._waiting[refresh] = None
        else:
            refresh()

    def _free(self, delay: int = 0) -> None:
        if self._document.history.in_gesture:
            delay = max(round(_BETWEEN_CATCH_UPS - 1000 * (time.monotonic() - self._caught_up_at)), 0)
        self._catch_up.start(delay)
        QTimer.singleShot(0, self, self._go_on)

    def _go_on(self) -> None:
        """Panels that are due go before the next step of a drag, or a steady drag would starve them."""
        if self._catch_up.isActive() and self._catch_up.remainingTime() <= 0:
            self._catch_up.stop()
            self._refresh_panels()
        self.freed.emit()

    def _refresh_panels(self) -> None:
        """All at once between two steps of a drag. Otherwise by turns, so that a click need not wait."""
        if self.is_holding:  # the next frame starts the timer again
            return
        self._caught_up_at, in_gesture = time.monotonic(), self._document.history.in_gesture
        for refresh in list(self._waiting):
            self._waiting.pop(refresh, None)
            refresh()
            if self._waiting and not in_gesture and time.monotonic() - self._caught_up_at > _TURN:
                self._catch_up.start(1)
                return
