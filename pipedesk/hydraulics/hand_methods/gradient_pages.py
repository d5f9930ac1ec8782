"""The gradient method's working, in Todini and Pilati's notation."""

from dataclasses import replace

import numpy as np

from pipedesk.hydraulics.hand_methods.steps import Page
from pipedesk.hydraulics.hand_methods.worksheet_format import CONDUCTANCE, LEVEL, LOSS, STIFFNESS, Sheet
from pipedesk.hydraulics.steady.gradient import Equations, Move
from pipedesk.model import units
from pipedesk.model.arrays.numbering import Floats, Ints
from pipedesk.model.table import Column, Table

_MOST_FOR_MATRICES = 16  # nodes


def gradient_pages(equations: Equations, move: Move, plain: bool) -> list[Page]:
    sheet, system = Sheet(equations.system), equations.system
    links, nodes = np.flatnonzero(equations.free | equations.regulating), np.flatnonzero(equations.unknown)
    start, end = move.start, move.end
    slope = np.where(equations.free, move.slope, np.nan)[links]
    flows = start.flows[links]
    columns = [
        sheet.link_names(links),
        sheet.column("Q", flows, units.FLOW),
        sheet.column("h", start.loss[links], LOSS),
        sheet.column("A11 = h/Q", start.loss[links] / np.where(flows == 0, np.nan, flows), STIFFNESS),
        sheet.column("D = N·A11" if plain else "D = dh/dQ", slope, STIFFNESS),
        sheet.column("New Q", end.flows[links], units.FLOW),
    ]
    notes = ["New Q = Q − D⁻¹·(A11·Q + A12·H + A10·H0), with the new heads H."]
    if move.share < 1:
        notes.append(f"That would overshoot, so the change in the flows is damped to 1/{1 / move.share:.0f}.")
    if not plain and (flows == 0).any():
        has_no_bore = np.isnan(system.area[links][flows == 0]).any()
        otherwise = ", or with no bore at the flow that loses 1 m (at most 0.1 m³/s)" if has_no_bore else ""
        notes.append(f"A pipe that is at rest takes for D its h/Q at 1 m/s{otherwise}.")
    heads = [Column("Node", [system.topology.node_ids[node] for node in nodes])]
    new_heads = sheet.column("New H", end.heads[nodes], LEVEL)
    tables = [Table("Flows", columns, notes)]
    if len(system.topology.node_ids) <= _MOST_FOR_MATRICES and not equations.regulating.any():
        incidence, matrix = _matrices(sheet, move, links, nodes)
        formula = (
            "A21·D⁻¹·A12 · H = F, where F = A21·Q − q − A21·D⁻¹·(A11·Q + A10·H0), "
            "A21 = A12ᵀ, and q is the demands."
        )
        solving = Table("Heads: the system matrix A21·D⁻¹·A12", [*heads, *matrix, new_heads], [formula])
        tables = [solving, *tables, incidence]
    else:
        formula = "From A21·D⁻¹·A12 · H = F. Only a small network’s matrices are shown."
        tables.insert(0, Table("Heads", [*heads, new_heads], [formula]))
    return [Page([table for table in tables if table.length], sheet.focus(), end.flows, end.heads)]


def _matrices(sheet: Sheet, move: Move, links: Ints, nodes: Ints) -> tuple[Table, list[Column]]:
    system, start = sheet.system, move.start
    topology, names = system.topology, system.topology.node_ids
    every = np.arange(len(names))
    enters, leaves = (np.equal.outer(each[links], every) for each in (topology.ends, topology.starts))
    incidence: Floats = enters * 1.0 - leaves
    known = np.setdiff1d(np.flatnonzero(incidence.any(axis=0)), nodes)
    weighted = incidence[:, nodes].T / move.slope[links]
    right = start.imbalance[nodes] - weighted @ (start.loss[links] + incidence[:, known] @ start.heads[known])
    by_node = zip(nodes, weighted @ incidence[:, nodes], strict=True)
    matrix = [sheet.column(names[node], each, CONDUCTANCE) for node, each in by_node]
    entries = [
        replace(Column.of(names[node], incidence[:, node], units.COUNT), unit=part)
        for part, members in (("A12", nodes), ("A10", known))
        for node in members
    ]
    fixed = ", ".join(f"{sheet.say(start.heads[node], LEVEL)} at {names[node]}" for node in known)
    note = f"1 where a link enters a node, −1 where it leaves. H0 is {fixed}."
    table = Table("A12 and A10", [sheet.link_names(links), *entries], [note])
    return table, [*matrix, sheet.column("F", right, units.FLOW)]
