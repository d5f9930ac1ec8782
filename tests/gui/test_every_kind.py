"""Every kind of element in the table, through every surface. A new kind is tested by joining the table."""

import warnings

import ezdxf
import pytest

import pipedesk
from pipedesk.files.outcomes import Opened
from pipedesk.files.tables.cell_words import KIND_WORDS
from pipedesk.model.elements import KINDS, Link, Selection
from tests.support.build import junction, network, pipe, reservoir
from tests.support.epanet import Epanet
from tests.support.reports import column, export, tables

# Water runs from High to Low, once a link bridges the gap from Up to Down.
GAP = network(
    reservoir("High", 70),
    junction("Up", 0.001, 100, 0),
    junction("Down", 0.001, 200, 0),
    reservoir("Low", 10, 300, 0),
    pipe("In", "High", "Up", diameter=0.1, length=500.0),
    pipe("Out1", "Down", "Low", diameter=0.1, length=500.0),
    friction="swamee-jain",
)


def draw(user, kind):
    """A link bridges the gap. A node stands beside it, on a pipe from Up."""
    user.document.replace(Opened(GAP))
    user.wait()
    user.canvas.setFocus()
    user.press(kind.info.tool_key)
    if issubclass(kind, Link):
        user.click("Up", "Down")
        (key,) = user.network.links.keys() - GAP.links.keys()
    else:
        user.click((150, 40))
        (key,) = user.network.nodes.keys() - GAP.nodes.keys()
        user.press("P")
        user.click("Up", key)
    user.press("Esc")
    user.press("V")
    user.click(key)
    return key


def table_row(user, kind):
    user.press("Ctrl+T")
    panel = user.panels["tables"]
    user.choose("Kind of element", kind.info.plural.capitalize(), panel)
    table = panel.table
    rows = [
        {each.label: table.index(row, place).data() for place, each in enumerate(table.rows.columns)}
        for row in range(table.rowCount())
    ]
    return rows[-1]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kind_goes_through_every_surface(user, kind, tmp_path):
    info, is_link = kind.info, issubclass(kind, Link)
    key = draw(user, kind)
    drawn = user.network
    element = (drawn.links if is_link else drawn.nodes)[key]
    assert type(element) is kind and key == f"{info.prefix}1"
    assert user.document.selection == Selection.of(element)
    assert KIND_WORDS[info.noun.replace(" ", "")] is kind

    labels = [x.label for x in element.fields if not x.rare and x.applies(drawn.settings.options)]
    assert all(user.widget(label).isVisible() for label in labels)
    row = table_row(user, kind)
    assert row["Id"] == key and row.keys() >= set(labels)

    pipedesk.save(drawn, tmp_path / "saved.pipedesk")
    assert pipedesk.load(tmp_path / "saved.pipedesk") == drawn

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of what became the nearest thing that EPANET has
        pipedesk.save(drawn, tmp_path / "exported.inp")

    export(drawn, tmp_path / "drawing.dxf", command="picture")
    on_its_layer = (
        ezdxf.readfile(tmp_path / "drawing.dxf").modelspace().query(f'*[layer=="{info.plural.upper()}"]')
    )
    assert len(on_its_layer) > sum(type(each) is kind for each in (*GAP.nodes.values(), *GAP.links.values()))

    export(drawn, tmp_path / "report.html", "--sections", "inputs,results,quantities")
    found = tables(tmp_path / "report.html")
    assert key in column(found[info.plural.capitalize()], info.noun.capitalize())
    if info.is_equipment:
        assert any(info.noun in item.lower() for item in column(found["Fittings and plant"], "Item"))

    theirs, ours = Epanet(tmp_path / "exported.inp").states[0], pipedesk.solve(drawn).to_dict()
    for link in drawn.links:
        assert ours["links"][link]["flow"][0] == pytest.approx(theirs.flows[link], rel=2e-3)
    if is_link:
        assert user.read("Flow") == pytest.approx(1000 * theirs.flows[key], rel=2e-3)
        assert float(row["Flow"]) == user.read("Flow")


@pytest.mark.parametrize("declared", ["noun", "prefix", "tool_key", "tool_order"])
def test_no_two_kinds_share(declared):
    assert len({getattr(kind.info, declared) for kind in KINDS.values()}) == len(KINDS)
