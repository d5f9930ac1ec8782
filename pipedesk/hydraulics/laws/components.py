"""Coils, strainers and other components. None has a setting."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipedesk.hydraulics.laws import loss_laws
from pipedesk.hydraulics.laws.group import Group
from pipedesk.model import component_losses
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Component
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

_CREEP_SHARE = 1e-6  # of its typical flow, below which an orifice's law is a straight line


def rated_components(components: Sequence[Component], network: Network, setting: Floats) -> Group:
    points = [component_losses.rated_point(each, network.settings) for each in components]
    flow, head, exponent = np.array(points).T
    law = loss_laws.Monomial(0.0, head, flow, exponent)
    return Group(law, _typical_flows(components, network), exponent=exponent)


def curve_components(components: Sequence[Component], network: Network, setting: Floats) -> Group:
    curves = [component_losses.curve_points(each, network.settings) for each in components]
    both_ways = [[*((-x, -y) for x, y in reversed(points[1:])), *points] for points in curves]
    return Group(loss_laws.Segments.through(both_ways), _typical_flows(components, network))


def orifices(components: Sequence[Component], network: Network, setting: Floats) -> Group:
    typical = _typical_flows(components, network)
    plates = [(each.bore or 0.0, each.diameter or 0.0) for each in components]
    return Group(_OrificeLaw(plates, _CREEP_SHARE * typical, network.settings), typical, exponent=2.0)


def _typical_flows(components: Sequence[Component], network: Network) -> Floats:
    return np.array([component_losses.typical_flow(each, network.settings) for each in components])


@dataclass(frozen=True)
class _OrificeLaw:
    """h = r·Q². r changes so slowly with the flow that the slope can leave that out."""

    plates: list[tuple[float, float]]  # the bore of each, and of its pipe
    creep: Floats
    settings: Settings

    def evaluate(self, flow: Floats) -> tuple[Floats, Floats]:
        size = np.maximum(np.abs(flow), self.creep)
        resistance = [
            component_losses.orifice_resistance(*plate, each, self.settings)
            for plate, each in zip(self.plates, size.tolist(), strict=True)
        ]
        secant = size * resistance
        return secant * flow, np.where(size > self.creep, 2 * secant, secant)
