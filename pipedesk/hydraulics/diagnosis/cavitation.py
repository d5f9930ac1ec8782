"""Valves that take so much of their inlet's pressure that the liquid may boil inside them.

The index is the sigma of ISA-RP75.23. docs/valves-and-vessels.md gives the source of the limits.
"""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.diagnosis.case import Case
from pipedesk.hydraulics.diagnosis.problem import Problem, Severity
from pipedesk.model.arrays.numbering import any_of, numbers_of
from pipedesk.model.constants import atm
from pipedesk.model.english import capitalised

_INCIPIENT, _CONSTANT = 2.0, 1.7  # for globe valves
_LIGHTEST_LIQUID = 300.0  # kg/m³
_LEAST_VELOCITY = 1e-3  # m/s; a valve that passes less is as good as shut
_ADVICE = "Take the drop in two stages, raise the pressure after it, or check the maker’s own limit."


def cavitating_valves(case: Case) -> Iterator[Problem]:
    valves, fluid = numbers_of(case.model.is_valve), case.settings.fluid
    if not valves.size or fluid.density < _LIGHTEST_LIQUID:
        return
    starts, ends, heads = case.topology.starts[valves], case.topology.ends[valves], case.state.heads
    # An end may be a water surface or the foot of a tower, so the lower one is taken as the valve's level.
    level = np.minimum(case.model.elevation[starts], case.model.elevation[ends])
    flows = case.state.flows[valves]
    inlet, outlet = np.where(flows < 0, (heads[ends], heads[starts]), (heads[starts], heads[ends])) - level
    above_boiling = inlet + (atm - fluid.vapour_pressure) / case.settings.specific_weight
    at_risk = (inlet > outlet) & (above_boiling < _INCIPIENT * (inlet - outlet))
    if not any_of(at_risk):
        return
    at_risk &= np.abs(flows) > _LEAST_VELOCITY * case.system.area[valves]
    at_risk &= case.state.parts.anchored[starts] & case.state.parts.anchored[ends] & (above_boiling > 0)
    for place in numbers_of(at_risk):
        valve, index = case.links[valves[place]], float(above_boiling[place] / (inlet - outlet)[place])
        severity: Severity = "warning" if index < _CONSTANT else "note"
        verb, limit = ("is likely to", _CONSTANT) if index < _CONSTANT else ("may begin to", _INCIPIENT)
        finding = (
            f"{capitalised(valve.name)} {verb} cavitate: it drops from {case.pressure(inlet[place])} "
            f"to {case.pressure(outlet[place])}, and its index of {index:.2f} is under {limit:.1f}."
        )
        topic = "cavitation", valve.id
        yield Problem(severity, finding, links=(valve.id,), advice=_ADVICE, topic=topic, weight=-index)
