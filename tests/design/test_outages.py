import math

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.design.outages import pipe_outages
from pipedesk.hydraulics.results.variables import PRESSURE_HEAD
from pipedesk.model.elements import Junction
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from tests.support.build import example, junction, network, pipe, reservoir, valve


def loss(flow):
    """In a kilometre of 200 mm pipe, C = 100, from the Hazen-Williams formula."""
    return 10.66672 * 1000 * (flow / 100) ** 1.852 / 0.2**4.871


def twin_mains_and_a_spur(**options):
    nodes = (
        reservoir("R", 40.0),
        junction("A", 0.05),
        junction("B", 0.01, emitter=options.pop("emitter", 0.0)),
    )
    pipes = pipe("1", "R", "A"), pipe("2", "R", "A"), pipe("spur", "A", "B")
    return network(*nodes, *pipes, headloss="hazen-williams", **options)


def test_a_spur_loses_its_demand_and_a_twin_main_its_pressure():
    found = pipe_outages(twin_mains_and_a_spur(), 20)
    assert found.pipes["spur"] == (0.01, 0, 0, None, ("B",))
    shortfall = 20 - (40 - loss(0.06) - loss(0.01))
    assert found.pipes["1"] == (0, pytest.approx(shortfall), pytest.approx(0.06), "B", ())
    assert found.worst_shortfall == pytest.approx({"A": 20 - (40 - loss(0.06)), "B": shortfall})
    assert found.tables()[0].columns[0].cells[0] == "spur"


def test_what_an_emitter_lets_out_is_no_demand():
    assert pipe_outages(twin_mains_and_a_spur(emitter=0.001), 0).pipes["spur"].demand_lost == 0.01


def test_demands_that_depend_on_pressure_are_partly_lost():
    net = twin_mains_and_a_spur(pressure_driven=True, required_pressure_head=25.0)
    lost = pipe_outages(net, 20, ["1"]).pipes["1"].demand_lost
    at_a = 40 - loss(0.06 - lost)
    to_b = 0.06 - lost - 0.05 * math.sqrt(at_a / 25)
    assert lost > 0.005
    assert to_b == pytest.approx(0.01 * math.sqrt((at_a - loss(to_b)) / 25), rel=1e-4)


@pytest.mark.parametrize("name", ["hillside-estate", "pumped-town"])
def test_each_outage_is_what_a_fresh_solve_gives(name):
    net = example(name)
    usual = pipedesk.solve(net, duration=0)
    minimum = (
        min(usual.value(PRESSURE_HEAD, k) for k, n in net.nodes.items() if isinstance(n, Junction)) - 0.01
    )
    found = pipe_outages(net, minimum)
    junctions = [
        key for key, node in net.nodes.items() if isinstance(node, Junction) and key not in found.left_out
    ]
    assert not all(each.harmless for each in found.pipes.values())
    for key, outage in found.pipes.items():
        links = {**net.links, key: replace(net.links[key], status="closed")}
        result = pipedesk.solve(Network(net.nodes, links, net.settings), duration=0)
        pressures = {each: result.value(PRESSURE_HEAD, each) for each in junctions}
        assert {each for each in junctions if math.isnan(pressures[each])} == set(outage.cut_off) & set(
            junctions
        )
        lowest = min((each for each in pressures.values() if not math.isnan(each)), default=minimum)
        assert outage.pressure_shortfall == pytest.approx(max(minimum - lowest, 0), abs=1e-4)


def test_an_outage_with_no_solution_is_not_shown_as_harmless():
    net = network(reservoir("R", 40.0), junction("A", 0.02), pipe("1", "R", "A"), valve("V", "R", "A", 0.01))
    found = pipe_outages(net, 20)
    assert not found.pipes["1"].harmless
    assert found.to_dict()["demand_lost"] == {"1": None}
    assert "no solution" in found.tables()[0].columns[4].cells
    with pytest.raises(BadValue, match="not valve V"):
        pipe_outages(net, 20, ["V"])
