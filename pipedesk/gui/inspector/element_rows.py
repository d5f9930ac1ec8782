"""The inspector's rows for the selected elements of one kind."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pipedesk.gui.icons import icon
from pipedesk.gui.inspector.form import Form
from pipedesk.gui.live import LiveResults
from pipedesk.gui.readouts import READOUTS, Readout
from pipedesk.gui.theme import Colours
from pipedesk.gui.widgets import Switch
from pipedesk.hydraulics import result as figures
from pipedesk.model import edits, fields, shaping
from pipedesk.model.change import Change
from pipedesk.model.elements import Element, Link, Node, Pipe, Pump, PumpDuty, Selection
from pipedesk.model.fields import Field
from pipedesk.model.network import Network
from pipedesk.model.units import NO_VALUE
from pipedesk.model.words import capitalised, counted

_DUTIES = {"head": "Fixed head", "flow": "Fixed flow", "power": "Constant power", "quadratic": "Curve"}
_POSITION = (fields.X, fields.Y)


class ElementRows:
    def __init__(self, form: Form, live: LiveResults, elements: Sequence[Element], alone: bool) -> None:
        """`alone` says that nothing else is selected."""
        self.form, self.document, self.live = form, form.document, live
        self.kind = type(elements[0])
        self.ids = [element.id for element in elements]
        self.single = alone and len(elements) == 1

    def elements(self, network: Network | None = None) -> list[Any]:
        network = network or self.document.network
        table = network.nodes if issubclass(self.kind, Node) else network.links
        return [table[key] for key in self.ids if key in table]

    def build(self, colours: Colours) -> None:
        first, form = self.elements()[0], self.form
        title = capitalised(first.name) if len(self.ids) == 1 else counted(len(self.ids), first.noun)
        form.heading(icon(self.kind, colours), lambda: title)
        if self.kind is Pump:
            form.choice("Type", _DUTIES, self._values("duty"), self._set_duty)
        for field in self._shared_fields():
            if field not in _POSITION:
                self._number(field)
        if issubclass(self.kind, Link):
            self._link_switches()
        form.section("Results")
        for readout in READOUTS[self.kind]:
            unit = readout.figure.quantity.unit(self.document.network.settings.units)
            form.result(readout.label, unit, partial(self._result_text, readout))
        if self.single:
            form.note(self._remark)
            self._identity(first)

    def _shared_fields(self) -> list[Field]:
        options = self.document.network.settings.options
        first, *others = {fields.fields_of(element): None for element in self.elements()}
        return [field for field in first if field.applies(options) and all(field in each for each in others)]

    def _values(self, path: str) -> Callable[[], list[Any]]:
        return lambda: [fields.value_at(element, path) for element in self.elements()]

    def _number(self, field: Field) -> None:
        def edit(network: Network, value: float | None) -> Change:
            return edits.set_field(network, self.elements(network), field, value)

        if field is not fields.LENGTH:
            self.form.number(field, self._values(field.path), edit)
            return
        self.form.number(field, lambda: list(map(self.document.network.length, self.elements())), edit)
        if not self.document.network.settings.sketch:
            names = {False: "As drawn", True: "Typed"}
            self.form.choice(
                "Kind of length", names, self._typed_lengths, self._fix_lengths, Switch, labelled=False
            )

    def _typed_lengths(self) -> list[bool]:
        return [pipe.length is not None for pipe in self.elements()]

    def _fix_lengths(self, fixed: bool) -> None:
        self.document.apply(edits.fix_lengths(self.document.network, self.elements(), fixed))

    def _link_switches(self) -> None:
        names = {"open": "On", "closed": "Off"} if self.kind is Pump else {"open": "Open", "closed": "Closed"}
        self.form.choice(
            "Status", names, self._values("status"), partial(self._set, "status", "Change Status"), Switch
        )
        if self.kind is Pipe:
            accept = partial(self._set, "check_valve", "Change Check Valve")
            self.form.check("Check valve (no reverse flow)", self._values("check_valve"), accept)

    def _set(self, path: str, label: str, value: object) -> None:
        self.document.apply(edits.set_value(self.elements(), path, value, label))

    def _set_duty(self, duty: PumpDuty) -> None:
        result = self.live.result if self.live.is_current else None
        points = {}
        for key in self.ids if result else ():
            assert result is not None
            flow, head = result.value(figures.FLOW, key), -result.value(figures.HEADLOSS, key)
            if flow > 1e-9 and head > 1e-3:
                points[key] = flow, head
        self.document.apply(edits.set_pump_duty(self.document.network, self.elements(), duty, points))

    def _identity(self, element: Element) -> None:
        self.form.section("Name and place")
        self.form.text("Id", lambda: element.id, self._rename)
        if isinstance(element, Node):
            for field in _POSITION:
                self._number(field)
        else:
            self.form.result("Runs from", "", self._route_text)
            self.form.button("Reverse", self._reverse)

    def _rename(self, text: str) -> None:
        (element,), name = self.elements(), text.strip()
        renamed = Selection.of(fields.with_value(element, "id", name))
        self.document.apply(edits.rename(self.document.network, element, name), renamed)

    def _reverse(self) -> None:
        self.document.apply(shaping.reverse(self.document.network, self.document.selection))

    def _route_text(self) -> tuple[str, bool]:
        (link,) = self.elements()
        return f"{link.from_node} to {link.to_node}", False

    def _result_text(self, readout: Readout) -> tuple[str, bool]:
        """One value, or the range of several."""
        result, quantity = self.live.result, readout.figure.quantity
        values = [readout.value(result, element) for element in self.elements()] if result else []
        known = [value for value in values if math.isfinite(value)]
        if not known:
            return NO_VALUE, self.live.stale
        low, high = (
            quantity.rounded(value, self.document.network.settings.units)
            for value in (min(known), max(known))
        )
        return low if low == high else f"{low} to {high}", self.live.stale

    def _remark(self) -> str:
        """Why the results are as they are, if that is not plain."""
        result, (element,) = self.live.result, self.elements()
        if result is None:
            return ""
        for problem in result.problems:
            if element.id in (problem.nodes if isinstance(element, Node) else problem.links):
                return problem.message
        if isinstance(element, Link) and result.value(figures.FLOW, element.id) < 0:
            return f"Negative because the flow is from {element.to_node} to {element.from_node}."
        return ""
