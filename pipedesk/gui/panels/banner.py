"""A strip above the canvas for what the user should know of a file just opened."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from pipedesk.gui.widgets import label, with_role


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.message = label(wrap=True)
        dismiss = QPushButton("Dismiss")
        dismiss.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(with_role(self, "banner"))
        row.setContentsMargins(14, 5, 8, 5)
        row.addWidget(self.message, 1)
        row.addWidget(dismiss)
        self.hide()

    def tell(self, notes: Sequence[str]) -> None:
        self.message.setText(" ".join(notes))
        self.setVisible(bool(notes))
