"""Builds the menus, the toolbar and the strip of tools, once every feature has added its actions."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from pipedesk.gui.shell import menu_layout
from pipedesk.gui.shell.actions import Actions
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import label, with_role

_ROOM_FOR_CAPTIONS = 1150  # pixels of the window's width
# In pixels: a tool's button is as tall as the strip allows, within these heights.
_LEAST_TOOL, _NAMED_TOOL, _ROOMY_TOOL = 24, 39, 48
_TOOL_WIDTH = 68
_STRIP_MARGINS = 20  # with its separator
_AT_ONCE = QToolButton.ToolButtonPopupMode.InstantPopup


def build_menus_and_toolbars(context: Context) -> None:
    window, actions = context.window, context.actions
    for key, (_, items) in menu_layout.MENUS.items():
        _fill(actions.menus[key], items, actions)
    window.menuBar().addActions(actions.named(menu_layout.MENU_BAR))
    window.addToolBar(Qt.ToolBarArea.TopToolBarArea, _MainToolbar(actions))
    window.addToolBar(Qt.ToolBarArea.LeftToolBarArea, _ToolStrip(context))
    actions.refresh()


def _fill(holder: QMenu | QToolBar, items: str, actions: Actions) -> None:
    for key in menu_layout.matching(items, actions.by_id):
        if key == menu_layout.SEPARATOR:
            holder.addSeparator()
        else:
            holder.addAction(actions[key])


class _FixedToolbar(QToolBar):
    def __init__(self, name: str) -> None:
        super().__init__(name, movable=False, iconSize=QSize(20, 20))
        self.setObjectName(name)
        self.toggleViewAction().setVisible(False)


class _MainToolbar(_FixedToolbar):
    def __init__(self, actions: Actions) -> None:
        super().__init__("Main")
        self._spare: list[QAction] = []  # these go in a narrow window
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._add(menu_layout.TOOLBAR_LEFT, actions)
        self.addWidget(gap)
        self._add(menu_layout.TOOLBAR_RIGHT, actions)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for action in self._spare:
            action.setVisible(self.window().width() >= _ROOM_FOR_CAPTIONS)

    def _add(self, items: str, actions: Actions) -> None:
        for key in menu_layout.matching(items, [*actions.by_id, *actions.widgets]):
            if key in actions.widgets:
                caption, widget = actions.widgets[key]
                if caption:
                    self._spare.append(self.addWidget(label(caption, "muted")))
                self.addWidget(widget)
            elif key in actions.menus:
                button = QToolButton(popupMode=_AT_ONCE)
                button.setText(actions[key].iconText())
                button.setMenu(actions.menus[key])
                self._spare.append(self.addWidget(with_role(button, "menu")))
            else:
                _fill(self, key, actions)


class _ToolStrip(_FixedToolbar):
    """The tools that suit the project's purpose, and the one in hand. The rest are under More.

    They share its height. In a low window their names go, so that every one is still in sight.
    """

    def __init__(self, context: Context) -> None:
        super().__init__("Tools")
        self._context, self._shown = context, ""
        context.pacer.follow(self._offer, context.document.changed, context.canvas.tool_changed)
        self._offer()

    def _offer(self) -> None:
        actions, purpose = self._context.actions, self._context.document.network.settings.purpose
        suited = [f"tool.{name}" for name in menu_layout.TOOLS_FOR[purpose].split()]
        actions.catch_up()
        in_hand = [key for key in menu_layout.matching("tool.*", actions.by_id) if actions[key].isChecked()]
        extra = [key for key in in_hand if key not in (*suited, *menu_layout.TOOL_STRIP.split())]
        if (items := menu_layout.TOOL_STRIP.format(" ".join(suited + extra))) != self._shown:
            self._shown = items
            for action in self.actions():  # after clear(), PySide would take the menus' actions for deleted
                self.removeAction(action)
            _fill(self, items, actions)
            for action in filter(QAction.iconText, self.actions()):
                action.setIconText(action.iconText().split()[0])  # "Balancing" fits; its picture says "valve"
            self._share(self.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share(self.height())

    def _share(self, height: int) -> None:
        widgets = map(self.widgetForAction, self.actions())
        buttons = [widget for widget in widgets if isinstance(widget, QToolButton)]
        each = min(max((height - _STRIP_MARGINS) // len(buttons), _LEAST_TOOL), _ROOMY_TOOL)
        is_named, styles = each >= _NAMED_TOOL, Qt.ToolButtonStyle
        self.setToolButtonStyle(styles.ToolButtonTextUnderIcon if is_named else styles.ToolButtonIconOnly)
        for button in buttons:
            button.setPopupMode(_AT_ONCE)
            button.setFixedSize(_TOOL_WIDTH, each)
