import math

import pytest
from PySide6.QtTest import QTest

from tests.support.user import SHIFT, trigger


@pytest.fixture
def panel(user):
    user.open("ring-main")
    trigger(user.window, "Profile")
    user.click("A", "C", modifier=SHIFT)
    return user.panels["profile"]


def test_the_lines_are_the_books(panel):
    profile, speed = panel.profile, 0.13155 / (math.pi / 4 * 0.25**2)
    assert (profile.nodes, profile.chainage.tolist(), profile.ground.tolist()) == (
        list("ABC"),
        [0, 600, 1200],
        [30, 25, 20],
    )
    assert profile.energy == pytest.approx([70, 25 + 31.29, 20 + 11.57], abs=0.15)
    assert profile.energy[0] - profile.grade[0] == pytest.approx(speed**2 / (2 * 9.81), rel=0.01)


def test_it_holds_its_path_while_a_pipe_of_it_is_edited(user, panel):
    before = panel.profile.energy[1]
    user.click("AB")
    user.type("Diameter", "400")
    user.wait()
    assert (panel.profile.nodes, panel.profile.energy[1] > before + 10) == (list("ABC"), True)


def test_the_cursor_follows_the_mouse_on_the_canvas(user, panel):
    QTest.mouseMove(user.canvas, user.place((300, -100)))
    QTest.mouseMove(user.canvas, user.place((900, 0)))
    assert panel.chainage == pytest.approx(900, abs=5)
    assert "ground 22.5" in panel.reading.text().replace("22.49", "22.5")


def test_a_kept_profile_is_one_undo_step(user, panel):
    user.push("Keep profile", panel)
    assert [each.links for each in user.network.settings.profiles] == [("AB", "BC")]
    user.press("Ctrl+Z")
    assert not user.network.settings.profiles


@pytest.mark.parametrize(
    ("clicks", "nodes"),
    [(("C", "A"), "CBA"), (("A", "C"), "ABC"), (("BC", "AB"), "CBA"), (("AB", "BC"), "ABC")],
)
def test_it_runs_from_what_was_clicked_first_even_while_hidden(user, clicks, nodes):
    user.open("ring-main")
    user.click(*clicks, modifier=SHIFT)
    trigger(user.window, "Profile")
    assert user.panels["profile"].profile.nodes == list(nodes)


def test_flipping_turns_a_kept_profile_too(user, panel):
    user.push("Keep profile", panel)
    user.push("Flip profile", panel)
    assert (panel.profile.nodes, panel.profile.ground.tolist()) == (list("CBA"), [20, 25, 30])
    assert [(each.start, each.links) for each in user.network.settings.profiles] == [("C", ("BC", "AB"))]


def test_the_names_are_above_the_lines(user, panel):
    user.wait()
    axis, view = panel.plot.view.getAxis("top"), panel.plot.view.getViewBox()
    assert sorted(text for _, _, text in axis.placed()) == list("ABC")
    assert all(axis.mapRectToScene(box).bottom() <= view.scenePos().y() + 1 for _, box, _ in axis.placed())
