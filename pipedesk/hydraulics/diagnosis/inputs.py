"""What looks wrong in the network as it is given, whatever the time."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model import fields, units
from pipedesk.model.checks.references import named_logic, why_idle
from pipedesk.model.elements.outlet import Outlet
from pipedesk.model.elements.pipe import Pipe
from pipedesk.model.english import capitalised, named
from pipedesk.model.settings.project import FORMULA_NAMES

# Hazen-Williams was fitted to water at everyday temperatures: about 2 to 40 °C.
_WATERY_VISCOSITY = 0.65e-6, 1.7e-6
_WATERY_DENSITY = 950.0, 1050.0


def input_problems(case: Case) -> Iterator[Problem]:
    yield from _unsuitable_formula(case)
    yield from _implausible_pipes(case)
    yield from _outlets_without_a_bore(case)
    if pipes := case.link_ids(np.equal(case.system.length, 0)):
        finding = f"No length for {named(pipes, 'pipe')}: both ends are on one spot."
        yield Problem("warning", finding, links=pipes, advice="Move one, or type a length.")
    for name, logic in named_logic(case.settings):
        if logic.enabled and (reason := why_idle(logic, case.model.network)):
            yield Problem("warning", f"{capitalised(name)} is ignored: {reason}.")
    links_at = case.topology.sum_at_both_ends(np.ones(len(case.topology.link_ids)))
    if nodes := case.node_ids(case.model.is_source & (links_at == 0)):
        yield Problem("note", f"No pipe is joined to {case.nodes_named(nodes)} yet.", nodes)


def _outlets_without_a_bore(case: Case) -> Iterator[Problem]:
    """An open end takes the bore of its pipe, and one that is given by a resistance may have none."""
    network = case.model.network
    nodes = network.node_columns
    for outlet in nodes.where(nodes.are(Outlet) & nodes.lacks("diameter")).values():
        pipes = [link for link in network.links_at(frozenset([outlet.id])) if isinstance(link, Pipe)]
        if bare := [pipe.id for pipe in pipes if not pipe.has_bore]:
            finding = f"No size for the jet at {outlet.name}: pipe {bare[0]} has no bore."
            advice = "Type its nozzle, or make it a reservoir to leave out the velocity head."
            yield Problem("error", finding, (outlet.id,), advice=advice)


def _unsuitable_formula(case: Case) -> Iterator[Problem]:
    fluid, formula = case.settings.fluid, case.settings.options.headloss
    watery = _WATERY_VISCOSITY[0] <= fluid.kinematic_viscosity <= _WATERY_VISCOSITY[1]
    watery = watery and _WATERY_DENSITY[0] <= fluid.density <= _WATERY_DENSITY[1]
    if formula != "darcy-weisbach" and not watery:
        finding = (
            f"{FORMULA_NAMES[formula]} does not suit this fluid: it is for cold water, and this has "
            f"a viscosity of {case.say(units.VISCOSITY, fluid.kinematic_viscosity)} "
            f"and a density of {case.say(units.DENSITY, fluid.density)}."
        )
        yield Problem("warning", finding, advice="Use Darcy-Weisbach.")


def _implausible_pipes(case: Case) -> Iterator[Problem]:
    """The usual slips: a value in the wrong unit, or one formula's roughness given to another."""
    roughness = fields.roughness_field(case.settings)
    for field, chosen, advice in (
        (fields.DIAMETER, case.system.area < 1e-6, "Check its unit."),
        (roughness, case.system.laws.odd_roughness, "That is outside the range of the formula."),
    ):
        if pipes := case.link_ids(chosen & ~np.isnan(case.system.length) & ~case.system.closed):
            value = field.read(case.model.network.links[pipes[0]])
            shown = "" if value is None else f": {field.text(value, case.settings)}"
            finding = f"Unlikely {field.label.lower().split()[0]} in {named(pipes, 'pipe')}{shown}."
            yield Problem("warning", finding, links=pipes, advice=advice)
