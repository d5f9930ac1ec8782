"""Puts the criteria, goal seek, pump curves and scenarios in the window."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QToolButton

from pipedesk.gui.analyses.criteria_panel import CriteriaPanel
from pipedesk.gui.analyses.goal_seek_panel import SeekPanel
from pipedesk.gui.analyses.pump_panel import PumpPanel
from pipedesk.gui.analyses.scenario_bar import ScenarioBar
from pipedesk.gui.analyses.scenario_panel import ScenarioPanel
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import accessible
from pipedesk.gui.widgets.icons import icon
from pipedesk.model.elements import Pump
from pipedesk.model.elements.pipe import Pipe

if TYPE_CHECKING:
    from pipedesk.gui.analyses.size_by_rule_dialog import Answers

_Style = Qt.ToolButtonStyle


class DesignTools(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self._looked: object = None
        self._last_rule: Answers | None = None
        self.criteria = CriteriaPanel(context.document, context.verdict, context.theme)
        self.seek, self.pumps = SeekPanel(context), PumpPanel(context)
        self.bar, self.scenarios = ScenarioBar(context), ScenarioPanel(context)
        self.light = accessible(QToolButton(toolButtonStyle=_Style.ToolButtonTextBesideIcon), "Verdict")
        self._add_panels()
        self._add_actions()
        self._add_scenario_actions()
        self._wire()
        self._show_verdict()

    def _add_panels(self) -> None:
        panels = self._context.panels
        panels.add_side("criteria", "Criteria", self.criteria)
        panels.add_side("goal_seek", "Goal Seek", self.seek)
        panels.add_tab("pump", "Pump", self.pumps, self._has_pumps)
        panels.add_tab("scenarios", "Scenarios", self.scenarios, self._has_scenarios)
        panels.add_strip("scenario_bar", self.bar)
        self._context.actions.widgets["verdict"] = "", self.light

    def _add_actions(self) -> None:
        show, of_pumps = self._context.panels.show, partial(Action, enabled=self._has_pumps)
        self._context.actions.add(
            Action("criteria.show", "&Criteria", partial(show, "criteria")),
            Action("criteria.mark", "&Mark Failures", self._toggle_marks, checked=self._marks_failures),
            Action("design.goal_seek", "&Goal Seek", self._seek, ["Ctrl+G"]),
            of_pumps("design.pump_curves", "&Pump and System Curves", partial(show, "pump")),
            of_pumps("design.fit_curve", "Fit Pump C&urve…", self.pumps.fit_curve),
            Action("design.size_by_rule", "Size by &Rule…", self._size_by_rule, enabled=self._has_pipes),
        )

    def _add_scenario_actions(self) -> None:
        context, actions, bar = self._context, self._context.actions, self.bar
        of_one = partial(Action, enabled=lambda: context.document.scenario is not None)
        compare = partial(context.panels.show, "scenarios")
        actions.add(
            Action("scenario.new", "&New Scenario…", bar.add, picture="plus"),
            of_one("scenario.duplicate", "D&uplicate Scenario…", bar.duplicate),
            of_one("scenario.rename", "&Rename Scenario…", bar.rename),
            of_one("scenario.delete", "&Delete Scenario", bar.delete),
            Action("scenarios.compare", "&Compare Scenarios", compare, (), "scales", self._has_scenarios),
        )
        menu = actions.menus["menu.scenarios"]
        bar.tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        bar.tabs.customContextMenuRequested.connect(bar.choose_at)
        bar.tabs.customContextMenuRequested.connect(lambda at: menu.popup(bar.tabs.mapToGlobal(at)))
        for place, key, style in (
            (1, "scenario.new", _Style.ToolButtonIconOnly),
            (-1, "scenarios.compare", _Style.ToolButtonTextBesideIcon),
        ):
            button = QToolButton(toolButtonStyle=style)
            button.setDefaultAction(actions[key])
            bar.row.insertWidget(place, button)

    def _wire(self) -> None:
        context = self._context
        context.typing_wanted.connect(self.criteria.apply_typing)
        self.criteria.problems_wanted.connect(self._show_problems)
        context.document.replaced.connect(self._forget_rule)
        self.light.clicked.connect(self._show_the_case)
        for signal in context.verdict.changed, context.theme.changed:
            signal.connect(self._show_verdict)

    def _show_the_case(self) -> None:
        """The limits, and with them whatever keeps the network from passing."""
        self._context.actions["criteria.show"].trigger()
        if self._context.verdict.look.tone in ("error", "warning"):
            self._show_problems()

    def _show_problems(self) -> None:
        self._context.actions["show.problems"].trigger()

    def _has_pumps(self) -> bool:
        return bool(self._context.document.network.link_columns.are(Pump).any())

    def _has_pipes(self) -> bool:
        return bool(self._context.document.network.link_columns.are(Pipe).any())

    def _size_by_rule(self) -> None:
        from pipedesk.gui.analyses.size_by_rule_dialog import SizeByRuleDialog

        self._context.finish_typing()
        self._last_rule = SizeByRuleDialog(self._context, self._last_rule).run() or self._last_rule

    def _forget_rule(self) -> None:
        self._last_rule = None

    def _has_scenarios(self) -> bool:
        return bool(self._context.document.project.settings.scenarios)

    def _seek(self) -> None:
        self._context.panels.show("goal_seek")
        self.seek.start_from_selection()

    def _marks_failures(self) -> bool:
        return self._context.presenter.appearance.failures

    def _toggle_marks(self) -> None:
        self._context.presenter.set_appearance(failures=not self._marks_failures())

    def _show_verdict(self) -> None:
        colours = self._context.theme.colours
        if (look := self._context.verdict.look, colours) != self._looked:
            self._looked = look, colours
            self.light.setIcon(icon(look.picture, colours, getattr(colours, look.tone)))
            self.light.setText(look.word)
            self.light.setAccessibleDescription(look.sentence)
        self._context.presenter.mark_failures(self._context.verdict.failing)
