"""The tables of components: what their data sheets give, and how each works in the network."""

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.model import units
from pipedesk.model.elements import COMPONENT_NAMES, Component
from pipedesk.model.elements.component import BORE, HEAT_FIELDS, PIPE_BORE, RATED_FLOW, RATING_FIELDS
from pipedesk.model.settings.project import Settings
from pipedesk.model.table import Column, Table
from pipedesk.report import columns
from pipedesk.report.columns import if_used, marking_assumed, words
from pipedesk.report.subject import Subject


def data_sheets(components: list[Component], settings: Settings) -> list[Column]:
    losses = words("Loss given by", (_loss_text(each, settings) for each in components))
    are_assumed = (bool({each.rating, "diameter"} & {*each.assumed}) for each in components)
    numbers = (columns.of_field(field, components, settings) for field in (RATED_FLOW, *HEAT_FIELDS))
    models = words("Model", (each.model for each in components))
    return [_types(components), *if_used(models), marking_assumed(losses, are_assumed), *if_used(*numbers)]


def duties(subject: Subject) -> Table:
    components, settings = subject.all_of(Component), subject.settings
    flows, drops = (
        subject.values(each, components)[subject.row] for each in (variables.FLOW, variables.PRESSURE_DROP)
    )
    design = np.array([each.design_flow for each in components], np.float64)
    found = [
        words("Component", (each.id for each in components)),
        _types(components),
        *if_used(columns.of_field(RATED_FLOW, components, settings)),
        columns.results("Flow", flows, units.FLOW, settings),
        *if_used(columns.results("Of design flow", np.abs(flows) / design, units.SHARE, settings)),
        columns.results("Pressure drop", drops, units.PRESSURE_DROP, settings),
    ]
    return Table(f"Component flows and drops{subject.when}", found)


def _types(components: list[Component]) -> Column:
    return words("Type", (COMPONENT_NAMES[each.kind] for each in components))


def _loss_text(component: Component, settings: Settings) -> str:
    if component.curve is not None:
        return f"Curve {component.curve}"
    if component.bore and component.diameter:
        return f"{BORE.text(component.bore, settings)} bore in {PIPE_BORE.text(component.diameter, settings)}"
    field = RATING_FIELDS[component.rating][0]
    stated = field.text(field.read(component) or 0.0, settings)
    if component.flow_coefficient is not None:
        return stated
    power = "" if component.exponent == 2 else f", n = {component.exponent:g}"
    return f"{stated} at design flow{power}"
