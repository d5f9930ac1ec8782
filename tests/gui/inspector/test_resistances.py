"""Drawing pipes that are given by r, and typing r and n in the inspector and the table."""

import pytest

from pipedesk.files.outcomes import Opened
from pipedesk.gui.tables.kinds import columns_of
from pipedesk.model.edits.properties import set_units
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
