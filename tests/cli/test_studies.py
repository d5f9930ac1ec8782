import json

import pytest

import pipedesk
from pipedesk.cli.main import main
from tests.support.build import junction, network, pipe, reservoir


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """On a kilometre of 200 mm pipe with C = 100, that carries 30 L/s from a head of 50 m and loses 8.1."""
    monkeypatch.chdir(tmp_path)
    elements = reservoir("R", 50.0), junction("A", 0.03, x=1000.0), pipe("1", "R", "A")
    pipedesk.save(network(*elements, headloss="hazen-williams"), "main.pipedesk")
    (tmp_path / "sizes.csv").write_text("diameter_mm,cost_per_m\n150,18\n200,28\n250,40\n")
    (tmp_path / "unpriced.csv").write_text("diameter_mm\n150\n")

    def run(command, *words):
        return main([command, "main.pipedesk", *words]), *capsys.readouterr()

    return run


SIZE = "size", "--catalogue", "sizes.csv", "--effort", "0.2"


def test_size_prints_json_and_saves_the_design(run):
    status, out, _ = run(
        *SIZE, "--min-pressure-head", "20 psi", "--max-velocity", "0.7", "-o", "new.inp", "--json"
    )
    data = json.loads(out)
    assert (status, data["feasible"], data["cost"], data["diameters"]) == (0, True, 40_000, {"1": 0.25})
    assert pipedesk.load("new.inp").links["1"].diameter == pytest.approx(0.25)


def test_a_bare_gradient_is_si(run):
    for gradient in "0.005", "5 m/km":
        assert "Cost 40,000 for 1 pipe" in run(*SIZE, "--max-gradient", gradient)[1]


def test_size_that_cannot_be_met_names_the_node_and_writes_nothing(run, tmp_path):
    status, out, err = run(*SIZE, "--min-pressure-head", "49", "-o", "new.inp", "--json")
    assert (status, json.loads(out)["feasible"], json.loads(out)["failing_nodes"]) == (1, False, ["A"])
    assert "too little pressure at A" in err
    assert not (tmp_path / "new.inp").exists()


def test_fireflow(run):
    status, out, _ = run("fireflow", "--min-pressure-head", "14", "--node", "A", "--json")
    most = 100 * (36 * 0.2**4.871 / 10_666.72) ** (1 / 1.852)
    assert (status, json.loads(out)["limited_by"]) == (0, {"A": "A"})
    assert json.loads(out)["available_flow"] == {"A": pytest.approx(most - 0.03, rel=1e-5)}
    assert "Fire flow down to 14 m" in run("fireflow", "--min-pressure-head", "14")[1]


def test_outages(run):
    status, out, _ = run("outages", "--min-pressure-head", "14", "--json")
    assert (status, json.loads(out)["demand_lost"], json.loads(out)["cut_off"]) == (
        0,
        {"1": 0.03},
        {"1": ["A"]},
    )


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (SIZE, "no criteria"),
        (("size", "--min-pressure-head", "20"), "--catalogue"),
        (("size", "--catalogue", "unpriced.csv", "--min-pressure-head", "20"), "cost_per_m"),
        ((*SIZE, "--max-velocity", "-1"), "negative"),
        ((*SIZE, "--max-velocity", "1", "-o", "new.txt"), "must end in"),
        ((*SIZE, "--max-velocity", "1", "-o", "nowhere/new.inp"), "no folder"),
        ((*SIZE, "--scenario", "Fire", "-o", "main.pipedesk"), "cannot replace"),
        (("fireflow",), "--min-pressure-head"),
        (("fireflow", "--min-pressure-head", "14", "--node", "Z"), "no node “Z”"),
        (("outages", "--min-pressure-head", "14", "--time", "6:00"), "within the run"),
    ],
)
def test_a_bad_call_says_why(run, words, reason):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert reason in err


def test_size_is_told_how_to_read_its_catalogue(tmp_path, capsys):
    path, sizes = tmp_path / "one.pipedesk", tmp_path / "sizes.csv"
    pipedesk.save(network(reservoir("R", 50), junction("J", 0.01), pipe("P", "R", "J")), path)
    sizes.write_text("Hole (mm);cost_per_m\n200;1.200\n300;850\n")
    call = ["size", str(path), "--catalogue", str(sizes), "--min-pressure-head", "20", "--json"]
    assert main([*call, "--column", "Hole (mm)=inner diameter (mm)", "--decimal", "comma"]) == 0
    assert json.loads(capsys.readouterr().out)["diameters"] == {"P": 0.3}
