from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipedesk.files.project_file import read_project, write_project
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.edits.add_move_delete import Spot
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Junction, Selection
from pipedesk.model.errors import BadValue
from tests.support.build import Solved, example, junction, network, pipe, reservoir
from tests.support.random_edits import random_edit


def main_line(sketch=False, **more):
    drawn = pipe("P", "R", "J", **{"length": None} | more)
    return network(reservoir("R", 50), junction("J", 0.02, x=300), drawn, sketch=sketch)


@given(st.randoms(use_true_random=False), st.integers(1, 25))
def test_any_run_of_edits_saves_undoes_to_the_start_and_redoes_to_the_end(rng, count):
    history = History(example("ring-main"))
    start = write_project(history.network)
    for _ in range(count):
        with suppress(BadValue):
            history.apply(random_edit(rng, history.network))
    end = write_project(history.network)
    assert read_project(end) == history.network
    while history.undo_label is not None:
        history.undo()
    assert (write_project(history.network), history.modified) == (start, False)
    while history.redo_label is not None:
        history.redo()
    assert write_project(history.network) == end


def test_a_gesture_is_one_step():
    history = History(main_line())
    for dx in 10, 20, 30:
        history.preview(add_move_delete.move(history.committed, Selection(nodes=frozenset("J")), dx, 0))
    history.commit()
    assert history.network.nodes["J"].x == 330
    history.undo()
    assert (history.network, history.undo_label) == (main_line(), None)


@pytest.mark.parametrize(
    ("net", "length"), [(main_line(), 500), (main_line(length=120.0), 120), (main_line(sketch=True), 300)]
)
def test_only_a_drawn_length_on_a_true_drawing_follows_a_move(net, length):
    moved, _ = apply(net, add_move_delete.move(net, Selection(nodes=frozenset("J")), 0, 400))
    assert moved.length(moved.links["P"]) == length


def test_splitting_a_pipe_leaves_the_hydraulics_alone():
    net = main_line(length=900.0, minor_loss=4.0)
    split, _ = apply(net, add_move_delete.add_node(net, Junction, Spot((100, 0), pipe="P"))[0])
    assert [link.length for link in split.links.values()] == pytest.approx([300, 600])
    assert Solved(split).node("J") == pytest.approx(Solved(net).node("J"))


def test_a_refused_edit_changes_nothing():
    history = History(main_line())
    with pytest.raises(BadValue, match="Diameter must be greater than zero"):
        history.apply(properties.set_value([history.network.links["P"]], "diameter", -1.0, "Resize"))
    assert (history.network, history.modified) == (main_line(), False)
