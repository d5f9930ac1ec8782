"""One page of a worksheet as a result, so that the canvas can draw it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.result import Result

if TYPE_CHECKING:  # this brings in scipy, which the window starts without
    from pipedesk.hydraulics.hand_methods.steps import Page, Step


def page_result(step: "Step", page: "Page", final: Result) -> Result:
    """`final` with the page's flows and heads in place of the solution, for drawing."""
    system, heads = step.equations.system, step.heads_in_use(page.heads)
    nodes, links = len(system.model.nodes), len(system.model.links)
    loss = np.where(step.equations.free, system.losses(page.flows)[0], system.topology.drop(heads))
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
        status=np.where(step.equations.free[:links], 0, final.status[:1]).astype(np.int8),
    )
