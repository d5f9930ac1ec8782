"""What a component has in the inspector besides its fields."""

from functools import partial

from pipedesk.gui.inspector.element_rows import ElementRows
from pipedesk.gui.state.kept_favourites import favourites, forget_favourite, keep_favourite
from pipedesk.gui.widgets.question import Proposal, Question, Unanswered
from pipedesk.model import heat, units
from pipedesk.model.edits import components
from pipedesk.model.edits.assumed_values import with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.favourites import favourite_of, use_favourite
from pipedesk.model.elements import COMPONENT_NAMES, Component
from pipedesk.model.elements.component import EXPONENT, RATED_DROP, RATED_FLOW, RATING_NAMES
from pipedesk.model.fields import Field
from pipedesk.model.network import Network


class ComponentRows(ElementRows):
    def own_outline(self) -> object:
        return self._offers_a_bore(), tuple(favourites())

    def before_fields(self) -> None:
        form = self.form
        set_kind = partial(self.choose, components.set_component_kind)
        form.choice("Type", COMPONENT_NAMES, self.values("kind"), set_kind)
        if names := {name: name for name in favourites()}:
            form.choice("Favourite", names, self.values("model"), self._use_favourite)
        ratings = {key: name for key, name in RATING_NAMES.items() if key != "bore" or self._offers_a_bore()}
        form.choice("Given by", ratings, self.values("rating"), partial(self.choose, components.set_rating))

    def after_fields(self) -> None:
        if self.single:
            self.form.note(self._hint)
        super().after_fields()
        if self.single:
            self.form.offer(self._unkept_text, "Keep…", self._ask_name)
            self.form.offer(self._kept_text, "Forget", self._forget)

    def number(self, field: Field) -> None:
        phrase = self._set_rated_point if field in (RATED_DROP, RATED_FLOW) else None
        edit, is_assumed = partial(self.edit, field), partial(self.is_assumed, field)
        self.form.number(field, self.reader(field), edit, is_assumed, phrase)

    def edit(self, field: Field, network: Network, value: float | None) -> Change:
        changed = (components.with_number(x, field, value, network.settings) for x in self.elements(network))
        return Change.putting(f"Change {field.label}", *changed)

    def _is_shown(self, field: Field) -> bool:
        if field is EXPONENT:
            return self.shows_rare or any(each != 2 for each in self.values(field.path)())
        return super()._is_shown(field)

    def _offers_a_bore(self) -> bool:
        return all(each.kind == "orifice" or each.bore for each in self.elements())

    def _set_rated_point(self, text: str) -> Change | None:
        values = components.rated_point_in(text, self.document.network.settings.shown_units)
        if values is None:
            return None
        return Change.putting("Change Rated Drop", *(with_given(each, **values) for each in self.elements()))

    def _hint(self) -> str:
        component: Component = self.elements()[0]
        settings = self.document.network.settings
        fluid, system = settings.fluid, settings.shown_units
        if component.duty and not component.temperature_difference:
            return "Type the temperature difference too, for the design flow."
        if component.duty and not heat.misses_its_duty(component, fluid):
            name = fluid.name or ("the typed fluid" if fluid.specific_heat else "water at 20 °C")
            capacity = units.SPECIFIC_HEAT.with_unit(heat.specific_heat(fluid) or 0.0, system)
            carries = f"The design flow carries this duty in {name[0].lower()}{name[1:]}, at {capacity}."
            return carries + (" The rated drop is at that flow." if component.rated_pressure_drop else "")
        if component.is_assumed("rated_pressure_drop"):
            example = "45 kPa at 6 L/s" if settings.units == "SI" else "12 ft at 90 gpm"
            return f"The drop can be typed whole:\n“{example}”."
        if component.rated_pressure_drop:
            return "The drop is at the design flow. For another flow, type the maker’s drop for that one."
        return ""

    def _is_a_favourite(self) -> bool:
        return self.elements()[0].model in favourites()

    def _unkept_text(self) -> str:
        return "" if self._is_a_favourite() else "A favourite for other projects?"

    def _kept_text(self) -> str:
        return "It is one of your favourites." if self._is_a_favourite() else ""

    def _use_favourite(self, name: str) -> None:
        if kept := favourites().get(name):  # another window may have forgotten it
            self.document.apply(use_favourite(self.document.network, self.elements(), name, kept))

    def _ask_name(self) -> None:
        (component,) = self.elements()
        question = Question(self.form, self.document, "Keep as a Favourite", "Keep")
        name = question.text("Name", component.model, blank="its make and model")

        def propose() -> Proposal:
            favourite = favourite_of(component, self.document.network.settings)
            if not name():
                raise Unanswered("Type a name for it.")

            def keep(typed: str) -> None:
                keep_favourite(typed, favourite)
                self._name(typed)

            replaces = "It will replace the favourite of that name. " if name() in favourites() else ""
            offered = "It will be offered for any component, in every project."
            return Proposal(replaces + offered, partial(keep, name()))

        question.ask(propose)

    def _forget(self) -> None:
        forget_favourite(self.elements()[0].model)
        self._name("")

    def _name(self, model: str) -> None:
        self.set("model", "Name Component", model)
