from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipedesk.files.project import read_project, write_project
from pipedesk.model import edits, fields, renaming, shaping
from pipedesk.model.change import apply
from pipedesk.model.elements import LINK_TYPES, NODE_TYPES, Junction, Pipe, Selection
from pipedesk.model.history import History
from pipedesk.model.parsing import BadValue
from pipedesk.model.settings import FORMULA_NAMES
from pipedesk.model.shaping import Spot
from tests.support.build import Solved, example, junction, network, pipe, reservoir


def main_line(sketch=False, **more):
    drawn = pipe("P", "R", "J", **{"length": None} | more)
    return network(reservoir("R", 50), junction("J", 0.02, x=300), drawn, sketch=sketch)


def random_edit(rng, net):
    def spot():
        point = rng.uniform(-500, 500), rng.uniform(-500, 500)
        pipes = [key for key, link in net.links.items() if isinstance(link, Pipe)]
        spots = [Spot(point), *(Spot(point, pipe=key) for key in pipes[:1])]
        return rng.choice(spots + [Spot(node.point, node=key) for key, node in net.nodes.items()])

    additions = [
        lambda: shaping.add_node(net, rng.choice(NODE_TYPES), spot())[0],
        lambda: shaping.add_link(net, rng.choice(LINK_TYPES), spot(), spot())[0],
    ]
    if not net.nodes:
        return rng.choice(additions)()
    element = rng.choice([*net.nodes.values(), *net.links.values()])
    chosen = Selection.of(element)
    others = [
        lambda: shaping.move(net, chosen, 30, -10),
        lambda: shaping.delete(net, chosen),
        lambda: shaping.reverse(net, chosen),
        lambda: renaming.rename(net, element, f"N{rng.randrange(20)}"),
        lambda: edits.set_field(net, [element], rng.choice(fields.fields_of(element)), rng.uniform(-1, 2)),
        lambda: edits.set_formula(net, rng.choice(list(FORMULA_NAMES)), 0.01),
        lambda: edits.set_setting(net, "sketch", rng.random() < 0.5, "Sketch"),
    ]
    return rng.choice(additions + others)()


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
        history.preview(shaping.move(history.committed, Selection(nodes=frozenset("J")), dx, 0))
    history.commit()
    assert history.network.nodes["J"].x == 330
    history.undo()
    assert (history.network, history.undo_label) == (main_line(), None)


@pytest.mark.parametrize(
    ("net", "length"), [(main_line(), 500), (main_line(length=120.0), 120), (main_line(sketch=True), 300)]
)
def test_only_a_drawn_length_on_a_true_drawing_follows_a_move(net, length):
    moved, _ = apply(net, shaping.move(net, Selection(nodes=frozenset("J")), 0, 400))
    assert moved.length(moved.links["P"]) == length


def test_splitting_a_pipe_leaves_the_hydraulics_alone():
    net = main_line(length=900.0, minor_loss=4.0)
    split, _ = apply(net, shaping.add_node(net, Junction, Spot((100, 0), pipe="P"))[0])
    assert [link.length for link in split.links.values()] == pytest.approx([300, 600])
    assert Solved(split).node("J") == pytest.approx(Solved(net).node("J"))


def test_a_refused_edit_changes_nothing():
    history = History(main_line())
    with pytest.raises(BadValue, match="Diameter must be greater than zero"):
        history.apply(edits.set_value([history.network.links["P"]], "diameter", -1.0, "Resize"))
    assert (history.network, history.modified) == (main_line(), False)
