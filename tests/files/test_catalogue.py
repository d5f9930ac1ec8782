"""The user's own pipe catalogue."""

import pytest

from pipedesk.files.catalogue import read_catalogue
from pipedesk.files.errors import FileError
from pipedesk.model.settings import PipeSize
from tests.support.build import SAMPLES, shared
from tests.support.sheets import SAVED_AS, workbook

CLEAN = SAMPLES / "tables" / "catalogue.csv"
SIZES = (
    PipeSize(material="PE", size="Ø110", diameter=0.0968, roughness=7e-6, hazen_williams_c=150, cost=18.5),
    PipeSize(material="PE", size="Ø160", diameter=0.141, roughness=7e-6, hazen_williams_c=150, cost=39.25),
    PipeSize(
        material="Iron, lined",
        size="DN 1200",
        diameter=1.2005,
        roughness=1e-4,
        hazen_williams_c=140,
        cost=1450,
    ),
)


def read(tmp_path, text):
    (path := tmp_path / "sizes.csv").write_text(text, encoding="utf-8")
    return read_catalogue(path)


@pytest.mark.parametrize("way", SAVED_AS)
def test_it_is_the_same_however_it_was_saved(tmp_path, way):
    assert read_catalogue(SAVED_AS[way](CLEAN, tmp_path)) == SIZES


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [("two-loop", 14, (0.0254, 2)), ("hanoi", 6, (0.3048, 45.72614)), ("balerma", 10, (0.113, 7.22))],
)
def test_the_benchmarks_catalogues(name, count, first):
    sizes = read_catalogue(shared(f"sizing/{name}.csv"))
    assert (len(sizes), (sizes[0].diameter, sizes[0].cost), sizes[0].material) == (count, first, name)


@pytest.mark.parametrize(
    "text",
    [
        "Diameter (in),Cost ($/ft)\n6,$3.048",
        "diameter_in,price_per_ft\n6,3.048",
        "Bore,Cost\nin,£/m\n6,10",
        "Inner diameter in cm;Price (EUR/m)\n15,24;10,00 €",
        "diameter_mm,cost_per_m\nmm,m\n152.4,10",
        "Diameter / m,Cost\n0.1524,10",
        "DiameterMM,Cost\n152.4,10",
        'Diameter (mm),Cost\n6",10',
    ],
)
def test_units(tmp_path, text):
    (size,) = read(tmp_path, text)
    assert (size.diameter, size.cost) == pytest.approx((0.1524, 10))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Outside diameter,Cost\n110,5", "no column headed “diameter”"),
        ("Diameter,Bore\n110,96", "“Diameter” and “Bore” mean the same"),
        ("Diameter (outer)\n110", "“outer” is not a unit"),
        ("Diameter,Cost per 6 m length\n110,5", "not a price by length"),
        ("Diameter,Cost\n110,5,5", "line 2 has more cells"),
        ("Diameter;Cost\n110;1.250", "“1.250” could be 1250 or 1.25"),
        ("Diameter,Cost\n110,5\n110,6", "“110 mm” 2 times"),
        ("Diameter,Cost\n-110,5", "line 2, diameter must be greater than zero"),
        ("Diameter,Cost\n110,POA", "line 2, Cost: “POA” is not a number"),
        ("Diameter,Cost\n", "no sizes"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, text)


def test_a_material_is_one_whatever_its_letter_case(tmp_path):
    assert [each.material for each in read(tmp_path, "Material,Bore\nPE,90\npe,110")] == ["PE", "PE"]


def test_each_sheet_is_a_material_unless_a_merged_cell_names_one(tmp_path):
    def merge(book):
        book["More"].merge_cells("A2:A3")

    sheets = {"PVC": [["Diameter"], [100]], "More": [["Material", "Diameter"], ["PE", 90], [None, 110]]}
    sizes = read_catalogue(workbook(tmp_path / "sizes.xlsx", sheets, merge))
    assert [(each.material, each.diameter) for each in sizes] == [("PVC", 0.1), ("PE", 0.09), ("PE", 0.11)]
