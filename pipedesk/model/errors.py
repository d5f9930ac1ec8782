"""How PipeDesk says no. Any other exception is a fault of its own."""


class Refusal(Exception):
    """The message gives the reason in words for the user."""


class BadValue(Refusal, ValueError):
    """A value or an edit cannot be taken."""


class NoSolution(Refusal):
    """The network as it stands cannot be solved, so there is nothing to study."""
