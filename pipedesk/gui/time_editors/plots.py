"""Plots of a pattern and of a curve."""

import math

import numpy as np

from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.plots import AMBER, Plot
from pipedesk.hydraulics.results.variables import FLOW, HEADLOSS
from pipedesk.model.elements import Pump
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import CURVE_AXES, Curve, Pattern, smooth_pump_curve
from pipedesk.model.settings.project import Settings


def plot_pattern(plot: Plot, pattern: Pattern, settings: Settings) -> None:
    values, colours = pattern.multipliers, plot.theme.colours
    edges = np.arange(len(values) + 1) * settings.times.pattern_step / 3600
    plot.start("hours", "multiplier")
    x, y = np.repeat(edges, 2)[1:-1], np.repeat(values, 2)
    plot.line(x, y, colours.accent, fillLevel=0, brush=colours.tint)
    plot.span_hours(edges[-1])
    words = f"Mean {np.mean(values):.3f}, peak {max(values):.4g}. It repeats after {edges[-1]:g} h."
    plot.show_key([("", words)])


def plot_curve(plot: Plot, key: str, curve: Curve, network: Network, live: LiveResults) -> None:
    axes, system, colours = CURVE_AXES[curve.kind], network.settings.shown_units, plot.theme.colours
    size = np.array([[axes.x.size(system)], [axes.y.size(system)]])
    points = line = np.transpose(curve.points)
    if fit := smooth_pump_curve(curve.points) if curve.kind == "pump" else None:
        shut_off, fall, exponent = fit
        flows = np.linspace(0, min((shut_off / fall) ** min(1 / exponent, 20), 3 * curve.points[-1][0]), 60)
        line = np.array([flows, shut_off - fall * flows**exponent])
    plot.start(f"{axes.x_name} {axes.x.unit(system)}", f"{axes.y_name} {axes.y.unit(system)}")
    plot.line((line / size)[0], (line / size)[1], colours.accent)
    plot.points((points / size)[0], (points / size)[1], colours.accent)
    entries = [(colours.accent, f"{axes.title}, smooth through the points" if fit else axes.title)]
    if curve.fitted_to:
        flows, heads = np.transpose(curve.fitted_to) / size
        plot.points(flows, heads, colours.muted, 9, "s")
        entries.append((colours.muted, "Data sheet"))
    pumps = [link for link in network.links.values() if isinstance(link, Pump) and link.curve == key]
    duties = [(live.value(FLOW, pump.id), -live.value(HEADLOSS, pump.id)) for pump in pumps if not live.stale]
    if duties := [(flow, head) for flow, head in duties if flow > 0 and math.isfinite(head)]:
        flows, heads = np.transpose(duties) / size
        plot.points(flows, heads, AMBER, 12, "d")
        entries.append((AMBER, "Duty point"))
    plot.show_key(entries)
