"""The user's own pipe catalogue."""

# ruff: noqa: RUF001

import pytest

from pipedesk.files.errors import FileError
from pipedesk.files.tables.catalogue import open_catalogue
from pipedesk.model.settings.project import PipeSize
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
    return open_catalogue(path).sizes


@pytest.mark.parametrize("way", SAVED_AS)
def test_it_is_the_same_however_it_was_saved(tmp_path, way):
    assert open_catalogue(SAVED_AS[way](CLEAN, tmp_path)).sizes == SIZES


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [("two-loop", 14, (0.0254, 2)), ("hanoi", 6, (0.3048, 45.72614)), ("balerma", 10, (0.113, 7.22))],
)
def test_the_benchmarks_catalogues(name, count, first):
    sizes = open_catalogue(shared(f"sizing/{name}.csv")).sizes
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
        ("Outside diameter,Cost\n110,5", "an outside diameter is not the bore"),
        (
            "Calibro,Cost\n110,5",
            'no column headed “diameter”.*--column "HEADING=inner diameter", or .*window',
        ),
        ("Diameter,Dia\n110,96", "“Diameter” and “Dia” mean the same"),
        ("Diameter (outer)\n110", "an outside diameter is not the bore"),
        ("Diameter (kg)\n110", "“kg” is not a unit"),
        ("OD,Wall (in)\n110,6.6", "a wall of 6.6 does not fit"),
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
    sizes = open_catalogue(workbook(tmp_path / "sizes.xlsx", sheets, merge)).sizes
    assert [(each.material, each.diameter) for each in sizes] == [("PVC", 0.1), ("PE", 0.09), ("PE", 0.11)]


def opened(tmp_path, text, **options):
    (path := tmp_path / "sizes.csv").write_text(text, encoding=options.pop("saved_as", "utf-8"))
    return open_catalogue(path, **options)


def test_the_inner_diameter_is_the_bore():
    catalogue = open_catalogue(SAMPLES / "faults" / "catalogue-outside-diameter.csv")
    assert [(each.diameter, each.cost) for each in catalogue.sizes] == [(0.0968, 12.5), (0.141, 26)]
    assert catalogue.cautions == []


@pytest.mark.parametrize(
    ("text", "bore", "caution"),
    [
        ("OD (mm),ID (mm)\n110,96.8", 96.8, ""),
        ("Id,Diameter (mm)\n1,96.8", 96.8, "Not used"),
        ("Outside dia. (mm),Wall (mm)\n110,6.6", 96.8, ""),
        ("Diameter (outer) (in),Wall thickness (in)\n4.5,0.237", 4.026 * 25.4, ""),
        ("Diámetro exterior;Espesor\n110;6,6", 96.8, ""),
        ("Ø ext. (mm);Ø int. (mm)\n110;96,8", 96.8, ""),
        ("Außendurchmesser;Wandstaerke\n110;6,6", 96.8, ""),
        ("DE (mm),SDR\n110,SDR 11", 90, ""),
        ("Material,OD\nPE100 SDR11,110", 90, ""),
        ("Diameter,Outside diameter\n96.8,110", 96.8, ""),
        ("Diameter,Wall\n110,6.6", 96.8, "taken as the outside one"),
        ("DN,SDR\n110,11", 90, "taken as the outside one"),
        ("Diameter,SDR\n96.8,17", 96.8, "taken as the bore"),
        ("Material,Diameter\nHDPE,110", 110, "plastic pipe is sold by that outside diameter"),
        ("Diameter (in)\nDN100", 100, "nominal size"),
        ("NPS\n1 1/2", 38.1, "nominal size"),
        ("DN,Diameter\nany text,104", 104, ""),
        ("Diameter\n6", 6, "unusual bore"),
    ],
)
def test_no_other_diameter_passes_for_the_bore_in_silence(tmp_path, text, bore, caution):
    catalogue = opened(tmp_path, text)
    assert catalogue.sizes[0].diameter == pytest.approx(bore / 1000)
    assert [caution in each for each in catalogue.cautions] == ([True] if caution else [])


def test_a_size_with_two_walls_is_two_sizes(tmp_path):
    sizes = read(tmp_path, "Size,OD,SDR\n110,110,11\n110,110,22")
    assert [each.size for each in sizes] == ["110 (90 mm)", "110 (100 mm)"]


def test_a_point_that_may_mark_thousands_is_asked_about():
    path = SAMPLES / "faults" / "catalogue-thousands.csv"
    with pytest.raises(FileError, match=r"“1\.200” could be 1200 or 1\.2.*--decimal"):
        open_catalogue(path)
    assert [each.cost for each in open_catalogue(path, decimal="comma").sizes] == [850, 1200, 1650]
    assert "Check the price of" in open_catalogue(path, decimal="point").cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "Diámetro interior (mm);Precio (€/ml)\n96,8;12,5",
        "Diamètre intérieur en mm;Prix HT au mètre\n96,8;12,50 €",
        "Diametro interno (mm);Preço (R$/m)\n96,8;R$ 12,50",
        "Innendurchmesser [mm];Preis pro m\n96,8;12,5",
    ],
)
def test_other_languages(tmp_path, text):
    catalogue = opened(tmp_path, text)
    assert [(each.diameter, each.cost) for each in catalogue.sizes] == [(0.0968, 12.5)]
    assert catalogue.cautions + catalogue.remarks == []


def test_it_has_the_notes_and_options_of_any_table(tmp_path):
    text = "Material,Размер,Cost,Stock\nЧугун,4,10,yes\nЧугун,6,20,no\nВсего,,30,"
    catalogue = opened(tmp_path, text, saved_as="cp1251", columns=["Размер=bore (in)"])
    assert [(each.material, each.diameter) for each in catalogue.sizes] == [
        ("Чугун", 0.1016),
        ("Чугун", 0.1524),
    ]
    told = " ".join(catalogue.cautions + catalogue.remarks)
    assert all(each in told for each in ("“Stock”", "“Всего”", "“Cost” per m", "Windows-1251"))
