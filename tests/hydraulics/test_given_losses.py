"""Pipes that are given by a resistance or by a fixed friction factor."""

import json
import math

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.design.chosen_pipes import pipes_to_size
from pipedesk.design.criteria.verdict import check
from pipedesk.files.formats import save_file
from pipedesk.hydraulics.hand_methods.pipe_calculation import PipeCalculation
from pipedesk.hydraulics.methods import METHOD_NAMES
from pipedesk.hydraulics.results.profile import profile_of
from pipedesk.model import units
from pipedesk.model.edits import add_move_delete, pipe_forms, properties
from pipedesk.model.edits.change import Change, apply
from pipedesk.model.edits.new_elements import drawn_link
from pipedesk.model.elements import Outlet, Pipe, Selection
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.paths import path_of
from pipedesk.model.settings.tool_presets import with_pipe_form
from tests.support.build import SAMPLES, Solved, junction, network, pipe, reservoir
from tests.support.epanet import Epanet

G = 9.80665


def by_r(name, start, end, resistance, **more):
    return Pipe(id=name, from_node=start, to_node=end, resistance=resistance, **more)


def two_loops():
    return pipedesk.load(SAMPLES / "plant" / "resistances-only.pipedesk")


def side_by_side(**options):
    """Every form of pipe, across 20 m of head."""
    return network(
        reservoir("R", 50),
        junction("J", x=100),
        reservoir("S", 30, x=200),
        by_r("In", "R", "J", 50),
        by_r("Square", "J", "S", 2000),
        by_r("Odd", "J", "S", 900, exponent=1.852),
        pipe("Fixed", "J", "S", friction_factor=0.02, minor_loss=3, roughness=None),
        pipe("Rough", "J", "S"),
        **options,
    )


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_two_loops_given_by_resistances(method):
    answer = json.loads((SAMPLES / "plant" / "answers.json").read_text())["resistances-only"]
    solved = Solved(two_loops(), method)
    assert solved.converged and not solved.problems("warning")
    assert {key: solved.link(key) for key in answer["flow"]} == pytest.approx(
        answer["flow"], rel=answer["within"]
    )
    assert solved.link("AB", "velocity") is None


@pytest.mark.parametrize("formula", ["darcy-weisbach", "hazen-williams", "chezy-manning"])
@pytest.mark.parametrize("method", METHOD_NAMES)
def test_each_form_keeps_its_own_law_among_the_others(method, formula):
    solved = Solved(side_by_side(headloss=formula), method, steps=True)
    loss, speed = solved.node("J") - 30, solved.link("Fixed") / (math.pi / 4 * 0.2**2)
    assert solved.converged
    assert 50 * solved.link("In") ** 2 == pytest.approx(20 - loss, rel=1e-4)
    assert 2000 * solved.link("Square") ** 2 == pytest.approx(loss, rel=1e-4)
    assert 900 * solved.link("Odd") ** 1.852 == pytest.approx(loss, rel=1e-4)
    assert (0.02 * 1000 / 0.2 + 3) * speed**2 / (2 * G) == pytest.approx(loss, rel=1e-4)
    for page in solved.result.steps[0].pages():
        assert not any("nan" in cell for table in page.tables for x in table.columns for cell in x.cells)


def test_the_first_correction_is_the_one_worked_by_hand():
    net = two_loops()
    start = {"AB": 0.04, "BC": 0.02, "AC": 0.02, "AD": 0.04, "DC": 0.01}
    net = apply(
        net, Change.putting("", *(replace(net.links[key], initial_flow=q) for key, q in start.items()))
    )[0]
    pages = pipedesk.solve(net, "hardy-cross-simultaneous", steps=True).steps[0].pages()
    (table,) = next(page.tables for page in pages if page.focus.links == {"AB", "BC", "AC"})
    columns = {each.heading: each for each in table.columns}
    assert list(columns) == ["Link", "r", "Q", "h", "h/Q", "ΔQ", "New Q"]
    row = columns["Link"].cells.index("AB")
    assert (columns["r"].cells[row], columns["r"].unit) == ("2000", "m/(m³/s)²")
    # Σh = 3.2 + 0.4 − 1.6, and Σh/Q = 80 + 20 + 80.
    assert abs(columns["New Q"].numbers[row]) == pytest.approx(0.04 - 2 / (2 * 180))


def test_a_pipes_own_calculation():
    net = side_by_side()
    rows = PipeCalculation(net, net.links["Square"], 0.05).table().columns
    assert dict(zip(rows[0].cells, rows[1].cells, strict=True)) == {
        "Resistance r": "2000",
        "Exponent n": "2.000",
        "Flow Q": "0.05000",
        "Head loss": "5.000",
    }
    assert PipeCalculation(net, net.links["Fixed"], 0.05).factor == pytest.approx(0.02)


@pytest.mark.parametrize("limit", ["max_velocity", "min_velocity", "max_gradient", "min_gradient"])
def test_a_limit_that_cannot_be_checked_is_not_passed(limit):
    net, value = two_loops(), 1e3 if limit.startswith("max") else 1e-6
    net = apply(net, properties.set_setting(net, f"criteria.{limit}", value, ""))[0]
    assert check(pipedesk.solve(net)).failing[1] == list(net.links)
    sized = (replace(each, diameter=0.2, length=100.0) for each in net.links.values())
    assert check(pipedesk.solve(apply(net, Change.putting("", *sized))[0])).passed


def test_a_profile_claims_no_distance_or_grade():
    net = two_loops()
    profile = profile_of(pipedesk.solve(net), path_of(net, Selection(nodes=frozenset("BD"))))
    assert not profile.to_scale and all(map(math.isnan, profile.grade))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"resistance": 0.0}, "greater than zero"),
        ({"exponent": 1e9}, "at most 3"),
        ({"minor_loss": 2.0}, "whole loss"),
        ({"friction_factor": 0.02, "diameter": 0.1, "roughness": 1e-4}, "whole loss"),
        ({"resistance": None, "exponent": 1.85, "diameter": 0.1, "roughness": 1e-4}, 'no "resistance"'),
    ],
)
def test_what_cannot_be_meant_is_refused(values, words):
    net = two_loops()
    with pytest.raises(BadValue, match=words):
        apply(net, Change.putting("", replace(net.links["AB"], **values)))


def test_r_is_in_feet_and_cfs_and_reads_the_same_when_n_changes():
    settings = network(units="US").settings
    given = by_r("P", "A", "B", 3 * units.resistance(2.0).size(units.US))
    assert given.resistance * (2 * 0.3048**3) ** 2 == pytest.approx(12 * 0.3048)
    changed = pipe_forms.with_exponent(given, 1.85, settings)
    assert changed.resistance * (2 * 0.3048**3) ** 1.85 == pytest.approx(3 * 2**1.85 * 0.3048)


def test_changing_the_form_and_back_loses_nothing():
    settings, before = network().settings, pipe("P", "A", "B", minor_loss=2.0, material="PE")
    bare = pipe_forms.in_form(before, "resistance", settings)
    assert (bare.diameter, bare.length, bare.assumed) == (None, None, ("resistance",))
    fixed = pipe_forms.in_form(bare, "friction_factor", settings)
    assert (fixed.diameter, fixed.assumed) == (0.2, ("friction_factor",))
    assert pipe_forms.in_form(fixed, "roughness", settings) == before


def test_a_new_pipe_takes_the_form_of_the_preset_or_else_of_its_neighbour():
    net = two_loops()
    like = drawn_link(net, Pipe, "B", "D", net.links["AB"])
    assert (like.resistance, like.diameter, like.length, like.assumed) == (2000, None, None, ("resistance",))
    preset = apply(net, Change("", settings=with_pipe_form(net.settings, "friction_factor")))[0]
    fixed = drawn_link(preset, Pipe, "B", "D", net.links["AB"])
    assert fixed.resistance is None and set(fixed.assumed) == {"diameter", "friction_factor", "length"}


def test_moving_gives_no_length_and_splitting_shares_r():
    net = two_loops()
    moved = apply(net, add_move_delete.move(net, Selection(nodes=frozenset("A")), 1, 1))[0]
    assert moved.links == net.links
    halves = add_move_delete.split(net, net.links["AB"], junction("M", x=5, y=10))
    assert [each.resistance for each in halves] == pytest.approx([500, 1500])


@pytest.mark.parametrize("system", ["SI", "US"])
@pytest.mark.parametrize("formula", ["darcy-weisbach", "hazen-williams", "chezy-manning"])
def test_epanet_finds_the_same_losses(formula, system, tmp_path):
    net = side_by_side(headloss=formula, friction="swamee-jain", units=system)
    notes = " ".join(save_file(net, tmp_path / "given.inp"))
    assert "resistance of pipe In" in notes and "fixed f of pipe Fixed" in notes
    Epanet(tmp_path / "given.inp").assert_agrees(Solved(net).data)


def test_the_report_claims_no_sizes(qapp, tmp_path):
    from pipedesk.cli.main import main

    source = SAMPLES / "plant" / "resistances-only.pipedesk"
    assert main(["report", str(source), "-o", str(tmp_path / "report.csv")]) == 0
    text = (tmp_path / "report.csv").read_text("utf-8-sig")
    assert "AB,A,B,2000,2" in text
    assert not any(word in text for word in ("Velocity", "gradient (", "Length", "Bore", "nan"))


def test_an_open_end_needs_a_bore_to_make_a_jet():
    net = network(reservoir("R", 10), Outlet(id="O", x=5, y=0, elevation=0), by_r("P", "R", "O", 100))
    (error,) = Solved(net).problems("error")
    assert error["ids"] == ["O"] and "no bore" in error["message"]


def test_a_fixed_f_can_be_sized_and_a_resistance_cannot():
    net = side_by_side()
    assert [each.id for each in pipes_to_size(net, None)] == ["Fixed", "Rough"]
    with pytest.raises(BadValue, match="No size can change the loss of pipe In"):
        pipes_to_size(net, ["In"])


def test_a_cad_drawing_has_r_in_place_of_a_bore(qapp, tmp_path):
    from pipedesk.cli.main import main

    source = SAMPLES / "plant" / "resistances-only.pipedesk"
    assert main(["picture", str(source), "-o", str(tmp_path / "loops.dxf")]) == 0
    lines = (tmp_path / "loops.dxf").read_text("utf-8").splitlines()
    assert "r = 2000" in lines and not any(line.endswith(" mm") for line in lines)
