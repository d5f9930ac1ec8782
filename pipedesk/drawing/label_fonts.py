"""The fonts of labels, and the widths of their texts."""

import threading
from functools import lru_cache

from PySide6.QtGui import QFont, QFontMetricsF

LABEL_SIZE = 11  # pixels
_AS_ZEROS = str.maketrans("123456789", "0" * 9)


class LabelFonts:
    """Plain and bold, with the widths of the texts that have been measured in them."""

    def __init__(self, description: str) -> None:
        self.by_weight = {False: QFont(), True: QFont()}
        for font in self.by_weight.values():
            font.fromString(description)
            font.setPixelSize(LABEL_SIZE)
        self.by_weight[True].setWeight(QFont.Weight.DemiBold)
        self._measured = lru_cache(maxsize=4096)(self._measure)

    def width(self, text: str, bold: bool = False) -> float:
        """As if every digit were a zero, so that a label stays put while its value changes."""
        return self._measured(text.translate(_AS_ZEROS), bold)

    def _measure(self, text: str, bold: bool) -> float:
        return QFontMetricsF(self.by_weight[bold]).horizontalAdvance(text)


@lru_cache(maxsize=8)
def _fonts(description: str, thread: int) -> LabelFonts:
    """Qt's fonts must not be shared between threads, and reports are painted in the background."""
    return LabelFonts(description)


def fonts_like(font: QFont) -> LabelFonts:
    return _fonts(font.toString(), threading.get_ident())
