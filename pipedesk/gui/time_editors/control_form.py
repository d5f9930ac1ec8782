"""The editor of one control or rule, with a line for each part. It is built anew after each change."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QCompleter, QPushButton, QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.basic import Choice, accessible, label
from pipedesk.gui.widgets.entry import Entry
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.model import units
from pipedesk.model.checks.references import value_quantity
from pipedesk.model.elements import Pump, Valve
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import value_at, with_value
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.settings.control_sentences import usual_action, usual_condition, value_text
from pipedesk.model.settings.controls import (
    ATTRIBUTES,
    RELATIONS,
    SIMPLE_RELATIONS,
    Action,
    Attribute,
    Condition,
    Control,
    Rule,
)

_PARTS = {"when": "If", "then": "Then", "otherwise": "Else"}  # of a rule
_STATUSES = {"open": "open", "closed": "closed", "active": "active"}


class LogicForm(QWidget):
    def __init__(self, document: Document, logic: Control | Rule, accept: Callable[[Any], None]) -> None:
        """`accept` applies a changed control or rule, or raises BadValue."""
        super().__init__()
        self._document, self._network, self._logic, self._accept = document, document.network, logic, accept
        self._column, self.reason = column(on=self, spacing=5), label(role="refusal", wrap=True)
        if isinstance(logic, Control):
            self._line(label("When"), *self._condition("when"))
            self._line(label("Then"), *self._action("then"))
        else:
            self._rule_lines(logic)
        enabled = QCheckBox("Enabled")
        enabled.setChecked(logic.enabled)
        enabled.clicked.connect(lambda on: self._attempt(partial(self._set, "enabled", on)))
        comment = self._entry("Comment", logic.comment, partial(self._set, "comment"), 360)
        self._line(label("Comment"), comment, enabled)
        self._column.addWidget(self.reason)
        self._column.addStretch()

    def _rule_lines(self, rule: Rule) -> None:
        def set_priority(text: str) -> None:
            self._set("priority", parse_value(text, units.NUMBER, units.SI))

        name = self._entry("Rule id", rule.id, partial(self._set, "id"), 150)
        priority = self._entry("Priority", f"{rule.priority:g}", set_priority, 60)
        adders = [self._button(f"+ {word}", partial(self._add, part)) for part, word in _PARTS.items()]
        self._line(label("Rule"), name, label("Priority"), priority, *adders)
        for part, word in _PARTS.items():
            for place in range(count := len(getattr(rule, part))):
                path = f"{part}.{place}"
                lead: QWidget = label("and" if place else word)
                if place and part == "when":
                    lead = self._choice("Joined by", {"and": "and", "or": "or"}, f"{path}.joined")
                widgets = self._condition(path) if part == "when" else self._action(path)
                if count > 1 or part == "otherwise":
                    widgets.append(self._button("Remove", partial(self._remove, part, place)))
                self._line(lead, *widgets)

    def _condition(self, path: str) -> list[QWidget]:
        condition: Condition = value_at(self._logic, path)
        is_simple, owner = isinstance(self._logic, Control), ATTRIBUTES[condition.attribute].owner
        attributes = {
            key: each.label for key, each in ATTRIBUTES.items() if not is_simple or key in SIMPLE_RELATIONS
        }
        keys: Iterable[Any] = ("=", "!=") if condition.attribute == "status" else RELATIONS
        if is_simple:
            keys = SIMPLE_RELATIONS[condition.attribute]
        watch = partial(self._watch, path)
        widgets: list[QWidget] = [self._choice("Watch", attributes, f"{path}.attribute", watch)]
        if owner != "system":
            widgets += [label("of"), self._id_entry("Watched element", f"{path}.of", owner == "node")]
        widgets.append(self._choice("Relation", {key: RELATIONS[key] for key in keys}, f"{path}.relation"))
        if isinstance(condition.value, str):
            return [*widgets, self._choice("Status", _STATUSES, f"{path}.value")]
        return [*widgets, *self._number("Value", condition, f"{path}.value")]

    def _action(self, path: str) -> list[QWidget]:
        action: Action = value_at(self._logic, path)
        link = self._network.links.get(action.link)
        field = link.setting_field if link else None
        names: dict[object, str] = {"open": "opens", "closed": "closes"}
        if isinstance(link, Pump):
            names = {"open": "starts", "closed": "stops"}
        elif isinstance(link, Valve) and field:
            names = {"open": "opens wide", "closed": "closes"}
        if field or action.to == "active":
            names["active"] = "works at its latest setting"
        if field:
            number = field.read(link) if isinstance(action.to, str) else action.to
            names[number] = "runs at speed" if isinstance(link, Pump) else "is set to"
        number_entry = [] if isinstance(action.to, str) else self._number("Setting", action, f"{path}.to")
        link_entry = self._id_entry("Switched link", f"{path}.link", False)
        return [link_entry, self._choice("Action", names, f"{path}.to"), *number_entry]

    def _set(self, path: str, value: object) -> None:
        self._accept(with_value(self._logic, path, value))

    def _watch(self, path: str, attribute: Attribute) -> None:
        old: Condition = value_at(self._logic, path)
        if attribute != old.attribute:
            new = usual_condition(self._network, self._document.selection, attribute)
            self._set(path, replace(new, joined=old.joined))

    def _add(self, part: str) -> None:
        new = (usual_condition if part == "when" else usual_action)(self._network, self._document.selection)
        self._set(part, (*value_at(self._logic, part), new))

    def _remove(self, part: str, place: int) -> None:
        old = value_at(self._logic, part)
        self._set(part, old[:place] + old[place + 1 :])

    def _attempt(self, act: Callable[[], None]) -> bool:
        try:
            act()
        except BadValue as refusal:
            self.reason.setText(str(refusal))
            return False
        return True

    def _line(self, lead: QWidget, *widgets: QWidget) -> None:
        lead.setFixedWidth(66)
        self._column.addLayout(row(lead, *widgets, Stretched(None, 0)))

    def _button(self, name: str, act: Callable[[], None]) -> QPushButton:
        button = accessible(QPushButton(name, autoDefault=False), name)
        button.clicked.connect(lambda: self._attempt(act))
        return button

    def _choice(
        self, name: str, names: Mapping[Any, str], path: str, accept: Callable[[Any], None] | None = None
    ) -> Choice:
        choice, present = Choice(names, name), value_at(self._logic, path)
        choice.show_value(present)

        def choose(value: object) -> None:
            if not self._attempt(partial(accept or partial(self._set, path), value)):
                choice.show_value(present)

        choice.chosen.connect(choose)
        return choice

    def _entry(self, name: str, text: str, accept: Callable[[str], None], width: int) -> Entry:
        entry = Entry(name, lambda typed: accept(typed.strip()))
        entry.reason = self.reason
        entry.show_text(text)
        entry.setFixedWidth(width)
        return entry

    def _id_entry(self, name: str, path: str, of_nodes: bool) -> QWidget:
        entry = self._entry(name, value_at(self._logic, path), partial(self._set, path), 130)
        entry.setCompleter(QCompleter(list(self._network.nodes if of_nodes else self._network.links), entry))
        return entry

    def _number(self, name: str, part: Condition | Action, path: str) -> list[QWidget]:
        settings = self._network.settings
        quantity = value_quantity(part, self._network)
        text = value_text(part, value_at(self._logic, path), self._network, with_unit=False)
        entry = self._entry(
            name, text, lambda typed: self._set(path, parse_value(typed, quantity, settings.shown_units)), 90
        )
        return [entry, label(quantity.unit(settings.shown_units), "muted")]
