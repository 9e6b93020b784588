"""One core's tree, and its search near the best flows."""

from __future__ import annotations

import math

import numpy as np

from railpipe.solvers.kernels.struct import Floats
from railpipe.stages.expansion.theoretical.tree.descent import descend, new_descent
from railpipe.stages.expansion.theoretical.tree.simplex import Simplex, sum_on

SLICE = 2_000  # Pivots: a few milliseconds. It is also all that one step of the search gets.
_GREED = 1.0002  # Asking for less would spend a step on many finds of next to no gain.
_WARMTH = 5e-4  # The share of its trains that a step may typically lose.
_FIRST_WINDOW = np.array([0.7, 1.05])
_FAR_FLOW = 0.01  # The pull of a flow that shares no ladder with those that are set free.


class Climber:
    """Ranges have a row for each ladder: the low and the high of its sum."""

    def __init__(self, simplex: Simplex, weights: Floats, seed: int) -> None:
        stairs, self._weights, self._random = simplex.stairs, weights, np.random.default_rng(seed)
        self.whole = np.column_stack([stairs.low, stairs.high])
        self.descent = new_descent(simplex)
        self._ideal = np.array([sum_on(simplex, ladder) for ladder in range(stairs.ladders)])
        self._waiting = self.descent.waiting.reshape(-1, stairs.ladders, 2)
        self.trains, self.sums, self._free_flows = 0.0, self._ideal, 10.0

    def begin(self, ranges: Floats) -> None:
        self._waiting[0] = ranges
        self.descent.first, self.descent.depth, self.descent.is_open = 0, 1, 0

    def give_away(self) -> Floats | None:
        """The largest node that it has yet to search, if it has others."""
        descent = self.descent
        if descent.depth + descent.is_open < descent.first + 2:
            return None
        descent.first += 1
        return self._waiting[descent.first - 1].copy()

    def forget_ends(self, greed: float = 0.0) -> None:
        descent = self.descent
        descent.greed, descent.best, descent.most = greed, 0.0, 0.0
        descent.span.reshape(-1, 2)[:] = math.inf, 0.0

    def step(self) -> None:
        """Move to the best flows that a short descent finds nearby. The first are near those of the relaxation."""
        descent, is_first = self.descent, not self.trains
        window = np.clip(self._ideal[:, None] * _FIRST_WINDOW, 0, self.whole[:, 1:]) if is_first else self._nearby()
        self.forget_ends(_GREED)
        self.begin(window)
        descent.cutoff = self.trains * (1 - _WARMTH * self._random.exponential())
        relaxed, descent.relaxed = descent.relaxed, math.inf  # So that no time goes on the choice of splits.
        finished = descend(descent, 10 * SLICE if is_first else SLICE)
        descent.relaxed = relaxed
        self._free_flows = min(max(1, self._free_flows + (0.2 if finished else -0.2)), self._weights.shape[1])
        if descent.best:
            self.trains, self.sums = descent.best, descent.best_sum.copy()

    def _nearby(self) -> Floats:
        """A few flows that meet are set free. The ladders that carry none of them stay on their steps."""
        stairs, carries = self.descent.simplex.stairs, self._weights > 0
        in_use = ~carries[np.maximum(self.sums, self._ideal) < 1e-3].any(axis=0)
        meets, free = carries * in_use, np.zeros_like(in_use)
        meets = meets / np.maximum(1, meets.sum(axis=1, keepdims=True))
        for _ in range(min(in_use.sum(), round(self._free_flows))):
            pull = (meets[:, free].sum(axis=1) @ meets + _FAR_FLOW) * (in_use & ~free)
            free[self._random.choice(len(free), p=pull / pull.sum())] = True
        first = stairs.first_step[:-1]
        step = first + np.add.reduceat(stairs.height < np.repeat(self.sums, np.diff(stairs.first_step)), first)
        own = np.column_stack([stairs.height[step - 1] * (step > first), stairs.height[step]])
        return np.where(carries[:, free].any(axis=1, keepdims=True), self.whole, np.minimum(own, self.whole[:, 1:]))
