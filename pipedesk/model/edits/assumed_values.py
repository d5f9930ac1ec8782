"""Values that PipeDesk had to choose, so that there would be a result, and that nobody has confirmed.

An element lists them by attribute in `assumed`. Each stays there until it is typed or accepted.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

from msgspec.structs import replace

from pipedesk.model.elements import Element
from pipedesk.model.fields import Field
from pipedesk.model.settings.project import Settings

E = TypeVar("E", bound=Element)


def with_assumed(element: E, **values: Any) -> E:
    """A copy with values that PipeDesk chose."""
    return replace(element, **values, assumed=tuple(sorted({*element.assumed, *values})))


def with_given(element: E, **values: Any) -> E:
    """A copy with values that the user typed, picked or imported."""
    return element.edited(**values)


def accepted(element: E, attributes: Iterable[str]) -> E:
    """A copy in which these attributes keep their values, and no longer count as assumed."""
    if not element.assumed:
        return element
    return replace(element, assumed=tuple(sorted({*element.assumed}.difference(attributes))))


def assumed_fields(element: Element, settings: Settings) -> list[Field]:
    """Those that are in use, and whose values PipeDesk chose."""
    if not element.assumed:
        return []
    return [each for each in element.fields if each.is_assumed(element) and each.applies(settings.options)]
