"""Sprinklers in the window."""

from PySide6.QtWidgets import QLabel

from pipedesk.files.outcomes import Opened
from pipedesk.gui.inspector.panel import Inspector
from pipedesk.gui.tables.kinds import columns_of
from pipedesk.model.edits.properties import set_setting
from pipedesk.model.elements import Junction, Selection
from tests.design.test_sprinkler_demand import branch
from tests.gui.analyses.test_design import verdict
from tests.gui.analyses.test_studies import opened, run
from tests.hydraulics.test_sprinklers import head
from tests.support.build import junction, network


def test_a_pass_is_withdrawn_when_the_needs_change(user):
    user.document.replace(Opened(branch()))
    user.wait()
    page = opened(user, "Sprinkler Demand")
    user.type("Least flow", "20", page)
    run(user, page)
    assert page.summary.text().startswith("Pass") and page.plot.isVisible()
    assert user.presenter.preview.focus == Selection(frozenset("C"))
    user.type("Hose allowance", "1800", page)
    assert "have changed" in page.summary.text() and not page.plot.isVisible()
    run(user, page)
    assert page.summary.text().startswith("Fail")


def test_the_table_of_junctions_has_a_k_for_the_heads_alone():
    net = network(junction("A"), head("B"), units="US")
    nodes = list(net.nodes.values())
    (column,) = (each for each in columns_of(Junction, nodes, net) if each.label == "K-factor")
    assert [column.text(each, net) for each in nodes] == ["", "5.6"]
    assert [each.label for each in columns_of(Junction, nodes, net)].count("Emitter") == 0


def test_the_toolbar_fails_with_the_sprinkler_demand_though_the_criteria_are_met(user):
    user.document.replace(Opened(branch()))
    user.document.apply(set_setting(user.network, "criteria.max_velocity", 50.0, ""))
    page = opened(user, "Sprinkler Demand")
    user.type("Least flow", "20", page)
    assert verdict(user) == "Passes"
    user.type("Hose allowance", "1800", page)
    assert verdict(user) == "Fails"


def test_the_inspector_says_when_its_results_are_not_the_drawings(user):
    def is_told():
        user.catch_up()
        labels = user.window.findChild(Inspector).findChildren(QLabel)
        return any("as it stands" in each.text() and each.isVisible() for each in labels)

    user.document.replace(Opened(branch()))
    page = opened(user, "Sprinkler Demand")
    user.type("Least flow", "20", page)
    assert not is_told()
    run(user, page)
    assert is_told()
