"""In the isometric view, lines that only seem to meet are shown apart."""

import numpy as np
import pytest

from pipedesk.drawing.crossings import broken_where_crossed

ACROSS = (0, 0), (100, 0)


def pieces(other, level):
    lines = np.array([ACROSS, other], float)
    broken, owners = broken_where_crossed(lines, lines, np.array([(3, 3), (level, level)], float))
    return broken[owners == 0][..., 0].tolist()


@pytest.mark.parametrize(("level", "left"), [(6, [[0, 35], [45, 100]]), (3, [[0, 100]]), (0, [[0, 100]])])
def test_only_the_lower_of_two_lines_is_broken(level, left):
    assert pieces(((40, -50), (40, 50)), level) == left


def test_a_line_makes_way_for_a_node_of_another_storey():
    assert pieces(((40, -50), (40, 0)), 0) == [[0, 29], [51, 100]]


def test_lines_that_meet_at_their_ends_are_whole():
    assert pieces(((100, 0), (100, 50)), 6) == [[0, 100]]
