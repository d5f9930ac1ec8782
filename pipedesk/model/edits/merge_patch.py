"""The difference between two records, in the file's own terms: a JSON merge patch (RFC 7396)."""

from typing import Any, TypeVar

import msgspec

Patch = dict[str, Any]
S = TypeVar("S", bound=msgspec.Struct)


def plain(value: object) -> Any:
    """As it would be read back from a file, so that it compares equal after saving and opening."""
    return msgspec.json.decode(msgspec.json.encode(value))


def entries(value: object) -> dict[str, Any] | None:
    """The keys and values of a record, defaults included, or of a dictionary. None for anything else."""
    if isinstance(value, msgspec.Struct):
        return dict(zip(value.__struct_encode_fields__, msgspec.structs.astuple(value), strict=True))
    return value if isinstance(value, dict) else None


def difference(old: object, new: object) -> Patch:
    before, after = entries(old) or {}, entries(new) or {}
    patch: Patch = dict.fromkeys(key for key in before if key not in after)
    for key, value in after.items():
        if key not in before or value != before[key]:
            is_nested = entries(value) is not None and entries(before.get(key)) is not None
            patch[key] = difference(before[key], value) if is_nested else plain(value)
    return patch


def patched(record: S, patch: Patch) -> S:
    """Raises msgspec.ValidationError if the patch does not fit the record."""
    # Only what the patch names is converted, for settings may hold a whole background plan.
    whole = entries(record) or {}
    touched = _merged({key: plain(whole[key]) for key in patch if key in whole}, patch)
    untouched = {key: value for key, value in whole.items() if key not in patch}
    tag = record.__struct_config__.tag
    return msgspec.convert(untouched | touched | ({"type": tag} if tag else {}), type(record))


def _merged(target: object, patch: object) -> Any:
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = _merged(merged.get(key), value)
    return merged
