"""The extremes of a whole network, as a report and the command list them."""

from typing import NamedTuple

from pipedesk.design.criteria.verdict import worst_spot
from pipedesk.hydraulics.results.result import Result
from pipedesk.hydraulics.results.variables import FLOW, GRADIENT, PRESSURE_HEAD, VELOCITY
from pipedesk.model import units


class Row(NamedTuple):
    name: str
    value: float
    quantity: units.Quantity
    place: str
    time: int


def network_extremes(result: Result) -> list[Row]:
    extremes, rows = result.extremes, []
    for name, extreme, quantity in (
        ("Least pressure", extremes.least[PRESSURE_HEAD], units.GAUGE_HEAD),
        ("Greatest pressure", extremes.greatest[PRESSURE_HEAD], units.GAUGE_HEAD),
        ("Least velocity", extremes.least_while_open[VELOCITY], units.VELOCITY),
        ("Greatest velocity", extremes.greatest[VELOCITY], units.VELOCITY),
        ("Greatest loss gradient", extremes.greatest[GRADIENT], units.GRADIENT),
        ("Greatest flow", extremes.greatest_size(FLOW), units.FLOW),
    ):
        if (spot := worst_spot(result, extreme)).element:
            place = f"{'Junction' if extreme.variable.of_nodes else 'Pipe'} {spot.element}"
            rows.append(Row(name, spot.value, quantity, place, spot.time or 0))
    if (peak := result.trace.peak_demand) and peak.value:
        name = "Peak demand met" if result.times[-1] else "Demand met"
        rows.append(Row(name, peak.value, units.FLOW, "All junctions", peak.time))
    return rows
