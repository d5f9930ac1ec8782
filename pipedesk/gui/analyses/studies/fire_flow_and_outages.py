"""The windows for fire flow and for pipe outages, which both study one instant of the run."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from pipedesk.design.fire_flow import FireFlows, fire_flows
from pipedesk.design.outages import Outages, pipe_outages
from pipedesk.design.saved_settings import least_pressure_head
from pipedesk.drawing.scene import Appearance
from pipedesk.gui.analyses.studies.dialog import StudyDialog
from pipedesk.gui.analyses.studies.maps import fire_flow_map, outage_map
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.shell.context import Context
from pipedesk.gui.state.background import Job
from pipedesk.gui.widgets.basic import Switch
from pipedesk.hydraulics.solver import check_time
from pipedesk.model import units
from pipedesk.model.constants import psi
from pipedesk.model.elements import Junction, Pipe, Selection
from pipedesk.model.settings.project import Settings
from pipedesk.model.settings.studies import InstantStudy
from pipedesk.model.typed_numbers import parse_value


def _usual_fire_minimum(settings: Settings) -> float:
    return 20 * psi / settings.specific_weight if settings.units == "US" else 14.0


class _Question:
    """The rows that both dialogs have: the least pressure, and the time."""

    def __init__(self, dialog: "FireFlowDialog | OutagesDialog", follows_criteria: bool) -> None:
        self._dialog, self._follows_criteria = dialog, follows_criteria
        dialog.add_entry("Least pressure", self._pressure_text, self._accept_pressure)
        self._time_row = dialog.add_entry("Time", lambda: units.clock_text(self._seconds), self._accept_time)
        self._on_show = QPushButton(autoDefault=False)
        self._on_show.clicked.connect(lambda: dialog.save(time=self._time_on_show))
        self._time_row.addWidget(self._on_show, 0, Qt.AlignmentFlag.AlignLeft)
        for signal in dialog.context.live.updated, dialog.document.changed:
            signal.connect(self._show_time)
        self._show_time()

    def defaults_in_use(self) -> dict[str, object]:
        values: dict[str, object] = {"time": self._seconds} if self._settings.times.duration else {}
        if not self._follows_criteria or self._settings.criteria.min_pressure_head is None:
            values["min_pressure_head"] = self._minimum
        return values

    def put_to(self, study: Callable[..., object]) -> Job:
        dialog = self._dialog
        return partial(study, dialog.document.network, self._minimum, dialog.asked.ids, self._seconds)

    @property
    def _settings(self) -> Settings:
        return self._dialog.document.network.settings

    @property
    def _minimum(self) -> float:
        asked: InstantStudy = self._dialog.asked
        own = (
            least_pressure_head(asked, self._settings) if self._follows_criteria else asked.min_pressure_head
        )
        return _usual_fire_minimum(self._settings) if own is None else own

    @property
    def _time_on_show(self) -> float:
        return min(self._dialog.context.live.time, self._settings.times.duration)

    @property
    def _seconds(self) -> float:
        saved: float | None = self._dialog.asked.time
        return self._time_on_show if saved is None else saved

    def _pressure_text(self) -> str:
        return self._settings.quantity(units.GAUGE_HEAD).exact_with_unit(self._minimum, self._settings.units)

    def _accept_pressure(self, text: str) -> None:
        quantity = self._settings.quantity(units.GAUGE_HEAD)
        head = parse_value(text, quantity, self._settings.units) if text.strip() else None
        self._dialog.save(min_pressure_head=head)

    def _accept_time(self, text: str) -> None:
        time = parse_value(text, units.TIME, self._settings.units) if text.strip() else None
        check_time(time or 0, self._settings)
        self._dialog.save(time=time)

    def _show_time(self) -> None:
        is_a_run = self._settings.times.duration > 0
        self._dialog.form.setRowVisible(self._time_row, is_a_run)
        self._on_show.setText(f"Use {units.clock_text(self._time_on_show)}, the Time on Show")
        self._on_show.setVisible(is_a_run and self._seconds != self._time_on_show)
        self._dialog.show_entries()


class FireFlowDialog(StudyDialog[FireFlows]):
    def __init__(self, context: Context) -> None:
        purpose = (
            "The extra flow that each junction can give before some junction falls below the least pressure."
        )
        super().__init__(context, "Fire Flow", purpose, Junction, "fire_flow")
        self._question = _Question(self, follows_criteria=False)

    def defaults_in_use(self) -> dict[str, object]:
        return self._question.defaults_in_use()

    def study(self) -> Job:
        return self._question.put_to(fire_flows)

    def map_of(self, found: FireFlows, look: Appearance) -> Preview:
        return fire_flow_map(found, look)

    def elements_of_row(self, row: int, key: str) -> Selection:
        return Selection(nodes=frozenset([key]))


class OutagesDialog(StudyDialog[Outages]):
    def __init__(self, context: Context) -> None:
        purpose = "Closes each pipe in turn, to find the demand that is lost and the shortfall in pressure."
        super().__init__(context, "Pipe Outages", purpose, Pipe, "outages")
        self._question = _Question(self, follows_criteria=True)
        self._by_shortfall = False
        colouring = Switch({False: "Demand lost", True: "Shortfall caused"}, "Colour pipes by")
        colouring.show_value(False)
        colouring.chosen.connect(self._colour)
        self.form.addRow("Colour pipes by", colouring)

    def defaults_in_use(self) -> dict[str, object]:
        return self._question.defaults_in_use()

    def study(self) -> Job:
        return self._question.put_to(pipe_outages)

    def map_of(self, found: Outages, look: Appearance) -> Preview:
        return outage_map(found, look, self._by_shortfall)

    def elements_of_row(self, row: int, key: str) -> Selection:
        return Selection(links=frozenset([key]))

    def _colour(self, by_shortfall: bool) -> None:
        self._by_shortfall = by_shortfall
        self.refresh()
