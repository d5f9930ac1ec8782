"""Where contours are, and where they must not be."""

import numpy as np
import pytest
from msgspec.structs import replace

from pipedesk.drawing.contour_tracing import ContourTracer
from pipedesk.drawing.value_classes import stepped_scale
from pipedesk.hydraulics.results.variables import HEAD
from pipedesk.model.elements.pump import Pump
from pipedesk.model.elements.valve import Valve
from pipedesk.model.units import SI
from tests.support.build import junction, network, pipe, reservoir
from tests.support.drawing import scene_and_view, traced, where_contours_cross_the_x_axis


def test_a_contour_crosses_a_pipe_where_the_head_has_its_level_and_fades_out_beside_it():
    ends = reservoir("A", 100), junction("J", x=500), reservoir("B", 90, x=1000)
    contours = traced(*scene_and_view(network(*ends, pipe("1", "A", "J"), pipe("2", "J", "B"))))
    crossings = where_contours_cross_the_x_axis(contours)
    assert crossings == pytest.approx({level: (100 - level) * 100 for level in range(91, 100)}, abs=10)
    assert np.abs(contours.stretches(above=0).points[:, 1]).max() < 150


@pytest.mark.parametrize(
    "between",
    [
        Pump(id="X", from_node="K", to_node="J", head=20.0),
        Valve(id="X", from_node="J", to_node="K", kind="PRV", diameter=0.2, setting=65.0),
        replace(pipe("X", "J", "K"), status="closed"),
    ],
    ids=["pump", "regulating valve", "closed pipe"],
)
def test_no_contour_runs_across_a_jump_in_head(between):
    nodes = (
        reservoir("A", 100),
        junction("J", 0.01, x=400),
        junction("K", 0.01, x=600),
        reservoir("B", 60, x=1000),
    )
    scene, view = scene_and_view(network(*nodes, pipe("1", "A", "J"), between, pipe("2", "K", "B")))
    every_metre = stepped_scale(HEAD, scene.contour_values, SI, 1.0)
    contours = ContourTracer().trace(scene.geometry, scene.contour_values, scene.jumps, every_metre, view)

    def lie_beside_it(points):
        return ((np.abs(points[:, 0] - 500) < 90) & (np.abs(points[:, 1]) < 50)).any()

    assert lie_beside_it(contours.whole.points)
    assert not lie_beside_it(contours.stretches(above=0).points)


def test_contours_run_on_through_a_valve_that_loses_next_to_nothing():
    nodes = reservoir("A", 100), junction("J", x=400), junction("K", x=410), reservoir("B", 90, x=1000)
    valve = Valve(id="X", from_node="J", to_node="K", kind="TCV", diameter=1.0, setting=0.1)
    scene, _ = scene_and_view(network(*nodes, pipe("1", "A", "J"), valve, pipe("2", "K", "B")))
    assert not scene.jumps.any()


def test_a_closed_circuit_has_none_until_they_are_asked_for():
    nodes = reservoir("Vessel", 15), junction("A", x=100), junction("B", x=100, y=100)
    pump = Pump(id="Pump", from_node="Vessel", to_node="A", head=5.0)
    net = network(*nodes, pump, pipe("1", "A", "B"), pipe("2", "B", "Vessel"))
    assert scene_and_view(net)[0].contour_scale is None
    assert scene_and_view(net, contours_asked=True)[0].contour_scale is not None


def test_a_great_jump_leaves_lines_on_either_side_of_it():
    nodes = reservoir("A", 200), junction("J", x=400), junction("K", x=500), junction("L", 0.03, x=900)
    valve = Valve(id="X", from_node="J", to_node="K", kind="PRV", diameter=0.2, setting=30.0)
    scene, view = scene_and_view(network(*nodes, pipe("1", "A", "J"), valve, pipe("2", "K", "L")))
    levels = np.array(list(where_contours_cross_the_x_axis(traced(scene, view))))
    assert (levels > 100).any() and (levels < 100).any()
