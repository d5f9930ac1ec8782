"""The dialogs that change many elements at once: their ids, elevations or demands."""

from collections.abc import Callable
from dataclasses import replace as with_changes

from PySide6.QtWidgets import QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.question import Proposal, Question, Unanswered
from pipedesk.model import units
from pipedesk.model.edits import elevations_and_demands
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.renaming import rename, rename_many
from pipedesk.model.edits.renumbering import ORDER_NAMES, new_numbers
from pipedesk.model.elements import KINDS, Junction, Selection
from pipedesk.model.english import capitalised, counted
from pipedesk.model.errors import BadValue

_DAILY_USE = units.Quantity(units.FLOW.sizes, "L/d", "gpd")


def ask_name(parent: QWidget, document: Document) -> None:
    network, element = document.network, document.selected[0]
    question = Question(parent, document, f"Rename {element.noun.title()}", "Rename")
    name = question.text("Id", element.id)

    def propose() -> Proposal:
        if not name():
            raise Unanswered("Type an id.")
        change = rename(network, element, name())
        renamed = Selection(*(frozenset([name()] if ids else []) for ids in Selection.of(element)))
        return question.applying(change, "Controls and loops that name it will follow.", renamed)

    question.ask(propose)


def ask_numbers(parent: QWidget, document: Document) -> None:
    network = document.network
    selection = document.selection or Selection(frozenset(network.nodes), frozenset(network.links))
    scope = "the selection" if document.selection else "the whole network"
    intro = f"New ids for {scope}: a prefix, then a number."
    question = Question(parent, document, "Renumber", "Renumber", intro)
    present = {type(element) for element in network.elements(selection)}
    prefixes = {
        kind: question.text(capitalised(kind.info.plural), kind.info.prefix)
        for kind in KINDS.values()
        if kind in present
    }
    first = question.number("First number", units.COUNT, "1")
    order = question.choice("Order", ORDER_NAMES, "outward")

    def propose() -> Proposal:
        if first() != round(first()) or not 0 <= first() < 1e9:
            raise BadValue("The first number must be a whole one, from 0 up.")
        typed = {kind: read() for kind, read in prefixes.items()}
        nodes, links = new_numbers(network, selection, typed, round(first()), order())
        change = with_changes(rename_many(network, nodes, links), label="Renumber")
        renamed = Selection(frozenset(nodes.values()), frozenset(links.values()))
        runs = [
            f"{counted(len(ids), noun)}: {ids[0]}" + (f" to {ids[-1]}" if len(ids) > 1 else "")
            for noun, ids in (("node", [*nodes.values()]), ("link", [*links.values()]))
            if ids
        ]
        return question.applying(change, f"{'; '.join(runs)}.", renamed if document.selection else None)

    question.ask(propose)


def ask_elevations(parent: QWidget, document: Document) -> None:
    network = document.network
    junctions = {key: node for key, node in network.nodes.items() if isinstance(node, Junction)}
    selected = document.selection.nodes & junctions.keys()
    lacking = {key for key, node in junctions.items() if "elevation" in node.assumed}
    groups = {"Junctions whose elevation is assumed": lacking}
    if not lacking:
        lacking = {key for key, node in junctions.items() if not node.elevation}
        groups = {"Junctions whose elevation is zero": lacking}
    if selected:
        groups["The selected junctions"] = set(selected)
        groups["All but the selected junctions"] = junctions.keys() - selected
    # One junction is selected because its elevation has just been typed, and not to have it replaced.
    usual = list(groups)[len(selected) > 1 and selected <= lacking]
    intro = "Works out the elevations that you lack from those of the other junctions."
    question = Question(parent, document, "Fill Elevations", "Fill", intro)
    group = question.choice("Fill", {name: name for name in groups}, usual)
    ways = {True: "Even slopes along the pipes", False: "A smooth surface across the ground"}
    along = question.choice("By", ways, True)

    def propose() -> Proposal:
        unknown = groups[group()]
        change = elevations_and_demands.fill_elevations(network, unknown, along())
        summary = _spread(document, change, units.HEAD, lambda junction: junction.elevation)
        if left := len(unknown) - len(change.nodes):
            summary += f" {left:,} with no pipes to a known one will stay as they are."
        return question.applying(change, summary)

    question.ask(propose)


def ask_demand(parent: QWidget, document: Document) -> None:
    network, system = document.network, document.network.settings.shown_units
    # A junction with an inflow is a source, not a customer.
    everyone = [node for node in network.nodes.values() if isinstance(node, Junction) and node.demand >= 0]
    selected = [node for node in everyone if node.id in document.selection.nodes]
    question = Question(parent, document, "Share Demand", "Share")
    scopes = {False: f"All {counted(len(everyone), 'junction')}"}
    if selected:
        scopes[True] = f"The {counted(len(selected), 'selected junction')}"
    only_selected = question.choice("Among", scopes, len(selected) > 1)
    by_length = question.choice("Shares", {False: "Equal", True: "By the length of pipe at each"}, False)
    bases = {"": "A total flow", "Dwellings": "Dwellings", "People": "People"}
    basis = question.choice("Given as", bases, "")
    total = _total_rows(question, basis, system)
    adding = question.check("Add it to the demands that they have")

    def propose() -> Proposal:
        junctions = selected if only_selected() else everyone
        change = elevations_and_demands.share_demand(network, junctions, total(), by_length(), adding())
        spread = _spread(document, change, units.FLOW, lambda junction: junction.demand)
        return question.applying(change, f"{units.FLOW.with_unit(total(), system)} in all. {spread}")

    question.ask(propose)


def _total_rows(
    question: Question, basis: Callable[[], str], system: units.ShownUnits
) -> Callable[[], float]:
    def given_as(name: str) -> Callable[[], bool]:
        return lambda: basis() == name

    # The rates are only something to start from: each water company has its own.
    house, person = ("400", "150") if system.base == "SI" else ("300", "100")
    factors = {
        "": [question.number("Total demand", units.FLOW, when=given_as(""))],
        "Dwellings": [
            question.number("Number of dwellings", units.COUNT, when=given_as("Dwellings")),
            question.number("Use per dwelling", _DAILY_USE, house, given_as("Dwellings")),
        ],
        "People": [
            question.number("Number of people", units.COUNT, when=given_as("People")),
            question.number("Use per person", _DAILY_USE, person, given_as("People")),
        ],
    }
    peak = question.number("Peak factor", units.NUMBER, "3", lambda: bool(basis()))

    def total() -> float:
        product = 1.0
        for read in (*factors[basis()], *([peak] if basis() else [])):
            if not 0 <= read() < 1e12:
                raise BadValue("These cannot be negative, or beyond all reason.")
            product *= read()
        return product

    return total


def _spread(
    document: Document, change: Change, quantity: units.Quantity, read: Callable[[Junction], float]
) -> str:
    system = document.network.settings.shown_units
    values = [read(node) for node in change.nodes.values() if isinstance(node, Junction)]
    low, high = (quantity.with_unit(value, system) for value in (min(values), max(values)))
    return f"{counted(len(values), 'junction')} will have {low if low == high else f'from {low} to {high}'}."
