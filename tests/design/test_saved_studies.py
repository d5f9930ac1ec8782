"""The settings of the studies, as the project keeps them and as reports and commands use them."""

import json
import math

import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.analyses import ANALYSES
from pipedesk.model.edits import add_move_delete, renaming
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Selection
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.project import PipeSize
from pipedesk.model.settings.scenarios import Scenario
from pipedesk.model.settings.studies import Chosen, GoalStudy, InstantStudy, SizingStudy, Studies
from tests.support.build import junction, network, pipe, reservoir
from tests.support.reports import column, export, tables, with_settings

BY_KEY = {each.key: each for each in ANALYSES}
STUDIES = Studies(
    fire_flow=InstantStudy(ids=("A",), min_pressure_head=14.0),
    outages=InstantStudy(ids=("1",), min_pressure_head=10.0),
    sizing=SizingStudy(ids=("1",), material="Iron", effort=0.1),
    goal_seek=GoalStudy(
        varied=Chosen(links=("1",)), field="length", watched=Chosen(nodes=("A",)), result="head", target=45.0
    ),
)


def flow_for(loss):
    return 100 * (loss * 0.2**4.871 / 10_666.72) ** (1 / 1.852)


def project(**settings):
    nodes = reservoir("R", 50.0), junction("A", 0.02, x=100.0), junction("B", 0.01, y=100.0)
    net = network(*nodes, pipe("1", "R", "A"), pipe("2", "R", "B"), headloss="hazen-williams")
    sizes = tuple(
        PipeSize(material=name, size="200", diameter=0.2, cost=cost)
        for name, cost in (("PE", 5), ("Iron", 9))
    )
    criteria = Criteria(min_pressure_head=40.0)
    return with_settings(net, studies=STUDIES, criteria=criteria, catalogue=sizes, **settings)


def test_a_report_uses_and_prints_the_saved_settings_and_not_the_criteria(tmp_path):
    found = tables(export(project(), tmp_path / "out.html", "--sections", "fire-flow,outages,sizing"))
    flows = column(found["Fire flow down to 14 m"], "Available flow L/s")
    assert list(flows) == ["A"] and float(flows["A"]) == pytest.approx(1000 * flow_for(36) - 20, abs=0.01)
    assert column(found["Fire flow settings"], "Value")["Studied"] == "junction A"
    assert list(column(found["Pipe outages against 10 m"], "Cut off")) == ["1"]
    assert column(found["Sizing settings"], "Value")["Catalogue"] == "Iron (1 size)"
    assert column(found["Least-cost sizes"], "Cost") == {"1": "9,000"}


def test_commands_use_the_saved_settings_where_no_flag_is_given(tmp_path, capsys):
    pipedesk.save(project(), path := tmp_path / "saved.pipedesk")

    def answer(command, *flags):
        assert main([command, str(path), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    assert answer("fireflow")["available_flow"] == pytest.approx({"A": flow_for(36) - 0.02}, abs=1e-6)
    flows = answer("fireflow", "--all", "--min-pressure-head", "30")["available_flow"]
    assert flows == pytest.approx({"A": flow_for(20) - 0.02, "B": flow_for(20) - 0.01}, abs=1e-6)
    assert answer("outages")["demand_lost"] == {"1": 0.02}
    assert (answer("size")["cost"], answer("size", "--all")["cost"]) == (9000, 18_000)
    assert answer("seek")["value"] == pytest.approx(1000 * (flow_for(5) / 0.02) ** 1.852, rel=1e-3)
    assert answer("seek", "--until", "node", "A", "head", "40")["reached"] == pytest.approx(40, abs=1e-3)


def test_ids_follow_a_renaming_and_go_with_their_elements():
    history = History(project())
    history.apply(renaming.rename_many(history.network, {"A": "B", "B": "A"}, {"1": "Main"}))
    studies = history.network.settings.studies
    assert studies.fire_flow.ids == studies.goal_seek.watched.nodes == ("B",)
    assert studies.outages.ids == studies.sizing.ids == studies.goal_seek.varied.links == ("Main",)
    history.apply(add_move_delete.delete(history.network, Selection(nodes=frozenset("B"))))
    left = history.network.settings.studies
    assert left.fire_flow.ids == left.outages.ids == left.sizing.ids == left.goal_seek.varied.links == ()
    history.undo()
    assert history.network.settings.studies == studies


def test_settings_are_the_projects_whichever_scenario_is_on_show():
    history = History(project(scenarios=(Scenario(name="Works"),)))
    history.show("Works")
    history.apply(set_setting(history.network, "studies.fire_flow.min_pressure_head", 7.0, "Settings"))
    assert history.project.settings.scenarios == (Scenario(name="Works"),)
    history.apply(add_move_delete.delete(history.network, Selection(nodes=frozenset("A"))))
    assert history.project.settings.studies.fire_flow == InstantStudy(ids=("A",), min_pressure_head=7.0)
    assert BY_KEY["fire_flow"].saved(history.network).ids == ()


@pytest.mark.parametrize(
    "studies",
    [
        Studies(fire_flow=InstantStudy(min_pressure_head=math.nan)),
        Studies(outages=InstantStudy(time=-1.0)),
        Studies(sizing=SizingStudy(effort=0.0)),
        Studies(goal_seek=GoalStudy(target=math.inf)),
    ],
)
def test_settings_that_are_out_of_range_are_faults(studies):
    assert list(studies.faults()) and not list(STUDIES.faults())
