"""Where a method starts from: the user's guesses, mended if need be, and a rough one for the rest."""

import numpy as np

from pipedesk.hydraulics.hand_methods.circuit import Circuit, State
from pipedesk.hydraulics.hydraulic_model import HydraulicModel
from pipedesk.hydraulics.laws.group import column
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats
from pipedesk.model.english import counted, listed


def given_flows(model: HydraulicModel) -> Floats:
    """NaN where the user gave none."""
    flows = np.full(len(model.topology.link_ids), np.nan)
    flows[: len(model.links)] = column(model.links, "initial_flow")
    return flows


def given_heads(model: HydraulicModel) -> Floats:
    heads = np.full(len(model.topology.node_ids), np.nan)
    heads[: len(model.nodes)] = model.network.node_columns.values("initial_head")
    return heads


def rough_guess(circuit: Circuit, about: State) -> tuple[Floats, Floats]:
    """The flows and heads if every loss were in simple proportion to its flow, as it is at `about`."""
    is_pipelike = ~np.isnan(circuit.system.exponent[circuit.links])
    slope = np.where(is_pipelike, about.loss / about.flows, about.slope)
    offset = np.where(is_pipelike, 0.0, about.loss - slope * about.flows)
    conductance = 1 / np.maximum(slope, 1e-4 * np.median(slope[slope > 0]) if (slope > 0).any() else 1.0)
    joining = circuit.incidence[:, circuit.unknown]
    surplus = circuit.imbalance(conductance * (circuit.known_drop - offset))
    heads = circuit.known_heads.copy()
    heads[circuit.unknown] = np.linalg.lstsq(joining.T * conductance @ joining, surplus, rcond=None)[0]
    return circuit.tree.balanced(conductance * (circuit.incidence @ heads - offset)), heads


def balanced_flows(circuit: Circuit, given: Floats) -> tuple[Floats, str]:
    """As near to the given flows as balance allows, and what that changed in them, if anything."""
    missing, joining = np.isnan(given), circuit.incidence[:, circuit.unknown].T
    flows = np.where(missing, rough_guess(circuit, circuit.typical)[0], given)
    flows[missing] += np.linalg.lstsq(joining[:, missing], circuit.imbalance(flows), rcond=None)[0]
    imbalance = circuit.imbalance(flows)
    flows = circuit.tree.balanced(flows + np.linalg.lstsq(joining, imbalance, rcond=None)[0])
    shift = np.nan_to_num(np.abs(flows - given))
    changed = np.flatnonzero(shift > 1e-5 * np.abs(flows).max())
    if not changed.size:
        return flows, ""
    system = circuit.system.network.settings.shown_units
    changes = [
        f"{circuit.names[i]} from {units.FLOW.rounded(given[i], system)} "
        f"to {units.FLOW.with_unit(flows[i], system)}"
        for i in sorted(changed, key=lambda i: -shift[i])
    ]
    worst = circuit.topology.node_ids[circuit.unknown[np.abs(imbalance).argmax()]]
    some = changes if len(changes) <= 4 else [*changes[:3], counted(len(changes) - 3, "other")]
    return (
        flows,
        f"The starting flows did not balance at junction {worst}: the method changed {listed(some)}.",
    )
