"""The settings of each study, which are saved with the project."""

from pipedesk.model.record import Sparse


class Studies(Sparse, frozen=True, kw_only=True):
    """What was last asked of each study."""
