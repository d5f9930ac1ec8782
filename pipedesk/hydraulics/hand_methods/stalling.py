"""Tells when a method has all but stopped gaining."""

_SPAN = 25  # iterations
_LEAST_GAIN = 100.0


class Pace:
    def __init__(self) -> None:
        self._errors: list[float] = []

    def is_slow(self, error: float) -> bool:
        """Call it after each iteration. It judges progress once in each span of iterations."""
        self._errors.append(error)
        if len(self._errors) < _SPAN:
            return False
        errors, self._errors = self._errors, []
        return not error * _LEAST_GAIN < errors[_SPAN // 5]
