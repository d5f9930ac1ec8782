"""Something that the user should know of a network or its solution."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

from pipedesk.model.edits.change import Mend

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Problem:
    """Told as “What and where: the detail, and when. What to do.”"""

    severity: Severity
    finding: str  # a sentence. A run adds the time to its end, so it must read well with “at 7:00” there
    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    time: int | None = None  # of a run, when it is at its worst
    advice: str = ""
    # In a run, problems with one topic are merged, and the one of greatest weight gives the message.
    topic: object = field(default=None, compare=False, repr=False)
    weight: float = field(default=0.0, compare=False, repr=False)
    mends: tuple[Mend, ...] = field(default=(), compare=False, repr=False)

    @property
    def message(self) -> str:
        return f"{self.finding} {self.advice}".rstrip()

    @property
    def lead(self) -> str:
        """The message's first words, which say what and where."""
        return re.split(r"(?<=[:.]) ", self.finding, maxsplit=1)[0]

    @property
    def ids(self) -> tuple[str, ...]:
        return self.nodes + self.links


def gravest_first(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: get_args(Severity).index(problem.severity))
