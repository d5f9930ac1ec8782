from tests.support.plans import site_plan


def test_the_window_tells_what_a_plan_leaves_out(user, tmp_path):
    user.window.draw_menu.plans.add(site_plan(tmp_path))
    assert user.banner.isVisible()
    assert user.banner.message.text() == "Left out on layers that are off or frozen: 1 LWPOLYLINE."
