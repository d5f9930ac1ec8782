"""What the studies' saved settings mean for one network, in the window, a report or a command."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from pipedesk.catalogue.sizes import standard_sizes
from pipedesk.model.elements import Element, Junction, Pipe
from pipedesk.model.errors import BadValue
from pipedesk.model.network import Network
from pipedesk.model.settings.project import PipeSize, Settings
from pipedesk.model.settings.studies import Ids, InstantStudy, SizingStudy, Studies
from pipedesk.model.words import counted, listed, some_of

_MOST_NAMED = 12


class SizeRange(NamedTuple):
    material: str | None
    standard: str
    sizes: Sequence[PipeSize]


def studies_of(network: Network) -> Studies:
    """Without the elements that this scenario lacks, and with no time if it is of one instant."""
    saved = network.settings.studies

    def at_one_instant(
        study: InstantStudy, elements: Mapping[str, Element], kind: type[Element]
    ) -> InstantStudy:
        time = study.time if network.settings.times.duration else None
        return replace(study, ids=_present(study.ids, elements, kind), time=time)

    return replace(
        saved,
        fire_flow=at_one_instant(saved.fire_flow, network.nodes, Junction),
        outages=at_one_instant(saved.outages, network.links, Pipe),
        sizing=replace(saved.sizing, ids=_present(saved.sizing.ids, network.links, Pipe)),
    )


def _present(ids: Ids | None, elements: Mapping[str, Element], kind: type[Element]) -> Ids | None:
    return ids and tuple(key for key in ids if isinstance(elements.get(key), kind))


def least_pressure_head(study: InstantStudy, settings: Settings) -> float | None:
    own = study.min_pressure_head
    return settings.criteria.min_pressure_head if own is None else own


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


def scope_words(ids: Ids | None, noun: str) -> str:
    if ids is None:
        return f"every {noun}"
    if not ids:
        return f"no {noun}"
    return f"{noun}{'s' if ids[1:] else ''} {listed(ids)}" if len(ids) <= _MOST_NAMED else some_of(ids, noun)
