"""The most trains for a budget, on every core: searches for a plan take turns with ever deeper passes for the bound.

A pass looks only for flows above its cutoff, which is the bound once it has found none. The higher the cutoff, the more
the prices trim, so several passes cost less than one that keeps every node for later.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache

import numpy as np

from railpipe.progress import best_so_far
from railpipe.solvers.budget import Budget
from railpipe.solvers.kernels.struct import Floats
from railpipe.stages.expansion.theoretical.rungs import Ladder
from railpipe.stages.expansion.theoretical.tree.climber import SLICE, Climber
from railpipe.stages.expansion.theoretical.tree.descent import descend
from railpipe.stages.expansion.theoretical.tree.simplex import new_simplex
from railpipe.stages.expansion.theoretical.tree.stairs import stairs_of

_SEARCH_SHARE = 0.15  # Of the time, at most.
_MEASURABLE_S = 0.02
_STRIDES = 1e-4, 6e-3  # The least and the most that a first cutoff is below the bound, as a share.
_GROWTH = 3.0  # Of the time, from one pass to the next.
_LAST_PASS = 0.7  # Of the time that is left, is what the last pass is expected to take.
_HURRY = (
    0.25  # In this last share of its time, a pass's cutoff rises towards the bound, so that it ends with some gain.
)
_NEARLY = 1 - 1e-6


class TreeRace:
    """`judge` is given each ladder's sum. It gives the trains that the best plan so far really carries."""

    def __init__(
        self, ladders: Sequence[Ladder], costs: Floats, money: float, judge: Callable[[Floats], float], cores: int
    ) -> None:
        weights = np.array([ladder.weights for ladder in ladders])
        # A step then costs about as much as it adds trains, which suits the simplex's tolerances.
        scale = np.median([ladder.top for ladder in ladders]) * len(ladders) / 30 / max(money, 1e-9)
        simplices = (new_simplex(stairs_of(ladders, costs * scale), money * scale) for _ in range(cores))
        self._climbers = [Climber(simplex, weights, seed) for seed, simplex in enumerate(simplices)]
        self._judge, self._turn, self._found = judge, threading.Condition(), 0.0
        self.trains, self.bound = 0.0, self._climbers[0].descent.relaxed
        self._nodes: list[Floats] = []  # Those of the pass that no core has taken.
        self._busy, self._stopped = 0, False

    def run(self, deadline: Budget) -> Floats | None:
        """If there is the time, gives for each ladder a range of sums that holds every plan as good as the best."""
        search_s, passes = _SEARCH_SHARE * deadline.seconds_left, list[tuple[float, float]]()
        self._on_all_cores(self._search, Budget.of(0))
        while not deadline.out_of_time:
            cutoff, started = self._next_cutoff(passes, deadline.seconds_left - search_s), time.perf_counter()
            if not self._pass(cutoff, deadline):
                break
            best_so_far("objective", self.trains, self.bound)
            if max(climber.descent.cutoff for climber in self._climbers) <= self.trains * _NEARLY:
                return self._span()
            passes.append((cutoff, time.perf_counter() - started))
            turn_s = min(search_s, 3 * passes[-1][1], deadline.seconds_left)
            search_s -= turn_s
            self._on_all_cores(self._search, Budget.of(turn_s))
        return None

    def _span(self) -> Floats | None:
        spans = np.array([climber.descent.span.reshape(-1, 2) for climber in self._climbers])
        low, high = spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)
        return np.column_stack([low, high]) if (low <= high).all() else None

    def _next_cutoff(self, passes: Sequence[tuple[float, float]], left_s: float) -> float:
        """The time of a pass grows about exponentially as its cutoff falls."""
        relaxed = self._climbers[0].descent.relaxed
        stride = longest = relaxed * np.clip((1 - self.trains / relaxed) / 8, *_STRIDES)
        if len(passes) > 1 and passes[-1][1] > passes[-2][1] > _MEASURABLE_S:
            (higher, sooner_s), (lower, last_s) = passes[-2:]
            fits = _LAST_PASS * left_s / last_s
            growth = max(1.2, fits) if fits < 2 * _GROWTH else min(_GROWTH, math.sqrt(fits) - 0.5)
            stride = np.clip((higher - lower) * math.log(growth, last_s / sooner_s), longest / 50, longest)
        return min([self.bound, *(cutoff for cutoff, _ in passes)]) - stride

    def _on_all_cores(self, work: Callable[..., None], *arguments: object) -> None:
        with ThreadPoolExecutor(len(self._climbers)) as pool:
            try:
                for turn in as_completed([pool.submit(work, climber, *arguments) for climber in self._climbers]):
                    turn.result()
            except BaseException:
                self._stopped = True  # Or an interrupt would wait for the deadline.
                raise

    def _search(self, climber: Climber, turn: Budget) -> None:
        best = max(self._climbers, key=lambda other: other.trains)
        climber.trains, climber.sums = best.trains, best.sums
        while True:
            climber.step()
            self._note_find(climber)
            if turn.out_of_time or self._stopped:
                return

    def _note_find(self, climber: Climber) -> None:
        with self._turn:
            if climber.descent.best > self._found:
                self._found, self.trains = climber.descent.best, self._judge(climber.descent.best_sum)

    def _pass(self, cutoff: float, deadline: Budget) -> bool:
        """Whether it was finished."""
        hurry_s, self._nodes, self._busy = _HURRY * deadline.seconds_left, [self._climbers[0].whole], 0

        def cutoff_now() -> float:
            late = max(0.0, 1 - deadline.seconds_left / hurry_s) if hurry_s else 1.0
            return max(self.trains * _NEARLY, cutoff + late * (self.bound - cutoff) if late else cutoff)

        self._on_all_cores(self._take_nodes, cutoff_now, deadline)
        if self._nodes or self._busy:
            return False
        self.bound = min(self.bound, max(max(c.descent.cutoff, c.descent.most) for c in self._climbers))
        return True

    def _take_nodes(self, climber: Climber, cutoff_now: Callable[[], float], deadline: Budget) -> None:
        """A core keeps one node ready for the others, so that none is idle while any has work."""
        climber.forget_ends()
        descent, finished = climber.descent, True
        descent.cutoff = 0.0
        while not (deadline.out_of_time or self._stopped):
            with self._turn:
                if not finished:
                    if not self._nodes and len(self._climbers) > 1 and (node := climber.give_away()) is not None:
                        self._nodes.append(node)
                        self._turn.notify()
                elif self._nodes:
                    climber.begin(self._nodes.pop())
                    self._busy += 1
                elif self._busy:
                    self._turn.wait(0.01)
                    continue
                else:
                    return
            descent.cutoff = max(descent.cutoff, cutoff_now())
            finished = descend(descent, SLICE)
            self._note_find(climber)
            with self._turn:
                self._busy -= finished


@cache
def load_kernels() -> None:
    """Compile them, or load them from the cache, so that this is not counted as solving time."""
    ladder = Ladder(np.ones(1), np.zeros(1, np.intp), np.ones(1), 2.0, 0.0)
    TreeRace([ladder], np.ones(1), 1.0, lambda _: 0.0, 1).run(Budget.of(0))
