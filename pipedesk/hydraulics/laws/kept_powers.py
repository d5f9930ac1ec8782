"""Powers of long arrays, which are most of the cost of making the pipes' law again after an edit."""

from collections.abc import Callable

from pipedesk.model.arrays.numbering import Floats, numbers_of

_MANY = 500  # values; fewer are as quickly raised again


class KeptPowers:
    """Raises only the values that differ from those of the last call. Threads may share it."""

    def __init__(self, raised: Callable[[Floats, float], Floats] = pow) -> None:
        self._raised = raised
        self._last: tuple[Floats, float, Floats] | None = None

    def of(self, base: Floats, exponent: float) -> Floats:
        """Nothing may write to the answer."""
        if len(base) < _MANY:
            return self._raised(base, exponent)
        last = self._last
        if last and len(last[0]) == len(base) and last[1] == exponent:
            powers, changed = last[2].copy(), numbers_of(base != last[0])
            powers[changed] = self._raised(base[changed], exponent)
        else:
            powers = self._raised(base, exponent)
        self._last = base.copy(), exponent, powers
        return powers
