"""Keeps what was typed for one form of an element while it has another, so that changing back loses nothing.

A form is a kind of valve, a way to give a pump's duty, a round or a rectangular section, and the like.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from pipedesk.model.edits.assumed_values import accepted
from pipedesk.model.edits.merge_patch import Patch, patched, plain
from pipedesk.model.elements import Element

E = TypeVar("E", bound=Element)
Forms = dict[str, Patch]

TYPED_LENGTH = "typed length"


def setting_aside(element: Element, form: str, attributes: Iterable[str]) -> Forms:
    """Its `set_aside`, with these attributes stored under `form`. Assumed values are left out."""
    typed = {name: plain(getattr(element, name)) for name in attributes if name not in element.assumed}
    forms = {**(element.set_aside or {}), form: {key: x for key, x in typed.items() if x not in (None, "")}}
    return {key: values for key, values in forms.items() if values}


def with_form_restored(element: E, form: str, forms: Forms) -> E:
    """With the values that `forms` has for `form`, if any. It keeps the other forms set aside."""
    values = forms.get(form, {})
    if "pressure" in values:  # a reservoir has that or a head, and a new one comes with a head
        values = {**values, "head": None}
    with suppress(msgspec.ValidationError):  # edited by hand; the usual values will do
        element = accepted(patched(element, values), values)
    return without_form(replace(element, set_aside=forms), form)


def without_form(element: E, form: str) -> E:
    others = {key: values for key, values in (element.set_aside or {}).items() if key != form}
    return replace(element, set_aside=others or None)
