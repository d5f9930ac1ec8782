"""What EPANET takes, PipeDesk takes: with EPANET's answer, or with a caution that says why not."""

import pytest

import pipedesk
from pipedesk.files.formats import open_file, save_file
from tests.support.build import SAMPLES, Solved, shared
from tests.support.epanet import Epanet, open_in_epanet
from tests.support.odd_projects import odd_project

FAULTS = SAMPLES / "faults"
BASE = {
    "junctions": "[JUNCTIONS]|J1 0 0|J2 5 8 D|J3 5 0|J4 0 4|[RESERVOIRS]|R 2",
    "tank": "[TANKS]|T 30 2 0.5 6 14 0",
    "pipes": "[PIPES]|P1 J1 T 400 150 120|P2 T J2 300 150 120|P4 J2 J4 3000 60 120",
    "pipe": "P3 J2 J3 300 150 120",
    "pump": "[PUMPS]|U R J1 HEAD C",
    "valve": "[VALVES]|V J3 J4 100 PRV 20",
    "curve": "[CURVES]|C 20 40",
    "rest": "[PATTERNS]|D 1 2 0.5 1.5|[TIMES]|Duration 4|[OPTIONS]|Units LPS",
}
SET = "THEN VALVE V SETTING IS 10"


def written(folder, more="", **parts):
    """The base network with other `parts`, and `more` at its end. A bar parts lines."""
    path = folder / "odd.inp"
    path.write_text("|".join([*(BASE | parts).values(), more]).replace("|", "\n") + "\n", encoding="utf-8")
    return path


def rule(*lines):
    return {"more": "|".join(["[RULES]|RULE 1", *lines])}


def loss_curve(points):
    return {"valve": "[VALVES]|V J3 J4 100 GPV G", "more": f"[CURVES]|{points}"}


def volume_curve(points):
    return {"tank": "[TANKS]|T 30 2 0.5 6 14 0 W", "more": f"[CURVES]|{points}"}


@pytest.mark.parametrize(
    ("name", "node", "time", "head"),
    [
        ("rule-opens-a-shut-valve", "C", 3600, 70.95),
        ("active-keeps-the-setting", "J2", 7200, 45),
        ("report-start-half-past", "T1", 1800, 32.175),
        ("bad-map-rows", "J3", 0, 56.903),
        ("gpv-one-point", "J3", 0, 54.933),
        ("time-step-two-words", "T1", 14_400, 33.373),
        ("pump-keyword-without-value", "J1", 0, 37.728),
        ("volume-curve-flat-part", "T1", 3600, 32.674),
    ],
)
def test_epanets_heads(name, node, time, head, tmp_path):
    opened = open_file(FAULTS / f"{name}.inp")
    data = Solved(opened.network).data
    assert data["nodes"][node]["head"][data["times"].index(time)] == pytest.approx(head, abs=0.005)
    assert (opened.cautions, save_file(opened.network, tmp_path / "again.inp")) == ([], [])
    if name != "report-start-half-past":
        Epanet(tmp_path / "again.inp").assert_agrees(data)


def test_reports_are_whole_steps_from_their_start():
    times = Solved(pipedesk.load(FAULTS / "report-start-half-past.inp")).data["times"]
    assert times == [1800, 5400, 9000, 12_600, 14_400]


def test_bad_map_rows_are_counted():
    assert "Left out: 3 rows of map" in " ".join(open_file(FAULTS / "bad-map-rows.inp").remarks)


@pytest.mark.parametrize(
    "changes",
    [
        {"more": "[TIMES]|Duration = 3|Pattern Time Step 30 MIN|Start Clock Time 3 PM|Hydraulic Timestep -1"},
        {"more": "[TIMES]|Pattern Start 2"},
        {"more": '[OPTIONS]|Precision 3|Demand Model|Backflow Allowed|[DEMANDS]|J2 3 ""'},
        {"more": "[OPTIONS]|Specific Gravity 0.85|Pressure KPA", "valve": "[VALVES]|V J3 J4 100 PRV 170"},
        {"more": "[OPTIONS]|Specific Gravity 0.85", "valve": "[VALVES]|V J3 J4 100 TCV 9"},
        {"more": "[ENERGY]|Global Pump Efficiency 70|Pump U Energy Price 2|[EMITTERS]|T x"},
        {"more": "[COORDINATES]|J1 1e30 1|[VERTICES]|P1 x|[LABELS]|1e30 1 far|[QUALITY]|A Z 1 x"},
        {"more": "[STATUS]|P25 P35 CLOSED", "pipe": "P3 J2 J3 300 150 120 0 CV"},
        {"pipe": "P3 J2 J3 300\xa0 150 120 0 Open more", "tank": '[TANKS]|T 30 2 0.5 6 14 0 "" YES'},
        {"curve": "[CURVES]|C -5 55|C 20 40|C 40 5"},
        loss_curve("G -10 -5|G 0 0|G 10 5"),
        volume_curve("W 0 0|W 2.3 100|W 3 100|W 6 400"),
        volume_curve("W 0 0|W 1 100|W 3 100|W 6 400"),
        rule("IF SYSTEM TIME < 1", "ORELSE SYSTEM TIME > 2", SET, "PRIO 2"),
        rule("IF SYSTEM DEMAND > about 15", SET),
        rule("IF LINK U SETTING = OPEN", SET),
        rule("IF TANK T LEVEL >= 2.1", "THEN PIPE P1 STATUS IS CLOSED"),
        rule(
            "IF SYSTEM TIME = 1",
            "THEN PUMP U SETTING IS 0.5",
            "RULE 2|IF SYSTEM TIME = 2",
            "THEN PUMP U STATUS IS OPEN",
        ),
    ],
    ids=str,
)
def test_an_odd_file_gives_epanets_answer_and_no_caution(changes, tmp_path):
    opened = open_file(path := written(tmp_path, **changes))
    assert opened.cautions == []
    save_file(opened.network, tmp_path / "again.inp")
    for each in path, tmp_path / "again.inp":
        Epanet(each).assert_agrees(Solved(opened.network).data)


def test_the_multiplier_among_the_demands_of_version_2_2(tmp_path):
    assert pipedesk.load(written(tmp_path, "[DEMANDS]|MULTIPLY 2")).settings.options.demand_multiplier == 2


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"more": "[TIMES]|Pattern Start 0:20"}, "With this Pattern Start"),
        ({"more": "[CONTROLS]|LINK V 10 IF NODE R ABOVE 1"}, "watches reservoir R"),
        ({"more": f"[PATTERNS]|E {'1 2 ' * 20}"}, "first 39 values in a row of pattern E"),
        ({"more": "[OPTIONS]|Pressure KPA|[EMITTERS]|J2 1"}, "emitters 3.13 times the flow"),
        ({"more": "[OPTIONS]|Pressure PSI"}, "version 2.2 takes a head of 20.00 m"),
        ({"more": "[OPTIONS]|Emitter Exponent 30"}, "10 stands in"),
        ({"pump": "[PUMPS]|U R J1 HEAD C POWER 5"}, "EPANET 2.2 takes the power"),
        ({"pump": "[PUMPS]|U R J1 POWER 5"}, "kilowatts of pump U"),
        ({"pipe": "P3 J2 J3 300 150 120 5 CV more"}, "2.2 ignores the minor loss and status of pipe P3"),
        ({"valve": "[VALVES]|V J3 J4 100 TCV -5"}, "negative setting"),
        (loss_curve("G 0 0|G 2 1|G 2 3|G 10 5"), "Curve G had its points put in order"),
        (loss_curve("G 5 1|G 10 8"), "on below zero loss"),
        (loss_curve("G 0 5|G 10 1"), "where its loss falls"),
        (volume_curve("W 0 0|W 3 100|W 6 100"), "never finds tank T full"),
        (volume_curve("W 0 0|W 3 0|W 6 100"), "flat foot"),
        (volume_curve("W 0 0|W 3 100|W 4 90|W 6 400"), "volume that falls"),
        (rule("IF SYSTEM TIME = 1", "THEN PIPE P1 STATUS IS CLOSED"), "already shut"),
        (rule("IF TANK T HEAD <= 30.5", SET), "never fires rule 1"),
        (rule("IF SYSTEM TIME > 1", "THEN VALVE V STATUS IS ACTIVE", "[STATUS]|V CLOSED"), "ignores ACTIVE"),
        (rule("IF LINK U STATUS > OPEN", SET), "never holds"),
        (rule("IF SYSTEM TIME > 1"), "has no THEN"),
    ],
)
def test_where_epanet_would_differ_opening_says_so(changes, told, tmp_path):
    opened = open_file(written(tmp_path, **changes))
    assert [told in caution for caution in opened.cautions] == [True]
    assert Solved(opened.network).converged


@pytest.mark.parametrize(
    ("name", "told", "on_export"),
    [
        ("volume-curve-zero-diameter", "EPANET holds the level of tank T1", False),
        ("rule-at-the-top-level", "EPANET never fires rule 1", True),
        ("versions-disagree", "version 2.2 takes a head of 35.29 m", True),
    ],
)
def test_a_difference_that_an_export_keeps_is_told_again(name, told, on_export, tmp_path):
    opened = open_file(FAULTS / f"{name}.inp")
    assert told in opened.cautions[0]
    assert (told in " ".join(save_file(opened.network, tmp_path / "again.inp"))) == on_export


def test_a_size_that_a_row_leaves_out_is_marked_as_assumed(tmp_path):
    assert open_file(written(tmp_path, pipe="P3 J2 J3 300")).network.links["P3"].assumed == (
        "diameter",
        "hazen_williams_c",
    )


def test_ids_with_spaces_are_named_and_can_be_mended(tmp_path):
    path = written(tmp_path, "[STATUS]|New main Closed")
    path.write_text(path.read_text().replace("J2", "Node 2").replace("P3", "New main"))
    with pytest.raises(pipedesk.FileError, match="line 3, the id “Node 2” has a space"):
        open_file(path)
    net = open_file(path, mend_ids=True).network
    main = net.links["New main"]
    assert (main.from_node, main.length, main.status, net.nodes["Node 2"].elevation) == (
        "Node 2",
        300,
        "closed",
        5,
    )


def test_a_gis_export_with_a_space_in_an_id():
    path = shared("networks/rw-gaseke.inp")
    with pytest.raises(pipedesk.FileError, match="“Surface water-5596” has a space"):
        open_file(path)
    assert Solved(open_file(path, mend_ids=True).network).converged


def test_a_negative_setting_in_a_rule_is_refused_by_name(tmp_path):
    with pytest.raises(pipedesk.FileError, match="rule 1 gives valve V a setting below zero"):
        save_file(pipedesk.load(FAULTS / "export-negative-setting.pipedesk"), tmp_path / "a.inp")


def test_epanet_opens_every_export_that_is_not_refused(tmp_path):
    exported = 0
    for seed in range(150):
        try:
            save_file(odd_project(seed), tmp_path / f"{seed}.inp")
        except pipedesk.FileError:
            continue
        open_in_epanet(tmp_path / f"{seed}.inp")
        exported += 1
    assert exported > 75
