"""Gives each pipe the smallest size that carries its flow within a velocity and a loss per metre."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pipedesk.design.balancing.valves import valves_with_design_flows
from pipedesk.design.chosen_pipes import chosen_pipes
from pipedesk.design.design_flows import at_design_flows
from pipedesk.design.sizing.choices import Choices
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.pipes import PipeArrays
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.solver import Solver, TrialSolver
from pipedesk.model.arrays.numbering import Floats, Ints, Mask
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.properties import with_offered_size
from pipedesk.model.elements import Link, Pipe
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize

_FREE_ROUNDS = 12  # in which sizes may fall as well as rise
_MOST_TRIMS = 60
_LEAST_FLOW, _NOISE = 1e-9, 1e-6  # m³/s; of the greatest flow


class SizeRule(NamedTuple):
    max_velocity: float | None
    max_gradient: float | None
    with_fittings: bool = True  # their loss counts in the gradient, as it does in the results


class SizedPipe(NamedTuple):
    """With its flow, velocity and gradient at the worst time."""

    old: Pipe
    new: Pipe
    flow: float
    velocity: float
    gradient: float
    too_fast: bool
    too_steep: bool

    @property
    def fails(self) -> bool:
        return self.too_fast or self.too_steep

    @property
    def changes(self) -> bool:
        return self.new != self.old


@dataclass(frozen=True)
class RuleSizes:
    pipes: list[SizedPipe]
    idle: list[str]  # pipes with no flow, which keep their sizes
    unsized: list[str]  # pipes with no round bore to choose
    for_design_flows: bool
    change: Change
    before: Result
    after: Result  # a full solve of the network with the new sizes


def can_be_sized(link: Link) -> bool:
    return isinstance(link, Pipe) and link.diameter is not None and link.loss_form != "resistance"


def size_by_rule(
    network: Network,
    sizes: Sequence[PipeSize],
    rule: SizeRule,
    ids: Iterable[str] | None = None,
    watcher: Callable[[], None] = lambda: None,
) -> RuleSizes:
    """Of the pipes with these ids, or of all. `watcher` may raise to abandon the work. Raises BadValue."""
    _check(rule, sizes)
    chosen = chosen_pipes(network, ids, "size")
    if not (pipes := [pipe for pipe in chosen if can_be_sized(pipe)]):
        raise BadValue("Only round pipes that are given by their bore can be sized.")
    before = Solver().solve(network, watcher=lambda _: watcher())
    for_design = bool(valves_with_design_flows(network))
    basis = at_design_flows(before) if for_design else network
    with np.errstate(all="ignore"):
        flows = _peak_flows(HydraulicModel(basis), watcher)
        present = flows[[basis.topology.link_number[pipe.id] for pipe in pipes]]
        flowing = present > max(_LEAST_FLOW, _NOISE * flows.max())
        if not flowing.any():
            raise BadValue("Nothing flows in these pipes, so there is nothing to size them for.")
        sizer = _Sizer(basis, list(compress(pipes, flowing)), sizes, rule, watcher)
        sized = sizer.sized(present[flowing])
    change = Change.putting("Size by Rule", *(each.new for each in sized if each.changes))
    after = Solver().solve(apply(network, change)[0], watcher=lambda _: watcher())
    idle = [pipe.id for pipe in compress(pipes, ~flowing)]
    unsized = [pipe.id for pipe in chosen if not can_be_sized(pipe)]
    return RuleSizes(sized, idle, unsized, for_design, change, before, after)


def _check(rule: SizeRule, sizes: Sequence[PipeSize]) -> None:
    if not sizes:
        raise BadValue("There are no sizes to choose from.")
    if rule.max_velocity is None and rule.max_gradient is None:
        raise BadValue("Give a greatest velocity, a greatest loss, or both.")
    for name, limit in ("velocity", rule.max_velocity), ("loss", rule.max_gradient):
        if limit is not None and not 0 < limit < math.inf:
            raise BadValue(f"The greatest {name} must be greater than zero.")


def _peak_flows(model: HydraulicModel, watcher: Callable[[], None]) -> Floats:
    """The greatest in each link, either way, over every instant of a run that is solved from nothing."""
    peak = np.zeros(len(model.topology.link_ids))
    for instant in TrialSolver(model.topology, watcher).run(model, model.network.settings.times.duration):
        for _, phase in instant.phases:
            state = phase.state
            # A fixed flow that stops with the pumps is no failure here.
            if state.failed_links.any() or (state.wet & state.parts.unbalanced).any():
                raise BadValue("The network has no solution to size the pipes for. See Problems.")
            peak = np.fmax(peak, np.abs(state.flows))
    return peak


class _Sizer:
    """A design is each pipe's place in the sizes, which run from the narrowest to the widest."""

    def __init__(
        self,
        network: Network,
        pipes: list[Pipe],
        sizes: Sequence[PipeSize],
        rule: SizeRule,
        watcher: Callable[[], None],
    ) -> None:
        self._choices, self._watcher = Choices(network, pipes, sizes), watcher
        self._max_velocity, self._max_gradient = rule.max_velocity or math.inf, rule.max_gradient or math.inf
        self._offers = [[with_offered_size(x, size, sizes) for size in self._choices.sizes] for x in pipes]
        watcher()
        judged = [x if rule.with_fittings else _straight(x) for offers in self._offers for x in offers]
        self._table = PipeArrays(judged, network)
        self._law = self._table.law()
        self._solved: dict[bytes, Floats] = {}

    def sized(self, present_flows: Floats) -> list[SizedPipe]:
        design = self._widened(self._settled(self._smallest_for(present_flows)))
        if self._failing(design).any():
            # Where a head sets the flow, a wider pipe is a faster one, and the answer may lie below.
            from_below = self._widened(np.zeros_like(design))
            design = design if self._failing(from_below).any() else from_below
        design = self._trimmed(design)
        flows = self._flows(design)
        velocity, gradient = (each[self._choices.everywhere, design] for each in self._duties(flows))
        figures = flows, velocity, gradient, velocity > self._max_velocity, gradient > self._max_gradient
        return [
            SizedPipe(pipe, self._offers[i][design[i]], *(each[i].item() for each in figures))
            for i, pipe in enumerate(self._choices.pipes)
        ]

    def _settled(self, design: Ints) -> Ints:
        """Sizes and flows follow each other until they agree, or come round again."""
        for _ in range(_FREE_ROUNDS):
            design = self._smallest_for(self._flows(design))
            if design.tobytes() in self._solved:
                break
        return design

    def _widened(self, design: Ints) -> Ints:
        """Sizes only rise here, so this ends, with every pipe within the rule or at the widest size."""
        while (growing := self._failing(design) & (design < self._choices.widest)).any():
            design = design + growing
        return design

    def _trimmed(self, design: Ints) -> Ints:
        """Takes back what widening overdid, wherever that makes no other pipe fail."""
        failing, kept = self._failing(design), np.zeros(len(design), bool)
        for _ in range(_MOST_TRIMS):
            smallest = self._smallest_for(self._flows(design))
            if not (spare := np.flatnonzero((smallest < design) & ~kept)).size:
                break
            trial = design.copy()
            trial[spare[0]] -= 1
            if (self._failing(trial) & ~failing).any():
                kept[spare[0]] = True
            else:
                design, failing = trial, self._failing(trial)
        return design

    def _flows(self, design: Ints) -> Floats:
        if (key := design.tobytes()) not in self._solved:
            model = self._choices.model_with(design.astype(np.float64))
            self._solved[key] = _peak_flows(model, self._watcher)[self._choices.links]
        return self._solved[key]

    def _duties(self, flows: Floats) -> tuple[Floats, Floats]:
        """The velocity and the gradient, with a row for each pipe and a column for each size."""
        each = np.repeat(flows, len(self._choices.sizes))
        gradient = np.where(self._table.length > 0, self._law.evaluate(each)[0] / self._table.length, 0.0)
        return (each / self._table.area).reshape(len(flows), -1), gradient.reshape(len(flows), -1)

    def _within(self, flows: Floats) -> Mask:
        velocity, gradient = self._duties(flows)
        return (velocity <= self._max_velocity) & (gradient <= self._max_gradient)

    def _smallest_for(self, flows: Floats) -> Ints:
        within = self._within(flows)
        return np.where(within.any(axis=1), within.argmax(axis=1), self._choices.widest)

    def _failing(self, design: Ints) -> Mask:
        return ~self._within(self._flows(design))[self._choices.everywhere, design]


def _straight(pipe: Pipe) -> Pipe:
    return replace(pipe, minor_loss=0.0, fittings=(), equivalent_diameters=0.0)
