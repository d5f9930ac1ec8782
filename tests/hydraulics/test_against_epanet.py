"""Each network is solved by EPANET as it was written, and again as PipeDesk exports it."""

import pytest

import pipedesk
from pipedesk.files.formats import open_file, save_file
from tests.support.build import Solved, shared
from tests.support.epanet import Epanet
from tests.support.random_inp import LITRES_PER_UNIT, Model

SEEDS = range(6)


def agreed(model, folder, **tolerances):
    path = model.save(folder)
    net = open_file(path).network
    solved = Solved(net)
    assert solved.converged
    save_file(net, folder / "again.inp")
    for each in folder / "again.inp", path:
        solved.epanet = Epanet(each)
        solved.epanet.assert_agrees(solved.data, **tolerances)
    return solved


def statuses(solved, link):
    return set(solved.data["links"][link]["status"])


@pytest.mark.parametrize("formula", ["H-W", "D-W", "C-M"])
@pytest.mark.parametrize("unit", LITRES_PER_UNIT)
def test_every_flow_unit_and_formula(unit, formula, tmp_path):
    agreed(Model(unit + formula, unit, formula), tmp_path, head=0.002)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("kind", "metres", "far_head", "status"),
    [
        ("PRV", 20, 20, "active"),
        ("PRV", 80, 20, "open"),
        ("PRV", 10, 30, "closed"),
        ("PRV", 90, 80, "closed"),
        ("PSV", 10, 20, "open"),
        ("PSV", 52, 0, "active"),
        ("PSV", 80, 20, "closed"),
        ("PSV", 10, 80, "closed"),
        ("PBV", 12, 20, "active"),
        ("PBV", 0.01, 20, "active"),
    ],
)
def test_pressure_valves_in_each_state(kind, metres, far_head, status, seed, tmp_path):
    model = Model(seed)
    model.valve(kind, model.pressure(metres), far_head)
    assert statuses(agreed(model, tmp_path), "V") == {status}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("litres", "far_head", "status"), [(5, 20, "active"), (90, 20, "open"), (5, 90, "open")]
)
def test_a_flow_valve_in_each_state(litres, far_head, status, seed, tmp_path):
    model = Model(seed)
    model.valve("FCV", model.flow(litres), far_head)
    assert statuses(agreed(model, tmp_path), "V") == {status}


@pytest.mark.parametrize("far_head", [20, 90])
@pytest.mark.parametrize(
    "valve", [("TCV", 80), ("PCV", 30), ("PCV", 30, "Shape"), ("PCV", 10, "Shape"), ("GPV", "Loss")]
)
def test_throttling_valves_both_ways(valve, far_head, tmp_path):
    model = Model(str(valve))
    model.curve("Shape", (20, 5), (50, 25), (100, 100))
    model.curve("Loss", *((model.flow(q), model.length(h)) for q, h in ((0, 0), (5, 2), (10, 7), (12, 12))))
    model.valve(*valve[:2], far_head, *valve[2:])
    agreed(model, tmp_path)


@pytest.mark.parametrize("status", ["OPEN", "CLOSED"])
@pytest.mark.parametrize("kind", ["PRV", "PSV", "PBV", "FCV", "TCV", "PCV"])
def test_a_valve_fixed_open_or_closed(kind, status, tmp_path):
    model = Model(kind)
    model.valve(kind, 7, 90)
    model.add("STATUS", "V", status)
    assert statuses(agreed(model, tmp_path), "V") == {status.lower()}


@pytest.mark.parametrize("speed", [1, 0.97, 1.2, 0.5])
@pytest.mark.parametrize(
    "points",
    [
        [(20, 50)],
        [(0, 65), (20, 52), (40, 20)],
        [(0, 66), (10, 62), (25, 50), (60, 10)],
        [(1, 70), (90, 5)],
        None,
    ],
)
def test_pumps_at_speed(points, speed, tmp_path):
    model = Model(str(points))
    model.curve("C", *((model.flow(q), model.length(h)) for q, h in points or ()))
    model.pump(*(("HEAD", "C") if points else ("POWER", 12)), "SPEED", speed)
    agreed(model, tmp_path)


@pytest.mark.parametrize("seed", range(12))
def test_emitters(seed, tmp_path):
    model = Model(seed)
    exponent, backflow = model.rng.choice([0.5, 0.8, 1.3]), model.rng.choice(["YES", "NO"])
    model.add("OPTIONS", "EMITTER EXPONENT", exponent)
    model.add("OPTIONS", "BACKFLOW ALLOWED", backflow)
    model.add("JUNCTIONS", "Hill", model.length(75))
    model.pipe("Up", "J11", "Hill")
    for name in "J11", "J22", "Hill":
        model.add("EMITTERS", name, model.flow(6) / 60**exponent)
    assert (agreed(model, tmp_path).node("Hill", "emitter_flow") < 0) == (backflow == "YES")


@pytest.mark.parametrize("seed", range(12))
def test_leakage(seed, tmp_path):
    model = Model(seed)
    for name in "Main", "A10", "D11":
        model.add("LEAKAGE", name, model.rng.uniform(5, 20), model.rng.choice([0, 0.2]))
    assert agreed(model, tmp_path).node("J00", "leakage") > 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_pressure_driven_demands(seed, tmp_path):
    model = Model(seed)
    model.add("OPTIONS", "DEMAND MODEL PDA")
    model.add("OPTIONS", "DEMAND MULTIPLIER 3")
    model.add("OPTIONS", "MINIMUM PRESSURE", model.pressure(model.rng.uniform(35, 50)))
    model.add("OPTIONS", "REQUIRED PRESSURE", model.pressure(58))
    model.add("OPTIONS", "PRESSURE EXPONENT", model.rng.choice([0.5, 0.9]))
    assert "too low to meet the demand" in agreed(model, tmp_path).problems("warning")[-1]["message"]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", [(), ("*", "YES"), ("Bowl",)])
def test_a_day_with_a_tank_that_fills(shape, seed, tmp_path):
    model = Model(seed)
    model.day()
    model.add("OPTIONS", "DEMAND MULTIPLIER 0.4")
    model.curve(
        "Bowl", *((model.length(h), v * model.length(1) ** 3) for h, v in ((0, 0), (4, 200), (7, 500)))
    )
    model.add("TANKS", "T", *map(model.length, (60, 3, 0.5, 6, 8)), 0, *shape)
    model.pipe("Riser", "J21", "T", 150)
    model.add("PATTERNS", "Night", 2, 2, 0.1)
    model.add("DEMANDS", "J11", model.flow(3), "Night")
    model.add("DEMANDS", "J11", model.flow(4))
    assert max(agreed(model, tmp_path).data["nodes"]["T"]["pressure_head"]) == pytest.approx(6)


def pumped_day(seed):
    model = Model(seed)
    model.day()
    model.tank()
    model.curve("C", (model.flow(40), model.length(52)))
    model.pump("HEAD", "C")
    model.valve("PRV", model.pressure(20), 20)
    return model


@pytest.mark.parametrize("seed", range(10))
def test_controls_and_energy(seed, tmp_path):
    model = pumped_day(seed)
    model.curve("E", (model.flow(10), 50), (model.flow(35), 80), (model.flow(70), 60))
    model.add("ENERGY", *model.rng.choice([("PUMP U EFFIC E",), ("GLOBAL EFFIC", 62)]))
    for control in (
        ("LINK U CLOSED IF NODE T ABOVE", model.length(3.6)),
        ("LINK U 1.05 IF NODE T BELOW", model.length(2.8)),
        ("LINK V", model.pressure(24), "AT TIME 3:20"),
        ("LINK V CLOSED AT CLOCKTIME 9:10 PM",),
        ("LINK V OPEN AT TIME 23",),
        ("LINK A11 CLOSED IF NODE Out ABOVE", model.pressure(22)),
        ("LINK Main CLOSED AT TIME 2 DISABLED",),
    ):
        model.add("CONTROLS", *control)
    solved = agreed(model, tmp_path, head=0.02)
    assert (len(solved.epanet.states), statuses(solved, "U")) == (25, {"open", "closed"})
    assert solved.data["energy"]["pumps"]["U"]["energy"] == pytest.approx(solved.epanet.energy["U"], rel=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_rules(seed, tmp_path):
    model = pumped_day(seed)
    for line in (
        *("RULE full", f"IF TANK T LEVEL ABOVE {model.length(3.8)}", "OR TANK T FILLTIME < 3"),
        *("THEN PUMP U STATUS IS CLOSED", "PRIORITY 1"),
        *("RULE low", f"IF TANK T HEAD BELOW {model.length(64.9)}", "AND PUMP U STATUS IS CLOSED"),
        *("THEN PUMP U STATUS IS OPEN",),
        *(
            "RULE night",
            "IF SYSTEM CLOCKTIME >= 10 PM",
            "OR SYSTEM CLOCKTIME < 4:30 AM",
            "AND SYSTEM TIME > 1",
        ),
        *(f"THEN VALVE V SETTING IS {model.pressure(17)}", f"ELSE VALVE V SETTING IS {model.pressure(23)}"),
        *("RULE once", "IF SYSTEM TIME = 5:07", "THEN PUMP U SETTING IS 1.1", "PRIORITY 5"),
        *(
            "RULE busy",
            f"IF SYSTEM DEMAND > {model.flow(55)}",
            f"AND NODE J11 PRESSURE > {model.pressure(5)}",
        ),
        *(
            f"AND LINK Main FLOW > {model.flow(1)}",
            "THEN PIPE A10 STATUS IS CLOSED",
            "ELSE PIPE A10 STATUS IS OPEN",
        ),
        *("RULE idle", "IF SYSTEM TIME = 12", "THEN VALVE V STATUS IS OPEN", "PRIORITY 9"),
        *("RULE off", "IF SYSTEM TIME > 0", "THEN PIPE Main STATUS IS CLOSED", "DISABLED"),
    ):
        model.add("RULES", line)
    assert len(agreed(model, tmp_path, head=0.02).epanet.states) == 25


@pytest.mark.parametrize(
    "name",
    ["net1", "net3", "anytown", "van-zyl", "all-valves", "poulakis-pda", "modena", "balerma", "fossolo"],
)
def test_public_networks(name, tmp_path):
    path = shared(f"networks/{name}.inp")
    net = pipedesk.load(path)
    pipedesk.save(net, tmp_path / "again.inp")
    data = Solved(net).data
    for each in path, tmp_path / "again.inp":
        Epanet(each).assert_agrees(data, head=0.05)
