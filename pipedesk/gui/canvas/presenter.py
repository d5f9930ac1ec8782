"""Puts the document, its live result and its contours together as the scene to be painted."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from pipedesk.drawing.contours import Contours, ContourTracer
from pipedesk.drawing.geometry import Geometry
from pipedesk.drawing.scales import Scale
from pipedesk.drawing.scene import Appearance, Scene
from pipedesk.drawing.viewport import Viewport
from pipedesk.gui.state.background import Report, Worker
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import PRESSURE, PRESSURE_HEAD
from pipedesk.model.arrays.numbering import Floats, Mask
from pipedesk.model.elements import Selection


class Preview(NamedTuple):
    """Figures that are shown in place of the solution."""

    result: Result
    focus: Selection
    caption: str
    appearance: Appearance | None = None  # for a map of figures of its own


@dataclass(frozen=True, eq=False)
class _Job:
    geometry: Geometry
    values: Floats
    shut: Mask
    scale: Scale
    view: Viewport
    generation: int


class _Tracing:
    """The worker thread's side."""

    def __init__(self) -> None:
        self._tracer = ContourTracer()

    def __call__(self, job: _Job, report: Report) -> Contours | None:
        return self._tracer.trace(job.geometry, job.values, job.shut, job.scale, job.view)


class Presenter(QObject):
    changed = Signal()

    def __init__(self, document: Document, live: LiveResults, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._live = document, live
        self.appearance = Appearance()
        self.view = Viewport(800, 600)
        self.contours: Contours | None = None
        self.preview: Preview | None = None
        self._units = document.network.settings.units
        self._scene = Scene(Geometry(document.network), None, self.appearance)
        self._generation = 0  # contours of an earlier one are of another figure or another project
        self._awaited: _Job | None = None
        self._answer: object = None
        self._worker = Worker("contours", _Tracing(), self)
        self._worker.finished.connect(self._on_traced)
        self._worker.failed.connect(self._on_failed)
        document.changed.connect(self._on_changed)
        live.updated.connect(self._on_updated)

    @property
    def scene(self) -> Scene:
        """Built when asked for, so that edits which come faster than frames cost nothing."""
        scene, network = self._scene, self._document.network
        geometry = scene.geometry if scene.geometry.network is network else Geometry(network, scene.geometry)
        result, row = (self.preview.result, 0) if self.preview else (self._live.result, self._live.row)
        appearance = (self.preview and self.preview.appearance) or self.appearance
        if (result, appearance) != (scene.result, scene.appearance):
            scene = Scene(geometry, result, appearance, row)
        if geometry is not scene.geometry:
            scene = scene.on(geometry)
        self._scene = scene if row == scene.instant else scene.at(row)
        return self._scene

    @property
    def is_tracing(self) -> bool:
        return self._awaited is not None

    def set_appearance(self, **choices: Any) -> None:
        before, self.appearance = self.appearance, replace(self.appearance, **choices)
        if self.appearance.contours is not before.contours:
            self._drop_contours()
        self._retrace()

    def show_preview(self, preview: Preview | None) -> None:
        if preview or self.preview:
            self.preview = preview
            self._retrace()

    def set_view(self, view: Viewport) -> None:
        self.view = view
        self._retrace()

    def stop(self) -> None:
        self._worker.stop()

    def _on_changed(self) -> None:
        """Those who work in US units think of pressure in psi, not in feet."""
        before, self._units = self._units, self._document.network.settings.units
        if before != self._units and self.appearance.nodes in (PRESSURE, PRESSURE_HEAD):
            self.appearance = replace(
                self.appearance, nodes=PRESSURE if self._units == "US" else PRESSURE_HEAD
            )
        self.changed.emit()

    def _on_updated(self) -> None:
        """A result that has merely turned stale has the same contours."""
        before, self._answer = self._answer, (self._live.result, self._live.row)
        if self._answer == before:
            self.changed.emit()
        else:
            self._retrace()

    def _drop_contours(self) -> None:
        self._generation += 1
        self.contours = self._awaited = None

    def _retrace(self) -> None:
        scene = self.scene
        if scale := scene.contour_scale:
            self._awaited = _Job(
                scene.geometry, scene.contour_values, scene.no_contours, scale, self.view, self._generation
            )
            self._worker.submit(self._awaited)
        else:
            self._drop_contours()
        self.changed.emit()

    def _on_traced(self, job: _Job, contours: Contours | None) -> None:
        if job is self._awaited:
            self._awaited = None
        if job.generation == self._generation:
            self.contours = contours
            self.changed.emit()

    def _on_failed(self, job: _Job, failure: str) -> None:
        self._on_traced(job, None)
