"""A strip above the canvas for what the user should know, with one thing to do about it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from pipedesk.gui.widgets import label, with_role


class Banner(QFrame):
    accepted = Signal()

    def __init__(self, offer: str = "Dismiss") -> None:
        super().__init__()
        self.message = label(wrap=True)
        button = QPushButton(offer)
        button.setAccessibleName(offer)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(self.hide)
        button.clicked.connect(self.accepted)
        row = QHBoxLayout(with_role(self, "banner"))
        row.setContentsMargins(14, 5, 8, 5)
        row.addWidget(self.message, 1)
        row.addWidget(button)
        self.hide()

    def tell(self, notes: Sequence[str]) -> None:
        self.message.setText(" ".join(notes))
        self.setVisible(bool(notes))
