"""What is known of one panel: its name, where it belongs, and where the user has put it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from PySide6.QtWidgets import QWidget


class Place(Enum):
    LOWER = "lower"  # among the tabs under the drawing
    SIDE = "side"  # among those beside it
    APART = "apart"  # in a dock of its own, which floats until it is dragged to an edge of the window


@dataclass(eq=False)
class Panel:
    key: str
    name: str
    widget: QWidget
    home: Place
    place: Place
    applies: Callable[[], object]  # it is offered only while this is true
    stage: str = ""  # of the job, such as Check
    count: int = 0
    alarm: str = ""  # the theme's name for the colour of its title, while it has trouble to tell

    @property
    def title(self) -> str:
        return f"{self.name} ({self.count:,})" if self.count else self.name
