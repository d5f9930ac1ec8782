"""Balancing valves, control valves, vessels and sizing by rule, in the window."""

import pytest

from pipedesk.files.outcomes import Opened
from pipedesk.model.edits.properties import set_value
from pipedesk.model.elements import Selection
from tests.support.circuits import KV, balancing, ladder, steel
from tests.support.user import trigger


def opened(user, net):
    user.document.replace(Opened(net))
    user.wait()
    user.canvas.setFocus()


def test_a_balancing_valve_beside_a_coil_takes_its_design_flow(user):
    opened(user, ladder([1e-3, 2e-3], steel("V1", "M1", "N1")))
    user.press("A")
    user.click((20, 5))
    assert user.network.links["BV1"].design_flow == 1e-3
    assert not user.network.links["BV1"].is_assumed("design_flow")


def test_a_changed_design_flow_is_offered(user):
    opened(user, ladder([1e-3, 2e-3]))
    user.document.select(Selection(links=frozenset(["V2"])))
    user.type("Design flow", "5")
    user.push("Use")
    assert user.network.links["V2"].design_flow == 2e-3


def test_a_control_valve_is_typed_in_cv_and_shows_its_authority(user):
    opened(user, ladder([1e-3, 2e-3]))
    user.document.select(Selection(links=frozenset(["V1"])))
    user.choose("Type", "Control (CTL)")
    user.type("Fully open", "7.3 Cv")
    user.choose("Characteristic", "Linear")
    valve = user.network.links["V1"]
    assert (valve.flow_coefficient, valve.characteristic) == (pytest.approx(7.3 * 0.865 * KV, 1e-3), "linear")
    assert user.read("Authority") == pytest.approx(51, abs=1.5)  # 32.5 kPa, of that, 30 kPa and the pipe's 2


def test_sizing_by_rule_is_one_step_to_undo(user, qtbot):
    opened(user, before := ladder([1e-3, 2e-3]))

    def respond(dialog):
        qtbot.waitUntil(lambda: "will change" in dialog.outcome.text())
        assert "DN 40" in dialog.preview.toPlainText()
        dialog.accept()

    user.on_dialog(respond)
    trigger(user.window, "Size by Rule")
    assert user.network.links["Branch1"].size == "DN 40 BS 1387 medium"
    user.document.undo()
    assert user.network == before


def test_a_valve_follows_its_coils_design_flow_until_it_is_given_another(user):
    user.document.replace(Opened(ladder([0.001, 0.001], balancing("V2", "M2", "N2", 0.0008))))
    given = user.network
    coils = [given.links["Coil1"], given.links["Coil2"]]
    user.document.apply(set_value(coils, "rated_flow", 0.0015, "Change Flow"))
    assert [user.network.links[key].design_flow for key in ("V1", "V2")] == [0.0015, 0.0008]
    user.document.undo()
    assert user.network == given
