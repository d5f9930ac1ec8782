"""A large network's picture is kept while more change is on its way. It must always catch up."""

import dataclasses

import numpy as np
import pytest
from msgspec.structs import replace

from pipedesk.drawing.contour_surface import Surface
from pipedesk.drawing.geometry import Geometry
from pipedesk.files.outcomes import Opened
from pipedesk.model.edits import properties
from tests.benchmarks.towns import town


def shown(user):
    return user.canvas.grab().toImage()


def afresh(user):
    user.canvas._picture = None
    return shown(user)


def rest(user):
    user.wait()
    user.qtbot.waitUntil(lambda: not (user.canvas._outdated or user.presenter.is_tracing))


@pytest.fixture
def city(user):
    user.document.replace(Opened(town(1000)))
    rest(user)
    return user


def test_the_picture_catches_up_with_an_edit(city):
    before = shown(city)
    junctions = [node for node in city.network.nodes.values() if hasattr(node, "demands")]
    city.document.apply(properties.set_value(junctions[:300], "elevation", -40.0, "Lower"))
    rest(city)
    assert before != shown(city) == afresh(city)


def test_the_picture_follows_a_zoom_at_once_and_is_then_made_sharp(city):
    before = shown(city)
    city.canvas.zoom(3)
    stretched = shown(city)
    rest(city)
    assert before != stretched != shown(city) == afresh(city)


@pytest.mark.parametrize("change", [{"diameter": 0.5}, {"status": "closed"}, {"vertices": ((3.0, 4.0),)}])
def test_a_geometry_made_from_an_earlier_one_is_the_same_as_a_fresh_one(change):
    network = town(100)
    earlier = Geometry(network)
    assert earlier.main_leg.size
    edited = dataclasses.replace(
        network, links={**network.links, "P7": replace(network.links["P7"], **change)}
    )
    taken_over, fresh = Geometry(edited, earlier), Geometry(edited)
    for name in "legs", "leg_link", "main_leg", "link_length", "has_symbol", "weights":
        np.testing.assert_array_equal(getattr(taken_over, name), getattr(fresh, name))


def test_a_surface_made_from_an_earlier_one_is_the_same_as_a_fresh_one():
    geometry = Geometry(town(10_000))
    links, heads = np.ones(len(geometry.links), bool), np.random.default_rng(0).random(len(geometry.nodes))
    earlier = Surface(geometry, links)
    grid = heads, earlier.box, (40, 40)
    earlier.on_grid(*grid)
    fewer = np.arange(len(links)) != len(links) // 2
    taken_over, fresh = Surface(geometry, fewer, earlier), Surface(geometry, fewer)
    np.testing.assert_array_equal(taken_over.on_grid(*grid)[2], fresh.on_grid(*grid)[2])
    assert taken_over._mesh is earlier._mesh
