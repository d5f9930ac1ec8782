"""Puts the tables in the window."""

from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.tables.panel import TablePanel
from pipedesk.model.elements import Selection


def add_tables(context: Context) -> None:
    panel = TablePanel(context.document, context.live, context.pacer, context.theme)
    panel.table.on_drawing = lambda: context.presenter.appearance.nodes

    def toggle() -> None:
        was_shown = panel.isVisible()
        context.panels.show("convergence" if was_shown else "tables")
        (context.canvas if was_shown else panel.grid).setFocus()

    def reveal(selection: Selection) -> None:
        if len(selection.nodes) + len(selection.links) == 1:
            context.canvas.reveal(selection)

    context.panels.add_tab("tables", "Tables", panel)
    context.actions.add(Action("show.tables", "Ta&bles", toggle, ["Ctrl+T"], "table"))
    context.typing_wanted.connect(panel.grid.finish_typing)
    panel.grid.picked.connect(reveal)
