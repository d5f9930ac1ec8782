"""Balancing, against a printed example, sums done by hand, and fresh solves of seeded circuits."""

import itertools
import json
import math

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.balancing.balance import balance
from pipedesk.design.balancing.valves import balancing_valves
from pipedesk.design.scenarios.comparison import compare, comparison_table
from pipedesk.hydraulics.diagnosis.design_flows import off_design
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.controls import Action, Condition, Control
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.project import Fluid
from tests.support.build import SAMPLES, Solved, junction, pump, reservoir, valve
from tests.support.circuits import ladder
from tests.support.seeded_circuits import DUTIES, PLANTS, Seeded, balancing, circuit, coil

RADIATORS = SAMPLES / "plant" / "four-radiator-branches.pipedesk"
WATER = Fluid(density=1000.0)
KPA = 1 / 9.80665  # m of that water
Q = 1e-3


def branch(name, drop, start="S", end="R", flow=Q):
    """A coil that loses `drop` kPa at the design flow, and a valve that loses 4 kPa fully open."""
    return coil(f"Coil{name}", start, name, flow, 1e3 * drop), balancing(name, name, end, flow, 5 * flow)


def kv_for(drop, flow=Q):
    return flow / math.sqrt(drop / 100)


def two_branches(*more, pumps=None, **settings):
    pumps = [pump("P", "R", "S", head=30.0)] if pumps is None else pumps
    return circuit(*pumps, *branch("A", 10), *branch("B", 30), *more, fluid=WATER, **settings)


def edited(net, name, **values):
    return apply(net, Change.putting("", replace(net.links[name], **values)))[0]


def balanced(net):
    """What was found, once the changed network has been solved afresh and held to its design flows."""
    found = balance(net)
    assert found.proposal, found.reason
    solved = Solved(apply(net, found.proposal.change)[0])
    for each in found.proposal.valves:
        assert abs(solved.link(each.id)) == pytest.approx(each.design_flow, rel=0.005)
    assert not [each for each in solved.problems("warning") if "Not balanced" in each["message"]]
    return found


def refusal(net):
    found = balance(net)
    assert found.failed and not found.to_dict()["balanced"] and not found.to_dict()["settings"]
    return found


def test_the_printed_example_of_four_radiator_branches(tmp_path, capsys):
    answer = json.loads((RADIATORS.parent / "answers.json").read_text())["four-radiator-branches"]
    out = tmp_path / "out.pipedesk"
    assert main(["balance", str(RADIATORS), "--json", "-o", str(out)]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["balanced"] is True and found["index"] == answer["index"]
    for key in "settings", "pump_head":
        assert found[key] == pytest.approx(answer[key], rel=answer["within"])
    saved = pipedesk.load(out)
    assert saved.links["Pump"].head == pytest.approx(found["pump_head"]["Pump"])
    for each in balancing_valves(saved):
        assert Solved(saved).link(each.id) == pytest.approx(each.design_flow, rel=1e-4)


@pytest.mark.parametrize("duty", DUTIES)
@pytest.mark.parametrize("plant", PLANTS)
def test_seeded_circuits_pass_their_design_flows_on_the_least_duty(plant, duty):
    for seed, (reverse, nested, bypass) in enumerate(itertools.product([False, True], repeat=3)):
        made = Seeded(f"{plant}{duty}{seed}", plant, duty, 3, 3, reverse, nested, bypass)
        proposal = balanced(made.network).proposal
        assert [each.id for each in proposal.valves] == [each.id for each in balancing_valves(made.network)]
        assert proposal.pumps_left == (("Primary",) if plant == "primary and secondary" else ())
        assert "Unbalanced" in proposal.bypasses if bypass else not proposal.bypasses
        # No less head will do if, for each pump that gives any, there is a way round with nothing throttled.
        for each in proposal.circuits:
            on_it = [x for x in proposal.valves if x.id in {leg.link for leg in each.legs}]
            if proposal.head_of(each.pumps[0]) > 1e-4:
                assert on_it and all(x.setting == pytest.approx(x.max_setting, rel=1e-3) for x in on_it)
            assert all(one.end == other.start for one, other in itertools.pairwise(each.legs * 2))


@pytest.mark.parametrize("duty", ["flow", "power"])
def test_a_pump_given_by_its_flow_or_power_is_given_the_least(duty):
    given = balanced(two_branches(pumps=[pump("P", "R", "S", **{duty: 5.0})])).proposal.pumps[0]
    assert getattr(given, duty) == pytest.approx({"flow": 2 * Q, "power": 2 * Q * 34e3}[duty], rel=1e-5)


@pytest.mark.parametrize("vessel", ["R", "A", None])
def test_two_branches_by_hand_wherever_the_vessel_is(vessel):
    found = balanced(two_branches(vessel=vessel)).to_dict()
    assert found["index"] == "B" and found["index_circuits"][0]["links"] == ["CoilB", "B", "P"]
    assert found["pump_head"] == pytest.approx({"P": 34 * KPA})
    assert found["settings"] == pytest.approx({"A": kv_for(24), "B": 5 * Q})


def test_a_curve_is_slowed_by_the_affinity_laws_and_a_small_pump_is_named():
    for shut_off in 10.0, 2.0:
        found = balanced(two_branches(pumps=[pump("P", "R", "S", quadratic=(-1e5, 0.0, shut_off))]))
        speed = math.sqrt((34 * KPA + 1e5 * (2 * Q) ** 2) / shut_off)
        assert found.to_dict()["pump_speed"] == pytest.approx({"P": speed})
        assert ("above its curve" in found.summary) == (speed > 1)


def test_pumps_in_series_keep_their_proportion_even_on_either_side_of_the_load():
    pumps = pump("P", "Between", "S", head=20.0), pump("Return", "R", "Between", head=10.0)
    found = balanced(two_branches(pumps=pumps)).to_dict()
    assert found["pump_head"] == pytest.approx({"P": 34 * KPA * 2 / 3, "Return": 34 * KPA / 3})


def test_a_standby_pump_stays_off():
    found = balanced(two_branches(pump("Standby", "R", "S", head=30.0, status="closed")))
    assert list(found.to_dict()["pump_head"]) == ["P"]


def test_a_booster_makes_up_only_what_its_own_branch_lacks():
    net = two_branches(pump("Booster", "S", "T", head=1.0), *branch("C", 96, "T"))
    found = balanced(net).to_dict()
    assert found["pump_head"] == pytest.approx({"P": 34 * KPA, "Booster": 66 * KPA})
    assert [each["valve"] for each in found["index_circuits"]] == ["C", "B"]


def nested(main_flow):
    main = balancing("Main", "T", "R", main_flow, 10 * Q)
    return two_branches(*branch("C", 5, end="T"), *branch("D", 12, end="T"), main)


def test_a_main_valve_takes_what_all_its_branches_have_to_spare():
    settings = balanced(nested(2 * Q)).to_dict()["settings"]
    expected = {"A": kv_for(24), "B": 5 * Q, "C": kv_for(11), "D": 5 * Q, "Main": kv_for(18, 2 * Q)}
    assert settings == pytest.approx(expected)


def test_nested_design_flows_may_differ_by_rounding_and_no_more():
    balanced(nested(2.012 * Q))
    found = refusal(nested(2.5 * Q))
    assert found.unmet == ("C", "D", "Main")
    assert "2.000 L/s through valves C and D must leave as 2.500 L/s through valve Main" in found.reason


def test_a_branch_with_no_valve_takes_what_the_least_head_gives_it():
    found = balanced(two_branches(coil("Free", "S", "R", Q, 8.5e3)))
    assert found.to_dict()["pump_flow"] == pytest.approx({"P": 4 * Q}, rel=1e-5)
    assert found.cautions == ["No balancing valve sets the 2.000 L/s that goes round by link Free."]


def test_a_branch_with_no_valve_can_starve_its_neighbour_behind_a_main_valve():
    group = (
        *branch("C", 20, end="T"),
        coil("Free", "S", "T", Q, 5e3),
        balancing("Main", "T", "R", 2 * Q, 10 * Q),
    )
    found = refusal(two_branches(*group))
    assert found.unmet == ("C",) and f"short of {19 * KPA:.3f} m" in found.reason


def test_between_fixed_heads_the_valves_take_the_surplus_or_the_lack_is_named():
    found = balanced(two_branches(reservoir("S", 200 + 50 * KPA), pumps=[])).to_dict()
    assert found["index"] == "B" and found["settings"] == pytest.approx({"A": kv_for(40), "B": kv_for(20)})
    short = refusal(two_branches(reservoir("S", 200 + 20 * KPA), pumps=[]))
    assert short.unmet == ("B",) and f"short of {14 * KPA:.3f} m" in short.reason


def test_the_losses_of_an_open_system_and_its_lift_add_up_to_the_pumps_head():
    found = balanced(two_branches(reservoir("Sump", 190.0), pumps=[pump("P", "Sump", "S", head=30.0)]))
    table = found.tables()[-1]
    losses = dict(zip(table.columns[0].cells, table.columns[-2].numbers, strict=True))
    assert losses == pytest.approx(
        {"CoilB": 30 * KPA, "B": 4 * KPA, "Static lift": 10, "Total": 10 + 34 * KPA}
    )


def test_a_valve_drawn_against_the_flow_is_balanced_all_the_same():
    found = balanced(edited(two_branches(), "A", from_node="R", to_node="A"))
    assert found.to_dict()["settings"]["A"] == pytest.approx(kv_for(24))
    assert "Drawn against the flow: valve A." in found.cautions


def test_a_valve_that_is_shut_or_held_open_is_set_and_a_closed_one_is_left():
    balanced(edited(edited(two_branches(), "A", wide_open=True), "B", setting=0.0))
    assert balanced(edited(two_branches(), "B", status="closed")).to_dict()["index"] == "A"


def test_what_blocks_a_design_flow_is_named():
    assert "Water cannot reach valve A" in refusal(edited(two_branches(), "CoilA", status="closed")).reason
    limited = two_branches(valve("Limit", "S", "T", Q / 2), *branch("C", 5, "T"))
    assert refusal(limited).unmet == ("C",)
    dry = two_branches(junction("Tap", Q), valve("Shut", "S", "Tap", Q, status="closed"))
    assert "No water reaches junction Tap" in refusal(dry).reason
    assert refusal(edited(two_branches(), "P", status="closed")).unmet


def test_nothing_is_called_balanced_that_a_fresh_solve_denies():
    at_once = Condition(attribute="time", relation="=", value=0.0)
    found = refusal(two_branches(controls=(Control(when=at_once, then=Action(link="A", to=Q)),)))
    assert found.unmet == ("A",) and "a control" in found.reason


def test_balancing_again_changes_nothing():
    first = balanced(Seeded(1, "parallel then series", "curve", nested=True, bypass=True).network)
    assert not first.is_applied and balanced(first.proposal.result.network).is_applied


def test_the_command_says_why_not_and_writes_nothing(tmp_path, capsys):
    pipedesk.save(nested(3 * Q), path := tmp_path / "in.pipedesk")
    out = tmp_path / "out.pipedesk"
    assert main(["balance", str(path), "--json", "-o", str(out)]) == 1
    printed = capsys.readouterr()
    assert json.loads(printed.out)["balanced"] is False and "do not add up" in printed.err
    assert not out.exists()
    with pytest.raises(BadValue, match="There is no balancing valve"):
        balance(circuit(pump("P", "R", "S", head=1.0), coil("Coil", "S", "R", Q, 1e4)))


def test_a_solve_warns_of_valves_that_are_off_their_design_flows():
    (warning,) = Solved(edited(two_branches(), "P", head=34 * KPA)).problems("warning")
    assert warning["ids"] == ["A"] and f"{100 * math.sqrt(34 / 14) - 100:.0f} % over" in warning["message"]


def test_scenarios_are_not_graded_a_pass_until_they_are_balanced():
    given = two_branches(criteria=Criteria(min_pressure_head=1.0))
    for net, grade in (given, "Not balanced"), (balanced(given).proposal.result.network, "Pass"):
        assert comparison_table(compare(net), net.settings).columns[1].cells == [grade]


def test_a_circuit_is_not_balanced_while_a_coil_lacks_the_flow_for_its_duty():
    duty = 998.2 * 4184 * 6 * 0.002
    hungry = coil("Coil1", "S1", "M1", 0.002, 3e4).edited(kind="coil", duty=duty, temperature_difference=6.0)
    found = balance(ladder([0.001, 0.001], hungry))
    told = "Not balanced: coil Coil1 passes 1.000 L/s, 50 % under its design flow of 2.000 L/s."
    assert off_design(found.proposal.result.diagnosis).finding == told
    assert told in found.summary
