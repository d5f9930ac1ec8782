"""Puts the document, its live result and its contours together as the scene to be painted."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from pipedesk.drawing.appearance import READY_VIEWS, Appearance, first_view
from pipedesk.drawing.contour_tracing import Contours, ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.scene import Scene
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.state.background_task import Task
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE, PRESSURE_HEAD, usual_pressure
from pipedesk.model.elements import Selection


class Preview(NamedTuple):
    """Values that are shown in place of the solution."""

    result: Result
    focus: Selection
    caption: str
    appearance: Appearance | None = None  # for a map that colours values of its own


class Presenter(QObject):
    changed = Signal()

    def __init__(self, document: Document, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.live = document, live
        self.appearance = Appearance()
        self.view = Viewport(800, 600)
        self.contours: Contours | None = None
        self.preview: Preview | None = None
        self._names_links, self._purpose = False, document.network.settings.purpose
        self._units = document.network.settings.shown_units.as_named
        self._scene = Scene(Geometry(document.network), None, self.appearance)
        self._answer: object = None
        self._failing = Selection()
        self._tracer, self._task = ContourTracer(), Task("contours", self, trailing=True)
        self._task.finished.connect(self._on_traced)
        self._task.failed.connect(lambda _: self._on_traced(None))
        document.changed.connect(self._on_changed)
        live.arrived.connect(self._on_updated)

    @property
    def scene(self) -> Scene:
        """Built when asked for, so that edits which come faster than frames cost nothing."""
        scene, network = self._scene, self.document.network
        geometry = scene.geometry if scene.geometry.network is network else Geometry(network, scene.geometry)
        result, row = self.result, 0 if self.preview else self.live.row
        appearance = (self.preview and self.preview.appearance) or self.appearance
        if self._names_links:
            appearance = replace(appearance, link_ids=True)
        if (result, appearance) != (scene.result, scene.appearance):
            earlier, scene = scene, Scene(geometry, result, appearance, row)
            if result and not self.preview and self.live.share < 1:
                scene = earlier.lend_scales(scene)  # so that colours do not flicker while a run fills in
        if geometry is not scene.geometry:
            scene = scene.on(geometry)
        self._scene = scene if row == scene.instant else scene.at(row)
        return self._scene

    @property
    def result(self) -> Result | None:
        return self.preview.result if self.preview else self.live.result

    @property
    def is_tracing(self) -> bool:
        return self._task.is_running

    @property
    def failing(self) -> Selection:
        """What to mark in red. The verdict is of the solution, and not of what is shown in its place."""
        return self._failing if self.appearance.marks_failures and not self.preview else Selection()

    def mark_failures(self, failing: Selection) -> None:
        if failing != self._failing:
            self._failing = failing
            self.changed.emit()

    def show_view(self, key: str) -> None:
        """One of `READY_VIEWS`."""
        self.set_appearance(nodes=usual_pressure(self._units), **READY_VIEWS[key].choices)

    def set_appearance(self, **choices: Any) -> None:
        before, self.appearance = self.appearance, replace(self.appearance, **choices)
        if self.appearance.contours is not before.contours:
            self._drop_contours()
        self.retrace()

    def show_preview(self, preview: Preview | None) -> None:
        if preview or self.preview:
            self.preview = preview
            self.retrace()

    def name_links(self, wanted: bool) -> None:
        """Show the links' ids for a panel that needs them, leaving the user's own choices as they are."""
        if wanted != self._names_links:
            self._names_links = wanted
            self.changed.emit()

    def set_view(self, view: Viewport) -> None:
        """Its contours wait for `retrace`."""
        self.view = view

    def _on_changed(self) -> None:
        """A change of units changes which pressure is shown, and one of purpose the whole view."""
        before, self._units = self._units, self.document.network.settings.shown_units.as_named
        if before != self._units and self.appearance.nodes in (PRESSURE, PRESSURE_HEAD):
            self.appearance = replace(self.appearance, nodes=usual_pressure(self._units))
        if (settings := self.document.network.settings).purpose != self._purpose:
            self._purpose = settings.purpose
            self.set_appearance(**first_view(settings))
        self._prepare_contours()
        self.changed.emit()

    def _prepare_contours(self) -> None:
        """A new shape is triangulated while the solver works, on the other core."""
        before = self._scene.geometry
        if self.contours and not self.document.history.in_gesture:
            scene = self.scene
            if scene.geometry.legs is not before.legs:
                prepare = partial(self._tracer.prepare, scene.geometry, scene.jumps, self.view)
                self._task.run_ahead(prepare)

    def _on_updated(self) -> None:
        """A result that has merely turned stale has the same contours."""
        before, self._answer = self._answer, (self.live.result, self.live.row)
        if self._answer == before:
            self.changed.emit()
        else:
            self.retrace()

    def _drop_contours(self) -> None:
        self._task.cancel()
        self.contours = None

    def retrace(self) -> None:
        scene = self.scene
        if scale := scene.contour_scale:
            field = scene.geometry, scene.contour_values, scene.jumps
            trace = partial(self._tracer.trace, *field, scale, self.view, self.document.history.in_gesture)
            self._task.start(lambda _: trace())
        else:
            self._drop_contours()
        self.changed.emit()

    def _on_traced(self, contours: Contours | None) -> None:
        self.contours = contours
        self.changed.emit()
