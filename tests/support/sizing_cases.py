"""Tiny random sizing problems, and their answers by trying every design with the full solver."""

import itertools
import random

from msgspec.structs import replace

import pipedesk
from pipedesk.design.criteria.verdict import check
from pipedesk.model.edits.properties import with_size
from pipedesk.model.elements import Pipe, Tank
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import PipeSize, Times
from tests.support.build import junction, network, pipe, pump, reservoir, valve

KINDS = ("one source", "two sources", "pump", "reducing valve", "velocity", "gradient", "day", "by pressure")


def catalogue(costs):
    """`costs` are by diameter in mm."""
    return [
        PipeSize(material="PE", size=f"{mm} mm", diameter=mm / 1000, cost=cost) for mm, cost in costs.items()
    ]


def with_settings(net, **settings):
    return Network(net.nodes, net.links, replace(net.settings, **settings))


def tiny_problem(kind, seed):
    """Five pipes with a loop among them, and four sizes."""
    rng = random.Random(f"{kind} {seed}")
    pattern = "day" if kind == "day" else None
    nodes = [
        junction(name, rng.uniform(0.004, 0.02), elevation=rng.uniform(0, 15), pattern=pattern)
        for name in "ABC"
    ]
    ends = [("S", "A"), ("A", "B"), ("B", "C"), ("C", "A"), (rng.choice("SA"), rng.choice("BC"))]
    supply = [reservoir("S", rng.uniform(42, 60))]
    if kind == "two sources":
        supply, ends[-1] = [*supply, reservoir("T", rng.uniform(42, 60))], ("T", "C")
    elif kind == "day":
        tank = Tank(id="T", x=0, y=0, elevation=rng.uniform(38, 48), level=3, max_level=6, diameter=12)
        supply, ends[-1] = [*supply, tank], ("T", "C")
    elif kind == "pump":
        supply = [reservoir("W", 0.0), junction("S"), pump("P", "W", "S", quadratic=(-6000.0, 0.0, 65.0))]
    elif kind == "reducing valve":
        feed = valve("V", "W", "S", rng.uniform(42, 55), kind="PRV")
        supply = [reservoir("W", 90.0), junction("S"), feed]
    pipes = [pipe(str(i), *each, length=rng.uniform(200, 1200)) for i, each in enumerate(ends, 1)]
    formula = rng.choice(["darcy-weisbach", "hazen-williams"])
    options = {"pressure_driven": True, "required_pressure_head": 25.0} if kind == "by pressure" else {}
    more = {"velocity": {"max_velocity": 1.4, "min_velocity": 0.25}, "gradient": {"max_gradient": 0.012}}
    net = with_settings(
        network(*nodes, *supply, *pipes, headloss=formula, **options),
        criteria=Criteria(min_pressure_head=20.0, **more.get(kind, {})),
        patterns={"day": Pattern(multipliers=(0.5, 1.4, 1.0))},
        times=Times(duration=7200 * (kind == "day")),
    )
    return net, catalogue({mm: round(mm**1.4 * rng.uniform(0.026, 0.034), 2) for mm in (80, 110, 160, 250)})


def cheapest_by_trying_all(net, sizes):
    """None if no design meets the criteria."""
    pipes = [link for link in net.links.values() if isinstance(link, Pipe)]

    def cost(design):
        return sum(each.length * size.cost for each, size in zip(pipes, design, strict=True))

    for design in sorted(itertools.product(sizes, repeat=len(pipes)), key=cost):
        sized = {each.id: with_size(each, size) for each, size in zip(pipes, design, strict=True)}
        if check(pipedesk.solve(Network(net.nodes, {**net.links, **sized}, net.settings))).passed:
            return cost(design)
    return None
