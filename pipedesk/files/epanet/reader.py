"""Builds a network from an `.inp` file."""

import gc
from collections.abc import Iterator
from dataclasses import replace as with_fields
from statistics import median
from typing import Any

from msgspec.structs import replace

from pipedesk.files.auto_layout import lay_out
from pipedesk.files.epanet.differences import differences
from pipedesk.files.epanet.read_controls import LogicReader
from pipedesk.files.epanet.read_elements import Draft, ElementReader
from pipedesk.files.epanet.read_extras import ExtrasReader
from pipedesk.files.epanet.read_options import InpOptions
from pipedesk.files.epanet.read_patterns_and_curves import SeriesReader
from pipedesk.files.epanet.sections import Sections
from pipedesk.files.epanet.spaced_ids import join_spaced_ids
from pipedesk.files.errors import Faults, SpacedIds
from pipedesk.files.outcomes import Opened
from pipedesk.model.arrays.caches import Edit
from pipedesk.model.arrays.columns import Columns, Ids
from pipedesk.model.arrays.numbering import Topology
from pipedesk.model.checks.quick_validation import suspects
from pipedesk.model.checks.validation import element_faults, settings_faults
from pipedesk.model.edits.assumed_values import with_assumed
from pipedesk.model.elements import Node, Pipe, Pump
from pipedesk.model.english import counted, some_of
from pipedesk.model.network import Network
from pipedesk.model.settings.project import Energy, Settings

_ENOUGH_PIPES = 2000  # to tell whether a drawing is to scale


def read_inp(text: str, code_page: str = "", mend_ids: bool = False) -> Opened:
    """`code_page` is the one that the text was in, which an export will use again.

    Ids with spaces in them raise SpacedIds, unless `mend_ids` says to read each as one id.
    """
    # Reading makes a million small objects and no cycles, so looking for cycles would only double the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _read(text, code_page, mend_ids)
    finally:
        if was_collecting:
            gc.enable()


def _read(text: str, code_page: str, mend_ids: bool) -> Opened:
    try:
        return _Reader(Sections(text), code_page).read()
    except Faults as refusal:
        if not (spaced := join_spaced_ids(sections := Sections(text))):
            raise
        causes = [f"line {line}, the id “{key}” has a space in it" for key, line in spaced.items()]
        try:
            opened = _Reader(sections, code_page).read()
        except Faults as others:
            if len(others.faults) < len(refusal.faults):
                raise Faults(*causes, *others.faults) from None
            raise refusal from None
    if not mend_ids:
        raise SpacedIds(*(f"{cause}; use _ for the space wherever it is named" for cause in causes))
    names = some_of([f"“{key}”" for key in spaced], "id")
    opened.cautions.append(f"EPANET refuses a space in an id. Here the space was taken as part of {names}.")
    return opened


class _Reader:
    def __init__(self, sections: Sections, code_page: str) -> None:
        self.sections, self._code_page = sections, code_page
        self.options = InpOptions(sections)
        dialect = self.options.dialect
        self.series = SeriesReader(sections, dialect)
        self.elements = ElementReader(sections, self.options, self.series)
        self.logic = LogicReader(sections, dialect, self.elements)
        self.extras = ExtrasReader(sections, dialect, self.series, self.elements)

    def read(self) -> Opened:
        drafts, links, points = self.elements.nodes, _built(self.elements.links), self.extras.points
        for key, paths in self.elements.unfinished.items():
            if link := links.get(key):
                links[key] = with_assumed(link, **{path: getattr(link, path) for path in paths})
        unplaced = [key for key in drafts if key not in points]
        if unplaced and not self.sections.has_faults:
            points = lay_out(Topology.joining(Ids(drafts), Columns.of(links)), points)
        for key, draft in drafts.items():
            draft.values["x"], draft.values["y"] = points.get(key, (0.0, 0.0))
        network = Network(_built(drafts), links, self._settings())
        self._validate(checked := network)
        if not network.nodes:
            raise Faults("it has no junctions, reservoirs or tanks")
        if unplaced or not _is_to_scale(network):
            network = with_fields(network, settings=replace(network.settings, sketch=True))
            network.inherit(checked, Edit(), Edit())
        return Opened(network, self._cautions(network), list(self._remarks(network, unplaced)))

    def _settings(self) -> Settings:
        settings, title = self.options.settings, list(self.sections.title)
        first = next((line for line in title if not line.startswith(";")), None)
        if first is not None:
            title.remove(first)
        lines = {"TITLE": title} | self.options.kept | self.extras.kept
        for section, comments in self.sections.loose_comments.items():
            lines[section] = [f";{comment}" for comment in comments] + lines.get(section, [])
        kept = {key: tuple(each) for key, each in lines.items() if each}
        return replace(
            settings,
            title=first or "",
            energy=Energy(**self.extras.energy),
            patterns=self.series.patterns,
            curves=self.series.curves(),
            controls=tuple(self.logic.controls),
            rules=tuple(self.logic.rules),
            labels=tuple(self.extras.labels),
            epanet=replace(settings.epanet, encoding=self._code_page, lines=kept),
        )

    def _validate(self, network: Network) -> None:
        """A row that could not be read is already reported, so links that name it are skipped."""
        unread = self.elements.nodes.keys() - network.nodes.keys()
        for element in suspects(network):
            draft = (self.elements.nodes if isinstance(element, Node) else self.elements.links)[element.id]
            if not {draft.values.get("from_node"), draft.values.get("to_node")} & unread:
                for fault in element_faults(element, network):
                    self.sections.fault(draft.line, f"{element.name}: {fault}")
        told = ("curve ", "rule ") if self.sections.has_faults else ()
        faults = settings_faults(network.settings)
        self.sections.raise_faults(each for each in faults if not each.startswith(told))

    def _cautions(self, network: Network) -> list[str]:
        cautions = self.sections.cautions.sentences() + differences(network)
        if unfinished := list(self.elements.unfinished):
            cautions.append(
                f"A length, diameter, roughness or setting is missing for link {some_of(unfinished, 'link')},"
                " so EPANET’s default stands in. Check it."
            )
        return cautions

    def _remarks(self, network: Network, unplaced: list[str]) -> Iterator[str]:
        gravity = self.options.dialect.specific_gravity
        if abs(gravity - 1) > 1e-9 and any(isinstance(x, Pump) and x.power for x in network.links.values()):
            yield (
                "EPANET takes a pump’s power as if the fluid were water. To give the same heads, "
                f"each power has been multiplied by the specific gravity, {gravity:g}."
            )
        if _has_water_quality(network):
            yield "Water quality is not simulated yet. Its data is kept, and is exported again."
        if unplaced:
            yield f"{counted(len(unplaced), 'node')} had no coordinates and got a place in the sketch."
        if strays := self.extras.strays:
            yield (
                f"Left out: {counted(len(strays), 'row')} of map, tag or water-quality data "
                f"that cannot be read or fit no element, from line {min(strays)}."
            )


def _built(drafts: dict[str, Draft]) -> dict[str, Any]:
    return {key: draft.kind(**draft.values) for key, draft in drafts.items() if draft.whole}


def _has_water_quality(network: Network) -> bool:
    options = [line.upper().split() for line in network.settings.epanet.lines.get("OPTIONS", ())]
    asked_for = any(words[0].startswith("QUAL") and words[1] != "NONE" for words in options if len(words) > 1)
    return asked_for or any(each.quality for each in (*network.nodes.values(), *network.links.values()))


def _is_to_scale(network: Network) -> bool:
    pipes = [link for link in network.links.values() if isinstance(link, Pipe)]
    sample = pipes[:: len(pipes) // _ENOUGH_PIPES + 1]
    ratios = [network.drawn_length(each) / network.length(each) for each in sample]
    return not ratios or 0.9 < median(ratios) < 1.1
