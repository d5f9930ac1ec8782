"""A component's data sheet, kept under a name so that it can be used in other projects."""

from collections.abc import Iterable

from msgspec.structs import replace

from pipedesk.model import heat
from pipedesk.model.edits.assumed_values import assumed_fields, with_given
from pipedesk.model.edits.change import Change
from pipedesk.model.edits.components import without_rating
from pipedesk.model.edits.pattern_and_curve_edits import with_series
from pipedesk.model.elements import Component, ComponentKind, Point
from pipedesk.model.english import in_a_sentence, listed
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.record import Sparse
from pipedesk.model.settings.patterns_and_curves import Curve
from pipedesk.model.settings.project import Settings


class Favourite(Sparse, frozen=True, kw_only=True):
    """It holds its curve's points, since a curve's id means nothing in another project."""

    kind: ComponentKind
    rated_flow: float | None = None
    rated_pressure_drop: float | None = None
    exponent: float = 2.0
    flow_coefficient: float | None = None
    bore: float | None = None
    diameter: float | None = None
    duty: float | None = None
    temperature_difference: float | None = None
    points: tuple[Point, ...] = ()


_COPIED = tuple(name for name in Favourite.__struct_fields__ if name != "points")


def favourite_of(component: Component, settings: Settings) -> Favourite:
    """Raises BadValue for one with assumed values, which would look typed in the next project."""
    curve = settings.curves.get(component.curve or "")
    guesses = [in_a_sentence(field.label) for field in assumed_fields(component, settings)]
    if guesses := guesses + (["curve"] if curve and curve.assumed else []):
        raise BadValue(f"First type or accept what is only assumed: its {listed(guesses)}.")
    values = {name: getattr(component, name) for name in _COPIED}
    return Favourite(**values, points=curve.points if curve else ())


def use_favourite(network: Network, components: Iterable[Component], name: str, kept: Favourite) -> Change:
    settings, values = network.settings, {key: getattr(kept, key) for key in _COPIED}
    if kept.points:
        curve = Curve(kind="headloss", points=kept.points)
        values["curve"] = next((key for key, each in settings.curves.items() if each == curve), None)
        if values["curve"] is None:
            settings, values["curve"] = with_series(settings, curve)
    changed = [with_given(without_rating(each), **values, model=name) for each in components]
    # In another fluid the rated flow carries another duty, and it is the flow that the drop belongs to.
    changed = [replace(x, duty=None) if heat.misses_its_duty(x, settings.fluid) else x for x in changed]
    return Change.putting("Use Favourite", *changed, settings=settings)
