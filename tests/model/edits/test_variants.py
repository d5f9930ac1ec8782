"""Takes every variant in the table through its tool's edits."""

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.model.edits.add_move_delete import Spot, add_link, add_node
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import DRAWN, VARIANTS, Junction, Node, drawn_as, kind_of
from pipedesk.model.elements.junction import SPRINKLER
from pipedesk.model.network import Network
from pipedesk.model.settings.tool_presets import preset_fields, with_preset_values
from tests.support.build import junction, network

each_variant = pytest.mark.parametrize("variant", VARIANTS, ids=lambda each: each.info.noun)


def drawn(net, kind, node=None):
    if issubclass(kind_of(kind), Node):
        change, element = add_node(net, kind, Spot((0.0, 0.0), node=node))
    else:
        change, element = add_link(net, kind, Spot((0.0, 0.0)), Spot((9.0, 0.0)))
    return apply(net, change)[0], element


def test_no_two_tools_share_a_key():
    assert len({each.info.tool_key for each in DRAWN.values()} - set("VHNG")) == len(DRAWN)


@each_variant
def test_a_new_one_is_of_its_variant_and_its_numbers_are_assumed(variant, tmp_path):
    net, element = drawn(Network(), variant)
    assert drawn_as(element) is variant and element.id == f"{variant.info.prefix}1"
    assert all(field.is_assumed(element) for field in preset_fields(variant, net.settings))
    pipedesk.save(net, tmp_path / "a.pipedesk")
    assert pipedesk.load(tmp_path / "a.pipedesk") == net


@each_variant
def test_a_preset_is_given_to_its_variant_alone(variant):
    empty = Network()
    field = preset_fields(variant, empty.settings)[0]
    value = 1.25 * (field.read(drawn(empty, variant)[1]) or 1.0)
    preset = Network(settings=with_preset_values(empty.settings, variant.info.noun, {field.path: value}))
    element = drawn(preset, variant)[1]
    assert field.read(element) == value and not field.is_assumed(element)
    assert drawn(preset, variant.kind)[1] == drawn(empty, variant.kind)[1]


def test_a_junction_becomes_a_sprinkler_and_back_with_nothing_lost():
    net, head = drawn(network(junction("A", 0.001, elevation=4.0)), SPRINKLER, "A")
    assert (head.id, head.elevation, head.demand, head.assumed) == ("A", 4.0, 0.001, ("emitter",))
    net = network(replace(head, emitter=0.002, assumed=()))
    net, plain = drawn(net, Junction, "A")
    assert (plain.sprinkler, plain.emitter, plain.elevation, plain.demand) == (False, 0.0, 4.0, 0.001)
    assert drawn(net, SPRINKLER, "A")[1].emitter == 0.002


@pytest.mark.parametrize(("assumed", "elevation"), [((), 4.0), (("elevation",), 3.0)])
def test_a_preset_elevation_replaces_only_one_that_was_assumed(assumed, elevation):
    net = network(junction("A", elevation=4.0, assumed=assumed))
    net = Network(net.nodes, {}, with_preset_values(net.settings, "sprinkler", {"elevation": 3.0}))
    head = drawn(net, SPRINKLER, "A")[1]
    assert head.elevation == elevation and not head.is_assumed("elevation")
