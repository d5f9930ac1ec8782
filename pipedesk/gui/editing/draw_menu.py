"""The Draw menu: the tools, what they snap to, and the background plan."""

from functools import partial

from PySide6.QtCore import QObject

from pipedesk.gui.canvas.link_tools import LinkTool
from pipedesk.gui.canvas.plan_and_pick_tools import NoteTool
from pipedesk.gui.canvas.pointer_snapping import Snaps
from pipedesk.gui.canvas.select_and_node_tools import NodeTool, PanTool, SelectTool, Tool
from pipedesk.gui.editing.background_plan import Plans
from pipedesk.gui.editing.notes import NoteEditor
from pipedesk.gui.shell.actions import Action, Picture
from pipedesk.gui.shell.context import Context
from pipedesk.model.elements import (
    DRAWN,
    Node,
)
from pipedesk.model.elements.base import Drawn, kind_of


class DrawMenu(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, canvas = context, context.canvas
        self.notes, self.plans = NoteEditor(canvas), Plans(context)
        self._add_tools()
        self._add_plan_actions()
        for name, usual in Snaps()._asdict().items():
            text, keys = f"Snap to &{name.title()}", ["G"] if name == "grid" else []
            context.actions.add_preference(f"draw.snap_{name}", text, usual, partial(self._snap, name), keys)
        canvas.note_requested.connect(self.notes.write)
        context.typing_wanted.connect(self.notes.keep)
        for signal in canvas.tool_dismissed, context.document.replaced:
            signal.connect(context.actions["tool.select"].trigger)

    def _add_tools(self) -> None:
        document, canvas = self._context.document, self._context.canvas
        tools: list[tuple[str, str, Picture, Tool]] = [
            ("Select", "V", "cursor", SelectTool(document)),
            ("Pan", "H", "hand", PanTool(document)),
            *(
                (kind.info.noun.title(), kind.info.tool_key, kind, self._tool_for(kind))
                for kind in DRAWN.values()
            ),
            ("Note", "N", "text-t", NoteTool(document, self.notes.write)),
        ]
        self._tools = [tool for *_, tool in tools]
        for name, key, picture, tool in tools:
            take, in_hand = partial(canvas.set_tool, tool), partial(self._is_in_hand, tool)
            action = Action(
                f"tool.{name.lower().replace(' ', '_')}",
                name,
                take,
                [key],
                picture,
                checked=in_hand,
                group="tool",
            )
            self._context.actions.add(action)

    def _tool_for(self, kind: Drawn) -> Tool:
        if issubclass(kind_of(kind), Node):
            return NodeTool(self._context.document, kind)
        return LinkTool(self._context.document, kind)

    def _is_in_hand(self, tool: Tool) -> bool:
        """A tool that has no button, such as Scale Plan's, shows as Select."""
        in_hand = self._context.canvas.tool
        return tool is (in_hand if in_hand in self._tools else self._tools[0])

    def _add_plan_actions(self) -> None:
        plans, document = self.plans, self._context.document

        def has_plan() -> bool:
            display = document.network.settings.display
            return display.plan is not None and not display.isometric

        def is_shown() -> bool:
            return document.network.settings.display.shown_plan is not None

        self._context.actions.add(
            Action("plan.add", "&Add Plan…", plans.choose),
            Action("plan.scale", "&Scale Plan", plans.scale, enabled=is_shown),
            Action("plan.move", "&Move Plan", plans.move, enabled=is_shown),
            Action("plan.opacity", "Plan &Opacity…", plans.fade, enabled=has_plan),
            Action("plan.show", "S&how Plan", plans.toggle, enabled=has_plan, checked=is_shown),
            Action("plan.fit", "&Fit Plan", self._context.canvas.fit_plan, enabled=has_plan),
            Action("plan.remove", "&Remove Plan", plans.remove, enabled=has_plan),
        )

    def _snap(self, name: str, on: bool) -> None:
        self._context.canvas.snaps = self._context.canvas.snaps._replace(**{name: on})
