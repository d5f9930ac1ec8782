"""Finds where a function is zero, though it may be flat, humped, broken by jumps or undefined in places."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from scipy.optimize import brentq, minimize_scalar

_FINE = 1e-3  # of the tolerance: near enough to stop refining
_HALVINGS = 16  # towards the edge of where it is defined


class _Undefined(Exception):
    pass


class RootSearch:
    """`miss` gives NaN where it is undefined. Every value that is tried is kept in `tried`."""

    def __init__(self, miss: Callable[[float], float], tolerance: float) -> None:
        self._miss, self._tolerance = miss, tolerance
        self.tried: dict[float, float] = {}
        self.jumps: list[tuple[float, float]] = []  # within which it leaps over zero

    def search(self, ladder: Sequence[float]) -> float | None:
        """The root, or else the value that comes nearest; None if it is nowhere defined.

        `ladder` spreads out from the present value, so that of several roots a near one is found.
        """
        start = ladder[0]
        if abs(self._at(start)) <= self._tolerance * _FINE:
            return start
        for _ in self._explore(ladder):
            if (root := self._root(start)) is not None:
                return root
        known = {x: abs(miss) for x, miss in self.tried.items() if not math.isnan(miss)}
        if not known:
            return None
        # Where the result levels off, give the least change that reaches that level, not the range's end.
        least = min(known.values())
        enough = self._tolerance if least <= self._tolerance else least + self._tolerance
        return min((x for x in known if known[x] <= enough), key=lambda x: abs(x - start))

    def _at(self, x: float) -> float:
        if x not in self.tried:
            self.tried[x] = self._miss(x)
        return self.tried[x]

    def _defined_at(self, x: float) -> float:
        if math.isnan(miss := self._at(float(x))):
            raise _Undefined
        return 0.0 if abs(miss) <= self._tolerance * _FINE else miss

    def _explore(self, ladder: Sequence[float]) -> Iterator[object]:
        """Tries more values, and pauses whenever a change of sign may have come to light."""
        for side in [x for x in ladder if x >= ladder[0]], [x for x in ladder if x <= ladder[0]]:
            yield from self._downhill(side)
        yield from map(self._at, ladder)
        yield from self._edges()
        yield self._hump()

    def _downhill(self, rungs: Sequence[float]) -> Iterator[None]:
        """Most results move steadily, and a trial may be a long run, so a promising side goes first."""
        for last, x in pairwise(rungs):
            is_nearer = abs(self._at(x)) < abs(self._at(last))
            yield
            if not is_nearer:
                return

    def _edges(self) -> Iterator[None]:
        for low, high in pairwise(sorted(self.tried)):
            if math.isnan(self.tried[low]) != math.isnan(self.tried[high]):
                good, bad = (high, low) if math.isnan(self.tried[low]) else (low, high)
                for _ in range(_HALVINGS):
                    middle = (good + bad) / 2
                    good, bad = (good, middle) if math.isnan(self._at(middle)) else (middle, bad)
                    yield

    def _hump(self) -> object:
        """Looks between the neighbours of the best value so far, if both are worse."""
        xs = sorted(x for x, miss in self.tried.items() if not math.isnan(miss))
        sizes = [abs(self.tried[x]) for x in xs]
        if sizes and 0 < (best := sizes.index(min(sizes))) < len(xs) - 1:
            low, high, sign = xs[best - 1], xs[best + 1], math.copysign(1, self.tried[xs[best]])
            with suppress(_Undefined):
                return minimize_scalar(
                    lambda x: sign * self._defined_at(x),
                    bounds=(low, high),
                    method="bounded",
                    options={"xatol": (high - low) * 1e-5},
                )
        return None

    def _root(self, start: float) -> float | None:
        brackets = [
            (low, high)
            for low, high in pairwise(sorted(self.tried))
            if self.tried[low] * self.tried[high] <= 0
            and not any(a <= low and high <= b for a, b in self.jumps)
        ]
        for low, high in sorted(brackets, key=lambda pair: min(abs(x - start) for x in pair)):
            with suppress(_Undefined):
                root = float(brentq(self._defined_at, low, high, xtol=(high - low) * 1e-8, disp=False))
                if abs(self._at(root)) <= self._tolerance:
                    return root
                self.jumps.append((low, high))
        return None
