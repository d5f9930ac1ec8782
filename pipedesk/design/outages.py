"""What is lost when each pipe in turn is closed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipedesk.design.chosen_pipes import chosen_pipes
from pipedesk.design.findings import InstantFindings, Map, Watcher, with_variables
from pipedesk.hydraulics.results.instant import Instant
from pipedesk.hydraulics.results.variables import PRESSURE, PRESSURE_HEAD, ResultVariable, usual_pressure
from pipedesk.hydraulics.solver import HeldInstant, pressure_heads
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.elements import Junction, Pipe, Selection
from pipedesk.model.english import counted, some_of
from pipedesk.model.network import Network
from pipedesk.model.table import Column, Table

DEMAND_LOST = ResultVariable("demand_lost", "Demand lost", units.FLOW, (Pipe,))
# At junctions and by pipes, for each way of giving a pressure.
_SHORTFALLS = {
    pressure: (
        ResultVariable(f"shortfall_{name}", "Shortfall", pressure.quantity, (Junction,)),
        ResultVariable(f"shortfall_caused_{name}", "Shortfall caused", pressure.quantity, (Pipe,)),
    )
    for name, pressure in (("head", PRESSURE_HEAD), ("pressure", PRESSURE))
}
_NOISE = 1e-6  # of the whole demand


class Outage(NamedTuple):
    """The numbers are NaN if the network has no solution without the pipe."""

    demand_lost: float
    pressure_shortfall: float  # below the minimum, at the worst junction that still has water
    demand_at_low_pressure: float  # what is still delivered, but below the minimum
    worst_junction: str | None = None
    cut_off: tuple[str, ...] = ()

    @property
    def solved(self) -> bool:
        return not math.isnan(self.demand_lost)

    @property
    def harmless(self) -> bool:
        return self.demand_lost == 0 and self.pressure_shortfall == 0


@dataclass(frozen=True, eq=False)
class Outages(InstantFindings):
    key = "outages"
    pipes: Mapping[str, Outage]
    worst_shortfall: Mapping[str, float]  # of each junction, through all the outages that leave it water

    @property
    def title(self) -> str:
        return f"Pipe outages against {self.terms}"

    @property
    def summary(self) -> str:
        harmful = sum(each.solved and not each.harmless for each in self.pipes.values())
        text = f"Demand or pressure is lost in {harmful or 'none'} of {counted(len(self.pipes), 'outage')}."
        unsolved = [key for key, each in self.pipes.items() if not each.solved]
        return f"{text} There is no solution without {some_of(unsolved, 'pipe')}." if unsolved else text

    @property
    def paragraphs(self) -> list[str]:
        return [f"Each pipe is closed in turn, and the worst come first. {self.summary}"]

    def to_dict(self) -> dict[str, Any]:
        by_field = {
            name: {key: getattr(each, name) if each.solved else None for key, each in self.pipes.items()}
            for name in Outage._fields
        }
        return by_field | {"left_out": list(self.left_out), "time": self.time}

    def tables(self) -> list[Table]:
        """The worst first."""
        settings = self.network.settings
        system, gauge = settings.shown_units, units.GAUGE_HEAD
        ids = sorted(self.pipes, key=lambda key: _harm(self.pipes[key]), reverse=True)
        rows = [self.pipes[key] for key in ids]
        cut_off = [len(each.cut_off) if each.solved else math.nan for each in rows]
        columns = [
            Column("Pipe", ids),
            Column.of("Demand lost", (each.demand_lost for each in rows), units.FLOW, system),
            Column.of("Cut off", cut_off, units.COUNT, system),
            Column.of("Shortfall", (each.pressure_shortfall for each in rows), gauge, system),
            Column("Worst at", [(e.worst_junction or "") if e.solved else "no solution" for e in rows]),
            Column.of("Underserved", (each.demand_at_low_pressure for each in rows), units.FLOW, system),
        ]
        return [Table(self.title, columns, self.notes)]

    def map(self, colouring: int) -> Map:
        """Pipes show what closing them does, and junctions the worst that any outage does to them."""
        settings = self.network.settings
        pressure = usual_pressure(settings.shown_units)
        scale = settings.specific_weight if pressure is PRESSURE else 1.0
        worst, caused = _SHORTFALLS[pressure]
        values = {
            DEMAND_LOST: {key: each.demand_lost for key, each in self.pipes.items()},
            caused: {key: scale * each.pressure_shortfall for key, each in self.pipes.items()},
            worst: {key: scale * value for key, value in self.worst_shortfall.items()},
        }
        unsolved = Selection(links=frozenset(key for key, each in self.pipes.items() if not each.solved))
        links = (DEMAND_LOST, caused)[colouring]
        return Map(with_variables(self.usual, values), self.title, worst, links, unsolved, ("arrows",))


def _harm(outage: Outage) -> tuple[float, float]:
    return (outage.demand_lost, outage.pressure_shortfall) if outage.solved else (math.inf, math.inf)


def pipe_outages(
    network: Network,
    min_pressure_head: float,
    pipes: Iterable[str] | None = None,
    time: float = 0,
    watcher: Watcher = lambda share: None,
) -> Outages:
    """Of `pipes`, or else of every pipe, one at a time. Raises BadValue or NoSolution."""
    chosen = chosen_pipes(network, pipes, "close")
    outages: dict[str, Outage] = {}
    with np.errstate(all="ignore"):
        held = HeldInstant(network, time, watcher)
        watched, usual = held.junctions_with(min_pressure_head), _delivered(held.usual)
        worst = np.zeros(len(watched))
        for done, pipe in enumerate(chosen):
            watcher(done / len(chosen))
            instant = held.without(held.model.drawn.link_number[pipe.id])
            if not instant.converged:
                outages[pipe.id] = Outage(math.nan, math.nan, math.nan)
                continue
            shortfall = np.where(watched, np.fmax(min_pressure_head - pressure_heads(instant), 0.0), 0.0)
            worst = np.maximum(worst, shortfall)
            outages[pipe.id] = _outage(held, instant, usual, shortfall)
    by_junction = dict(zip(held.node_ids(watched), worst[watched].tolist(), strict=True))
    left_out = held.node_ids(held.is_junction & ~watched)
    return Outages(network, min_pressure_head, held.as_result(), left_out, outages, by_junction)


def _outage(held: HeldInstant, instant: Instant, usual: Floats, shortfall: Floats) -> Outage:
    delivered = _delivered(instant)
    lost = float(np.maximum(usual - delivered, 0.0).sum())
    return Outage(
        lost if lost > _NOISE * usual.sum() or not instant.state.wet.all() else 0.0,
        float(shortfall.max()),
        float(delivered[shortfall > 0].sum()),
        held.model.topology.node_ids[shortfall.argmax()] if shortfall.any() else None,
        held.node_ids(held.is_junction & held.usual.state.wet & ~instant.state.wet),
    )


def _delivered(instant: Instant) -> Floats:
    """The demand that each node gets. What emitters and leaks let out is no demand."""
    drawn = np.maximum(instant.system.demand, 0.0) + instant.discharged("demand")
    return np.where(instant.state.wet, drawn, 0.0)
