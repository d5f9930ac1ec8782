import pytest

from pipedesk.hydraulics.results.variables import PRESSURE
from tests.support.user import trigger


def choose(user, preset, **by_name):
    def respond(dialog):
        user.choose("Preset", preset, dialog)
        for name, unit in by_name.items():
            user.choose(name, unit, dialog)
        dialog.accept()

    user.on_dialog(respond)
    trigger(user.window, "Other Units…")
    user.wait()


def test_units_are_chosen_as_one_step_and_reach_the_window(user):
    user.open("ring-main")
    user.click("AB")
    before, litres, loss = user.network, user.read("Flow"), user.read("Head loss")
    choose(user, "Building services: m³/h, kPa and Pa/m", Pressure="bar")
    assert user.network.settings.display_units["pressure"] == "bar"
    assert user.read("Flow") == pytest.approx(3.6 * litres, rel=1e-3)
    assert user.read("Head loss") == pytest.approx(before.settings.specific_weight / 1000 * loss, rel=2e-3)
    assert user.window.context.presenter.appearance.nodes is PRESSURE
    user.document.undo()
    assert user.network == before


def test_si_takes_back_every_choice(user):
    user.open("ring-main")
    choose(user, "Fire: L/min and bar")
    trigger(user.window, "SI Units")
    assert user.network.settings.display_units == {}
