"""The drawing on its own."""

import math
from xml.etree import ElementTree

import ezdxf
import pypdf
import pytest
from PySide6.QtGui import QImage

from pipedesk.model.network import Network
from pipedesk.model.settings.plan_and_legend import Display, Plan
from pipedesk.report.drawing_sheet import round_scale
from tests.support.build import Solved, example, junction, network, pipe, reservoir
from tests.support.reports import export, pdf_pages, with_settings

EAST, NORTH = 500_000.0, 6_200_000.0


def surveyed(name="J", **more):
    """One pipe, 500 m long on the ground."""
    ends = reservoir("R", 50.0, EAST, NORTH), junction(name, 0.02, EAST + 400, NORTH + 300)
    return network(*ends, pipe("P", "R", name), **more)


def picture(net, path, *more, status=0):
    return export(net, path, *more, command="picture", status=status)


def longest_stroke_mm(page):
    """Of the single slanting lines on a page, measured on the paper."""
    ends, lengths = [], []

    def visit(operator, operands, matrix, _):
        if operator in (b"m", b"l"):
            (x, y), (a, b, c, d, e, f) = map(float, operands), matrix
            ends[:] = [*(ends if operator == b"l" else []), (a * x + c * y + e, b * x + d * y + f)]
        elif operator == b"S" and len(ends) == 2 and min(abs(p - q) for p, q in zip(*ends, strict=True)) > 20:
            lengths.append(
                (math.dist(*ends) * 25.4 / 72, (ends[1][1] - ends[0][1]) / (ends[1][0] - ends[0][0]))
            )

    page.extract_text(visitor_operand_before=visit)
    return max(length for length, slope in lengths if slope == pytest.approx(0.75, rel=1e-3))


@pytest.mark.parametrize(
    ("sheet", "width", "scale"), [("A4", 297, 2500), ("A3", 420, 2000), ("A0", 1189, 500)]
)
def test_a_sheet_is_true_to_the_scale_that_it_states(tmp_path, sheet, width, scale):
    path = picture(surveyed(), tmp_path / "d.pdf", "--sheet", sheet, "--client", "Water Board")
    (page,), (text,) = pypdf.PdfReader(path).pages, pdf_pages(path)
    assert float(page.mediabox.width) * 25.4 / 72 == pytest.approx(width, abs=0.3)
    assert f"1:{scale} on {sheet}" in text and "Water Board" in text
    assert longest_stroke_mm(page) == pytest.approx(500_000 / scale, rel=1e-3)


def test_a_chosen_scale_is_kept_or_refused(tmp_path, capsys):
    path = picture(surveyed(), tmp_path / "d.pdf", "--scale", "1:4,000")
    assert longest_stroke_mm(pypdf.PdfReader(path).pages[0]) == pytest.approx(125, rel=1e-3)
    picture(surveyed(), path, "--scale", "500", status=2)
    assert "does not fit on A3 at 1:500" in capsys.readouterr().err


def test_a_sketch_claims_no_scale(tmp_path):
    assert "Scale Not to scale" in pdf_pages(picture(surveyed(sketch=True), tmp_path / "d.pdf"))[0]


def test_usual_scales():
    assert [round_scale(least, False) for least in (999, 1000, 1001, 2100)] == [1000, 1000, 1250, 2500]
    assert round_scale(2500, True) == 300 * 12


def test_png_and_svg(tmp_path):
    image = QImage(str(picture(example("ring-main"), tmp_path / "d.png", "--width", "900")))
    assert image.width() == 900 and not image.allGray()
    net = with_settings(surveyed("<script>&"), title="a\x01<b>")
    tree = ElementTree.parse(picture(net, tmp_path / "d.svg"))
    texts = [each.text for each in tree.findall(".//{*}text")]
    assert {"<script>&", "20.0 L/s", f"p {Solved(net).node('<script>&'):.2f} m"} <= set(texts)
    assert not tree.findall(".//{*}script") and not tree.findall(".//{*}image")


def test_the_background_plan_is_under_the_network(tmp_path):
    red = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0" fill="red"/></svg>'
    plan = Plan(
        name="Site", kind="svg", x=EAST - 2e3, y=NORTH - 2e3, width=4e3, height=4e3, opacity=1, data=red
    )
    image = QImage(str(picture(with_settings(surveyed(), display=Display(plan=plan)), tmp_path / "d.png")))
    assert (image.pixelColor(20, 20).name(), image.pixelColor(4, image.height() - 4).name()) == (
        "#ff0000",
        "#ffffff",
    )


@pytest.mark.parametrize(("units", "unit", "code"), [("SI", 1.0, 6), ("US", 0.3048, 2)])
def test_dxf_is_in_layers_at_true_coordinates(tmp_path, units, unit, code):
    document = ezdxf.readfile(picture(surveyed("Узел", units=units), tmp_path / "d.dxf"))
    assert not document.audit().has_errors and document.units == code
    layers = document.modelspace().groupby("layer")
    (line,) = layers["PIPES"]
    corners = [unit * value for point in line.get_points("xy") for value in point]
    assert corners == pytest.approx([EAST, NORTH, EAST + 400, NORTH + 300], abs=1e-6)
    assert [each.dxf.text for each in layers["NODE_IDS"]] == ["R", "Узел"]
    assert [each.dxf.text for each in layers["LINK_RESULTS"]] == [
        "20.00 L/s" if units == "SI" else "317.0 gpm"
    ]
    assert {"JUNCTIONS", "RESERVOIRS", "FLOW_ARROWS", "CONTOURS"} <= layers.keys()


def test_an_empty_network_has_no_picture(tmp_path, capsys):
    assert not picture(Network(), tmp_path / "d.png", status=2).exists()
    assert "nothing to draw" in capsys.readouterr().err
