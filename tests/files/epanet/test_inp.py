import codecs
import json
import random
import re
import warnings
from dataclasses import replace as with_fields
from itertools import combinations
from math import dist

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.bundled import examples
from pipedesk.cli.main import main
from pipedesk.files.formats import open_file, save_file
from pipedesk.model.edits import renaming
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Outlet
from tests.support.build import SAMPLES, Solved, example, junction, network, pipe, pump, reservoir, turbine
from tests.support.epanet import Epanet

SAMPLE = SAMPLES / "everything.inp"
TEXT = SAMPLE.read_text(encoding="utf-8")


def loaded(folder, data):
    (folder / "net.inp").write_bytes(data if isinstance(data, bytes) else data.encode())
    return pipedesk.load(folder / "net.inp")


def reordered(text):
    return "".join(reversed(re.split(r"(?m)^(?=\[)", text.removesuffix("[END]\n"))))


def in_lower_case(text):
    return re.sub(
        r"\[\w+\]|\b(?!PUMP:|CONCEN|ORDER|BULK|GLOBAL|QUALITY|TIMESTEP|NODES)[A-Z]{2,}\b",
        lambda m: m[0].lower(),
        text,
    )


VARIANTS = {
    "utf-16": TEXT.encode("utf-16"),
    "byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "crlf": TEXT.replace("\n", "\r\n"),
    "spaces": TEXT.replace("\t", "   "),
    "nul padding": TEXT.removesuffix("[END]\n") + "\0" * 300,
    "ctrl-z": TEXT.removesuffix("[END]\n") + "\x1a\x1a",
    "stale text": TEXT + "[PIPES]\nP1 A C 1 1 1\nrubbish",
    "repeated section": TEXT.replace("P4\tD", "[OPTIONS]\n[PIPES]\nP4\tD"),
    "any order": reordered(TEXT),
    "lower case": in_lower_case(TEXT),
    "undefined default pattern": TEXT.replace("UNITS\t", "PATTERN Gone\nUNITS\t"),
    "units si": TEXT.replace("LPS", "SI"),
    "no minor loss before the status": TEXT.replace("0\tCV", "CV"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_as_people_save_it_is_the_same_network(name, tmp_path):
    assert loaded(tmp_path, VARIANTS[name]) == pipedesk.load(SAMPLE)


@pytest.mark.parametrize(("numbers", "head"), [("10", 20.4), ("40 50", 40), ("60 40 50 10 80 90", 40)])
def test_version_1_pump_rows(numbers, head, tmp_path):
    net = loaded(
        tmp_path, f"[JUNCTIONS]\nJ 0 50\n[RESERVOIRS]\nR 0\n[PUMPS]\nU R J {numbers}\n[OPTIONS]\nUNITS LPS"
    )
    assert Solved(net).node("J") == pytest.approx(head, abs=0.01)


def test_nodes_with_no_coordinates_are_laid_out_apart(tmp_path):
    net = loaded(tmp_path, TEXT[: TEXT.index("[COORDINATES]")])
    assert net.settings.sketch
    assert min(dist(a.point, b.point) for a, b in combinations(net.nodes.values(), 2)) > 50


def test_all_of_a_files_faults_are_listed_with_their_lines(tmp_path):
    broken = (
        TEXT.replace("C\t8\t3", "C\t8,5\t3").replace("P4\tD\tE", "P4\tD\tZ").replace("400\t200", "400\t-200")
    )
    broken = broken.replace("HEAD Duty", "HEAD Gone").replace(
        "THEN PUMP U STATUS IS OPEN", "THEN PUMP U STATUS IS AJAR"
    )
    with pytest.raises(pipedesk.FileError) as refusal:
        loaded(tmp_path, broken)
    assert str(refusal.value).split("\n  • ")[1:] == [
        "line 8, junction C: the elevation “8,5” is not a number; write decimals with a point",
        "line 18, pipe P1: diameter must be greater than zero, not -200 mm",
        "line 21, pipe P4: there is no node Z",
        "line 25, pump U: there is no curve Gone",
        "line 49, rule: the status “AJAR” is not one of OPEN, CLOSED, ACTIVE",
    ]


def test_everything_survives_the_way_through_a_project_and_back(tmp_path):
    assert main(["convert", str(SAMPLE), str(tmp_path / "a.pipedesk")]) == 0
    assert main(["convert", str(tmp_path / "a.pipedesk"), str(tmp_path / "b.inp")]) == 0
    assert pipedesk.load(tmp_path / "b.inp") == pipedesk.load(SAMPLE)
    written = " ".join((tmp_path / "b.inp").read_text(encoding="utf-8").split())
    for kept in (
        *(
            ";by the school",
            ";Homes",
            ";Weekday",
            ";Night stop",
            ";G 5 1",
            "A second line",
            "NODE C Old_town",
        ),
        *(
            '"Pump house" R',
            "P6 950 -100",
            "A CONCEN 1.2 Day",
            "WALL P2 -0.2",
            "T 2COMP 0.3",
            "Chlorine mg/L",
        ),
    ):
        assert kept in written
    assert "[LEAKAGE]" not in written  # version 2.2 would refuse it
    Epanet(tmp_path / "b.inp").assert_agrees(Solved(pipedesk.load(SAMPLE)).data)


def test_opening_says_that_water_quality_is_not_simulated():
    assert "Water quality is not simulated yet" in open_file(SAMPLE).remarks[0]


def test_a_renamed_node_takes_its_data_with_it(tmp_path):
    net = pipedesk.load(SAMPLE)
    net, _ = apply(net, renaming.rename_many(net, {"A": "Pump outlet; east", "T": "Tower"}, {"U": "Booster"}))
    cautions = save_file(net, tmp_path / "b.inp")
    assert "“Pump outlet; east” to Pump_outlet__east" in cautions[0]
    again = pipedesk.load(tmp_path / "b.inp")
    assert (again.nodes["Pump_outlet__east"].quality, again.settings.rules[0].when[0].of) == (
        net.nodes["Pump outlet; east"].quality,
        "Tower",
    )
    Epanet(tmp_path / "b.inp").assert_agrees(Solved(again).data)


@pytest.mark.parametrize("name", [each.name for each in examples()])
def test_epanet_solves_each_exported_example_to_nearly_the_same_flows(name, tmp_path):
    net = example(name)
    cautions = save_file(net, tmp_path / "b.inp")
    if net.settings.options.headloss == "darcy-weisbach" and net.settings.options.friction != "swamee-jain":
        assert any("Swamee-Jain" in caution for caution in cautions)
    as_epanet = replace(net.settings.options, friction="swamee-jain", gravity=32.2 * 0.3048)
    data = Solved(with_fields(net, settings=replace(net.settings, options=as_epanet))).data
    Epanet(tmp_path / "b.inp").assert_agrees(data | {"nodes": {}}, flow=0.003)


@pytest.mark.parametrize(
    ("device", "told"),
    [
        (turbine("X", "A", "J", 5.0), "turbine X became a pressure-breaker"),
        (pump("X", "A", "J", quadratic=(-3000, 40, 20)), "quadratic of pump X became"),
        (
            pipe("X", "A", "J", diameter=None, width=0.4, height=0.25, length=100.0),
            "duct X became a round pipe",
        ),
    ],
)
def test_what_epanet_lacks_becomes_the_nearest_thing_with_a_warning(device, told, tmp_path):
    ends = reservoir("A", 60), junction("J"), Outlet(id="O", x=0, y=0, diameter=0.05)
    net = network(*ends, device, pipe("P", "J", "O"), headloss="chezy-manning")
    with pytest.warns(UserWarning) as caught:
        pipedesk.save(net, tmp_path / "b.inp")
    assert told in " ".join(str(each.message) for each in caught).replace("Turbine", "turbine").replace(
        "Duct", "duct"
    )
    Epanet(tmp_path / "b.inp").assert_agrees(Solved(net).data, head=0.06)


def test_what_has_no_near_equivalent_is_refused_by_name(tmp_path):
    net = network(reservoir("A", 60), junction("J", 0.01), pump("X", "A", "J", quadratic=(5, 0, 20)))
    with pytest.raises(pipedesk.FileError, match="pump X has no head that falls"):
        pipedesk.save(net, tmp_path / "b.inp")


def mutated(text, rng):
    pieces = re.split(r"([\s,:{}\[\]]+)", text)
    odd = [
        "0",
        "-1",
        "1e300",
        "1e-300",
        "NaN",
        "null",
        "",
        '""',
        "[]",
        "true",
        "*",
        "9" * 400,
        "0.5",
        "77",
        '"Day"',
    ]
    for _ in range(rng.randint(1, 3)):
        place = 2 * rng.randrange(len(pieces) // 2)
        pieces[place] = rng.choice([rng.choice(odd), rng.choice(pieces[::2])])
    text = "".join(pieces)
    return text[: rng.randrange(len(text))] if rng.random() < 0.1 else text


@pytest.mark.parametrize("seed", range(120))
@pytest.mark.parametrize("sample", ["everything.inp", "version-1.pipedesk"])
def test_a_mutated_file_gives_a_result_or_a_clear_refusal(sample, seed, tmp_path, capsys):
    path = tmp_path / sample
    path.write_text(
        mutated((SAMPLES / sample).read_text(encoding="utf-8"), random.Random(seed)), encoding="utf-8"
    )
    status = main(["solve", str(path), "--json", "--duration", "7200"])
    printed = capsys.readouterr()
    assert printed.err.startswith("pipedesk: ") if status == 2 else "converged" in json.loads(printed.out)
    if status != 2:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            pipedesk.save(pipedesk.load(path), tmp_path / "again.pipedesk")
        assert (
            pipedesk.load(tmp_path / "again.pipedesk").links.keys() == json.loads(printed.out)["links"].keys()
        )
        assert main(["convert", str(path), str(tmp_path / "again.inp")]) in (0, 2)
