"""What junctions, reservoirs and tanks have in the inspector besides their fields."""

from dataclasses import replace
from functools import partial
from typing import Any

from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.widgets.basic import Switch
from pipedesk.model import fields
from pipedesk.model.edits import properties
from pipedesk.model.elements import Demand, drawn_as
from pipedesk.model.elements.junction import PATTERN
from pipedesk.model.elements.reservoir import Reservoir
from pipedesk.model.fields import Field


class JunctionRows(ElementRows):
    def forms(self) -> list[Any]:
        is_mixed = len(self.values("sprinkler")()) > 1
        return self.elements() if is_mixed else [self.first]

    def own_outline(self) -> object:
        junction = self.forms()[0]
        return self.single and (len(junction.more_demands), bool(junction.category))

    def _shared_fields(self) -> list[Field]:
        """A typed number goes into the first field. A textbook gives demands, and seldom elevations."""
        shared = super()._shared_fields()
        if self.document.network.settings.purpose == "textbook":
            shared.sort(key=lambda field: field is not fields.DEMAND)
        return shared

    def after_fields(self) -> None:
        if not self.single:
            return
        junction = self.elements()[0]
        if junction.more_demands or junction.category:
            self.text("Category", "category", "Change Category")
        for place in range(len(junction.more_demands)):
            path, number = f"more_demands.{place}", place + 2
            self.number(replace(fields.DEMAND, path=f"{path}.demand", label=f"Demand {number}"))
            self.reference(PATTERN._replace(path=f"{path}.pattern", label=f"Pattern {number}"))
            self.text(f"Category {number}", f"{path}.category", "Change Category")
            self.form.button(f"Remove demand {number}", partial(self._remove_demand, place))
        if junction.more_demands or self.shows_rare:
            self.form.button("Add a demand", self._add_demand)

    def _add_demand(self) -> None:
        self.set("more_demands", "Add Demand", (*self.elements()[0].more_demands, Demand(demand=0.0)))

    def _remove_demand(self, place: int) -> None:
        demands = self.elements()[0].more_demands
        self.set("more_demands", "Remove Demand", demands[:place] + demands[place + 1 :])


class ReservoirRows(ElementRows):
    def own_outline(self) -> object:
        return self._are_plain()

    def _are_plain(self) -> bool:
        """Only a plain one can be given either as a level or as a pressure."""
        return all(drawn_as(each) is Reservoir for each in self.elements())

    def before_fields(self) -> None:
        if not self._are_plain():
            return

        def by_pressure() -> list[bool]:
            return [each.head is None for each in self.elements()]

        accept = partial(self.choose, properties.set_boundary)
        self.form.choice("Given as", {False: "Level", True: "Pressure"}, by_pressure, accept, Switch)


class TankRows(ElementRows):
    def after_fields(self) -> None:
        self.check("Overflows when full", "overflow", "Change Overflow")
