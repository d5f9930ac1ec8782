"""What comes of opening a file, or of importing one."""

from collections import Counter
from dataclasses import dataclass, field

from pipedesk.model.edits.change import Change, apply
from pipedesk.model.english import counted, listed
from pipedesk.model.network import Network


@dataclass
class Opened:
    network: Network
    cautions: list[str] = field(default_factory=list)  # these bear on the results
    remarks: list[str] = field(default_factory=list)  # these do not

    @property
    def notes(self) -> list[str]:
        return self.cautions + self.remarks


@dataclass
class Imported:
    """What a file would add to a network, or change in it."""

    change: Change
    cautions: list[str]
    remarks: list[str]

    def summary(self, network: Network, done: bool = True) -> str:
        """“3 junctions added; 1 pipe changed.”"""
        added, changed = ("added", "changed") if done else ("to add", "to change")
        nouns: dict[str, Counter[str]] = {added: Counter(), changed: Counter()}
        for new, old in (self.change.nodes, network.nodes), (self.change.links, network.links):
            for element in filter(None, new.values()):
                nouns[changed if element.id in old else added][element.noun] += 1
        if settings := self.change.settings:
            had = network.settings.catalogue
            nouns[added].update("size" for each in settings.catalogue if each not in had)
        parts = [
            f"{listed([counted(count, noun) for noun, count in counts.items()])} {verb}"
            for verb, counts in nouns.items()
            if counts
        ]
        return f"{'; '.join(parts)}." if parts else "Nothing differs from the network as it is."

    def applied_to(self, network: Network, done: bool = True) -> Opened:
        remarks = [self.summary(network, done), *self.remarks]
        return Opened(apply(network, self.change)[0], self.cautions, remarks)
