"""Edits to the project's patterns and curves."""

from typing import Literal

from msgspec.structs import replace

from pipedesk.model.checks.references import PRICE_PATTERN
from pipedesk.model.defaults import unused_id
from pipedesk.model.edits.change import Change
from pipedesk.model.elements import Element
from pipedesk.model.english import some_of
from pipedesk.model.errors import BadValue
from pipedesk.model.fields import value_at, with_value
from pipedesk.model.network import Network
from pipedesk.model.settings.patterns_and_curves import Curve, Pattern
from pipedesk.model.settings.project import Settings

Noun = Literal["pattern", "curve"]


def series_of(settings: Settings, noun: Noun) -> dict[str, Pattern | Curve]:
    return dict(settings.patterns if noun == "pattern" else settings.curves)


def with_series(settings: Settings, series: Pattern | Curve, key: str | None = None) -> tuple[Settings, str]:
    """Settings that have this pattern or curve under `key`, or else under a new id; and that id."""
    noun: Noun = "pattern" if isinstance(series, Pattern) else "curve"
    known = series_of(settings, noun)
    key = unused_id(noun.title(), known) if key is None else key
    return replace(settings, **{f"{noun}s": known | {key: series}}), key


def users_of(network: Network, noun: Noun, key: str) -> list[Element]:
    return [each for each in (*network.nodes.values(), *network.links.values()) if _places(each, noun, key)]


def delete_series(network: Network, noun: Noun, key: str) -> Change:
    names = [element.name for element in users_of(network, noun, key)]
    if _is_price_pattern(network.settings, noun, key):
        names.append("the energy price")
    if names:
        raise BadValue(f"It is still used by {some_of(names, 'element')}.")
    left = {other: series for other, series in series_of(network.settings, noun).items() if other != key}
    return Change(f"Delete {noun.title()}", settings=replace(network.settings, **{f"{noun}s": left}))


def rename_series(network: Network, noun: Noun, key: str, new_key: str) -> Change:
    known = series_of(network.settings, noun)
    if new_key != key and new_key in known:
        raise BadValue(f"There is already a {noun} {new_key}.")
    renamed = {new_key if other == key else other: series for other, series in known.items()}
    settings = replace(network.settings, **{f"{noun}s": renamed})
    if _is_price_pattern(settings, noun, key):
        settings = with_value(settings, PRICE_PATTERN.path, new_key)
    users = []
    for element in users_of(network, noun, key):
        for path in _places(element, noun, key):
            element = with_value(element, path, new_key)
        users.append(element)
    return Change.putting(f"Rename {noun.title()}", *users, settings=settings)


def _places(element: Element, noun: Noun, key: str) -> list[str]:
    return [
        reference.path
        for reference in element.references
        if (reference.curve_kind is None) == (noun == "pattern") and value_at(element, reference.path) == key
    ]


def _is_price_pattern(settings: Settings, noun: Noun, key: str) -> bool:
    return noun == "pattern" and settings.energy.price_pattern == key
