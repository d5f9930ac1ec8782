"""Balancing in the window, and what the window and the report say of a circuit before and after."""

import json

import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.outcomes import Opened
from pipedesk.model.edits.properties import set_value
from pipedesk.model.settings.criteria import Criteria
from tests.design.balancing.test_balance import RADIATORS, Q, nested
from tests.gui.analyses.test_studies import opened, press, run
from tests.support.build import example
from tests.support.reports import Html, column, export, with_settings


def started(user, network):
    user.document.replace(Opened(network))
    user.wait()
    page = opened(user, "Balance")
    run(user, page)
    return page


def verdict(user):
    user.wait()
    user.qtbot.waitUntil(lambda: not user.window.context.verdict.is_pending)
    return user.window.context.verdict.look.word


def test_a_proposal_is_lit_applied_and_undone_in_one_step(user, capsys):
    given = with_settings(pipedesk.load(RADIATORS), criteria=Criteria(max_velocity=5.0))
    page = started(user, given)
    assert verdict(user) == "Not balanced" and user.network == given
    assert user.presenter.preview.focus.links == {"Pump", "Supply1", "Branch1", "Unit1", "V1", "Return1"}
    assert main(["balance", str(RADIATORS), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == page.current.to_dict()
    page.rows.selectRow(1)
    assert [each.id for each in user.document.selected] == ["V2"]

    press(page, "Apply")
    assert verdict(user) == "Passes" and page.summary.text().startswith("Balanced.")
    assert user.network.links["Pump"].head == pytest.approx(4.0249, rel=0.01) and not page.apply.isVisible()
    user.document.undo()
    assert user.network == given and page.apply.isVisible()

    user.document.apply(set_value([user.network.links["Branch1"]], "length", 30.0, "Change Length"))
    assert not page.apply.isVisible() and user.presenter.preview is None


def test_what_cannot_be_met_is_lit_and_cannot_be_applied(user):
    page = started(user, nested(3 * Q))
    assert "do not add up" in page.summary.text() and not page.apply.isVisible()
    assert user.presenter.preview.focus.links == {"C", "D", "Main"}


def test_the_usual_report_has_the_schedule_and_tells_a_proposal_from_a_balanced_circuit(user, tmp_path):
    given = with_settings(pipedesk.load(RADIATORS), criteria=Criteria(max_velocity=5.0))
    before = Html(export(given, tmp_path / "before.html"))
    assert "Not balanced" in before.text and "This is a proposal" in before.text
    assert "Pump duty: Pump, 10.00 m" in before.text and "meets all the criteria" not in before.text

    press(started(user, given), "Apply")
    after = Html(export(user.document.project, tmp_path / "after.html"))
    assert "Not balanced" not in after.text and "Pump duty: Pump, 4.02 m at 0.4580 L/s" in after.text
    settings = column(after.tables["Commissioning schedule"], "Set to Kv")
    assert list(map(float, settings.values())) == pytest.approx([1.330, 1.773, 1.516, 1.457], rel=0.01)
    losses = column(after.tables["Losses along the index circuit"], "Loss m")
    assert list(losses) == ["Supply1", "Branch1", "Unit1", "V1", "Return1", "Total"]
    assert float(losses["Total"]) == pytest.approx(4.0249, rel=0.01)


def test_a_report_of_a_water_network_says_nothing_of_balancing(user, tmp_path):
    assert "Balancing" not in Html(export(example("ring-booster"), tmp_path / "r.html")).text
