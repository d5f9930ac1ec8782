"""The table in which starting flows are typed and turned round, beside each junction's balance."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QWidget

from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible, label, link_button
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import GAP, NO_MARGINS, Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.table_view import TableView
from pipedesk.gui.worksheet.flow_arrows import Arrow, FlowArrows
from pipedesk.hydraulics.hand_methods.starting_flows import Balance, balances
from pipedesk.model import fields, units
from pipedesk.model.edits import properties
from pipedesk.model.elements import Link
from pipedesk.model.english import named
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.table import Column, Table

_ABREAST = 2  # links in a line of the table, so that a textbook's problem needs no scrolling
_MOST_LINKS = 200


class StartingFlows(LazyPanel):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live = document, live = context.document, context.live
        self._backward: set[str] = set()  # links that were flipped while they had no flow to hold the sign
        self.entries: dict[str, Entry] = {}
        self.directions: dict[str, QPushButton] = {}
        self._outline: object = None
        self.arrows = FlowArrows(context.canvas, self)
        self.arrows.flipped.connect(self.flip)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self.balance = TableView(context.theme, "Balance at the junctions")
        row(Stretched(self._scroll, 3), Stretched(self.balance, 2), on=self, margins=NO_MARGINS, spacing=0)
        document.replaced.connect(self._backward.clear)
        context.typing_wanted.connect(self._apply_typing)
        self.follow(live.updated, document.history_changed)

    def refresh(self) -> None:
        network = self._document.network
        if len(network.links) > _MOST_LINKS:
            self._lay_out([])
            self.arrows.show((), ())
            self.balance.show_tables(
                [], [f"With over {_MOST_LINKS} links, type starting flows in the inspector."]
            )
            return
        links = [link for link in network.links.values() if link.status != "closed"]
        self._lay_out(links)
        system, arrows = network.settings.shown_units, []
        for link in links:
            flow, is_backward = link.initial_flow, self._is_backward(link)
            ends = (link.from_node, link.to_node)[:: -1 if is_backward else 1]
            self.directions[link.id].setText(" → ".join(ends).replace("&", "&&"))
            self.entries[link.id].show_text(
                "" if flow is None else units.FLOW.exact(abs(flow), system), "automatic"
            )
            text = "" if flow is None else units.FLOW.exact_with_unit(abs(flow), system)
            arrows.append(Arrow(link.id, is_backward, text))
        found = list(balances(network, self._live.result))
        wrong = [each.junction for each in found if each.surplus and not each.blank]
        self.arrows.show(arrows, wrong)
        self._show_balance(found, wrong)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.arrows.show((), ())

    def flip(self, key: str) -> None:
        self._apply_typing()
        link = self._document.network.links[key]
        (self._backward.discard if self._is_backward(link) else self._backward.add)(key)
        if link.initial_flow:
            self._set([link], -link.initial_flow, "Flip Starting Flow")
        self.refresh()

    def _is_backward(self, link: Link) -> bool:
        return link.initial_flow < 0 if link.initial_flow else link.id in self._backward

    def _type(self, key: str, text: str) -> None:
        """The flow is along the arrow, so a negative one flips it."""
        link, settings = self._document.network.links[key], self._document.network.settings
        flow = parse_value(text, units.FLOW, settings.shown_units) if text.strip() else None
        if flow is not None and (objection := fields.INITIAL_FLOW.objection(flow, settings)):
            raise BadValue(f"It {objection}.")
        is_backward = self._is_backward(link)
        (self._backward.add if is_backward else self._backward.discard)(key)
        self._set([link], -flow if flow and is_backward else flow, "Change Starting Flow")

    def _set(self, links: Sequence[Link], flow: float | None, what: str) -> None:
        self._document.apply(properties.set_value(links, fields.INITIAL_FLOW.path, flow, what))

    def _apply_typing(self) -> None:
        for entry in list(self.entries.values()):
            entry.apply()

    def _clear(self) -> None:
        typed = [link for link in self._document.network.links.values() if link.initial_flow is not None]
        if typed:
            self._set(typed, None, "Clear Starting Flows")

    def _step(self, key: str, lines: int) -> None:
        keys = list(self.entries)
        entry = self.entries[keys[(keys.index(key) + lines) % len(keys)]]
        entry.setFocus(Qt.FocusReason.TabFocusReason)
        self._scroll.ensureWidgetVisible(entry)

    def _lay_out(self, links: Sequence[Link]) -> None:
        unit = units.FLOW.unit(self._document.network.settings.shown_units)
        if (outline := (unit, [link.id for link in links])) == self._outline:
            return
        self._outline, self.entries, self.directions = outline, {}, {}
        sheet, grid, lines = QWidget(), QGridLayout(), -(-len(links) // _ABREAST)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(2)
        for place, link in enumerate(links):
            side, line = divmod(place, lines)
            for across, heading in enumerate(() if line else ("Link", "Direction", f"Flow, {unit}")):
                grid.addWidget(label(heading, "muted"), 0, 4 * side + across)
            grid.setColumnMinimumWidth(4 * side + 3, 14)
            self._add_row(grid, link.id, 1 + 2 * line, 4 * side)
        clear = link_button("Clear all")
        clear.clicked.connect(self._clear)
        column(row(grid, column(clear, GAP), GAP), GAP, on=sheet, margins=(12, 4, 4, 4))
        if old := self._scroll.takeWidget():
            old.deleteLater()
        self._scroll.setWidget(sheet)

    def _add_row(self, grid: QGridLayout, key: str, line: int, first: int) -> None:
        self.directions[key] = direction = accessible(QPushButton(), f"Flip {key}")
        direction.setToolTip("Click to flip it.")
        direction.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # from the keyboard, a minus sign flips it
        direction.clicked.connect(lambda: self.flip(key))
        self.entries[key] = entry = Entry(f"Starting flow in {key}", partial(self._type, key))
        entry.setFixedWidth(90)
        entry.stepped.connect(lambda up: self._step(key, -up))
        entry.entered.connect(lambda: self._step(key, 1))  # on to the next link, as in a spreadsheet
        for across, widget in enumerate((label(key), direction, entry)):
            grid.addWidget(widget, line, first + across)
        grid.addWidget(entry.reason, line + 1, first, 1, 3)

    def _show_balance(self, found: Sequence[Balance], wrong: Sequence[str]) -> None:
        system = self._document.network.settings.shown_units
        if wrong:
            remark = f"The flows do not balance at {named(wrong, 'junction')}."
        elif any(each.blank for each in found):
            remark = "Type each flow along its arrow. PipeDesk fills in any that are left blank."
        else:
            remark = "The flows balance at every junction."
        unsettled = sorted((x for x in found if x.surplus or x.blank), key=lambda x: x.junction not in wrong)
        columns = [
            Column("Junction", [each.junction for each in unsettled]),
            Column("Balance", [_verdict(each, system) for each in unsettled]),
        ]
        self.balance.show_tables([Table("", columns)] if unsettled else [], [remark])


def _verdict(balance: Balance, system: units.ShownUnits) -> str:
    flow = units.FLOW.exact_with_unit(abs(balance.surplus), system)
    if balance.blank:
        return f"{flow} to {'leave' if balance.surplus >= 0 else 'arrive'} by {', '.join(balance.blank)}"
    return f"{flow} too {'much' if balance.surplus > 0 else 'little'} arrives"
