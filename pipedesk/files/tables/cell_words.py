"""The words that a cell may hold, in English, Spanish, French, Portuguese and German.

Look one up by its `keyword`.
"""

from typing import TypeVar

from pipedesk.files.tables.reading_cells import spellings
from pipedesk.model.elements import (
    KINDS,
)

T = TypeVar("T")


def _by_word(words: dict[T, str]) -> dict[str, T]:
    return {
        each: value for value, line in words.items() for word in line.split(", ") for each in spellings(word)
    }


YES_OR_NO = _by_word(
    {
        True: "yes, y, true, 1, sí, s, verdadero, oui, vrai, sim, verdadeiro, ja, j, wahr",
        False: "no, n, false, 0, falso, non, faux, não, nein, falsch",
    }
)
_WORKING = "active, in service, in use, activo, activa, en servicio, actif, en service, ativo, ativa, aktiv"
IN_SERVICE = YES_OR_NO | _by_word(
    {
        True: f"{_WORKING}, existing",
        False: "inactive, out of service, abandoned, retired, removed, decommissioned, proposed, planned",
    }
)
STATUSES = _by_word(
    {
        "open": f"open, on, abierto, abierta, ouvert, ouverte, aberto, aberta, offen, geöffnet, {_WORKING}",
        "closed": "closed, off, cerrado, cerrada, fermé, fermée, fechado, fechada, geschlossen, zu",
        "cv": "cv",
    }
)
KIND_WORDS = _by_word({kind: f"{noun}, {kind.info.synonyms or noun}" for noun, kind in KINDS.items()})
