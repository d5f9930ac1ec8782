"""Rows that edit the project's settings."""

from collections.abc import Callable
from typing import Any

from pipedesk.gui.widgets.form import Form
from pipedesk.model.edits import properties
from pipedesk.model.edits.change import Change
from pipedesk.model.fields import Field, Reference, value_at, with_value
from pipedesk.model.settings.project import Settings


class SettingRows:
    def __init__(self, form: Form) -> None:
        self.form, self.document = form, form.document

    def reader(self, path: str) -> Callable[[], list[Any]]:
        return lambda: [value_at(self.document.network.settings, path)]

    def setter(self, path: str, label: str) -> Callable[[object], None]:
        return lambda value: self.document.apply(
            properties.set_setting(self.document.network, path, value, label)
        )

    def number(self, field: Field) -> None:
        label = f"Change {field.label}"
        self.form.number(
            field,
            self.reader(field.path),
            lambda network, value: properties.set_setting(network, field.path, value, label),
        )

    def reference(self, reference: Reference) -> None:
        def edit(settings: Settings, key: str | None) -> Change:
            return Change(f"Change {reference.label}", settings=with_value(settings, reference.path, key))

        self.form.reference(reference, self.reader(reference.path), edit)
