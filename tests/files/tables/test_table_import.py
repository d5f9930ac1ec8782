"""Networks made and updated from tables."""

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.main import main
from pipedesk.files.errors import FileError
from pipedesk.files.importer import empty_network
from pipedesk.model.elements import Tank
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Settings
from tests.support.build import SAMPLES, junction, network, pipe, reservoir
from tests.support.sheets import SAVED_AS, imported, workbook

NODES, PIPES = SAMPLES / "tables" / "nodes.csv", SAMPLES / "tables" / "pipes.csv"
ONE_ROUGHNESS = {"hazen_williams_c": None, "manning_n": None}
ESTATE = network(
    reservoir("Tower", 1260.5, 412000.5, 5312000.25, comment="Château d’eau"),
    junction("J1", 0.0015, 412300.5, 5312000.25, elevation=1210.25, comment="School, north gate"),
    junction("Mühle", 0.00075, 412300.5, 5312400.25, elevation=1215.5, comment="Old mill"),
    junction("007", -0.00025, 412000.5, 5312400.25, elevation=1205, comment="Borehole"),
    pipe("P1", "Tower", "J1", length=1250, diameter=0.15, material="Ductile iron", **ONE_ROUGHNESS),
    pipe("P2", "J1", "Mühle", length=None, diameter=0.0968, roughness=7e-6, material="PE", **ONE_ROUGHNESS),
    pipe(
        "P3",
        "Mühle",
        "007",
        length=310.5,
        diameter=0.0792,
        roughness=7e-6,
        material="PE",
        status="closed",
        **ONE_ROUGHNESS,
    ),
    pipe(
        "P4",
        "007",
        "Tower",
        length=400,
        diameter=0.1,
        roughness=2.6e-4,
        material="Cast iron, lined",
        **ONE_ROUGHNESS,
    ),
)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv", encoding="utf-8"):
        (path := tmp_path / name).write_text(text, encoding=encoding)
        return path

    return save


@pytest.mark.parametrize("way", SAVED_AS)
def test_the_network_is_the_same_however_its_tables_were_saved(tmp_path, way):
    opened = imported(*(SAVED_AS[way](path, tmp_path) for path in (PIPES, NODES)))
    assert (opened.network, opened.cautions) == (ESTATE, [])


def test_two_tables_may_share_a_page(saved):
    text = f"Nodes\n{NODES.read_text(encoding='utf-8')}\nPipes\n{PIPES.read_text(encoding='utf-8')}"
    assert imported(saved(text)).network == ESTATE


def test_one_stray_byte_does_not_spoil_a_unicode_file(tmp_path):
    (path := tmp_path / "nodes.csv").write_bytes("Id,X,Y\nMühle,0,0\nŁąka,1,1\n".encode() + b"Caf\xe9,2,2")
    assert list(imported(path).network.nodes) == ["Mühle", "Łąka", "Café"]


def test_an_update_changes_only_what_it_gives(saved):
    opened = imported(saved("NODE,Demand (m3/h),Elev. (m AOD)\nj1,36,\nMühle,,1216\n"), into=ESTATE)
    changed = {
        "J1": replace(ESTATE.nodes["J1"], demand=0.01),
        "Mühle": replace(ESTATE.nodes["Mühle"], elevation=1216),
    }
    assert opened.network == Network({**ESTATE.nodes, **changed}, ESTATE.links, ESTATE.settings)
    assert opened.notes == ["2 junctions changed."]


def test_ids_that_differ_only_in_case_stay_apart_if_the_table_has_both(saved):
    nodes = imported(saved("Id,X,Y\nJ1,1,1\nj1,2,2"), into=ESTATE).network.nodes
    assert (nodes["J1"].point, nodes["j1"].point) == ((1, 1), (2, 2))


def test_columns_with_no_unit_are_in_the_projects_and_it_says_so(saved):
    us = Network(settings=Settings(units="US"))
    opened = imported(saved("Id,X,Y,Elevation,Demand\nA,0,0,100,60"), into=us)
    assert (opened.network.nodes["A"].elevation, opened.network.nodes["A"].demand) == pytest.approx(
        (30.48, 0.003785411784)
    )
    assert "“Demand” in gpm" in opened.remarks[1]


def test_sheets_named_for_their_kinds(tmp_path):
    sheets = {
        "Reservoir Road": [["Name", "X", "Y", "Elevation"], [1, 0, 0, 1.234]],
        "Tanks": [
            ["Id", "X", "Y", "Elevation", "Level", "Max level", "Diameter"],
            ["T", 30, 40, 20, 2, 5, 12],
        ],
        "Pipes": [["Id", "Name", "Node1", "Node2", "Diameter", "C"], ["P", "Main", "T", "1.0", 100, 120]],
    }
    made = imported(workbook(tmp_path / "book.xlsx", sheets)).network
    assert made.nodes == {
        "1": junction("1", elevation=1.234),
        "T": Tank(id="T", x=30, y=40, elevation=20, level=2, max_level=5, diameter=12),
    }
    assert (made.length(made.links["P"]), made.settings.options.headloss) == (50, "hazen-williams")


def test_pipes_alone_make_a_sketch_with_their_own_lengths(saved):
    opened = imported(saved("Pipe,From,To,Length,Diameter\n1,A,B,500,100\n2,B,C,250,80"))
    made = opened.network
    assert made.settings.sketch and len({node.point for node in made.nodes.values()}) == 3
    assert [made.length(each) for each in made.links.values()] == [500, 250]
    assert opened.cautions == [
        "No elevation was given for A, B and C, so it is 0.",
        "No “Roughness” was given for 1 and 2, so it is 0.1 mm.",
    ]


def test_moving_the_nodes_of_a_sketch_keeps_its_lengths(saved):
    sketch = network(junction("A"), junction("B", x=70), pipe("P", "A", "B", length=None), sketch=True)
    moved = imported(saved("Id,X,Y\nB,5,5"), into=sketch).network
    assert (moved.nodes["B"].point, moved.length(moved.links["P"])) == ((5, 5), 70)


def test_a_plain_roughness_is_that_of_the_projects_formula(saved):
    old = network(junction("A"), junction("B"), pipe("P", "A", "B"), headloss="hazen-williams")
    assert imported(saved("Id,Roughness\nP,130"), into=old).network.links["P"].hazen_williams_c == 130
    with pytest.raises(FileError, match="does not suit"):
        imported(saved("Id,Roughness\nP,0.1"), into=old)


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        ("Id,Demnad,Elevation\nJ1,5,3", "Not used from table.csv: “Demnad”."),
        ("Id,Head loss,Length\nP1,5,3", "Not used from table.csv: “Head loss”."),
        ("Id,To\nP1,007", "Now joined to other nodes: P1."),
        ("Id,Demand\nJ1,#N/A", "Cells that say “#N/A” in place of a number were taken as blank."),
        ("Id,Head\nJ1,5", "“Head” does not apply to J1, and was not used."),
        ("Id,Z\nJ1,-9999", "“Z” has -9999, which a GIS writes for no data. It was read as an elevation."),
        ("Id,HGL\nJ1,5", "“HGL” does not apply to J1, and was not used."),
        ("Id,Diameter\nP2,0.15", "The diameter of P2 is under 3 mm. Check its unit."),
        ("Id,C\nP1,100", "“Roughness C” was stored, but the project’s formula uses “Roughness”."),
    ],
)
def test_what_may_be_a_slip_is_pointed_out(saved, text, caution):
    assert imported(saved(text), into=ESTATE).cautions == [caution]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Solmu,Kulutus\nJ1,1", "no column is headed “Id”; the header seems to be line 1: Solmu, Kulutus"),
        ("Solmu,Kulutus\nJ1,1", '--column "HEADING=id", or beside Meaning in the import window'),
        (
            "Id,From,To,Koko\nP9,J1,007,100",
            'needs Diameter. Name the column with --column "HEADING=diameter"',
        ),
        ("Id,From,To,OD\nP9,J1,007,110", "an outside diameter is not the bore"),
        ("Id,Length (Scaled),Has User Defined Length?\nP1,5,True", "which the table does not give"),
        ("Id,Demand\nJ1,1\nJ1,2", "line 3, the id J1 is also on line 2"),
        ("Id,Demand\n,1", "line 2, the id is missing"),
        ("Id,Demand\nJ9,1", "junction J9: there is none with this id"),
        ("Id,Diameter\nP9,100", "there is no pipe P9, and a new one needs From and To"),
        ("Id,From,To,Diameter\nP9,J1,J9,100", "line 2, pipe P9: it ends at node J9, which does not exist"),
        ("Id,Demand (kg)\nJ1,1", "“kg” is not a unit"),
        ("Id,Demand\nJ1,#DIV/0!", "“#DIV/0!” is not a number"),
        ('Id,Length\nP1,"1,250"', "“1,250” could be 1250 or 1.25"),
        ("Id;Length\nP1;1.250", "“1.250” could be 1250 or 1.25"),
        ("Id;Length\nP1;1.250\nP2;2,5\nP3;2.5", "“1.250” could be 1250 or 1.25"),
        ("Id,Demand\nJ1,1,5", "line 2 has more cells than the header"),
        ('Id,Demand,Tag\nJ1,1,"old\nMühle,2,new', "a quote"),
        ("Id,Roughness\nP1,130", "a roughness of 130 does not suit"),
        ("Id,Type,Head\nJ1,reservoir,5", "junction J1 cannot become a reservoir"),
        ("Id,X,Y,Demand,Head\nN,0,0,1,5", "a demand and a head"),
        ("Id,Status\nP1,abandoned", "the status “abandoned”"),
        ("Id,Demand\n", "no rows"),
    ],
)
def test_a_refusal_names_its_cause(saved, text, cause):
    with pytest.raises(FileError, match=cause):
        imported(saved(text), into=ESTATE)


def test_a_length_is_never_taken_from_places_that_were_made_up(saved):
    with pytest.raises(FileError, match="pipe 1: it needs a length"):
        imported(saved("Id,From,To,Diameter\n1,A,B,100"))


def test_workbooks_that_cannot_be_read(tmp_path):
    path = workbook(tmp_path / "book.xlsx", {"Nodes": [["Id", "Demand"], ["J1", "=2*3"]]})
    with pytest.raises(FileError, match=r"sheet “Nodes”, row 2, Demand: .*formula with no saved value"):
        imported(path, into=ESTATE)
    for data, cause in (path.read_bytes()[:300], "damaged"), (b"\xd0\xcf\x11\xe0" + bytes(99), "old Excel"):
        path.write_bytes(data)
        with pytest.raises(FileError, match=cause):
            imported(path)


def test_the_command_makes_a_network_and_updates_it(tmp_path, saved, capsys):
    out = str(tmp_path / "estate.pipedesk")
    assert main(["import", str(NODES), str(PIPES), "-o", out]) == 0
    estate = imported(NODES, PIPES, into=empty_network("SI")).network
    assert pipedesk.load(out) == estate
    survey = str(saved("Punkt;Wysokość\nJ1;4.000", encoding="cp1250"))
    words = ["import", survey, "--into", out, "--encoding", "cp1250", "--decimal", "comma"]
    words += ["--column", "punkt=id", "--column", "Wysokość=elevation (ft)"]
    assert main([*words, "--preview"]) == 0
    assert "Elevation (ft)" in capsys.readouterr().out and pipedesk.load(out) == estate
    assert main([*words, "-o", out]) == 0
    assert pipedesk.load(out).nodes["J1"].elevation == 1219.2


def test_a_refused_command_writes_nothing(tmp_path, saved, capsys):
    out = tmp_path / "out.pipedesk"
    for more, cause in (
        ([], "not a number"),
        (["--layer", "A"], "for a drawing"),
        (["--column", "Q=demand"], "“Q”"),
    ):
        assert main(["convert", str(saved("Id,Demand\nA,much")), str(out), *more]) == 2
        assert cause in capsys.readouterr().err and not out.exists()


def test_the_command_picks_sheets(tmp_path, capsys):
    sheets = {name: [["Id", "Demand"], ["A", demand]] for name, demand in (("Now", 1), ("In 2040", 3))}
    out = tmp_path / "out.pipedesk"
    words = ["convert", str(workbook(tmp_path / "demands.xlsx", sheets)), str(out)]
    assert (main(words), main([*words, "--sheet", "Later"])) == (2, 2)
    told = capsys.readouterr().err
    assert "the id A is also on sheet “Now”" in told and "Sheets found: Now, In 2040." in told
    assert main([*words, "--sheet", "in 2040"]) == 0
    assert pipedesk.load(out).nodes["A"].demand == 0.003


@pytest.mark.parametrize("command", [["import", str(NODES), "-o"], ["convert", str(NODES)]])
def test_a_project_that_is_replaced_is_kept_beside_the_new_one(tmp_path, capsys, command):
    out = tmp_path / "estate.pipedesk"
    for text, copy in ("first", "estate.old.pipedesk"), ("second", "estate.old-2.pipedesk"):
        out.write_text(text)
        assert main([*command, str(out)]) == 0
        warning = capsys.readouterr().err.splitlines()[0]
        assert warning.startswith("warning") and copy in warning and "--into" in warning
    assert {path.read_text() for path in tmp_path.glob("*.old*")} == {"first", "second"}
    assert pipedesk.load(out).nodes == ESTATE.nodes


def test_no_copy_is_kept_of_an_update_or_of_a_file_that_was_not_replaced(tmp_path, saved, capsys):
    pipedesk.save(ESTATE, out := tmp_path / "estate.pipedesk")
    assert main(["import", str(NODES), "--into", str(out), "-o", str(out)]) == 0
    assert "warning" not in capsys.readouterr().err
    assert main(["import", str(NODES), "-o", str(saved("notes", "notes.txt"))]) == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["estate.pipedesk", "notes.txt"]


def test_convert_takes_the_encoding_of_an_epanet_file(tmp_path, saved):
    source = saved("[RESERVOIRS]\nЯ 10\n[END]", "town.inp", "cp1251")
    assert main(["convert", str(source), str(out := tmp_path / "t.pipedesk"), "--encoding", "cp1251"]) == 0
    assert list(pipedesk.load(out).nodes) == ["Я"]
