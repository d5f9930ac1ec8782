import math
import random

import pytest
from msgspec.structs import replace

from pipedesk.model.checks.quick_validation import suspects
from pipedesk.model.checks.validation import element_faults
from pipedesk.model.elements import Valve
from pipedesk.model.network import Network
from tests.support.random_networks import random_network

NUMBERS = (-1e40, -1.0, 0.0, 0.5, 2.0, 1e40, math.nan, math.inf)


def spoilt(element, chance):
    """With one attribute changed, as often as not to something that is not allowed."""
    names = [name for name in element.__struct_fields__ if isinstance(getattr(element, name), float)]
    choices = dict.fromkeys(names, NUMBERS)
    if isinstance(element, Valve):
        choices |= {"setting": (*NUMBERS, None), "curve": ["lost"], "kind": ["GPV", "PCV", "FCV", "PBV"]}
    if hasattr(element, "to_node"):
        choices |= {"to_node": [element.from_node], "initial_flow": NUMBERS}
    name = chance.choice(sorted(choices))
    return replace(element, **{name: chance.choice(choices[name])})


@pytest.mark.parametrize("seed", range(60))
def test_screening_passes_nothing_that_has_a_fault(seed):
    chance, net = random.Random(seed), random_network(seed, devices=0.6)
    nodes, links = ({key: spoilt(x, chance) for key, x in each.items()} for each in (net.nodes, net.links))
    net = Network(nodes, links, net.settings)
    faulty = {each.name for each in (*nodes.values(), *links.values()) if any(element_faults(each, net))}
    assert faulty
    assert faulty <= {each.name for each in suspects(net)}


def test_sound_valves_need_no_closer_look():
    net = random_network(1, devices=0.6)
    plain = {each.name for each in net.links.values() if isinstance(each, Valve) and each.curve is None}
    assert plain
    assert not plain & {each.name for each in suspects(net)}
