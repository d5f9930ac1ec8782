"""The criteria as margins: numbers of one scale, all of which must be zero or more."""

from typing import NamedTuple

import numpy as np

from pipedesk.design.criteria.verdict import limits_of
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.result import STATUSES
from pipedesk.hydraulics.results.variables import GRADIENT, PRESSURE_HEAD, VELOCITY, ResultVariable
from pipedesk.model.arrays.numbering import Floats, Ints

FAR = 1e4  # the margin of a limit that does not apply; a junction with no pressure misses by as much
_METRES_PER_LIMIT = 10.0  # to miss a velocity or a gradient by a tenth counts as a metre of pressure


class Bound(NamedTuple):
    """One criterion, at the elements that are held to it."""

    variable: ResultVariable
    elements: Ints
    limits: Floats
    weights: Floats  # margin for each unit of the variable; negative for a greatest value

    def margins(self, instant: Instant) -> Floats:
        values = instant.variables[self.variable][self.elements]
        if not self.variable.of_nodes:
            values = np.where(instant.status[self.elements] == STATUSES.index("closed"), np.nan, values)
        unknown = np.where(self.variable.of_nodes & (self.weights > 0), -FAR, FAR)
        return np.where(np.isnan(values), unknown, self.weights * (values - self.limits))


def bounds_of(model: HydraulicModel) -> list[Bound]:
    limits, settings = limits_of(model.network), model.network.settings
    least, greatest = limits.min_pressure_head.copy(), limits.max_pressure_head.copy()
    # A demand that depends on the pressure must be met in full, or narrow pipes would pass by starving it.
    drawing = model.topology.starts[model.discharge_links("demand")]
    least[drawing] = np.maximum(least[drawing], settings.options.required_pressure_head)
    for ends in model.drawn.starts, model.drawn.ends:
        np.minimum.at(greatest, ends, limits.pressure_class / settings.specific_weight)
    bounds = [
        _bound(PRESSURE_HEAD, least, 1.0),
        _bound(PRESSURE_HEAD, greatest, -1.0),
        _bound(VELOCITY, limits.min_velocity, 1.0),
        _bound(VELOCITY, limits.max_velocity, -1.0),
        _bound(GRADIENT, limits.min_gradient, 1.0),
        _bound(GRADIENT, limits.max_gradient, -1.0),
    ]
    return [bound for bound in bounds if bound.elements.size]


def _bound(variable: ResultVariable, limits: Floats, sign: float) -> Bound:
    elements = np.flatnonzero(np.isfinite(limits))
    held = limits[elements]
    scale = np.ones(len(held)) if variable.of_nodes else _METRES_PER_LIMIT / np.maximum(held, 1e-4)
    return Bound(variable, elements, held, sign * scale)
