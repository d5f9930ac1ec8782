"""An action is data: a stable id, its words, what it does, and when it is enabled."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from pipedesk.gui.shell.menu_layout import MENU_PICTURES, MENUS, matching
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.theme import Theme
from pipedesk.model.elements.base import Drawn

Key = QKeySequence.StandardKey
Picture = str | Drawn  # the name of an icon, or a kind whose symbol is shown


@dataclass(frozen=True)
class Action:
    id: str  # menu_layout.py places it by this
    text: str
    run: Callable[[], object]
    keys: Sequence[Key | str] = ()
    picture: Picture = ""  # for toolbars only
    enabled: Callable[[], object] | None = None
    checked: Callable[[], bool] | None = None
    group: str = ""  # of the actions in one group, one is checked
    live_text: Callable[[], str] | None = None
    tip: str = ""
    keys_within: QWidget | None = None  # where other widgets have their own use for the keys
    role: QAction.MenuRole = QAction.MenuRole.TextHeuristicRole  # macOS moves some to the program's menu


class Actions(QObject):
    """The window's actions, menus and toolbar widgets, by id."""

    def __init__(self, window: QWidget, theme: Theme) -> None:
        super().__init__(window)
        self.theme = theme
        self.by_id: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self.widgets: dict[str, tuple[str, QWidget]] = {}  # each with its caption
        self._declared: list[Action] = []
        self._pictures: dict[str, Picture] = {}
        self._groups: dict[str, QActionGroup] = {}
        self.is_behind = False  # which of them are enabled has yet to be worked out
        window.installEventFilter(self)
        theme.changed.connect(self._paint_icons)
        for key, (title, _) in MENUS.items():
            self.add_menu(key, QMenu(title, window), MENU_PICTURES.get(key, ""))

    def __getitem__(self, key: str) -> QAction:
        return self.by_id[key]

    def named(self, patterns: str) -> list[QAction]:
        self.catch_up()
        return [self.by_id[key] for key in matching(patterns, self.by_id)]

    def trigger(self, key: str) -> None:
        self.catch_up()
        self.by_id[key].trigger()

    def add(self, *actions: Action) -> None:
        for action in actions:
            self._declared.append(action)
            self.adopt(action.id, self._for_qt(action), action.picture)

    def add_preference(
        self, key: str, text: str, usual: bool, put: Callable[[bool], object], keys: Sequence[str] = ()
    ) -> None:
        """Something that is on or off, and stays so from one day to the next."""
        stored = f"board/{key.partition('.')[2]}"
        self.add(Action(key, text, lambda: QSettings().setValue(stored, self[key].isChecked()), keys))
        self[key].setCheckable(True)
        self[key].setChecked(usual)
        self[key].toggled.connect(put)
        self[key].setChecked(bool(QSettings().value(stored, usual, bool)))

    def add_choice(
        self, group: str, texts: Mapping[str, str], in_use: Callable[[], str], choose: Callable[[str], object]
    ) -> None:
        """An action for each value, of which the one in use is checked."""

        def is_in_use(value: str) -> bool:
            return in_use() == value

        for value, text in texts.items():
            key = f"{group}.{value.lower()}"
            self.add(
                Action(key, text, partial(choose, value), checked=partial(is_in_use, value), group=group)
            )

    def add_menu(self, key: str, menu: QMenu, picture: Picture = "") -> None:
        self.menus[key] = menu
        self.adopt(key, menu.menuAction(), picture)

    def adopt(self, key: str, made: QAction, picture: Picture = "") -> None:
        """Give an id to an action that Qt has made."""
        if self.by_id.setdefault(key, made) is not made:
            raise KeyError(f"two actions have the id {key}")
        if picture:
            self._pictures[key] = picture
            made.setIcon(icon(picture, self.theme.colours))
            made.setIconVisibleInMenu(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A key may be the shortcut of an action that the last edit has enabled."""
        if event.type() == QEvent.Type.ShortcutOverride:
            self.catch_up()
        return False

    def catch_up(self) -> None:
        if self.is_behind:
            self.refresh()

    def refresh(self) -> None:
        self.is_behind = False
        for action in self._declared:
            made = self.by_id[action.id]
            if action.enabled:
                made.setEnabled(bool(action.enabled()))
            if action.checked:
                made.setChecked(action.checked())
            if action.live_text:
                made.setText(action.live_text())

    def _for_qt(self, action: Action) -> QAction:
        made = QAction(action.text, self, checkable=action.checked is not None, menuRole=action.role)
        made.triggered.connect(partial(self._run, action))
        made.setShortcuts(_sequences(action.keys))
        name = action.text.replace("&", "").rstrip("…")
        shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(action.tip or (f"{name} ({shortcut})" if shortcut else name))
        made.setIconText(name)
        if action.group:
            if action.group not in self._groups:
                self._groups[action.group] = QActionGroup(self)
            self._groups[action.group].addAction(made)
        if action.keys_within:
            made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.keys_within.addAction(made)
        return made

    def _run(self, action: Action, _checked: bool = False) -> None:
        action.run()
        if action.checked:  # Qt has toggled the mark, whatever came of the action
            self.refresh()

    def _paint_icons(self) -> None:
        for key, picture in self._pictures.items():
            self.by_id[key].setIcon(icon(picture, self.theme.colours))


def _sequences(keys: Sequence[Key | str]) -> list[QKeySequence]:
    """Each once: a sequence that is bound twice is ambiguous to Qt, and then does nothing."""
    bound = [QKeySequence.keyBindings(key) if isinstance(key, Key) else [QKeySequence(key)] for key in keys]
    return list({each.toString(): each for several in bound for each in several}.values())
