"""Builds a result from the instants of a run."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pipedesk.hydraulics.diagnosis.log import ProblemLog
from pipedesk.hydraulics.extremes import Extremes
from pipedesk.hydraulics.instant import Instant
from pipedesk.hydraulics.methods import GRADIENT
from pipedesk.hydraulics.plant import Plant
from pipedesk.hydraulics.problem import Problem
from pipedesk.hydraulics.result import OF_MACHINES, Figure, Residuals, Result
from pipedesk.hydraulics.timing.energy import EnergyUse
from pipedesk.hydraulics.trace import Traced, Tracer
from pipedesk.model.arrays import Floats

if TYPE_CHECKING:
    from pipedesk.hydraulics.taught.steps import Step


class Recorder:
    """A result that is taken part-way shares its arrays with the later ones, but not its `ready` rows."""

    def __init__(self, plant: Plant, times: list[int], traced: Iterable[Traced] = ()) -> None:
        self._plant, self._times = plant, tuple(times)
        self._rows = {time: row for row, time in enumerate(times)}
        self._ready = np.zeros(len(times), bool)
        self._figures: dict[Figure, Floats] = {}
        self._status = np.zeros((len(times), len(plant.links)), np.int8)
        self._histories: list[tuple[Residuals, ...]] = [()] * len(times)
        self._log = ProblemLog(is_a_run=times[-1] > 0)
        self._converged, self._iterations = True, 0
        self._extremes, self._tracer = Extremes(), Tracer(plant, traced)

    def record(self, instant: Instant) -> None:
        self._log.examine(instant)
        self._converged &= instant.converged
        self._iterations += len(instant.history)
        figures = self._drawn_figures(instant)
        self._extremes = self._extremes.including(instant, figures)
        self._tracer.add(instant.time, figures)
        self.fill(instant)

    def fill(self, instant: Instant) -> None:
        """Keep its figures, if its time is a reported one that has none yet."""
        row = self._rows.get(instant.time)
        if row is None or self._ready[row]:
            return
        for figure, values in self._drawn_figures(instant).items():
            if len(self._times) == 1:
                self._figures[figure] = values[np.newaxis]
            else:
                if figure not in self._figures:
                    self._figures[figure] = np.full((len(self._times), len(values)), np.nan)
                self._figures[figure][row] = values
        self._status[row] = instant.status[: len(self._plant.links)]
        self._histories[row], self._ready[row] = instant.history, True

    def _drawn_figures(self, instant: Instant) -> dict[Figure, Floats]:
        """Without what stands for discharges, and without the figures of machines if there are none."""
        plant = self._plant
        return {
            figure: values[: len(plant.nodes if figure.of_nodes else plant.links)]
            for figure, values in instant.figures.items()
            if plant.machines.size or figure not in OF_MACHINES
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
            network=self._plant.network,
            topology=self._plant.drawn,
            times=self._times,
            ready=self._ready.copy(),
            figures=self._figures | {each: blank for each in OF_MACHINES if each not in self._figures},
            status=self._status,
            histories=tuple(self._histories),
            converged=self._converged,
            iterations=self._iterations,
            diagnosis=self._log.problems(*problems),
            extremes=self._extremes,
            trace=self._tracer.trace(),
            method=method,
            energy=energy,
            steps=steps,
        )
