"""A box to type in, over a list of what matches: for finding an element or a command."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from pipedesk.gui.widgets.basic import accessible, pressed_key, with_role
from pipedesk.gui.widgets.layouts import column

_MOST_SHOWN = 200
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Offer(NamedTuple):
    name: str
    detail: str  # searched too, but a match in the name comes first
    take: Callable[[], object]
    keys: str = ""


def matching(offers: Iterable[Offer], query: str) -> list[Offer]:
    query = query.strip().casefold()
    words = query.split()

    def rank(offer: Offer) -> tuple[bool, ...]:
        name = offer.name.casefold()
        return name != query, not name.startswith(query), not all(word in name for word in words)

    found = [each for each in offers if all(map(f"{each.name} {each.detail}".casefold().__contains__, words))]
    return sorted(found, key=rank) if query else found


class Picker(QFrame):
    def __init__(self, window: QWidget, prompt: str, offers: Sequence[Offer]) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        with_role(self, "picker").setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAccessibleName(prompt)
        self._offers = offers
        self._shown: list[Offer] = []
        self.entry = accessible(QLineEdit(placeholderText=prompt), prompt)
        self.entry.installEventFilter(self)
        self.entry.textChanged.connect(self._list)
        self.entry.returnPressed.connect(self._take)
        self.list = accessible(QTreeWidget(columnCount=3), "Matches")
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._take)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.resizeSection(0, 250)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(2, QHeaderView.ResizeMode.ResizeToContents)
        column(self.entry, self.list, on=self, margins=(8, 8, 8, 8))
        self._tallest = min(300, window.height() - 150)
        self.setFixedWidth(min(560, window.width() - 40))
        self._list("")
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 70)))
        self.show()
        self.entry.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if pressed_key(event) in _LIST_KEYS:
            QApplication.sendEvent(self.list, event)
            return True
        return False

    def _list(self, query: str) -> None:
        self._shown = matching(self._offers, query)[:_MOST_SHOWN]
        self.list.clear()
        for offer in self._shown:
            item = QTreeWidgetItem(self.list, [offer.name, offer.detail, offer.keys])
            item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for place in 1, 2:
                item.setForeground(place, self.palette().placeholderText())
        if self._shown:
            self.list.setCurrentIndex(self.list.model().index(0, 0))
        else:
            QTreeWidgetItem(self.list, ["Nothing matches"]).setDisabled(True)
        self.list.ensurePolished()
        rows = self.list.topLevelItemCount() * self.list.sizeHintForRow(0)
        self.list.setFixedHeight(min(rows + 4, self._tallest))
        self.adjustSize()

    def _take(self) -> None:
        if self._shown:
            offer = self._shown[self.list.currentIndex().row()]
            self.close()
            offer.take()
