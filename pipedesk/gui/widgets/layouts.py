"""Rows and columns of widgets, each made in one expression."""

from typing import NamedTuple

from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

Margins = tuple[int, int, int, int]  # left, top, right, bottom
NO_MARGINS = 0, 0, 0, 0


class Stretched(NamedTuple):
    """An item that takes a share of the spare room."""

    item: QWidget | QLayout | None
    share: int = 1


GAP = Stretched(None)
Item = QWidget | QLayout | Stretched


def row(
    *items: Item, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    """The layout of the widget `on`, or else one to put in another layout."""
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight, on), items, margins, spacing)


def column(
    *items: Item, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom, on), items, margins, spacing)


def _filled(layout: QBoxLayout, items: tuple[Item, ...], margins: Margins | None, spacing: int) -> QBoxLayout:
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    for item, share in (each if isinstance(each, Stretched) else (each, 0) for each in items):
        if isinstance(item, QWidget):
            layout.addWidget(item, share)
        elif item is None:
            layout.addStretch(share)
        else:
            layout.addLayout(item, share)
    return layout
