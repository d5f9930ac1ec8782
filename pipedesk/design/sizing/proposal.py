"""Sizes pipes at the least cost, and checks the answer by a full solve."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from pipedesk.catalogue.sizes import full_size_name, size_name
from pipedesk.design.chosen_pipes import chosen_pipes, pipes_to_size
from pipedesk.design.criteria.verdict import CRITERIA, Verdict, check, failure_table, limits_of
from pipedesk.design.findings import Findings, Map, bores, with_variables
from pipedesk.design.sizing.choices import Choices, Design
from pipedesk.design.sizing.search import Search
from pipedesk.design.sizing.trial_solve import Trial
from pipedesk.hydraulics.results.lacking import NEEDS, pipes_lacking
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import BORE, FLOW, HEAD, usual_pressure
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.model import units
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.properties import with_offered_size, with_size
from pipedesk.model.elements import Pipe, Selection, Tank
from pipedesk.model.english import counted, named, some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize
from pipedesk.model.table import Column, Table

UNPRICED = "These sizes have no prices, so a metre of each counts as its bore in millimetres."
_LEVEL_NOISE = 0.01  # m


class Progress(NamedTuple):
    share: float  # of the search's budget
    cost: float | None  # of the cheapest design so far that meets the criteria


@dataclass(frozen=True, eq=False)
class Proposal(Findings):
    """If no design was found that meets the criteria, this is the one that came nearest."""

    key = "sizing"
    sizes: Mapping[str, PipeSize]
    cost: float
    priced: bool  # if not, the cost is only an index: the sum of length in m times bore in mm
    change: Change
    result: Result  # the full solve, whose network has the new sizes
    hardest: Result  # of the one instant at which the pressure is least
    verdict: Verdict
    history: tuple[Progress, ...]  # each fall in cost
    with_widest: Verdict | None  # of the widest size everywhere; only if the proposal fails

    @property
    def feasible(self) -> bool:
        return self.verdict.passed

    @property
    def cost_name(self) -> str:
        return "Cost" if self.priced else "Cost index"

    @property
    def summary(self) -> str:
        if self.feasible:
            pipes = counted(len(self.sizes), "pipe")
            return f"{self.cost_name} {money(self.cost)} for {pipes}. A full solve meets all the criteria."
        text = f"No sizes were found that meet the criteria. The nearest design fails{_where(self.verdict)}"
        if self.with_widest and (low := _short_of_pressure(self.with_widest)):
            text += f" Even the largest sizes leave too little pressure at {some_of(low, 'junction')}."
        return text

    @property
    def cautions(self) -> list[str]:
        """What the criteria do not ask about, but an engineer would."""
        warnings = [each.message for each in self.result.problems if each.severity == "warning"]
        return [*warnings, *self._drained_tanks(), *self._idle_pipes()] if self.feasible else []

    @property
    def paragraphs(self) -> list[str]:
        caveat = "This is a proposal. The rest of the report is of the sizes that the network has now."
        return [caveat, self.summary, *self.cautions]

    @property
    def failed(self) -> bool:
        return not self.feasible

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "cost": round(self.cost, 6),
            "diameters": {key: size.diameter for key, size in self.sizes.items()},
            "sizes": {key: size.size for key, size in self.sizes.items()},
            "failing_nodes": self.verdict.failing[0],
            "failing_links": self.verdict.failing[1],
            "message": self.summary,
            "cautions": self.cautions,
        }

    def _sizes_table(self) -> Table:
        network, sizes, system = self.network, self.sizes.values(), self.network.settings.shown_units
        pipes = chosen_pipes(network, self.sizes, "size")
        lengths = [network.length(pipe) for pipe in pipes]
        costs = [length * (size.cost or 0.0) for length, size in zip(lengths, sizes, strict=True)]
        is_mixed = len({size.material for size in sizes}) > 1
        columns = [
            Column("Pipe", list(self.sizes)),
            Column.of("Length", lengths, units.LENGTH, system),
            Column.of("Was", (pipe.hydraulic_diameter for pipe in pipes), units.DIAMETER, system),
            Column.of("Proposed", (size.diameter for size in sizes), units.DIAMETER, system),
            Column(
                "Size",
                [(full_size_name if is_mixed else size_name)(x.material, x.size, system) for x in sizes],
            ),
            Column.of(self.cost_name, costs, write=money),
        ]
        title = "Least-cost sizes" if self.feasible else "The nearest design"
        return Table(title, columns, [] if self.priced else [UNPRICED])

    def tables(self) -> list[Table]:
        failures = [] if self.feasible else [failure_table(self.verdict, self.network.settings)]
        return [*failures, self._sizes_table()]

    def map(self, colouring: int) -> Map:
        """At the time when the pressure is least."""
        instant, settings = self.hardest, self.network.settings
        when = f", at {units.clock_text(instant.times[0])}" if settings.times.duration else ""
        caption = f"{'Proposed sizes' if self.feasible else 'The nearest design'}, not applied{when}"
        result = with_variables(instant, {BORE: bores(self.result.network)})
        marked = Selection(*map(frozenset, self.verdict.failing))
        return Map(
            result, caption, usual_pressure(settings.shown_units), BORE, marked, ("diameters", "widths")
        )

    def _drained_tanks(self) -> Iterator[str]:
        system = self.network.settings.shown_units
        for tank in (node for node in self.network.nodes.values() if isinstance(node, Tank)):
            fall = tank.elevation + tank.level - self.result.series(HEAD, tank.id)[-1]
            if fall > _LEVEL_NOISE:
                yield f"Tank {tank.id} ends the run {units.HEAD.with_unit(fall, system)} lower than it began."

    def _idle_pipes(self) -> Iterator[str]:
        flows, numbers = self.result.extremes.greatest_size(FLOW).values, self.result.topology.link_number
        if idle := [key for key in self.sizes if not flows[numbers[key]] > 0]:
            yield f"Nothing flows in {some_of(idle, 'pipe')}, so the size there answers to no demand."


def money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:,.2f}"


def size_pipes(
    network: Network,
    sizes: Sequence[PipeSize],
    pipes: Iterable[str] | None = None,
    effort: float = 1.0,
    seed: int = 0,
    watcher: Callable[[Progress], None] = lambda progress: None,
    enough: Callable[[], bool] = lambda: False,
) -> Proposal:
    """Choose among `sizes` for `pipes`, or else for every round pipe, to meet the network's criteria.

    `effort` scales the budget of work. `watcher` may raise to abandon the search; once `enough` is true,
    the search ends with the best design so far. If no size has a cost, a metre of each counts as its bore in
    millimetres. Raises BadValue.
    """
    if pipes is None:
        every = (link for link in network.links.values() if isinstance(link, Pipe))
        pipes = [pipe.id for pipe in every if not pipe.sides and pipe.loss_form != "resistance"]
    chosen = pipes_to_size(network, pipes)
    _check_request(network, chosen, sizes, effort, seed)
    priced = sizes[0].cost is not None
    sizes = sizes if priced else [replace(size, cost=1000 * size.diameter) for size in sizes]
    history: list[Progress] = []

    def watch(share: float, best: Trial) -> bool:
        progress = Progress(share, None if best.violation else best.cost)
        if progress.cost is not None and (not history or progress.cost != history[-1].cost):
            history.append(progress)
        watcher(progress)
        return enough()

    def solved(design: Design, share: float) -> tuple[Change, Result]:
        by_id = choices.sizes_of(design)
        sized = (with_offered_size(pipe, by_id[pipe.id], sizes) for pipe in chosen)
        change = Change.putting("Size Pipes", *sized)
        going = Progress(share, history[-1].cost if history else None)
        return change, Solver().solve(apply(network, change)[0], watcher=lambda _: watcher(going))

    with np.errstate(all="ignore"):
        choices = Choices(network, chosen, sizes)
        # This comes first because it also refuses a run that is too long to make.
        with_widest = check(solved(np.full(len(chosen), float(choices.widest)), 0.0)[1])
        best = Search(choices, effort, seed, watch).run()
    watch(1.0, best)
    change, result = solved(best.design, 1.0)
    verdict, by_id = check(result), choices.sizes_of(best.design)
    hardest = _hardest(result, lambda: watcher(Progress(1.0, history[-1].cost if history else None)))
    widest = None if verdict.passed else with_widest
    return Proposal(
        network, by_id, best.cost, priced, change, result, hardest, verdict, tuple(history), widest
    )


def _hardest(result: Result, on_progress: Callable[[], None]) -> Result:
    time = result.extremes.lowest_pressure.time or 0
    if time not in result.times:
        result = Solver().solve(result.network, Request(also=time), lambda _: on_progress())
    return result.at_row(result.row_at(time))


def _check_request(
    network: Network, pipes: Sequence[Pipe], sizes: Sequence[PipeSize], effort: float, seed: int
) -> None:
    _refuse_unknowable_limits(network)
    if not sizes:
        raise BadValue("There are no sizes to choose from.")
    unpriced = [size.size for size in sizes if size.cost is None]
    if 0 < len(unpriced) < len(sizes):
        raise BadValue(f"The catalogue gives no cost for {some_of(unpriced, 'size')}.")
    if not any(np.isfinite(limits).any() for limits in limits_of(network)):
        raise BadValue("There are no criteria to size the pipes for. Set a least pressure, for example.")
    if not 0 < effort < math.inf:
        raise BadValue("The effort must be greater than zero.")
    if seed < 0:
        raise BadValue("The seed cannot be negative.")
    narrowest = min(sizes, key=lambda size: size.diameter)
    try:
        apply(network, Change.putting("", *(with_size(pipe, narrowest) for pipe in pipes)))
    except BadValue as refusal:
        raise BadValue(f"The size {narrowest.size} cannot be used. {refusal}") from refusal


def _refuse_unknowable_limits(network: Network) -> None:
    for criterion, limits in zip(CRITERIA, limits_of(network), strict=True):
        if criterion.variable in NEEDS:
            lacking = network.link_columns.where(
                pipes_lacking(criterion.variable, network) & np.isfinite(limits)
            )
            if ids := [pipe.id for pipe in lacking.values()]:
                what = f"There is no {criterion.subject} in {named(ids, 'pipe')} to hold to its limit"
                raise BadValue(
                    f"{what}. Give each a {NEEDS[criterion.variable]}, or exempt it from the criteria."
                )


def _short_of_pressure(verdict: Verdict) -> list[str]:
    return [each.element for each in verdict.failures if each.criterion.of_nodes and each.criterion.is_least]


def _where(verdict: Verdict) -> str:
    if verdict.obstacles:
        return f". {verdict.obstacles[0]}"
    kinds = zip(("junction", "pipe"), verdict.failing, strict=True)
    places = [f"{noun}{'s' if 1 < len(ids) <= 3 else ''} {some_of(ids, noun)}" for noun, ids in kinds if ids]
    return f" at {', and at '.join(places)}."
