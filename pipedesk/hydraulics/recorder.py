"""Builds a result from the instants of a run."""

from typing import TYPE_CHECKING

import numpy as np

from pipedesk.hydraulics.diagnosis.log import ProblemLog
from pipedesk.hydraulics.instant import Instant
from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.result import OF_MACHINES, Figure, Problem, Residuals, Result
from pipedesk.hydraulics.timing.energy import EnergyUse
from pipedesk.model.arrays import Floats

if TYPE_CHECKING:
    from pipedesk.hydraulics.taught.steps import Step


class Recorder:
    """A result that is taken part-way shares its arrays with the later ones, but not its `ready` rows."""

    def __init__(self, plant: Plant, times: list[int]) -> None:
        self._plant, self._times = plant, tuple(times)
        self._rows = {time: row for row, time in enumerate(times)}
        self._ready = np.zeros(len(times), bool)
        self._figures: dict[Figure, Floats] = {}
        self._status = np.zeros((len(times), len(plant.links)), np.int8)
        self._histories: list[tuple[Residuals, ...]] = [()] * len(times)
        self._log = ProblemLog(is_a_run=times[-1] > 0)
        self._converged, self._iterations = True, 0

    def record(self, instant: Instant) -> None:
        self._log.examine(instant)
        self._converged &= instant.converged
        self._iterations += len(instant.history)
        self.fill(instant)

    def fill(self, instant: Instant) -> None:
        """Keep its figures, if its time is a reported one that has none yet."""
        row = self._rows.get(instant.time)
        if row is None or self._ready[row]:
            return
        for figure, values in instant.figures.items():
            count = len(self._plant.nodes if figure.of_nodes else self._plant.links)
            if figure in OF_MACHINES and not self._plant.machines.size:
                self._figures[figure] = np.broadcast_to(np.nan, (len(self._times), count))  # takes no memory
            elif len(self._times) == 1:
                self._figures[figure] = values[np.newaxis, :count]
            else:
                if figure not in self._figures:
                    self._figures[figure] = np.full((len(self._times), count), np.nan)
                self._figures[figure][row] = values[:count]
        self._status[row] = instant.status[: len(self._plant.links)]
        self._histories[row], self._ready[row] = instant.history, True

    def result(
        self, *problems: Problem, energy: EnergyUse | None = None, steps: "tuple[Step, ...] | None" = None
    ) -> Result:
        return Result(
            network=self._plant.network,
            topology=self._plant.drawn,
            times=self._times,
            ready=self._ready.copy(),
            figures=dict(self._figures),
            status=self._status,
            histories=tuple(self._histories),
            converged=self._converged,
            iterations=self._iterations,
            problems=self._log.problems(*problems),
            energy=energy,
            steps=steps,
        )
