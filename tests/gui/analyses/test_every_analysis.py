"""Takes every analysis in the table through the command, the window and the report.

Balancing needs a circuit and has no scope, so test_balance_page.py does the same for it.
"""

import json

import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.design.analyses import ANALYSES, SPRINKLER_DEMAND, TIME
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Selection
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.project import Times
from pipedesk.model.settings.studies import TOPICS, Studies, Study, section_key
from tests.gui.analyses.test_studies import open_main, opened, press, run
from tests.support.reports import Html, export


def test_every_saved_study_has_one_topic_and_one_analysis():
    saved = [key for key in Studies.__struct_fields__ if isinstance(getattr(Studies(), key), Study)]
    assert sorted(saved) == sorted(TOPICS) == sorted(each.key for each in ANALYSES)
    assert len({each.command for each in ANALYSES}) == len(ANALYSES)


@pytest.mark.parametrize("analysis", [each for each in ANALYSES if each.has_scope], ids=lambda each: each.key)
def test_the_window_the_command_and_the_report_agree(user, analysis, tmp_path, capsys):
    open_main(user, times=Times(duration=3600), criteria=Criteria(min_pressure_head=20.0))
    if analysis is SPRINKLER_DEMAND:
        head = user.document.network.nodes["A"].edited(sprinkler=True, emitter=0.002)
        user.document.apply(Change.putting("", head))
    page = opened(user, analysis.name)
    typed = {each: "0:30" if each is TIME else "3" for each in analysis.options}
    for option, text in typed.items():
        user.type(option.label, text, page)
    user.document.select(Selection(frozenset("A"), frozenset("1")))
    press(page, "Selected")
    run(user, page)
    found, table = page.current, page.rows.table
    assert table.columns[0].cells in (["A"], ["1"])
    assert page.summary.text() == found.summary
    assert user.presenter.preview.caption == found.map(0).caption
    assert len({found.map(n)[2:4] for n, _ in enumerate(analysis.colourings)}) == len(analysis.colourings)
    page.rows.selectRow(0)
    assert [type(each) for each in user.document.selected] == [analysis.kind]

    path = tmp_path / "saved.pipedesk"
    pipedesk.save(user.document.project, path)
    saved = analysis.saved(pipedesk.load(path))
    assert all(getattr(saved, each.key) == getattr(found, each.key) is not None for each in typed)
    assert main([analysis.command, str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(found.to_dict()))
    assert main([analysis.command, str(path)]) == 0
    assert table.title in capsys.readouterr().out

    report = Html(export(user.document.project, tmp_path / "r.html", "--sections", section_key(analysis.key)))
    assert f"1 {TOPICS[analysis.key].title}" in report.text
    assert report.tables[table.title][1] == [column.cells[0] for column in table.columns]
    assert {each.label for each in typed} <= {row[0] for row in report.tables[analysis.settings_title]}
