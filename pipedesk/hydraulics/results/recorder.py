"""Builds a result from the instants of a run."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.hydraulics.diagnosis.problem_log import ProblemLog
from pipedesk.hydraulics.extended_period.energy import EnergyUse
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.methods import GRADIENT
from pipedesk.hydraulics.residuals import Residuals
from pipedesk.hydraulics.results.extremes_tracker import ExtremesTracker
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.result import STATUSES, Result
from pipedesk.hydraulics.results.trace import Traced, Tracer
from pipedesk.hydraulics.results.variables import OF_MACHINES, ResultVariable
from pipedesk.model.arrays.numbering import Floats

if TYPE_CHECKING:
    from pipedesk.hydraulics.hand_methods.steps import Step


class Recorder:
    """A result that is taken part-way shares its arrays with the later ones, but not its `ready` rows."""

    def __init__(self, model: HydraulicModel, times: list[int], traced: Iterable[Traced] = ()) -> None:
        self._model, self._times = model, tuple(times)
        self._rows = {time: row for row, time in enumerate(times)}
        self._ready = np.zeros(len(times), bool)
        self._variables: dict[ResultVariable, Floats] = {}
        self._table: Floats | None = None  # those side by side, so that a row is filled at one stroke
        self._status = np.zeros((len(times), len(model.links)), np.int8)
        self._histories: list[tuple[Residuals, ...]] = [()] * len(times)
        self._log = ProblemLog(is_a_run=times[-1] > 0)
        self._converged, self._iterations = True, 0
        self._extremes, self._tracer = ExtremesTracker(model.network, times[-1] > 0), Tracer(model, traced)

    def record(self, instant: Instant) -> None:
        self._log.examine(instant)
        self._converged &= instant.converged
        self._iterations += len(instant.history)
        variables = self._drawn_variables(instant)
        is_shut = instant.status[: len(self._model.links)] == STATUSES.index("closed")
        self._extremes.add(instant.time, variables, is_shut)
        self._tracer.add(instant.time, variables)
        self.fill(instant)

    def fill(self, instant: Instant) -> None:
        """Keep its values, if its time is a reported one that has none yet."""
        row = self._rows.get(instant.time)
        if row is None or self._ready[row]:
            return
        variables = self._drawn_variables(instant)
        if len(self._times) == 1:
            self._variables = {variable: values[np.newaxis] for variable, values in variables.items()}
        else:
            if self._table is None:
                ends = np.cumsum([len(values) for values in variables.values()])
                self._table = np.full((len(self._times), ends[-1]), np.nan)
                self._variables = dict(zip(variables, np.hsplit(self._table, ends[:-1]), strict=True))
            np.concatenate(list(variables.values()), out=self._table[row])
        self._status[row] = instant.status[: len(self._model.links)]
        self._histories[row], self._ready[row] = instant.history, True

    def _drawn_variables(self, instant: Instant) -> dict[ResultVariable, Floats]:
        """Without the links and nodes added for discharges, or machines' variables if there are none."""
        model = self._model
        if model.machines.size and not model.discharges:
            return instant.variables
        return {
            variable: values[: len(model.nodes if variable.of_nodes else model.links)]
            for variable, values in instant.variables.items()
            if model.machines.size or variable not in OF_MACHINES
        }

    def result(
        self,
        *problems: Problem,
        method: str = GRADIENT,
        energy: EnergyUse | None = None,
        steps: "tuple[Step, ...] | None" = None,
    ) -> Result:
        blank = np.broadcast_to(np.nan, self._status.shape)  # takes no memory
        return Result(
            network=self._model.network,
            topology=self._model.drawn,
            times=self._times,
            ready=self._ready.copy(),
            variables=self._variables | {each: blank for each in OF_MACHINES if each not in self._variables},
            status=self._status,
            histories=tuple(self._histories),
            converged=self._converged,
            iterations=self._iterations,
            diagnosis=self._log.problems(*problems),
            extremes=self._extremes.extremes(),
            trace=self._tracer.trace(),
            method=method,
            energy=energy,
            steps=steps,
        )
