"""What pumps and valves have in the inspector besides their fields."""

import math
from functools import partial

from msgspec.structs import replace

from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.hydraulics.results import variables
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.design_flow_in_series import design_flows_on_offer, take_design_flows
from pipedesk.model.elements import VALVE_NAMES, PumpDuty
from pipedesk.model.elements.valve import CHARACTERISTICS, DESIGN_FLOW, ValveKind
from pipedesk.model.fields import Field
from pipedesk.model.usual_values import usual_duty_point

_DUTIES = {
    "curve": "Curve",
    "head": "Fixed head",
    "flow": "Fixed flow",
    "power": "Constant power",
    "quadratic": "A·Q² + B·Q + C",
}
_VALVE_STATES = {"working": "Working", "open": "Held wide open", "closed": "Closed"}


class PumpRows(ElementRows):
    def before_fields(self) -> None:
        self.form.choice("Type", _DUTIES, self.values("duty"), self._set_duty)

    def after_fields(self) -> None:
        self.status({"open": "On", "closed": "Off"})

    def _set_duty(self, duty: PumpDuty) -> None:
        network, points = self.document.network, {}
        for key in [pump.id for pump in self.elements()] if self.live.is_current else ():
            flow, head = self.live.value(variables.FLOW, key), -self.live.value(variables.HEADLOSS, key)
            if flow > 1e-9 and not head <= 1e-3:
                points[key] = flow, usual_duty_point(network.settings)[1] if math.isnan(head) else head
        self.document.apply(properties.set_pump_duty(network, self.elements(), duty, points))


class ValveRows(ElementRows):
    def own_outline(self) -> object:
        return self._has_setting(), self._all_are("BAL"), self._all_are("CTL")

    def before_fields(self) -> None:
        names = {kind: f"{name} ({kind})" for kind, name in VALVE_NAMES.items()}
        self.form.choice("Type", names, self.values("kind"), partial(self.choose, properties.set_valve_kind))
        if self._all_are("CTL"):

            def shapes() -> list[str]:
                return [valve.characteristic or "equal-percentage" for valve in self.elements()]

            accept = partial(self.set, "characteristic", "Change Characteristic")
            self.form.choice("Characteristic", CHARACTERISTICS, shapes, accept)

    def number(self, field: Field) -> None:
        super().number(field)
        if field is DESIGN_FLOW:
            self.form.offer(self._flow_on_offer, "Use", self._take_flows)

    def _all_are(self, kind: ValveKind) -> bool:
        return all(valve.kind == kind for valve in self.elements())

    def _flow_on_offer(self) -> str:
        network = self.document.network
        offers = list(design_flows_on_offer(network, self.elements()).values())
        if len(offers) == 1:
            flow = DESIGN_FLOW.text(offers[0].design_flow or 0.0, network.settings)
            return f"{offers[0].id}, in series, is designed for {flow}."
        return f"{len(offers):,} are in series with plant that has another design flow." if offers else ""

    def _take_flows(self) -> None:
        self.document.apply(take_design_flows(self.document.network, self.elements()))

    def after_fields(self) -> None:
        def states() -> list[str]:
            return [
                "closed" if x.status == "closed" else "open" if x.wide_open else "working"
                for x in self.elements()
            ]

        has_setting = self._has_setting()
        names = {key: name for key, name in _VALVE_STATES.items() if has_setting or key != "open"}
        self.form.choice("Status", names, states, self._set_state)

    def _has_setting(self) -> bool:
        return any(valve.kind != "GPV" for valve in self.elements())

    def _set_state(self, state: str) -> None:
        values = {"status": "closed" if state == "closed" else "open", "wide_open": state == "open"}
        changed = (replace(valve, **values) for valve in self.elements())
        self.document.apply(Change.putting("Change Status", *changed))
