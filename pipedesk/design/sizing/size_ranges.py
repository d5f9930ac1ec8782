"""The ranges of sizes that sizing can choose from, and which one its saved settings name."""

from collections.abc import Sequence
from typing import NamedTuple

from pipedesk.catalogue.sizes import standard_sizes
from pipedesk.model.english import counted
from pipedesk.model.errors import BadValue
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.settings.studies import SizingStudy


class SizeRange(NamedTuple):
    material: str | None
    standard: str
    sizes: Sequence[PipeSize]


def size_ranges(settings: Settings) -> dict[str, SizeRange]:
    """By name: the project's own, all together and each material, and then the standard ones."""
    own: dict[str, list[PipeSize]] = {}
    for size in settings.catalogue:
        own.setdefault(size.material, []).append(size)
    ranges = {"All own sizes": SizeRange(None, "", settings.catalogue)} if len(own) > 1 else {}
    for material, sizes in own.items():
        ranges[f"{material} ({counted(len(sizes), 'size')})"] = SizeRange(material, "", sizes)
    for material, by_name in standard_sizes().items():
        for name, each in by_name.items():
            ranges[f"{material}, {name} (no prices)"] = SizeRange(material, name, list(each.values()))
    return ranges


def range_name(study: SizingStudy, settings: Settings) -> str | None:
    """Its key in `size_ranges`; None if there are no such sizes."""
    for name, each in size_ranges(settings).items():
        if each.standard == study.standard and study.material in (None, each.material):
            return name
    return None


def sizes_for(study: SizingStudy, settings: Settings) -> Sequence[PipeSize]:
    """Raises BadValue if the material that was saved has gone from the catalogue."""
    if name := range_name(study, settings):
        return size_ranges(settings)[name].sizes
    if study.material is None:
        return ()
    wanted = f"{study.material} {study.standard}".strip()
    raise BadValue(f"Sizing is set to use “{wanted}”, of which there are no sizes.")
