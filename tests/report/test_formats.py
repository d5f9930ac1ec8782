"""Each format is read back, and must hold the solver's numbers and the user's text."""

import base64
import os
import re
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import pypdf
import pytest
from PySide6.QtGui import QImage

import pipedesk
from pipedesk.bundled import EXAMPLES
from pipedesk.cli.main import main
from pipedesk.model.settings.criteria import Criteria
from pipedesk.model.settings.report_options import ReportOptions
from pipedesk.report import subject
from pipedesk.report.describe import describe
from pipedesk.report.paging.page_layout import paginate
from pipedesk.report.text_layout import Ruler
from tests.support.build import ROOT, Solved, example, junction, network, pipe, reservoir
from tests.support.reports import Html, column, export, pdf_pages, tables, with_settings

TABULAR = [".docx", ".html", ".xlsx", ".csv"]
ODD_IDS = ["<script>x</script>", "=1+1", "Émile&Zoë", "Узел", "عقدة", "节点", "#N/A", "007"]


def chain(ids, **more):
    nodes = [junction(key, 0.001, x=100.0 * n, y=30.0 * (n % 2)) for n, key in enumerate(ids, 1)]
    links = [pipe(f"P{n}", a, b, length=50.0) for n, (a, b) in enumerate(zip(["R", *ids], ids, strict=False))]
    return network(reservoir("R", 400.0), *nodes, *links, **more)


@pytest.mark.parametrize("suffix", TABULAR)
def test_tables_hold_the_solvers_numbers(tmp_path, suffix):
    net = example("ring-main")
    found, solved = tables(export(net, tmp_path / f"r{suffix}")), Solved(net)
    rounding = 1e-6 if suffix in (".xlsx", ".csv") else 0.005
    heads, flows = column(found["Node results"], "Head m"), column(found["Link results"], "Flow L/s")
    assert {key: float(x) for key, x in heads.items()} == pytest.approx(
        {key: solved.node(key) for key in net.nodes}, abs=rounding
    )
    assert {key: float(x) for key, x in flows.items()} == pytest.approx(
        {key: 1000 * solved.link(key) for key in net.links}, abs=rounding
    )


def test_pdf_holds_the_solvers_numbers_row_by_row(tmp_path):
    net = example("ring-main")
    text, solved = " ".join(pdf_pages(export(net, tmp_path / "r.pdf"))), Solved(net)
    for key, link in net.links.items():
        variables = f"{1000 * solved.link(key):.2f} {solved.link(key, 'velocity'):.2f}"
        assert f"{key} {link.from_node} {link.to_node} {variables} {solved.link(key, 'headloss'):.3f}" in text


def test_us_units(tmp_path):
    net = with_settings(example("ring-main"), units="US")
    found, solved = tables(export(net, tmp_path / "r.xlsx")), Solved(net)
    assert column(found["Node results"], "Head ft")["B"] == pytest.approx(solved.node("B") / 0.3048)
    assert column(found["Link results"], "Flow gpm")["AB"] == pytest.approx(solved.link("AB") * 15850.323)


def test_a_long_table_repeats_its_header_and_the_contents_are_true(tmp_path):
    ids = [f"J{n}" for n in range(130)]
    pages = pdf_pages(export(chain(ids), tmp_path / "r.pdf"))
    assert sum("Node results (continued) Node Type Demand L/s Head m" in page for page in pages) >= 2
    assert re.findall(r"(J\d+) Junction 1\.00 ", " ".join(pages)) == ids
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    for title in "4 Input data", "5 Results", "7 Bill of quantities":
        start = int(re.search(rf"{title} (\d+)", pages[0])[1])
        assert start > 1 and title in pages[start - 1]


def test_no_text_leaves_the_page_or_overlaps(qapp):

    net = chain([f"{'W' * 60}{n}" for n in range(6)] + ["a b " * 30 + "c"])
    options = ReportOptions(project="Long words " * 18, client="W" * 200, job="J" * 200, paper="Letter")
    ruler = Ruler()
    for page in paginate(describe(subject.solved(subject.Order(net, options)))):
        boxes = [(x, y - 0.75 * face.size, x + ruler.width(text, face), y) for x, y, text, face in page.texts]
        assert all(
            left > 60 and right < page.width - 60 and 30 < top < page.height - 30
            for left, top, right, _ in boxes
        )
        for number, a in enumerate(boxes):
            assert not [
                b for b in boxes[:number] if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
            ]


@pytest.mark.parametrize("suffix", TABULAR)
def test_ids_stay_text(tmp_path, suffix):
    path = export(with_settings(chain(ODD_IDS), title="=SUM(1)<script>\x07"), tmp_path / f"r{suffix}")
    shown = list(column(tables(path)["Junctions"], "Demand L/s"))
    assert shown == [f"'{key}" if suffix == ".csv" and key[0] == "=" else key for key in ODD_IDS]
    if suffix == ".xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
    elif suffix == ".csv":
        assert tables(path)["Report"][0] == ["Project", "'=SUM(1)<script> "]
    elif suffix == ".html":
        page = Html(path)
        assert "script" not in [tag for tag, _ in page.tags]
        sources = [more[key] for _, more in page.tags for key in ("src", "href") if key in more]
        assert sources and all(each.startswith(("data:", "#")) for each in sources)
        assert not any(b"<script" in base64.b64decode(x.partition(",")[2]) for x in sources)


def test_ids_stay_text_in_a_pdf(tmp_path):
    text = " ".join(pdf_pages(export(with_settings(chain(ODD_IDS), title="<b>T</b>"), tmp_path / "r.pdf")))
    assert text.startswith("<b>T</b>")
    assert all(key in text for key in ODD_IDS[:4])


def test_excel_has_frozen_headers_and_marks_failures(tmp_path):
    net = with_settings(example("ring-main"), criteria=Criteria(max_velocity=2.0))
    sheet = openpyxl.load_workbook(export(net, tmp_path / "r.xlsx"))["Link results"]
    assert sheet.freeze_panes == "B2" and sheet["E1"].value == "Velocity\n(m/s)"
    for row in sheet.iter_rows(min_row=2):
        assert row[4].number_format == "0.00"
        assert bool(row[4].font.b) == (row[4].value > 2) == (row[-1].value == "Velocity")
    assert sheet["E2"].value > 2


def test_word_has_real_headings_and_repeated_header_rows(tmp_path):
    document = docx.Document(export(example("ring-main"), tmp_path / "r.docx", "--paper", "letter"))
    headings = [each.text for each in document.paragraphs if each.style.name == "Heading 1"]
    assert headings[:3] == ["1 Summary", "2 Basis of the calculation", "3 Drawing"]
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in document.tables[1:])
    assert document.sections[0].page_width.inches == pytest.approx(8.5) and document.inline_shapes


def test_the_title_block_comes_from_the_project_and_the_command(tmp_path, qapp):
    logo = QImage(2000, 500, QImage.Format.Format_RGB32)
    logo.fill("navy")
    logo.save(str(tmp_path / "logo.jpg"))
    net = with_settings(
        example("ring-main"), report=ReportOptions(client="Water Board", job="41", paper="Letter")
    )
    path = export(net, tmp_path / "r.pdf", "--job", "42", "--logo", str(tmp_path / "logo.jpg"))
    assert "Client Water Board Job number 42" in pdf_pages(path)[0]
    page = pypdf.PdfReader(path).pages[0]
    assert (page.mediabox.width, page.mediabox.height) == (612, 792)
    assert [each.get_object()["/Width"] for each in page["/Resources"]["/XObject"].values()] == [720]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["-o", "r.txt"], "must end in .pdf, .docx, .html, .xlsx or .csv"),
        (["-o", "nowhere/r.csv"], "there is no folder"),
        (["-o", "r.csv", "--sections", "sumary"], "no section “sumary”"),
        (["-o", "r.csv", "--time", "7:30"], "within the run"),
        (["-o", "r.csv", "--logo", "model.pipedesk"], "not a PNG, JPEG or SVG"),
    ],
)
def test_a_bad_call_names_its_cause(tmp_path, monkeypatch, capsys, more, cause):
    monkeypatch.chdir(tmp_path)
    pipedesk.save(example("ring-main"), tmp_path / "model.pipedesk")
    assert main(["report", "model.pipedesk", *more]) == 2
    assert cause in capsys.readouterr().err
    assert [each.name for each in tmp_path.iterdir()] == ["model.pipedesk"]


def test_a_locked_file_is_left_whole(tmp_path, monkeypatch, capsys):
    (old := tmp_path / "r.xlsx").write_bytes(b"old")
    swap = Path.replace

    def refuse(draft, target):
        if target == old:
            raise PermissionError(13, "Access is denied")
        return swap(draft, target)

    monkeypatch.setattr(Path, "replace", refuse)
    export(example("ring-main"), old, status=2)
    assert "Cannot write r.xlsx: access is denied." in capsys.readouterr().err
    assert old.read_bytes() == b"old" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")
def test_no_display_is_needed(tmp_path):

    bare = {key: x for key, x in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    call = ["report", EXAMPLES / "parallel-oil.pipedesk", "-o", tmp_path / "r.pdf"]
    subprocess.run([sys.executable, "-m", "pipedesk", *call], env=bare, cwd=ROOT, check=True, timeout=120)
    assert "Solved" in pdf_pages(tmp_path / "r.pdf")[0]
