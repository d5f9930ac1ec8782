"""The search that is kept from edit to edit, against trying every node with every leg."""

import math
import random
from itertools import pairwise

import pytest
from msgspec.structs import replace

from pipedesk.model.checks.close_pairs import Drawing, close_pairs
from pipedesk.model.edits.change import Change, apply
from tests.benchmarks.towns import town


def distance(point, tail, head):
    point, tail, head = (complex(*each) for each in (point, tail, head))
    share = ((point - tail) / (head - tail)).real
    return abs(point - tail - min(max(share, 0), 1) * (head - tail))


def random_change(net, rng, name):
    node, other = rng.sample(list(net.nodes.values()), 2)
    link = rng.choice(list(net.links.values()))
    x, y = rng.uniform(0, 400), rng.uniform(0, 400)
    return rng.choice(
        [
            Change.putting("", replace(node, x=x, y=y)),
            Change.putting("", replace(node, id=name, x=x, y=y)),
            Change.putting("", replace(link, vertices=((x, y),))),
            Change.putting("", replace(link, from_node=node.id, to_node=other.id)),
            Change.putting("", replace(link, id=name, from_node=node.id, to_node=other.id)),
            Change("", links={link.id: None}),
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_no_close_pair_is_missed_after_any_edit(seed):
    net, rng = town(30), random.Random(seed)
    for turn in range(40):
        net, _ = apply(net, random_change(net, rng, f"New{turn}"))
        drawing, margin = Drawing.of(net), 20 + 6 * math.sin(turn / 4)
        nodes, legs = close_pairs(drawing, margin, 80.0)
        is_close = drawing.distances(nodes, legs) <= margin
        found = set(zip(nodes[is_close].tolist(), drawing.owners[legs[is_close]].tolist(), strict=True))
        assert found == {
            (i, k)
            for i, node in enumerate(net.nodes.values())
            for k, link in enumerate(net.links.values())
            if node.id not in (link.from_node, link.to_node)
            and any(distance(node.point, *leg) <= margin for leg in pairwise(net.route(link)))
        }
