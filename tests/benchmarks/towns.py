"""Seeded towns of any size: streets on a jittered grid, with a fifth as many loops as junctions."""

import math
import random
import sys

import networkx as nx
from msgspec.structs import replace

import pipedesk
from pipedesk.files.epanet import dialect
from pipedesk.model.elements import Junction, Pipe, Reservoir
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Options, Settings

BLOCK = 80.0  # m
MAINS_EVERY = 10  # streets
JUNCTIONS_PER_SOURCE = 2500


def town(junctions, seed=1):
    rng, side = random.Random(seed), math.ceil(math.sqrt(junctions))
    nodes = [
        Junction(
            id=f"J{i}",
            x=round(BLOCK * (i % side + rng.uniform(-0.25, 0.25)), 1),
            y=round(BLOCK * (i // side + rng.uniform(-0.25, 0.25)), 1),
            elevation=round(10 + 8 * math.sin(i % side / 17) * math.cos(i // side / 23), 2),
            demand=round(rng.uniform(0.2, 2), 2) * 1e-4,
        )
        for i in range(junctions)
    ]
    links = [
        Pipe(
            id=f"P{n}",
            from_node=f"J{a}",
            to_node=f"J{b}",
            diameter=size,
            hazen_williams_c=rng.randint(100, 140),
        )
        for n, (a, b, size) in enumerate(_streets(junctions, side, rng))
    ]
    across = math.ceil(math.sqrt(junctions / JUNCTIONS_PER_SOURCE))
    for n in range(across**2):
        row, column = (int((k + 0.5) * side / across) // MAINS_EVERY * MAINS_EVERY for k in divmod(n, across))
        at = nodes[min(row * side + column, junctions - 1)]
        nodes.append(Reservoir(id=f"R{n}", x=at.x + 30, y=at.y + 30, head=70 + rng.randint(0, 2)))
        links.append(replace(links[0], id=f"S{n}", from_node=f"R{n}", to_node=at.id, diameter=0.5))
    options = Options(headloss="hazen-williams", gravity=dialect.GRAVITY)
    return Network({x.id: x for x in nodes}, {x.id: x for x in links}, Settings(options=options))


def _streets(junctions, side, rng):
    """Ends and diameters of the mains, of a tree that reaches the rest, and of some more for loops."""
    pairs = [(i, i + 1) for i in range(junctions - 1) if (i + 1) % side] + [
        (i, i + side) for i in range(junctions - side)
    ]
    rng.shuffle(pairs)
    mains = {(a, b) for a, b in pairs if (a // side if b == a + 1 else a % side) % MAINS_EVERY == 0}
    joined, tree, spare = nx.utils.UnionFind(), [], []
    for a, b in sorted(pairs, key=lambda pair: pair not in mains):
        (spare if joined[a] == joined[b] else tree).append((a, b))
        joined.union(a, b)
    for pair in sorted(tree + spare[: junctions // 5]):
        yield *pair, 0.3 if pair in mains else rng.choice([0.1, 0.1, 0.15])


if __name__ == "__main__":
    pipedesk.save(town(int(sys.argv[1])), sys.argv[2])
