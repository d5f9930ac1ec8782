"""Says, in an engineer's words, what could not be solved and what looks wrong in the rest."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from pipedesk.hydraulics import result
from pipedesk.hydraulics.gradient import HEAD_TOLERANCE, RUNAWAY_FLOW
from pipedesk.hydraulics.laws import STALL_HEAD
from pipedesk.hydraulics.parts import components
from pipedesk.hydraulics.result import Figure, Problem
from pipedesk.hydraulics.steady import SteadyState
from pipedesk.hydraulics.system import System
from pipedesk.model import units
from pipedesk.model.arrays import Floats, Ints, Mask
from pipedesk.model.elements import Link, Pipe, Pump, Turbine, Valve
from pipedesk.model.words import capitalised, listed, some_of

_MOST_PARTS = 20  # told of one by one; any more are told of together
_ATMOSPHERE = 101_325.0  # Pa
_SEVERITIES = ("error", "warning", "note")


def diagnose(system: System, state: SteadyState, figures: Mapping[Figure, Floats]) -> tuple[Problem, ...]:
    doctor = _Diagnosis(system, state, figures)
    problems = [
        *doctor.failures(),
        *doctor.machines_and_valves(),
        *doctor.unbalanced_parts(),
        *doctor.dry_parts(),
        *doctor.low_pressures(),
        *doctor.pipes_without_length(),
        *doctor.floating_parts(),
        *doctor.lone_reservoirs(),
    ]
    return tuple(sorted(problems, key=lambda problem: _SEVERITIES.index(problem.severity)))


class _Diagnosis:
    def __init__(self, system: System, state: SteadyState, figures: Mapping[Figure, Floats]) -> None:
        self.system, self.state, self.figures = system, state, figures
        self.topology = system.topology
        self.links = list(system.network.links.values())
        self.units = system.network.settings.units

    def failures(self) -> Iterator[Problem]:
        failed, estimate = self.state.failed_links, self.state.last_estimate
        runaway = failed & (np.abs(estimate.flows) > RUNAWAY_FLOW) & ~(self.system.length > 0)
        if runaway.any():
            message = (
                f"Nothing limits the flow through {some_of(self._link_names(runaway), 'link')}. "
                "Put a pipe in series with it, or give the pump a curve."
            )
            yield Problem("error", message, links=self._link_ids(runaway))
        elif failed.any():
            worst = int(
                np.argmax(np.where(failed, np.nan_to_num(np.abs(estimate.head_error), nan=np.inf), -1))
            )
            message = (
                f"No solution was found for the part around {self.links[worst].name}. "
                "Look there for a size, a demand or a pump curve that is far out."
            )
            yield Problem("error", message, links=(self.links[worst].id,))

    def machines_and_valves(self) -> Iterator[Problem]:
        for number in np.flatnonzero(np.isnan(self.system.length) & ~self.system.closed):
            link = self.links[number]
            if self.state.stopped[number]:
                yield Problem(
                    "error", capitalised(f"{link.name} {self._why_stopped(link)}"), links=(link.id,)
                )
            elif trouble := self._trouble_with(link, int(number)):
                yield Problem("warning", capitalised(f"{link.name} {trouble}"), links=(link.id,))

    def _why_stopped(self, pump: Link) -> str:
        assert isinstance(pump, Pump)
        if pump.flow is not None:
            return (
                f"cannot pass its fixed {self._flow(pump.flow)}: it has nowhere to go or to come from. "
                "The rest is solved with it stopped. Add a reservoir on that side, or give it a head instead."
            )
        return (
            f"has next to no flow, so its constant power would need over {self._head(STALL_HEAD)} of head. "
            "The rest is solved with it stopped. Give the water a way out, or give the pump a curve."
        )

    def _trouble_with(self, link: Link, number: int) -> str | None:
        flow, loss = self.state.flows[number], self.figures[result.HEADLOSS][number]
        if np.isnan(loss):
            return None
        if isinstance(link, Valve) and flow < link.setting * (1 - 1e-6):
            passes = f"{self._flow(-flow)} backwards" if flow < 0 else f"only {self._flow(flow)}"
            return f"is wide open and passes {passes}, short of its setting of {self._flow(link.setting)}."
        if isinstance(link, Turbine) and self.state.held[number]:
            return f"stands still: it takes {self._head(link.head)}, and has {self._head(loss)} across it."
        return self._trouble_with_pump(link, number, flow, loss) if isinstance(link, Pump) else None

    def _trouble_with_pump(self, pump: Pump, number: int, flow: float, loss: float) -> str | None:
        if pump.flow is None and self.state.held[number]:
            return f"delivers nothing: it cannot lift against {self._head(-loss)}. Give it more head."
        if pump.flow is None and flow == 0:
            return "runs against a dead end and delivers nothing."
        if flow > 0 and loss > HEAD_TOLERANCE:
            return f"holds the flow back by {self._head(loss)}: more would pass without it."
        if pump.quadratic and 2 * pump.quadratic[0] * flow + pump.quadratic[1] > 0:
            return "works on the rising part of its curve, where it may surge."
        return None

    def unbalanced_parts(self) -> Iterator[Problem]:
        parts = self.state.parts
        for part in _each_part(parts.label, self.state.wet & parts.unbalanced):
            nodes, shortfall = self._node_ids(part), parts.shortfall[part]
            where = some_of(nodes, "junction")
            amount = self._flow(float(np.abs(shortfall).max()))
            gap = (
                f"draws {amount} more than it gets"
                if shortfall[0] > 0
                else f"gets {amount} more than it draws"
            )
            limiting = self._border(part) & (self.state.flows > 0)
            if limiting.any():
                cause = f"the flow is fixed by {some_of(self._link_names(limiting), 'link')}"
                advice = "Change that flow or the demands, or add a reservoir there."
            else:
                cause = "no reservoir can make up the difference"
                advice = "Add a reservoir, or make the inflows equal the outflows."
            message = f"The part with {where} {gap}, and {cause}. {advice}"
            yield Problem("error", message, nodes, self._link_ids(limiting))

    def dry_parts(self) -> Iterator[Problem]:
        dry = ~self.state.wet
        if not dry.any():
            return
        if self.state.wet.any():
            label = components(self.topology, dry[self.topology.starts] & dry[self.topology.ends])
        else:
            label = np.zeros(len(dry), np.intp)
        for part in _each_part(label, dry):
            thirsty = part & (self.system.demand > 0)
            nodes = self._node_ids(thirsty) + self._node_ids(part & ~thirsty)
            border = self._border(part)
            message = f"No water reaches {some_of(nodes, 'junction')}: {self._why_dry(border, len(nodes))}"
            yield Problem("error" if thirsty.any() else "warning", message, nodes, self._link_ids(border))

    def _why_dry(self, border: Mask, count: int) -> str:
        if border.any():
            reasons = [self._why_impassable(int(number)) for number in np.flatnonzero(border)]
            return f"{listed(reasons if len(reasons) <= 3 else [*reasons[:2], 'other links are shut too'])}."
        if not self.system.is_reservoir.any():
            return "there is no reservoir. Add one, or give a junction an inflow as a negative demand."
        return f"no pipe joins {'it' if count == 1 else 'them'} to a reservoir."

    def _why_impassable(self, number: int) -> str:
        link = self.links[number]
        if self.system.closed[number]:
            return f"{link.name} is closed"
        if self.state.stopped[number]:
            return f"{link.name} is stopped"
        if self.system.highest_flow[number] == 0:
            return f"{link.name} is set to no flow"
        return f"{'the check valve in ' if isinstance(link, Pipe) else ''}{link.name} points the other way"

    def low_pressures(self) -> Iterator[Problem]:
        pressure_head = self.figures[result.PRESSURE_HEAD]
        low = np.flatnonzero((pressure_head < -1e-4) & ~self.system.is_reservoir)
        if not low.size:
            return
        low = low[np.argsort(pressure_head[low])]
        nodes = tuple(self.topology.node_ids[number] for number in low)
        message = f"The pressure is negative at {some_of(nodes, 'junction')}, down to "
        message += f"{self._head(pressure_head[low[0]])}. "
        if self.figures[result.PRESSURE][low[0]] < -_ATMOSPHERE:
            message += "That is below a vacuum, so these flows cannot really occur. "
        yield Problem("warning", message + "Try larger pipes, less demand or more head.", nodes)

    def pipes_without_length(self) -> Iterator[Problem]:
        if pipes := self._link_ids(np.equal(self.system.length, 0)):
            message = (
                f"Both ends of pipe {some_of(pipes, 'pipe')} are on one spot. Move one, or type a length."
            )
            yield Problem("warning", message, links=pipes)

    def floating_parts(self) -> Iterator[Problem]:
        floating = self.state.parts.datum & ~np.isnan(self.state.heads)
        for node in self._node_ids(floating):
            message = (
                f"No reservoir sets the level of the part with {node}, so its heads are measured from {node} "
                "and it shows no pressures."
            )
            yield Problem("note", message, (node,))

    def lone_reservoirs(self) -> Iterator[Problem]:
        links_at = self.topology.sum_at_both_ends(np.ones(len(self.links)))
        if nodes := self._node_ids(self.system.is_reservoir & (links_at == 0)):
            yield Problem("note", f"No pipe is joined to reservoir {some_of(nodes, 'reservoir')} yet.", nodes)

    def _border(self, part: Mask) -> Mask:
        return np.not_equal(part[self.topology.starts], part[self.topology.ends])

    def _node_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self.topology.node_ids[number] for number in np.flatnonzero(chosen))

    def _link_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(self.topology.link_ids[number] for number in np.flatnonzero(chosen))

    def _link_names(self, chosen: Mask) -> list[str]:
        return [self.links[number].name for number in np.flatnonzero(chosen)]

    def _flow(self, value: float) -> str:
        return units.FLOW.with_unit(value, self.units)

    def _head(self, value: float) -> str:
        return units.HEAD.with_unit(value, self.units)


def _each_part(label: Ints, chosen: Mask) -> Iterator[Mask]:
    """The chosen nodes, a part at a time."""
    left = chosen.copy()
    for each in islice(np.unique(label[chosen]), _MOST_PARTS):
        part = chosen & (label == each)
        left &= ~part
        yield part
    if left.any():
        yield left
