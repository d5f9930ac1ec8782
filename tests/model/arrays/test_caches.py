"""What is carried from one version of a network to the next must be what a fresh look would find."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from pipedesk.model import fields
from pipedesk.model.arrays.numbering import realigned
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.undo_redo import History
from pipedesk.model.elements import Junction, Pipe, Selection
from pipedesk.model.errors import BadValue
from tests.benchmarks.towns import town
from tests.support.random_edits import random_edit


def of_kind(net, kind):
    return [each for each in (*net.nodes.values(), *net.links.values()) if type(each) is kind]


def bulk_edit(rng, net):
    kind, path, values = rng.choice(
        [
            (Pipe, "diameter", [0.1, 0.2]),
            (Pipe, "length", [None, 55.0]),
            (Pipe, "status", ["open", "closed"]),
            (Pipe, "to_node", list(net.nodes)),
            (Junction, "demand", [0.0, 0.001]),
            (Junction, "x", [0.0, 9.0]),
        ]
    )
    share = rng.choice([0.02, 0.3, 1.0])
    chosen = [each for each in of_kind(net, kind) if rng.random() < share]
    if rng.random() < 0.15 and share < 1:
        return add_move_delete.delete(net, Selection.of(*chosen))
    return properties.set_value(chosen, path, rng.choice(values), "Edit")


def assert_columns_are_true(net, selection):
    for columns, table, keys, kind in (
        (net.node_columns, net.nodes, selection.nodes, Junction),
        (net.link_columns, net.links, selection.links, Pipe),
    ):
        elements = list(table.values())
        assert (list(columns.ids), columns.elements) == (list(table), elements)
        assert columns.ids.number == {key: place for place, key in enumerate(table)}
        assert columns.are(kind).tolist() == [type(each) is kind for each in elements]
        assert columns.closed().tolist() == [getattr(each, "status", "") == "closed" for each in elements]
        for name in "diameter", "length", "demand", "x":
            values = [getattr(each, name, None) for each in elements]
            np.testing.assert_array_equal(
                columns.values(name), [math.nan if x is None else x for x in values]
            )
            assert columns.lacks(name).tolist() == [x is None for x in values]
            assert columns.has(name).tolist() == [bool(x) for x in values]
        name = "demand" if kind is Junction else "diameter"
        chosen = [getattr(each, name) for each in elements if each.id in keys and type(each) is kind]
        assert columns.distinct(keys, kind, name) == list(dict.fromkeys(chosen))
    topology = net.topology
    ends = [
        (topology.node_ids[a], topology.node_ids[b])
        for a, b in zip(topology.starts, topology.ends, strict=True)
    ]
    assert (list(topology.link_ids), ends) == (
        list(net.links),
        [(x.from_node, x.to_node) for x in net.links.values()],
    )


@pytest.mark.parametrize("seed", range(20))
def test_columns_follow_any_run_of_edits_and_undos(seed):
    rng, history = random.Random(seed), History(town(220, seed))
    everything = Selection(frozenset(history.network.nodes), frozenset(history.network.links))
    seen = history.network
    for _ in range(30):
        make = rng.choice([random_edit, bulk_edit])
        with suppress(BadValue):
            rng.choice([history.apply, history.apply, history.preview])(make(rng, history.committed))
        rng.choice([history.undo, history.redo, history.commit, history.commit, lambda: None])()
        if rng.random() < 0.7:  # the solver skips versions that come too fast
            assert_columns_are_true(history.network, everything)
            old, new, seen = seen.link_columns.ids, history.network.link_columns.ids, history.network
            places = [old.index(key) if key in old else math.nan for key in new]
            np.testing.assert_array_equal(realigned(np.arange(len(old), dtype=float), old, new), places)


def test_a_long_history_undoes_and_redoes_through_every_state():
    """Old steps are compressed, and those of many elements are kept as values alone."""
    rng, history = random.Random(0), History(town(120))
    states = [history.network]
    for turn in range(1, 700):
        net = history.network
        if turn % 50 == 0:
            history.apply(properties.set_field(net, of_kind(net, Pipe), fields.DIAMETER, turn / 1000))
        elif turn % 170 == 0:
            history.apply(properties.set_setting(net, "title", str(turn), "Title"))
        elif turn % 90 == 0:
            history.apply(Change("Delete", links={rng.choice(list(net.links)): None}))
        else:
            history.apply(
                properties.set_value([rng.choice(of_kind(net, Pipe))], "diameter", 1 + turn / 1e3, "")
            )
        states.append(history.network)

    def in_order(net):
        return list(net.nodes.values()), list(net.links.values()), net.settings

    for state in reversed(states[:-1]):
        history.undo()
        assert in_order(history.network) == in_order(state)
    assert (history.undo_label, history.modified) == (None, False)
    for state in states[1:]:
        history.redo()
        assert in_order(history.network) == in_order(state)


def test_an_edit_to_stale_elements_is_undone_whole():
    history = History(town(120))
    stale = of_kind(history.network, Pipe)
    history.apply(properties.set_value(stale, "diameter", 0.9, "Widen"))
    widened = history.network
    history.apply(
        properties.set_value(stale, "minor_loss", 2.0, "Throttle")
    )  # this puts the diameters back too
    assert history.network.link_columns.values("diameter").tolist() == [each.diameter for each in stale]
    history.undo()
    assert history.network == widened


def test_the_topology_is_the_same_object_until_a_link_is_rejoined():
    history = History(town(120))
    before, pipe = history.network.topology, of_kind(history.network, Pipe)[0]
    history.apply(properties.set_value([pipe], "diameter", 0.9, "Widen"))
    history.apply(Change.putting("Put back", pipe))
    assert history.network.topology is before
    elsewhere = next(key for key in history.network.nodes if key not in (pipe.from_node, pipe.to_node))
    history.apply(properties.set_value([pipe], "to_node", elsewhere, "Rejoin"))
    assert history.network.topology is not before


def test_threads_that_ask_at_once_get_the_same_true_caches():
    rng, history = random.Random(0), History(town(220))
    with ThreadPoolExecutor(3) as pool:
        asked = []
        for _ in range(40):
            with suppress(BadValue):
                history.apply(rng.choice([random_edit, bulk_edit])(rng, history.network))
            asked += [(history.network, pool.submit(getattr, history.network, "topology")) for _ in range(3)]
    for net, answer in asked:
        assert answer.result() is net.topology
    for net, _ in asked[::3]:
        assert_columns_are_true(net, Selection(frozenset(net.nodes), frozenset(net.links)))
