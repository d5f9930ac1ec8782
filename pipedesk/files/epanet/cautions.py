"""Gathers what is said of many elements into one sentence for each kind of thing."""

from collections import defaultdict

from pipedesk.model.english import sentence, some_of


class Cautions:
    def __init__(self) -> None:
        self._ids: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, clause: str, key: str = "") -> None:
        """{} in the clause stands for the ids."""
        self._ids[clause].append(key)

    def sentences(self) -> list[str]:
        return [
            sentence(clause.replace("{}", some_of(list(dict.fromkeys(ids)), "other")))
            for clause, ids in self._ids.items()
        ]
