"""Workbooks that claim far more room than their tables need."""

from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl.utils import get_column_letter

from pipedesk.files.errors import FileError
from tests.support.build import SAMPLES
from tests.support.sheets import imported

BOOK = SAMPLES / "faults" / "huge-merged-range.xlsx"
FAR_CELL = '<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>stray note</t></is></c></row>'


def altered(folder, old, new):
    with ZipFile(BOOK) as source, ZipFile(path := folder / "book.xlsx", "w", ZIP_DEFLATED) as target:
        assert old.encode() in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("J1:AZ1048576", "J1:XFD1048576"),
        ("J1:AZ1048576", "H5:H1048576"),
        ("A1:H5", "A1:XFD1048576"),
        ("</sheetData>", f"{FAR_CELL}</sheetData>"),
        (
            "</mergeCells>",
            '</mergeCells><hyperlinks><hyperlink ref="J1:XFD1048576" location="A1"/></hyperlinks>',
        ),
    ],
)
def test_empty_room_is_passed_over(tmp_path, old, new):
    nodes = imported(altered(tmp_path, old, new)).network.nodes
    assert {key: each.demand for key, each in nodes.items() if key != "R1"} == {
        "J1": 0.0015,
        "J2": 0.00225,
        "J3": 0.00075,
    }


def test_a_sheet_that_unpacks_to_a_great_size_is_refused(tmp_path):
    with pytest.raises(FileError, match="too large"):
        imported(altered(tmp_path, "</sheetData>", f"<row>{'<c/>' * 1_000_000}</row></sheetData>"))


def test_cells_strewn_over_a_great_area_are_refused(tmp_path):
    rows = "".join(
        f'<row r="{n}"><c r="{get_column_letter(n)}{n}"><v>1</v></c></row>' for n in range(9, 3000)
    )
    with pytest.raises(FileError, match="too large"):
        imported(altered(tmp_path, "</sheetData>", f"{rows}</sheetData>"))
