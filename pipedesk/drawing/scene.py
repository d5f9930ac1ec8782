"""Everything that one picture of a network shows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipedesk.drawing.appearance import Appearance
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.palette import Palette
from pipedesk.drawing.projection import Projection
from pipedesk.drawing.value_classes import Scale, scale_for, stepped_scale, zoned_scale
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.hydraulics.results.variables import BORE, ResultVariable
from pipedesk.model.arrays.numbering import Floats, Ints, Mask, realigner
from pipedesk.model.elements.valve import Valve
from pipedesk.model.graph.closed_circuit import is_closed_circuit
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import ShownUnits

_COLOUR_CLASSES = 8
_CONTOUR_CLASSES = 14
_SAMPLED_TIMES = 12
_LEAST_JUMP = 0.3  # m of head across a valve


@dataclass(frozen=True, eq=False)
class Scene:
    """The result may be of an earlier version of the network: it is matched to the geometry by id."""

    geometry: Geometry
    result: Result | None
    appearance: Appearance
    instant: int = 0

    def values(self, variable: ResultVariable) -> Floats:
        if variable is BORE and not (self.result and BORE in self.result.variables):
            return self.geometry.bores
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
        values = self._compared(self.appearance.links)
        return np.where(self.live, values if self.appearance.links.is_a_change else np.abs(values), np.nan)

    def link_colours(self, palette: Palette) -> tuple[Ints, list[str]]:
        """Each link's place in a list of colours. The last is for those with no value."""
        if self.appearance.coloured == {"nodes"}:
            topology = self.geometry.topology
            ends = self.node_values[topology.starts], self.node_values[topology.ends]
            return _coloured(self.node_scale, (np.fmin(*ends) + np.fmax(*ends)) / 2, palette)
        return _coloured(self.link_scale if self.appearance.coloured else None, self.link_values, palette)

    def node_colours(self, palette: Palette) -> tuple[Ints, list[str]]:
        is_coloured = "nodes" in self.appearance.coloured
        return _coloured(self.node_scale if is_coloured else None, self.node_values, palette)

    def shows_junctions(self, seen: Projection) -> bool:
        """From far off they would only speckle the pipes, unless they are what a study's map is about."""
        return not seen.is_far or self.appearance.nodes not in variables.VARIABLES

    def shows_node_colours(self, seen: Projection) -> bool:
        return self.shows_junctions(seen) or "links" not in self.appearance.coloured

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

    @cached_property
    def has_negative_pressure(self) -> Mask:
        negative: Mask = self.geometry.is_junction & (self.values(variables.PRESSURE_HEAD) < -1e-4)
        return negative

    @property
    def units(self) -> ShownUnits:
        return self._settings.shown_units

    @property
    def has_plan(self) -> bool:
        return self._settings.display.shown_plan is not None

    @cached_property
    def link_scale(self) -> Scale | None:
        return self._scale(self.appearance.links, lambda scene: scene.link_values)

    @cached_property
    def node_scale(self) -> Scale | None:
        return self._scale(self.appearance.nodes, lambda scene: scene.node_values)

    @property
    def contoured(self) -> ResultVariable | None:
        """Round a closed circuit the head only falls back to where it began, so contours say nothing."""
        if self.geometry.is_isometric:  # they lie on the ground, which that view does not have
            return None
        is_meant = self.appearance.contours_asked or not is_closed_circuit(self.geometry.network)
        return self.appearance.contours if is_meant else None

    @cached_property
    def contour_scale(self) -> Scale | None:
        variable = self.contoured
        if variable is None:
            return None
        values, settings = self._through_the_run(lambda scene: scene.contour_values), self._settings
        if interval := settings.display.contour_intervals.get(variable.key):
            return stepped_scale(variable, values, settings.shown_units, interval)
        zoned = zoned_scale(variable, self._spans_of_pipes(), self.units) if self.jumps.any() else None
        return zoned or scale_for(variable, values, self.units, _CONTOUR_CLASSES)

    def _spans_of_pipes(self) -> list[Floats]:
        """At a few times: a row of the lower values at the pipes' ends, and a row of the higher."""
        spans, topology = [], self.geometry.topology
        for scene in self._samples[::2] or [self]:
            ends = scene.contour_values[topology.starts], scene.contour_values[topology.ends]
            span = np.stack([np.minimum(*ends), np.maximum(*ends)])
            spans.append(span.compress(np.isfinite(span[0]) & ~scene.jumps, axis=1))
        return spans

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
        values, system = self._through_the_run(read), self.units
        limits = self._settings.display.ranges.get(variable.key)
        scale = (
            Scale.of_si(variable, system, limits)
            if limits
            else scale_for(variable, values, system, _COLOUR_CLASSES)
        )
        return scale and scale.written_for(values)

    def _through_the_run(self, read: Callable[["Scene"], Floats]) -> Floats:
        return np.concatenate([read(scene) for scene in self._samples or [self]])

    def _realigned(self, values: Floats, of_nodes: bool) -> Floats:
        return self._realigners[of_nodes](values)

    @cached_property
    def _realigners(self) -> tuple[Callable[[Floats], Floats], ...]:
        assert self.result is not None
        old, new = self.result.topology, self.geometry.topology
        return realigner(old.link_ids, new.link_ids), realigner(old.node_ids, new.node_ids)


def _coloured(scale: Scale | None, values: Floats, palette: Palette) -> tuple[Ints, list[str]]:
    colours = [*(scale.colours(palette) if scale else []), palette.plain]
    classes = scale.classes(values) if scale else np.full(len(values), -1)
    classes[classes < 0] = len(colours) - 1
    return classes, colours
