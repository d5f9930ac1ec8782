import json
import math
import random

import pytest

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.cli.main import main
from pipedesk.design.goal_seek.goal import Goal, Varied, Watched
from pipedesk.design.goal_seek.roots import RootSearch
from pipedesk.design.goal_seek.search import seek
from pipedesk.hydraulics.results.variables import FLOW, PRESSURE_HEAD, VELOCITY
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Junction
from tests.support.build import example, junction, network, pipe, pump, reservoir

RESISTANCE = 10.66672 * 1000 / 100**1.852  # of the test pipe: h = RESISTANCE · Q^1.852 / D^4.871


def line(*more):
    return network(
        reservoir("R", 50), junction("J", 0.03), pipe("P", "R", "J"), *more, headloss="hazen-williams"
    )


def sought(net, varied, path, watched, variable, target, scaled=False, when=0, **more):
    def elements(ids):
        return tuple(net.nodes.get(key) or net.links[key] for key in ids.split())

    goal = Goal(
        Varied(elements(varied), path, scaled),
        Watched(elements(watched), variable, when=when),
        target,
        **more,
    )
    return seek(net, goal)


def afresh(net, answer):
    return pipedesk.solve(apply(net, answer.change)[0])


def test_the_head_for_a_flow():
    ends = reservoir("R", 10), junction("J"), reservoir("S", 40)
    net = network(*ends, pump("U", "R", "J", head=5), pipe("P", "J", "S"), headloss="hazen-williams")
    answer = sought(net, "U", "head", "P", FLOW, 0.05)
    assert answer.found and answer.value == pytest.approx(30 + RESISTANCE * 0.05**1.852 / 0.2**4.871)


def test_the_flow_for_a_head():
    answer = sought(line(), "J", "demand", "J", PRESSURE_HEAD, 20)
    assert answer.found and answer.value == pytest.approx((30 * 0.2**4.871 / RESISTANCE) ** (1 / 1.852))


def test_the_diameter_for_both_with_the_next_size():
    answer = sought(line(), "P", "diameter", "J", PRESSURE_HEAD, 49)
    assert answer.found and answer.value == pytest.approx((RESISTANCE * 0.03**1.852) ** (1 / 4.871))
    assert 0.3 < answer.value < answer.offer.size.diameter == 0.35
    assert answer.offer.reached == pytest.approx(50 - RESISTANCE * 0.03**1.852 / 0.35**4.871)


def test_a_goal_out_of_reach_gives_the_nearest():
    answer = sought(line(), "P", "diameter", "J", PRESSURE_HEAD, 60)
    assert (answer.found, answer.offer, answer.reached) == (False, None, pytest.approx(50, abs=2e-3))
    answer = sought(line(), "P", "diameter", "J", PRESSURE_HEAD, 49, high=0.25)
    assert (answer.found, answer.value) == (False, 0.25)


def test_a_number_with_no_effect_is_said_to_have_none():
    answer = sought(line(), "P", "diameter", "P", FLOW, 0.05)
    assert not answer.found and "no effect" in answer.message


def test_a_network_with_no_solution_finds_nothing():
    answer = sought(line(junction("K", 0.01)), "P", "diameter", "J", PRESSURE_HEAD, 45)
    assert (answer.found, answer.change) == (False, None) and "No water reaches junction K" in answer.message


def test_a_group_is_scaled_until_its_least_pressure_is_met():
    net = example("ring-main")
    ids = " ".join(key for key, node in net.nodes.items() if isinstance(node, Junction))
    answer = sought(net, ids, "demand", ids, PRESSURE_HEAD, 5, scaled=True)
    result = afresh(net, answer)
    assert min(result.value(PRESSURE_HEAD, key) for key in ids.split()) == pytest.approx(5, abs=1e-3)
    assert result.network.nodes["B"].demand == pytest.approx(answer.value * net.nodes["B"].demand)


def test_a_goal_at_a_time_of_a_run_holds_in_the_whole_run():
    net = example("pumped-town")
    result = afresh(net, sought(net, "Pump", "speed", "Pump", FLOW, 0.055, when=3600))
    assert result.value(FLOW, "Pump", result.row_at(3600)) == pytest.approx(0.055, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_a_result_that_some_diameter_gives_is_always_reached(seed):
    rng, net = random.Random(seed), example("seven-loops")
    varied, watched = rng.choice(list(net.links)), rng.choice(list(net.links))
    variable, secret = rng.choice([FLOW, VELOCITY]), net.links[varied].diameter * rng.uniform(0.3, 3)
    change = Varied((net.links[varied],), "diameter").change(net, secret)
    target = pipedesk.solve(apply(net, change)[0]).value(variable, watched)
    answer = sought(net, varied, "diameter", watched, variable, target)
    assert answer.found and afresh(net, answer).value(variable, watched) == pytest.approx(target, rel=1e-4)


@pytest.mark.parametrize(
    ("miss", "expected"),
    [
        (lambda x: 0.01 - (x - 2.9) ** 2, 2.8),
        (lambda x: x - 2.5 if x < 2.6 else math.nan, 2.5),
        (lambda x: -1 if x < 1.5 else 6 - x, 6),
    ],
    ids=["a narrow hump", "beside an edge", "past a jump"],
)
def test_awkward_roots(miss, expected):
    assert RootSearch(miss, 1e-6).search([1, 2, 0, 4, 8]) == pytest.approx(expected)


def run(capsys, command, name, words):
    status = main([command, str(EXAMPLES / f"{name}.pipedesk"), *words.split()])
    out, err = capsys.readouterr()
    return status, json.loads(out) if out.startswith("{") else out, err


def test_the_command_takes_bare_numbers_in_si_and_others_in_their_units(capsys):
    values = [
        run(capsys, "seek", "ring-main", f"--vary link AB diameter --until {goal} --json")[1]["value"]
        for goal in ("link BC flow 0.04", "link BC flow 40L/s", "node C pressure 1e5", "node C pressure 1bar")
    ]
    assert values[0] == pytest.approx(values[1]) and values[2] == pytest.approx(values[3]) != values[0]


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("--vary link AB diameter --until node C pressure_head 500", 1, "nearest"),
        ("--vary link XY diameter --until node C pressure_head 15", 2, "no link XY"),
        ("--vary link AB colour --until node C pressure_head 15", 2, "roughness"),
        ("--vary link AB diameter --until node C flow 15", 2, "not a result of junction C"),
        ("--vary link AB diameter --until node C head 15gpm", 2, "not a unit"),
        ("--vary link AB diameter --until node C head 15 --time 7:00", 2, "within the run"),
        ("--vary link AB diameter --until node C head 15 --scenario Fire", 2, "no scenario “Fire”"),
    ],
)
def test_the_command_says_what_is_wrong(capsys, words, status, said):
    got, _, err = run(capsys, "seek", "ring-main", words)
    assert got == status and said in err


def test_commands_take_a_scenario(capsys):
    demands = [
        run(capsys, "solve", "pumped-town", f"--duration 0 --json {words}")[1]["nodes"]["B"]["demand"][0]
        for words in ("", "--scenario base")
    ]
    assert demands == pytest.approx([0.003 * 0.4] * 2)
    status, data, _ = run(capsys, "check", "pumped-town", "--scenario Fire --json")
    worst = data["scenarios"]["Fire"]["failures"][0]
    assert (status, worst["node"], worst["limit"], worst["time"]) == (1, "N", 14, 18 * 3600)
