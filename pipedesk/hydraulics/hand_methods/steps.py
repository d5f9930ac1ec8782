"""The working of a method, iteration by iteration."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipedesk.hydraulics.steady.gradient import Equations, Estimate
from pipedesk.model.arrays.numbering import Floats, with_nulls
from pipedesk.model.elements import Selection
from pipedesk.model.table import Table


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
            "heads": dict(zip(drawn.node_ids, with_nulls(self.heads_in_use(self.heads)), strict=False)),
        }
        return data if self.corrections is None else data | {"corrections": with_nulls(self.corrections)}

    def heads_in_use(self, heads: Floats) -> Floats:
        system, passing = self.equations.system, self.equations.free | self.equations.regulating
        in_use = system.topology.sum_at_both_ends(passing.astype(np.float64)) > 0
        return np.where(in_use | system.is_fixed, heads, np.nan)
