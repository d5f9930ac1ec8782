"""Joins this package to the main window."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QBoxLayout, QDockWidget, QTabWidget, QToolButton, QWidget

from pipedesk.drawing.painter import ScenePainter
from pipedesk.gui.analyses.criteria_panel import CriteriaPanel
from pipedesk.gui.analyses.goal_seek_panel import SeekPanel
from pipedesk.gui.analyses.pump_panel import PumpPanel
from pipedesk.gui.analyses.scenario_bar import ScenarioBar
from pipedesk.gui.analyses.scenario_panel import ScenarioPanel
from pipedesk.gui.analyses.verdict import LiveVerdict, mark_failures
from pipedesk.gui.widgets.icons import icon
from pipedesk.model.elements import Pump, Selection
from pipedesk.model.units import clock_text

if TYPE_CHECKING:
    from pipedesk.gui.window import MainWindow

_Style = Qt.ToolButtonStyle
_RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
_OF_ONE_SCENARIO = ("Duplicate Scenario", "Rename Scenario", "Delete Scenario")


class DesignTools(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, document, live, theme = window, window.document, window.live, window.theme
        self._marked = Selection()
        self._looked: object = None
        self.judge = LiveVerdict(live, self)
        self.criteria, self.seek = (
            CriteriaPanel(document, self.judge, theme),
            SeekPanel(document, live, theme),
        )
        self.pumps, self.bar = PumpPanel(document, live, theme), ScenarioBar(document)
        self.scenarios = ScenarioPanel(document, live, window.presenter, theme)
        self.light = QToolButton(toolButtonStyle=_Style.ToolButtonTextBesideIcon)
        self._lay_out()
        self._add_commands()
        self._wire()
        self._offer_what_applies()
        self._show_verdict()

    def show_dock(self, name: str) -> None:
        self._window.docks[name].show()
        self._window.docks[name].raise_()

    def _lay_out(self) -> None:
        window = self._window
        window.setTabPosition(_RIGHT, QTabWidget.TabPosition.North)
        window.setDocumentMode(True)
        for name, panel in ("Criteria", self.criteria), ("Goal Seek", self.seek):
            window.docks[name] = dock = QDockWidget(name, window)
            dock.setObjectName(name)
            dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
            dock.setTitleBarWidget(QWidget())
            dock.setWidget(panel)
            dock.visibilityChanged.connect(panel.set_in_front)
            window.addDockWidget(_RIGHT, dock)
            window.tabifyDockWidget(window.docks["Inspector"], dock)
        window.docks["Inspector"].raise_()
        window.tabs.addTab(self.pumps, "Pump")
        window.tabs.addTab(self.scenarios, "Scenarios")
        middle = (window.centralWidget() or window).layout()
        assert isinstance(middle, QBoxLayout)
        middle.insertWidget(0, self.bar)
        self.light.setAccessibleName("Verdict")
        window.commands.toolbar.insertWidget(window.commands.toolbar_gap, self.light)

    def _add_commands(self) -> None:
        window, bar = self._window, self.bar
        menu, add = window.commands.menus["Design"], window.commands.add
        add(menu, "&Criteria", partial(self.show_dock, "Criteria"))
        self.marks = add(menu, "&Mark Failures", window.canvas.repaint_scene)
        self.marks.setCheckable(True)
        self.marks.setChecked(True)
        menu.addSeparator()
        add(menu, "&Goal Seek", self._seek, ["Ctrl+G"])
        add(menu, "&Pump and System Curves", partial(window.show_tab, self.pumps))
        add(menu, "Fit Pump C&urve…", self.pumps.fit_curve)
        menu.addSeparator()
        scenarios = menu.addMenu("Sc&enarios")
        new = add(scenarios, "&New Scenario…", bar.add, picture="plus")
        add(scenarios, "D&uplicate Scenario…", bar.duplicate)
        add(scenarios, "&Rename Scenario…", bar.rename)
        add(scenarios, "&Delete Scenario", bar.delete)
        scenarios.addSeparator()
        compare = add(
            scenarios, "&Compare Scenarios", partial(window.show_tab, self.scenarios), picture="scales"
        )
        menu.addSeparator()
        bar.tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        bar.tabs.customContextMenuRequested.connect(bar.choose_at)
        bar.tabs.customContextMenuRequested.connect(lambda at: scenarios.popup(bar.tabs.mapToGlobal(at)))
        compare.setIconText("Compare")
        for place, action, style in (
            (1, new, _Style.ToolButtonIconOnly),
            (-1, compare, _Style.ToolButtonTextBesideIcon),
        ):
            button = QToolButton(toolButtonStyle=style)
            button.setDefaultAction(action)
            bar.row.insertWidget(place, button)

    def _wire(self) -> None:
        window = self._window
        for worker in self.judge, self.seek, self.pumps, self.scenarios:
            window.closing.connect(worker.stop)
        for signal in window.files.settling, self.bar.leaving:
            signal.connect(self.criteria.apply_typing)
        self.bar.leaving.connect(window.inspector.apply_typing)
        for part in self.bar, self.scenarios.changes:
            part.refused.connect(self._tell)
        for panel in self.criteria, self.scenarios.changes:
            panel.chosen.connect(self._go_to)
        for wanted in window.canvas.edit_requested, window.commands.actions["Project Settings"].triggered:
            wanted.connect(window.docks["Inspector"].raise_)
        window.canvas.edit_requested.connect(window.inspector.focus_first_entry)
        self.light.clicked.connect(window.commands.actions["Criteria"].trigger)
        self.judge.changed.connect(self._show_verdict)
        window.theme.changed.connect(self._show_verdict)
        window.document.history_changed.connect(self._offer_what_applies)
        window.canvas.overlays.append(self._mark)

    def _seek(self) -> None:
        self.show_dock("Goal Seek")
        self.seek.start_from_selection()

    def _tell(self, note: str) -> None:
        self._window.banner.tell([note])

    def _go_to(self, selection: Selection, time: int | None) -> None:
        self._window.problems.chosen.emit(selection, time)
        result = self._window.live.result
        if time is not None and result and (result.trace.times == time).sum() > 1:
            self._window.canvas.say(
                f"The network has several states at {clock_text(time)}. The drawing may not show the worst."
            )

    def _mark(self, scene: ScenePainter) -> None:
        if self._marked and self.marks.isChecked() and self._window.presenter.preview is None:
            mark_failures(scene, self._marked)

    def _show_verdict(self) -> None:
        colours = self._window.theme.colours
        if (look := self.judge.look(colours)) != self._looked:
            self._looked = look
            self.light.setIcon(icon(look.picture, colours, look.colour))
            self.light.setText(look.word)
            self.light.setAccessibleDescription(look.sentence)
        if self.judge.failing != self._marked:
            self._marked = self.judge.failing
            self._window.canvas.repaint_scene()

    def _offer_what_applies(self) -> None:
        document, tabs, actions = self._window.document, self._window.tabs, self._window.commands.actions
        has_pumps = bool(document.network.link_columns.are(Pump).any())
        has_scenarios = bool(document.project.settings.scenarios)
        for panel, applies in (self.pumps, has_pumps), (self.scenarios, has_scenarios):
            if not applies and tabs.currentWidget() is panel:
                tabs.setCurrentIndex(0)
            if tabs.isTabVisible(tabs.indexOf(panel)) != applies:
                tabs.setTabVisible(tabs.indexOf(panel), applies)
        for names, applies in (
            (("Pump and System Curves", "Fit Pump Curve"), has_pumps),
            (("Compare Scenarios",), has_scenarios),
            (_OF_ONE_SCENARIO, document.scenario is not None),
        ):
            for name in names:
                actions[name].setEnabled(applies)
