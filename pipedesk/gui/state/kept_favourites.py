"""The user's favourite components, which last from one project to the next."""

import msgspec
from PySide6.QtCore import QSettings

from pipedesk.model.edits.favourites import Favourite

_KEY = "favourite_components"


def favourites() -> dict[str, Favourite]:
    """By name, in the order of the alphabet."""
    try:
        kept = msgspec.json.decode(str(QSettings().value(_KEY, "{}")), type=dict[str, Favourite])
    except msgspec.DecodeError:
        return {}
    return {name: kept[name] for name in sorted(kept, key=str.casefold)}


def keep_favourite(name: str, favourite: Favourite) -> None:
    _store(favourites() | {name: favourite})


def forget_favourite(name: str) -> None:
    _store({key: each for key, each in favourites().items() if key != name})


def _store(kept: dict[str, Favourite]) -> None:
    QSettings().setValue(_KEY, msgspec.json.encode(kept).decode())
