"""Everything that one picture of a network shows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.value_classes import Scale, scale_for, stepped_scale
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.hydraulics.results.variables import ResultVariable
from pipedesk.model.arrays.numbering import Floats, Mask, realigner
from pipedesk.model.elements.valve import Valve
from pipedesk.model.settings.project import Settings

_COLOUR_CLASSES = 8
_CONTOUR_CLASSES = 14
_SAMPLED_TIMES = 12
_LEAST_JUMP = 0.3  # m of head across a valve


@dataclass(frozen=True)
class Appearance:
    """What the user chose to see."""

    links: ResultVariable = variables.FLOW
    nodes: ResultVariable = variables.PRESSURE_HEAD
    contours: ResultVariable | None = variables.HEAD
    values: bool = True
    node_ids: bool = True
    link_ids: bool = False
    arrows: bool = True
    diameters: bool = False
    lengths: bool = False
    elevations: bool = False
    demands: bool = False
    widths: bool = False  # of pipes, by their diameters


@dataclass(frozen=True, eq=False)
class Scene:
    """The result may be of an earlier version of the network: it is matched to the geometry by id."""

    geometry: Geometry
    result: Result | None
    appearance: Appearance
    instant: int = 0

    def values(self, variable: ResultVariable) -> Floats:
        if (
            self.result is None
            or variable not in self.result.variables
            or not self.result.ready[self.instant]
        ):
            return np.full(len(self.geometry.nodes if variable.of_nodes else self.geometry.links), np.nan)
        return self._realigned(self.result.variables[variable][self.instant], variable.of_nodes)

    @cached_property
    def shut(self) -> Mask:
        if self.result is None:
            return np.zeros(len(self.geometry.links), bool)
        closed = (self.result.status[self.instant] == STATUSES.index("closed")).astype(np.float64)
        return np.equal(self._realigned(closed, of_nodes=False), 1)

    @cached_property
    def live(self) -> Mask:
        """The links that are open, solved and reached by water."""
        has_head = np.isfinite(self.geometry.topology.drop(self.values(variables.HEAD)))
        return has_head & np.isfinite(self.values(variables.FLOW)) & ~self.shut

    @cached_property
    def link_values(self) -> Floats:
        """Sizes alone, since the arrow gives the direction."""
        return np.where(self.live, np.abs(self._compared(self.appearance.links)), np.nan)

    @cached_property
    def node_values(self) -> Floats:
        return self._compared(self.appearance.nodes)

    @cached_property
    def contour_values(self) -> Floats:
        values = self._compared(self.appearance.contours or variables.HEAD)
        # Heads that are measured from a node of their own must not be joined up with true ones.
        anchored = np.isfinite(self.values(variables.PRESSURE_HEAD))
        on_a_pipe = self.geometry.topology.sum_at_both_ends(self.geometry.is_pipe.astype(np.float64)) > 0
        return np.where(on_a_pipe & (anchored | ~anchored.any()), values, np.nan)

    @cached_property
    def jumps(self) -> Mask:
        """The links across which the head jumps: pumps, closed links, and valves that are at work."""
        is_smooth = self.geometry.is_pipe.copy()
        if not is_smooth.all():
            is_valve = self.geometry.network.link_columns.are(Valve)
            is_smooth |= is_valve & (np.abs(self.values(variables.HEADLOSS)) < _LEAST_JUMP)
        return self.shut | ~is_smooth

    @property
    def has_plan(self) -> bool:
        return self._settings.display.shown_plan is not None

    @cached_property
    def link_scale(self) -> Scale | None:
        return self._scale(self.appearance.links, lambda scene: scene.link_values)

    @cached_property
    def node_scale(self) -> Scale | None:
        return self._scale(self.appearance.nodes, lambda scene: scene.node_values)

    @cached_property
    def contour_scale(self) -> Scale | None:
        variable = self.appearance.contours
        if variable is None:
            return None
        values, settings = self._through_the_run(lambda scene: scene.contour_values), self._settings
        if interval := settings.display.contour_intervals.get(variable.key):
            return stepped_scale(variable, values, settings.shown_units, interval)
        return scale_for(variable, values, settings.shown_units, _CONTOUR_CLASSES)

    def at(self, instant: int) -> "Scene":
        """The same at another time. It takes over the scales, which are those of the whole run."""
        return self.lend_scales(replace(self, instant=instant))

    def on(self, geometry: Geometry) -> "Scene":
        """The same result on an edited network, while a new one is awaited."""
        return self.lend_scales(replace(self, geometry=geometry))

    def lend_scales(self, scene: "Scene") -> "Scene":
        """If they mean the same there."""
        if not (self.result and scene._settings is self._settings and scene.appearance == self.appearance):
            return scene
        scene.__dict__.update(
            {name: getattr(self, name) for name in ("link_scale", "node_scale", "contour_scale")}
        )
        return scene

    @cached_property
    def _samples(self) -> list["Scene"]:
        """Through the run, so that a colour means the same at every time."""
        if self.result is None or len(self.result.times) == 1:
            return []
        rows = np.flatnonzero(self.result.ready)
        return [replace(self, instant=int(row)) for row in rows[:: len(rows) // _SAMPLED_TIMES + 1]]

    def _compared(self, variable: ResultVariable) -> Floats:
        return np.where(variable.compared_in(self.geometry.network), self.values(variable), np.nan)

    @property
    def _settings(self) -> Settings:
        return self.geometry.network.settings

    def _scale(self, variable: ResultVariable, read: Callable[["Scene"], Floats]) -> Scale | None:
        if limits := self._settings.display.ranges.get(variable.key):
            return Scale.of_si(variable, self._settings.shown_units, limits)
        return scale_for(variable, self._through_the_run(read), self._settings.shown_units, _COLOUR_CLASSES)

    def _through_the_run(self, read: Callable[["Scene"], Floats]) -> Floats:
        return np.concatenate([read(scene) for scene in self._samples or [self]])

    def _realigned(self, values: Floats, of_nodes: bool) -> Floats:
        return self._realigners[of_nodes](values)

    @cached_property
    def _realigners(self) -> tuple[Callable[[Floats], Floats], ...]:
        assert self.result is not None
        old, new = self.result.topology, self.geometry.topology
        return realigner(old.link_ids, new.link_ids), realigner(old.node_ids, new.node_ids)
