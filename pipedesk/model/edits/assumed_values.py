"""Values that PipeDesk had to choose, so that there would be a result, and that nobody has confirmed.

An element lists them by attribute in `assumed`. Each stays there until it is typed or accepted.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

from msgspec.structs import replace

from pipedesk.model.elements import Element

E = TypeVar("E", bound=Element)


def with_assumed(element: E, **values: Any) -> E:
    """A copy with values that PipeDesk chose."""
    return replace(element, **values, assumed=tuple(sorted({*element.assumed, *values})))


def with_given(element: E, **values: Any) -> E:
    """A copy with values that the user typed, picked or imported."""
    return accepted(replace(element, **values), values)


def accepted(element: E, attributes: Iterable[str]) -> E:
    """A copy in which these attributes keep their values, and no longer count as assumed."""
    if not element.assumed:
        return element
    return replace(element, assumed=tuple(sorted({*element.assumed}.difference(attributes))))
