import random

import pytest
from msgspec.structs import replace

import pipedesk
from pipedesk.cli.text_output import step_tables
from pipedesk.hydraulics.methods import GRADIENT, METHOD_NAMES
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Outlet, Selection
from pipedesk.model.graph.chosen_loops import loop_of
from pipedesk.model.settings.project import Loop
from tests.support.build import Solved, example, junction, network, pipe, pump, reservoir, valve
from tests.support.random_networks import assert_physical, random_network

TAUGHT = [method for method in METHOD_NAMES if method != GRADIENT]


def flows(solved):
    return {key: row["flow"][0] for key, row in solved.data["links"].items()}


def changed(net, change):
    return apply(net, change)[0]


def titles(solved, iteration=0):
    return [table.title for page in solved.result.steps[iteration].pages() for table in page.tables]


@pytest.mark.parametrize("method", TAUGHT)
@pytest.mark.parametrize("seed", range(12))
def test_all_methods_agree_on_random_looped_networks(seed, method):
    net = random_network(seed, size=18)
    solved = Solved(net, method)
    assert solved.converged
    assert_physical(net, solved)
    assert flows(solved) == pytest.approx(flows(Solved(net)), rel=1e-4, abs=1e-7)


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize(
    "device",
    [
        pump("X", "A", "B", head=15.0),
        pump("X", "A", "B", flow=0.04),
        pump("X", "A", "B", power=6000.0),
        pump("X", "A", "B", quadratic=(-4000, -20, 25)),
        pump("X", "B", "A", head=0.01),
        valve("X", "A", "B", 0.005),
        valve("X", "A", "B", 5.0, minor_loss=8),
    ],
    ids=["head", "flow", "power", "curve", "shut by the flow", "regulated", "wide open"],
)
def test_every_method_handles_each_device_in_a_loop(device, method):
    nodes = reservoir("R", 60), junction("A"), junction("B", 0.02), junction("C", 0.03), reservoir("S", 45)
    pipes = [pipe(a + b, a, b, minor_loss=2) for a, b in ("RA", "AC", "BC", "CS", "CO")]
    net = network(*nodes, Outlet(id="O", x=0, y=0, diameter=0.02), *pipes, device)
    solved = Solved(net, method, steps=True)
    assert solved.converged
    assert_physical(net, solved)
    assert "Iteration 1" in next(iter(step_tables(solved.result)))
    assert all(step.pages() for step in solved.result.steps[:: len(solved.result.steps) - 1 or 1])


def test_the_loops_found_are_the_cells_of_the_drawing_clockwise():
    net = changed(example("ring-main"), properties.set_setting(example("ring-main"), "loops", (), ""))
    found = titles(Solved(net, "hardy-cross", steps=True))
    assert found == ["Loop 1: A → B → E → F → A", "Loop 2: B → C → D → E → B"]


def test_paths_join_the_highest_reservoir_to_the_others():
    found = titles(Solved(example("four-reservoirs"), "hardy-cross", steps=True))
    assert found == ["Path 1: A → J → B", "Path 2: A → J → C", "Path 3: A → J → D"]


def test_selected_pipes_make_a_clockwise_loop():
    net = example("ring-main")
    assert loop_of(net, {"AF", "FE", "AB", "BE"}) == net.settings.loops[0]
    with pytest.raises(ValueError, match="neither make one loop nor join two reservoirs"):
        loop_of(net, {"AB", "BC"})


@pytest.mark.parametrize(
    ("edit", "told"),
    [
        (lambda net: add_move_delete.delete(net, Selection(links=frozenset(["BE"]))), "there is no link BE"),
        (
            lambda net: properties.set_setting(net, "loops", (Loop(start="A", links=("AB", "BC")),), ""),
            "loop 1 was left out, because it does not close",
        ),
        (lambda net: properties.set_value([net.links["AB"]], "initial_flow", 0.5, ""), "AB from 500.0 to"),
    ],
)
def test_broken_loops_and_unbalanced_flows_are_mended_with_a_warning(edit, told):
    net = changed(example("ring-main"), edit(example("ring-main")))
    solved = Solved(net, "hardy-cross")
    assert told in " ".join(each["message"] for each in solved.problems("warning"))
    assert flows(solved) == pytest.approx(flows(Solved(net)), rel=1e-5)


def test_a_step_that_would_diverge_is_damped_and_says_so():
    still = pipe("P", "A", "B", initial_flow=1e-6)
    solved = Solved(network(reservoir("A", 50), reservoir("B", 0), still), "hardy-cross", steps=True)
    assert "damped to 1/" in solved.result.steps[0].pages()[0].tables[0].notes[-1]
    assert solved.converged


def test_the_table_is_the_books():
    """The ring main's first loop, to the digits that its source prints."""
    (table,) = Solved(example("ring-main"), "hardy-cross", steps=True).result.steps[0].pages()[0].tables
    columns = {column.heading: column.cells for column in table.columns}
    assert list(columns) == ["Link", "L", "D", "k/D", "Re", "f", "K", "Q", "h", "h/Q", "ΔQ", "New Q"]
    assert [float(cell) for cell in columns["Q"][:-1]] == [120, 10, -60, -100]
    correction = -float(columns["h"][-1]) / (2 * float(columns["h/Q"][-1]))
    assert [correction, float(columns["ΔQ"][0])] == pytest.approx([14.23, 14.23], abs=0.2)


def test_the_ends_of_a_fixed_head_pump_are_corrected_as_one_junction():
    assert "Junctions B and P, as one" in titles(Solved(example("ring-booster"), "nodal", steps=True))


@pytest.mark.parametrize("method", TAUGHT)
def test_what_a_method_cannot_do_it_says_at_once(method):
    rng = random.Random(0)
    many = [pipe(f"P{i}", "R", "J", diameter=rng.uniform(0.1, 0.2)) for i in range(501)]
    reducing = replace(valve("V", "R", "J", 10), kind="PRV")
    for links, cause in (many, "up to 500 links"), ([reducing], "cannot hold a pressure, as valve V does"):
        with pytest.raises(ValueError, match=f"{cause}.*Use the gradient method"):
            pipedesk.solve(network(reservoir("R", 50), junction("J", 0.01), *links), method)
