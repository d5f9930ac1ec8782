"""Copying a storey upwards, however much of its riser has been drawn."""

import json

import pytest

from pipedesk.files.project_file import read_project
from pipedesk.model.checks.near_misses import near_misses
from pipedesk.model.edits import storeys
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.tool_presets import with_preset_values


def built(places, pipes):
    nodes = [{"id": "R", "type": "reservoir", "x": -5, "y": 0, "head": 40}]
    nodes += [
        {"id": k, "type": "junction", "x": x, "y": y, "elevation": z} for k, (x, y, z) in places.items()
    ]
    links = [
        {"id": key, "type": "pipe", "from": key[0], "to": key[1], "diameter": 0.04, "roughness": 1e-5}
        for key in pipes.split()
    ]
    return read_project(
        json.dumps({"pipedesk": 2, "options": {"slope_lengths": True}, "nodes": nodes, "links": links})
    )


def copied(network, links, copies, height):
    storey = storeys.storey_of(network, Selection(links=frozenset(links.split())))
    risers = storeys.usual_risers(network, storey)
    return apply(network, storeys.copy_upwards(network, storey, copies, height, risers))[0]


def total_length(network):
    assert not list(near_misses(network))
    return sum(map(network.length, network.links.values()))


ONE_STOREY = {"F": (0, 0, 0), "A": (0, 0, 3), "B": (0, 4, 3)}


@pytest.mark.parametrize("selected", ["AB", "FA AB", "RF FA AB"])
@pytest.mark.parametrize("height", [3, 4])
def test_the_riser_is_continuous_whether_or_not_it_is_selected(selected, height):
    after = copied(built(ONE_STOREY, "RF FA AB"), selected, 2, height)
    assert total_length(after) == pytest.approx(5 + 3 + 2 * height + 3 * 4)
    assert len(after.links) == len(after.nodes) - 1


def test_a_riser_that_is_drawn_to_the_top_is_split_for_each_storey():
    after = copied(built(ONE_STOREY | {"T": (0, 0, 12)}, "RF FA AB AT"), "AB", 3, 3)
    assert total_length(after) == pytest.approx(5 + 12 + 4 * 4)
    assert after.links["AB-4"].from_node == "T"


def test_a_flow_and_a_return_each_get_a_riser():
    after = copied(built(ONE_STOREY | {"G": (0, 4, 0)}, "RF FA AB BG"), "AB", 1, 3)
    ends = [(after.links[key].from_node, after.links[key].to_node) for key in ("Riser1-2", "Riser2-2")]
    assert ends == [("A", "A-2"), ("B", "B-2")]


def test_a_copy_of_a_copy_goes_on_counting():
    twice = copied(copied(built(ONE_STOREY, "RF FA AB"), "AB", 1, 3), "AB-2", 1, 3)
    assert twice.nodes["B-3"].elevation == 9
    assert twice.links["Riser-3"].to_node == "A-3"


@pytest.mark.parametrize(
    ("copies", "height", "cause"), [(0, 3, "copies"), (2, -3, "height"), (2, 1e9, "height")]
)
def test_bad_answers_are_refused(copies, height, cause):
    with pytest.raises(BadValue, match=cause):
        copied(built(ONE_STOREY, "RF FA AB"), "AB", copies, height)


def test_a_riser_is_assumed_like_the_pipe_below_whatever_the_pipe_tool_is_set_to():
    net = built(ONE_STOREY, "RF FA AB")
    net = Network(net.nodes, net.links, with_preset_values(net.settings, "pipe", {"diameter": 0.025}))
    after = copied(net, "AB", 2, 3)
    for key in "Riser-2", "Riser-3":
        assert after.links[key].diameter == 0.04 and after.links[key].is_assumed("diameter")
