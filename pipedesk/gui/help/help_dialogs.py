"""The Help menu's two dialogs."""

from html import escape

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from pipedesk import __version__
from pipedesk.model.elements import DRAWN, Element, Link, Node
from pipedesk.model.elements.base import kind_of


def _tool_keys(verb: str, family: type[Element]) -> tuple[str, str]:
    kinds = [each.info for each in DRAWN.values() if issubclass(kind_of(each), family)]
    return ", ".join(kind.tool_key for kind in kinds), f"{verb} {', '.join(kind.plural for kind in kinds)}"


_KEYS = (
    _tool_keys("Place", Node),
    _tool_keys("Draw", Link),
    ("V, N", "Select and move; write a note"),
    ("A number, Enter", "Give the pipe being drawn that length; 120 < 90 gives its angle too"),
    ("Ctrl-click", "Put a bend in the pipe being drawn"),
    ("Alt, G", "Hold to snap to nothing; snap to the grid"),
    ("Arrows", "Nudge the selection; with a drawing tool, move the pointer"),
    ("Alt-arrows", "Select the next element that way"),
    ("Shift", "Add to the selection; keep a pipe or a move to 45°"),
    ("Esc", "End a run of pipes, cancel a drag, put the tool down"),
    ("Enter, double-click", "Type values for the selection"),
    ("Drag a field’s name", "Vary its value and watch the results"),
    ("Up, Down", "Step the value in a field"),
    ("X, D, F2", "Reverse, redraw, rename"),
    ("Ctrl+F, Ctrl+K", "Find an element; search the commands"),
    ("Ctrl+T, Ctrl+E", "Show the tables; export a report"),
    ("W", "Show the worksheet"),
    ("K, comma, full stop", "Play a run; go to the time before, or after"),
    ("F11", "Hide or show the panels under the drawing"),
    ("Scroll, F", "Zoom at the cursor; fit"),
    ("Right-drag, Space-drag", "Pan"),
)


def show_keys(parent: QWidget) -> None:
    rows = "".join(
        f"<tr><td><b>{keys}</b>&nbsp;&nbsp;&nbsp;</td><td>{escape(does)}</td></tr>" for keys, does in _KEYS
    )
    table = f"<table cellspacing='5' style='white-space:pre'>{rows}</table>"
    note = "<p>Any field takes a unit and a decimal comma: <b>6 in</b>, <b>12,5</b>, <b>40 m3/h</b>.</p>"
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Mouse and Keys", table + note, parent=parent)
    box.exec()
    box.deleteLater()


def show_about(parent: QWidget) -> None:
    heading = f"<h3>PipeDesk {__version__}</h3><p>Draw a pipe network and watch it solve.</p>"
    licence = f"<p>Free software under the MIT licence. It uses Qt {qVersion()} under the LGPL.</p>"
    QMessageBox.about(parent, "About PipeDesk", heading + licence)
