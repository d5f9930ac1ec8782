"""Takes each result variable through every place where the table says that it is offered.

The solver's own tests check the values. Here each place must show the solver's value, in the right unit.
"""

import numpy as np
import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.goal_seek.goal import Watched, variable_named
from pipedesk.design.scenarios.comparison import difference
from pipedesk.files.outcomes import Opened
from pipedesk.gui.canvas.readouts_and_tooltips import tooltip
from pipedesk.gui.editing.conditions import Finder
from pipedesk.gui.tables.rows import Rows
from pipedesk.hydraulics.results import variables
from pipedesk.hydraulics.results.variables import VARIABLES, Offered, ResultVariable
from pipedesk.model.elements import Component, Outlet, Selection, Tank
from pipedesk.model.network import Network
from pipedesk.model.units import SI
from tests.support import reports
from tests.support.build import junction, network, pipe, pump, reservoir, turbine, valve


def town():
    """A short run in which every variable has a value that is not zero."""
    net = network(
        reservoir("R", 20),
        junction("A", 0.002, 100, 0, emitter=1e-4),
        junction("B", 0.003, 200, 100, elevation=45),
        junction("C", 0.001, 300, 0),
        junction("D", 0.001, 400, 100),
        Tank(id="T", x=200, y=-100, elevation=48, level=2, min_level=0, max_level=9, diameter=20),
        Outlet(id="O", x=500, y=0, diameter=0.02),
        pump("Lift", "R", "A", head=35.0),
        pipe("AB", "A", "B", leak_area=1e-8),
        pipe("AT", "A", "T"),
        valve("V", "B", "C", 0.05),
        turbine("Wheel", "C", "D", 10.0),
        valve("Bypass", "A", "B", 0.5, kind="CTL", flow_coefficient=0.01),
        Component(id="Meter", from_node="A", to_node="T", flow_coefficient=0.01),
        pipe("DO", "D", "O"),
        pressure_driven=True,
        required_pressure_head=20.0,
    )
    return Network(
        net.nodes, net.links, replace(net.settings, times=replace(net.settings.times, duration=3600))
    )


class Case:
    """A variable, and the element at which it is largest at the start."""

    def __init__(self, variable, user, folder, capsys):
        self.variable, self.user, self.folder, self.capsys = variable, user, folder, capsys
        self.network, self.result = user.network, user.live.result
        self.group = "nodes" if variable.of_nodes else "links"
        elements = list(getattr(self.network, self.group).values())
        kinds = tuple(set(variable.compared or variable.kinds) - set(variable.hidden_for))
        values = self.result.variables[variable][0]
        sizes = np.where([isinstance(each, kinds) for each in elements], np.abs(values), np.nan)
        self.number = int(np.nanargmax(sizes))
        self.element, self.value = elements[self.number], float(values[self.number])
        self.id, self.shown = self.element.id, self.value / variable.quantity.size(SI)
        self.text = variable.quantity.rounded(self.value, SI)

    def saved(self):
        pipedesk.save(self.network, path := self.folder / "town.pipedesk")
        return path


def in_json(case):
    assert case.result.to_dict()[case.group][case.id][case.variable.key][0] == pytest.approx(case.value)


def in_tables(case):
    assert main(["solve", str(case.saved())]) == 0
    lines = case.capsys.readouterr().out.splitlines()
    assert any(case.variable.label in line for line in lines)
    assert any(line.startswith(f"{case.id} ") and case.text in line.split() for line in lines)
    path = case.folder / "report.csv"
    main(["report", str(case.saved()), "-o", str(path), "--sections", "every-time"])
    table = reports.tables(path)[f"{case.group[:-1].capitalize()} results at every time"]
    heading = f"{case.variable.label} ({case.variable.quantity.unit(SI)})".removesuffix(" ()")
    row = next(row for row in table if row[1] == case.id)
    assert float(row[table[0].index(heading)]) == pytest.approx(case.shown, rel=1e-4)


def in_readouts(case):
    kind, quantity = type(case.element), case.variable.quantity
    label = case.variable.labels.get(kind, case.variable.label)
    value = -case.value if kind in case.variable.negated_for else case.value
    assert case.user.read(label) == float(quantity.rounded(value, SI))
    told = tooltip(case.network, case.element, case.result)
    assert f"{label}&nbsp;&nbsp;</td><td><b>{quantity.with_unit(value, SI)}<" in told
    rows = Rows(kind, case.network)
    rows.show_result(case.result, 0)
    column = next(each for each in rows.columns if each.path == case.variable.key and not each.editable)
    assert rows.text(rows.number_of[case.id], column) == quantity.rounded(value, SI)
    assert rows.matching(f"{column.label} = {quantity.exact_with_unit(value, SI)}")[rows.number_of[case.id]]


def in_plots(case):
    case.user.panels.show("over_time")
    panel = case.user.panels["over_time"]
    case.user.choose(f"{case.group.capitalize()} plot", case.variable.label, panel)
    line = panel.plots[case.variable.of_nodes].view.listDataItems()[0]
    assert line.getData()[1][0] == pytest.approx(case.shown)


def in_goal_seek(case):
    variable = variable_named(case.variable.key)
    assert Watched((case.element,), variable).read(case.result) == pytest.approx(case.value)
    least, greatest = (
        Watched((case.element,), variable, when=end).read(case.result) for end in ("least", "greatest")
    )
    assert least <= case.value <= greatest


def in_legend(case):
    name = "Nodes show" if case.variable.of_nodes else "Pipes show"
    case.user.choose(name, case.variable.label, case.user.window.views.legend)
    scene = case.user.presenter.scene
    values, scale = (
        (scene.node_values, scene.node_scale)
        if case.variable.of_nodes
        else (scene.link_values, scene.link_scale)
    )
    assert scale.variable is case.variable and abs(values[case.number]) == pytest.approx(abs(case.value))
    assert difference(case.result, case.result, case.variable, 0)[case.number] == 0


def in_contours(case):
    if case.variable.of_nodes:
        case.user.choose("Contours show", case.variable.label, case.user.window.views.legend)
        case.user.wait()
        assert case.user.presenter.contours.scale.variable is case.variable


def in_conditions(case):
    value = case.shown if case.variable.of_nodes else abs(case.shown)
    found = (
        Finder(case.network, case.result)
        .find(f"{case.variable.label} = {value:.8g} {case.variable.quantity.unit(SI)}")
        .selection
    )
    assert case.id in getattr(found, case.group)


CHECKS = {
    Offered.JSON: in_json,
    Offered.TABLES: in_tables,
    Offered.READOUTS: in_readouts,
    Offered.PLOTS: in_plots,
    Offered.GOAL_SEEK: in_goal_seek,
    Offered.LEGEND: in_legend,
    Offered.CONTOURS: in_contours,
    Offered.CONDITIONS: in_conditions,
}


@pytest.mark.parametrize("variable", VARIABLES, ids=lambda each: each.key)
def test_a_variable_shows_wherever_it_is_offered(variable, user, tmp_path, capsys):
    user.document.replace(Opened(town()))
    user.wait()
    case = Case(variable, user, tmp_path, capsys)
    assert case.value != 0
    user.document.select(Selection.of(case.element))
    for place in variable.offered:
        CHECKS[place](case)


def test_every_variable_is_listed_once_under_its_own_key():
    declared = [each for each in vars(variables).values() if isinstance(each, ResultVariable)]
    assert sorted(each.key for each in declared) == sorted(
        {each.key for each in (*VARIABLES, variables.BORE)}
    )
