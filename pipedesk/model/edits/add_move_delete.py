"""Edits to the shape of a network: adding, joining, moving and deleting."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from pipedesk.model.defaults import new_id
from pipedesk.model.edits.assumed_values import with_assumed, with_given
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.design_flow_in_series import with_design_flow_in_series
from pipedesk.model.edits.new_elements import drawn_link, drawn_node, ground_at, pipe_to_take_after
from pipedesk.model.edits.set_aside import TYPED_LENGTH, setting_aside, with_form_restored, without_form
from pipedesk.model.edits.spots import Spot
from pipedesk.model.elements import Element, Junction, Link, Node, Outlet, Pipe, Point, Selection, drawn_as
from pipedesk.model.elements.base import Drawn
from pipedesk.model.elements.reservoir import Reservoir
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import LENGTH, X, Y
from pipedesk.model.isometric import SAME_PLACE, course, place_of
from pipedesk.model.network import Network

_MOST_OF_A_LEG = 0.45  # that the symbol of a pump or a valve may cover
_TALLEST_HALF = 0.5  # m, of such a symbol in a riser, since its pressures are those at its ends


def add_node(network: Network, kind: Drawn, spot: Spot) -> tuple[Change, Node]:
    """A node on a pipe splits it; a node on one of another kind takes its place."""
    made = node_at(network, kind, spot)
    node = made[0]
    assert isinstance(node, Node)
    return Change.putting(f"Add {kind.info.noun.title()}", *made), node


def add_link(
    network: Network,
    kind: Drawn,
    start: Spot,
    end: Spot,
    *,
    bends: Sequence[Point] = (),
    length: float | None = None,
    rise: float | None = None,
) -> tuple[Change, Link]:
    """A link between two spots, with a new junction at each that has no node.

    A pipe takes `length` in place of the one that is drawn. A new junction at `end` is `rise` higher.
    """
    like = pipe_like(network, start, end)
    made: list[Element] = []
    ends: list[Node | None] = [network.nodes.get(spot.node or "") for spot in (start, end)]
    # An end on a pipe is made first, so that an end on open ground can take after it.
    for place, spot in sorted(enumerate((start, end)), key=lambda each: each[1].pipe is None):
        if spot.node is None:
            node, *halves = node_at(network, Junction, _after_splits(network, spot, made), ends[1 - place])
            assert isinstance(node, Junction)
            if kind is not Pipe:  # the ends of a pump or a valve are not where water is drawn
                node = with_given(node, demand=0.0)
            if rise is not None and place == 1:
                node = _above(node, ends[0], rise)
            network, _ = apply(network, Change.putting("", node, *halves))
            made += [node, *halves]
            ends[place] = node
    assert ends[0] and ends[1]
    climbs = start.level is not None and end.level is not None and abs(end.level - start.level) > SAME_PLACE
    for joined, spot in (ends[0], start), (ends[1], end):
        if climbs and joined.pipe_level is None:  # a reservoir, which would be taken as level with the other
            made.append(at_level(joined, spot.level))
            network, _ = apply(network, Change.putting("", made[-1]))
    link = drawn_link(network, kind, ends[0].id, ends[1].id, like)
    link = replace(link, vertices=tuple(bends)) if bends else _beside_others(network, link)
    if length and isinstance(link, Pipe):
        link = with_given(link, length=length)
    elif (
        climbs
        and isinstance(link, Pipe)
        and link.follows_drawing
        and not network.settings.options.slope_lengths
    ):
        link = with_given(link, length=math.hypot(network.plan_length(link), network.rise(link)))
    link = with_design_flow_in_series(network, link)
    return Change.putting(f"Add {kind.info.noun.title()}", *made, link), link


def pipe_like(network: Network, start: Spot, end: Spot) -> Pipe | None:
    """The pipe whose size and material a link between these spots takes."""
    for spot in start, end:
        if spot.pipe is not None and (spot is start or start.node is None):
            pipe = network.links[spot.pipe]
            assert isinstance(pipe, Pipe)
            return pipe
    return pipe_to_take_after(network, [x.node for x in (start, end) if x.node is not None], start.point)


def at_level(node: Node, level: float | None) -> Node:
    """An elevation that was drawn counts as given."""
    return node if level is None else with_given(node, elevation=level)


def raised(node: Node, rise: float) -> Node:
    """A reservoir takes its water surface with it, as a tank does. What was assumed still is."""
    levels = {"elevation": node.pipe_level, "head": node.head if isinstance(node, Reservoir) else None}
    values: dict[str, Any] = {name: round(x + rise, 9) for name, x in levels.items() if x is not None}
    return replace(node, **values)


def _above(junction: Junction, foot: Node | None, rise: float) -> Junction:
    """The junction at the top of a riser. Its elevation is assumed if the foot's is."""
    if foot is None or foot.pipe_level is None:
        raise BadValue("The pipe’s start has no elevation to rise from. Type one for it first.")
    with_level = with_assumed if "elevation" in foot.assumed else with_given
    return with_level(junction, elevation=round(foot.pipe_level + rise, 9))


def insert_link(network: Network, kind: Drawn, spot: Spot, reach: float) -> tuple[Change, Link]:
    """Put a link, such as a pump, in the pipe at `spot`, drawn up to `reach` either way.

    It takes up none of the pipe's length: the two halves run on under its symbol.
    """
    pipe = network.links[spot.pipe or ""]
    assert isinstance(pipe, Pipe)
    inlet, first, second = node_at(network, Junction, spot._replace(node=None))
    assert isinstance(inlet, Junction) and isinstance(first, Pipe) and isinstance(second, Pipe)
    network, _ = apply(network, Change.putting("", inlet, first, second))
    outlet = replace(inlet, id=new_id(Junction, network.nodes))
    link = drawn_link(network, kind, inlet.id, outlet.id, pipe)
    neighbours = network.route(first)[-2], network.route(second)[1]
    height = 0.0 if spot.level is None else _half_height(network, first, second, reach)
    # The same either way, so that the middle of the symbol is where the pipe was cut.
    reach = min(reach, *(_MOST_OF_A_LEG * math.dist(inlet.point, each) for each in neighbours))
    ends = [_moved_towards(node, each, reach) for node, each in zip((inlet, outlet), neighbours, strict=True)]
    if height:
        ends = [raised(inlet, -height), raised(outlet, height)]
    elif math.dist(ends[0].point, ends[1].point) < (2 - 1e-9) * reach:  # the pipe was cut at a bend
        link = replace(link, vertices=(inlet.point,))
    first = replace(first, runs_on=(*first.runs_on, "to"))
    second = replace(second, from_node=outlet.id, runs_on=("from", *second.runs_on))
    link = with_design_flow_in_series(network, link, *ends, second)
    return Change.putting(f"Add {kind.info.noun.title()}", *ends, first, second, link), link


def _half_height(network: Network, first: Pipe, second: Pipe, reach: float) -> float:
    """How far a symbol rises from its middle, between the halves of a pipe: only in a vertical one."""
    if network.drawn_length(first) or network.drawn_length(second):
        return 0.0
    room = _MOST_OF_A_LEG * min(abs(network.rise(half)) for half in (first, second))
    return math.copysign(float(f"{min(reach, room, _TALLEST_HALF):.2g}"), network.rise(first))


def _moved_towards(node: Node, point: Point, distance: float) -> Node:
    share = distance / (math.dist(node.point, point) or 1)
    x, y = (here + share * (there - here) for here, there in zip(node.point, point, strict=True))
    return replace(node, x=x, y=y)


def move(network: Network, selection: Selection, dx: float, dy: float, rise: float = 0.0) -> Change:
    """A selected link takes its ends with it. Bends move when both ends of their link do."""
    moving = set(selection.nodes)
    for key in selection.links:
        moving |= {network.links[key].from_node, network.links[key].to_node}
    nodes = [replace(node, x=node.x + dx, y=node.y + dy) for node in map(network.nodes.__getitem__, moving)]
    if rise:
        nodes = [raised(at_level(node, place_of(network, node)[2]), rise) for node in nodes]
    links = [
        replace(link, vertices=tuple((x + dx, y + dy) for x, y in link.vertices))
        for link in network.link_columns.where(network.link_columns.has("vertices")).values()
        if link.from_node in moving and link.to_node in moving
    ]
    return relocate(network, nodes, links, "Move")


def relocate(network: Network, nodes: Sequence[Node], links: Sequence[Link], label: str) -> Change:
    """Put moved nodes and links in place. On a sketch, their pipes keep the lengths that they had."""
    changed = {link.id: link for link in links}
    if network.settings.sketch:
        moved = frozenset(node.id for node in nodes if node != network.nodes[node.id])
        rerouted = [network.links[link.id] for link in links if link != network.links[link.id]]
        for link in (*network.links_at(moved), *rerouted):
            if isinstance(link, Pipe) and link.follows_drawing:
                length = max(network.length(link), LENGTH.low)
                changed[link.id] = replace(changed.get(link.id, link), length=length)
    return Change.putting(label, *nodes, *changed.values())


def followed_by(network: Network, first: Change, then: Callable[[Network], Change]) -> Change:
    """Two edits as one step, under the name of the second. Neither may reorder elements."""
    second = then(apply(network, first)[0])
    nodes, links = {**first.nodes, **second.nodes}, {**first.links, **second.links}
    return Change(second.label, nodes, links, second.settings or first.settings)


def delete(network: Network, selection: Selection) -> Change:
    links = selection.links | {link.id for link in network.links_at(selection.nodes)}
    return Change("Delete", dict.fromkeys(selection.nodes), dict.fromkeys(links))


def reverse(network: Network, selection: Selection) -> Change:
    return Change.putting("Reverse", *(_reversed(network.links[key]) for key in selection.links))


def _reversed(link: Link) -> Link:
    if isinstance(link, Pipe):
        link = replace(link, runs_on=tuple("to" if end == "from" else "from" for end in link.runs_on[::-1]))
    link = replace(link, from_node=link.to_node, to_node=link.from_node, vertices=link.vertices[::-1])
    return link if link.initial_flow is None else replace(link, initial_flow=-link.initial_flow)


def node_at(network: Network, kind: Drawn, spot: Spot, joined_to: Node | None = None) -> list[Element]:
    """The node, followed by the halves of the pipe that it splits."""
    if spot.node is not None:
        old = network.nodes[spot.node]
        if drawn_as(old) is kind:
            return [old]
        new = _in_place_of(old, drawn_node(network, kind, old.point, old))
        return [new if new.pipe_level == spot.level else at_level(new, spot.level)]
    node = drawn_node(network, kind, spot.point, joined_to)
    if spot.pipe is None:
        return [at_level(node, spot.level)]
    pipe = network.links[spot.pipe]
    assert isinstance(pipe, Pipe)
    if isinstance(node, Junction):  # so that the split changes no result
        level = _level_along(network, pipe, _share_before(network, pipe, node.point, spot.level))
        node = with_assumed(with_given(node, demand=0.0), elevation=level)
    is_guessed = any(network.nodes[key].is_assumed("elevation") for key in (pipe.from_node, pipe.to_node))
    if not (is_guessed and isinstance(node, Junction)):
        node = at_level(node, spot.level)
    return [node, *split(network, pipe, node)]


def _in_place_of(old: Node, new: Node) -> Node:
    """It keeps the old one's name and notes, and gets back what was typed when it last was of this kind."""
    new = replace(new, id=old.id, comment=old.comment, tag=old.tag)
    takes_preset = old.is_assumed("elevation") and not new.is_assumed("elevation")
    if isinstance(old, Junction | Outlet) and isinstance(new, Junction | Outlet) and not takes_preset:
        with_level = with_assumed if "elevation" in old.assumed else with_given
        new = with_level(new, elevation=old.elevation)
    numbers = [field.attribute for field in old.fields if field not in (X, Y)]
    forms = setting_aside(old, drawn_as(old).info.noun, numbers)
    if drawn_as(old) is type(new):  # it becomes a variant of its own kind, so what was typed still holds
        shared = {field.attribute for field in new.fields}.intersection(numbers).difference(old.assumed)
        new = with_given(new, **{name: getattr(old, name) for name in shared if getattr(old, name)})
    return with_form_restored(new, drawn_as(new).info.noun, forms)


def _beside_others(network: Network, link: Link) -> Link:
    """Bend a link clear of parallel ones. A pipe keeps its straight length."""
    bends = _way_round(network, link)
    if bends and isinstance(link, Pipe) and link.follows_drawing and network.length(link) > 0:
        link = with_assumed(link, length=network.length(link))
    return replace(link, vertices=bends)


def _way_round(network: Network, link: Link) -> tuple[Point, ...]:
    """Bends that keep a new link from hiding under others that join the same two nodes."""
    ends = {link.from_node, link.to_node}
    neighbours = network.links_at(frozenset([link.from_node]))
    others = sum({other.from_node, other.to_node} == ends for other in neighbours)
    if not others:
        return ()
    (x, y), (end_x, end_y) = network.route(link)
    dx, dy = end_x - x, end_y - y
    side = (-1) ** others * (1 if link.from_node < link.to_node else -1)
    aside = 0.18 * math.ceil(others / 2) * side
    if not (dx or dy) and (rise := abs(network.rise(link))):
        return ((x + aside * rise, y),)
    return tuple((x + along * dx + aside * dy, y + along * dy - aside * dx) for along in (0.2, 0.8))


def _after_splits(network: Network, spot: Spot, made: Sequence[Element]) -> Spot:
    """A spot on a pipe that has just been split may now be on its other half."""
    halves = [each for each in made if isinstance(each, Pipe)]
    if spot.pipe not in [half.id for half in halves]:
        return spot
    if spot.level is None:
        nearest = min(halves, key=lambda half: min(_detours(network.route(half), spot.point)))
    else:
        nearest = min(halves, key=lambda half: min(_detours(course(network, half), spot.place)))
    return spot._replace(pipe=nearest.id)


def _detours(route: Sequence[Sequence[float]], point: Sequence[float]) -> list[float]:
    """How much longer each leg would be by way of `point`: zero for the leg that it lies on."""
    return [math.dist(a, point) + math.dist(point, b) - math.dist(a, b) for a, b in pairwise(route)]


def leg_at(route: Sequence[Point], point: Point) -> int:
    detours = _detours(route, point)
    return detours.index(min(detours))


def split(network: Network, pipe: Pipe, node: Node) -> tuple[Pipe, Pipe]:
    """Its halves either side of `node`. Their lengths add up to its own, and the first keeps the fittings."""
    leg = leg_at(network.route(pipe), node.point)
    at_start, at_end = (tuple(each for each in pipe.runs_on if each == end) for end in ("from", "to"))
    first = replace(pipe, to_node=node.id, vertices=pipe.vertices[:leg], runs_on=at_start)
    bare = replace(pipe, minor_loss=0.0, equivalent_diameters=0.0, fittings=(), check_valve=False)
    key = new_id(Pipe, network.links)
    second = replace(bare, id=key, from_node=node.id, vertices=pipe.vertices[leg:], runs_on=at_end)
    first, second = (without_form(half, TYPED_LENGTH) for half in (first, second))
    share = min(max(_share_before(network, pipe, node.point, node.pipe_level), 1e-3), 1 - 1e-3)
    if pipe.resistance is not None:  # it has no length to share r by but the drawn one, which is a guess
        first = with_assumed(first, resistance=pipe.resistance * share)
        second = with_assumed(second, resistance=pipe.resistance * (1 - share))
    if pipe.length is None:
        return first, second
    return replace(first, length=pipe.length * share), replace(second, length=pipe.length * (1 - share))


def _share_before(network: Network, pipe: Pipe, point: Point, level: float | None) -> float:
    """How much of the pipe lies before a point of it. A vertical one is cut at `level`, or in the middle."""
    route = network.route(pipe)
    before = sum(math.dist(a, b) for a, b in pairwise((*route[: leg_at(route, point) + 1], point)))
    whole = network.plan_length(pipe)
    if whole:
        return min((network.length_under_symbol(pipe, "from") + before) / whole, 1.0)
    start, rise = network.nodes[pipe.from_node].pipe_level, network.rise(pipe)
    share = (level - start) / rise if rise and level is not None and start is not None else 0.5
    return share if 0 < share < 1 else 0.5


def _level_along(network: Network, pipe: Pipe, share: float) -> float:
    """On the pipe's even slope. It is not rounded, for that would put a kink in the pipe, and lengthen it."""
    levels = (network.nodes[key].pipe_level for key in (pipe.from_node, pipe.to_node))
    known = [level for level in levels if level is not None]
    if not known:
        return ground_at(network, network.nodes[pipe.from_node].point)
    return known[0] + share * (known[-1] - known[0])
