"""Tables from other programs and other countries, and what spreadsheets do to them."""

from datetime import datetime

import pytest

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.errors import FileError
from pipedesk.files.tables.column_names import OF_CATALOGUES, OF_ELEMENTS
from pipedesk.files.tables.headings import recognise
from pipedesk.model.elements import Junction, Reservoir, Tank
from tests.support.build import SAMPLES, junction, network, pipe
from tests.support.sheets import EMPTY, imported, workbook

FAULTS = SAMPLES / "faults"
NODES = FAULTS / "nodes.csv"
FOOT = 0.3048


@pytest.fixture
def read(tmp_path):
    def run(*tables, into=EMPTY):
        paths = [tmp_path / f"table{number}.csv" for number in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            path.write_text(table if isinstance(table, str) else table.read_text("utf-8"), encoding="utf-8")
        return imported(*paths, into=into)

    return run


def told(opened, words):
    return any(words in each for each in opened.cautions)


@pytest.mark.parametrize("meanings", [OF_ELEMENTS, OF_CATALOGUES])
def test_no_name_is_hidden_by_that_of_another_column(meanings):
    names = [(name, key) for key, meaning in meanings.items() for name in meaning.names]
    assert [(name, key) for name, key in names if recognise(0, name, meanings).key != key] == []


@pytest.mark.parametrize(
    ("heading", "key", "unit"),
    [
        ("Dia (m)", "diameter", "m"),
        ("DIAMETRO_MM", "diameter", "MM"),
        ("Laenge in m", "length", "m"),
        ("Shape.STLength()", "scaled_length", ""),
        ("Cota (m s.n.m.)", "elevation", "m"),
        ("Höhe [m ü. NN]", "elevation", "m"),
        ("Elevation (mm)", "elevation", "mm"),
        ("Carga (m.c.a.)", "head", "m.c.a"),
        ("Demanda (lts/seg)", "demand", "lts/seg"),
        ("Demande (m³/j)", "demand", "m3/j"),
        ("Nœud amont", "from_node", ""),
        ("Nó de jusante", "to_node", ""),
        ("k (mm)", "roughness", "mm"),
        ("K", "", ""),
        ("DN", "nominal_diameter", "mm"),
        ("Date", "", ""),
        ("Head loss (m)", "", ""),
        ("Perda de carga (m)", "", ""),
    ],
)
def test_headings(heading, key, unit):
    assert recognise(0, heading, OF_ELEMENTS)[2:4] == (key, unit)


def test_watercads_pipes(read):
    made = read(NODES, FAULTS / "flextable-pipes.csv").network
    first, second = made.links["P-1"], made.links["P-2"]
    assert (first.length, first.diameter, first.check_valve, first.minor_loss) == (381, 0.2032, True, 2.5)
    assert (second.length, second.hazen_williams_c, second.check_valve) == (274.32, 150, False)


def test_watercads_nodes(read):
    made = read(
        "ID,Label,Elevation (ft),Zone,Demand (gpm),Hydraulic Grade (ft)\n30,J1,100,<None>,0,(N/A)",
        "ID,Label,Elevation (ft),Flow (Out net) (gpm),Hydraulic Grade (ft)\n31,R-1,200,(N/A),(N/A)",
        "ID,Label,Elevation (Base) (ft),Elevation (Minimum) (ft),Elevation (Initial) (ft),"
        "Elevation (Maximum) (ft),Diameter (ft)\n32,T-1,150,151,160,170,50",
    ).network
    assert [type(each) for each in made.nodes.values()] == [Junction, Reservoir, Tank]
    assert (made.nodes["R-1"].head, made.nodes["R-1"].assumed) == (pytest.approx(200 * FOOT), ("head",))
    tank = made.nodes["T-1"]
    assert [tank.elevation, tank.min_level, tank.level, tank.max_level, tank.diameter] == pytest.approx(
        [FOOT * each for each in (150, 1, 10, 20, 50)]
    )


@pytest.mark.parametrize("label", ["J-{}", "N{}"])
@pytest.mark.parametrize("uses_labels", [True, False])
def test_of_a_number_and_a_label_the_id_is_the_one_that_pipes_use(read, label, uses_labels):
    labels = [label.format(1), label.format(2)]
    ends = labels if uses_labels else ["7", "8"]
    nodes = f"ID,Label,X,Y\n7,{labels[0]},0,0\n8,{labels[1]},50,0"
    assert list(read(nodes, f"Id,From,To,Diameter\nP,{ends[0]},{ends[1]},100").network.nodes) == ends


def test_an_asset_register(read):
    main = read(NODES, FAULTS / "asset-register.csv").network.links["WM-001"]
    assert (main.length, main.diameter, main.material, main.assumed) == (412.37, 0.15, "DIP", ("roughness",))


def test_a_registers_own_words(read):
    opened = read(
        NODES,
        "FID,ASSET_ID,FROM_NODE,TO_NODE,TYPE,DIAMETER,MATERIAL,LENGTH,Shape_Leng,LIFECYCLESTATUS\n"
        "0,A,R1,J1,Trunk,DN100,<Null>,<Null>,310,Active\n1,B,J1,J2,Service,80,CI,305,299,Abandoned",
    )
    assert [
        (x.length, x.diameter, x.material, x.status, x.assumed) for x in opened.network.links.values()
    ] == [
        (310, 0.1, "", "open", ("diameter", "roughness")),
        (305, 0.08, "CI", "closed", ("roughness",)),
    ]
    assert told(opened, "nominal size of A") and told(opened, "not in service: B")


def test_a_spanish_sheet(read):
    first = read(NODES, FAULTS / "spanish.csv").network.links["T1"]
    assert (first.length, first.diameter, first.roughness) == (1250.5, 0.15, 0.0001)


@pytest.mark.parametrize("accents", [{}, str.maketrans("áéíóúâãçêÉäöü", "aeiouaaceEaou")])
@pytest.mark.parametrize(
    ("nodes", "pipes", "words"),
    [
        (
            "Nudo;Tipo;Cota (m);Demanda (m³/h);Altura total (mca)",
            "Tramo;Nudo inicial;Nudo final;Longitud (m);Diámetro (mm);Estado;Válvula de retención",
            "Embalse;Conexión;Cerrada;Sí",
        ),
        (
            "Nœud;Type;Cote (m NGF);Demande (m3/h);Charge (mCE)",
            "Tronçon;Nœud amont;Nœud aval;Longueur (m);Diamètre (mm);État;Clapet",
            "Réservoir;Nœud;Fermé;Oui",
        ),
        (
            "Nó;Tipo;Cota do terreno (m);Consumo (m³/h);Nível d’água (m)",
            "Trecho;De;Para;Comprimento (m);Diâmetro (mm);Estado;Válvula de retenção",
            "Reservatório;Nó;Fechado;Sim",
        ),
        (
            "Knoten;Typ;Geländehöhe [müNN];Bedarf [m³/h];Wasserspiegel [m]",
            "Leitung;Anfangsknoten;Endknoten;Länge [m];Durchmesser [mm];Zustand;Rückschlagklappe",
            "Behälter;Knoten;geschlossen;ja",
        ),
    ],
)
def test_other_languages(read, nodes, pipes, words, accents):
    source, node, closed, yes = words.split(";")
    tables = f"{nodes}\nR;{source};;;60\nJ;{node};12,5;3,6;", f"{pipes}\nP;R;J;1.250,5;150;{closed};{yes}"
    made = read(*(each.translate(accents) for each in tables)).network
    assert (made.nodes["R"].head, made.nodes["J"].elevation, made.nodes["J"].demand) == (60, 12.5, 0.001)
    main = made.links["P"]
    assert (main.length, main.diameter, main.status, main.check_valve) == (1250.5, 0.15, "closed", True)


@pytest.mark.parametrize(
    "labels", [("Zone A total", "Sum of demands"), ("Strefa A", "Razem"), ("Z1", "合计"), ("", "")]
)
@pytest.mark.parametrize("has_places", [True, False])
def test_totals_in_any_wording(read, labels, has_places):
    text = (FAULTS / "totals.csv").read_text("utf-8")
    text = text.replace("Zone A total", labels[0]).replace("Sum of demands", labels[1])
    if not has_places:
        text = "\n".join(",".join(line.split(",")[::4]) for line in text.replace("Z1", "Zone 1").splitlines())
    opened = read(text)
    assert {key: each.demand for key, each in opened.network.nodes.items()} == {
        "J1": 0.0015,
        "J2": 0.002,
        "J3": 0.002,
    }
    assert any(
        "Left out as a total" in each and "line 4" in each and "line 6" in each for each in opened.notes
    )


def test_a_junction_with_a_position_is_no_sum(read):
    assert len(read("Id,X,Y,Demand\nA,100,0,1\nB,0,100,1\nMill,100,100,2").network.nodes) == 3


def test_flextables_may_share_a_page(read):
    junctions = "ID,Label,Elevation (ft),Demand (gpm)\n-,-,-,-\n30.0,J-1,100,5"
    reservoirs = "ID,Label,Elevation (ft),Zone,Flow (Out net) (gpm),Hydraulic Grade (ft)\n31,R-1,200,,5,200"
    nodes = read(
        f"FlexTable: Junction Table\n{junctions}\nFlexTable: Reservoir Table\n{reservoirs}"
    ).network.nodes
    assert {key: type(each) for key, each in nodes.items()} == {"J-1": Junction, "R-1": Reservoir}


def test_a_total_of_pipes(read):
    pipes = "Id,From,To,Length,Diameter\nP1,R1,J1,300.4,100\nP2,J1,J2,310.4,100\nYhteensä,,,611,"
    assert list(read(NODES, pipes).network.links) == ["P1", "P2"]


@pytest.mark.parametrize(
    ("row", "end"),
    [
        ("J3,9,9,3,3.5", "J2"),
        ("Total Garage,9,9,3,3.5", "J2"),
        ("Hospital,,,,3.5", "Hospital"),
        ("J3,,,5,3.5", "J2"),
    ],
)
def test_a_junction_that_only_resembles_a_total_is_kept(read, row, end):
    nodes = f"Id,X,Y,Elevation,Demand\nJ1,0,0,1,1.5\nJ2,50,0,1,2\n{row}"
    assert len(read(nodes, f"Id,From,To,Length,Diameter\nP,J1,{end},50,100").network.nodes) == 3


def test_a_total_that_no_longer_adds_up_is_pointed_out(read):
    assert told(
        read("Id,X,Y,Demand\nJ1,0,0,1\nJ2,50,0,2\nRazem,,,7"), "No position and no pipe was given for Razem"
    )


def test_degrees_are_never_metres(read):
    with pytest.raises(FileError, match="look like longitude and latitude"):
        read(FAULTS / "degrees.csv")
    nodes = "Id,X,Y\nA,151.2093,-33.8688\nB,151.2101,-33.8671"
    opened = read(nodes, "Id,From,To,Length,Diameter\nP,A,B,200,100")
    assert opened.network.settings.sketch and told(opened, "longitude and latitude")
    assert told(read("Id,Lat,Lon,Demand\nA,-33.8688,151.2093,1"), "longitude and latitude")
    assert told(read(nodes.replace("X,Y", "X (m),Y (m)")), "longitude and latitude, and were not used")
    opened = read(NODES, "Id,From,To,Diameter,Shape_Length\nP,R1,J1,100,0.0041")
    assert opened.network.links["P"].length is None and told(opened, "looks like degrees")


def test_a_unit_that_the_user_chose_holds(tmp_path):
    words = ["convert", str(FAULTS / "degrees.csv"), str(out := tmp_path / "rig.pipedesk")]
    assert main([*words, "--column", "X=x (m)", "--column", "Y=y (m)"]) == 0
    assert pipedesk.load(out).nodes["R1"].point == (-1.54321, 53.80012)


def test_a_test_rig_is_not_taken_for_degrees(read):
    opened = read("Id,X,Y,Z\nA,0.1,0.1,0\nB,0.3755,0.25,0")
    assert (opened.network.nodes["B"].point, opened.cautions) == ((0.3755, 0.25), [])


@pytest.mark.parametrize(
    ("key", "altered"),
    [
        ("3-12", "12-Mar"),
        ("3-12", "03/12/2026"),
        ("3-12", "2026-03-12 00:00:00"),
        ("3.12", "03. Dez"),
        ("4-50", "Apr-50"),
        ("4-50", "1950-04-01"),
        ("MAR1", "1-Mar"),
        ("1E3", "1.00E+03"),
        ("1E3", "1000"),
        ("007", "7"),
        ("5", "5.0"),
    ],
)
def test_an_end_that_a_spreadsheet_altered_finds_its_node(read, key, altered):
    opened = read(f"Id,X,Y\nA,0,0\n{key},50,0\n1-3x,9,9", f"Id,From,To,Diameter\nP,A,{altered},100")
    assert opened.network.links["P"].to_node == key
    assert told(opened, f"“{altered}” for {key}") or altered == "5.0"


def test_an_altered_id_is_pointed_out_and_never_guessed_at(read, tmp_path):
    book = workbook(tmp_path / "book.xlsx", {"Nodes": [["Id", "X", "Y"], [datetime(2026, 1, 2), 0, 0]]})
    assert told(imported(book), "made ids into dates or numbers: “2026-01-02”")
    with pytest.raises(FileError, match="from one of 1-2 and 2-1"):
        imported(book, into=network(junction("1-2"), junction("2-1")))
    assert list(read("Id,From,To,Length,Diameter\nP,1,2.0,5,80\nQ,2,3.0,5,80").network.nodes) == [
        "1",
        "2",
        "3.0",
    ]


def test_a_decimal_point_that_nothing_shows_is_told(read):
    opened = read("Id,X,Y,Elevation (m)\nA,0,0,12.345\nB,300,0,14")
    assert opened.network.nodes["A"].elevation == 12.345
    assert any("“12.345” was taken as a decimal point" in each for each in opened.remarks)
    assert told(
        read("Id,X,Y,Elevation (m)\nA,0.5,0,850\nB,300,0,1.200"), "“1.200” was read with a decimal mark"
    )


def test_what_was_made_up_is_marked_until_a_table_gives_it(read):
    made = read("Id,From,To,Length,DN\nP,A,B,500,100").network
    assert (made.nodes["A"].assumed, made.links["P"].assumed) == (("elevation",), ("diameter", "roughness"))
    opened = read("Id,Elevation\nA,0\nB,", "Id,Roughness (mm),Bore (mm)\nP,0.1,100", into=made)
    nodes, links = opened.network.nodes, opened.network.links
    assert (nodes["A"].assumed, nodes["B"].assumed, links["P"].assumed) == ((), ("elevation",), ())


def test_a_length_that_a_sketch_gives_to_new_ends_is_marked(read):
    nodes = junction("A"), junction("B", x=70), junction("C", x=90)
    sketch = network(*nodes, pipe("P", "A", "B", length=None), sketch=True)
    assert read("Id,To\nP,C", into=sketch).network.links["P"].assumed == ("length",)
