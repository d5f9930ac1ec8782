"""Whether what a study found of one network holds for another."""

from msgspec.structs import replace

from pipedesk.model.network import Network

# The settings that only change how a project is shown, or what else is kept in it.
_SHOWN = ("title", "purpose", "units", "display_units", "labels", "report", "display")
_KEPT = ("loops", "profiles", "scenarios", "presets", "studies")


def same_hydraulics(one: Network, other: Network) -> bool:
    borrowed = {name: getattr(other.settings, name) for name in (*_SHOWN, *_KEPT)}
    return one is other or Network(one.nodes, one.links, replace(one.settings, **borrowed)) == other
