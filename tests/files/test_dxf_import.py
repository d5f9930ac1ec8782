"""Pipes from the lines of a drawing."""

import math
import random

import ezdxf
import networkx
import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.dxf import read_drawing
from pipedesk.files.dxf_import import Tracing, import_drawing
from pipedesk.files.errors import FileError
from pipedesk.model.network import Network
from tests.support.plans import EAST, NORTH, plan, site_plan

EMPTY = Network()


def traced(path, into=EMPTY, **how):
    return import_drawing(read_drawing(path), into, Tracing(**how)).applied_to(into)


def lengths(network):
    return sorted(round(network.length(each), 2) for each in network.links.values())


def parts(network):
    graph = networkx.Graph((each.from_node, each.to_node) for each in network.links.values())
    return networkx.number_connected_components(graph)


@pytest.mark.parametrize(
    ("lines", "expected", "pieces"),
    [
        pytest.param(
            [[(0, 0), (100, 0)], [(100.05, 0.05), (100, 50)]], [50, 100], 1, id="ends that nearly meet"
        ),
        pytest.param(
            [[(0, 0), (100, 0)], [(30, 0.1), (30, 50)]], [30, 50, 70], 1, id="a tee that falls short"
        ),
        pytest.param(
            [[(0, 0), (100, 0)], [(30, -0.1), (30, 50)]], [30, 50, 70], 1, id="a tee that overshoots"
        ),
        pytest.param(
            [[(0, 0), (60, 0), (60, 40)], [(60, 0), (90, 0)]], [30, 40, 60], 1, id="a tee at a bend"
        ),
        pytest.param([[(0, 0), (100, 0)], [(50, -20), (50, 20)]], [40, 100], 2, id="a crossing"),
        pytest.param(
            [[(0, 0), (50, 0), (90, 0)], [(50, -20), (50, 0), (50, 30)]], [20, 30, 40, 50], 1, id="a cross"
        ),
        pytest.param([[(0, 0), (100, 0)], [(100, 0), (0, 0)]], [100], 1, id="a line drawn twice"),
        pytest.param([[(0, 0), (60, 0)], [(40, 0), (90, 0)]], [20, 30, 40], 1, id="an overlap"),
        pytest.param([[(0, 0), (40, 0)], [(0, 0), (20, 15), (40, 0)]], [40, 50], 1, id="two ways round"),
        pytest.param([[(0, 0), (40, 0), (40, 30), (0, 30), (0, 0)]], [70, 70], 1, id="a ring"),
        pytest.param(
            [[(0, 0), (90, 0), (90, 30), (50, 30), (50, 0)]], [50, 70, 70], 1, id="a line that ends on itself"
        ),
        pytest.param(
            [[(0, 0), (0, 0), (90, 0)], [(5, 5), (5, 5)], [(0, 9), (80, 9)]], [80, 90], 2, id="no length"
        ),
    ],
)
def test_how_lines_meet(tmp_path, lines, expected, pieces):
    made = traced(plan(tmp_path, lines)).network
    assert (lengths(made), parts(made)) == (expected, pieces)


def test_a_shakily_drawn_grid_has_all_its_loops(tmp_path):
    shake = random.Random(1).uniform
    lines = [[(0, 50 * row), (250, 50 * row)] for row in range(6)]
    lines += [[(50 * i, 50 * row), (50 * i, 50 * row + 50)] for i in range(6) for row in range(5)]
    lines = [
        [(EAST + x + shake(-0.08, 0.08), NORTH + y + shake(-0.08, 0.08)) for x, y in each] for each in lines
    ]
    made = traced(plan(tmp_path, lines)).network
    assert (len(made.nodes), parts(made)) == (36, 1)
    assert lengths(made) == pytest.approx([50] * 60, abs=0.3)


def test_a_near_miss_is_named_and_a_wider_tolerance_closes_it(tmp_path):
    path = plan(tmp_path, [[(0, 0), (100, 0)], [(30, 0.6), (30, 50)]])
    assert "not joined to it: J3." in traced(path).cautions[-1]
    assert lengths(traced(path, tolerance=1).network) == [30, 50, 70]


def test_curves_mirrored_lines_and_heights(tmp_path):
    def more(space):
        space.add_lwpolyline([(0, 0, 1), (20, 0, 0)], format="xyb")  # half a circle
        space.add_lwpolyline([(0, 0), (7, 0)], dxfattribs={"extrusion": (0, 0, -1)})
        space.add_arc((20, 40), 40, 270, 360)
        space.add_polyline3d([(60, 40, 12.5), (60, 60, 13), (60, 90, 14)])

    made = traced(plan(tmp_path, [], more=more)).network
    assert lengths(made) == pytest.approx([7, 10 * math.pi, 50, 20 * math.pi], rel=2e-3)
    heights = {node.point: node.elevation for node in made.nodes.values()}
    assert heights == {(-7, 0): 0, (0, 0): 0, (20, 0): 0, (60, 40): 12.5, (60, 90): 14}


@pytest.mark.parametrize(("code", "metres"), [(4, 1), (6, 1000), (2, 304.8), (1, 25.4), (21, 304.8006)])
def test_the_drawings_unit(tmp_path, code, metres):
    made = converted(plan(tmp_path, [[(0, 0), (1000, 0)]], unit=code))
    assert made.length(made.links["P1"]) == pytest.approx(metres)
    assert made.settings.units == ("SI" if code in (4, 6) else "US")


def converted(path):
    out = path.with_suffix(".pipedesk")
    assert main(["convert", str(path), str(out)]) == 0
    return pipedesk.load(out)


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_a_drawing_with_no_unit_says_so(tmp_path, version):
    path = plan(tmp_path, [[(0, 0), (5000, 0)]], unit=0, version=version)
    assert "does not give its unit" in traced(path).cautions[0]
    assert lengths(traced(path, unit="mm").network) == [5]


def test_the_command_takes_layers(tmp_path, capsys):
    path, out = site_plan(tmp_path), tmp_path / "out.pipedesk"
    assert lengths(converted(path)) == [30, 50, 70, 120]  # without the layer that is off
    assert main(["convert", str(path), str(out), "--layer", "water", "--diameter", "4 in"]) == 0
    made = pipedesk.load(out)
    assert lengths(made) == [30, 50, 70] and made.nodes["J1"].point == (EAST, NORTH)
    assert {(round(each.diameter, 6), each.tag) for each in made.links.values()} == {(0.1016, "Water")}
    assert main(["convert", str(path), str(out), "--layer", "Gas"]) == 2
    assert "Kerbs, Old and Water" in capsys.readouterr().err


def test_a_drawing_that_has_grown_adds_only_what_is_new(tmp_path):
    first = traced(plan(tmp_path, [[(0, 0), (100, 0)]])).network
    grown = traced(plan(tmp_path, [[(0, 0), (100, 0)], [(100.1, 0), (100, 40)]]), into=first).network
    assert (lengths(grown), parts(grown), grown.links["P1"]) == ([40, 100], 1, first.links["P1"])


def test_binary_drawings_and_bad_ones(tmp_path):
    path = plan(tmp_path, [[(0, 0), (9, 0)]])
    ezdxf.readfile(path).saveas(path, fmt="bin")
    assert lengths(traced(path).network) == [9]
    for data, cause in (b"AC1032" + bytes(50), "DWG"), (b"Id,X\n1,2\n", "not a DXF"):
        path.write_bytes(data)
        with pytest.raises(FileError, match=cause):
            traced(path)
    with pytest.raises(FileError, match="no lines"):
        traced(plan(tmp_path, []))
