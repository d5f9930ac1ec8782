"""The ground, the hydraulic grade line and the energy line along a path, live."""

from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy

from pipedesk.drawing.batches import pen
from pipedesk.drawing.painter import ScenePainter
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import Choice, accessible, label, with_role
from pipedesk.gui.widgets.layouts import Stretched, column, row
from pipedesk.gui.widgets.lazy_panel import LazyPanel
from pipedesk.gui.widgets.plots import AMBER, Plot
from pipedesk.hydraulics.results.profile import Profile, profile_of
from pipedesk.model import units
from pipedesk.model.edits import properties
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.chosen_loops import reversed_loop, trace
from pipedesk.model.graph.paths import chainage_near, path_of, point_at, starting_from
from pipedesk.model.settings.project import Loop
from pipedesk.report.ticks import least_span, widened

_HOW = "Select two nodes, a run of pipes, or one node to see its line from the nearest source."
_REACH = 10  # pixels


class ProfilePanel(LazyPanel):
    """It follows the selection, but holds its path while one part of that is selected for editing."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live, self._canvas = context.document, context.live, context.canvas
        self.path: Loop | None = None
        self.profile: Profile | None = None
        self.chainage: float | None = None  # of the cursor
        self._followed: Selection | None = None
        self._first = Selection()  # what was clicked first, of all that is selected
        self._why = _HOW
        self.plot, self.reading = Plot(context.theme, "Profile"), label(role="muted")
        self.reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._cursor: Any = None
        self.saved, self.keep = with_role(Choice({}, "Kept profiles"), "flat"), QPushButton("Keep")
        self.saved.setPlaceholderText("Kept profiles")
        self.saved.setMinimumWidth(130)
        self.keep.setAccessibleName("Keep profile")
        self.keep.setToolTip("Kept profiles are saved with the project, and go in its report.")
        self.keep.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.flip = accessible(QPushButton("Flip"), "Flip profile")
        self.flip.setToolTip("Run the profile from its other end.")
        self.flip.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.flip.clicked.connect(self._flip)
        bar = row(Stretched(self.reading), self.saved, self.flip, self.keep, margins=(12, 0, 8, 0), spacing=6)
        column(bar, Stretched(self.plot), on=self, margins=(0, 2, 0, 0), spacing=0)
        self.saved.chosen.connect(self._show_saved)
        self.keep.clicked.connect(self._keep_or_forget)
        self.plot.hovered.connect(self._on_plot_hover)
        self._canvas.overlays.append(self._paint_path)
        self._canvas.installEventFilter(self)
        self._document.replaced.connect(self._forget)
        self._document.selection_changed.connect(self._note_first)
        self.follow(context.live.updated, context.document.selection_changed, context.theme.changed)

    def refresh(self) -> None:
        self._follow_selection()
        result, network, path, now = self._live.result, self._document.network, self.path, self._live.row
        self.profile = profile_of(result, path, now) if result and path and result.ready[now] else None
        kept = network.settings.profiles
        self.saved.set_names({each: f"{each.start} to {trace(network, each).nodes[-1]}" for each in kept})
        self.saved.show_value(path)
        self.saved.setVisible(bool(kept))
        self.flip.setEnabled(self.profile is not None)
        self.keep.setEnabled(path is not None)
        self.keep.setText("Forget" if path in kept else "Keep")
        self._draw()
        self._point_at(self.chainage)

    def eventFilter(self, watched: object, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self.isVisible() and self.path and self._is_to_scale:
            view, at = self._canvas.view, event.position()
            point = view.to_world(at.x(), at.y())
            self._point_at(chainage_near(self._document.network, self.path, point, _REACH / view.scale))
        return False

    def hideEvent(self, event: QEvent) -> None:
        self._canvas.repaint_scene()

    @property
    def _is_to_scale(self) -> bool:
        return self.profile is not None and self.profile.to_scale

    def _forget(self) -> None:
        self.path, self.profile, self._followed = None, None, None
        self.chainage, self._why = None, _HOW

    def _note_first(self) -> None:
        """A selection has no order, so it is watched as it grows, even while the panel is hidden."""
        selection = self._document.selection
        if len(selection.nodes) + len(selection.links) == 1:
            self._first = selection
        elif not selection.covers(self._first):
            self._first = Selection()

    def _follow_selection(self) -> None:
        selection, network = self._document.selection, self._document.network
        if selection == self._followed:
            return
        self._followed = selection
        on_show = self.path and Selection(
            frozenset(trace(network, self.path).nodes), frozenset(self.path.links)
        )
        is_one = len(selection.nodes) + len(selection.links) == 1
        if not selection or (is_one and on_show and on_show.covers(selection)):
            self.path = self.path or next(iter(network.settings.profiles), None)
            return
        try:
            path = path_of(network, selection)
            self.path = path if is_one else starting_from(network, path, self._first)
        except BadValue as refusal:
            self.path, self._why = None, f"{refusal} {_HOW}"

    def _show_saved(self, path: Loop) -> None:
        self.path = path
        self.refresh()

    def _flip(self) -> None:
        """A kept profile is turned round in the report too."""
        network, before = self._document.network, self.path
        if before is None or len(trace(network, before).nodes) <= len(before.links):
            return
        self.path, self.chainage = reversed_loop(network, before), None
        if before in (kept := network.settings.profiles):
            flipped = tuple(dict.fromkeys(self.path if each == before else each for each in kept))
            self._document.apply(properties.set_setting(network, "profiles", flipped, "Flip Profile"))
        self.refresh()

    def _keep_or_forget(self) -> None:
        network = self._document.network
        kept: tuple[Loop | None, ...] = network.settings.profiles
        if self.path in kept:
            kept, name = tuple(each for each in kept if each != self.path), "Forget Profile"
        else:
            kept, name = (*kept, self.path), "Keep Profile"
        self._document.apply(properties.set_setting(network, "profiles", kept, name))

    def _draw(self) -> None:
        plot, profile, system = self.plot, self.profile, self._document.network.settings.shown_units
        self._canvas.repaint_scene()
        if profile is None:
            plot.start()
            return
        colours, size, unit = plot.theme.colours, units.HEAD.size(system), units.HEAD.unit(system)
        across = units.LENGTH.size(system) if profile.to_scale else 1.0
        x, ground = profile.chainage / across, profile.ground / size
        distance = f"distance along the pipes, {units.LENGTH.unit(system)}"
        plot.start(distance if profile.to_scale else "links passed (not to scale)", unit)
        known = np.concatenate([ground, profile.energy / size, profile.grade / size])
        known = known[np.isfinite(known)]
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        low, high = widened(low, high, least_span(units.HEAD, system))
        margin = 0.08 * (high - low)
        plot.line(x, ground, colours.muted, fillLevel=low - margin, brush=colours.hover)
        plot.points(x[np.isfinite(ground)], ground[np.isfinite(ground)], colours.muted, 6)
        if not profile.to_scale:
            plot.ticks("bottom", [(each, f"{each:.0f}") for each in x[:: len(x) // 20 + 1].tolist()])
        plot.line(profile.grade_chainage / across, profile.grade / size, colours.accent)
        # The energy line is dashed because it nearly coincides with the grade line.
        plot.line(x, profile.energy / size, AMBER, dashed=True)
        plot.name_stations(list(zip(x.tolist(), profile.nodes, strict=True)))
        plot.view.setRange(
            xRange=(-0.03 * x[-1], 1.03 * x[-1] or 1), yRange=(low - margin, high + margin), padding=0
        )
        plot.view.getPlotItem().setOpacity(0.35 if self._live.stale else 1)
        self._cursor = plot.rule(0, colours.text)
        lines = (
            (AMBER, "Energy line", profile.energy),
            (colours.accent, "Hydraulic grade line", profile.grade),
            (colours.muted, "Ground", ground),
        )
        plot.show_key([(colour, name) for colour, name, levels in lines if np.isfinite(levels).any()])

    def _on_plot_hover(self, x: float) -> None:
        along = x * units.LENGTH.size(self._document.network.settings.shown_units)
        self._point_at(along if self.profile and 0 <= along <= self.profile.chainage[-1] else None)

    def _point_at(self, chainage: float | None) -> None:
        profile, system = self.profile, self._document.network.settings.shown_units
        chainage = None if profile and not profile.to_scale else chainage
        if chainage != self.chainage:
            self.chainage = chainage
            self._canvas.repaint_scene()
        if self._cursor:
            self._cursor.setVisible(chainage is not None)
        if profile is None:
            text = "An edit has broken this path." if self.path and self._live.is_current else self._why
        elif not profile.to_scale:
            text = (
                f"{profile.nodes[0]} to {profile.nodes[-1]}. Not to scale: a pipe on the way has no length."
            )
        elif chainage is None:
            length = units.LENGTH.with_unit(profile.chainage[-1], system)
            text = f"{profile.nodes[0]} to {profile.nodes[-1]}, {length}"
        else:
            self._cursor.setPos(chainage / units.LENGTH.size(system))
            ground = float(np.interp(chainage, profile.chainage, profile.ground))
            energy = float(np.interp(chainage, profile.chainage, profile.energy))
            grade = float(np.interp(chainage, profile.grade_chainage, profile.grade))
            values = {"ground": ground, "grade": grade, "energy": energy}
            levels = (f"{name} {units.HEAD.with_unit(x, system)}" for name, x in values.items())
            text = ",  ".join([f"At {units.LENGTH.with_unit(chainage, system)}", *levels])
        self.reading.setText(text)

    def _paint_path(self, scene: ScenePainter) -> None:
        if not (self.isVisible() and self.path and self.profile):
            return
        scene.highlight(Selection(links=frozenset(self.path.links)), 0.3, scene.palette.focus)
        network, chainage = self._document.network, self.chainage
        if chainage is not None and (point := point_at(network, self.path, chainage)):
            scene.painter.setPen(pen(scene.palette.ink, 2))
            scene.painter.setBrush(QColor(scene.palette.focus))
            scene.painter.drawEllipse(QPointF(*self._canvas.view.point_to_screen(point)), 6, 6)
