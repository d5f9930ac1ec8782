"""Which way a link passes water: the solver and the search for what is cut off must agree."""

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.model.graph.reach import reached
from tests.support.build import junction, network, pipe, pump, reservoir, turbine, valve

ENDS = "X", "Far", "Near"  # it points at the only source
PRV = valve(*ENDS, 10.0)


@pytest.mark.parametrize(
    ("link", "passes_backwards"),
    [
        (pipe(*ENDS), True),
        (pipe(*ENDS, check_valve=True), False),
        (pump(*ENDS, head=5.0), False),
        (turbine(*ENDS, 5.0), False),
        (replace(PRV, kind="PRV"), False),
        (replace(PRV, kind="PSV"), False),
        (replace(PRV, kind="PRV", wide_open=True), True),
        (replace(PRV, kind="PSV", wide_open=True), True),
        (replace(PRV, kind="FCV"), True),
        (replace(PRV, kind="TCV"), True),
    ],
)
def test_water_passes_backwards_only_where_it_may(link, passes_backwards):
    nodes = reservoir("R", 50), junction("Near", x=10), junction("Far", 0.001, x=20)
    net = network(*nodes, pipe("In", "R", "Near"), link)
    flow = pipedesk.solve(net).to_dict()["links"]["X"]["flow"][0]
    assert link.is_one_way() != passes_backwards
    assert ("Far" in reached(net, lambda link: True)) == passes_backwards
    assert (flow == pytest.approx(-0.001)) == passes_backwards
