"""The window's colours, which follow the system's light or dark setting unless the user picks one."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from pipedesk.bundled import RESOURCES
from pipedesk.drawing import palette as drawing

MODES = ("System", "Light", "Dark")


@dataclass(frozen=True)
class Colours:
    panel: str
    field: str
    line: str
    hover: str
    tint: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    good: str
    warning: str
    error: str


_LIGHT = Colours(
    panel="#f4f5f7",
    field="#ffffff",
    line="#d9dde3",
    hover="#e6e9ee",
    tint="#dce9fc",
    text=drawing.LIGHT.ink,
    muted="#5f6b7a",
    disabled="#aab2bd",
    accent=drawing.LIGHT.accent,
    on_accent="#ffffff",
    good="#1c8a53",
    warning="#b46a00",
    error=drawing.LIGHT.alarm,
)
_DARK = Colours(
    panel="#1e232b",
    field="#15191f",
    line="#343c47",
    hover="#2b323c",
    tint="#223a5c",
    text=drawing.DARK.ink,
    muted="#98a3b2",
    disabled="#586270",
    accent=drawing.DARK.accent,
    on_accent="#0c1626",
    good="#4cc38a",
    warning="#f0b24a",
    error=drawing.DARK.alarm,
)


class Theme(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        remembered = str(QSettings().value("theme", MODES[0]))
        self.mode = remembered if remembered in MODES else MODES[0]
        self.colours, self.palette = _LIGHT, drawing.LIGHT
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        QSettings().setValue("theme", mode)
        self._apply()

    def _apply(self) -> None:
        dark = self.mode == "Dark" or (self.mode == "System" and system_is_dark())
        self.colours, self.palette = (_DARK, drawing.DARK) if dark else (_LIGHT, drawing.LIGHT)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
        text = sheet.substitute(asdict(self.colours), icons=(RESOURCES / "icons").as_posix())
        if text != app.styleSheet():
            app.setPalette(_qt_palette(self.colours))
            app.setStyleSheet(text)
        self.changed.emit()


def system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def _qt_palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.panel))
    texts = role.WindowText, role.Text, role.ButtonText, role.ToolTipText
    for colour, roles in (
        (colours.panel, (role.Window, role.Button, role.AlternateBase)),
        (colours.field, (role.Base, role.ToolTipBase)),
        (colours.text, texts),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
        (colours.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.disabled))
    return palette
