"""Tells where the drawing looks joined and is not, and offers to mend it."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from pipedesk.hydraulics.diagnosis.problem import Problem, Severity
from pipedesk.model.checks.near_misses import (
    DoubledPipe,
    NearMiss,
    NodeOnNode,
    NodeOnPipe,
    join_at,
    join_nodes,
    near_misses,
    overlapped_by,
)
from pipedesk.model.edits import bends_and_ends, properties
from pipedesk.model.edits.change import Change, Mend
from pipedesk.model.elements import Element, Link, Node
from pipedesk.model.english import capitalised, counted
from pipedesk.model.network import Network

_ONE_BY_ONE = 8  # the rest are counted, and come up as these are dealt with


def false_joints(network: Network) -> Iterator[Problem]:
    drawn: list[NearMiss] = []
    imported: list[NearMiss] = []
    for miss in near_misses(network):
        (imported if _came_with_the_model(miss, network) else drawn).append(miss)
    yield from (_described(miss, network) for miss in drawn[:_ONE_BY_ONE])
    if rest := drawn[_ONE_BY_ONE:]:
        message = f"False joints in {counted(len(rest), 'more place')}: the drawing looks joined, and is not."
        yield _about(rest, "warning", message)
    if imported and not network.settings.sketch:
        message = (
            f"Overlaps in {counted(len(imported), 'place')}: the EPANET model’s pipes or nodes are drawn on "
            "top of each other. They are solved as the model joins them."
        )
        yield _about(imported, "note", message)


def _came_with_the_model(miss: NearMiss, network: Network) -> bool:
    """EPANET's maps are often loose, and parallel pipes there are usually meant."""
    drawn_here = any(each.assumed or getattr(each, "length", 0.0) is None for each in miss)
    return bool(network.settings.epanet.flow_units) and not drawn_here


def _described(miss: NearMiss, network: Network) -> Problem:
    match miss:
        case DoubledPipe(pipe, original):
            message = f"Pipe {pipe.id} is drawn on top of pipe {original.id}: both carry water."
            mends = [Mend(f"Delete {pipe.id}", lambda _: Change("Delete", links={pipe.id: None}))]
        case NodeOnPipe(node, pipe) if under := overlapped_by(network, node, pipe):
            message = (
                f"Pipe {pipe.id} runs on top of pipe {under.id}: it passes {node.name} without joining it."
            )
            mends = [Mend("Remove the overlap", lambda net: join_at(net, node, pipe))]
        case NodeOnPipe(node, pipe):
            message = f"Pipe {pipe.id} is not joined to {node.name}: it is only drawn through it."
            mends = [Mend("Join them", lambda net: join_at(net, node, pipe))]
        case NodeOnNode(node, other):
            message = f"{capitalised(node.name)} is not joined to {other.name}: it is only drawn on top."
            joining = Mend("Join them", lambda net: join_nodes(net, node, other))
            mends = [joining] if bends_and_ends.may_join(node, other) else []
        case _:
            assert_never(miss)
    return _about([miss], "warning", message, *mends)


def _about(misses: Sequence[NearMiss], severity: Severity, message: str, *mends: Mend) -> Problem:
    """The problem, with its elements' ids and an offer to leave them unjoined."""
    elements: list[Element] = [element for miss in misses for element in miss]
    nodes = tuple(dict.fromkeys(each.id for each in elements if isinstance(each, Node)))
    links = tuple(dict.fromkeys(each.id for each in elements if isinstance(each, Link)))
    leave = Mend("It is meant", lambda network: _left_apart(network, misses))
    return Problem(severity, message, nodes, links, mends=(*mends, leave))


def _left_apart(network: Network, misses: Sequence[NearMiss]) -> Change:
    nodes = frozenset(node.id for miss in misses if isinstance(miss, NodeOnNode) for node in miss)
    pipes = [miss.pipe for miss in misses if not isinstance(miss, NodeOnNode)]
    return properties.set_value([*network.links_at(nodes), *pipes], "apart", True, "Leave Apart")
