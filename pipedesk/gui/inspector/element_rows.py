"""The inspector's rows for the selected elements of one kind."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from pipedesk.gui.canvas.readouts_and_tooltips import Readout, has_state, readouts_of, state_text
from pipedesk.gui.state.document import Document
from pipedesk.gui.state.live_results import LiveResults
from pipedesk.gui.widgets.basic import Switch
from pipedesk.gui.widgets.form import Form
from pipedesk.gui.widgets.icons import icon
from pipedesk.gui.widgets.theme import Colours
from pipedesk.hydraulics.input_review.assumed import ASSUMED
from pipedesk.hydraulics.results import variables
from pipedesk.model import fields
from pipedesk.model.arrays.columns import Columns
from pipedesk.model.edits import add_move_delete, properties, renaming
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Element, Link, Node, Selection, drawn_as
from pipedesk.model.elements.base import Drawn
from pipedesk.model.english import capitalised, in_a_sentence, listed
from pipedesk.model.fields import Field, Reference
from pipedesk.model.network import Network
from pipedesk.model.overridden_values import logic_acting_on, overridden_values
from pipedesk.model.settings.control_sentences import logic_sentence
from pipedesk.model.settings.controls import Control, Rule
from pipedesk.model.settings.project import Settings
from pipedesk.model.units import NO_VALUE

V = TypeVar("V")
_POSITION = (fields.X, fields.Y)
_MOST_LOGIC = 6
_GUESSES = (fields.INITIAL_FLOW, fields.INITIAL_HEAD)


class ElementRows:
    """Kinds that need more than their fields and references fill in the hooks.

    A form is used again for any elements with the same `outline`. So whatever `build` reads must be in
    that, and a row must look up everything else each time that it is refreshed or edited.
    """

    form: Form  # the one that is being built

    def __init__(self, document: Document, live: LiveResults, kind: type[Element]) -> None:
        self.document, self.live, self.kind = document, live, kind
        self._of_nodes = issubclass(kind, Node)

    def follow_selection(self, alone: bool, shows_rare: bool) -> None:
        """From now on the rows are of what is selected. `alone` says that no other kind is."""
        selection, columns = self.document.selection, self.columns()
        self.keys = selection.nodes if self._of_nodes else selection.links  # of any kind
        numbers = columns.chosen(self.keys, self.kind)
        self.first, self.count = columns.elements[numbers[0]], len(numbers)
        self.single, self.shows_rare = alone and self.count == 1, shows_rare
        self._fields = self._shared_fields()

    def outline(self) -> object:
        """All that decides which rows there are, besides the project's units."""
        network = self.document.network
        settings = network.settings
        return (
            (self._drawn_as(), self.single, self._fields, self._shared_references()),
            [readout.variable for readout in readouts_of(self.first, network)],
            self.single and (has_state(self.kind, settings), self._annotations()),
            settings.options.emitter_exponent,  # it is in an emitter's unit
            self.own_outline(),
        )

    def own_outline(self) -> object:
        """All that decides which rows the hooks add."""
        return None

    def build(self, form: Form, colours: Colours) -> None:
        self.form = form
        form.heading(icon(self._drawn_as(), colours), self._title)
        self.before_fields()
        references = self._shared_references()
        for reference in (each for each in references if each.required):  # such as a pump's curve
            self.reference(reference)
        for field in self._fields:
            self.number(field)
        for reference in (each for each in references if not each.required):
            self.reference(reference)
        form.offer(self._assumptions, "Accept", self._accept_assumed, role="assumed")
        self.after_fields()
        if self.single:
            form.note(self._overrides)
        form.more_button()
        self._results()
        if self.single:
            form.note(self._remark)
            self._logic()
            self._identity()

    def before_fields(self) -> None:
        pass

    def after_fields(self) -> None:
        if isinstance(self.first, Link):
            self.status({"open": "Open", "closed": "Closed"})

    def columns(self, network: Network | None = None) -> Columns[Any]:
        network = network or self.document.network
        return network.node_columns if self._of_nodes else network.link_columns

    def elements(self, network: Network | None = None) -> list[Any]:
        network = network or self.document.network
        if self.count == 1:  # the usual case, and several times as quick
            element = (network.nodes if self._of_nodes else network.links).get(self.first.id)
            return [element] if type(element) is self.kind else []
        columns = self.columns(network)
        return columns.at(columns.chosen(self.keys, self.kind))

    def values(self, path: str) -> Callable[[], list[Any]]:
        """Reads the different values that the elements have."""
        is_attribute = path in self.kind.__struct_fields__

        def read() -> list[Any]:
            if is_attribute and self.count > 1:
                return self.columns().distinct(self.keys, self.kind, path)
            value_at = getattr if is_attribute else fields.value_at
            return [value_at(element, path) for element in self.elements()]

        return read

    def forms(self) -> list[Any]:
        """Enough of the elements to have every set of fields that any has."""
        return self.elements()

    def set(self, path: str, label: str, value: object) -> None:
        self.document.apply(properties.set_value(self.elements(), path, value, label))

    def choose(self, edit: Callable[[Network, list[Any], V], Change], choice: V) -> None:
        self.document.apply(edit(self.document.network, self.elements(), choice))

    def edit(self, field: Field, network: Network, value: float | None) -> Change:
        return properties.set_field(network, self.elements(network), field, value)

    def number(self, field: Field) -> None:
        self.form.number(
            field, self.reader(field), partial(self.edit, field), partial(self.is_assumed, field)
        )

    def reader(self, field: Field) -> Callable[[], list[Any]]:
        return self.values(field.path)

    def is_assumed(self, field: Field) -> bool:
        """For any of the elements."""
        return any(field.attribute in marks for marks in self.values("assumed")())

    def reference(self, reference: Reference) -> None:
        def edit(settings: Settings, key: str | None) -> Change:
            changed = (fields.with_value(element, reference.path, key) for element in self.elements())
            return Change.putting(f"Change {reference.label}", *changed, settings=settings)

        self.form.reference(reference, self.values(reference.path), edit)

    def status(self, names: dict[str, str]) -> None:
        accept = partial(self.set, "status", "Change Status")
        self.form.choice("Status", names, self.values("status"), accept, Switch)

    def check(self, name: str, path: str, label: str) -> None:
        self.form.check(name, self.values(path), partial(self.set, path, label))

    def text(self, name: str, path: str, label: str) -> None:
        self.form.text(name, lambda: self.values(path)()[0], partial(self.set, path, label))

    def _title(self) -> str:
        info, key = self._drawn_as().info, self.first.id
        if self.count > 1:
            return f"{self.count:,} {info.plural}"
        return key if key.lower().startswith(info.noun) else capitalised(f"{info.noun} {key}")

    def _drawn_as(self) -> Drawn:
        """Their variant, if they are all of one."""
        first, *others = set(map(drawn_as, self.forms())) or {self.kind}
        return self.kind if others else first

    def _assumptions(self) -> str:
        if not any(self.values("assumed")()):
            return ""
        names = [in_a_sentence(field.label) for field in self._fields if self.is_assumed(field)]
        return f"Assumed, not typed: {listed(names)}." if names else ""

    def _accept_assumed(self) -> None:
        self.document.apply(properties.accept_assumed(self.elements()))

    def _overrides(self) -> str:
        """Whatever can make the values above differ from those that are used."""
        return " ".join(overridden_values(self.elements()[0], self.document.network.settings))

    def _logic(self) -> None:
        """Under the results, which a long list would push out of sight."""
        form = self.form
        if isinstance(self.first, Link):
            for page, kind in ("Controls", Control), ("Rules", Rule):
                open_editor = partial(form.editor_wanted.emit, page, None)
                form.offer(partial(self._logic_text, kind), "Edit", open_editor)

    def _logic_text(self, kind: type[Control | Rule]) -> str:
        network = self.document.network
        acting = [x for _, x in logic_acting_on(self.elements()[0], network.settings) if isinstance(x, kind)]
        if not acting:
            return ""
        lines = [f"• {logic_sentence(logic, network)}" for logic in acting[:_MOST_LOGIC]]
        if len(acting) > _MOST_LOGIC:
            lines.append(f"and {len(acting) - _MOST_LOGIC:,} more")
        return "\n".join([f"{kind.__name__}s override what is set above:", *lines])

    def _is_wanted(self, path: str, rare: bool) -> bool:
        return not rare or self.shows_rare or any(self.values(path)())

    def _is_shown(self, field: Field) -> bool:
        if field in _GUESSES:
            return self.shows_rare or self.live.wants_steps
        return field not in _POSITION and self._is_wanted(field.path, field.rare)

    def _shared_fields(self) -> list[Field]:
        options = self.document.network.settings.options
        first, *others = _each_once(each.fields for each in self.forms())
        shared = [each for each in first if each.applies(options) and all(each in other for other in others)]
        return [field for field in shared if self._is_shown(field)]

    def _shared_references(self) -> list[Reference]:
        first, *others = _each_once(each.references for each in self.forms())
        shared = [each for each in first if "." not in each.path and all(each in other for other in others)]
        return [reference for reference in shared if self._is_wanted(reference.path, reference.rare)]

    def _annotations(self) -> list[str]:
        return [path for path in ("comment", "tag") if self._is_wanted(path, rare=True)]

    def _results(self) -> None:
        settings = self.document.network.settings
        self.form.results_section()
        for readout in readouts_of(self.first, self.document.network):
            unit = readout.quantity.unit(settings.shown_units)
            self.form.result(readout.label, unit, partial(self._result_text, readout))
        if self.single and has_state(self.kind, settings):
            self.form.result("Now", "", self._status_text)

    def _identity(self) -> None:
        self.form.section("Name and place")
        self.form.text("Id", lambda: self.first.id, self._rename)
        for path in self._annotations():
            self.text(path.title(), path, f"Change {path.title()}")
        if isinstance(self.first, Node):
            for field in _POSITION:
                self.number(field)
        else:
            self.form.result("Runs from", "", self._route_text)
            self.form.button("Reverse", self._reverse)

    def _rename(self, text: str) -> None:
        (element,), name = self.elements(), text.strip()
        renamed = Selection.of(fields.with_value(element, "id", name))
        self.document.apply(renaming.rename(self.document.network, element, name), renamed)

    def _reverse(self) -> None:
        self.document.apply(add_move_delete.reverse(self.document.network, self.document.selection))

    def _route_text(self) -> tuple[str, bool]:
        (link,) = self.elements()
        return f"{link.from_node} to {link.to_node}", False

    def _status_text(self) -> tuple[str, bool]:
        return state_text(self.live.result, self.kind, self.first.id, self.live.row), self.live.stale

    def _result_text(self, readout: Readout) -> tuple[str, bool]:
        """One value, or the range of several."""
        result, quantity = self.live.result, readout.quantity
        known: Sequence[float] = ()
        if result and self.count == 1:
            known = readout.values(result, [self.first.id], self.live.row)
        elif result:
            known = readout.extremes(result, self.keys, self.kind, self.live.row)
        texts = dict.fromkeys(quantity.rounded(x, self.document.network.settings.shown_units) for x in known)
        return " to ".join(texts) or NO_VALUE, self.live.stale

    def _remark(self) -> str:
        """Why the results are as they are, if that is not plain."""
        result, (element,) = self.live.result, self.elements()
        for problem in result.problems if result else ():
            named = problem.nodes if isinstance(element, Node) else problem.links
            if element.id in named and problem.topic != ASSUMED:  # the fields already show what is assumed
                return problem.message
        if isinstance(element, Link) and self.live.value(variables.FLOW, element.id) < 0:
            route = f"from {element.to_node} to {element.from_node}"
            return f"The flow and the loss are negative because it runs {route}."
        return ""


def _each_once(values: Iterable[V]) -> Iterable[V]:
    """By identity: to hash a tuple of fields takes longer than to show them."""
    return {id(value): value for value in values}.values()
