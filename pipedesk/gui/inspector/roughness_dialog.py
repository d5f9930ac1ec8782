"""Asks for the roughness that a new head-loss formula needs."""

from PySide6.QtWidgets import QWidget

from pipedesk.gui.state.document import Document
from pipedesk.gui.widgets.question import Proposal, Question
from pipedesk.model.edits import properties
from pipedesk.model.english import counted
from pipedesk.model.fields import ROUGHNESS_FIELDS, with_value
from pipedesk.model.settings.project import FORMULA_NAMES, Formula
from pipedesk.model.usual_values import usual_roughness


def ask_roughness(parent: QWidget, document: Document, formula: Formula) -> None:
    """Changes the formula, if it is answered."""
    network, field, name = document.network, ROUGHNESS_FIELDS[formula], FORMULA_NAMES[formula]
    usual = usual_roughness(with_value(network.settings, "options.headloss", formula))
    lacking = counted(len(properties.pipes_lacking_roughness(network, formula)), "pipe")
    intro = f"{name} has its own kind of roughness. What should it be for {lacking}?"
    question = Question(parent, document, f"Change to {name}", "OK", intro)
    offered = field.quantity.exact(usual, network.settings.shown_units)
    roughness = question.number(field.label, field.quantity, offered)
    (entry,) = question.entries
    note = f"{field.help} The present values are kept, should you change back."

    def propose() -> Proposal:
        change = properties.set_formula(network, formula, roughness(), assumed=not entry.isModified())
        return question.applying(change, note)

    question.ask(propose)
