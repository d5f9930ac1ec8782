import ezdxf
import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtGui import QColor, QImage, QPainter

import pipedesk
from pipedesk.drawing.linework import Linework
from pipedesk.drawing.palette import DARK, LIGHT
from pipedesk.drawing.plan import is_readable, paint_plan
from pipedesk.drawing.plan_files import read_plan
from pipedesk.drawing.viewport import Viewport
from pipedesk.files.errors import FileError
from pipedesk.model.board import Board
from pipedesk.model.board_edits import scale_plan, set_board
from pipedesk.model.change import apply
from tests.support.board import quartered_image, street

ROOM = (0, 0, 400, 400)
SVG = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="10 10 40 20">
<rect x="10" y="10" width="20" height="10" fill="red"/></svg>"""


def colour_at(plan, point, palette=LIGHT, scale=1.0):
    image = QImage(41, 41, QImage.Format.Format_RGB32)
    image.fill(QColor(palette.ground))
    with QPainter(image) as painter:
        paint_plan(painter, Viewport(41, 41, point, scale), Board(plan=plan), palette)
    return image.pixelColor(20, 20)


def picture(tmp_path, suffix):
    path = tmp_path / f"site.{suffix}"
    path.write_text(SVG) if suffix == "svg" else quartered_image(path)
    return read_plan(path, ROOM)


@pytest.mark.parametrize("suffix", ["png", "JPG", "svg"])
def test_a_picture_is_painted_upright_and_in_place(suffix, tmp_path, qapp):
    plan = replace(picture(tmp_path, suffix), opacity=1.0)
    assert (plan.box, plan.scaled) == ((0, 100, 400, 300), False)
    for scale in 0.2, 1, 300:
        assert colour_at(plan, (100, 250), scale=scale).getRgb()[:3] == pytest.approx((255, 0, 0), abs=8)
        for elsewhere in (300, 250), (100, 150), (100, 350):
            assert colour_at(plan, elsewhere, scale=scale).green() > 245
    assert colour_at(replace(plan, opacity=0.5), (100, 250)).green() == pytest.approx(126, abs=4)


def test_paper_turns_dark_on_a_dark_ground_and_red_stays_red(tmp_path, qapp):
    plan = replace(picture(tmp_path, "png"), opacity=1.0)
    assert colour_at(plan, (300, 150), DARK) == QColor(DARK.ground)
    assert colour_at(plan, (100, 250), DARK).getRgb()[:3] == pytest.approx((255, 0, 0), abs=35)


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_dxf_keeps_its_survey_coordinates_and_units(form, tmp_path, qapp):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    space, (x, y) = drawing.modelspace(), (5e8, 4e9)
    space.add_line((x, y), (x + 200_000, y))
    drawing.blocks.new("roundabout").add_circle((0, 0), 10_000)
    space.add_blockref("roundabout", (x + 100_000, y + 80_000), {"xscale": 2, "yscale": 2})
    space.add_mtext("Mill\\PLane", {"insert": (x, y + 50_000), "char_height": 3000})
    space.add_point((0, 0))
    drawing.layers.add("frame").off()
    space.add_line((0, 0), (1, 1), {"layer": "FRAME"})
    drawing.saveas(tmp_path / "site.dxf", fmt=form)

    plan = read_plan(tmp_path / "site.dxf", ROOM)
    assert plan.scaled
    assert plan.box == pytest.approx((500_000, 4_000_000, 500_200, 4_000_100), abs=0.01)
    work = Linework.unpacked(plan.data)
    assert [words.text for words in work.words] == ["Mill", "Lane"]
    assert np.hypot(*(work.lines[1:, 0] * 200 - (100, 80)).T) == pytest.approx(20, abs=0.02)
    assert colour_at(plan, (500_050, 4_000_000), scale=500).green() < 200
    assert colour_at(plan, (500_050, 4_000_000.02), scale=500) == QColor(LIGHT.ground)


@pytest.mark.parametrize("name", ["a.png", "a.svg", "a.dxf", "a.pdf"])
@pytest.mark.parametrize("contents", [None, b"", b"\x00\xff words"])
def test_a_bad_file_is_refused_by_name(name, contents, tmp_path, qapp):
    if contents is not None:
        (tmp_path / name).write_bytes(contents)
    with pytest.raises(FileError, match=f"Cannot use {name}: (there is no such|.* is not a|it has no lines)"):
        read_plan(tmp_path / name, ROOM)


@pytest.mark.parametrize("kind", ["image", "svg", "linework"])
def test_a_damaged_plan_paints_nothing(kind, tmp_path, qapp):
    plan = replace(picture(tmp_path, "svg"), kind=kind, data=b"damaged")
    assert not is_readable(plan)
    assert colour_at(plan, (100, 250)) == QColor(LIGHT.ground)


def test_scaling_takes_the_network_along_only_if_asked(tmp_path, qapp):
    net = apply(street(), set_board(street(), "", plan=picture(tmp_path, "svg")))[0]
    for with_drawing, length in (False, 200), (True, 50):
        scaled = apply(net, scale_plan(net, (0, 100), (30, 140), 12.5, with_drawing))[0]
        assert scaled.settings.board.plan.box == (0, 100, 100, 150)
        assert scaled.length(scaled.links["AB"]) == length
    pipedesk.save(scaled, tmp_path / "site.pipedesk")
    assert pipedesk.load(tmp_path / "site.pipedesk") == scaled
