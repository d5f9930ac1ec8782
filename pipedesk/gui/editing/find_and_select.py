"""Ways to select other than by pointing."""

import math
from functools import partial

from pipedesk.gui.canvas.plan_and_pick_tools import PathTool
from pipedesk.gui.editing.conditions import Finder
from pipedesk.gui.shell.context import Context
from pipedesk.gui.widgets.picker import Offer, Picker
from pipedesk.gui.widgets.question import Proposal, Question, Unanswered
from pipedesk.hydraulics.results.extremes import NO_TIME, Spot
from pipedesk.model import units
from pipedesk.model.elements import Element, Junction, Link, Pipe, Selection
from pipedesk.model.english import counted, listed
from pipedesk.model.errors import BadValue
from pipedesk.model.graph.chosen_loops import trace
from pipedesk.model.graph.paths import shortest_path
from pipedesk.model.graph.reach import cut_off
from pipedesk.model.network import Network


def tally(network: Network, selection: Selection) -> str:
    """“3 junctions and 2 pipes”."""
    counts = sorted(network.selected_kinds(selection).items(), key=lambda pair: issubclass(pair[0], Link))
    return listed([counted(count, kind.info.noun) for kind, count in counts] or ["nothing"])


class Finding:
    def __init__(self, context: Context) -> None:
        self._context, self._document, self._canvas = context, context.document, context.canvas
        self._condition = ""

    def find(self) -> None:
        network = self._document.network
        offers = [
            Offer(each.id, _description(each), partial(self._go_to, each))
            for each in (*network.nodes.values(), *network.links.values())
        ]
        Picker(self._context.window, "Find by id, tag or comment", offers)

    def by_condition(self) -> None:
        document, live = self._document, self._context.live
        names = [each.name for each in Finder(document.network, None).attributes()]
        intro = f"Join conditions with “and” or “or”. They can be on {listed(names)}."
        question = Question(self._context.window, document, "Select by Condition", "Select", intro)
        condition = question.text("Condition", self._condition, "velocity > 2 m/s")
        within = question.check("Only among what is selected now") if document.selection else lambda: False

        def propose() -> Proposal:
            if not condition():
                raise Unanswered("For example: pressure < 20 m, or diameter <= 100 and material = PE.")
            self._condition = condition()
            finder = Finder(document.network, live.result if live.is_current else None, live.row)
            found, reading = finder.find(condition(), self._context.presenter.appearance.nodes)
            if within():
                nodes, links = document.selection
                found = Selection(found.nodes & nodes, found.links & links)
            if not found:
                raise Unanswered(f"Nothing has {reading}.")
            summary = f"{tally(document.network, found)} with {reading}."
            return Proposal(summary, partial(self._show, found, summary))

        question.ask(propose)

    def by_path(self) -> None:
        nodes = sorted(self._document.selection.nodes)
        if len(nodes) == 2:
            self._select_path(*nodes)
        else:
            first = nodes[0] if len(nodes) == 1 else None
            self._canvas.set_tool(PathTool(self._document, first, self._select_path))

    def by_closure(self) -> None:
        network, closing = self._document.network, self._document.selection.links
        found = cut_off(network, closing)
        cause = f"Closing {min(closing) if len(closing) == 1 else 'these'}" if closing else "What is closed"
        if found:
            self._show(found, f"{cause} cuts off {tally(network, found)}.")
        else:
            advice = "" if closing else " Select a pipe to try closing it."
            self._canvas.say(f"{cause} cuts nothing off.{advice}")

    def lowest_pressure(self) -> None:
        """Select the junction with the lowest pressure of the whole run."""
        live, settings = self._context.live, self._document.network.settings
        result = live.result if live.is_complete else None
        spot = result.extremes.lowest_pressure if result else Spot()
        if result is None or not spot.element:
            self._canvas.say("No pressure is known yet.")
            return
        head = units.GAUGE_HEAD.with_unit(spot.value, settings.shown_units)
        words = f"The lowest pressure is at {spot.element}: {head}"
        if spot.time is not None:
            words += f" at {units.clock_text(spot.time)}"
            live.show_time(spot.time)
        junctions = result.network.node_columns.are(Junction)
        if dry := int((junctions & (result.extremes.first_without_pressure != NO_TIME)).sum()):
            words += f". No water reaches {counted(dry, 'junction')}"
            words += "" if spot.time is None else " for some of the run"
        self._show(Selection(nodes=frozenset([spot.element])), f"{words}.")

    def _select_path(self, start: str, end: str) -> None:
        network = self._document.network
        try:
            path = shortest_path(network, [start, end])
        except BadValue as refusal:
            self._canvas.say(str(refusal))
            return
        links = map(network.links.__getitem__, path.links)
        length = sum(network.length(link) for link in links if isinstance(link, Pipe))
        extent = f"{units.LENGTH.with_unit(length, network.settings.shown_units)} of pipe"
        words = f"{start} to {end}: {counted(len(path.links), 'link') if math.isnan(length) else extent}."
        self._show(Selection(frozenset(trace(network, path).nodes), frozenset(path.links)), words)

    def _go_to(self, element: Element) -> None:
        self._show(Selection.of(element), "")

    def _show(self, selection: Selection, notice: str) -> None:
        self._document.select(selection)
        self._canvas.reveal(selection)
        self._canvas.say(notice)
        self._canvas.setFocus()


def _description(element: Element) -> str:
    ends = f"{element.from_node} to {element.to_node}" if isinstance(element, Link) else ""
    return ", ".join(filter(None, (element.noun, ends, element.tag, " ".join(element.comment.split()))))
