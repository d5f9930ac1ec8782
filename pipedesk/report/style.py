"""The look that every format shares. Lengths are in pixels of 1/96 inch."""

from PySide6.QtGui import QFont

from pipedesk.drawing.palette import LIGHT
from pipedesk.report.content import Tone

DOTS_PER_INCH = 96
PIXELS_PER_MM = DOTS_PER_INCH / 25.4
PAPER_MM = {
    "Letter": (215.9, 279.4),
    "A4": (210.0, 297.0),
    "A3": (297.0, 420.0),
    "A2": (420.0, 594.0),
    "A1": (594.0, 841.0),
    "A0": (841.0, 1189.0),
}
MARGIN_MM = 18.0

INK, MUTED, BRAND, ALARM = LIGHT.ink, "#5f6b7a", "#17457f", "#b42323"
RULE, HEADER, STRIPE, ALARM_TINT = "#c9d0d9", "#e6edf6", "#f6f8fa", "#fdeaea"
TONES: dict[Tone, tuple[str, str]] = {  # ink and tint
    "pass": ("#176b41", "#e6f5ec"),
    "fail": (ALARM, ALARM_TINT),
    "warning": ("#8a5200", "#fdf3df"),
    "plain": (BRAND, HEADER),
}
# For colour-blind readers, on a light ground or a dark one. None is red, which is kept for trouble.
SERIES_COLOURS = ("#2f7fcb", "#d6951c", "#1f9480", "#b99ae0", "#8a6a45", "#6cc3e6", "#b0b85c", "#7d8794")
BLUE, AMBER, TEAL, _, BROWN, _, _, GREY = SERIES_COLOURS

# In each of these all the digits have one width, so columns of numbers line up.
FAMILIES = ("Segoe UI", "Helvetica Neue", "Arial", "Liberation Sans", "Nimbus Sans", "DejaVu Sans")


def font(size: int, bold: bool = False) -> QFont:
    made = QFont()
    made.setFamilies(list(FAMILIES))
    made.setPixelSize(size)
    made.setBold(bold)
    # Unhinted text is as wide on paper as in the preview. A ligature could not be searched for.
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setFeature(QFont.Tag("liga"), 0)
    return made
