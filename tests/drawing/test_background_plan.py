import zlib

import ezdxf
import msgspec
import numpy as np
import pytest
from ezdxf.enums import TextEntityAlignment
from msgspec.structs import replace
from PySide6.QtGui import QColor, QImage, QPainter

import pipedesk
from pipedesk.drawing.background_plan import is_readable, notes_on, paint_plan
from pipedesk.drawing.cad_linework import Linework
from pipedesk.drawing.palette import DARK, LIGHT
from pipedesk.drawing.plan_formats import read_plan
from pipedesk.drawing.viewport import Viewport
from pipedesk.files.errors import FileError
from pipedesk.model.edits.change import apply
from pipedesk.model.edits.plan_and_notes import scale_plan, set_display
from pipedesk.model.settings.plan_and_legend import Display
from tests.support.canvas import quartered_image, street
from tests.support.plans import FAULTS, block
from tests.support.plans import plan as drawn

ROOM = (0, 0, 400, 400)
SVG = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="10 10 40 20">
<rect x="10" y="10" width="20" height="10" fill="red"/></svg>"""


def colour_at(plan, point, palette=LIGHT, scale=1.0):
    image = QImage(41, 41, QImage.Format.Format_RGB32)
    image.fill(QColor(palette.ground))
    with QPainter(image) as painter:
        paint_plan(painter, Viewport(41, 41, point, scale), Display(plan=plan), palette)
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
    net = apply(street(), set_display(street(), "", plan=picture(tmp_path, "svg")))[0]
    for with_drawing, length in (False, 200), (True, 50):
        scaled = apply(net, scale_plan(net, (0, 100), (30, 140), 12.5, with_drawing))[0]
        assert scaled.settings.display.plan.box == (0, 100, 100, 150)
        assert scaled.length(scaled.links["AB"]) == length
    pipedesk.save(scaled, tmp_path / "site.pipedesk")
    assert pipedesk.load(tmp_path / "site.pipedesk") == scaled


def words_of(path):
    """In the drawing's own coordinates."""
    plan = read_plan(path, ROOM)
    return [
        each._replace(
            x=plan.x + each.x * plan.width,
            y=plan.y + each.y * plan.width,
            height=each.height * plan.width,
            length=each.length * plan.width,
        )
        for each in Linework.unpacked(plan.data).words
    ]


def ink_box(plan):
    """Left, bottom, right and top of what is painted between 30 and 70, in x and in y."""
    image = QImage(400, 400, QImage.Format.Format_Grayscale8)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        paint_plan(painter, Viewport(400, 400, (50, 50), 10), Display(plan=plan))
    rows, columns = np.nonzero(np.frombuffer(image.bits(), np.uint8).reshape(400, 400) < 220)
    return 30 + columns.min() / 10, 70 - rows.max() / 10, 30 + columns.max() / 10, 70 - rows.min() / 10


FRAME = [[(0, 0), (100, 0), (100, 100)]]


def test_text_in_a_mirrored_block_and_text_hung_by_its_far_corner():
    (house,) = words_of(FAULTS / "mirrored-block-text.dxf")
    assert (house.x, house.y, house.height, house.mirrored) == pytest.approx((995, 504, 2, True))
    rows = words_of(FAULTS / "mtext-bottom-right.dxf")
    assert [each.x + each.length for each in rows] == pytest.approx([50] * len(rows))
    assert 50 <= rows[-1].y < 51


@pytest.mark.parametrize(
    ("alignment", "mirror", "edges"),
    [
        ("LEFT", 1, {0: 50, 1: 50, 3: 53}),
        ("LEFT", -1, {2: 50, 1: 50, 3: 53}),
        ("TOP_RIGHT", 1, {2: 50, 1: 47, 3: 50}),
        ("FIT", 1, {0: 50, 2: 65, 3: 53}),
    ],
)
def test_words_are_painted_where_they_are_aligned(alignment, mirror, edges, tmp_path, qapp):
    def more(space):
        text = block(space, "label").add_text("TEE", height=3)
        text.set_placement((0, 0), (15, 0), TextEntityAlignment[alignment])
        space.add_blockref("label", (50, 50), {"xscale": mirror})

    box = ink_box(read_plan(drawn(tmp_path, FRAME, more=more), ROOM))
    assert {side: box[side] for side in edges} == pytest.approx(edges, abs=0.7)


def test_attributes_are_shown_for_each_copy_unless_they_are_invisible(tmp_path):
    def more(space):
        block(space, "hydrant").add_attdef("ID", (0, 0))
        insert = space.add_blockref("hydrant", (10, 10)).grid((1, 2), (0, 30))
        insert.add_attrib("ID", "H7", (11, 12), {"rotation": 30})
        insert.add_attrib("COST", "900", (11, 9)).is_invisible = True

    found = [(each.text, each.x, each.y, each.angle) for each in words_of(drawn(tmp_path, FRAME, more=more))]
    assert found == [pytest.approx(("H7", 11, 12, 30)), pytest.approx(("H7", 41, 12, 30))]


def line_count(path):
    return len(Linework.unpacked(read_plan(path, ROOM).data).lines)


@pytest.mark.parametrize(("state", "count"), [("on", 2), ("off", 1), ("freeze", 0)])
def test_a_blocks_layers(state, count, tmp_path):
    def more(space):
        getattr(space.doc.layers.add("Houses"), state)()
        block(space, "inner", [(0, 0), (1, 0)]).add_line((0, 1), (1, 1), {"layer": "Roofs"})
        block(space, "outer").add_blockref("inner", (0, 0))
        space.add_blockref("outer", (9, 9), {"layer": "houses"})

    assert line_count(drawn(tmp_path, FRAME, more=more)) == 2 + count
    assert line_count(FAULTS / "block-with-layer-0-off.dxf") == 5


def test_a_plan_says_what_it_lacks(tmp_path):
    def more(space):
        space.add_xline((0, 0), (1, 1))
        space.add_linear_dim((0, 5), (0, 0), (100, 0)).render()
        space.doc.layers.add("Old").off()
        space.add_circle((0, 0), 5, {"layer": "Old"})

    assert notes_on(read_plan(drawn(tmp_path, FRAME, more=more), ROOM)) == (
        "Left out, as a plan cannot show them: 1 XLINE.",
        "Left out on layers that are off or frozen: 1 CIRCLE.",
    )


def test_a_plan_in_degrees_is_not_to_scale(tmp_path):
    plan = read_plan(drawn(tmp_path, [[(36.8, -1.3), (36.804, -1.302)]]), ROOM)
    assert (plan.scaled, "longitude and latitude" in notes_on(plan)[0]) == (False, True)


def test_a_plan_from_a_version_1_project_is_painted(tmp_path, qapp):
    line, words = np.array([0.35, 0.4, 0.65, 0.4], "<f4"), ["TEE", 0.5, 0.5, 0.03, 0.0]
    data = zlib.compress(msgspec.msgpack.encode((line.tobytes(), [words])))
    plan = replace(read_plan(drawn(tmp_path, FRAME), ROOM), data=data)
    assert ink_box(plan) == pytest.approx((35, 40, 65, 53), abs=0.4)
