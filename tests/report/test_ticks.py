import numpy as np
import pytest
from PySide6.QtGui import QColor

from pipedesk.model import units
from pipedesk.report.style import SERIES_COLOURS
from pipedesk.report.ticks import least_span, spaced_names, thinned, ticks_within, widened


def test_an_axis_has_two_numbers_however_short_it_is():
    for low, span in np.random.default_rng(1).lognormal(0, 2, (200, 2)):
        values = [value for value, _ in thinned(ticks_within(low, low + span, 0), span)]
        assert len(values) >= 2 and low - 1e-6 <= values[0] < values[-1] <= low + span + 1e-6


def test_rounding_plots_flat_and_a_real_change_fills_the_axis():
    assert widened(30 - 1e-9, 30 + 1e-9, least_span(units.HEAD, units.SI)) == pytest.approx((29.95, 30.05))
    assert widened(-1e-9, 1e-7, least_span(units.FLOW, units.SI)) == pytest.approx((0, 0.01))
    assert widened(30, 30.5, least_span(units.HEAD, units.SI)) == (30, 30.5)


def test_crowded_names_give_way_to_those_at_the_ends():
    assert spaced_names([0, 10, 100, 195, 200], [30] * 5, 200) == {0: 0, 2: 85, 4: 170}


def test_no_series_is_red():
    assert all(30 <= QColor(each).hue() <= 280 for each in SERIES_COLOURS)
