import math

import pytest
from msgspec.structs import replace

from pipedesk.design.sizing.proposal import size_pipes
from pipedesk.model.elements import Outlet, Tank
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria, JunctionLimits, PipeLimits
from pipedesk.model.settings.project import Times
from tests.benchmarks.sizing import least_pressure_in_epanet, problem
from tests.support.build import junction, network, pipe, reservoir
from tests.support.sizing_cases import KINDS, catalogue, cheapest_by_trying_all, tiny_problem, with_settings

SIZES = catalogue({100: 10.0, 150: 18.0, 200: 28.0, 250: 40.0, 300: 55.0})


def main_for(*more, **criteria):
    """30 L/s through a kilometre with C = 100. It loses 237, 33, 8.1, 2.7 and 1.1 m in the five sizes."""
    net = network(
        reservoir("R", 50.0), junction("A", 0.03), pipe("1", "R", "A"), *more, headloss="hazen-williams"
    )
    return with_settings(net, criteria=Criteria(**criteria))


@pytest.mark.parametrize("kind", KINDS)
def test_it_finds_what_trying_every_design_finds(kind):
    net, sizes = tiny_problem(kind, seed=1)
    proposal = size_pipes(net, sizes)
    assert proposal.feasible
    assert proposal.cost == pytest.approx(cheapest_by_trying_all(net, sizes))


def test_two_loop_reaches_the_known_optimum_which_epanet_finds_feasible():
    proposal = size_pipes(*problem("two-loop"))
    assert proposal.cost == pytest.approx(419_000)
    assert least_pressure_in_epanet(proposal.result.network) >= 30


@pytest.mark.parametrize(
    ("criteria", "diameter"),
    [
        ({"min_pressure_head": 15.0}, 0.15),
        ({"min_pressure_head": 20.0}, 0.2),
        ({"max_velocity": 0.7}, 0.25),
        ({"max_gradient": 0.002}, 0.3),
        ({"min_pressure_head": 15.0, "nodes": {"A": JunctionLimits(min_pressure_head=45.0)}}, 0.25),
        ({"min_pressure_head": 15.0, "max_velocity": 0.5, "links": {"1": PipeLimits(exempt=True)}}, 0.15),
    ],
)
def test_one_pipe_gets_the_smallest_size_that_will_do(criteria, diameter):
    proposal = size_pipes(main_for(**criteria), SIZES, effort=0.2)
    assert proposal.feasible
    assert proposal.sizes["1"].diameter == diameter


def test_it_is_repeatable_and_takes_no_notice_of_the_starting_sizes():
    net, sizes = tiny_problem("two sources", seed=2)
    other = Network(
        net.nodes, {key: replace(link, diameter=0.03) for key, link in net.links.items()}, net.settings
    )
    first, second = (
        size_pipes(each, order, effort=0.4) for each, order in ((net, sizes), (other, sizes[::-1]))
    )
    assert (first.sizes, first.history) == (second.sizes, second.history)
    costs = [each.cost for each in first.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == first.cost


def test_only_the_chosen_pipes_change_and_the_others_still_lose_head():
    net = main_for(junction("B", 0.01), pipe("2", "A", "B"), min_pressure_head=33.0)
    proposal = size_pipes(net, SIZES, ["2"], effort=0.2)  # pipe 1 loses 13.8 m, and 150 mm would lose 4.3
    assert (proposal.cost, list(proposal.change.links)) == (28_000, ["2"])
    assert proposal.result.network.links["1"] == net.links["1"]


def test_a_size_brings_its_own_roughness():
    smooth = replace(SIZES[1], material="PVC", hazen_williams_c=150.0, cost=20.0)  # loses 15.5 m
    assert size_pipes(main_for(min_pressure_head=30.0), [*SIZES, smooth], effort=0.2).sizes["1"] == smooth


def test_an_open_end_is_as_wide_as_its_pipe():
    end = Outlet(id="O", x=0, y=0)
    net = main_for(end, pipe("2", "A", "O", length=5.0), min_pressure_head=2.0)
    assert size_pipes(net, SIZES).cost == pytest.approx(cheapest_by_trying_all(net, SIZES))


def test_if_even_the_largest_sizes_fail_it_names_the_nodes():
    net = main_for(junction("Hill", elevation=35.0), pipe("2", "A", "Hill"), min_pressure_head=20.0)
    proposal = size_pipes(net, SIZES, effort=0.2)
    assert (proposal.feasible, proposal.verdict.failing) == (False, (["Hill"], []))
    assert "Even the largest sizes leave too little pressure at Hill." in proposal.summary


def test_a_demand_that_is_cut_off_is_never_feasible():
    net = main_for(junction("B", 0.01), pipe("2", "A", "B", status="closed"), max_velocity=2.0)
    assert not size_pipes(net, SIZES, effort=0.2).feasible


def test_it_warns_of_a_design_that_lives_off_its_tank():
    tank = Tank(id="T", x=0, y=0, elevation=40, level=5, max_level=6, diameter=20)
    net = with_settings(
        main_for(tank, pipe("2", "T", "A"), min_pressure_head=20.0), times=Times(duration=3600)
    )
    assert any("Tank T ends the run" in each for each in size_pipes(net, SIZES, effort=0.3).cautions)


def test_without_prices_the_cost_is_called_an_index():
    proposal = size_pipes(
        main_for(min_pressure_head=20.0), [replace(s, cost=None) for s in SIZES], effort=0.2
    )
    assert proposal.summary.startswith("Cost index 200,000")


def test_it_can_be_stopped_early_with_a_checked_design():
    proposal = size_pipes(main_for(min_pressure_head=20.0), SIZES, enough=lambda: True)
    assert (proposal.feasible, proposal.cost) == (True, 55_000)


@pytest.mark.parametrize(
    ("criteria", "more", "words"),
    [
        ({}, {}, "no criteria"),
        (
            {"max_velocity": 1.0},
            {"sizes": [*SIZES, replace(SIZES[0], size="odd", cost=None)]},
            "no cost for odd",
        ),
        ({"max_velocity": 1.0}, {"pipes": ["9"]}, "no pipe “9”"),
        ({"max_velocity": 1.0}, {"effort": math.nan}, "effort"),
    ],
)
def test_refusals(criteria, more, words):
    with pytest.raises(BadValue, match=words):
        size_pipes(main_for(**criteria), **{"sizes": SIZES} | more)
