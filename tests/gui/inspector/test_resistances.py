"""Drawing pipes that are given by r, and typing r and n in the inspector and the table."""

import pytest

from pipedesk.files.outcomes import Opened
from pipedesk.gui.inspector.preset_panel import PresetPanel
from pipedesk.gui.tables.kinds import columns_of
from pipedesk.model.edits.properties import set_setting, set_units
from pipedesk.model.elements import Pipe, Selection
from tests.hydraulics.test_given_losses import two_loops

CFS, FOOT = 0.3048**3, 0.3048


@pytest.fixture
def student(user):
    user.document.replace(Opened(two_loops()))
    user.document.select(Selection(links=frozenset(["AB"])))
    user.wait()
    return user


def test_r_is_typed_for_the_unit_of_flow_that_is_chosen(student):
    student.choose("r is for Q in", "L/s")
    student.type("Resistance r", "0.003")
    assert student.network.links["AB"].resistance * 0.010**2 == pytest.approx(0.003 * 10**2)
    student.type("Exponent n", "1.85")
    assert student.network.links["AB"].resistance * 0.010**1.85 == pytest.approx(0.003 * 10**1.85)


def test_the_table_takes_r_and_n_in_either_order(student):
    student.document.apply(set_units(student.network, "US", {}))
    network, pipe = student.network, student.network.links["AB"]
    columns = {each.label: each for each in columns_of(Pipe, [pipe], network)}
    assert not {"Length", "Diameter", "Velocity", "Loss gradient", "Size"} & columns.keys()
    typed = [("Resistance r", "3"), ("Exponent n", "1.85")]
    for cells in typed, typed[::-1]:
        changed = pipe
        for label, text in cells:
            changed = columns[label].written(changed, text, network)
        assert changed.resistance * CFS**1.85 == pytest.approx(3 * FOOT)
        assert columns["Resistance r"].text(changed, network) == "3"


def test_in_a_textbook_problem_an_inflow_is_typed_straight_at_a_junction(student):
    student.document.apply(set_setting(student.network, "purpose", "textbook", ""))
    student.document.select(Selection(nodes=frozenset("A")))
    student.wait()
    student.canvas.setFocus()
    for key in "-", "8", "0", "Return":
        student.press(key)
    assert student.network.nodes["A"].demand == pytest.approx(-0.08)


def test_the_pipe_tool_gives_its_preset_r(student):
    student.press("P")
    presets = student.window.findChild(PresetPanel)
    student.choose("Loss given by", "r, in h = r·Qⁿ", presets)
    student.type("Resistance r", "750", presets)
    student.type("Exponent n", "1.9", presets)
    student.click("B", "D")
    drawn = list(student.network.links.values())[-1]
    assert (drawn.resistance, drawn.exponent, drawn.assumed) == (750, 1.9, ())
    assert not (drawn.has_bore or drawn.has_length)
