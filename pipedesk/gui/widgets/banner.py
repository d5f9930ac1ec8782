"""A strip above the canvas for what the user should know, with one thing to do about it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, row


class Offer(NamedTuple):
    """A button that goes with some notes."""

    label: str
    act: Callable[[], None]


class Banner(QFrame):
    accepted = Signal()

    def __init__(self, offer: str = "Dismiss") -> None:
        super().__init__()
        self.message = label(wrap=True)
        button = accessible(QPushButton(offer), offer)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(self.hide)
        button.clicked.connect(self.accepted)
        self._offer: Offer | None = None
        self._edit: tuple[Document, int] | None = None  # that the notes are about: its state in the history
        self.offer_button = QPushButton()
        self.offer_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer_button.clicked.connect(self._take_offer)
        row(
            Stretched(self.message),
            self.offer_button,
            button,
            on=with_role(self, "banner"),
            margins=(14, 2, 8, 2),
        )
        self.tell([])

    def say(self, note: str) -> None:
        self.tell([note])

    def tell_of_last_edit(self, document: Document, notes: Sequence[str | Offer]) -> None:
        """The notes go if that edit is undone."""
        self.tell(notes)
        self._edit = document, document.history.state
        document.history_changed.connect(self._go_if_undone)

    def tell(self, notes: Sequence[str | Offer]) -> None:
        if self._edit:
            self._edit[0].history_changed.disconnect(self._go_if_undone)
            self._edit = None
        self.message.setText(" ".join(note for note in notes if isinstance(note, str)))
        self._offer = next((note for note in notes if isinstance(note, Offer)), None)
        self.offer_button.setText(self._offer.label if self._offer else "")
        self.offer_button.setVisible(self._offer is not None)
        self.setVisible(bool(notes))

    def _go_if_undone(self) -> None:
        if self._edit:
            document, state = self._edit
            if document.history.state < state:
                self.tell([])

    def _take_offer(self) -> None:
        if self._offer:
            self._offer.act()
