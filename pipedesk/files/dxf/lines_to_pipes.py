"""Turns the lines of a drawing into pipes, with a junction wherever they end or meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from scipy.spatial import KDTree

from pipedesk.files.dxf.contents import (
    DRAWING_UNITS,
    Drawing,
    Layer,
    looks_like_degrees,
    others,
    tally,
    typical_length,
)
from pipedesk.files.dxf.joining_ends import Joined, Route, course, join_lines, risers, same_way
from pipedesk.files.errors import Faults, reporting
from pipedesk.files.outcomes import Imported
from pipedesk.model import fields, units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.checks.validation import element_faults
from pipedesk.model.defaults import new_link, unused_ids
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Junction, Pipe
from pipedesk.model.english import counted, listed, some_of
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings

TOLERANCE = fields.Field("tolerance", "Join within", units.LENGTH, 0, 100, "Ends this close are one node.")
_WIDEST_USUAL_GAP = 0.25  # m; two mains in one trench are further apart than this
_MOST_LINES = 200_000
_SAME_LENGTH = 1e-4  # relative
_IN_DEGREES = (
    "its coordinates look like longitude and latitude; export it in a projected system, such as UTM. "
    "If they are lengths after all, choose the drawing’s unit in File ▸ Import, or give --drawing-unit"
)


@dataclass(frozen=True)
class Tracing:
    """How to read a drawing. Whatever is None is worked out."""

    layers: Sequence[str] | None = None
    unit: str | None = None
    tolerance: float | None = None  # m
    diameter: float | None = None  # m


@dataclass(frozen=True)
class _Traced:
    """The chosen lines, in metres, and how they meet."""

    layers: list[Layer]
    lines: list[Floats]
    tolerance: float
    riser_count: int
    is_3d: bool  # so lines meet only at one height, and a height of zero is meant
    joined: Joined
    names: dict[int, str]  # of the nodes
    routes: list[Route]  # that the network lacks


def import_drawing(drawing: Drawing, network: Network, tracing: Tracing) -> Imported:
    """Raises FileError."""
    with reporting("import", drawing.path):
        traced = _trace(drawing, network, tracing)
        junctions = _junctions(traced, network)
        after = Network({**network.nodes, **{each.id: each for each in junctions}}, {}, network.settings)
        pipes = _pipes(traced, network, after, usual_pipe(network.settings, tracing.diameter))
        for element in (*junctions, *pipes):
            for fault in element_faults(element, after):
                raise Faults(f"{element.name}: {fault}")
    assumptions = _assumptions(drawing, tracing, network.settings, junctions, pipes[0])
    cautions = [*drawing.cautions, *assumptions, *_doubts(traced)]
    remarks = [*_remarks(drawing, traced, network.settings, pipes), *_left_out(drawing, traced)]
    return Imported(Change.putting("Import Drawing", *junctions, *pipes), cautions, remarks)


def usual_tolerance(lines: Sequence[Floats]) -> float:
    """A hundredth of a typical line, so that it suits a plant room as well as a town."""
    return min(float(f"{typical_length(lines) / 100:.1g}"), _WIDEST_USUAL_GAP)


def usual_pipe(settings: Settings, diameter: float | None = None) -> Pipe:
    """What each new pipe starts from. A drawing gives it no size and no roughness."""
    pipe, roughness = new_link(Network(settings=settings), Pipe, "", ""), fields.roughness_field(settings)
    assert isinstance(pipe, Pipe)
    pipe = with_assumed(with_given(pipe, length=None), **{roughness.path: roughness.read(pipe)})
    if diameter is None:
        return with_assumed(pipe, diameter=pipe.diameter)
    return with_given(pipe, diameter=diameter)


def _trace(drawing: Drawing, network: Network, tracing: Tracing) -> _Traced:
    layers, settings = _chosen(drawing, tracing.layers), network.settings
    lines = [line for layer in layers for line in layer.lines]
    if len(lines) > _MOST_LINES:
        raise Faults(f"the chosen layers have more than {_MOST_LINES:,} lines; choose fewer")
    if not tracing.unit and looks_like_degrees(lines):
        raise Faults(_IN_DEGREES)
    scale = DRAWING_UNITS[tracing.unit or drawing.unit or fields.X.quantity.unit(settings.shown_units)]
    lines = [line * scale for line in lines]
    tolerance = usual_tolerance(lines) if tracing.tolerance is None else tracing.tolerance
    riser_count = len(risers(lines, tolerance))
    is_3d = settings.options.slope_lengths and riser_count > 0
    joined = join_lines(lines, _anchors(network, is_3d), tolerance, 3 if is_3d else 2)
    routes = _new_routes(joined, network, tolerance)
    if not routes:
        raise Faults("its lines are pipes already" if joined.routes else "its lines are too short for pipes")
    names = dict(enumerate(network.nodes))
    fresh = dict.fromkeys(node for each in routes for node in (each.start, each.end) if node not in names)
    names |= dict(zip(fresh, unused_ids("J", network.nodes), strict=False))
    return _Traced(layers, lines, tolerance, riser_count, is_3d, joined, names, routes)


def _anchors(network: Network, is_3d: bool) -> Floats:
    """Each node's x, y and z. The height is NaN where it is not to be relied on."""
    rows = []
    for node in network.nodes.values():
        is_known = is_3d and node.pipe_level is not None and "elevation" not in node.assumed
        rows.append((*node.point, node.pipe_level if is_known else np.nan))
    return np.array(rows, float).reshape(-1, 3)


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
    """Leaves out the routes that are pipes already, so that a revised drawing can be imported again."""
    number = {key: place for place, key in enumerate(network.nodes)}
    drawn: dict[frozenset[int], list[Floats]] = {}
    for link in network.links.values():
        ends = frozenset((number[link.from_node], number[link.to_node]))
        drawn.setdefault(ends, []).append(np.array(network.route(link)))

    def is_drawn(route: Route) -> bool:
        others = drawn.get(frozenset((route.start, route.end)), ())
        return any(same_way(course(route, joined.points), other, tolerance) for other in others)

    return [route for route in joined.routes if not is_drawn(route)]


def _junctions(traced: _Traced, network: Network) -> list[Junction]:
    fresh = [node for node in traced.names if node >= len(network.nodes)]
    points = traced.joined.points[fresh].round(6)
    is_flat = not traced.joined.points[:, 2].any()
    guesses = _ground_near(network, points) if is_flat else [0.0] * len(points)
    junctions = []
    for node, (x, y, z), guess in zip(fresh, points.tolist(), guesses, strict=True):
        junction = Junction(id=traced.names[node], x=x, y=y, elevation=z)
        junctions.append(junction if z or traced.is_3d else with_assumed(junction, elevation=guess))
    return junctions


def _ground_near(network: Network, points: Floats) -> list[float]:
    """The elevation of the nearest junction to each: a far better guess than zero."""
    known = [each for each in network.nodes.values() if isinstance(each, Junction)]
    if not known:
        return [0.0] * len(points)
    nearest = KDTree([each.point for each in known]).query(points[:, :2])[1]
    return [known[place].elevation for place in np.ravel(nearest)]


def _pipes(traced: _Traced, network: Network, after: Network, model: Pipe) -> list[Pipe]:
    tags = [layer.name for layer in traced.layers for _ in layer.entities]
    pipes = []
    for route, key in zip(traced.routes, unused_ids("P", network.links), strict=False):
        start, end = traced.names[route.start], traced.names[route.end]
        vertices = tuple((x, y) for x, y, _ in route.bends.round(6).tolist())
        pipe = replace(model, id=key, from_node=start, to_node=end, vertices=vertices, tag=tags[route.line])
        length = _true_length(pipe, route, traced, after)
        # The drawing is to scale, even if the rest of the project is a sketch.
        is_implied = not after.settings.sketch and abs(after.length(pipe) - length) <= _SAME_LENGTH * length
        pipes.append(pipe if is_implied else replace(pipe, length=length))
    return pipes


def _true_length(pipe: Pipe, route: Route, traced: _Traced, after: Network) -> float:
    """With the ups and downs that the drawing gives it, but no climb to an elevation that is assumed."""
    if not after.settings.options.slope_lengths:
        return after.length(pipe)
    if traced.is_3d or traced.lines[route.line][:, 2].any():
        return float(np.linalg.norm(np.diff(course(route, traced.joined.points), axis=0), axis=1).sum())
    is_guessed = any("elevation" in after.nodes[end].assumed for end in (pipe.from_node, pipe.to_node))
    return after.drawn_length(pipe) if is_guessed else after.length(pipe)


def _assumptions(
    drawing: Drawing, tracing: Tracing, settings: Settings, junctions: list[Junction], pipe: Pipe
) -> Iterator[str]:
    if not (tracing.unit or drawing.unit):
        unit = fields.X.quantity.unit(settings.shown_units)
        yield f"The drawing does not give its unit, so {unit} was assumed. Check a length."
    if tracing.diameter is None:
        bore = fields.DIAMETER.text(pipe.hydraulic_diameter, settings)
        yield f"Every new pipe is {bore} until you size it."
    level = [each.id for each in junctions if "elevation" in each.assumed]
    if 0 < len(level) < len(junctions):
        yield f"Elevations are the drawing’s heights, but it has none for {some_of(level, 'junction')}."
    elif level:
        yield "The drawing has no heights for the new junctions, so their elevations are assumed."


def _doubts(traced: _Traced) -> Iterator[str]:
    entities = [entity for layer in traced.layers for entity in layer.entities]
    in_blocks = (each.kind for each in entities if each.block_size is not None)
    yield from tally("Taken from inside blocks, so check that they are not symbols", in_blocks)
    if traced.is_3d:
        yield "The drawing has risers, so lines are joined only where they meet in height too."
    elif traced.riser_count:
        count = counted(traced.riser_count, "riser")
        yield f"The height of {count} is left out, because this project measures lengths in plan."
    for what, nodes in (
        ("Joined in plan, though the lines are at different heights", traced.joined.stepped),
        ("Close to another pipe, but not joined to it", traced.joined.loose),
    ):
        if names := [traced.names[node] for node in nodes if node in traced.names]:
            yield f"{what}: {some_of(names, 'junction')}."


def _remarks(drawing: Drawing, traced: _Traced, settings: Settings, pipes: list[Pipe]) -> Iterator[str]:
    if len(drawing.layers) > 1:
        names = some_of([layer.name for layer in traced.layers], "layer")
        yield f"The lines are from {len(traced.layers)} of {counted(len(drawing.layers), 'layer')}: {names}."
    if (gap := traced.joined.widest_gap) > 1e-4:
        reach, moved = (fields.X.text(float(f"{x:.2g}"), settings) for x in (traced.tolerance, gap))
        yield f"Ends within {reach} were joined; none moved more than {moved}."
    if not settings.sketch and (fixed := [each.id for each in pipes if each.length is not None]):
        names = some_of(fixed, "pipe")
        yield f"The length is fixed as drawn, since the elevations at its ends would give another: {names}."


def _left_out(drawing: Drawing, traced: _Traced) -> Iterator[str]:
    chosen = {layer.name for layer in traced.layers}
    rest = [layer for layer in drawing.layers if layer.name not in chosen]
    if rest:
        heading = f"Left out on {some_of([f'“{layer.name}”' for layer in rest], 'layer')}"
        yield from tally(heading, (entity.kind for layer in rest for entity in layer.entities))
    used = {route.line for route in traced.joined.routes}
    entities = [entity for layer in traced.layers for entity in layer.entities]
    lost = (entity.kind for number, entity in enumerate(entities) if number not in used)
    yield from tally("Left out as too short, or drawn twice", lost)
    if known := len(traced.joined.routes) - len(traced.routes):
        yield f"Left out as being in the project already: {counted(known, 'pipe')}."
    yield from tally("Left out as not being lines", others(drawing))
    yield from drawing.remarks
