import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from pipedesk.gui.widgets.plots import Plot
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Selection


@pytest.fixture
def panel(user):
    user.open("pumped-town")
    user.panels.show("over_time")
    return user.panels["over_time"]


def lines(plot):
    return [each.yData for each in plot.view.listDataItems() if not each.opts["symbol"]]


def overlay(panel, name):
    menu = panel.overlay.menu()
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.text() == name).trigger()


def test_a_low_plot_has_numbers_on_both_axes_and_an_empty_one_has_none(user):
    plot = Plot(user.theme, "Plot")
    user.qtbot.addWidget(plot)
    plot.setFixedSize(300, 80)
    plot.show()
    plot.start("hours", "m")
    plot.line([0, 1], [13.1, 19.4], "blue")
    plot.show_key([("blue", "Level")])
    QApplication.processEvents()
    box = plot.view.getViewBox()
    assert len(plot.view.getAxis("left").ticks_for(box.height())) >= 2
    assert len(plot.view.getAxis("bottom").ticks_for(box.width())) >= 2
    assert plot.caption.text() == "m against hours"
    assert plot.key.height() >= plot.key.heightForWidth(plot.key.width())
    plot.start()
    assert plot.view.getAxis("left").ticks_for(box.height()) == []


def test_a_regulated_pressure_plots_flat_and_its_key_says_what_it_is(user, panel):
    user.document.select(Selection(frozenset("L")))
    plot = panel.plots[True]
    plot.grab()
    low, high = plot.view.viewRange()[1]
    assert low <= 29.95 and high >= 30.05
    assert "Junction L: 30.00 m" in plot.key.text().replace("&nbsp;", " ")


def test_a_scenario_is_overlaid_and_never_left_behind_by_an_edit(user, panel):
    plot = panel.plots[False]
    overlay(panel, "Peak day")
    user.qtbot.waitUntil(lambda: len(lines(plot)) == 2, timeout=30_000)
    base, peak = lines(plot)
    assert peak[0] == pytest.approx(1.35 * base[0])
    user.document.apply(set_setting(user.network, "times.duration", 7200, "Duration"))
    assert panel.overlay.results() == {}
    user.wait()
    user.qtbot.waitUntil(lambda: [len(each) for each in lines(plot)] == [9, 9], timeout=30_000)
    user.document.show_scenario("Peak day")
    user.wait()
    assert np.array(lines(plot))[:, 0] == pytest.approx([peak[0]])


def test_plots_forget_the_last_file(user, panel):
    overlay(panel, "Peak day")
    pumps = user.panels["pump"]
    user.panels.show("pump")
    user.qtbot.waitUntil(lambda: pumps.study is not None, timeout=30_000)
    user.panels.show("convergence")
    user.open("pumped-town")
    assert (pumps.study, pumps.view.toPlainText(), panel.overlay.wanted) == (None, "", [])
