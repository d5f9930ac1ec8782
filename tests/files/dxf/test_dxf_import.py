"""Pipes from the lines of a drawing."""

import math
import random

import ezdxf
import networkx
import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.dxf.lines_to_pipes import Tracing, import_drawing
from pipedesk.files.dxf.reader import read_drawing
from pipedesk.files.errors import FileError
from pipedesk.model.elements import Junction
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Options, Settings
from tests.support.plans import EAST, FAULTS, NORTH, block, plan, site_plan

EMPTY = Network()
SLOPING = Network(settings=Settings(options=Options(slope_lengths=True)))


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


@pytest.mark.parametrize(
    ("name", "expected"), [("spline-fit-polyline", [181.55]), ("ellipse-and-mline", [72.66, 100, 100, 140])]
)
def test_fitted_polylines_ellipses_and_multilines(name, expected):
    made = traced(FAULTS / f"{name}.dxf").network
    assert (lengths(made), parts(made)) == (pytest.approx(expected, abs=0.011), 1)


def test_a_3d_polyline_leaves_out_its_frame_too(tmp_path):
    def more(space):
        line = space.add_polyline3d([(0, 0, 0), (50, 0, 0)], dxfattribs={"flags": 12})
        line.append_vertex((20, 90, 0), dxfattribs={"flags": 16})

    assert lengths(traced(plan(tmp_path, [], more=more)).network) == [50]


def test_blocks_are_nested_mirrored_scaled_and_repeated(tmp_path):
    def more(space):
        block(space, "inner", [(1, 1), (11, 1)]).block.dxf.base_point = (1, 1)
        block(space, "outer").add_blockref("inner", (5, 0)).grid((2, 1), (20, 0))
        space.add_blockref("outer", (100, 0), {"xscale": -3, "yscale": 2, "rotation": 90, "layer": "Water"})

    made = traced(plan(tmp_path, [], more=more), layers=["water"])
    assert {made.network.route(each) for each in made.network.links.values()} == {
        ((100, -15), (100, -45)),
        ((60, -15), (60, -45)),
    }
    assert "not symbols: 2 POLYLINE." in made.cautions[-1]


def test_a_symbol_is_no_pipe_unless_it_is_asked_for(tmp_path):
    def more(space):
        block(space, "valve", [(-1, 0), (0, 1), (1, 0)])
        space.add_blockref("valve", (50, 0))

    path = plan(tmp_path, [[(0, 0), (100, 0)]], more=more)
    assert lengths(traced(path).network) == [100]
    assert "Left out on “0 (small blocks)”: 1 POLYLINE." in traced(path).remarks
    assert lengths(traced(path, layers=["0 (small blocks)"]).network) == [2.83]


def test_small_blocks_are_pipes_where_there_is_nothing_else(tmp_path):
    def more(space):
        block(space, "stick", [(0, 0), (6, 0)])
        space.add_blockref("stick", (0, 0)).grid((1, 30), (0, 6))

    made = traced(plan(tmp_path, [], more=more)).network
    assert (lengths(made), parts(made)) == ([6] * 30, 1)


def test_all_that_is_left_out_is_counted_by_type(tmp_path, capsys):
    def more(space):
        space.add_circle((0, 0), 1)
        space.add_circle((100, 0), 1)
        space.add_ellipse((50, 50), (3, 0), 0.5)
        space.add_linear_dim((0, 5), (0, 0), (100, 0)).render()
        space.add_line((0, 0), (0, 70), {"invisible": 1})
        space.add_arc((1e300, 0), 1e299, 0, 90)
        space.add_blockref("missing", (0, 0))
        space.doc.add_xref_def("survey.dwg", "survey")
        space.add_blockref("survey", (0, 0))
        space.doc.layers.add("Old").freeze()
        space.add_arc((0, 0), 9, 0, 90, dxfattribs={"layer": "Old"})
        space.doc.paperspace().add_text("Sheet 1")

    assert lengths(converted(plan(tmp_path, [[(0, 0), (100, 0)]], more=more))) == [100]
    told = capsys.readouterr().err
    for count in (
        "not being lines: 2 CIRCLE, 1 ELLIPSE and 1 DIMENSION.",
        "invisible: 1 LINE.",
        "missing: 1 INSERT and 1 ARC.",
        "bound first: 1 INSERT.",
        "“Old”: 1 ARC.",
        "paper space: 1 TEXT.",
    ):
        assert count in told


@pytest.mark.parametrize("ending", ["\r", "  \r\n"])
def test_odd_line_ends(tmp_path, ending):
    path = plan(tmp_path, [[(0, 0), (9, 0)]])
    path.write_text(path.read_text(), newline="\n")
    path.write_bytes(path.read_bytes().replace(b"\n", ending.encode()))
    assert lengths(traced(path).network) == [9]


def test_a_file_that_is_cut_short_says_so(tmp_path):
    path = plan(tmp_path, [[(0, 0), (9, 0)], [(0, 0), (0, 7)]])
    assert not any("cut short" in each for each in traced(path).cautions)
    path.write_text(path.read_text().partition("  0\nSECTION\n  2\nOBJECTS")[0])
    assert "cut short" in traced(path).cautions[0]


def doubling_blocks(space):
    for name in "ab":
        block(space, f"{name}0", [(0, 0), (1, 0)])
    for level in range(1, 50):
        for name in "ab":
            inner = block(space, f"{name}{level}")
            inner.add_blockref(f"a{level - 1}", (0, 0))
            inner.add_blockref(f"b{level - 1}", (1, 0))
    space.add_blockref("a49", (0, 0))


def vast_grid(space):
    block(space, "empty")
    space.add_blockref("empty", (0, 0)).grid((30_000, 30_000), (1, 1))


def circular_blocks(space):
    block(space, "a").add_blockref("b", (0, 0))
    block(space, "b").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


def heap_of_lines(space):
    block(space, "a", [(0, 0), (900, 0)])
    space.add_blockref("a", (0, 0)).grid((70, 70), (1e-5, 1e-5))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (doubling_blocks, "more than 500,000 entities"),
        (vast_grid, "more than 500,000 entities"),
        (circular_blocks, "“a” contains itself"),
        (heap_of_lines, "on or beside one another"),
    ],
)
def test_a_drawing_that_would_never_end_is_refused(tmp_path, draw, cause):
    with pytest.raises(FileError, match=cause):
        traced(plan(tmp_path, [[(0, 0), (9, 0)]], more=draw))


def test_a_vast_file_is_refused_unread(tmp_path):
    (path := tmp_path / "vast.dxf").write_bytes(b"  0\nLINE\n  8\n0\n" * 400_000)
    with pytest.raises(FileError, match="more than 300,000 entities"):
        traced(path)
    with path.open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(FileError, match="larger than 50 MB"):
        traced(path)


@pytest.mark.parametrize("unit", [0, 4, 6])
@pytest.mark.parametrize(("x", "y", "step"), [(36.8, -1.3, 0.004), (-122.4, 37.7, 0.3), (0.001, 0, 0.002)])
def test_degrees_are_not_taken_as_lengths_unless_the_user_says_so(tmp_path, unit, x, y, step):
    path = plan(tmp_path, [[(x, y), (x + step, y)], [(x, y), (x, y + step)]], unit=unit)
    with pytest.raises(FileError, match=r"longitude and latitude.*--drawing-unit"):
        traced(path)
    assert lengths(traced(path, unit="km").network) == pytest.approx([1000 * step] * 2)


def test_what_the_drawing_does_not_give_is_marked_as_assumed(tmp_path):
    path = plan(tmp_path, [[(0, 0), (100, 0)], [(200, 0, 7), (300, 0, 7)]])
    made = traced(path).network
    assert {each.assumed for each in made.links.values()} == {("diameter", "roughness")}
    assert [(each.elevation, each.assumed, each.demand) for each in made.nodes.values()] == [
        *[(0, ("elevation",), 0)] * 2,
        *[(7, (), 0)] * 2,
    ]
    assert traced(path, diameter=0.2).network.links["P1"].assumed == ("roughness",)


def test_a_flat_drawing_takes_the_level_of_the_network_that_it_joins(tmp_path):
    hill = Network({"A": Junction(id="A", x=0, y=0, elevation=120)}, {}, SLOPING.settings)
    made = traced(plan(tmp_path, [[(0, 0), (30, 0)]]), into=hill).network
    assert (made.nodes["J1"].elevation, made.nodes["J1"].assumed, lengths(made)) == (
        120,
        ("elevation",),
        [30],
    )


def lines_in_space(tmp_path, *lines):
    return plan(tmp_path, [], more=lambda space: [space.add_polyline3d(each) for each in lines])


def test_risers_are_pipes_and_floors_stay_apart(tmp_path):
    floors = [(0, 0, 3), (20, 0, 3)], [(-10, 0, 0), (0, 0, 0), (0, 0, 7), (20, 0, 7)]
    path = lines_in_space(tmp_path, *floors)
    made = traced(path, into=SLOPING).network
    assert (lengths(made), parts(made)) == ([3, 4, 10, 20, 20], 1)
    assert sorted(each.elevation for each in made.nodes.values() if not each.assumed) == [0, 0, 3, 3, 7, 7]
    with pytest.raises(FileError, match="pipes already"):
        traced(path, into=made)
    assert any("height of 1 riser is left out" in each for each in traced(path).cautions)


def test_a_length_has_the_drawn_ups_and_downs_and_no_others(tmp_path):
    hump, flat_branch = [(0, 0, 100), (40, 0, 130), (80, 0, 100)], [(80, 0, 0), (80, 25, 0)]
    assert lengths(traced(lines_in_space(tmp_path, hump, flat_branch), into=SLOPING).network) == [25, 100]


def test_a_tee_takes_the_mains_height_and_a_step_is_named(tmp_path):
    main_line = [(0, 0, 10), (100, 0, 20)]
    made = traced(lines_in_space(tmp_path, main_line, [(30, 0, 0), (30, 40, 0)], [(60, 0, 25), (60, 40, 25)]))
    assert made.network.nodes["J2"].elevation == 13
    assert made.cautions[-1].endswith("different heights: J3.")
