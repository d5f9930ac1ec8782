import gc
import random
from contextlib import suppress

import numpy as np
import pytest

from pipedesk.files.project_file import read_project, write_project
from pipedesk.hydraulics.results.variables import FLOW, HEAD
from pipedesk.hydraulics.solver import Request, Solver
from pipedesk.hydraulics.steady import pressure_valve_equations
from pipedesk.model.edits import add_move_delete, properties
from pipedesk.model.edits.change import apply
from pipedesk.model.elements import Pipe, Selection
from pipedesk.model.errors import BadValue
from tests.support.build import Solved, example
from tests.support.random_edits import random_edit
from tests.support.random_networks import assert_physical, random_network


@pytest.mark.parametrize("seed", range(100))
def test_pipe_networks_converge_and_balance_mass_and_energy(seed):
    net = random_network(seed)
    solved = Solved(net)
    assert solved.converged
    assert_physical(net, solved)


@pytest.mark.parametrize("seed", range(150))
def test_with_pumps_and_valves_every_number_shown_is_physical(seed):
    net = random_network(seed, devices=0.25)
    solved = Solved(net)
    assert_physical(net, solved)
    assert solved.converged or solved.problems("error")
    assert not any("No solution was found" in each["message"] for each in solved.problems("error"))


@pytest.mark.parametrize("seed", range(15))
def test_a_solver_that_has_followed_edits_agrees_with_a_fresh_one(seed):
    rng, net, live = random.Random(seed), random_network(seed, devices=0.1), Solver()
    for _ in range(8):
        live.solve(net)
        pipes = [link for link in net.links.values() if isinstance(link, Pipe)]
        if not pipes:
            break
        chosen = rng.choice(pipes)
        resize = properties.set_value([chosen], "diameter", rng.uniform(0.05, 0.5), "")
        net, _ = apply(net, rng.choice([resize, resize, add_move_delete.delete(net, Selection.of(chosen))]))
    followed, fresh = live.solve(net), Solver().solve(net)
    np.testing.assert_allclose(followed.variables[FLOW], fresh.variables[FLOW], rtol=1e-5, atol=1e-7)
    np.testing.assert_allclose(followed.variables[HEAD], fresh.variables[HEAD], rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_what_a_network_inherits_through_edits_is_what_a_fresh_copy_works_out(seed):
    rng, net, live = random.Random(seed), example("pumped-town" if seed == 0 else "ring-booster"), Solver()
    for _ in range(15):
        with suppress(BadValue):
            net, _ = apply(net, random_edit(rng, net))
        followed = live.solve(net, Request(duration=0))
        fresh = Solver().solve(read_project(write_project(net)), Request(duration=0))
        assert [each.ids for each in followed.problems] == [each.ids for each in fresh.problems]
        np.testing.assert_allclose(followed.variables[FLOW], fresh.variables[FLOW], rtol=1e-5, atol=1e-7)
        np.testing.assert_allclose(followed.variables[HEAD], fresh.variables[HEAD], rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("name", ["ring-booster", "pumped-town"])
def test_a_solve_leaves_nothing_for_the_garbage_collector(name):
    """The window collects seldom, and the leavings of a few solves of a city would fill a gigabyte."""
    net = example(name)
    Solver().solve(net)
    gc.collect()
    gc.disable()
    try:
        Solver().solve(net)
        assert gc.collect() == 0
    finally:
        gc.enable()


@pytest.mark.parametrize("seed", range(20))
def test_valves_settle_alike_when_there_are_too_many_to_keep_their_responses(seed, monkeypatch):
    net = random_network(seed, devices=0.25)
    usual = Solver().solve(net)
    monkeypatch.setattr(pressure_valve_equations, "_MOST_KEPT", 0)
    np.testing.assert_allclose(
        Solver().solve(net).variables[FLOW], usual.variables[FLOW], rtol=1e-5, atol=1e-7
    )
