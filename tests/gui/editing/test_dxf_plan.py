from tests.support.plans import site_plan


def test_the_window_tells_what_a_plan_leaves_out(user, tmp_path):
    user.window.commands.board.plans.add(site_plan(tmp_path))
    assert user.window.banner.isVisible()
    assert user.window.banner.message.text() == "Left out on layers that are off or frozen: 1 LWPOLYLINE."
