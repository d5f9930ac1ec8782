"""Puts the views of the results round the canvas."""

from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QGridLayout

from pipedesk.gui.canvas.select_and_node_tools import SelectTool
from pipedesk.gui.panels.convergence import ConvergencePanel
from pipedesk.gui.panels.energy import EnergyPanel
from pipedesk.gui.panels.legend import Legend
from pipedesk.gui.panels.over_time import OverTimePanel
from pipedesk.gui.panels.problems import ProblemsPanel
from pipedesk.gui.panels.profile import ProfilePanel
from pipedesk.gui.panels.status_bar import StatusLine
from pipedesk.gui.panels.time_bar import TimeBar
from pipedesk.gui.panels.welcome import WelcomeCard
from pipedesk.gui.shell.actions import Action
from pipedesk.gui.shell.context import Context
from pipedesk.model.elements import Pump


class ResultViews(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self.legend, self.time_bar = context, Legend(context), TimeBar(context)
        self.problems, self.status = ProblemsPanel(context), StatusLine(context)
        self.welcome = WelcomeCard(context.actions)
        context.canvas.float_cards(self.legend, self.time_bar)
        context.window.setStatusBar(self.status)
        QGridLayout(context.canvas).addWidget(self.welcome, 0, 0, Qt.AlignmentFlag.AlignCenter)
        self._add_tabs()
        self._add_actions()
        for signal in context.document.changed, context.canvas.tool_changed:
            signal.connect(self._show_welcome)
        self.problems.counted.connect(self._count_problems)

    def _add_tabs(self) -> None:
        context, add = self._context, self._context.panels.add_tab
        add("convergence", "Convergence", ConvergencePanel(context))
        add("problems", "Problems", self.problems)
        add("profile", "Profile", ProfilePanel(context))
        add("over_time", "Over time", OverTimePanel(context), self._is_a_run)
        add("energy", "Energy", EnergyPanel(context), self._uses_energy)

    def _add_actions(self) -> None:
        bar = self.time_bar
        self._context.actions.add(
            Action("time.play", "Play", bar.play.toggle, ["K"], enabled=self._is_a_run),
            Action("time.earlier", "Earlier", partial(bar.step, -1), [","], enabled=self._is_a_run),
            Action("time.later", "Later", partial(bar.step, 1), ["."], enabled=self._is_a_run),
            Action("show.problems", "Problems", partial(self._context.panels.show, "problems"), ["F8"]),
            Action("show.profile", "Profile", partial(self._context.panels.show, "profile")),
        )

    def _is_a_run(self) -> bool:
        return self._context.document.network.settings.times.duration > 0

    def _uses_energy(self) -> bool:
        return self._is_a_run() and bool(self._context.document.network.link_columns.are(Pump).any())

    def _show_welcome(self) -> None:
        network = self._context.document.network
        self.welcome.make_way(bool(network.settings.display.plan or network.settings.labels))
        if not network.nodes:
            self.welcome.show_purpose(network.settings.purpose)
        self.welcome.setVisible(not network.nodes and isinstance(self._context.canvas.tool, SelectTool))

    def _count_problems(self, count: int) -> None:
        severities = {problem.severity for problem in self.problems.problems}
        alarm = next((each for each in ("error", "warning") if each in severities), "")
        self._context.panels.set_count("problems", count, alarm)
