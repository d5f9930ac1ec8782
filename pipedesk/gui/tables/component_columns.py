"""The columns of components in which typing changes more than one value."""

from pipedesk.gui.tables.columns import Column, NumberColumn
from pipedesk.model.edits import components
from pipedesk.model.edits.assumed_values import with_given
from pipedesk.model.elements import COMPONENT_NAMES, Component, Element
from pipedesk.model.elements.component import RATED_DROP, RATED_FLOW
from pipedesk.model.network import Network


class ComponentTypeColumn(Column):
    typical = "Strainer or filter"

    def __init__(self) -> None:
        super().__init__("kind", "Type")

    def text(self, element: Element, network: Network) -> str:
        assert isinstance(element, Component)
        return COMPONENT_NAMES[element.kind]

    def choices(self, element: Element, network: Network) -> list[str]:
        return list(COMPONENT_NAMES.values())

    def written(self, element: Element, text: str, network: Network) -> Element:
        assert isinstance(element, Component)
        kinds = {name: kind for kind, name in COMPONENT_NAMES.items()}
        return components.with_kind(network, element, kinds[self._one_of(text, list(kinds))])


class ComponentNumberColumn(NumberColumn):
    def applies(self, element: Element) -> bool:
        """One column has the design flows of all, whether or not their drops are rated at them."""
        return any(field.path == self.path for field in element.fields)

    def written(self, element: Element, text: str, network: Network) -> Element:
        assert isinstance(element, Component)
        takes_a_phrase = self.field in (RATED_DROP, RATED_FLOW) and element.rated_pressure_drop
        if takes_a_phrase and (values := components.rated_point_in(text, network.settings.shown_units)):
            return with_given(element, **values)
        field = next(each for each in element.fields if each.path == self.path)
        value = field.read(NumberColumn(field, network.settings).written(element, text, network))
        return components.with_number(element, field, value, network.settings)
