"""Everything that one picture of a network shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.scales import Scale, scale_for
from pipedesk.hydraulics import result as figures
from pipedesk.hydraulics.result import Figure, Result
from pipedesk.model.arrays import Floats, Mask, realigned

LINK_FIGURES = (figures.FLOW, figures.VELOCITY, figures.HEADLOSS, figures.GRADIENT)
NODE_FIGURES = (figures.PRESSURE_HEAD, figures.PRESSURE, figures.HEAD)
CONTOUR_FIGURES = (figures.HEAD, figures.PRESSURE_HEAD, figures.PRESSURE)

_COLOUR_CLASSES = 8
_CONTOUR_CLASSES = 14


@dataclass(frozen=True)
class Appearance:
    """What the user chose to see."""

    links: Figure = figures.FLOW
    nodes: Figure = figures.PRESSURE_HEAD
    contours: Figure | None = figures.HEAD
    values: bool = True
    node_ids: bool = True
    link_ids: bool = False
    arrows: bool = True


@dataclass(frozen=True, eq=False)
class Scene:
    """The result may be of an earlier version of the network: it is matched to the geometry by id."""

    geometry: Geometry
    result: Result | None
    appearance: Appearance
    instant: int = 0

    def values(self, figure: Figure) -> Floats:
        if self.result is None:
            return np.full(len(self.geometry.nodes if figure.of_nodes else self.geometry.links), np.nan)
        return self._realigned(self.result.figures[figure][self.instant], figure.of_nodes)

    @cached_property
    def shut(self) -> Mask:
        if self.result is None:
            return np.zeros(len(self.geometry.links), bool)
        closed = (self.result.status[self.instant] == "closed").astype(np.float64)
        return np.equal(self._realigned(closed, of_nodes=False), 1)

    @cached_property
    def live(self) -> Mask:
        """The links that are open, solved and reached by water."""
        has_head = np.isfinite(self.geometry.topology.drop(self.values(figures.HEAD)))
        return has_head & np.isfinite(self.values(figures.FLOW)) & ~self.shut

    @cached_property
    def link_values(self) -> Floats:
        """Sizes alone, since the arrow gives the direction. Only pipes are coloured by their loss."""
        figure = self.appearance.links
        shown = self.live & (self.geometry.is_pipe | (figure is not figures.HEADLOSS))
        return np.where(shown, np.abs(self.values(figure)), np.nan)

    @cached_property
    def node_values(self) -> Floats:
        return self._node_values(self.appearance.nodes)

    @cached_property
    def contour_values(self) -> Floats:
        return self._node_values(self.appearance.contours or figures.HEAD)

    @cached_property
    def link_scale(self) -> Scale | None:
        return self._scale(self.appearance.links, self.link_values, _COLOUR_CLASSES)

    @cached_property
    def node_scale(self) -> Scale | None:
        return self._scale(self.appearance.nodes, self.node_values, _COLOUR_CLASSES)

    @cached_property
    def contour_scale(self) -> Scale | None:
        figure = self.appearance.contours
        return self._scale(figure, self.contour_values, _CONTOUR_CLASSES) if figure else None

    def _node_values(self, figure: Figure) -> Floats:
        # The zero pressure at a water surface would only squeeze the junctions' part of the scale.
        values = self.values(figure)
        return (
            values
            if figure is figures.HEAD
            else np.where(self.geometry.is_reservoir & (values == 0), np.nan, values)
        )

    def _scale(self, figure: Figure, values: Floats, most_classes: int) -> Scale | None:
        return scale_for(figure, values, self.geometry.network.settings.units, most_classes)

    def _realigned(self, values: Floats, of_nodes: bool) -> Floats:
        assert self.result is not None
        old, new = self.result.topology, self.geometry.topology
        return realigned(
            values, *((old.node_ids, new.node_ids) if of_nodes else (old.link_ids, new.link_ids))
        )
