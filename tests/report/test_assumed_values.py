import csv

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.network import Network
from pipedesk.model.settings.criteria import Criteria
from tests.support.build import junction, network, pipe, reservoir


@pytest.fixture
def report(qapp, tmp_path):
    guessed = with_assumed(junction("J", x=50, elevation=3), demand=0.002)
    net = network(reservoir("R", 50), guessed, with_assumed(pipe("P", "R", "J"), length=100.0))
    settings = replace(net.settings, criteria=Criteria(min_pressure_head=10.0))
    pipedesk.save(Network(net.nodes, net.links, settings), tmp_path / "net.pipedesk")

    def written(suffix):
        assert main(["report", str(tmp_path / "net.pipedesk"), "-o", str(tmp_path / f"out{suffix}")]) == 0
        return (tmp_path / f"out{suffix}").read_text(encoding="utf-8-sig")

    return written


def test_a_report_counts_and_marks_assumed_values_and_is_no_plain_pass(report):
    page = report(".html")
    assert "Pass, with warnings" in page
    assert "Assumed demand at junction" in page
    assert "the length of 1 pipe" in page
    assert [text in page for text in ("† 2<", "† 100<", "† 3<")] == [True, True, False]


def test_a_spreadsheet_names_them_in_a_column(report):
    rows = list(csv.reader(report(".csv").splitlines()))
    assert ["J", "3", "2", "Demand"] in rows
