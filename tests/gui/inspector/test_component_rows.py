"""Components, drawn and given their figures as a user would."""

import ezdxf
import pytest
from CoolProp.CoolProp import PropsSI
from PySide6.QtWidgets import QLineEdit

from pipedesk.files.outcomes import Opened
from pipedesk.gui.state.kept_favourites import favourites
from pipedesk.gui.tables.rows import Rows
from pipedesk.hydraulics.input_review.assumed import assumed_values
from pipedesk.model import units
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.favourites import favourite_of, use_favourite
from pipedesk.model.elements import COMPONENT_NAMES, Component, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.number_parsing import parse_value
from tests.support.build import junction, network, pipe, reservoir
from tests.support.reports import column, export, tables

MAIN = network(reservoir("R", 50), junction("J", 0.003, 200), pipe("P", "R", "J", diameter=0.05, length=20.0))


def draw(user, kind="Coil"):
    user.document.replace(Opened(MAIN))
    user.wait()
    user.canvas.setFocus()
    user.press("C")
    user.choose("Type", kind, user.window.side.presets.form)
    user.click((100, 0))
    user.press("Esc")
    select(user, "C1")


def select(user, *links):
    user.document.select(Selection(links=frozenset(links)))
    user.wait()


def drawn(user):
    return user.network.links["C1"]


def test_a_drop_is_typed_whole_and_outlasts_other_ratings(user):
    draw(user)
    assert drawn(user).assumed == ("rated_flow", "rated_pressure_drop")
    user.type("Rated drop", "45 kPa at 6 L/s")
    assert (drawn(user).design_flow, drawn(user).assumed) == (0.006, ())
    for rating in "Kv or Cv", "Curve", "Drop at a flow":
        user.choose("Given by", rating)
        assert user.read("Pressure drop") == pytest.approx(45 / 4)
    assert (drawn(user).rated_pressure_drop, drawn(user).assumed) == (45e3, ())


@pytest.mark.parametrize(("text", "kv"), [("6.3", 6.3), ("Kvs 6,3", 6.3), ("Cv 10", 8.65), ("10 cv", 8.65)])
def test_a_flow_coefficient_is_typed_as_kv_or_cv(text, kv):
    assert parse_value(text, units.FLOW_COEFFICIENT, units.SI) * 3600 == pytest.approx(kv, rel=1e-4)


def test_a_duty_gives_the_flow_of_the_chosen_glycol_and_never_of_water(user):
    draw(user)
    user.type("Heat duty", "30")
    user.type("Temp. difference", "6")
    assert drawn(user).design_flow == pytest.approx(30e3 / (998.2 * 4184 * 6), rel=1e-4)
    select(user)
    user.choose("Liquid", "Propylene glycol")
    user.type("Glycol by mass", "35")
    user.type("Temperature", "7")
    density, heat = (PropsSI(key, "T", 280.15, "P", 101325, "INCOMP::MPG[0.35]") for key in "DC")
    assert drawn(user).design_flow == pytest.approx(30e3 / (density * heat * 6), rel=1e-4)
    user.type("Density", "1100")
    select(user, "C1")
    user.type("Heat duty", "40")
    assert "no specific heat" in user.widget("Heat duty").refusal
    assert drawn(user).duty == 30e3


def test_a_liquid_is_assumed_until_its_concentration_and_temperature_are_typed(user):
    def told():
        return [each.finding for each in assumed_values(user.network)]

    user.choose("Liquid", "Propylene glycol")
    assert told() == [
        "Assumed concentration and temperature of the fluid: Propylene glycol, 30 % by mass, at 20 °C."
    ]
    user.type("Glycol by mass", "30")
    assert user.network.settings.fluid.assumed == ("temperature",)
    user.type("Temperature", "-5")
    user.choose("Liquid", "Ethylene glycol")
    assert told() == []
    user.choose("Liquid", "Water")
    assert told() == ["Assumed temperature of the fluid: Water, at 0 °C."]
    user.choose("Liquid", "Typed values")
    assert user.network.settings.fluid.assumed == ()


def test_a_typed_flow_clears_the_duty_in_the_table():
    coil = Component(
        id="C", from_node="R", to_node="J", kind="coil", flow_coefficient=0.01, temperature_difference=10.0
    )
    net = network(reservoir("R", 50), junction("J", 0.003, 200), coil)
    columns = {each.label: each for each in Rows(Component, net).columns}
    coil = columns["Heat duty"].written(coil, "10 tons", net)
    assert coil.design_flow == pytest.approx(35168.5 / (998.2 * 4184 * 10), rel=1e-4)
    assert columns["Design flow"].written(coil, "2", net).duty is None


def test_an_orifice_takes_its_pipe_and_refuses_a_wider_hole(user):
    draw(user, "Orifice")
    assert (drawn(user).diameter, drawn(user).assumed) == (0.05, ("bore", "diameter"))
    user.type("Orifice bore", "60")
    assert "narrower than its pipe" in user.widget("Orifice bore").refusal


def test_a_favourite_serves_another_project(user):
    draw(user, "Strainer or filter")
    with pytest.raises(BadValue, match="only assumed"):
        favourite_of(drawn(user), user.network.settings)
    user.type("Rated drop", "3 L/s @ 0.2 bar")

    def name_it(dialog):
        dialog.findChild(QLineEdit).setText("Y 50")
        dialog.accept()

    user.on_dialog(name_it)
    user.push("Keep…")
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    draw(user)
    user.choose("Favourite", "Y 50")
    assert (drawn(user).kind, drawn(user).assumed, user.read("Pressure drop")) == ("strainer", (), 20)
    user.push("Forget")
    assert not favourites() and drawn(user).rated_pressure_drop == 20e3


def test_a_favourite_brings_its_curve(user):
    draw(user)
    elsewhere = user.network
    user.choose("Given by", "Curve")
    settings, key = user.network.settings, drawn(user).curve
    curve = settings.curves[key].edited(assumed=False)
    kept = favourite_of(drawn(user), settings.edited(curves={key: curve}))
    changed = apply(elsewhere, use_favourite(elsewhere, [elsewhere.links["C1"]], "Big", kept))[0]
    assert changed.settings.curves[changed.links["C1"].curve] == curve


def test_each_type_has_its_own_symbol_and_its_rows_in_a_report(tmp_path):
    rating = {"rated_flow": 0.002, "rated_pressure_drop": 40e3}
    parts = [Component(id=x, from_node="R", to_node="J", kind=x, **rating) for x in COMPONENT_NAMES]
    net = network(reservoir("R", 50), junction("J", 0.001 * len(parts), 200), *parts)
    assert len({each.symbol() for each in parts}) == len(parts)
    export(net, tmp_path / "plant.dxf", command="picture")
    placed = ezdxf.readfile(tmp_path / "plant.dxf").modelspace().query('INSERT[layer=="COMPONENTS"]')
    assert len({each.dxf.name for each in placed}) == len(parts)
    export(net, tmp_path / "plant.html", "--sections", "inputs,results")
    found = tables(tmp_path / "plant.html")
    assert "40 kPa at design flow" in found["Components"][1]
    assert column(found["Component flows and drops"], "Pressure drop kPa")["coil"] == "10.00"
    assert column(found["Component flows and drops"], "Of design flow %")["coil"] == "50.0"


def test_a_drop_that_was_typed_for_one_flow_is_assumed_at_another(user):
    draw(user)
    user.type("Rated drop", "30")
    user.type("Design flow", "5")
    assert not drawn(user).is_assumed("rated_pressure_drop")
    user.type("Design flow", "6")
    assert drawn(user).is_assumed("rated_pressure_drop")
    user.type("Rated drop", "43")
    assert not drawn(user).is_assumed("rated_pressure_drop")
