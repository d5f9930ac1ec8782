import json

import pytest

import pipedesk
from pipedesk.catalogue.sizes import size_name, standard_sizes
from pipedesk.cli.text_output import result_tables
from pipedesk.design.pumps.curve_fit import read_points, units_named
from pipedesk.files.errors import Faults
from pipedesk.files.project_file import read_project, write_project
from pipedesk.gui.editing.conditions import Finder
from pipedesk.hydraulics.hand_methods.worksheet_format import CONDUCTANCE, STIFFNESS
from pipedesk.hydraulics.results.variables import PRESSURE, PRESSURE_HEAD, usual_pressure
from pipedesk.model import units
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.properties import set_units
from pipedesk.model.number_parsing import parse_value
from pipedesk.model.table import Column
from pipedesk.model.unit_choices import CHOOSABLE, PRESETS, as_saved, in_use, preset_of, understood
from tests.support.epanet import Epanet

WEIGHT = 800 * 10.0

INP = """[JUNCTIONS]
J 10 {demand}
[RESERVOIRS]
R 60
[PIPES]
P R J 500 {bore} 120
[OPTIONS]
UNITS {flow}
{more}
"""


def oil(**choices):
    return units.ShownUnits("SI", tuple(choices.items()), WEIGHT)


def project(**top):
    nodes = [
        {"id": "R", "type": "reservoir", "x": 0, "y": 0, "head": 60},
        {"id": "J", "type": "junction", "x": 100, "y": 0, "elevation": 10, "demand": 0.01},
    ]
    pipe = {"id": "P", "type": "pipe", "from": "R", "to": "J", "length": 100, "diameter": 0.1}
    return read_project(
        json.dumps({"pipedesk": 2, "nodes": nodes, "links": [pipe | {"roughness": 0}], **top})
    )


def model(tmp_path, flow, demand=36, bore=150, more=""):
    (path := tmp_path / "model.inp").write_text(INP.format(flow=flow, demand=demand, bore=bore, more=more))
    return pipedesk.load(path)


@pytest.mark.parametrize(
    ("quantity", "choices", "value", "text"),
    [
        (units.FLOW, {"flow": "m³/h"}, 0.01, "36.00 m³/h"),
        (units.FLOW, {"flow": "MGD"}, 0.0438126, "1.000 MGD"),
        (units.FLOW, {"flow": "m³/s"}, 2e-8, "2e-08 m³/s"),
        (units.PRESSURE, {"pressure": "bar"}, 345_600, "3.456 bar"),
        (units.PRESSURE, {"pressure": "Pa"}, 345_600.2, "345600 Pa"),
        (units.PRESSURE, {"pressure": "m"}, 345_600, "345.6 kPa"),
        (units.PRESSURE_HEAD, {"pressure": "bar"}, 30, "30.00 m"),
        (units.PRESSURE_HEAD, {"pressure": "ft"}, 30.48, "100.00 ft"),
        (units.GAUGE_HEAD, {"pressure": "bar"}, 30, "2.400 bar"),
        (units.HEAD_LOSS, {"headloss": "kPa"}, 1.5, "12.00 kPa"),
        (units.PUMP_HEAD, {"pump_head": "kPa"}, 20, "160.0 kPa"),
        (units.GRADIENT, {"gradient": "Pa/m"}, 0.025, "200.0 Pa/m"),
        (units.GRADIENT, {"gradient": "psi/100 ft"}, 0.025, "0.884 psi/100 ft"),
        (units.HEAD_PER_FLOW, {"flow": "m³/h", "pump_head": "kPa"}, 3600, "8.000 kPa/(m³/h)"),
        (units.HEAD_PER_FLOW_SQUARED, {"flow": "m³/h"}, 3600**2, "1.000 m/(m³/h)²"),
        (STIFFNESS, {"flow": "m³/h", "pump_head": "kPa"}, 3600, "1.000 m/(m³/h)"),
        (CONDUCTANCE, {"flow": "L/min"}, 0.001, "60.00 L/min/m"),
        # A bar of this oil is 12.5 m, so 1 L/s at 1 m is 60·√12.5 L/min at 1 bar.
        (units.EMITTER, {"flow": "L/min", "pressure": "bar"}, 0.001, "212.1 L/min/barⁿ"),
    ],
)
def test_a_value_is_shown_and_typed_in_the_chosen_unit(quantity, choices, value, text):
    system = oil(**choices)
    assert quantity.with_unit(value, system) == text
    for typed in text, text.split()[0]:
        assert parse_value(typed, quantity, system) == pytest.approx(value, rel=1e-3)


def test_every_unit_on_offer_is_saved_in_ascii_and_then_shown():
    for key, choosable in CHOOSABLE.items():
        for unit in choosable.units:
            saved = as_saved({key: unit})
            assert saved[key].isascii()
            for base in "SI", "US":
                assert in_use(units.ShownUnits(base, understood(tuple(saved.items()))))[key] == unit


def test_every_preset_is_recognised_once_chosen():
    for name, preset in PRESETS.items():
        assert dict(preset.choices).items() <= in_use(preset).items()
        assert preset_of(set_units(project(), preset.base, in_use(preset)).settings.shown_units) == name


def test_the_choice_is_saved_in_plain_spelling():
    written = json.loads(write_project(project(display_units={"flow": "m³/h", "pressure": "Bar"})))
    assert written["display_units"] == {"flow": "m3/h", "pressure": "bar"}
    assert "display_units" not in write_project(project())


@pytest.mark.parametrize(
    ("chosen", "words"),
    [({"flux": "L/s"}, "no quantity “flux”.*flow"), ({"flow": "bar"}, "“bar” for flow.*m3/h")],
)
def test_an_unknown_choice_is_named(chosen, words):
    with pytest.raises(Faults, match=words):
        project(display_units=chosen)


def test_the_commands_tables_follow_the_choice_and_json_does_not():
    plain, chosen = map(
        pipedesk.solve, (project(), project(display_units={"flow": "m3/h", "pressure": "bar"}))
    )
    text = "\n".join(result_tables(chosen))
    assert "m³/h" in text and "36.00" in text and " bar" in text and "L/s" not in text
    assert chosen.to_dict() == plain.to_dict()


@pytest.mark.parametrize(
    ("flows", "cells"),
    [
        ([0.066, 0.9992], ["0.0660", "0.9992"]),
        ([0.066, 125.0, 0.0], ["0.066", "125.000", "0.000"]),
        ([0.002, -0.002, 1250.0], ["0.002", "-0.002", "1250.00"]),
        ([1e-12, 25.0, float("nan")], ["0.00", "25.00", "–"]),
    ],
)
def test_a_column_has_even_digits_and_no_false_zero(flows, cells):
    assert Column.of("Flow", [each / 1000 for each in flows], units.FLOW).cells == cells


def test_a_bare_pressure_in_a_condition_is_in_the_drawings_unit():
    def reading(network, on_drawing=None):
        return Finder(network, pipedesk.solve(network)).find("pressure < 35", on_drawing).reading

    in_bar = project(display_units={"pressure": "bar"})
    assert usual_pressure(in_bar.settings.shown_units) is PRESSURE
    assert reading(project()) == reading(in_bar, PRESSURE_HEAD) == "pressure head < 35 m"
    assert reading(project(), PRESSURE) == "pressure < 35 kPa"
    assert reading(in_bar) == "pressure < 35 bar"


def test_a_data_sheet_may_give_pressures():
    text = "Q (m3/h)\tdp (kPa)\n0\t160\n36\t80"
    assert units_named(text) == ("m³/h", "kPa")
    assert read_points(text, "m³/h", "kPa", oil()) == [[0, 20], pytest.approx([0.01, 10])]


def test_steel_is_shown_by_dn_in_si():
    for name, shown in ("1½ in", "DN 40"), ("2 in", "DN 50"), ("6 in", "DN 150"), ("24 in", "DN 600"):
        size = standard_sizes()["Steel"]["schedule 40"][name].size
        assert size_name("Steel", size, units.SI) == f"{shown} schedule 40"
        assert size_name("Steel", size, units.US) == size_name("PVC", size, units.SI) == size


def test_an_epanet_model_opens_in_its_own_units(tmp_path):
    assert model(tmp_path, "CMH", more="PRESSURE KPA").settings.display_units == {
        "flow": "m3/h",
        "pressure": "kPa",
    }
    assert model(tmp_path, "MGD", 1, 8).settings.display_units == {"flow": "MGD"}
    assert model(tmp_path, "LPS").settings.display_units == {}


@pytest.mark.parametrize(
    ("base", "flow", "written"),
    [("SI", "L/s", "LPS"), ("SI", "L/min", "LPM"), ("US", "MGD", "MGD"), ("SI", "L/h", "CMH")],
)
def test_an_export_is_in_the_chosen_flow_unit(tmp_path, base, flow, written):
    network = model(tmp_path, "CMH")
    network = apply(network, set_units(network, base, {"flow": flow}))[0]
    pipedesk.save(network, path := tmp_path / "out.inp")
    assert ["UNITS", written] in [line.split() for line in path.read_text().splitlines()]
    Epanet(path).assert_agrees(pipedesk.solve(network).to_dict())
