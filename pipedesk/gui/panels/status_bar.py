"""The status line: how the solve went, and what the tool in hand does."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QStatusBar

from pipedesk.gui.panels import all_problems
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.basic import label
from pipedesk.gui.widgets.icons import icon
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.model.english import counted, listed
from pipedesk.model.units import clock_text


class StatusLine(QStatusBar):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document, self._live, self._theme = context.document, context.live, context.theme
        self._context = context
        self._light, self.outcome, self.hint = QLabel(), label(), label(role="muted")
        self._lit: object = None
        self.hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(10, 0, 10, 0)
        # Permanent, because a passing message from a menu would hide ordinary ones.
        for widget, stretch in (self._light, 0), (self.outcome, 0), (self.hint, 1):
            self.addPermanentWidget(widget, stretch)
        context.canvas.hint_changed.connect(self.hint.setText)
        context.verdict.changed.connect(self._refresh)  # which follows each result, too
        self._live.progressed.connect(self._show_progress)
        self._theme.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        text, colour = self._summary()
        self.outcome.setText(text)
        if (light := (colour, self.devicePixelRatioF())) != self._lit:
            self._lit = light
            self._light.setPixmap(icon("circle-fill", self._theme.colours, colour).pixmap(11, 11))

    def _show_progress(self, history: tuple[Residuals, ...], share: float) -> None:
        progress = f"{share:.0%} of the run" if share else f"iteration {len(history)}"
        self.outcome.setText(f"Solving… {progress}")

    def _summary(self) -> tuple[str, str]:
        live, result, colours = self._live, self._live.result, self._theme.colours
        if not self._document.network.nodes:
            return "Nothing drawn yet", colours.disabled
        if live.stale or not (result or live.failure or live.refusal):
            return "Solving…", colours.disabled
        if result is None:
            return "Not solved: see Problems", colours.error
        if live.share < 1:
            return f"Solving the rest of the run… {live.share:.0%}", colours.disabled
        if not result.iterations:
            return (
                "Nothing to solve yet: see Problems",
                colours.error if result.has_errors else colours.disabled,
            )
        effort = f"{counted(result.iterations, 'iteration')}, {max(1, round(live.seconds * 1000)):,} ms"
        solved = f"Solved {clock_text(result.times[-1])} h" if result.times[-1] else "Solved"
        if not result.converged:
            return f"Not fully solved after {effort}: see Problems", colours.error
        if result.has_errors:
            return f"{solved} in {effort}, except where no water reaches: see Problems", colours.error
        return self._with_what_is_wrong(f"{solved} in {effort}")

    def _with_what_is_wrong(self, solved: str) -> tuple[str, str]:
        judge, colours = self._context.verdict, self._theme.colours
        if judge.is_pending:
            return solved, colours.disabled
        severities = [each.severity for each in all_problems.faults(self._context)]
        counts = {
            "error": severities.count("error"),
            "failure": len(judge.verdict.failures) if judge.verdict else 0,
            "warning": severities.count("warning"),
        }
        if not (parts := [counted(count, noun) for noun, count in counts.items() if count]):
            return solved, colours.good
        colour = colours.error if counts["error"] or counts["failure"] else colours.warning
        return f"{solved}, with {listed(parts)}", colour
