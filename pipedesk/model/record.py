"""The base of every record. Records are also the project file's schema, so a default is part of it."""

from typing import Any, Self

import msgspec

Point = tuple[float, float]


class Record(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Written to a file in full."""

    def is_assumed(self, attribute: str) -> bool:
        """Whether PipeDesk chose this value, and nobody has confirmed it."""
        return False

    def edited(self, **values: Any) -> Self:
        """A copy with values that the user gave."""
        return msgspec.structs.replace(self, **values)


class Sparse(Record, frozen=True, kw_only=True, omit_defaults=True):
    """Written to a file without the values that are defaults."""
