import math

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.design.criteria.verdict import check, limits_of
from pipedesk.model.edits import add_move_delete, properties, renaming
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Selection, Tank
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria, JunctionLimits, PipeLimits
from pipedesk.model.settings.patterns_and_curves import Pattern
from pipedesk.model.settings.project import Times
from tests.support.build import junction, network, pipe, pump, reservoir, valve

WEIGHT = 998.2 * 9.80665


def hazen_loss(flow):
    return 10.66672 * 1000 * (flow / 100) ** 1.852 / 0.2**4.871


def held_to(net, **criteria):
    return Network(net.nodes, net.links, replace(net.settings, criteria=Criteria(**criteria)))


def failures(net, **criteria):
    verdict = check(pipedesk.solve(held_to(net, **criteria)))
    return {(each.element, each.criterion.key): each for each in verdict.failures}


def line(*more, **options):
    elements = reservoir("R", 50), junction("J", 0.03, elevation=10), pipe("P", "R", "J")
    return network(*elements, *more, headloss="hazen-williams", **options)


def test_each_limit_fails_just_past_its_value_and_passes_just_short_of_it():
    values = {
        ("J", "pressure_head"): 40 - hazen_loss(0.03),
        ("P", "velocity"): 0.03 / (math.pi * 0.01),
        ("P", "gradient"): hazen_loss(0.03) / 1000,
    }
    for (element, variable), value in values.items():
        for key, past in (f"min_{variable}", 1.001), (f"max_{variable}", 0.999):
            assert failures(line(), **{key: value * past})[element, key].worst == pytest.approx(value)
            assert not failures(line(), **{key: value / past})


@pytest.mark.parametrize("reports", [{}, {"report_step": 3 * 3600}, {"report_start": 3 * 3600}])
def test_the_worst_of_a_run_is_found_with_its_time_even_if_that_is_not_reported(reports):
    net = line()
    settings = replace(
        net.settings,
        times=Times(duration=3 * 3600, **reports),
        patterns={"Day": Pattern(multipliers=(1, 1.5, 2, 1))},
    )
    net = Network({**net.nodes, "J": replace(net.nodes["J"], pattern="Day")}, net.links, settings)
    failure = failures(net, min_pressure_head=30)["J", "min_pressure_head"]
    assert (failure.time, failure.worst) == (7200, pytest.approx(40 - hazen_loss(0.06)))


def test_an_elements_own_limit_takes_the_place_of_the_projects():
    assert not failures(line(), min_pressure_head=39, nodes={"J": JunctionLimits(min_pressure_head=5)})
    assert not failures(line(), min_pressure_head=39, nodes={"J": JunctionLimits(exempt=True)})
    assert failures(line(), max_velocity=9, links={"P": PipeLimits(max_velocity=0.5)})
    assert limits_of(held_to(line(), min_pressure_head=20)).min_pressure_head.tolist() == [-math.inf, 20]


@pytest.mark.parametrize(
    "net",
    [
        line(junction("K", 0.01), pipe("Q", "J", "K", status="closed")),
        line(pressure_driven=True, required_pressure_head=60),
        network(junction("A", -0.01), junction("B", 0.02), pipe("P", "A", "B")),
    ],
    ids=["cut off", "short", "unbalanced"],
)
def test_an_unserved_demand_never_passes(net):
    assert not check(pipedesk.solve(held_to(net, max_velocity=100))).passed


def test_an_unknown_pressure_does_not_pass_for_a_good_one():
    floating = network(junction("A", -0.01), junction("B", 0.01), pipe("P", "A", "B"))
    assert len(failures(floating, min_pressure_head=0, max_pressure_head=50)) == 4


def static_heads(*elements):
    found = failures(network(*elements), pressure_class=1.0)
    return {element: failure.worst / WEIGHT for (element, _), failure in found.items()}


def test_a_class_is_held_against_the_static_head_behind_a_reducing_valve():
    heads = static_heads(
        Tank(id="T", x=0, y=0, elevation=100, level=1, max_level=5, diameter=10),
        *(junction("A", elevation=40), junction("B", elevation=40), junction("C", 0.03, elevation=10)),
        *(pipe("upper", "T", "A"), valve("V", "A", "B", 20, kind="PRV"), pipe("lower", "B", "C")),
    )
    assert heads == pytest.approx({"upper": 105 - 40, "lower": 40 + 20 - 10})


def test_a_boosted_zone_bears_the_shut_off_head_and_the_suction_side_does_not():
    heads = static_heads(
        *(reservoir("R", 30), junction("A"), junction("B"), junction("C", 0.03, elevation=5)),
        *(
            pipe("in", "R", "A"),
            pump("U", "A", "B", quadratic=(-1e4, 0, 60), speed=1.1),
            pipe("out", "B", "C"),
        ),
    )
    assert heads == pytest.approx({"in": 30, "out": 30 + 60 * 1.1**2})


def test_limits_that_contradict_each_other_are_refused():
    net = held_to(line(), max_pressure_head=50)
    with pytest.raises(BadValue, match="least pressure cannot be above"):
        apply(
            net,
            properties.set_setting(net, "criteria.nodes", {"J": JunctionLimits(min_pressure_head=60)}, ""),
        )


def test_own_limits_follow_a_new_id_and_go_with_their_element():
    history = History(held_to(line(), links={"P": PipeLimits(max_velocity=1)}))
    history.apply(renaming.rename(history.network, history.network.links["P"], "Main"))
    assert list(history.network.settings.criteria.links) == ["Main"]
    history.apply(add_move_delete.delete(history.network, Selection(links=frozenset(["Main"]))))
    assert not history.network.settings.criteria.links
    history.undo()
    assert history.network.settings.criteria.links["Main"].max_velocity == 1
