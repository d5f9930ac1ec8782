"""What the studies of one instant share."""

from collections.abc import Callable
from dataclasses import dataclass

from pipedesk.hydraulics.results.result import Result
from pipedesk.model.network import Network
from pipedesk.model.units import GAUGE_HEAD, clock_text
from pipedesk.model.words import listed, some_of

# Told the share of a study that is done. It may raise to abandon the study.
Watcher = Callable[[float], None]

_MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class Findings:
    """What every study of one instant has to tell."""

    network: Network
    min_pressure_head: float
    usual: Result  # of that instant, with nothing changed
    left_out: tuple[str, ...]  # junctions that are below the minimum even then

    @property
    def time(self) -> int:
        return self.usual.times[0]

    @property
    def terms(self) -> str:
        """“14 m”, or in a run “14 m at 7:00”."""
        settings = self.network.settings
        minimum = settings.quantity(GAUGE_HEAD).exact_with_unit(self.min_pressure_head, settings.units)
        return f"{minimum} at {clock_text(self.time)}" if settings.times.duration else minimum

    @property
    def notes(self) -> list[str]:
        if not self.left_out:
            return []
        ids = (
            listed(self.left_out) if len(self.left_out) <= _MOST_NAMED else some_of(self.left_out, "junction")
        )
        return [f"Left out, as already below the least pressure: {ids}."]
