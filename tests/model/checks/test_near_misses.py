import math
import random

import pytest

import pipedesk
from pipedesk.bundled import examples
from pipedesk.model.checks.near_misses import NodeOnPipe, near_misses
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Fitting
from tests.support.build import junction, network, pipe, reservoir


def drawn(name, start, end, **more):
    return pipe(name, start, end, length=None, **more)


def only_problem(net):
    (problem,) = [each for each in pipedesk.solve(net).problems if each.mends]
    return problem


def mended(net, label):
    mend = next(each for each in only_problem(net).mends if each.label == label)
    net = apply(net, mend.edit(net))[0]
    assert not list(near_misses(net))
    return net


def ends(net):
    return {key: (link.from_node, link.to_node) for key, link in net.links.items()}


MAIN = (
    reservoir("R", 50),
    junction("A", x=200),
    drawn("P", "R", "A", fittings=(Fitting(name="Exit", minor_loss=1),)),
)


@pytest.mark.parametrize("aside", [0, 2])
def test_a_pipe_drawn_through_a_junction_can_be_joined_to_it(aside):
    net = network(
        *MAIN, junction("B", 0.001, x=100, y=aside), junction("C", x=100, y=90), drawn("Q", "B", "C")
    )
    assert only_problem(net).message == "Pipe P is not joined to junction B: it is only drawn through it."
    net = mended(net, "Join them")
    assert ends(net) == {"P": ("R", "B"), "Q": ("B", "C"), "P1": ("B", "A")}
    assert not pipedesk.solve(net).problems


def test_an_overlap_is_removed_and_the_fittings_stay():
    net = network(*MAIN, junction("B", x=80), drawn("Q", "R", "B"))
    assert "runs on top of pipe Q" in only_problem(net).message
    net = mended(net, "Remove the overlap")
    assert ends(net) == {"P": ("B", "A"), "Q": ("R", "B")}
    assert net.links["P"].fittings


def test_a_doubled_pipe_can_be_deleted_or_kept():
    net = network(*MAIN, drawn("Q", "A", "R"), drawn("Round", "R", "A", vertices=((100, 40),)))
    assert only_problem(net).ids == ("Q", "P")
    assert list(mended(net, "Delete Q").links) == ["P", "Round"]
    assert ends(mended(net, "It is meant")) == ends(net)


def test_two_nodes_on_one_spot_can_be_joined_or_kept():
    net = network(*MAIN, junction("B", 0.001, x=201), junction("C", x=300), drawn("Q", "B", "C"))
    assert only_problem(net).message == "Junction B is not joined to junction A: it is only drawn on top."
    joined = mended(net, "Join them")
    assert (ends(joined)["Q"], joined.nodes["A"].demand) == (("A", "C"), 0.001)
    assert ends(mended(net, "It is meant")) == ends(net)


def test_the_storeys_of_a_building_are_not_near_misses():
    storeys = [
        element
        for n in (1, 2)
        for element in (
            junction(f"A{n}", x=200, elevation=3 * n),
            junction(f"B{n}", x=100, elevation=3 * n),
            drawn(f"Riser{n}", "A1" if n == 2 else "A", f"A{n}"),
            drawn(f"Floor{n}", f"A{n}", f"B{n}"),
        )
    ]
    net = network(junction("R"), *MAIN[1:], *storeys, slope_lengths=True)
    assert not list(near_misses(net))


@pytest.mark.parametrize("example", examples(), ids=lambda each: each.name)
def test_no_example_has_one(example):
    assert not list(near_misses(pipedesk.load(example.path)))


@pytest.mark.parametrize("seed", range(20))
def test_a_junction_put_on_any_pipe_is_found(seed):
    rng = random.Random(seed)
    origin = rng.choice([0, 5e6])
    point = lambda: (origin + rng.uniform(-1000, 1000), origin + rng.uniform(-1000, 1000))  # noqa: E731
    nodes = [junction(f"J{n}", 0, *point()) for n in range(30)]
    links = [drawn(f"P{n}", f"J{n}", f"J{n + 1}", vertices=(point(),) * (n % 2)) for n in range(29)]
    net = network(*nodes, *links)
    chosen = rng.choice([link for link in links if math.dist(*net.route(link)[:2]) > 500])
    stray = junction("Stray", 0, *((a + b) / 2 for a, b in zip(*net.route(chosen)[:2], strict=True)))
    assert NodeOnPipe(stray, chosen) in list(near_misses(network(*nodes, stray, *links)))
