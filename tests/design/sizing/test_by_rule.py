"""Sizing by rule, against the fluids library and against a solve of the sized network."""

import math
import random

import pytest
from fluids.friction import friction_factor
from msgspec.structs import replace

import pipedesk
from pipedesk.catalogue.sizes import standard_sizes
from pipedesk.design.sizing.by_rule import SizeRule, size_by_rule
from pipedesk.design.sizing.rule_preview import cautions, summary
from pipedesk.hydraulics.results.variables import GRADIENT, VELOCITY
from pipedesk.model.edits.change import apply
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Pattern
from tests.support.build import junction, network, pipe, reservoir
from tests.support.circuits import balancing, ladder, steel

STEEL = list(standard_sizes()["Steel"]["BS 1387 medium"].values())
PLASTIC = list(standard_sizes()["PE"]["metric SDR 17"].values())
RULE = SizeRule(1.5, 0.025)


def by_hand(flow, sizes=STEEL, rule=RULE):
    for size in sizes:
        velocity = flow / (math.pi / 4 * size.diameter**2)
        factor = friction_factor(velocity * size.diameter / 1.004e-6, size.roughness / size.diameter)
        if (
            velocity <= rule.max_velocity
            and factor * velocity**2 / (19.6133 * size.diameter) <= rule.max_gradient
        ):
            return size.size
    return None


def chosen(found):
    return {each.new.id: each.new.size for each in found.pipes}


def fed(demand, **more):
    return network(reservoir("R", 60), junction("J", demand, **more), steel("P", "R", "J"))


@pytest.mark.parametrize("flow", [2e-4, 7e-4, 2e-3, 6e-3, 2e-2])
def test_one_pipe_gets_the_size_that_a_hand_calculation_gives(flow):
    assert chosen(size_by_rule(fed(flow), STEEL, RULE)) == {"P": by_hand(flow)}


def test_fittings_count_only_if_asked():
    net = network(reservoir("R", 60), junction("J", 2e-3), steel("P", "R", "J", length=1.0, minor_loss=5.0))
    assert chosen(size_by_rule(net, STEEL, RULE._replace(with_fittings=False))) == {"P": by_hand(2e-3)}
    assert size_by_rule(net, STEEL, RULE).after.value(GRADIENT, "P", 0) <= RULE.max_gradient


def test_a_run_is_sized_for_its_worst_time():
    net = fed(1e-3, pattern="Day")
    times = replace(net.settings.times, duration=3 * 3600, report_step=3 * 3600)
    settings = replace(net.settings, times=times, patterns={"Day": Pattern(multipliers=(1, 6, 1, 1))})
    assert chosen(size_by_rule(Network(net.nodes, net.links, settings), STEEL, RULE)) == {"P": by_hand(6e-3)}


@pytest.mark.parametrize("duty", [{"head": 0.5}, {"head": 40.0}, {"flow": 0.02}])
def test_a_circuit_is_sized_for_its_design_flows_whatever_its_pump(duty):
    backwards = balancing("V2", "N2", "M2", 2e-3)
    sizes = chosen(size_by_rule(ladder([3e-4, 2e-3, 8e-4], backwards, **duty), STEEL, RULE))
    flows = {"Branch1": 3e-4, "Branch2": 2e-3, "Flow3": 8e-4, "Flow2": 2.8e-3, "Return1": 3.1e-3}
    assert {key: sizes[key] for key in flows} == {key: by_hand(flow) for key, flow in flows.items()}


def test_a_valve_on_the_main_carries_what_its_branches_do():
    found = size_by_rule(ladder([1e-3, 2e-3], balancing("Return1", "R1", "R0", 3.05e-3)), STEEL, RULE)
    assert next(each.flow for each in found.pipes if each.old.id == "Flow1") == pytest.approx(3e-3)


@pytest.mark.parametrize("seed", range(6))
def test_looped_networks_meet_the_rule_when_solved_afresh(seed):
    rng, places = random.Random(seed), [(x, y) for x in range(4) for y in range(4)]
    parts = [reservoir("R", 80), pipe("Main", "R", "00")]
    for x, y in places:
        parts.append(junction(f"{x}{y}", rng.uniform(1e-3, 8e-3)))
        for u, v in {(x + 1, y), (x, y + 1)}.intersection(places):
            parts.append(pipe(f"{x}{y}-{u}{v}", f"{x}{y}", f"{u}{v}", length=rng.uniform(50, 400)))
    net = network(*parts)
    found = size_by_rule(net, PLASTIC, SizeRule(1.2, 0.008))
    result = pipedesk.solve(apply(net, found.change)[0])
    assert result.variables[VELOCITY].max() <= 1.2 and result.variables[GRADIENT].max() <= 0.008
    assert not any(each.fails for each in found.pipes)
    assert chosen(found)["Main"] == by_hand(found.pipes[0].flow, PLASTIC, SizeRule(1.2, 0.008))


def test_a_pipe_that_no_size_suits_is_named():
    assert "leaves pipe P outside the rule" in summary(size_by_rule(fed(0.2), STEEL, RULE))


def test_a_flow_that_the_sizes_change_is_told_of():
    net = network(reservoir("High", 21), reservoir("Low", 20), steel("P", "High", "Low", diameter=0.1))
    found = size_by_rule(net, STEEL, SizeRule(1.5, None))
    assert found.after.value(VELOCITY, "P", 0) <= 1.5
    assert "The sizes change the flow at reservoir High" in cautions(found)[0]


def test_only_chosen_pipes_that_flow_are_changed():
    net = ladder([1e-3], junction("End"), steel("Leg", "S1", "End"))
    found = size_by_rule(net, STEEL, RULE, ["Flow1", "Leg"])
    assert list(found.change.links) == ["Flow1"] and found.idle == ["Leg"]


@pytest.mark.parametrize("rule", [SizeRule(None, None), SizeRule(0.0, 0.01), SizeRule(1.0, -1.0)])
def test_a_rule_that_means_nothing_is_refused(rule):
    with pytest.raises(BadValue, match="greatest"):
        size_by_rule(fed(1e-3), STEEL, rule)


def test_sizes_that_rest_on_an_assumed_flow_say_so():
    found = size_by_rule(fed(1e-3, assumed=("demand",)), STEEL, RULE)
    assert any("assumed, not typed: at junction J" in each for each in cautions(found))
