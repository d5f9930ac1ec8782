"""Searches every command of the menus."""

from collections.abc import Iterator, Mapping

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from pipedesk.gui.widgets.picker import Offer, Picker


def search_commands(window: QMainWindow) -> None:
    # QAction.menu would do, but in PySide it hands the menu's ownership to a passing wrapper.
    menus = {menu.menuAction(): menu for menu in window.findChildren(QMenu)}
    offers = list(_commands(window.menuBar(), "", menus))
    offers.sort(key=lambda offer: offer.detail.startswith("File > "))  # examples and recent files go last
    Picker(window, "Search the commands", offers)


def _plain_text(action: QAction) -> str:
    return action.text().replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…")


def _commands(menu: QWidget, place: str, menus: Mapping[QAction, QMenu]) -> Iterator[Offer]:
    """Read off the menus, so that a command from any package is found with no more work."""
    for action in menu.actions():
        if not action.isEnabled() or not action.isVisible() or action.isSeparator():
            continue
        if inner := menus.get(action):
            inner.aboutToShow.emit()
            yield from _commands(inner, f"{place} > {_plain_text(action)}".removeprefix(" > "), menus)
        else:
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            tick = "  ✓" if action.isChecked() else ""
            yield Offer(_plain_text(action) + tick, place, action.trigger, keys)
