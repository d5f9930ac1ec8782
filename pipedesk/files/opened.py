"""What comes of opening a file."""

from dataclasses import dataclass, field

from pipedesk.model.network import Network


@dataclass
class Opened:
    network: Network
    cautions: list[str] = field(default_factory=list)  # these bear on the results
    remarks: list[str] = field(default_factory=list)  # these do not

    @property
    def notes(self) -> list[str]:
        return self.cautions + self.remarks
