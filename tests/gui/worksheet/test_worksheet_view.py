"""What the worksheet shows beside its tables."""

import pytest


@pytest.fixture
def sheet(user):
    user.open("ring-main")
    user.choose("Method", "Hardy Cross", user.window)
    user.panels.show("worksheet")
    user.wait()
    return user.panels["worksheet"]


def test_my_loops_leaves_the_columns_their_width(user, sheet):
    width = sheet.view.width()
    user.push("My loops", sheet)
    assert (sheet.loops.isVisible(), sheet.view.width()) == (True, width)


def test_pipes_are_named_on_the_drawing_while_the_worksheet_is_on_show(user, sheet):
    user.presenter.set_appearance(arrows=False)
    look = user.presenter.scene.appearance
    assert (look.link_ids, look.arrows) == (True, False)
    user.panels.show("convergence")
    look = user.presenter.scene.appearance
    assert (look.link_ids, look.arrows) == (False, False)
