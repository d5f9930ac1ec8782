"""File > New's four kinds of project."""

import pytest
from PySide6.QtWidgets import QPushButton, QToolBar

import pipedesk
from pipedesk.bundled import examples
from pipedesk.catalogue.sizes import sizes_of
from pipedesk.hydraulics.input_review.assumed import assumed_values
from pipedesk.model import units
from pipedesk.model.edits.properties import set_units
from pipedesk.model.purposes import PURPOSES
from pipedesk.model.unit_choices import preset_of
from tests.support.user import trigger


def on_the_strip(user):
    user.catch_up()
    return {action.iconText() for action in user.window.findChild(QToolBar, "Tools").actions()}


@pytest.mark.parametrize(
    ("kind", "flow", "own_tool", "other_tool"),
    [
        ("water", "L/s", "Tank", "Sprinkler"),
        ("circuit", "m³/h", "Component", "Tank"),
        ("sprinklers", "L/min", "Sprinkler", "Component"),
        ("textbook", "m³/s", "Turbine", "Sprinkler"),
    ],
)
def test_each_kind_has_its_units_and_tools_and_any_other_tool_can_be_taken(
    user, kind, flow, own_tool, other_tool
):
    user.window.files.new(kind)
    assert units.FLOW.unit(user.network.settings.shown_units) == flow
    assert own_tool in on_the_strip(user) and other_tool not in on_the_strip(user)
    trigger(user.window, other_tool)
    assert other_tool in on_the_strip(user)


@pytest.mark.parametrize("purpose", PURPOSES)
def test_nothing_that_a_first_pipe_is_given_looks_typed(user, purpose):
    user.window.files.new(purpose)
    trigger(user.window, "Pipe")
    user.click(user.canvas.view.to_world(100, 100), user.canvas.view.to_world(300, 100))
    (pipe,) = user.network.links.values()
    given = {field.path for field in pipe.fields if field.read(pipe)} - {"exponent"}
    assert given and given <= set(pipe.assumed)
    assert (pipe.loss_form == "resistance") == (purpose == "textbook")


@pytest.mark.parametrize("purpose", PURPOSES)
def test_an_empty_project_offers_an_example_of_its_own_kind(user, purpose):
    user.window.files.new(purpose)
    first = next(each for each in examples() if each.purpose == purpose)
    buttons = user.window.views.welcome.findChildren(QPushButton)
    assert any(each.accessibleName() == first.title and each.isVisible() for each in buttons)
    assert pipedesk.load(first.path).settings.purpose == purpose


def test_units_chosen_for_a_circuit_do_not_pass_to_the_next_town(user):
    user.window.files.new("circuit")
    user.document.apply(set_units(user.network, "SI", {"flow": "L/h"}))
    user.window.files.new("water")
    assert user.network.settings.display_units == {}


def test_us_in_a_sprinkler_system_means_the_fire_trades_units_and_steel_has_its_c(user):
    user.window.files.new("sprinklers")
    trigger(user.window, "US Units")
    assert preset_of(user.network.settings.shown_units) == "US fire: gpm, psi and psi/ft"
    assert {each.hazen_williams_c for each in sizes_of("Steel", user.network.settings).values()} == {120}


def test_elevations_are_not_counted_as_assumed_until_homework_has_pressures(user):
    user.window.files.new("textbook")
    trigger(user.window, "Pipe")
    first, second = (user.canvas.view.to_world(x, 100) for x in (100, 300))
    user.click(first, second)
    assert "elevation" not in next(assumed_values(user.network)).finding
    trigger(user.window, "Reservoir")
    user.click(first)
    assert "elevation" in next(assumed_values(user.network)).finding
