"""The working of a method, iteration by iteration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.tables import Table
from pipedesk.hydraulics.steady.gradient import Equations, Estimate
from pipedesk.model.arrays.numbering import Floats, with_nulls
from pipedesk.model.elements import Selection


class Page(NamedTuple):
    """One correction: its tables, what it is about, and the flows and heads that it leaves."""

    tables: Sequence[Table]
    focus: Selection
    flows: Floats
    heads: Floats


class Iteration(NamedTuple):
    """What a method gives for each iteration. Tables are many and seldom read, so they are made on demand."""

    estimate: Estimate
    pages: Callable[[], list[Page]]
    corrections: Floats | None = None
    note: str = ""


@dataclass(frozen=True)
class Step:
    equations: Equations
    flows: Floats
    heads: Floats
    pages: Callable[[], list[Page]]
    corrections: Floats | None
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        drawn = self.equations.system.model.drawn
        data = {
            "flows": dict(zip(drawn.link_ids, with_nulls(self.flows), strict=False)),
            "heads": dict(zip(drawn.node_ids, with_nulls(self._meaningful(self.heads)), strict=False)),
        }
        return data if self.corrections is None else data | {"corrections": with_nulls(self.corrections)}

    def as_result(self, page: Page, final: Result) -> Result:
        """`final` with the page's flows and heads in place of the solution, for drawing."""
        system, heads = self.equations.system, self._meaningful(page.heads)
        nodes, links = len(system.model.nodes), len(system.model.links)
        loss = np.where(self.equations.free, system.losses(page.flows)[0], system.topology.drop(heads))
        has_pressure = np.isfinite(final.variables[variables.PRESSURE_HEAD][0])
        pressure_head = np.where(has_pressure, (heads - system.model.elevation)[:nodes], np.nan)
        with np.errstate(all="ignore"):
            shown = {
                variables.HEAD: heads[:nodes],
                variables.PRESSURE_HEAD: pressure_head,
                variables.PRESSURE: pressure_head * system.network.settings.specific_weight,
                variables.FLOW: page.flows[:links],
                variables.VELOCITY: (np.abs(page.flows) / system.area)[:links],
                variables.HEADLOSS: loss[:links],
                variables.GRADIENT: (np.abs(loss) / system.length)[:links],
            }
        return replace(
            final,
            times=(0,),
            ready=np.ones(1, bool),
            variables={variable: values[np.newaxis] for variable, values in shown.items()},
            status=np.where(self.equations.free[:links], 0, final.status[:1]).astype(np.int8),
        )

    def _meaningful(self, heads: Floats) -> Floats:
        system = self.equations.system
        in_use = (
            system.topology.sum_at_both_ends(
                (self.equations.free | self.equations.regulating).astype(np.float64)
            )
            > 0
        )
        return np.where(in_use | system.is_fixed, heads, np.nan)
