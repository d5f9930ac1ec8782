"""The base of every record. Records are also the project file's schema, so a default is part of it."""

import msgspec


class Record(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Written to a file in full."""


class Sparse(Record, frozen=True, kw_only=True, omit_defaults=True):
    """Written to a file without the values that are defaults."""
