"""The windows for fire flow and for pipe outages, which both study the time that is on show."""

from collections.abc import Callable
from functools import partial

from pipedesk.design.fire_flow import FireFlows, fire_flows
from pipedesk.design.outages import Outages, pipe_outages
from pipedesk.drawing.scene import Appearance
from pipedesk.gui.canvas.presenter import Preview
from pipedesk.gui.studies.dialog import StudyDialog
from pipedesk.gui.studies.maps import fire_flow_map, outage_map
from pipedesk.gui.studies.runner import Study
from pipedesk.gui.widgets import Switch, label
from pipedesk.gui.window import MainWindow
from pipedesk.model import units
from pipedesk.model.constants import psi
from pipedesk.model.elements import Junction, Pipe, Selection
from pipedesk.model.parsing import parse_value
from pipedesk.model.settings import Settings


def _usual_fire_minimum(settings: Settings) -> float:
    return 20 * psi / settings.specific_weight if settings.units == "US" else 14.0


def _usual_outage_minimum(settings: Settings) -> float:
    own = settings.criteria.min_pressure_head
    return _usual_fire_minimum(settings) if own is None else own


class _Question:
    """The rows that both dialogs have: the least pressure, and the time."""

    def __init__(self, dialog: "FireFlowDialog | OutagesDialog", usual: Callable[[Settings], float]) -> None:
        self._dialog, self._usual = dialog, usual
        self._typed: float | None = None
        self._time = label()
        dialog.add_entry("Least pressure", self._text, self._accept)
        dialog.form.addRow("Time", self._time)
        dialog.main.live.updated.connect(self._show_time)
        self._show_time()

    def put_to(self, study: Callable[..., object], ids: list[str] | None) -> Study:
        return partial(study, self._dialog.document.network, self._minimum, ids, self._seconds)

    @property
    def _settings(self) -> Settings:
        return self._dialog.document.network.settings

    @property
    def _minimum(self) -> float:
        return self._usual(self._settings) if self._typed is None else self._typed

    @property
    def _seconds(self) -> float:
        return min(self._dialog.main.live.time, self._settings.times.duration)

    def _text(self) -> str:
        return self._settings.quantity(units.GAUGE_HEAD).exact_with_unit(self._minimum, self._settings.units)

    def _accept(self, text: str) -> None:
        self._typed = parse_value(text, self._settings.quantity(units.GAUGE_HEAD), self._settings.units)
        self._dialog.refresh()

    def _show_time(self) -> None:
        self._time.setText(f"{units.clock_text(self._seconds)}, as on the time slider")
        self._dialog.form.setRowVisible(self._time, self._settings.times.duration > 0)


class FireFlowDialog(StudyDialog[FireFlows]):
    def __init__(self, window: MainWindow) -> None:
        purpose = (
            "The extra flow that each junction can give before some junction falls below the least pressure."
        )
        super().__init__(window, "Fire Flow", purpose, Junction)
        self._question = _Question(self, _usual_fire_minimum)

    def study(self, ids: list[str] | None) -> Study:
        return self._question.put_to(fire_flows, ids)

    def map_of(self, found: FireFlows, look: Appearance) -> Preview:
        return fire_flow_map(found, look)

    def elements_of_row(self, row: int, key: str) -> Selection:
        return Selection(nodes=frozenset([key]))


class OutagesDialog(StudyDialog[Outages]):
    def __init__(self, window: MainWindow) -> None:
        purpose = "Closes each pipe in turn, to find the demand that is lost and the shortfall in pressure."
        super().__init__(window, "Pipe Outages", purpose, Pipe)
        self._question = _Question(self, _usual_outage_minimum)
        self._by_shortfall = False
        colouring = Switch({False: "Demand lost", True: "Shortfall caused"}, "Colour pipes by")
        colouring.show_value(False)
        colouring.chosen.connect(self._colour)
        self.form.addRow("Colour pipes by", colouring)

    def study(self, ids: list[str] | None) -> Study:
        return self._question.put_to(pipe_outages, ids)

    def map_of(self, found: Outages, look: Appearance) -> Preview:
        return outage_map(found, look, self._by_shortfall)

    def elements_of_row(self, row: int, key: str) -> Selection:
        return Selection(links=frozenset([key]))

    def _colour(self, by_shortfall: bool) -> None:
        self._by_shortfall = by_shortfall
        self.refresh()
