import random
from contextlib import suppress

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.scenarios.changes import departures, without_departure
from pipedesk.design.scenarios.comparison import apply_scenario, compare, difference
from pipedesk.files.errors import Faults
from pipedesk.files.project_file import read_project, write_project
from pipedesk.hydraulics.results.variables import FLOW
from pipedesk.model.edits import add_move_delete, properties, renaming
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.pattern_and_curve_edits import delete_series, rename_series
from pipedesk.model.edits.scenario_edits import scenario_faults, with_scenario
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.scenarios import Scenario
from tests.model.edits.test_edits import random_edit
from tests.support.build import example, junction, network, pipe, reservoir, valve


def started(net, *names):
    history = History(net)
    for name in names:
        history.apply_to_project(with_scenario(history.project, Scenario(name=name), None, "New"), name)
    return history


def line():
    return network(reservoir("R", 50), junction("J", 0.03, x=100), pipe("P", "R", "J"))


def put(history, key, **values):
    element = history.network.nodes.get(key) or history.network.links[key]
    history.apply(Change.putting("Edit", replace(element, **values)))


def test_an_edit_to_the_base_reaches_every_value_that_a_scenario_has_not_changed():
    history = started(line(), "Peak")
    put(history, "J", demand=0.05)
    history.show(None)
    assert history.network.nodes["J"].demand == 0.03
    put(history, "J", demand=0.01, elevation=7.0)
    node = apply_scenario(history.project, "Peak").nodes["J"]
    assert (node.demand, node.elevation) == (0.05, 7)


def test_undo_goes_back_to_the_scenario_that_the_edit_was_made_in():
    history = started(line(), "Peak")
    history.mark_saved()
    put(history, "J", demand=0.05)
    history.show(None)
    history.undo()
    assert (history.scenario, history.network.nodes["J"].demand, history.modified) == ("Peak", 0.03, False)
    history.undo()
    assert (history.scenario, history.project) == (None, line())


def test_units_belong_to_the_project_and_the_demand_multiplier_to_the_scenario():
    history = started(line(), "Peak")
    for path, value in ("units", "US"), ("options.demand_multiplier", 2.0):
        history.apply(properties.set_setting(history.network, path, value, "Edit"))
    base = history.project.settings
    assert (base.units, base.options.demand_multiplier) == ("US", 1)
    outcomes = compare(history.project)
    assert [each.peak_demand for each in outcomes] == pytest.approx([0.03, 0.06])
    assert difference(outcomes[1].result, outcomes[0].result, FLOW, 0) == pytest.approx([0.03])


def test_a_scenarios_own_pipe_makes_way_for_a_new_one_in_the_base_and_follows_its_nodes():
    history = started(line(), "Later")
    history.apply(Change.putting("Draw", pipe("P2", "R", "J", diameter=0.5)))
    history.show(None)
    history.apply(Change.putting("Draw", pipe("P2", "R", "J", diameter=0.1)))
    history.apply(renaming.rename(history.network, history.network.nodes["J"], "Town"))
    links = apply_scenario(history.project, "Later").links.values()
    assert sorted((each.diameter, each.to_node) for each in links) == [(d, "Town") for d in (0.1, 0.2, 0.5)]
    history.apply(add_move_delete.delete(history.network, Selection(nodes=frozenset(["Town"]))))
    assert not apply_scenario(history.project, "Later").links


def test_a_scenarios_pressure_setting_never_becomes_a_flow():
    history = started(
        network(reservoir("R", 50), junction("J"), valve("V", "R", "J", 20.0, kind="PRV")), "Low"
    )
    put(history, "V", setting=10.0)
    history.show(None)
    history.apply(properties.set_valve_kind(history.network, [history.network.links["V"]], "FCV"))
    changed = apply_scenario(history.project, "Low").links["V"]
    assert (changed.kind, changed.setting) == ("PRV", 10)


def test_a_scenarios_controls_follow_a_new_id():
    history = started(example("pumped-town"), "Manual")
    history.apply(
        properties.set_setting(history.network, "controls", history.network.settings.controls[:1], "Edit")
    )
    history.show(None)
    history.apply(renaming.rename_many(history.network, {"Tower": "T"}, {"Pump": "U"}))
    (control,) = apply_scenario(history.project, "Manual").settings.controls
    assert (control.when.of, control.then.link) == ("T", "U")


def test_a_scenario_keeps_its_pattern_when_that_is_renamed_or_would_be_deleted():
    history = History(example("pumped-town"))
    with pytest.raises(BadValue, match="scenario “Fire”"):
        history.apply(delete_series(history.network, "pattern", "Fire"))
    history.apply(rename_series(history.network, "pattern", "Fire", "Blaze"))
    assert apply_scenario(history.project, "Fire").nodes["N"].more_demands[0].pattern == "Blaze"


def test_ids_cannot_be_changed_in_one_scenario_alone():
    history = started(line(), "Peak")
    with pytest.raises(BadValue, match="Rename it in the base"):
        history.apply(renaming.rename(history.network, history.network.nodes["J"], "K"))


def test_each_change_is_listed_and_can_be_taken_back():
    history = started(line(), "Peak")
    put(history, "J", demand=0.05)
    history.apply(properties.set_setting(history.network, "options.demand_multiplier", 2.0, "Edit"))
    listed = list(departures(history.project, "Peak"))
    assert [each.words for each in listed] == [
        "Demand multiplier 1 → 2",
        "Junction J: demand 30 L/s → 50 L/s",
    ]
    scenario = history.project.settings.scenarios[0]
    assert without_departure(without_departure(scenario, listed[0]), listed[1]) == Scenario(name="Peak")


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ('"nodes": {"J": {"demnad": 1}}', "demnad"),
        ('"nodes": {"K": {"demand": 1}}', "no node K"),
        ('"nodes": {"J": {"demand": "much"}}', "demand"),
        ('"links": {"P": {"diameter": -1}}', "greater than zero"),
        ('"settings": {"options": {"multiplier": 2}}', "multiplier"),
        ('"settings": {"units": "US"}', "units"),
    ],
)
def test_a_mistake_in_a_scenario_is_named(patch, words):
    text = write_project(line()).replace('"nodes"', f'"scenarios": [{{"name": "A", {patch}}}], "nodes"')
    with pytest.raises((Faults, BadValue), match=words):
        apply_scenario(read_project(text), "A")


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_in_any_scenarios_save_open_and_undo(seed):
    rng, history = random.Random(seed), started(example("ring-main"), "A", "B")
    for _ in range(80):
        history.show(rng.choice([None, "A", "B"]))
        plain, base = History(history.network), history.project
        with suppress(BadValue):
            change = random_edit(rng, history.network)
            history.apply(change)
            plain.apply(change)
            assert (history.network.nodes, history.network.links) == (
                plain.network.nodes,
                plain.network.links,
            )
            assert history.scenario is None or history.project.links == base.links
        assert not list(scenario_faults(history.project))
    assert read_project(write_project(history.project)) == history.project
    while history.undo_label:
        history.undo()
    assert history.project == example("ring-main")


def test_the_example_fails_in_a_fire_until_its_new_main_is_laid():
    verdicts = {each.name: each.verdict.passed for each in compare(example("pumped-town"))}
    assert verdicts == {"Base": True, "Peak day": False, "Fire": False, "Fire, new main": True}


def test_convert_writes_one_scenario_but_never_over_its_project(tmp_path):
    project, fire = tmp_path / "town.pipedesk", tmp_path / "fire.pipedesk"
    pipedesk.save(example("pumped-town"), project)
    assert main(["convert", str(project), str(fire), "--scenario", "Fire"]) == 0
    assert pipedesk.load(fire).nodes["N"].more_demands[0].demand == 0.02
    assert main(["convert", str(project), str(project), "--scenario", "Fire"]) == 2
    assert pipedesk.load(project) == example("pumped-town")


def test_the_table_and_the_verdict_put_a_steady_low_at_the_same_time():
    fire = compare(example("pumped-town"))[2]
    assert fire.least_pressure_head.time == fire.verdict.failures[0].time == 18 * 3600


def test_a_scenario_shows_the_bases_assumed_values_but_for_those_typed_in_it():
    guessed = with_assumed(junction("J", x=50), demand=0.002, elevation=0.0)
    base = network(reservoir("R", 50), guessed, pipe("P", "R", "J"))
    history = History(apply(base, with_scenario(base, Scenario(name="Fire"), None, ""))[0])
    history.show("Fire")
    history.apply(properties.set_value([guessed], "demand", 0.002, ""))
    assert (history.network.nodes["J"].assumed, history.project.nodes["J"]) == (("elevation",), guessed)
    history.show(None)
    history.apply(properties.set_value([history.network.nodes["J"]], "elevation", 5.0, ""))
    assert apply_scenario(history.project, "Fire").nodes["J"].assumed == ()
