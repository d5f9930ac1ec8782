"""Turns the lines of a drawing into pipes, with a junction wherever they end or meet."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from msgspec.structs import replace

from pipedesk.files.dxf import DRAWING_UNITS, Drawing, Layer
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.joining import Joined, Route, course, join_lines, same_way
from pipedesk.files.opened import Imported
from pipedesk.model import fields, units
from pipedesk.model.arrays import Floats
from pipedesk.model.change import Change
from pipedesk.model.defaults import new_link
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.network import Network
from pipedesk.model.settings import Settings
from pipedesk.model.validation import element_faults
from pipedesk.model.words import counted, listed, some_of

TOLERANCE = fields.Field("tolerance", "Join within", units.LENGTH, 0, 100, "Ends this close are one node.")
_WIDEST_USUAL_GAP = 0.25  # m; two mains in one trench are further apart than this


@dataclass(frozen=True)
class Tracing:
    """How to read a drawing. Whatever is None is worked out."""

    layers: Sequence[str] | None = None
    unit: str | None = None
    tolerance: float | None = None  # m
    diameter: float | None = None  # m


def import_drawing(drawing: Drawing, network: Network, tracing: Tracing) -> Imported:
    """Raises FileError."""
    with reporting("import", drawing.path):
        layers, settings = _chosen(drawing, tracing.layers), network.settings
        scale = DRAWING_UNITS[tracing.unit or drawing.unit or fields.X.quantity.unit(settings.units)]
        lines = [line * scale for layer in layers for line in layer.lines]
        tolerance = usual_tolerance(lines) if tracing.tolerance is None else tracing.tolerance
        anchors = np.array([(*node.point, 0) for node in network.nodes.values()], float).reshape(-1, 3)
        joined = join_lines(lines, anchors, tolerance)
        routes = _new_routes(joined, network, tolerance)
        if not routes:
            raise Faults(
                "its lines are pipes already" if joined.routes else "its lines are too short for pipes"
            )
        names = dict(enumerate(network.nodes))
        fresh = dict.fromkeys(node for each in routes for node in (each.start, each.end) if node not in names)
        names |= dict(zip(fresh, _unused("J", network.nodes), strict=False))
        junctions = [_junction(names[node], joined.points[node]) for node in fresh]
        model = _usual_pipe(settings, tracing.diameter)
        tags = [layer.name for layer in layers for _ in layer.lines]
        pipes = [
            replace(
                model,
                id=key,
                from_node=names[each.start],
                to_node=names[each.end],
                vertices=tuple((x, y) for x, y in each.bends.round(6).tolist()),
                tag=tags[each.line],
            )
            for each, key in zip(routes, _unused("P", network.links), strict=False)
        ]
        change = _checked(network, junctions, pipes)
    cautions = list(_cautions(drawing, tracing, settings, junctions, model))
    if loose := [names[node] for node in joined.loose if node in names]:
        cautions.append(f"Close to another pipe, but not joined to it: {some_of(loose, 'junction')}.")
    return Imported(change, cautions, list(_remarks(drawing, layers, joined, tolerance, settings)))


def usual_tolerance(lines: Sequence[Floats]) -> float:
    """A hundredth of a typical line, so that it suits a plant room as well as a town."""
    lengths = [np.hypot(*np.diff(line[:, :2], axis=0).T).sum() for line in lines[:: len(lines) // 2000 + 1]]
    return min(float(f"{np.median(lengths) / 100:.1g}"), _WIDEST_USUAL_GAP)


def _chosen(drawing: Drawing, names: Sequence[str] | None) -> list[Layer]:
    by_name = {layer.name.lower(): layer for layer in drawing.layers}
    offer = f"those with lines are {listed([layer.name for layer in drawing.layers])}"
    for name in names or ():
        if name.lower() not in by_name:
            raise Faults(f"it has no lines on a layer called “{name}”; {offer}")
    wanted = None if names is None else {name.lower() for name in names}
    layers = [each for key, each in by_name.items() if (each.visible if wanted is None else key in wanted)]
    if not layers:
        raise Faults(f"no layer is {'switched on' if names is None else 'chosen'}; {offer}")
    return layers


def _new_routes(joined: Joined, network: Network, tolerance: float) -> list[Route]:
    """Without those that the network has, so that a drawing can be imported again after it has grown."""
    number = {key: place for place, key in enumerate(network.nodes)}
    drawn: dict[frozenset[int], list[Floats]] = {}
    for link in network.links.values():
        ends = frozenset((number[link.from_node], number[link.to_node]))
        drawn.setdefault(ends, []).append(np.array(network.route(link)))
    return [
        route
        for route in joined.routes
        if not any(
            same_way(course(route, joined.points), other, tolerance)
            for other in drawn.get(frozenset((route.start, route.end)), ())
        )
    ]


def _unused(prefix: str, taken: Container[str]) -> Iterator[str]:
    return (key for number in count(1) if (key := f"{prefix}{number}") not in taken)


def _junction(key: str, point: Floats) -> Junction:
    x, y, z = point.round(6).tolist()
    return Junction(id=key, x=x, y=y, elevation=z)


def _usual_pipe(settings: Settings, diameter: float | None) -> Pipe:
    pipe = new_link(Network(settings=settings), Pipe, "", "")
    assert isinstance(pipe, Pipe)
    return replace(pipe, length=None, diameter=pipe.diameter if diameter is None else diameter)


def _checked(network: Network, junctions: list[Junction], pipes: list[Pipe]) -> Change:
    after = Network({**network.nodes, **{each.id: each for each in junctions}}, {}, network.settings)
    for element in (*junctions, *pipes):
        for fault in element_faults(element, after):
            raise Faults(f"{element.name}: {fault}")
    if network.settings.sketch:  # the drawing is to scale, even if the rest is not
        pipes = [replace(pipe, length=after.drawn_length(pipe)) for pipe in pipes]
    return Change.putting("Import Drawing", *junctions, *pipes)


def _cautions(
    drawing: Drawing, tracing: Tracing, settings: Settings, junctions: list[Junction], model: Pipe
) -> Iterator[str]:
    if not (tracing.unit or drawing.unit):
        unit = fields.X.quantity.unit(settings.units)
        yield f"The drawing does not give its unit, so {unit} was assumed. Check a length."
    if tracing.diameter is None:
        bore = fields.DIAMETER.text(model.hydraulic_diameter, settings)
        yield f"Every new pipe is {bore} until you size it."
    level = [each.id for each in junctions if not each.elevation]
    if 0 < len(level) < len(junctions):
        yield f"Elevations are the drawing’s heights, but it has none for {some_of(level, 'junction')}."


def _remarks(
    drawing: Drawing, layers: list[Layer], joined: Joined, tolerance: float, settings: Settings
) -> Iterator[str]:
    if len(drawing.layers) > 1:
        names = some_of([layer.name for layer in layers], "layer")
        yield f"The lines are from {len(layers)} of {counted(len(drawing.layers), 'layer')}: {names}."
    if joined.widest_gap > 1e-4:
        reach, moved = (fields.X.text(float(f"{x:.2g}"), settings) for x in (tolerance, joined.widest_gap))
        yield f"Ends within {reach} were joined; none moved more than {moved}."
    if lost := sum(len(layer.lines) for layer in layers) - len({route.line for route in joined.routes}):
        yield f"Left out as too short in plan, or drawn twice: {counted(lost, 'line')}."
    if blocks := drawing.others["INSERT"]:
        yield f"The lines inside {counted(blocks, 'block')} were not read."
