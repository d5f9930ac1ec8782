"""Remembers where the user has put the panels. Whatever cannot be trusted is left as it comes."""

import msgspec
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

from pipedesk.gui.shell.panel import Place
from pipedesk.gui.shell.panels import Panels
from pipedesk.gui.shell.saved_geometry import is_in_reach

_KEY = "window/arrangement"  # the first release kept other docks, under another key
_VERSION = 2  # of the set of docks and toolbars: Qt refuses a state that has another


class _Arrangement(msgspec.Struct):
    places: dict[str, Place]
    heights: dict[str, int]
    docks: bytes


def remember_arrangement(window: QMainWindow, panels: Panels) -> None:
    places = {key: panel.place for key, panel in panels.all.items() if panel.place is not panel.home}
    saved = _Arrangement(places, panels.lower_height.chosen, bytes(window.saveState(_VERSION).data()))
    QSettings().setValue(_KEY, msgspec.json.encode(saved).decode())


def restore_arrangement(window: QMainWindow, panels: Panels) -> None:
    """Once the window is on show, so that no panel appears before it."""
    try:
        saved = msgspec.json.decode(str(QSettings().value(_KEY, "")), type=_Arrangement)
    except msgspec.DecodeError:
        return
    for key in saved.places.keys() & panels.all.keys():
        panels.move(key, saved.places[key])
    if not window.restoreState(QByteArray(saved.docks), _VERSION):
        panels.reset()
        return
    panels.lower_height.chosen = {kind: height for kind, height in saved.heights.items() if height > 0}
    for dock in panels.docks:
        if dock.isFloating() and not is_in_reach(dock):
            dock.move(window.mapToGlobal(window.rect().center()) - dock.rect().center())
    panels.show_offered()
