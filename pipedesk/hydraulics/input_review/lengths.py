"""Lengths that cannot be right."""

from collections.abc import Iterator

import numpy as np

from pipedesk.hydraulics.diagnosis.problem import Problem
from pipedesk.model import units
from pipedesk.model.arrays.lengths import follow_drawing, pipe_lengths, rises
from pipedesk.model.arrays.numbering import Floats, Mask, any_of
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change, Mend
from pipedesk.model.elements import Junction, Outlet, Pipe
from pipedesk.model.english import capitalised, named
from pipedesk.model.network import Network

_MATTERS = 1.02  # the length along the slope, over that in plan: a slope of 1 in 5
_STEEP = (_MATTERS**2 - 1) ** 0.5  # that slope


def doubtful_lengths(network: Network) -> Iterator[Problem]:
    links, settings = network.link_columns, network.settings
    if not any_of(links.are(Pipe)):
        return
    lengths, rise = pipe_lengths(network), np.abs(rises(network))
    drawn = follow_drawing(network)
    steep = drawn & (rise > _STEEP * lengths)
    if any_of(steep) and not settings.options.slope_lengths:
        finding, advice = _worst_climb(network, steep, lengths, rise), "Drawn lengths are measured in plan."
        yield Problem(
            "warning", finding, links=_ids(network, steep), advice=advice, mends=(_ALONG_THE_SLOPE,)
        )
    short = ~drawn & (rise > _MATTERS * lengths)
    if any_of(short) and any_of(short := short & _between_junctions(network)):
        finding, advice = _worst_climb(network, short, lengths, rise), "Check the length and the elevations."
        yield Problem("warning", finding, links=_ids(network, short), advice=advice)
    if (plan := settings.display.plan) and not plan.scaled and drawn.any() and not settings.sketch:
        pipes = _ids(network, drawn)
        finding = f"The plan has no scale: the drawn length of {named(pipes, 'pipe')} may be far out."
        yield Problem("warning", finding, links=pipes, advice="Use Draw > Plan > Scale Plan.")


def _measure_along_the_slope(network: Network) -> Change:
    return properties.set_setting(network, "options.slope_lengths", True, "Measure Along the Slope")


_ALONG_THE_SLOPE = Mend("Measure along the slope", _measure_along_the_slope)


def _between_junctions(network: Network) -> Mask:
    """A tank or a source is often joined by a token length of pipe."""
    nodes, topology = network.node_columns, network.topology
    is_in_the_ground = nodes.are(Junction) | nodes.are(Outlet)
    return is_in_the_ground[topology.starts] & is_in_the_ground[topology.ends]


def _worst_climb(network: Network, chosen: Mask, lengths: Floats, rise: Floats) -> str:
    numbers, system = np.flatnonzero(chosen), network.settings.shown_units
    worst = numbers[np.argmax((np.hypot(lengths, rise) - lengths)[numbers])]
    length, climb = (units.LENGTH.with_unit(float(each[worst]), system) for each in (lengths, rise))
    ids = [network.link_columns.ids[number] for number in (worst, *numbers[numbers != worst])]
    subject = "it" if len(ids) == 1 else f"pipe {ids[0]}"
    lead = f"{capitalised(named(ids, 'pipe'))} {'is' if len(ids) == 1 else 'are'} too short"
    return f"{lead}: {subject} climbs {climb} in a length of {length}."


def _ids(network: Network, chosen: Mask) -> tuple[str, ...]:
    return tuple(pipe.id for pipe in network.link_columns.where(chosen).values())
